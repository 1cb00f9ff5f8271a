"""Timed strokes to text: which belong together, which way is up, where lines break."""

from typing import TYPE_CHECKING

from inktrace._doors import lazy_door

if TYPE_CHECKING:
    from inktrace.text._line_assembler import LineAssembler
    from inktrace.text._orientation import TURNS, find_rotation
    from inktrace.text._rectification import Slant, find_slant, line_slant
    from inktrace.text._segmenter import Segmenter
else:
    __getattr__, __dir__ = lazy_door(__name__)

__all__ = [
    "TURNS",
    "LineAssembler",
    "Segmenter",
    "Slant",
    "find_rotation",
    "find_slant",
    "line_slant",
]
