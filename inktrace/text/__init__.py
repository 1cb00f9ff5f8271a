"""Strokes to lines of text: which belong together, what they say in context, which way is up."""

from typing import TYPE_CHECKING

from inktrace._doors import lazy_door

if TYPE_CHECKING:
    from inktrace.text._piece import Piece
    from inktrace.text._running_text import TURNS, Draft, RunningText
    from inktrace.text._transcriber import Transcriber
else:
    __getattr__, __dir__ = lazy_door(__name__)

__all__ = ["TURNS", "Draft", "Piece", "RunningText", "Transcriber"]
