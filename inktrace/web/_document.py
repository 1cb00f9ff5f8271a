"""The text of a session, in a part for each run of the camera and for each file."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field

from inktrace.ink import Character, Reading, page_order
from inktrace.live import Edit, Transcript
from inktrace.web._limits import MOST_CHARACTERS, MOST_UNDONE, Refusal


@dataclass(eq=False)
class Part:
    """Its strokes share their coordinates and their clock."""

    source: str
    transcript: Transcript = field(default_factory=Transcript)
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.transcript.entries)

    @property
    def order(self) -> list[int]:
        """The places in the transcript's `entries`, as the page shows them."""
        return page_order([each.character for each in self.transcript.entries])

    @property
    def reading(self) -> Reading:
        """With the characters that may yet change, as the page shows them."""
        characters = tuple(each.character for each in self.transcript.entries)
        turn = next((each.rotation for each in reversed(characters) if each.char), 0)
        return Reading(self.source, characters, turn, self.notes)


@dataclass
class Step:
    """All that one press of a button changed."""

    edits: dict[Part, list[Edit]]
    forget: Callable[[], None] | None = None
    """Takes back what it taught the profile."""


class Document:
    """Characters are counted through all the parts, in the order of their pages."""

    def __init__(self) -> None:
        self.parts: list[Part] = []
        self.history: deque[Step] = deque(maxlen=MOST_UNDONE)

    def __len__(self) -> int:
        return sum(map(len, self.parts))

    @property
    def readings(self) -> list[Reading]:
        """One for each part that holds something."""
        return [each.reading for each in self.parts if len(each)]

    @property
    def settled(self) -> list[list[Character]]:
        """The final characters of each part that has some."""
        parts = (each.transcript.settled for each in self.parts)
        return [[entry.character for entry in entries] for entries in parts if entries]

    def add(self, part: Part) -> None:
        """Put a part last, unless it is there."""
        if part not in self.parts:
            self.parts.append(part)

    def check_room(self, more: int = 1) -> None:
        """Refuse text past the limit."""
        if len(self) + more > MOST_CHARACTERS:
            raise Refusal(
                f"the text would pass the limit of {MOST_CHARACTERS:,} characters; "
                "download it, and clear it",
                413,
            )

    def correct(self, index: int, shown: str, char: str | None) -> tuple[Character, Step]:
        """Relabel a character, or with None delete it, if it still reads as it was `shown`."""
        for part in self.parts:
            entries = part.transcript.entries
            place = part.order[index] if 0 <= index < len(entries) else None
            if place is not None and (entries[place].character.char or "") == shown:
                part.transcript.select(place)
                edits = part.transcript.relabel(char) if char else part.transcript.delete()
                return entries[place].character, self._record({part: edits})
            index -= len(entries)
        raise Refusal("the text has changed meanwhile; choose the character again", 409)

    def clear(self) -> None:
        """Delete everything that shows."""
        if len(self):
            self._record({part: part.transcript.clear() for part in self.parts if len(part)})

    def undo(self) -> Callable[[], None] | None:
        """Take back the last step. What was written since stays. Returns the step's `forget`."""
        if not self.history:
            return None
        step = self.history.pop()
        for part, edits in step.edits.items():
            part.transcript.undo(edits)
        return step.forget

    def _record(self, edits: dict[Part, list[Edit]]) -> Step:
        self.history.append(step := Step(edits))
        wanted = {part for each in self.history for part in each.edits}
        self.parts = [each for each in self.parts if len(each) or each in wanted]
        return step


def part_of(reading: Reading) -> Part:
    """A file's reading, all settled."""
    return Part(reading.source, Transcript.of(reading.characters), tuple(reading.notes))
