"""What the text stage gives back."""

from dataclasses import dataclass, field, replace

from inktrace.ink import Candidate, Character
from inktrace.text._layout import NEW_LINE, NO_BREAK, SPACE

_MARKS, _LIKELY = frozenset("。、，.,"), 0.4


@dataclass(frozen=True)
class Piece:
    """One character, word or drawing, among the strokes that were read."""

    strokes: tuple[int, ...]
    """Their places, in writing order."""
    char: str
    """Empty for a drawing."""
    joint: int = NO_BREAK
    candidates: tuple[Candidate, ...] = field(default=(), repr=False)
    lead: float = 0.0
    """The log odds by which it beats any other reading of its strokes."""
    misfit: float = float("inf")
    """The log odds that its ink is no character at all."""
    apart: float = float("inf")
    """Its lead over being only the start of a character that is still being written."""
    seen: float = 0.0
    """The chance that the picture reader gives it."""
    is_word: bool = False

    @property
    def is_mark(self) -> bool:
        """Whether it is a stop or a comma, and was seen to be one."""
        return self.char in _MARKS and self.seen > _LIKELY

    def label(self, character: Character) -> Character:
        """The character that holds these strokes, with all that was read of them."""
        return replace(
            character,
            char=self.char,
            candidates=self.candidates,
            kind="word" if self.is_word else "text" if self.char else "drawing",
            starts_line=self.joint == NEW_LINE,
            starts_word=self.joint == SPACE,
        )


@dataclass(frozen=True)
class Transcription:
    """The best reading of some strokes. Those of an unfinished character are in no piece."""

    pieces: list[Piece]
    cost: float
    """Lower for a likelier reading of the same strokes."""
