"""The stroke and character types that all stages share, and their geometry."""

from typing import TYPE_CHECKING

from inktrace._doors import lazy_door

if TYPE_CHECKING:
    from inktrace.ink._document import Annotated, is_ungrouped
    from inktrace.ink._geometry import arc_lengths, bounds, extent, resample, simplify, turn_upright
    from inktrace.ink._types import Candidate, Character, Reading, Snapshot, Stroke, text_of
    from inktrace.ink._validate import (
        MAX_POINTS,
        MAX_STROKES,
        as_strokes,
        at,
        composed,
    )
else:
    __getattr__, __dir__ = lazy_door(__name__)

__all__ = [
    "MAX_POINTS",
    "MAX_STROKES",
    "Annotated",
    "Candidate",
    "Character",
    "Reading",
    "Snapshot",
    "Stroke",
    "arc_lengths",
    "as_strokes",
    "at",
    "bounds",
    "composed",
    "extent",
    "is_ungrouped",
    "resample",
    "simplify",
    "text_of",
    "turn_upright",
]
