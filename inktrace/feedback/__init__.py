"""What was wrong with the order, direction and number of a learner's strokes."""

from typing import TYPE_CHECKING

from inktrace._doors import lazy_door

if TYPE_CHECKING:
    from inktrace.feedback._align import Link, align
    from inktrace.feedback._class import (
        UNEXPECTED,
        UNWRITTEN,
        Cell,
        ClassResults,
        Mistake,
        Pupil,
        is_cut_short,
    )
    from inktrace.feedback._intent import best_turn, pair_with_text
    from inktrace.feedback._judge import check_character
    from inktrace.feedback._letters import is_punctuation, letters_of, letters_to_practise
    from inktrace.feedback._types import Fault, Feedback
else:
    __getattr__, __dir__ = lazy_door(__name__)

__all__ = [
    "UNEXPECTED",
    "UNWRITTEN",
    "Cell",
    "ClassResults",
    "Fault",
    "Feedback",
    "Link",
    "Mistake",
    "Pupil",
    "align",
    "best_turn",
    "check_character",
    "is_cut_short",
    "is_punctuation",
    "letters_of",
    "letters_to_practise",
    "pair_with_text",
]
