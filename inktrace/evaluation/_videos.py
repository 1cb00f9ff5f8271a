"""How well videos were read: Tang's Tables I and II, for each video and for groups of them."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path
from typing import TypeAlias

import numpy as np

from inktrace.evaluation._coverage import Coverage, coverage
from inktrace.evaluation._doubts import doubts_about
from inktrace.evaluation._ink import rank_of
from inktrace.evaluation._labels import Labels
from inktrace.evaluation._metrics import (
    StrokeErrors,
    character_errors,
    count_errors,
    pairs_among,
    side_by_side,
    time_span,
)
from inktrace.evaluation._timing import Timing, joined, timing
from inktrace.evaluation._warping import warped_distance
from inktrace.ink import Character, Reading, bounds

VIDEO_RANKS = (1, 2, 3, 4, 5)

_Written: TypeAlias = tuple[str | None, Character | None]
"""A character's label, and its strokes if the labels hold them."""


@dataclass(frozen=True)
class Verdict:
    """What became of one character that was written."""

    label: str | None
    """None for ink that is no text."""
    true: Character | None
    """None if the labels hold no strokes."""
    read: Character | None
    faults: tuple[str, ...]
    """What tracing got wrong, in words; nothing if it gave the recogniser the true strokes."""
    wrong: tuple[int, ...] = ()
    """The strokes of `read` that are no true stroke of this character, rightly traced."""

    @property
    def rank(self) -> int | None:
        """The place of the label among the candidates, from 1."""
        return rank_of(self.label, self.read) if self.read else None

    def missed(self, top: int) -> bool:
        """Whether there is a label, and it is not among the first `top` candidates."""
        return self.label is not None and (self.rank is None or self.rank > top)


@dataclass(frozen=True)
class Score:
    """Of one video or of several."""

    name: str
    videos: int
    strokes: StrokeErrors
    verdicts: tuple[Verdict, ...]
    edits: int
    """The edit distance between the true text and the text as read."""
    length: int
    coverage: Coverage
    counted: int
    """Videos whose labels give the number of strokes."""
    counted_right: int
    """Those of them in which just that many were traced."""
    own_labels: int
    """Videos whose labels are what ``read`` gave, with nothing corrected."""
    timing: Timing
    warped: float
    """The distance after dynamic time warping, times `warped_strokes`."""
    warped_strokes: int
    """The true strokes of the videos in which anything was traced."""
    unconfirmed: int
    """True strokes that are still only the tracer's."""
    doubts: tuple[str, ...] = ()
    """Why the labels of one video prove less than they seem to."""

    @property
    def characters(self) -> int:
        """Those that have a label. Ink that is no text counts only toward tracing."""
        return sum(each.label is not None for each in self.verdicts)

    def hits(self, top: int) -> int:
        """Characters whose label is among the first `top` candidates."""
        return self.characters - len(self._misses(top))

    def blame(self, top: int) -> tuple[int, int]:
        """The other characters: those that were traced wrongly, and those that were not."""
        misses = self._misses(top)
        traced_wrongly = sum(bool(verdict.faults) for verdict in misses)
        return traced_wrongly, len(misses) - traced_wrongly

    def _misses(self, top: int) -> list[Verdict]:
        return [each for each in self.verdicts if each.missed(top)]


def score_video(labels: Labels, reading: Reading) -> Score:
    """Compare what was read with what was written."""
    true, read = labels.characters, reading.characters
    letters = "".join(labels.text.split())
    written: list[_Written] = [(each.char, each) for each in true]
    written = written or [(letter, None) for letter in letters]
    partners = _align(written, read, _period if labels.moving and true else _box)
    compared = side_by_side(true, read, moving=labels.moving, running=labels.running)
    pairs = pairs_among(compared)
    outcomes = {pair.true: pair.error for pair in pairs}
    rightly = {pair.traced: pair.true for pair in pairs if not pair.error}
    starts = dict(
        zip(read, accumulate((len(each.strokes) for each in read), initial=0), strict=False)
    )
    verdicts = []
    first = 0
    for (label, character), partner in zip(written, partners, strict=True):
        count = len(character.strokes) if character else 0
        own = range(first, first + count)
        errors = Counter(outcomes.get(stroke, "structure") for stroke in own)
        first += count
        faults = [f"{kind} errors: {number}" for kind, number in errors.items() if kind]
        if partner is None:
            faults = ["not found"]
        elif character and len(partner.strokes) != count:
            faults.append(f"{len(partner.strokes)} strokes traced for {count} written")
        wrong = []
        if partner and character:
            numbers = range(len(partner.strokes))
            wrong = [n for n in numbers if rightly.get(starts[partner] + n) not in own]
        verdicts.append(Verdict(label, character, partner, tuple(faults), tuple(wrong)))
    strokes = count_errors(pairs, true, read) if true or labels.blank else StrokeErrors()
    edits, length = character_errors(labels.text, reading.text)
    warped_strokes = len(compared.true) if read else 0
    return Score(
        reading.source,
        1,
        strokes,
        tuple(verdicts),
        edits,
        length,
        coverage(compared),
        int(labels.count is not None),
        int(labels.count == sum(len(each.strokes) for each in read)),
        int(labels.is_own_output),
        timing(pairs, true, read) if true or labels.blank else Timing(),
        warped_strokes * warped_distance(compared) if warped_strokes else 0.0,
        warped_strokes,
        labels.unconfirmed,
        tuple(doubts_about(labels)),
    )


