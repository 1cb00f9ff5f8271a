"""A list of characters to practise: when an attempt is over, and which comes next."""

from collections import Counter, deque
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import Literal, NamedTuple

import numpy as np

from inktrace._choices import Lang
from inktrace.feedback import Feedback, best_turn, check_character, letters_to_practise
from inktrace.ink import MAX_STROKES, Character, Stroke, arc_lengths, bounds, extent
from inktrace.recognition import standard_forms
from inktrace.web._limits import MOST_PRACTISED, Refusal

_MOVED_ON, _RIGHT, _WRONG, _UNFINISHED = 0.6, 1.2, 1.8, 8.0
"""Seconds of film without more ink that end an attempt: one with all its strokes, if the next
stroke lies elsewhere; one with no fault; one with all its strokes, some of which may yet come out
from under the hand; and one that lacks strokes, whose writer may be looking up the next. Higher is
lenient."""
_ELSEWHERE = 0.1
"""In character sizes, the gap from which a stroke lies elsewhere. Higher is lenient."""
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
        """Whether every stroke was seen, and had no fault."""
        return self.verdict.is_right

    @property
    def is_wrong(self) -> bool:
        """Whether a fault was seen. An attempt that was not seen whole may be neither."""
        return bool(self.verdict.faults)

    @property
    def ended_at(self) -> float:
        """In seconds of film."""
        return float(self.character.strokes[-1][-1, 2])


class _Ink(NamedTuple):
    stroke: Stroke
    certainty: float
    piece: Character
    """What the reader took it to be a part of."""


class _Press(NamedTuple):
    """A button, which waits until the reader has come to the frame at which it was pressed."""

    button: Literal["judge", "skip"]
    seconds: float
    letter: str


