from ._keeper import Keeper as Keeper
from ._keyboard import Keyboard as Keyboard
from ._session import Session as Session
from ._signals import stop_requests as stop_requests
from ._transcript import Edit as Edit, Entry as Entry, Transcript as Transcript
from ._typist import Typist as Typist, spaced as spaced
from ._warm_up import warm_up as warm_up
