"""The text so far and the characters that may yet change, as the user has corrected them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from inktrace._choices import Lang
from inktrace.arranging import Placement, arrange
from inktrace.feedback import Feedback, check_character, is_punctuation, letters_of, pair_with_text
from inktrace.ink import Annotated, Character, bounds, extent, page_order, precedences

_RESTED = 1.5
"""Seconds after its last stroke from which a character in progress is checked. Until then the
strokes to come would be called missing. Higher is lenient."""
_SAME_PLACE = 0.2
"""In character sizes, how far two tracings of the same ink may differ. Higher is lenient."""

_NO_GAP = False, False
"""Whether a line break comes before a character, and whether a space does."""


@dataclass(frozen=True)
class Entry:
    """A character as it is shown and saved."""

    character: Character
    verdict: Feedback | None = None
    at: float | None = None
    """The stream's time when it was settled; None while it is in progress, or if from a file."""


@dataclass(frozen=True, eq=False)
class Edit:
    """A correction, which `Transcript.undo` can take back."""

    character: Character
    """As it was shown."""
    seconds: float
    char: str | None
    """None to delete it."""

    def is_about(self, character: Character) -> bool:
        """Whether this is the same ink, traced again, with no stroke added since."""
        shift = np.subtract(bounds(self.character.strokes), bounds(character.strokes))
        in_place = np.abs(shift).max() <= _SAME_PLACE * extent(character.strokes)
        return bool(in_place and character.strokes[-1][0, 2] <= self.seconds)


@dataclass(eq=False)
class _Slot:
    """A character as it was read. It stays when it is deleted, so that it can come back."""

    read: Character
    at: float | None
    is_settled: bool
    edits: list[Edit] = field(default_factory=list)
    is_erased: bool = False
    made: dict[tuple[str | None, Placement, bool], Entry] = field(default_factory=dict)
    """Its entry for each label and place, so that one that has not changed is the same object."""
    placed: Character = field(init=False)
    """As the page now has it: it may have been struck out, or have another before it."""

    def __post_init__(self) -> None:
        self.placed = self.read

    @property
    def char(self) -> str | None:
        """The user's."""
        return self.edits[-1].char if self.edits else None

    @property
    def as_known(self) -> Character:
        """What the user has named is text, whatever has been done to it."""
        if self.char:
            return replace(
                self.read,
                char=self.char,
                kind="word" if self.read.kind == "word" else "text",
                erased=False,
            )
        return replace(self.read, erased=True) if self.is_erased else self.read

    @property
    def is_deleted(self) -> bool:
        return bool(self.edits) and self.edits[-1].char is None


