"""The shapes that people draw when they are not writing: lines, scribbles, wedges and arrows."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from inktrace.arranging._boxes import Floats
from inktrace.ink import Stroke, arc_lengths, extent, resample, simplify

SCRIBBLE = 4
"""The fewest legs of one."""
_BOW, _DETOUR = 0.13, 1.3  # of its chord: how far a line strays from it, and how long it is
_DENSE = 2.6  # a scribble is so many times as long as it is wide
_SWING = 0.3  # of a scribble's width or height, that each leg covers
_SAMPLES = 200
_CORNER = 0.12  # of its length, by which a diagonal may stop short of the corners that it joins
_SHARPEST, _BLUNTEST = np.cos(np.radians((15, 125)))
_UNEVEN = 2.6  # the ratio of a wedge's arms
_MEETS = 0.35  # of an arm, between the ends of two strokes that make one corner


def chord(stroke: Stroke) -> Floats:
    """From its first point to its last."""
    return stroke[-1, :2] - stroke[0, :2]


def is_line(stroke: Stroke) -> bool:
    """Whether it is about straight."""
    x, y = chord(stroke)
    length = np.hypot(x, y)
    aside = np.abs((stroke[:, :2] - stroke[0, :2]) @ (y, -x)).max()
    if not aside < _BOW * length**2:
        return False
    return bool(arc_lengths(resample(stroke[:, :2], 24))[-1] < _DETOUR * length)  # less its tremor


def legs(stroke: Stroke) -> int:
    """How often it goes to and fro, in the direction in which it does so most."""
    if arc_lengths(stroke)[-1] < _DENSE * extent([stroke]) or not extent([stroke]):
        return 1
    points = resample(stroke[:, :2], _SAMPLES)
    ways = np.array([(1, 0), (0, 1), (1, 1), (1, -1)])
    least = _SWING * np.ptp(points, axis=0).min()
    return max(_swings(each, max(least, _SWING * np.ptp(each))) for each in ways @ points.T)


def is_scribble(stroke: Stroke) -> bool:
    """Whether it zigzags or loops over one place."""
    return legs(stroke) >= SCRIBBLE


def _swings(values: Floats, least: float) -> int:
    count, heading, low, high = 0, 0, values[0], values[0]
    for value in values.tolist():
        low, high = min(low, value), max(high, value)
        if heading <= 0 and value - low > least:
            count, heading, high = count + 1, 1, value
        elif heading >= 0 and high - value > least:
            count, heading, low = count + 1, -1, value
    return count


def is_closed(stroke: Stroke) -> bool:
    """Whether it ends about where it began."""
    return bool(np.hypot(*chord(stroke)) < 0.4 * extent([stroke]))


def corners(stroke: Stroke, tolerance: float) -> Floats:
    """Its ends, and the points between at which it turns."""
    side = extent([stroke]) or 1.0
    return side * simplify(resample(stroke[:, :2], 48) / side, max(tolerance / side, 1e-3))


def wedge(strokes: Sequence[Stroke]) -> tuple[Floats, Floats] | None:
    """The tip of a ∧ in one stroke or two, and the unit direction in which it points."""
    if len(strokes) == 1:
        points = corners(strokes[0], 0.16 * extent(strokes))
        if len(points) != 3:
            return None
        tip, arms = points[1], points[::2] - points[1]
    elif len(strokes) == 2 and all(map(is_line, strokes)):
        first, second = (each[[0, -1], :2] for each in strokes)
        apart = np.linalg.norm(first[:, None] - second, axis=2)
        one, other = divmod(int(apart.argmin()), 2)
        tip = (first[one] + second[other]) / 2
        arms = np.array((first[1 - one], second[1 - other])) - tip
        if apart.min() > _MEETS * np.hypot(*arms.T).min():
            return None
    else:
        return None
    lengths = np.hypot(*arms.T)
    if not lengths.max() < _UNEVEN * lengths.min():
        return None
    arms = arms / lengths[:, None]
    if not _BLUNTEST < arms[0] @ arms[1] < _SHARPEST:
        return None
    return tip, -arms.sum(axis=0) / np.hypot(*arms.sum(axis=0))


def arrow(strokes: Sequence[Stroke]) -> Floats | None:
    """From tail to tip, if they are a straight shaft and then a head, in one stroke or more."""
    shaft, *head = strokes
    if not head:  # the pen goes to the tip and on to a barb, back, and to the other
        points = corners(shaft, 0.07 * extent(strokes))
        if len(points) != 5 or np.hypot(*(points[3] - points[1])) > 0.15 * extent(strokes):
            return None
        shaft, head = points[:2], [np.array((points[2], points[1], points[-1]))]
    if not is_line(shaft) or (found := wedge(head)) is None:
        return None
    tip, way = found
    along = chord(shaft) * np.sign(chord(shaft) @ way)
    length, miss = np.hypot(*along), np.hypot(*(shaft[[0, -1], :2] - tip).T).min()
    fits = along @ way > 0.9 * length and miss < 0.35 * extent(head) and extent(head) < 0.8 * length
    return along if fits else None


def overshoot(line: Stroke, strokes: Sequence[Stroke]) -> float:
    """By what share of its length it passes the strokes at both ends. Short is negative."""
    way = chord(line)
    if not way.any():
        return -np.inf
    along = (np.vstack([each[:, :2] for each in strokes]) - line[0, :2]) @ way / (way @ way)
    corner = _CORNER * min(np.abs(way)) / max(np.abs(way))
    return float(min(along.min(), 1 - along.max()) + corner)


def crossings(mark: Sequence[Stroke], strokes: Sequence[Stroke]) -> int:
    """How often the first strokes of a mark cross the first of the others."""

    def segments(lines: Sequence[Stroke], points: int) -> tuple[NDArray, NDArray]:
        paths = np.array([resample(each[:, :2], points) @ (1, 1j) for each in lines])
        return paths[:, :-1].ravel(), np.diff(paths).ravel()

    (start, step), (other, other_step) = segments(mark[:8], _SAMPLES), segments(strokes[:60], 12)
    apart, turn = other - start[:, None], (step.conj()[:, None] * other_step).imag
    shares = (apart.conj() * other_step).imag, (apart.conj() * step[:, None]).imag
    within = [(each * np.sign(turn) > 0) & (abs(each) < abs(turn)) for each in shares]
    return int(np.count_nonzero(within[0] & within[1]))
