"""How this very pen looks, learnt as it moves, and matched to place its tip exactly.

One picture cannot tell a long nib from a short one with fresh ink before it. But the pen is rigid:
the median of many pictures, centred on the tip, shows the pen alone, and so where it ends.
"""

import math
from collections import deque
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from inktrace._jit import bare_kernel, subkernel
from inktrace._opencv import cv2
from inktrace._pixels import Floats, Image

_Single: TypeAlias = Any  # a float of single precision, in which the slopes are quicker to compare

_RADIUS = 38  # pixels of the pen around its tip
_POINTS = 240  # on its edges, that are compared
_REACH = 14  # pixels from a guess at the tip
_SAMPLES, _FIRST, _RENEW = 25, 5, 8  # pictures in the median, at most and at first; new ones a time
_RIGID = 3.0  # pixels of disagreement with the segmenter at which its word is halved
_FAIR, _POOR = 0.04, 0.18  # below the usual score: still a full fit, and none
_PULL = 0.008  # of the score, for each pixel from a sure guess
_GOOD, _SPIN = 0.5, 0.12  # the fit whose turn is believed, and radians of that in one frame
_TURN = 0.06  # radians that are as large a step of the search as a pixel is
_COARSEST, _FINEST, _MOST_TRIES = 2.0, 0.1, 150  # pixels of its steps, and their number
_UNSEEN = 0.25  # the weight of a point that falls outside the picture
_SOFT = 0.06  # the slope of log brightness at which an edge counts by half

_SQUARE = np.mgrid[-_RADIUS : _RADIUS + 1, -_RADIUS : _RADIUS + 1][::-1].reshape(2, -1)
# Every other pixel, so that the points reach along the cone: the nib alone looks like a line.
_INDICES = np.flatnonzero((np.hypot(*_SQUARE) <= _RADIUS) & (_SQUARE.sum(axis=0) % 2 == 0))
_PLACES = _SQUARE.T[_INDICES]


@dataclass(frozen=True)
class Match:
    """Where the template fits a picture best."""

    tip: Floats
    turn: float
    """Radians."""
    fit: float
    """0 for a poor one, and 1 or a little more for one as good as usual."""
    score: float
    """Up to 1."""


def edges_of(picture: Image) -> Floats:
    """Shape (height, width, 2): the slope of a BGR picture, saturated so that faint edges count."""
    # A yellow pen is as bright as paper, but not in its darkest channel.
    blue, green, red = cv2.split(picture)
    grey = cv2.addWeighted(cv2.min(blue, red), 0.6, green, 0.4, 16, dtype=cv2.CV_32F)
    logs = cv2.GaussianBlur(cv2.log(grey), (5, 5), 0.8)
    x, y = (cv2.Sobel(logs, -1, *way, scale=1 / 8) for way in ((1, 0), (0, 1)))
    size = cv2.magnitude(x, y) + _SOFT
    return cv2.merge((x / size, y / size))