def combine(name: str, scores: Sequence[Score]) -> Score:
    """Counts are added up, so each stroke and each character weighs the same."""
    return Score(
        name,
        sum(each.videos for each in scores),
        sum((each.strokes for each in scores), StrokeErrors()),
        tuple(verdict for each in scores for verdict in each.verdicts),
        sum(each.edits for each in scores),
        sum(each.length for each in scores),
        sum((each.coverage for each in scores), Coverage()),
        sum(each.counted for each in scores),
        sum(each.counted_right for each in scores),
        sum(each.own_labels for each in scores),
        joined([each.timing for each in scores]),
        sum(each.warped for each in scores),
        sum(each.warped_strokes for each in scores),
        sum(each.unconfirmed for each in scores),
    )


def by_prefix(scores: Iterable[Score]) -> list[Score]:
    """The videos combined by file-name prefix, in order of first appearance."""
    groups: dict[str, list[Score]] = {}
    for score in scores:
        groups.setdefault(prefix_of(score.name), []).append(score)
    return [combine(prefix, members) for prefix, members in groups.items()]


def prefix_of(source: str) -> str:
    """The name without its final number (hard-lamp-07), or else its first word (pen-tian)."""
    stem = Path(source).stem
    numbered = re.fullmatch(r"(.*?[^-_ \d])[-_ \d]*\d", stem)
    return numbered[1] if numbered else re.split(r"[-_ ]", stem)[0] or stem


def _align(
    written: Sequence[_Written],
    read: Sequence[Character],
    box_of: Callable[[Character], np.ndarray],
) -> list[Character | None]:
    """For each written character the one read in its place, if any, with both kept in order.

    Place alone will not do: sheets are replaced, and labels may hold no strokes.
    """
    if not read:
        return [None] * len(written)
    boxes = np.array([box_of(each) for each in read])
    best = np.zeros((len(written) + 1, len(read) + 1))
    for row, (label, character) in enumerate(written, 1):
        named = np.array([1 / (rank_of(label, each) or np.inf) for each in read])
        gains = named / 2 + (_overlap(box_of(character), boxes) if character else 0.01)
        above = best[row - 1]
        best[row, 1:] = np.maximum.accumulate(np.maximum(above[1:], above[:-1] + gains))
    partners: list[Character | None] = [None] * len(written)
    row, column = len(written), len(read)
    while row and column:
        if best[row, column] == best[row - 1, column]:
            row -= 1
        elif best[row, column] == best[row, column - 1]:
            column -= 1
        else:
            row, column = row - 1, column - 1
            partners[row] = read[column]
    return partners


def _box(character: Character) -> np.ndarray:
    """Padded, so that 一 has an area."""
    low, high = bounds(character.strokes)
    margin = 0.1 * (high - low).max() + 1
    return np.array((low - margin, high + margin))


def _period(character: Character) -> np.ndarray:
    """A box in time, for when things move and place says little. Padded, so a dot has a length."""
    began, ended = time_span(character.strokes)
    return np.array([[began - 0.1], [max(began, ended) + 0.1]])


def _overlap(box: np.ndarray, boxes: np.ndarray) -> np.ndarray:
    """Intersection over union."""
    sides = np.minimum(box[1], boxes[:, 1]) - np.maximum(box[0], boxes[:, 0])
    shared = sides.clip(0).prod(axis=1)
    return shared / ((box[1] - box[0]).prod() + (boxes[:, 1] - boxes[:, 0]).prod(axis=1) - shared)
