"""The verdicts on a whole class, by pupil and by character."""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePath
from typing import Literal, TypeAlias

from inktrace._choices import Lang
from inktrace._errors import Failure
from inktrace.feedback._letters import is_punctuation, letters_of, letters_to_practise
from inktrace.feedback._types import Feedback
from inktrace.ink import Character, Reading

Mark: TypeAlias = Literal["right", "faulty", "other", "unchecked", "unwritten"]

UNWRITTEN, UNEXPECTED = "expected but not found", "more than expected"
"""The words of the notes on how the writing differs from the text."""


@dataclass(frozen=True)
class Cell:
    """One pupil's tries at one letter."""

    tries: Mapping[Character, Feedback]
    is_cut_short: bool = False
    """Whether the recording is, so that a letter may have been written after its end."""

    @property
    def passed(self) -> int:
        """How many were seen in full and had no fault."""
        return sum(each.is_right for each in self.tries.values())

    @property
    def mark(self) -> Mark:
        """One fault in any try is enough. It is `other` if every try was another character."""
        verdicts = self.tries.values()
        if not verdicts:
            return "unchecked" if self.is_cut_short else "unwritten"
        if any(each.faults for each in verdicts):
            return "other" if all(each.is_other_character for each in verdicts) else "faulty"
        return "right" if self.passed == len(verdicts) else "unchecked"

    @property
    def written_instead(self) -> str:
        """The other characters that faulty tries clearly are, such as 找 for 我."""
        return "".join(dict.fromkeys(each.instead or "" for each in self.tries.values()))

    @property
    def summary(self) -> str:
        """The mark and the mistakes, in words."""
        if self.mark == "unwritten":
            return "not written"
        if self.mark == "unchecked":
            return "not checked" + f"; {self.passed} of {len(self.tries)} right" * bool(self.passed)
        sentences = [sentence for each in self.tries.values() for sentence in each.sentences]
        tally = [f"{self.passed} of {len(self.tries)} right"] * (len(self.tries) > 1)
        slips = (e.instead for e in self.tries.values() if e.instead and not e.is_other_character)
        instead = [f"read as {each}" for each in dict.fromkeys(slips)]
        return "; ".join([*tally, *dict.fromkeys(sentences), *instead]) or "right"


@dataclass(frozen=True, eq=False)
class Pupil:
    """One input. If it failed, it has no cells."""

    name: str
    work: Reading | Failure
    cells: Mapping[str, Cell]
    extra: Sequence[Character]
    """Written, and not among the letters."""

    @property
    def right(self) -> int:
        """How many of the letters."""
        return sum(cell.mark == "right" for cell in self.cells.values())

    @property
    def troubles(self) -> list[str]:
        """The notes that the marks do not show: those on the file and the picture."""
        notes = () if isinstance(self.work, Failure) else self.work.notes
        return [each for each in notes if UNWRITTEN not in each and UNEXPECTED not in each]


@dataclass(frozen=True)
class Mistake:
    """One thing that went wrong with one letter, and who did it."""

    letter: str
    sentence: str
    tries: Mapping[Pupil, Character]
    """Each pupil's first try that shows it."""


@dataclass(frozen=True, eq=False)
class ClassResults:
    """Each piece of `work` is a pupil's, with its characters named as they were meant."""

    work: Sequence[Reading | Failure]
    feedback: Mapping[Character, Feedback]
    expect: str | None = None
    lang: Lang = "all"

    @cached_property
    def letters(self) -> list[str]:
        """Those expected, or else all that were written."""
        written = (each.char or "" for each in self.feedback)
        return letters_to_practise(self.expect or "".join(written))

    @cached_property
    def pupils(self) -> list[Pupil]:
        """Named after their files, or their paths where that is not enough; 2 comes before 10."""
        stems = [_name_of(each.source) for each in self.work]
        uses = Counter(stems)
        pupils = (
            self._pupil(stem if stem and uses[stem] == 1 else each.source, each)
            for stem, each in zip(stems, self.work, strict=True)
        )
        return sorted(pupils, key=lambda pupil: _natural(pupil.name))

    @cached_property
    def mistakes(self) -> list[Mistake]:
        """Those of the most pupils first. To repeat one does not make it commoner."""
        made: dict[tuple[str, str], dict[Pupil, Character]] = defaultdict(dict)
        for letter in self.letters:
            for pupil in self.pupils:
                for character, verdict in pupil.cells[letter].tries.items() if pupil.cells else ():
                    for sentence in verdict.sentences:
                        made[letter, sentence].setdefault(pupil, character)
        found = (Mistake(*key, tries) for key, tries in made.items())
        return sorted(found, key=lambda each: -len(each.tries))

    def right(self, letter: str) -> int:
        """How many pupils had this letter right."""
        return sum(each.cells[letter].mark == "right" for each in self.pupils if each.cells)

    def _pupil(self, name: str, work: Reading | Failure) -> Pupil:
        if isinstance(work, Failure):
            return Pupil(name, work, {}, ())
        tries: dict[str, dict[Character, Feedback]] = {letter: {} for letter in self.letters}
        extra = []
        for character in work.characters:
            if character.kind != "text" or is_punctuation(character.char):
                continue
            letter = "".join(letters_of(character.char or ""))
            if letter in tries:
                tries[letter][character] = self.feedback[character]
            else:
                extra.append(character)
        cells = {letter: Cell(each, is_cut_short(work)) for letter, each in tries.items()}
        return Pupil(name, work, cells, extra)


def is_cut_short(reading: Reading) -> bool:
    """Whether its recording broke off."""
    return any("is cut short" in note for note in reading.notes)


def _name_of(source: str) -> str:
    """A folder's name has no ending."""
    return PurePath(source).name if source.endswith(os.sep) else PurePath(source).stem


def _natural(name: str) -> str:
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), name.casefold())
