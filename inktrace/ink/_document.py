"""What a reader of any ink format gives back."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from inktrace._errors import Failure
from inktrace.ink._types import Character, Reading


@dataclass(frozen=True, eq=False)
class Annotated(Character):
    """A character with what its file said besides, which rides along to be written out again."""

    extras: Mapping[str, Any] = field(default_factory=dict, repr=False)
    """JSON fields that are not a character's own, such as a user's ``id``."""
    canvas: tuple[int, int] | None = field(default=None, repr=False)
    """The width and height of the box it was written in."""
    ungrouped: bool = field(default=False, repr=False)
    """Whether the file leaves open how many characters this is. `char` is then all their text."""


@dataclass(frozen=True, eq=False)
class Stated(Reading):
    """A reading whose text is what its file says, whatever its characters spell."""

    stated: str = ""

    @property
    def text(self) -> str:
        return self.stated


def is_ungrouped(ink: Character) -> bool:
    """Whether it may be more than one character."""
    return isinstance(ink, Annotated) and ink.ungrouped


@dataclass(frozen=True)
class Document:
    """The contents of one ink file."""

    readings: tuple[Reading, ...]
    warnings: tuple[str, ...] = ()
    """Parts of the file that were passed over."""
    ignored: frozenset[str] = frozenset()
    """Kinds of data in the file that inktrace has no place for, such as pen pressure."""
    failures: tuple[Failure, ...] = ()
    """Videos of which a batch's results say that they could not be read."""

    @classmethod
    def of(
        cls,
        characters: Iterable[Character],
        ignored: Iterable[str] = (),
        warnings: Iterable[str] = (),
    ) -> "Document":
        """The document of a format that holds one run of characters and names no source."""
        return cls((Reading("", tuple(characters)),), tuple(warnings), frozenset(ignored))

    @property
    def characters(self) -> list[Character]:
        """The characters of all the readings."""
        return [character for reading in self.readings for character in reading.characters]
