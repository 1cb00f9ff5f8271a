"""The reference image: the finished writing alone, as a binary picture."""

from dataclasses import dataclass

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Floats, Image, Mask, box_around, closing, dilate, line_width, touching
from inktrace.page import Footage, grid, project

_FAINTEST = 0.11  # the share of the light that ink must take somewhere; lower admits smudges
_FAINTEST_RIDGE = 0.03  # the same for a line that goes on from sure ink; lower admits ruling
_SMALLEST_MARK = 0.55  # square line widths; a drip or a grain is smaller than a touch of the pen
_THINNING_WIDTH = 5.0  # pixels; finer lines are enlarged to this, as thinning would cut corners
_MOST_ZOOM = 2.5
# A lens runs fine lines together more than broad ones. For each of two widths in pixels: the
# smoothing in line widths, the gain of unsharp masking, and the share of its darkness at which a
# line is cut. More of the last two parts close lines, and breaks pale ones.
_WIDTHS, _BLUR, _SHARPEN, _CUT = (3.9, 4.6), (0.1, 0.14), (1.5, 0.8), (0.62, 0.58)
_DARKER = 1.1  # times most of the marks that the tip was on; lower admits shadows
_FEWEST_PLACES = 25  # of those marks, for them to count


@dataclass(frozen=True)
class Reference:
    """The fresh ink, and its measure."""

    ink: Mask
    to_page: Floats
    """From the pixels of `ink`, which is enlarged."""
    width: float
    """Of a typical line, on the page."""
    contrast: float
    """The share of the light that the ink takes."""

    def on_page(self, points: Floats) -> Floats:
        """Positions in `ink`, as positions on the page."""
        return project(self.to_page, points)


def find_reference(footage: Footage) -> Reference | None:
    """Binarise the fresh ink, if there is any."""
    fresh = footage.fresh
    marked = fresh.ink > 255 * _FAINTEST
    if np.count_nonzero(marked) < 6:
        return None
    # Weighted by darkness, so that much faint noise does not outvote a little ink.
    levels = np.sort(fresh.ink[marked]) / 255
    contrast = float(levels[np.searchsorted(np.cumsum(levels**2), 0.7 * (levels**2).sum())])
    contrast = min(contrast, _darkest_on_the_track(footage))
    width = line_width(fresh.ink > 255 * contrast / 2)
    sure = max(0.5 * contrast, _FAINTEST)
    dark = fresh.ink > 255 * sure
    beyond = touching(fresh.ink > 255 * sure / 3, dark) & ~dilate(dark, round(width))
    box = box_around(dark | beyond, round(3 * width) + 4)
    zoom = float(np.clip(_THINNING_WIDTH / width, 1, _MOST_ZOOM))

    blur, gain, cut = (np.interp(width, _WIDTHS, each) for each in (_BLUR, _SHARPEN, _CUT))

    def zoomed(picture: Image) -> Floats:
        resized = cv2.resize(
            picture[box] / np.float32(255), None, None, zoom, zoom, cv2.INTER_CUBIC
        )
        return cv2.GaussianBlur(resized, (0, 0), blur * width * zoom)

    # Each line is cut at half its own darkness, so that close ones stay apart.
    darkness, radius = zoomed(fresh.ink), max(round(0.7 * width * zoom), 2)
    detail = darkness - cv2.GaussianBlur(darkness, (0, 0), 0.5 * width * zoom)
    sharpened = darkness + float(gain) * detail
    level = np.maximum(float(cut) * dilate(darkness, radius), max(0.27 * contrast, 0.06))
    ink = touching(sharpened > level, darkness > sure)
    # That loses a pale line where it leaves a dark one, and a line that a drying marker thins.
    pale = _ridges(darkness, radius) > max(0.07 * contrast, _FAINTEST_RIDGE)
    leaving = _tidy(pale & ~dilate(ink, radius), 2 * (width * zoom) ** 2)
    ink = touching(ink | (pale & dilate(leaving, 2 * radius)), ink)
    # Ink that crosses a dark old line adds little to it.
    old = dilate(zoomed(fresh.blank) > 0.4 * contrast, round(zoom))
    ink |= closing(ink, radius + 1) & old
    corner = np.add(fresh.corner, (box[1].start, box[0].start))
    return Reference(_tidy(ink, (width * zoom) ** 2), grid(corner, 1 / zoom), width, contrast)


def _ridges(darkness: Floats, radius: int) -> Floats:
    """By how much each pixel is darker than the paper on both sides of a line through it."""
    (height, width), slant = darkness.shape, round(0.7 * radius)
    padded = np.pad(darkness, radius)

    def beside(right: int, down: int) -> Floats:
        return padded[radius + down :, radius + right :][:height, :width]

    ways = (radius, 0), (0, radius), (slant, slant), (slant, -slant)
    sides = np.min([np.maximum(beside(x, y), beside(-x, -y)) for x, y in ways], axis=0)
    return darkness - sides


def _darkest_on_the_track(footage: Footage) -> float:
    """What the tip has mostly been on is ink. Something darker may be a thing on the desk."""
    tips = np.vstack([view.tips[:1, :2] for view in footage.views]) - footage.fresh.corner
    darkness = dilate(footage.fresh.ink, 2)
    # Each place counts once, however long the pen rested there.
    places = np.unique(tips // 2 * 2, axis=0).astype(int)
    x, y = places.clip(0, np.array(darkness.shape[::-1]) - 1).T
    levels = darkness[y, x][darkness[y, x] > 255 * _FAINTEST] / 255
    return _DARKER * float(np.percentile(levels, 80)) if len(levels) >= _FEWEST_PLACES else 1.0


def _tidy(ink: Mask, square: float) -> Mask:
    """Erase specks, and fill pinholes, each of which would become a loop of the skeleton.

    Wet ink glints and pencil is grainy. `square` is the area of a square one line wide.
    """
    pixels = ink.astype(np.uint8)
    outlines, tree = cv2.findContours(pixels, cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE)
    for index, outline in enumerate(outlines):
        # An outline runs through the middles of the ink's border pixels.
        inside, border = cv2.contourArea(outline) + 1, cv2.arcLength(outline, closed=True) / 2
        if tree[0, index, 3] < 0:
            if inside + border < _SMALLEST_MARK * square:
                cv2.drawContours(pixels, [outline], -1, 0, cv2.FILLED)
        elif inside - border < square / 10:
            cv2.drawContours(pixels, [outline], -1, 1, cv2.FILLED)
    return pixels.view(np.bool_)