class Practice:
    """An attempt is all the ink since the one before, however the reader would group it: a
    learner's character is often too loose to be read as one.

    Attempts are parted by the times of their strokes, so it does not matter when, or how seldom,
    the reader reports them.
    """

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
        self.was_interrupted = False
        """Whether the camera went off in mid-character, and nothing has been written since."""
        self._settled: list[Character] = []
        self._presses: deque[_Press] = deque()
        self._checked: dict[tuple[object, ...], Attempt] = {}
        self._judged_until = self._seconds = self._inked_at = -inf
        self._length = 0.0

    def watch(
        self, settled: Sequence[Character], unsettled: Sequence[Character] | None, seconds: float
    ) -> None:
        """Take what the reader has found by this time, and judge each attempt that is over."""
        if self.queue:
            self._settled += settled
        if unsettled is None:
            return
        self._seconds, characters = seconds, [*self._settled, *unsettled]
        while self._presses and self._presses[0].seconds <= seconds:
            self._follow(characters, self._presses[0].seconds)
            self._obey(self._presses.popleft())
        self._follow(characters, inf)
        if (attempt := self.in_progress) is None:
            return
        self.was_interrupted = False
        length = sum(arc_lengths(each)[-1] for each in attempt.character.strokes)
        if length > _GROWTH * self._length:
            self._length, self._inked_at = length, seconds
        if seconds - max(self._inked_at, attempt.ended_at) >= _patience(attempt):
            self._judge()

    def press(self, button: Literal["judge", "skip"], seconds: float | None = None) -> None:
        """Judge the attempt, or put its character off until last, as of this time or of now."""
        if not self.queue:
            return
        press = _Press(button, self._seconds if seconds is None else seconds, self.queue[0])
        if press.seconds <= self._seconds:
            self._obey(press)
        else:
            self._presses.append(press)

    def end_run(self, *, on_purpose: bool) -> None:
        """The camera has stopped, and the next has a clock of its own.

        Unless the writer stopped it, an attempt that may have been unfinished is not counted.
        """
        while self._presses:
            self._obey(self._presses.popleft())
        if attempt := self.in_progress:
            is_over = self._seconds - attempt.ended_at >= _patience(attempt)
            if on_purpose or is_over or attempt.is_right:
                self._judge()
            else:
                self.was_interrupted = True
        self._forget(inf)
        self._judged_until = self._seconds = self._inked_at = -inf

    def _follow(self, characters: Sequence[Character], until: float) -> None:
        """Judge the attempts that later ink has followed. What is left is in progress."""
        ink = [
            _Ink(stroke, certainty, each)
            for each in characters
            for stroke, certainty in zip(each.strokes, each.certainty, strict=True)
            if self._judged_until < stroke[[0, -1], 2].mean() <= until
        ]
        ink.sort(key=lambda each: each.stroke[0, 2])
        start = 0
        for stop, following in enumerate(ink[1:], 1):
            rest = following.stroke[0, 2] - ink[stop - 1].stroke[-1, 2]
            if rest >= _MOVED_ON and self.queue:
                self.in_progress = attempt = self._attempt(ink[start:stop])
                if rest >= _patience(attempt, following.stroke):
                    self._judge()
                    start = stop
        self.in_progress = self._attempt(ink[start:]) if ink and self.queue else None

    def _obey(self, press: _Press) -> None:
        if not self.queue or self.queue[0] != press.letter:  # its attempt was over anyway
            return
        if press.button == "judge":
            self._judge()
        else:
            self.queue.rotate(-1)
            self._forget(press.seconds)

    def _judge(self) -> None:
        if (attempt := self.in_progress) is None:
            return
        letter = self.queue.popleft()
        if not attempt.is_right:
            self.misses[letter] += attempt.is_wrong
            self.queue.insert(_AGAIN_AFTER, letter)
        self.last = attempt
        self.attempts += 1
        self._forget(attempt.ended_at)

    def _forget(self, until: float) -> None:
        self._judged_until, self._length, self.in_progress = until, 0.0, None
        self._settled = [each for each in self._settled if each.strokes[-1][-1, 2] > until]
        self._checked.clear()

    def _attempt(self, ink: Sequence[_Ink]) -> Attempt:
        strokes, certainty, pieces = zip(*ink[:MAX_STROKES], strict=True)
        # While the pen rests, the reader gives the very same strokes.
        if (key := tuple(map(id, strokes))) not in self._checked:
            if len(self._checked) > MAX_STROKES:
                self._checked.clear()
            main, letter = Counter(pieces).most_common(1)[0][0], self.queue[0]
            whole = replace(main, strokes=strokes, certainty=certainty, kind="text", snapshot=None)
            self._checked[key] = _upright_attempt(whole, letter, self.lang)
        return self._checked[key]


def _upright_attempt(ink: Character, letter: str, lang: Lang) -> Attempt:
    """The letter shows which way is up, unless the ink is plainly another one as it stands."""

    def turned(rotation: int) -> Attempt:
        character = replace(ink, char=letter, rotation=rotation)
        return Attempt(character, check_character(character, lang=lang))

    best = turned(best_turn([ink], letter, lang))
    if best.is_wrong and best.character.rotation != ink.rotation:
        as_it_stands = turned(ink.rotation)  # 入 on its side passes for 人 with two faults
        return as_it_stands if as_it_stands.verdict.instead else best
    return best


def _patience(attempt: Attempt, following: Stroke | None = None) -> float:
    strokes, kinds = attempt.character.strokes, {each.kind for each in attempt.verdict.faults}
    is_short = len(strokes) < len(attempt.verdict.standard)
    if is_short and ("missing" in kinds or "joined" not in kinds):
        return _UNFINISHED
    if following is not None and "missing" not in kinds:
        (low, high), (next_low, next_high) = bounds(strokes), bounds([following])
        if np.maximum(next_low - high, low - next_high).max() > _ELSEWHERE * extent(strokes):
            return _MOVED_ON
    return _RIGHT if attempt.is_right else _WRONG