class Transcript:
    """With `check`, each character is held against its standard form in that language: the form of
    the letter of `expect` that it looks like or that is due, or without that, of what was read."""

    def __init__(self, check: Lang | None = None, expect: str | None = None) -> None:
        self.settled: list[Entry] = []
        """In writing order, as they are saved."""
        self.entries: list[Entry] = []
        """The settled characters and then the others, as they are shown together."""
        self.corrections = 0
        """How often a character was changed, deleted or brought back after it had been settled."""
        letters = letters_of(expect or "")
        # Punctuation need not be both typed and written, so it takes no turn.
        self.check, self._expected = check, [e for e in letters if not is_punctuation(e)] or letters
        self._follows_page = check is None  # a learner's tries are all judged, in their order
        self._cursor: int | None = None
        self._slots: list[_Slot] = []
        self._open: list[_Slot] = []
        self._wishes: list[Edit] = []
        """Edits of ink that was not settled, which hold for each later tracing of it."""
        self._glimpsed_at = 0.0

    @classmethod
    def of(cls, characters: Iterable[Character]) -> "Transcript":
        """Of characters from a file, all settled."""
        transcript = cls()
        transcript._follows_page = False  # they have their places, and may share no page
        transcript._slots = [_Slot(each, None, is_settled=True) for each in characters]
        transcript._lay_out()
        return transcript

    @property
    def unsettled(self) -> list[Entry]:
        """They are read afresh as more is written, and the last may be unfinished."""
        return self.entries[len(self.settled) :]

    @property
    def is_rearranged(self) -> bool:
        """Whether the page has deleted a settled character, or put one before an earlier one."""
        return any(
            e.placed.precedes or (e.read.is_text and not e.placed.is_text) for e in self._slots
        )

    @property
    def selected(self) -> int:
        """The index in `entries` that corrections apply to: the last, unless the user moved."""
        last = len(self.entries) - 1
        return last if self._cursor is None else min(self._cursor, last)

    def settle(self, character: Character, at: float) -> Entry | None:
        """Add a finished character, and give it as it is printed, in writing order.

        None if the user has deleted it already.
        """
        began, ended = character.strokes[0][0, 2], character.strokes[-1][-1, 2]
        self._slots.append(slot := self._slot(character, at, self.settled))
        self._open = [each for each in self._open if each.read.strokes[-1][0, 2] > ended]
        self._wishes = [wish for wish in self._wishes if wish.seconds > began]
        self._arrange()
        if slot.is_deleted:
            return None
        place = Placement.of(self.settled[-1].character)
        is_apart = place.starts_line or (character.starts_line and slot.placed.is_text)
        return self._entry(slot, place._replace(precedes=0, starts_line=is_apart))

    def glimpse(self, characters: Sequence[Character], seconds: float) -> None:
        """Replace the unsettled characters by those seen at this time."""
        was_open, self._glimpsed_at, self._open = self._open, seconds, []
        before = list(self.settled)
        for character in characters:
            self._open.append(slot := self._slot(character, None, before))
            before += [Entry(replace(slot.read, char=slot.char or slot.read.char))] * (
                not slot.is_deleted
            )
        if was_open or characters:
            self._arrange()

    def erase(self, characters: Iterable[Character]) -> None:
        """Say which of the settled characters have been rubbed out: all of them, and no others."""
        gone = {id(each.strokes) for each in characters}
        changed = [
            each for each in self._slots if each.is_erased != (id(each.read.strokes) in gone)
        ]
        for slot in changed:
            slot.is_erased = not slot.is_erased
        if changed:
            self._arrange(changed[0].read.page)

    def select(self, index: int) -> None:
        """Select one of `entries`. On the last, the selection follows the pen."""
        self._cursor = index if index < len(self.entries) - 1 else None

    def move(self, step: int) -> None:
        """Select an earlier or a later character."""
        self.select(max(self.selected + step, 0))

    def choose(self, rank: int) -> list[Edit]:
        """Read the selected character as its candidate of this rank, counted from 0."""
        candidates = self.entries[self.selected].character.candidates if self.entries else ()
        return self.relabel(candidates[rank].char) if rank < len(candidates) else []

    def relabel(self, char: str) -> list[Edit]:
        """Read the selected character, or drawing, as `char`."""
        index = self.selected
        is_so = index < len(self.settled) and self.settled[index].character.char == char
        return [] if is_so else self._edit([self._shown[index]], char)

    def delete(self) -> list[Edit]:
        """Remove the selected character. A line or a word that it began stays one."""
        chosen, self._cursor = self._shown[self.selected :][:1], None
        return self._edit(chosen, None)

    def clear(self) -> list[Edit]:
        """Delete every character, so that those still being read do not come back either."""
        return self._edit(self._shown, None)

    def undo(self, edits: Iterable[Edit]) -> None:
        """Take back what one of the methods above returned, whatever has been written since."""
        undone = set(edits)
        self._wishes = [each for each in self._wishes if each not in undone]
        page = min((each.character.page for each in undone if each.char), default=None)
        for slot in (*self._slots, *self._open):
            if not undone.isdisjoint(slot.edits):
                slot.edits = [each for each in slot.edits if each not in undone]
                self.corrections += slot.is_settled
        self._arrange(page)

    @property
    def _shown(self) -> list[_Slot]:
        return [each for each in (*self._slots, *self._open) if not each.is_deleted]

    def _edit(self, slots: Sequence[_Slot], char: str | None) -> list[Edit]:
        edits = [Edit(each.read, self._glimpsed_at, char) for each in slots]
        for slot, edit in zip(slots, edits, strict=True):
            slot.edits.append(edit)
            if slot.is_settled:
                self.corrections += 1
            else:
                self._wishes.append(edit)
        self._arrange(min((each.read.page for each in slots), default=None) if char else None)
        return edits

    def _arrange(self, first_page: int | None = None) -> None:
        """Follow the edits and the order of the sheet that is being written, or of more."""
        if self._follows_page:
            page = first_page or next((each.read.page for each in reversed(self._slots)), 1)
            slots = [each for each in (*self._slots, *self._open) if each.read.page >= page]
            written = [each.as_known for each in slots]
            spared = {each for each, slot in zip(written, slots, strict=True) if slot.char}
            for slot, placed in zip(slots, arrange(written, spared=spared), strict=True):
                slot.placed = placed
        self._lay_out()

    def _lay_out(self) -> None:
        slots = [*self._slots, *self._open]
        self.entries = self._entries(slots, len(slots))
        self.settled = self._entries(slots, len(self._slots)) if self._open else self.entries[:]

    def _slot(self, character: Character, at: float | None, before: Sequence[Entry]) -> _Slot:
        wishes = [each for each in self._wishes if each.is_about(character)]
        return _Slot(self._as_expected(character, before), at, at is not None, wishes)

    def _as_expected(self, character: Character, before: Sequence[Entry]) -> Character:
        if not self._expected:
            return character
        due = self._expected  # in order, from the one after the last that was written
        for char in (each.character.char for each in before):
            if char in due:
                after = due.index(char) + 1
                due = due[after:] + due[:after]
        is_sign = is_punctuation(character.char) and not is_punctuation(due[0])
        if is_sign and not any(each.char in due for each in character.candidates):
            return character
        (letter,), _ = pair_with_text([character], "".join(due))
        return replace(character, char=letter or due[0])

    def _entries(self, slots: Sequence[_Slot], count: int) -> list[Entry]:
        """Of the first so many slots. The gap before any other is owed to the next in the text."""
        kept = [at for at, slot in enumerate(slots[:count]) if not slot.is_deleted]
        text = {at for at in kept if slots[at].char or slots[at].placed.is_text}
        order = page_order([each.placed for each in slots])
        precedes, owed = precedences([at for at in order if at in text]), _NO_GAP
        places: dict[int, Placement] = {}
        for at in order:
            place = Placement.of(slots[at].placed)
            gap = owed[0] or place.starts_line, owed[1] or place.starts_word
            if at in text:
                is_spaced = gap[1] and (place.starts_word or not gap[0])
                kind = place.kind if slots[at].placed.is_text else "text"
                place, gap = Placement(kind, precedes[at], gap[0], is_spaced), _NO_GAP
            places[at], owed = place, gap
        return [self._entry(slots[at], places[at]) for at in kept]

    def _entry(self, slot: _Slot, place: Placement) -> Entry:
        key = slot.char, place, slot.is_erased
        if key in slot.made:
            return slot.made[key]
        character, at, verdict = place.apply(slot.placed), slot.at, None
        if slot.char:
            character = replace(character, char=slot.char)
        if self.check and (
            at is not None or self._glimpsed_at - character.strokes[-1][-1, 2] > _RESTED
        ):
            guessed = not (slot.char or self._expected)
            verdict = check_character(character, lang=self.check, guessed=guessed)
        if at is not None:
            extras = {"at": round(at, 3)} | (verdict.json_fields() if verdict else {})
            character = replace(Annotated(**vars(character)), extras=extras)
        return slot.made.setdefault(key, Entry(character, verdict, at))
