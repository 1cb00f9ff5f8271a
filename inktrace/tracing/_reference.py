"""The reference image: the finished writing alone, as a binary picture."""

from dataclasses import dataclass

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import (
    PAPER,
    Floats,
    Image,
    Mask,
    box_around,
    closing,
    dilate,
    enlarge,
    erode,
    opening,
    scaled,
    touching,
)
from inktrace.page import Page

_FAINTEST = 0.17  # the share of the light that ink must take somewhere; lower admits smudges
_SMALLEST_MARK = (
    0.55  # square stroke widths; a drip or a grain is smaller than any touch of the pen
)
_THINNING_WIDTH = (
    5.0,
    11.0,
)  # pixels; every pen is brought within these widths, where thinning is best
_RIM = 7  # cells
_NEARBY = 0.22  # of the picture's shorter side
_MARGIN = 7  # stroke widths around the ink, in which the pen's tip is looked for


@dataclass(frozen=True)
class Reference:
    """A window of the page. Tracing works in its pixels."""

    box: tuple[slice, slice]
    """The window, in the page's cells."""
    cell: int
    blank: Image
    finished: Image
    doubtful: Mask
    """Where marks may have been there before."""
    ink: Mask
    """The fresh ink in the `inner` part of the window, enlarged by `zoom`."""
    inner: tuple[slice, slice]
    zoom: float
    width: float
    """Of a typical stroke."""
    contrast: float
    """The share of the light that the ink takes."""

    @property
    def origin(self) -> Floats:
        """The page's x and y at the window's first pixel."""
        return np.array([self.box[1].start, self.box[0].start], float) * self.cell

    @property
    def slack(self) -> int:
        """Pixels by which the ink may be out of place in a frame: wet paper buckles."""
        return max(round(0.2 * self.width), 1)

    def doubtful_at(self, points: Floats) -> Mask:
        """Whether the mark at each point may have been there before."""
        x, y = np.rint(points).astype(np.intp).T
        return self.doubtful[y, x]

    def unzoomed_ink(self) -> Mask:
        """The fresh ink in the window's own pixels."""
        ink = np.zeros(self.blank.shape, np.bool_)
        ink[self.inner] = cv2.resize(self.ink.astype(np.float32), ink[self.inner].shape[::-1]) > 0.5
        return ink

    def from_zoomed(self, points: Floats) -> Floats:
        """Positions in `ink`, as positions in the window."""
        corner = self.inner[1].start, self.inner[0].start
        placed = (points + 0.5) / self.zoom - 0.5 + corner
        return placed.clip(0, np.array(self.blank.shape[::-1]) - 1)


def find_reference(page: Page) -> Reference | None:
    """Binarise the page's fresh ink, if it has any."""
    # The edge of a sheet shifts and casts a shadow, which makes marks that never leave it.
    fresh = page.fresh
    fresh = touching(fresh, ~dilate(opening(page.desk, 3), _RIM))
    if not fresh.any():
        return None
    certain = fresh & ~page.doubtful
    if np.count_nonzero(certain) > 10:  # far from these, a doubtful mark is print
        fresh &= dilate(certain, round(_NEARBY * min(fresh.shape)))
    pixels = scaled(box_around(fresh, 2), page.cell)
    darkness = _darkness(page.latest[pixels], erode(page.blank[pixels], 1))
    sure = ~enlarge(page.doubtful, page.cell)[pixels] & (darkness > _FAINTEST)
    marked = sure if np.count_nonzero(sure) > 10 * page.cell**2 else darkness > _FAINTEST
    if not marked.any():
        return None
    contrast = float(np.percentile(darkness[marked], 85))
    width = _stroke_width(marked & (darkness > contrast / 2))

    box = box_around(fresh, int(_MARGIN * width / page.cell) + 4)
    pixels = scaled(box, page.cell)
    blank, finished = page.blank[pixels].copy(), page.latest[pixels].copy()
    zoom = float(min(np.clip(width, *_THINNING_WIDTH) / width, 2.5))
    # Only the ink's own box is enlarged, and in it only what lies near fresh cells.
    inner = scaled(box_around(fresh[box], 2), page.cell)
    near = enlarge(dilate(fresh, 3)[box], page.cell)[inner]
    ink = _binarise(
        blank[inner], np.where(near, finished[inner], blank[inner]), contrast, width, zoom
    )
    doubtful = enlarge(page.doubtful[box], page.cell)
    return Reference(box, page.cell, blank, finished, doubtful, ink, inner, zoom, width, contrast)


def _darkness(after: Image, before: Image) -> Floats:
    """The share of the light lost. Where little was left, a share of it would be mere noise."""
    lost = before.astype(np.float32) - after
    return lost / np.maximum(before, PAPER // 2)


def _stroke_width(ink: Mask) -> float:
    """Twice the area over the outline, as for any long ribbon."""
    outlines, _ = cv2.findContours(ink.view(np.uint8), cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)
    length = sum(cv2.arcLength(outline, closed=True) + 3 for outline in outlines)
    depth = cv2.distanceTransform(np.pad(ink, 1).view(np.uint8), cv2.DIST_L2, 3)
    # A dry brush has a ragged outline, which the depth of its pixels does not mind.
    return max(2 * np.count_nonzero(ink) / length, 4 * float(depth[depth > 0].mean()) - 3, 1.5)


def _binarise(blank: Image, finished: Image, contrast: float, width: float, zoom: float) -> Mask:
    """Threshold at half of each stroke's own darkness, so that close strokes stay apart."""

    def zoomed(picture: Floats) -> Floats:
        how = cv2.INTER_CUBIC if zoom > 1 else cv2.INTER_AREA
        resized = cv2.resize(picture, None, fx=zoom, fy=zoom, interpolation=how)
        return cv2.GaussianBlur(resized, (5, 5), 0.7)

    # Print never registers perfectly, so ink must be darker than the old page nearby too.
    darkness = zoomed(_darkness(finished, cv2.addWeighted(blank, 0.6, erode(blank, 1), 0.4, 0)))
    certain = zoomed(_darkness(finished, erode(blank, 2))) > max(0.45 * contrast, _FAINTEST)
    radius = max(round(width * zoom * 0.7), 2)
    level = np.maximum(0.55 * dilate(darkness, radius), max(0.25 * contrast, 0.09))
    ink = touching(darkness > level, certain)
    # Ink that crosses a dark printed line adds little to it.
    printed = zoomed(1 - blank.astype(np.float32) / PAPER) > 0.15
    ink |= closing(ink, radius + 1) & printed
    return _tidy(ink, (width * zoom) ** 2)


def _tidy(ink: Mask, square: float) -> Mask:
    """Erase specks, and fill pinholes, each of which would become a loop of the skeleton.

    Wet ink glints and pencil is grainy. `square` is the area of a square one stroke wide.
    """
    pixels = ink.astype(np.uint8)
    outlines, tree = cv2.findContours(pixels, cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE)
    for index, outline in enumerate(outlines):
        # An outline runs through the middles of the ink's border pixels.
        inside, border = cv2.contourArea(outline) + 1, cv2.arcLength(outline, closed=True) / 2
        if tree[0, index, 3] < 0:
            if inside + border < _SMALLEST_MARK * square:
                cv2.drawContours(pixels, [outline], -1, 0, cv2.FILLED)
        elif inside - border < square / 4:
            cv2.drawContours(pixels, [outline], -1, 1, cv2.FILLED)
    return pixels.view(np.bool_)
