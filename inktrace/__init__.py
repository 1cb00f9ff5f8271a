"""Digital ink from a camera: traces and reads Chinese and Japanese written on paper.

The names in ``__all__`` are the public interface. They load on first use, so that work on ink
never pays for OpenCV and ``inktrace --help`` pays for nothing.
"""

from typing import TYPE_CHECKING as _TYPE_CHECKING

from inktrace._doors import lazy_door as _lazy_door

if _TYPE_CHECKING:
    from inktrace._errors import InktraceError
    from inktrace.ink import Candidate, Character, Reading
    from inktrace.reading import Reader, read, read_ink
    from inktrace.recognition import Recognizer
else:
    __getattr__, __dir__ = _lazy_door(__name__)

__version__ = "0.1.0"
__all__ = [
    "Candidate",
    "Character",
    "InktraceError",
    "Reader",
    "Reading",
    "Recognizer",
    "read",
    "read_ink",
]
