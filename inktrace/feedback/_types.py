"""What a check finds."""

from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from inktrace.ink import Stroke

FaultKind: TypeAlias = Literal["order", "direction", "missing", "extra", "joined", "split"]


@dataclass(frozen=True)
class Fault:
    """One thing that was wrong with one stroke."""

    kind: FaultKind
    stroke: int
    """Counted from 1 in the standard order; for an extra stroke, in the written order."""
    message: str
    """For the learner. Faults that are one mistake, such as a swap, share their message."""
    written: tuple[int, ...] = ()
    """The written strokes at fault, counted from 0."""


@dataclass(frozen=True, eq=False)
class Feedback:
    """The verdict on one character."""

    char: str | None
    """The intended character."""
    faults: tuple[Fault, ...] = ()
    standard: tuple[Stroke, ...] = field(default=(), repr=False)
    """The standard form that the ink was held against, in the unit square."""
    unchecked: str | None = None
    """Why it is not known to be right, though no fault was found."""
    unsure: tuple[int, ...] = ()
    """Standard strokes, from 1, whose order and direction were traced too unsurely to judge."""
    misfit: float = 1.0
    """Of the shape alone: from 0 for a perfect copy to 1 for another character."""
    instead: str | None = None
    """The other character that the ink clearly is, if that is known. There are then faults."""

    @property
    def is_right(self) -> bool:
        """Whether every stroke was seen, and is right."""
        return not (self.faults or self.unchecked)

    @property
    def sentences(self) -> list[str]:
        """Each mistake once."""
        return list(dict.fromkeys(fault.message for fault in self.faults))

    @property
    def faulty_strokes(self) -> list[int]:
        """The written strokes at fault, counted from 0."""
        return [index for fault in self.faults for index in fault.written]

    @property
    def is_other_character(self) -> bool:
        """Whether the ink is not the intended character, so that its strokes are not judged."""
        return bool(self.faults) and self.misfit == 1

    @property
    def caveat(self) -> str | None:
        """What is to be said besides the faults, such as what was left unjudged and why."""
        if self.unchecked:
            return f"not checked: {self.unchecked}"
        if self.unsure:
            return unseen(self.unsure)
        if self.instead and not self.is_other_character:
            return f"as written, it is another character: {self.instead}"
        return None

    def json_fields(self) -> dict[str, Any]:
        """What ``check --json`` adds to a character."""
        fields: dict[str, Any] = {
            "faults": [{"kind": fault.kind, "stroke": fault.stroke} for fault in self.faults],
            "advice": self.sentences,
        }
        if self.unchecked:
            fields["unchecked"] = self.unchecked
        if self.unsure:
            fields["unsure"] = list(self.unsure)
        if self.instead:
            fields["instead"] = self.instead
        return fields


def unseen(numbers: tuple[int, ...]) -> str:
    """Of these standard strokes; or, if there are none, of ink besides them."""
    what = name_strokes(numbers) if numbers else "a further mark"
    return f"{what} could not be seen well enough to judge"


def name_strokes(numbers: tuple[int, ...] | list[int]) -> str:
    """``stroke 4``, ``strokes 2 and 3``, ``strokes 1, 4 and 6`` or ``strokes 5 to 8``."""
    *others, last = numbers
    if not others:
        return f"stroke {last}"
    if len(others) > 1 and others == list(range(others[0], last)):
        return f"strokes {others[0]} to {last}"
    return f"strokes {', '.join(map(str, others))} and {last}"
