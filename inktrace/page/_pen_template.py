"""How this very pen looks, learnt as it moves, and matched to place its tip exactly.

One picture cannot tell a long nib from a short one with fresh ink before it. But the pen is rigid:
the median of many pictures, centred on the tip, shows the pen alone, and so where it ends.
"""

from collections import deque
from dataclasses import dataclass

import numpy as np

from inktrace._jit import kernel
from inktrace._opencv import cv2
from inktrace._pixels import Floats, Image

_RADIUS = 38  # pixels of the pen around its tip
_POINTS = 240  # on its edges, that are compared
_REACH = 14  # pixels from a guess at the tip
_SAMPLES, _FIRST, _RENEW = 25, 5, 8  # pictures in the median, at most and at first; new ones a time
_RIGID = 3.0  # pixels of disagreement with the segmenter at which its word is halved
_FAIR, _POOR = 0.04, 0.18  # below the usual score: still a full fit, and none
_PULL = 0.008  # of the score, for each pixel from a sure guess
_GOOD, _SPIN = 0.5, 0.12  # the fit whose turn is believed, and radians of that in one frame
_SOFT = 0.06  # the slope of log brightness at which an edge counts by half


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
        x, y = guess - _turned(self._turn) @ self._offset
        x, y, turn, score = _search(edges, self._points, x, y, self._turn, _PULL * chance, reach)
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
        self._samples.append(sample @ turn.astype(np.float32))
        self.lessons += 1
        if self.lessons >= _FIRST and (self.lessons % _RENEW == 0 or self.lessons < 2 * _FIRST):
            self._renew()

    def _renew(self) -> None:
        usual = np.sort(np.stack(self._samples, axis=-1))[..., len(self._samples) // 2]
        y, x = np.mgrid[-_RADIUS : _RADIUS + 1, -_RADIUS : _RADIUS + 1]
        # Every other pixel, so that they reach along the cone: the nib alone looks like a line.
        wanted = (np.hypot(x, y) <= _RADIUS) & ((x + y) % 2 == 0)
        best = np.argsort(-(np.hypot(*usual.transpose(2, 0, 1)) * wanted).ravel())[:_POINTS]
        self._points = np.dstack((x, y, usual)).reshape(-1, 4)[best].astype(np.float32)
        self._offset = np.median(self._errors, axis=0)
        scatter = np.percentile(np.hypot(*(self._errors - self._offset).T), 60)
        self.rigidity = float(1 / (1 + (scatter / _RIGID) ** 4))


def _turned(radians: float) -> Floats:
    return np.array([[np.cos(radians), -np.sin(radians)], [np.sin(radians), np.cos(radians)]])


@kernel
def _search(
    edges: Floats, points: Floats, x: float, y: float, turn: float, pull: float, reach: int
) -> tuple[float, float, float, float]:
    """Every other pixel first, then uphill in ever smaller steps."""
    best, start_x, start_y = -1.0, x, y
    for down in range(-reach, reach + 1, 2):
        for right in range(-reach, reach + 1, 2):
            score = _score(edges, points[::4], start_x + right, start_y + down, turn)
            score -= pull * np.hypot(right, down)
            if score > best:
                best, x, y = score, start_x + right, start_y + down
    best, step = -1.0, 1.0
    for _ in range(24):
        from_x, from_y, from_turn, before = x, y, turn, best
        for way in range(14):
            # Each way along each axis, alone and with a turn each way; then the turns alone.
            angle, spin = way * np.pi / 2, step * 0.04 * (0, 1, -1, 2 * way - 25)[way // 4]
            at_x = from_x + step * np.cos(angle) * (way < 12)
            at_y = from_y + step * np.sin(angle) * (way < 12)
            score = _score(edges, points, at_x, at_y, from_turn + spin)
            score -= pull * np.hypot(at_x - start_x, at_y - start_y)
            if score > best:
                best, x, y, turn = score, at_x, at_y, from_turn + spin
        if best == before:
            step /= 2
            if step < 0.2:
                break
    return x, y, turn, _score(edges, points, x, y, turn)


@kernel
def _score(edges: Floats, points: Floats, x: float, y: float, turn: float) -> float:
    """How alike the template's slopes and the picture's are, in direction and in strength."""
    cos, sin = np.cos(turn), np.sin(turn)
    shared = seen = expected = 0.0
    for point in range(len(points)):
        across, down = points[point, 0], points[point, 1]
        u, v = x + cos * across - sin * down, y + sin * across + cos * down
        wanted_x = cos * points[point, 2] - sin * points[point, 3]
        wanted_y = sin * points[point, 2] + cos * points[point, 3]
        if not (0 <= u < edges.shape[1] - 1 and 0 <= v < edges.shape[0] - 1):
            expected += 0.25 * (wanted_x**2 + wanted_y**2)
            continue
        i, j = int(v), int(u)
        for axis in range(2):
            upper = edges[i, j, axis] * (j + 1 - u) + edges[i, j + 1, axis] * (u - j)
            lower = edges[i + 1, j, axis] * (j + 1 - u) + edges[i + 1, j + 1, axis] * (u - j)
            slope, wanted = upper + (lower - upper) * (v - i), wanted_y if axis else wanted_x
            shared, seen, expected = shared + slope * wanted, seen + slope**2, expected + wanted**2
    return 2 * shared / (seen + expected + 1e-6)
