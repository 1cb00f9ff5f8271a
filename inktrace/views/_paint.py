"""Drawing on pictures: shapes, numbered strokes, and text in any script.

OpenCV's fonts have no Chinese or Japanese, so those characters are drawn from the templates.
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from inktrace._choices import Lang
from inktrace._opencv import cv2
from inktrace.ink import Stroke, arc_lengths
from inktrace.recognition import standard_forms
from inktrace.views._layout import BADGE_RADIUS, CELL, INK_SPAN, Frame, heading, lay_out

Picture: TypeAlias = NDArray[np.uint8]
Colour: TypeAlias = tuple[int, int, int]
Box: TypeAlias = tuple[int, int, int, int]
"""Left, top, width and height."""

WHITE = (255, 255, 255)

_FONT = cv2.FONT_HERSHEY_SIMPLEX
_SHIFT = 4  # bits of a coordinate that lie after the point
_SMALLEST_BADGE = 7.0  # the radius, in pixels, that still holds two digits
_ARROW = np.array([(1.6, 0.0), (-1.6, 1.5), (-1.6, -1.5)])  # in line widths


def colour(code: str) -> Colour:
    """``#rrggbb`` as blue, green and red."""
    red, green, blue = bytes.fromhex(code.removeprefix("#"))
    return blue, green, red


def panel(picture: Picture, box: Box, fill: Colour, radius: int = 8) -> None:
    """A filled box with round corners."""
    left, top, width, height = box
    corners = [(radius, radius), (width - radius - 1, radius)]
    corners += [(x, height - radius - 1) for x, _ in reversed(corners)]
    outline = np.add(corners, (left, top), dtype=np.int32)
    cv2.fillConvexPoly(picture, outline, fill)
    cv2.polylines(picture, [outline], True, fill, 2 * radius, cv2.LINE_AA)


def lines(picture: Picture, paths: Sequence[NDArray], ink: Colour, width: float) -> None:
    """Smooth lines. A path of one point is a dot."""
    fixed = [_fixed(path[[*range(len(path)), -1], :2]) for path in paths]
    cv2.polylines(picture, fixed, False, ink, max(round(width), 1), cv2.LINE_AA, _SHIFT)


def dot(picture: Picture, centre: ArrayLike, radius: float, fill: Colour) -> None:
    """A filled circle."""
    x, y, reach = _fixed([*np.asarray(centre), radius]).tolist()
    cv2.circle(picture, (x, y), reach, fill, cv2.FILLED, cv2.LINE_AA, _SHIFT)


def numbered(
    picture: Picture, strokes: Sequence[Stroke], inks: Sequence[Colour], width: float
) -> None:
    """Strokes, given in the picture's pixels, each with its number and an arrow at its end."""
    frame = Frame.around(strokes)
    radius = float(np.clip(BADGE_RADIUS * frame.size / INK_SPAN, _SMALLEST_BADGE, 11))
    # `lay_out` finds room for numbers of its own radius, so it is given ink to that scale.
    scale = radius / BADGE_RADIUS
    tracks = lay_out([stroke[:, :2] / scale for stroke in strokes])
    for track, ink in zip(tracks, inks, strict=True):
        path = track.points * scale
        lines(picture, [path], ink, width)
        if arc_lengths(path)[-1] > 4 * width:
            x, y = -heading(track.points[::-1])
            head = path[-1] + (width + 1) * _ARROW @ np.array([(x, y), (-y, x)])
            cv2.fillConvexPoly(picture, _fixed(head), ink, cv2.LINE_AA, _SHIFT)
    for number, (track, ink) in enumerate(zip(tracks, inks, strict=True), 1):
        x, y = track.badge * scale
        dot(picture, (x, y), radius, ink)
        size = round(radius * (1.6 if number < 10 else 1.3))
        write(picture, str(number), (x - measure(str(number), size) / 2, y), size, WHITE)


def in_square(strokes: Sequence[Stroke], left: float, top: float, side: float) -> list[Stroke]:
    """The strokes centred in a square, with room around them for their numbers."""
    frame = Frame.around(strokes)
    return [frame.place(stroke)[:, :2] * side / CELL + (left, top) for stroke in strokes]


def glyph(
    picture: Picture, char: str, corner: ArrayLike, side: float, ink: Colour, lang: Lang
) -> None:
    """A character in the square at this top-left corner; an empty box if it has no template."""
    cover = _cover(char, round(side), lang)
    left, top = np.rint(np.asarray(corner)).astype(int).tolist()
    behind = picture[top : top + len(cover), left : left + len(cover)]
    if min(left, top) >= 0 and behind.shape[:2] == cover.shape[:2]:
        behind[:] = behind + (np.array(ink, np.float32) - behind) * cover + 0.5


def write(
    picture: Picture,
    text: str,
    start: tuple[float, float],
    size: int,
    ink: Colour,
    lang: Lang = "all",
) -> float:
    """One line of text from `start`, the middle of its left edge. Returns where it ends."""
    x, y = start
    for run in _runs(text):
        if run.isascii():
            origin = round(x), round(y + 0.36 * size)
            cv2.putText(picture, run, origin, _FONT, _font_scale(size), ink, 1, cv2.LINE_AA)
        else:
            glyph(picture, run, (x, y - 0.65 * size), 1.3 * size, ink, lang)
        x += measure(run, size)
    return x


def measure(text: str, size: int) -> float:
    """The width of a line of text."""
    return sum(
        cv2.getTextSize(run, _FONT, _font_scale(size), 1)[0][0] if run.isascii() else 1.3 * size
        for run in _runs(text)
    )


def wrap(text: str, size: int, width: float) -> list[str]:
    """The text in lines of at most this width, broken at spaces."""
    rows: list[str] = []
    for word in text.split():
        if rows and measure(f"{rows[-1]} {word}", size) <= width:
            rows[-1] += f" {word}"
        else:
            rows.append(word)
    return rows


def _runs(text: str) -> list[str]:
    """Stretches that the font can draw, and each other character by itself."""
    return re.findall(r"[ -~]+|.", text)


@lru_cache
def _font_scale(size: int) -> float:
    """By width, which is what must fit: OpenCV 4 has a wider font than OpenCV 5."""
    sample = "the quick brown fox"
    return 0.5 * size * len(sample) / cv2.getTextSize(sample, _FONT, 1.0, 1)[0][0]


@lru_cache(maxsize=512)
def _cover(char: str, side: int, lang: Lang) -> NDArray[np.float32]:
    """How much of each pixel a character covers. Drawn large, for lines of any fine width."""
    forms = standard_forms(char, lang)
    box = np.array([(0.2, 0.15), (0.8, 0.15), (0.8, 0.85), (0.2, 0.85), (0.2, 0.15)])
    strokes = forms[0].strokes if forms else (box,)
    large = np.zeros((4 * side, 4 * side), np.uint8)
    width = max(side * (0.055 if len(strokes) < 13 else 0.042), 1.1)
    lines(large, [4 * side * stroke for stroke in strokes], WHITE, 4 * width)
    small = cv2.resize(large, (side, side), interpolation=cv2.INTER_AREA)
    return small.astype(np.float32)[..., None] / np.float32(255)


def _fixed(values: ArrayLike) -> NDArray[np.int32]:
    return np.rint(np.asarray(values) * (1 << _SHIFT)).astype(np.int32)
