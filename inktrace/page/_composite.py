"""The page without hand or shadows, pieced together from the moments when its parts show."""

from dataclasses import dataclass

import numpy as np

from inktrace._jit import bare_kernel
from inktrace._opencv import cv2
from inktrace._pixels import (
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
from inktrace.page._view import Box, View, box_at

CELL = 4
"""Pixels along a cell, for what need not be known pixel by pixel."""
_NEAR, _TOUCH = 8, 1  # cells from the tip's path: where ink may be new, and where it may well be
_KNOWN = 200  # of 255: how well a pixel must have been seen before its blank stays as it is
_RETIRED = 255  # in place of that: the pixel holds reported ink
_RATE = 0.5  # of the way that a clear view moves the page; lower is steadier, and slower
_SETTLED = 1.5  # seconds that a mark far from the pen must last to become part of the blank
_FAINTEST = 22  # darkness beyond the blank; lower notices more ink, and more noise

_GONE = 0.3  # the likeness below which the writing is no longer there
_FEW_MARKS = 8 * 255 * 100**2  # eight dark pixels in plain view, which prove little


@dataclass(frozen=True)
class FreshInk:
    """The part of the page that holds the ink not yet reported."""

    corner: tuple[int, int]
    page: Image
    """The darkness of all that is there."""
    blank: Image
    """The darkness of what was there before the fresh ink."""
    ink: Image
    """The darkness that the pen may have added."""

    @property
    def box(self) -> Box:
        """Where the pictures lie."""
        return box_at(self.corner, self.ink)

    def pixels_at(self, points: Floats) -> tuple[Indices, Indices]:
        """The rows and columns of the pictures that are nearest to points of the page."""
        x, y = np.rint(points - self.corner).astype(int).T
        return y.clip(0, self.ink.shape[0] - 1), x.clip(0, self.ink.shape[1] - 1)


class Composite:
    """Two pictures of darkness, `page` and `blank`, whose difference is the fresh ink."""

    def __init__(self, size: tuple[int, int]) -> None:
        cells = size[1] // CELL, size[0] // CELL
        self.page = np.zeros((cells[0] * CELL, cells[1] * CELL), np.uint8)
        self.blank = self.page.copy()
        """Print, stains, and writing that is old or reported."""
        self.seen_at = np.full(cells, -np.inf)
        """When each cell was last in plain view."""
        self.horizon = -np.inf
        """What the pen did before this time is done with."""
        self._known, self._earlier = self.page.copy(), self.page.copy()
        self._near_at, self._touched = self.seen_at.copy(), np.zeros(cells, np.uint8)
        self._clutter = np.zeros(cells, np.float32)
        self.sheet = np.ones(cells, np.bool_)
        """The cells of the sheet that is written on."""
        self._refreshed_at = -np.inf
        self._found = np.zeros(cells, np.uint8)

    def expect(self, ink: Floats, seconds: float) -> None:
        """Note that ink is known to come at these points, wherever the tip may seem to go."""
        x, y = (ink // CELL).astype(int).clip(0, np.array(self._found.shape[::-1]) - 1).T
        self._found[y, x] = 1
        self.follow(self._found > 0, seconds)

    def visit(self, start: Floats, stop: Floats, seconds: float) -> None:
        """Note that the tip has gone from one point to another."""
        one, other = (np.array([start, stop]) // CELL).astype(int).tolist()
        slack = int(np.hypot(*(stop - start)) / CELL / 3)
        cv2.line(self._near_at, one, other, seconds, 2 * (_NEAR + min(slack, _NEAR)) + 1)
        cv2.line(self._touched, one, other, 1, 2 * (_TOUCH + min(slack, _TOUCH)) + 1)

    @property
    def touched(self) -> Mask:
        """The cells that the tip has ever been at."""
        return self._touched.view(np.bool_)

    def follow(self, ink: Mask, seconds: float) -> None:
        """Note that fresh ink goes on into these cells: a line ends only where the pen lifted."""
        far = self._near_at <= self.horizon
        if (beyond := ink & far).any():
            self._near_at[dilate(beyond, _NEAR) & far] = seconds

    def note_clutter(self, shares: Floats, focus: Floats, surveys: int = 1) -> None:
        """Take in how much of each cell is desk. Its edges shift and cast shadows, like marks.

        Only the sheet that lies at `focus` is written on. The shares stand for so many `surveys`.
        """
        self._clutter += (1 - 0.9**surveys) * (shares - self._clutter)
        # A brush's broad stroke may pass for desk too, but all of it lies where the tip has been.
        desk = self._clutter > 0.5
        desk = touching(desk, desk & (dilate(self._touched, 1) == 0))
        # Writing may come nearer to the edge than is safe elsewhere.
        paper = ~np.where(dilate(self._touched, 2), dilate(desk, 1), dilate(desk, 3))
        around = np.zeros_like(self._touched)
        cv2.circle(around, (focus // CELL).astype(int).tolist(), _NEAR, 1, cv2.FILLED)
        # What was never in the frame would join the sheet to others, round the desk.
        sheet = touching(paper & dilate(self.seen_at > -np.inf, _NEAR // 2), around > 0)
        if sheet.any():  # or the focus has followed the lifted pen off it
            self.sheet = sheet

    def likeness(self, view: View) -> float:
        """How dark the marks in view are, beside how they were: less if blurred, 1 if none."""
        return self._likeness(view, np.ones_like(self._touched), unseen=1)

    def is_gone_from(self, view: View) -> bool:
        """Whether the view shows paper where the pen wrote.

        The track may have been on a machine, whose marks leave with it while the first ink stays.
        """
        return (
            self._likeness(view, self._touched, unseen=1) <= _GONE
            and self._likeness(view, self._found, unseen=0) <= 2 * _GONE
        )

    def _likeness(self, view: View, cells: Image, unseen: float) -> float:
        shared, expected = _compare(*view.pictures, *view.corner, self.page, self._earlier, cells)
        return (shared + unseen * _FEW_MARKS) / (expected + _FEW_MARKS)

    def add(self, view: View, weight: float) -> None:
        """Blend in what the view shows clearly."""
        _blend(
            *view.pictures, *view.corner, weight * _RATE, view.seconds,
            self.page, self.blank, self._earlier, self._known, self._touched, self.seen_at,
        )  # fmt: skip
        if view.seconds > self._refreshed_at + _SETTLED:
            far = enlarge(self._near_at <= self.horizon, CELL)
            cv2.copyTo(self._earlier, far.view(np.uint8), self.blank)
            self._earlier, self._refreshed_at = self.page.copy(), view.seconds

    def fresh(self) -> FreshInk | None:
        """None if the pen has been nowhere since the horizon."""
        near = (self._near_at > self.horizon) & self.sheet
        if not near.any():
            return None
        cells = box_around(near)
        box = scaled(cells, CELL)
        page, blank = self.page[box].copy(), self.blank[box].copy()
        # Print that is a pixel out of place must not pass for ink. Ink multiplies what is under it.
        old = cv2.addWeighted(blank, 0.25, dilate(blank, 1), 0.75, 0)
        ink = cv2.divide(cv2.subtract(page, old), cv2.max(cv2.bitwise_not(old), 64), scale=255)  # type: ignore[call-overload]
        return FreshInk((box[1].start, box[0].start), page, blank, ink * enlarge(near[cells], CELL))

    def fresh_cells(self) -> Mask:
        """The cells that hold fresh ink."""
        cells, fresh = np.zeros(self.seen_at.shape, np.bool_), self.fresh()
        if fresh is not None:
            least = max(_FAINTEST, 0.35 * float(fresh.ink.max()))
            inked = halve(cv2.compare(fresh.ink, least, cv2.CMP_GT), 2) > 40  # type: ignore[call-overload]
            left, top = (each // CELL for each in fresh.corner)
            cells[top : top + inked.shape[0], left : left + inked.shape[1]] = inked
        return cells

    def retire(self, where: Image) -> None:
        """Count the marks at these pixels as old from now on."""
        for picture in self.blank, self._earlier:
            cv2.copyTo(self.page, where, picture)
        self._known[where > 0] = _RETIRED


@bare_kernel
def _compare(
    darkness: Image, clarity: Image, left: int, top: int, page: Image, earlier: Image, where: Image
) -> tuple[float, float]:
    shared = expected = 0.0
    for row in range(darkness.shape[0]):
        old, older = page[top + row, left:], earlier[top + row, left:]
        most = np.uint8(0)
        for column in range(darkness.shape[1]):
            most = max(most, old[column])
        for column in range(darkness.shape[1] if most > 2 * _FAINTEST else 0):  # most rows are bare
            marked = min(old[column], older[column]) > 2 * _FAINTEST
            if marked and where[(top + row) // CELL, (left + column) // CELL]:
                weight = float(clarity[row, column]) * old[column]
                shared += weight * min(darkness[row, column], 1.2 * old[column])
                expected += weight * old[column]
    return shared, expected


@bare_kernel
def _blend(
    darkness: Image,
    clarity: Image,
    left: int,
    top: int,
    rate: float,
    seconds: float,
    page: Image,
    blank: Image,
    earlier: Image,
    known: Image,
    touched: Image,
    seen_at: Floats,
) -> None:
    for row in range(darkness.shape[0]):
        # Unsigned, or each index would be tested for counting from the end.
        y, cell_y = np.uint32(top + row), np.uint32((top + row) // CELL)
        for column in range(darkness.shape[1]):
            if clarity[row, column] < 128:
                continue
            x, cell_x = np.uint32(left + column), np.uint32((left + column) // CELL)
            share, before = rate * (clarity[row, column] - 127.0) / 128, known[y, x]
            if clarity[row, column] > 200:
                seen_at[cell_y, cell_x] = seconds
            if before < _RETIRED - 1:  # the first views are simply averaged
                after = before + share * (_RETIRED - 1.0 - before)
                known[y, x], share = np.uint8(after + 0.99), share * (_RETIRED - 1) / after
            now = np.uint8(page[y, x] + share * (1.0 * darkness[row, column] - page[y, x]) + 0.5)
            page[y, x] = now
            if before < _KNOWN and not touched[cell_y, cell_x]:
                blank[y, x] = earlier[y, x] = now
            elif before < _RETIRED and 2 * now < blank[y, x]:  # it was the pen, or a shadow
                blank[y, x] = earlier[y, x] = np.uint8(blank[y, x] * (1 - 0.5 * share))
