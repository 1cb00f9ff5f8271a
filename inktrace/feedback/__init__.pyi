from ._align import Link as Link, align as align
from ._class import (
    UNEXPECTED as UNEXPECTED,
    UNWRITTEN as UNWRITTEN,
    Cell as Cell,
    ClassResults as ClassResults,
    Mistake as Mistake,
    Pupil as Pupil,
    is_cut_short as is_cut_short,
)
from ._intent import best_turn as best_turn, pair_with_text as pair_with_text
from ._judge import check_character as check_character
from ._letters import (
    is_punctuation as is_punctuation,
    letters_of as letters_of,
    letters_to_practise as letters_to_practise,
)
from ._types import Fault as Fault, Feedback as Feedback
