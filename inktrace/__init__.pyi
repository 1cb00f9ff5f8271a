from . import searches as searches, stages as stages
from ._errors import InktraceError as InktraceError
from .api import (
    check as check,
    evaluate as evaluate,
    load as load,
    measure as measure,
    save as save,
)
from .ink import Candidate as Candidate, Character as Character, Reading as Reading
from .reading import Reader as Reader, read as read, read_ink as read_ink
from .recognition import Recognizer as Recognizer

__version__: str
