"""The ink layer: what was added to a page, and when. It needs no sight of the pen.

Each pixel has a history: bare, perhaps covered, then marked, and bare again if it is erased.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import (
    Box,
    Floats,
    Image,
    Indices,
    Mask,
    box_around,
    dilate,
    enlarge,
    halve,
    scaled,
    touching,
)
from inktrace.page._extent import Extent
from inktrace.page._occlusion import CELL, Visibility
from inktrace.page._pixel_history import (
    KNOWN,
    MOST_SIGHTS,
    NEVER_BARE,
    RETIRED,
    Pixels,
    View,
    take_in,
)

_NIB = 3  # cells from what is not paper, within which a mark may be the pen's own nib
_BESIDE = 8  # cells from sure ink, within which paler or doubtful marks may be a part of it
_WIPED = 0.15  # the likeness of a view to the page
_FLANK = 3  # pixels
_FEW_MARKS = 8 * 100**2  # eight dark pixels in plain view, which prove little


@dataclass(frozen=True)
class FreshInk:
    """The part of the page that holds the ink not yet reported. Darkness runs from 0 to 255."""

    corner: tuple[int, int]
    page: Image
    """The darkness of all that is there."""
    blank: Image
    """The darkness of what was there before."""
    ink: Image
    """The darkness that was added."""
    near: Mask
    """Where there may be new ink."""
    unseen: Mask
    """Marks whose paper was never seen bare, as the hand lay on it from the first."""
    sure: Mask
    """Where the paper was seen bare, and then plainly with a mark."""
    bare_at: Floats
    """When each pixel was last seen without new ink, in seconds of the page."""
    marked_at: Floats
    """When it was first seen with it."""
    hidden_for: Floats
    """For how many seconds before that it had not been seen."""
    start: float
    """The time from which the page counts its seconds."""

    def pixels_at(self, points: Floats) -> tuple[Indices, Indices]:
        """The rows and columns of the pictures that are nearest to points of the page."""
        height, width = self.ink.shape
        return Extent(self.corner, (width, height)).pixels_at(points)


class InkLayer:
    """Two pictures of darkness without the hand, `page` and `blank`. Their difference is fresh ink.

    It has so many `cells` across and down, and ink is darker than `faint`.
    """

    def __init__(self, cells: tuple[int, int], faint: float, start: float) -> None:
        shape = cells[1] * CELL, cells[0] * CELL
        self.extent = Extent((0, 0), shape[::-1])
        """Where on the page its pictures and cells lie."""
        self._pixels = Pixels(*np.zeros((5, *shape), np.uint8), *np.zeros((3, *shape), np.float32))
        self.seen_at = np.full(cells[::-1], -np.inf)
        """When each cell was last in plain view."""
        self.seen_twice_at = self.seen_at.copy()
        """The time before that. Ink that was there by then is on the `page`."""
        self._marked = np.zeros(cells[::-1], np.bool_)
        self._vouched = self._marked.copy()  # cells that have shown their marks on plain paper
        self._retired = self._marked.copy()
        self._faint, self._start = faint, start

    @property
    def page(self) -> Image:
        """The darkness of all that is there."""
        return self._pixels.page

    @property
    def blank(self) -> Image:
        """The darkness of what is not fresh."""
        return self._pixels.blank

    @property
    def inked_cells(self) -> Mask:
        """The cells in which marks have come on paper that was seen bare, and is still paper."""
        return self._marked & self._vouched

    def move_to(self, extent: Extent) -> None:
        """Keep what the old extent shares with this one. The rest has never been seen."""
        moved, self.extent = partial(extent.moved, old=self.extent), extent
        self._pixels = Pixels(*map(moved, self._pixels))
        self.seen_at, self.seen_twice_at = (
            moved(each, fill=-np.inf) for each in (self.seen_at, self.seen_twice_at)
        )
        cells = self._marked, self._vouched, self._retired
        self._marked, self._vouched, self._retired = map(moved, cells)

    def add(self, darkness: Image, box: Box, sight: Visibility, seconds: float) -> None:
        """Take in a view of a box of cells."""
        clear, pixels = sight.clear, scaled(box, CELL)
        # A blurred view counts for little beside the sharp ones before it. A wiped one is sharp.
        likeness = self._likeness(darkness, box, clear, KNOWN)
        view = View(
            darkness,
            dilate(darkness, 2),
            dilate(self._pixels.last[pixels], 1),
            dilate(self.blank[pixels], 1),
            sight.inside[box].view(np.uint8) + clear[box] + sight.sure[box],
            pixels[1].start,
            pixels[0].start,
            seconds - self._start,
            float(np.interp(likeness, (0.2, 0.35, 0.6, 0.85), (1, 0.2, 0.2, 1))),
            likeness < _WIPED,
        )
        take_in(view, self._pixels, self._faint)
        np.copyto(self.seen_twice_at[box], self.seen_at[box], where=clear[box])
        self.seen_at[box][clear[box]] = seconds
        self._find_marked(box)
        apart = sight.inside & ~dilate(sight.inside & ~sight.plain, _NIB)
        self._vouched[box] |= apart[box] & _cells_of(view.darkest > self._faint)
        self._vouched &= self._marked

    def _likeness(self, darkness: Image, box: Box, clear: Mask, least: int) -> float:
        """How dark the known marks are in a view, beside how they were; 1 if none is in it."""
        pixels = scaled(box, CELL)
        chosen = (self.page[pixels] > 2 * self._faint) & (self._pixels.state[pixels] >= least)
        at = np.flatnonzero(chosen)
        rows, columns = np.divmod(at, darkness.shape[1])
        old = self.page[pixels][rows, columns] * clear[box][rows // CELL, columns // CELL].astype(
            float
        )
        now = np.minimum(dilate(darkness, 1).take(at), old)
        return float((now @ old + _FEW_MARKS) / (old @ old + _FEW_MARKS))

    def retired_likeness(self, darkness: Image, box: Box, sight: Visibility) -> float:
        """The same for the ink that has been reported, unless all that has left the picture."""
        has_left = self._retired.any() and not (self._retired & sight.inside).any()
        return self._likeness(darkness, box, sight.clear, KNOWN if has_left else RETIRED)

    def is_bare_in(self, darkness: Image, box: Box, clear: Mask) -> bool:
        """Whether a view has lost most of the page's marks, and has not got them somewhere else."""
        shown = enlarge(clear[box], CELL)
        then, now = (
            np.count_nonzero(shown & (e > 2 * self._faint))
            for e in (self.page[scaled(box, CELL)], darkness)
        )
        return bool(now < 0.35 * then + CELL**2)

    def fresh(self, cells: Mask) -> FreshInk | None:
        """The ink in and beside these cells, if there are any."""
        if not cells.any():
            return None
        # A line may run on over paper that the hand has covered from the start.
        onward = _cells_of((self._pixels.state == NEVER_BARE) & (self.page > 2 * self._faint))
        box = box_around(near := dilate(touching(cells | onward, cells), _BESIDE))
        pixels, where = scaled(box, CELL), enlarge(near[box], CELL)
        unseen = self._pixels.state[pixels] == NEVER_BARE
        page, blank = self.page[pixels].copy(), self.blank[pixels]
        # Marks that have since been written over were a printed model.
        over = ~unseen & (np.minimum(blank, _added(page, blank)) > self._faint / 2)
        # Paper that was never seen bare is taken to have had as much print as the model beside it.
        blank = np.where(unseen, np.minimum(blank, dilate(blank * over, _FLANK)), blank)
        return FreshInk(
            (self.extent.corner[0] + pixels[1].start, self.extent.corner[1] + pixels[0].start),
            page,
            blank,
            _added(page, blank) * where,
            where,
            unseen,
            enlarge(dilate(self.inked_cells, 1)[box], CELL)
            & (self._pixels.state[pixels] > NEVER_BARE),
            np.abs(self._pixels.first_bare_at[pixels]),
            self._pixels.marked_at[pixels].copy(),
            self._pixels.marked_at[pixels] - self._pixels.bare_at[pixels],
            self._start,
        )

    def lasting(self, cells: Mask) -> Mask:
        """Those of these cells whose marks have stayed for a while."""
        box, lasting = box_around(cells), np.zeros_like(cells)
        if cells.any():
            lasting[box] = _cells_of(self._pixels.first_bare_at[scaled(box, CELL)] < 0)
        return lasting & cells

    def marked_at(self, cells: Mask) -> float:
        """When the last of the marks in these cells first showed."""
        box = box_around(cells)
        times = self._pixels.marked_at[scaled(box, CELL)]
        return self._start + float(times[enlarge(cells[box], CELL)].max())

    def loose(self, cells: Mask, pen: Mask) -> Mask:
        """Those of these cells from which no new marks lead to where the `pen` may be.

        A thin pen passes for a mark itself.
        """
        return cells & ~touching(dilate(self._marked, 1), dilate(pen, _NIB))

    def was_bare(self, points: Floats, since: float) -> Mask:
        """Which points have been seen without ink, there and next to them, after a time."""
        y, x = self.extent.pixels_at(points, 2)
        around = [self._pixels.bare_at[y + i, x + j] for i in (-2, 0, 2) for j in (-2, 0, 2)]
        return np.min(around, axis=0) > since - self._start

    def retire(self, where: Mask) -> None:
        """Count the marks at these pixels as reported."""
        self.blank[where], self._pixels.state[where] = self.page[where], RETIRED
        self._pixels.sights[where] = MOST_SIGHTS // 2
        self._retired |= _cells_of(where)
        self._find_marked(box_around(self._marked))

    def forget(self, until: float, spared: Mask) -> None:
        """Count all marks that showed before a time as old, but for the `spared` pixels."""
        old = (
            (self._pixels.marked_at <= until - self._start)
            & (self._pixels.bare_at < self._pixels.marked_at)
            & ~spared
        )
        self.blank[old] = self.page[old]
        np.copyto(
            self._pixels.first_bare_at,
            self._pixels.bare_at,
            where=self._pixels.marked_at <= until - self._start,
        )
        self._pixels.state[old & (self._pixels.state == NEVER_BARE)] = KNOWN
        self._find_marked(box_around(self._marked))

    def _find_marked(self, box: Box) -> None:
        pixels = scaled(box, CELL)
        if (page := self.page[pixels]).size:
            marked = (_added(page, self.blank[pixels]) > self._faint) & (
                self._pixels.state[pixels] > NEVER_BARE
            )
            self._marked[box] = _cells_of(marked)


def _cells_of(pixels: Mask) -> Mask:
    return halve(pixels.view(np.uint8) * np.uint8(255), 2) > 40


def _added(page: Image, blank: Image) -> Image:
    # Print that is a pixel out of place must not pass for ink. Ink multiplies what is under it.
    old = cv2.addWeighted(blank, 0.25, dilate(blank, 1), 0.75, 0)
    return cv2.divide(cv2.subtract(page, old), cv2.max(cv2.bitwise_not(old), 64), scale=255)  # type: ignore[call-overload]
