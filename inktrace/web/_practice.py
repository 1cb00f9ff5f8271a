"""A list of characters to practise: when an attempt is over, and which comes next."""

from collections import Counter, deque
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf

from inktrace._choices import Lang
from inktrace.feedback import Feedback, best_turn, check_character, letters_to_practise
from inktrace.ink import MAX_STROKES, Character, arc_lengths
from inktrace.recognition import standard_forms
from inktrace.web._limits import MOST_PRACTISED, Refusal

_RIGHT, _WRONG, _UNFINISHED = 0.6, 1.8, 8.0
"""Seconds without more ink that end an attempt: one with no fault; one with all its strokes, some
of which may yet come out from under the hand; and one that lacks strokes, whose writer may be
looking up the next. Higher is lenient."""
_GROWTH = 1.05
"""The ink is traced afresh at each look. Only this much more of it counts as more."""
_AGAIN_AFTER = 2
"""Other characters before a missed one comes round again."""


@dataclass(frozen=True)
class Attempt:
    """One character as it was written, and the verdict."""

    character: Character
    verdict: Feedback

    @property
    def is_right(self) -> bool:
        """Whether it was checked, and had no fault."""
        return not (self.verdict.faults or self.verdict.unchecked)


class Practice:
    """An attempt is all the ink since the one before, however the reader would group it: a
    learner's character is often too loose to be read as one."""

    def __init__(self, text: str, lang: Lang) -> None:
        letters = letters_to_practise(text)
        if len(letters) > MOST_PRACTISED:
            raise Refusal(f"the limit is {MOST_PRACTISED} characters in one list", 413)
        self.lang = lang
        self.letters = [each for each in letters if standard_forms(each, lang)]
        self.unknown = [each for each in letters if each not in self.letters]
        """Those that have no standard stroke order, and are left out."""
        if not self.letters:
            raise Refusal("give at least one character that has a standard stroke order")
        self.queue = deque(self.letters)
        self.misses: Counter[str] = Counter()
        self.last: Attempt | None = None
        self.attempts = 0
        self.in_progress: Attempt | None = None
        self._settled: list[Character] = []
        self._judged_until = self._seconds = self._inked_at = -inf
        self._length = 0.0

    def watch(
        self, settled: Sequence[Character], unsettled: Sequence[Character] | None, seconds: float
    ) -> None:
        """Take what the reader has found, and judge the attempt if it is over."""
        self._settled = [*self._settled, *settled][-MAX_STROKES:]
        if unsettled is None or not self.queue:
            return
        self._seconds = seconds
        self.in_progress = attempt = self._attempt([*self._settled, *unsettled])
        if attempt is None:
            return
        length = sum(arc_lengths(each)[-1] for each in attempt.character.strokes)
        if length > _GROWTH * self._length:
            self._length, self._inked_at = length, seconds
        self._inked_at = max(self._inked_at, attempt.character.strokes[-1][-1, 2])
        if seconds - self._inked_at >= _patience(attempt):
            self.judge()

    def judge(self) -> None:
        """End the attempt in progress, if there is one."""
        if (attempt := self.in_progress) is None:
            return
        letter = self.queue.popleft()
        if not attempt.is_right:
            seen = not attempt.verdict.unchecked
            self.misses[letter] += seen
            self.queue.insert(_AGAIN_AFTER * seen, letter)
        self.last = attempt
        self.attempts += 1
        self._forget(attempt.character.strokes[-1][-1, 2])

    def skip(self) -> None:
        """Put the character, and whatever has been written of it, off until last."""
        self.queue.rotate(-1)
        self._forget(self._seconds)

    def end_run(self) -> None:
        """The camera has stopped. The next has a clock of its own."""
        self.judge()
        self._settled = []
        self._judged_until = self._seconds = self._inked_at = -inf

    def _forget(self, until: float) -> None:
        self._judged_until, self._length, self.in_progress = until, 0.0, None
        self._settled = [each for each in self._settled if each.strokes[-1][-1, 2] > until]

    def _attempt(self, characters: Sequence[Character]) -> Attempt | None:
        fresh = [
            (stroke, certainty, each)
            for each in characters
            for stroke, certainty in zip(each.strokes, each.certainty, strict=True)
            if stroke[[0, -1], 2].mean() > self._judged_until
        ]
        if not fresh:
            return None
        fresh.sort(key=lambda each: each[0][0, 2])
        strokes, certainty, pieces = zip(*fresh[:MAX_STROKES], strict=True)
        known = self.in_progress
        if known and [*map(id, known.character.strokes)] == [*map(id, strokes)]:
            return known  # while the pen rests, the reader gives the very same strokes
        main = Counter(pieces).most_common(1)[0][0]
        letter = self.queue[0]
        whole = replace(main, strokes=strokes, certainty=certainty, kind="text", _snapshot=None)
        turn = best_turn([whole], letter, self.lang)
        character = replace(whole, char=letter, rotation=turn)
        return Attempt(character, check_character(character, lang=self.lang))


def _patience(attempt: Attempt) -> float:
    verdict = attempt.verdict
    if len(attempt.character.strokes) < len(verdict.standard):
        lacks = verdict.unchecked or any(each.kind == "missing" for each in verdict.faults)
        if lacks or not verdict.faults:
            return _UNFINISHED
    return _RIGHT if attempt.is_right and not verdict.unsure else _WRONG
