"""The text of a session, in a part for each run of the camera and for each file."""

from dataclasses import dataclass, field

from inktrace.ink import Character, Reading
from inktrace.live import Entry, Transcript
from inktrace.web._limits import MOST_CHARACTERS, Refusal


@dataclass(eq=False)
class Part:
    """Its strokes share their coordinates and their clock."""

    source: str
    transcript: Transcript = field(default_factory=Transcript)
    notes: tuple[str, ...] = ()

    @property
    def reading(self) -> Reading:
        """With the characters that may yet change, as the page shows them."""
        characters = tuple(each.character for each in self.transcript.entries)
        turn = next((each.rotation for each in reversed(characters) if each.char), 0)
        return Reading(self.source, characters, turn, self.notes)


class Document:
    """Characters are counted through all the parts."""

    def __init__(self) -> None:
        self.parts: list[Part] = []

    def __len__(self) -> int:
        return sum(len(each.transcript.entries) for each in self.parts)

    @property
    def readings(self) -> list[Reading]:
        """One for each part that holds something."""
        return [each.reading for each in self.parts if each.transcript.entries]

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
            cause = f"the text would pass the limit of {MOST_CHARACTERS:,} characters"
            raise Refusal(f"{cause}; download it, and clear it", 413)

    def correct(self, index: int, shown: str, char: str | None) -> Character:
        """Relabel a character, or with None delete it, if it still reads as it was `shown`."""
        for part in self.parts:
            entries = part.transcript.entries
            if 0 <= index < len(entries) and (entries[index].character.char or "") == shown:
                part.transcript.select(index)
                part.transcript.relabel(char) if char else part.transcript.delete()
                return entries[index].character
            index -= len(entries)
        raise Refusal("the text has changed meanwhile; choose the character again", 409)

    def clear(self) -> None:
        """Delete everything, so that what is still being read does not come back either."""
        for part in self.parts:
            transcript = part.transcript
            transcript.settled.clear()
            while transcript.unsettled:
                transcript.select(0)
                transcript.delete()
        self.parts.clear()


def part_of(reading: Reading) -> Part:
    """A file's reading, all settled."""
    part = Part(reading.source, notes=tuple(reading.notes))
    part.transcript.settled += map(Entry, reading.characters)
    return part
