"""The page without hand or shadows, pieced together from the moments when its parts show."""

from bisect import bisect_left

import numpy as np

from inktrace._jit import kernel
from inktrace._opencv import cv2
from inktrace._pixels import (
    PAPER,
    Image,
    Mask,
    box_around,
    closing,
    dilate,
    enlarge,
    erode,
    halve,
    scaled,
)

LIT = int(0.78 * PAPER)
"""Paper at least this bright is not in shadow."""
_WIDEST_LINE = 3  # cells each way; a wider dark shape is shadow, unless it is solid
_WIDEST_BRUSH = 20  # cells each way
_FAINTEST = 20  # grey levels, or a fifth, below the darkest old pixel nearby; lower notices more


class Page:
    """Two flat pictures, `blank` and `latest`, whose difference is the ink not yet reported."""

    def __init__(self, shape: tuple[int, int], cell: int) -> None:
        self.cell = cell
        self.latest = np.full((shape[0] * cell, shape[1] * cell), PAPER, np.uint8)
        self.blank = self.latest.copy()
        """The page before the fresh ink: print, stains, and writing that is old or reported."""
        self.cells = np.full(shape, PAPER, np.uint8)
        """`latest`, by cell."""
        self.found = np.full(shape, np.inf)
        """For each cell with fresh ink, the time at which it was first seen."""
        self._seen = np.zeros(shape, np.int32)  # the last update at which each cell was in view
        self._times_hidden = np.zeros(shape, np.int32)
        self._updates = [-np.inf]
        self.doubtful = np.zeros(shape, np.bool_)
        """Cells first seen after the pen had been there: their marks may be old or fresh."""
        self._best_light = np.zeros(shape, np.uint8)
        self._visited = np.zeros(shape, np.bool_)
        self._owed = np.ones(shape, np.bool_)

    @property
    def known(self) -> Mask:
        """The cells that have been in view."""
        return self._best_light > 0

    @property
    def well_known(self) -> Mask:
        """The cells that have been in view and lit."""
        return self._best_light >= LIT

    @property
    def fresh(self) -> Mask:
        """The cells that hold ink not yet reported."""
        return self.found < np.inf

    @property
    def desk(self) -> Mask:
        """The cells that have hardly ever shown paper."""
        return (self._times_hidden > 0.9 * (len(self._updates) - 1)) & ~self.well_known

    def unseen_since(self, seconds: float) -> Mask:
        """The cells that have been hidden from that time until now."""
        return self._seen < bisect_left(self._updates, seconds)

    def note_pen(self, near: Mask) -> None:
        """Remember where the pen may have written before the paper there was first seen."""
        self._visited |= near

    def update(
        self, frame: Image, seconds: float, hidden: Mask, changed: Mask, thick: Mask, light: Image
    ) -> None:
        """Take in the cells of a levelled frame that have come into view or have `changed`."""
        self._updates.append(seconds)
        self._times_hidden += hidden
        np.maximum(self._seen, ~hidden * np.int32(len(self._updates) - 1), out=self._seen)
        wanted = (self._owed | dilate(changed, 1)) & ~hidden
        # A view in shadow is provisional, and is taken again until the light is back.
        self._owed = dilate(hidden, 1)
        if not wanted.any():
            return
        box = box_around(wanted, _WIDEST_LINE + 1)
        pixels, halvings = scaled(box, self.cell), self.cell.bit_length() - 1
        # Blurred first, or the brightest noise would pass for the paper.
        shade = closing(cv2.blur(frame[pixels], (3, 3)), _WIDEST_LINE * self.cell)
        brushed = dilate(thick & ~hidden, 2)[box] & wanted[box]
        if brushed.any():
            around = enlarge(closing(light, _WIDEST_BRUSH)[box] * brushed, self.cell)
            shade = np.maximum(shade, around)
        lighting = halve(shade, halvings)

        best = self._best_light[box]
        first = wanted[box] & (best < LIT) & (lighting > 1.2 * best)
        may_erase = first | (lighting >= np.minimum(best, LIT) * 0.95)
        self._owed[box] |= wanted[box] & (lighting < 0.9 * best)
        np.maximum(best, np.minimum(lighting, PAPER) * wanted[box], out=best)
        old = first & ~self._visited[box]
        top, left = box[0].start, box[1].start
        touched = np.zeros_like(first)
        _paste(
            np.ascontiguousarray(frame[pixels]), shade, wanted[box].copy(), may_erase, old,
            top, left, self.latest, self.blank, self.cells, touched,
        )  # fmt: skip
        if first.any():
            marked = halve(erode(self.latest[pixels], self.cell // 2), halvings) < 0.85 * PAPER
            self.doubtful[box] |= first & self._visited[box] & marked
        if touched.any():
            rows, columns = box_around(touched, 1)
            down = slice(top + rows.start, top + rows.stop)
            self._find_fresh((down, slice(left + columns.start, left + columns.stop)), seconds)

    def _find_fresh(self, box: tuple[slice, slice], seconds: float) -> None:
        pixels = scaled(box, self.cell)
        darkest = erode(self.blank[pixels], 2)
        limit = cv2.subtract(darkest, np.maximum(darkest // 5, _FAINTEST))
        share = halve(
            cv2.compare(self.latest[pixels], limit, cv2.CMP_LT), self.cell.bit_length() - 1
        )
        inked = share >= 2 * 255 // self.cell**2
        self.found[box] = np.where(inked, np.minimum(self.found[box], seconds), np.inf)

    def retire(self, cells: Mask) -> None:
        """Count the marks in these cells as old from now on."""
        box = box_around(cells)
        pixels = scaled(box, self.cell)
        blank, where = self.blank[pixels], enlarge(cells[box], self.cell)
        np.minimum(blank, self.latest[pixels], out=blank, where=where)
        self.found[cells] = np.inf
        self.doubtful &= ~cells

    def wipe(self, box: tuple[slice, slice]) -> None:
        """Forget the old marks in a box of cells: they have been rubbed out."""
        pixels = scaled(box, self.cell)
        np.maximum(self.blank[pixels], self.latest[pixels], out=self.blank[pixels])


@kernel
def _paste(
    frame: Image,
    shade: Image,
    wanted: Mask,
    may_erase: Mask,
    old: Mask,
    top: int,
    left: int,
    latest: Image,
    blank: Image,
    cells: Image,
    changed: Mask,
) -> None:
    """Divide the wanted cells of a window by their shade, and copy them onto the page."""
    cell = latest.shape[0] // cells.shape[0]
    for row in range(wanted.shape[0]):
        for column in range(wanted.shape[1]):
            if not wanted[row, column]:
                continue
            total = 0
            for y in range(row * cell, (row + 1) * cell):
                for x in range(column * cell, (column + 1) * cell):
                    v, u = y + top * cell, x + left * cell
                    value = min(int(PAPER * (frame[y, x] + 1.0) / (shade[y, x] + 1.0)), 255)
                    darker = latest[v, u] - value
                    if may_erase[row, column] or darker > 0.12 * PAPER:
                        latest[v, u] = value
                        if abs(darker) > 0.06 * PAPER:
                            changed[row, column] = True
                    if old[row, column]:
                        blank[v, u] = value
                    total += latest[v, u]
            cells[top + row, left + column] = total // (cell * cell)
