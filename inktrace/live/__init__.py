"""Reading as it happens: the threads, the text so far, and what is kept of it."""

from typing import TYPE_CHECKING

from inktrace._doors import lazy_door

if TYPE_CHECKING:
    from inktrace.live._keeper import Keeper
    from inktrace.live._keyboard import Keyboard
    from inktrace.live._session import Session
    from inktrace.live._signals import stop_requests
    from inktrace.live._transcript import Edit, Entry, Transcript
    from inktrace.live._typist import Typist, spaced
    from inktrace.live._warm_up import warm_up
else:
    __getattr__, __dir__ = lazy_door(__name__)

__all__ = [
    "Edit",
    "Entry",
    "Keeper",
    "Keyboard",
    "Session",
    "Transcript",
    "Typist",
    "spaced",
    "stop_requests",
    "warm_up",
]