class PenTemplate:
    """Empty until it has been taught a few times."""

    def __init__(self) -> None:
        self._samples: deque[Floats] = deque(maxlen=_SAMPLES)
        self._errors: deque[Floats] = deque(maxlen=2 * _SAMPLES)
        self._points = np.zeros((0, 4), np.float32)  # x, y and the slope there
        self._turn, self._offset, self.lessons, self._usual = 0.0, np.zeros(2), 0, 0.85
        self._held = 0.0  # the usual turn
        self.rigidity = 0.0
        """From 0 to 1: how well it has agreed with the tips that it was taught. A brush bends."""

    def match(
        self, edges: Floats, guess: Floats, chance: float, reach: int = _REACH
    ) -> Match | None:
        """The best fit within reach of a guess, which draws it the more the likelier it is.

        A barrel with straight sides fits anywhere along itself.
        """
        if not len(self._points):
            return None
        x, y = (guess - _turned(self._turn) @ self._offset).tolist()
        sums = np.zeros((2, reach + 1, reach + 1), np.float32)
        x, y, turn, score = _search(edges, self._points, x, y, self._turn, _PULL * chance, sums)
        return Match(
            np.array([x, y]) + _turned(turn) @ self._offset,
            turn,
            (score - self._usual + _POOR) / (_POOR - _FAIR),
            score,
        )

    def follow(self, match: Match | None) -> None:
        """Set the turn at which the next search starts.

        A pen turns slowly, about the angle at which it is held, and one false match must not lead
        the search astray for good.
        """
        if match and match.fit > _GOOD:
            self._turn += float(np.clip(match.turn - self._turn, -_SPIN, _SPIN))
            self._held += 0.05 * (self._turn - self._held)
        else:
            self._turn += 0.3 * (self._held - self._turn)

    def teach(self, edges: Floats, tip: Floats, match: Match | None) -> None:
        """Add a picture, its `tip` as the segmenter saw it, and a good match if there was one."""
        centre, turn = tip, _turned(match.turn if match else self._turn)
        if match:
            centre = match.tip - turn @ self._offset
            self._usual += 0.08 * (match.score - self._usual)
        elif len(self._points):
            centre = tip - turn @ self._offset
        self._errors.append((tip - centre) @ turn)
        window = np.column_stack((turn, centre - turn @ (_RADIUS, _RADIUS)))
        flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        sample = cv2.warpAffine(edges, window, (2 * _RADIUS + 1,) * 2, flags=flags)
        self._samples.append(sample.reshape(-1, 2).take(_INDICES, 0) @ turn.astype(np.float32))
        self.lessons += 1
        if self.lessons >= _FIRST and (self.lessons % _RENEW == 0 or self.lessons < 2 * _FIRST):
            self._renew()

    def _renew(self) -> None:
        usual = np.sort(np.stack(self._samples, axis=-1))[..., len(self._samples) // 2]
        best = np.argsort(-np.hypot(*usual.T))[:_POINTS]
        self._points = np.hstack((_PLACES[best], usual[best])).astype(np.float32)
        self._offset = np.median(self._errors, axis=0)
        scatter = np.percentile(np.hypot(*(self._errors - self._offset).T), 60)
        self.rigidity = float(1 / (1 + (scatter / _RIGID) ** 4))


def _turned(radians: float) -> Floats:
    cos, sin = math.cos(radians), math.sin(radians)
    return np.array([[cos, -sin], [sin, cos]])


@bare_kernel
def _search(
    edges: Floats, points: Floats, x: float, y: float, turn: float, pull: float, sums: Floats
) -> tuple[float, float, float, float]:
    """Every other pixel first, then uphill in ever smaller steps. `sums` is room for `_sweep`."""
    best, start_x, start_y, scores, reach = -1.0, x, y, sums[0], sums.shape[1] - 1
    _sweep(edges, points, x - reach, y - reach, turn, scores, sums[1])
    for row in range(reach + 1):
        for column in range(reach + 1):
            right, down = 2 * column - reach, 2 * row - reach
            score = scores[row, column] - pull * np.sqrt(right**2 + down**2)
            if score > best:
                best, x, y = score, start_x + right, start_y + down
    return _climb(edges, points, x, y, turn, start_x, start_y, pull)


@subkernel
def _climb(
    edges: Floats,
    points: Floats,
    x: float,
    y: float,
    turn: float,
    guess_x: float,
    guess_y: float,
    pull: float,
) -> tuple[float, float, float, float]:
    """Along the pen, across it, and round its middle: these moves hardly undo one another."""
    cos, sin, u, v = np.cos(turn), np.sin(turn), 0.0, 0.0
    for point in range(len(points)):
        at_x, at_y, _, _ = _placed(points, point, 0.0, 0.0, cos, sin)
        u, v = u + at_x / len(points), v + at_y / len(points)
    unit = 1 / (np.sqrt(u * u + v * v) + 1e-9)
    moves = (u * unit, v * unit, 0.0), (v * unit, -u * unit, 0.0), (v * _TURN, -u * _TURN, _TURN)
    best, score, step, way, failures = -9.0, 0.0, _COARSEST, 0, 0
    for tried in range(_MOST_TRIES):
        # The first try is of the start itself, and every other way is backwards.
        (right, down, spin), size = moves[way // 2], step * (1 - way % 2 * 2) * (tried > 0)
        at_x, at_y, at_turn = x + size * right, y + size * down, turn + size * spin
        alike = _score(edges, points, at_x, at_y, at_turn)
        drawn = alike - pull * np.hypot(at_x - guess_x, at_y - guess_y)
        if drawn > best:
            best, score, x, y, turn, failures = drawn, alike, at_x, at_y, at_turn, 0
            continue
        way, failures = (way + 1) % 6, failures + 1
        if failures == 6:
            step, failures = step / 2, 0
            if step < _FINEST:
                break
    return x, y, turn, score


@subkernel
def _sweep(
    edges: Floats, points: Floats, x: float, y: float, turn: float, shared: Floats, spread: Floats
) -> None:
    """`_score` of every fourth point, in a square of places two pixels apart, from its corner.

    A point takes its nearest pixel. Both squares start as zeros, and `shared` ends as the scores.
    """
    cos, sin, side, expected = np.cos(turn), np.sin(turn), len(shared), 0.0
    for point in range(0, len(points), 4):
        u, v, wanted_x, wanted_y = _placed(points, point, x, y, cos, sin)
        left, top = int(np.floor(u + 0.5)), int(np.floor(v + 0.5))
        energy = wanted_x * wanted_x + wanted_y * wanted_y
        expected += _UNSEEN * energy
        for row in range(max((1 - top) // 2, 0), min((edges.shape[0] - top) // 2, side)):
            for column in range(max((1 - left) // 2, 0), min((edges.shape[1] - left) // 2, side)):
                # Unsigned, or each index would be tested for counting from the end.
                i, j = np.uint32(top + 2 * row), np.uint32(left + 2 * column)
                seen_x, seen_y = edges[i, j, 0], edges[i, j, 1]
                at = np.uint32(row), np.uint32(column)
                shared[at] += seen_x * wanted_x + seen_y * wanted_y
                spread[at] += seen_x * seen_x + seen_y * seen_y + np.float32(1 - _UNSEEN) * energy
    for row in range(side):
        for column in range(side):
            shared[row, column] *= 2 / (spread[row, column] + expected + 1e-6)


@subkernel
def _score(edges: Floats, points: Floats, x: float, y: float, turn: float) -> float:
    """How alike the template's slopes and the picture's are, in direction and in strength."""
    cos, sin = np.cos(turn), np.sin(turn)
    shared = spread = 0.0
    for point in range(len(points)):
        u, v, wanted_x, wanted_y = _placed(points, point, x, y, cos, sin)
        if 0 <= u < edges.shape[1] - 1 and 0 <= v < edges.shape[0] - 1:
            i, j = int(v), int(u)
            seen_x, seen_y = _slope(edges, i, j, np.float32(v - i), np.float32(u - j))
            shared += seen_x * wanted_x + seen_y * wanted_y
            spread += seen_x**2 + seen_y**2 + wanted_x**2 + wanted_y**2
        else:
            spread += _UNSEEN * (wanted_x**2 + wanted_y**2)
    return 2 * shared / (spread + 1e-6)


@subkernel
def _placed(
    points: Floats, point: int, x: float, y: float, cos: float, sin: float
) -> tuple[float, float, _Single, _Single]:
    """Where a point of the template falls, and its slope there."""
    across, down = points[point, 0], points[point, 1]
    return (
        x + cos * across - sin * down,
        y + sin * across + cos * down,
        np.float32(cos * points[point, 2] - sin * points[point, 3]),
        np.float32(sin * points[point, 2] + cos * points[point, 3]),
    )


@subkernel
def _slope(
    edges: Floats, row: int, column: int, down: _Single, across: _Single
) -> tuple[float, float]:
    """Between a pixel and the next ones. The indices are unsigned, as in `_sweep`."""
    i, j, k, m = np.uint32(row), np.uint32(column), np.uint32(row + 1), np.uint32(column + 1)
    upper_x = edges[i, j, 0] + (edges[i, m, 0] - edges[i, j, 0]) * across
    upper_y = edges[i, j, 1] + (edges[i, m, 1] - edges[i, j, 1]) * across
    lower_x = edges[k, j, 0] + (edges[k, m, 0] - edges[k, j, 0]) * across
    lower_y = edges[k, j, 1] + (edges[k, m, 1] - edges[k, j, 1]) * across
    return upper_x + (lower_x - upper_x) * down, upper_y + (lower_y - upper_y) * down
