"""One sheet of paper, watched frame by frame: the joint of all the parts of capture."""

import numpy as np

from inktrace.capture._cover import Cover
from inktrace.capture._film import Film
from inktrace.capture._opencv import cv2
from inktrace.capture._page import LIT, Page
from inktrace.capture._paper import Paper
from inktrace.capture._pixels import PAPER, Floats, Image, dilate, erode, halve, opening
from inktrace.capture._steady import Steadier

_MOST_PIXELS = 2200  # along a frame; a larger one is halved
_MOST_CELLS = 330  # along the coarse picture on which hand and changes are found
_LOOK_EVERY = 0.118  # seconds between updates of the page
_MARKS_EVERY = 0.35  # seconds between choices of the marks to register on
_FURTHEST_SLIDE = 0.15  # of the picture's shorter side; beyond it the sheet counts as another
_BUCKLE = 2  # cells
_LOST_FOR = 0.45  # seconds without finding the page's marks, after which it does so too


class Sheet:
    """Keeps a `film` of the recent frames and a `page` without the hand, both on steady paper."""

    def __init__(self, frame: Image, seconds: float) -> None:
        self._halvings = 0
        while max(frame.shape) >> self._halvings > _MOST_PIXELS:
            self._halvings += 1
        self.cell = 4
        while (max(frame.shape) >> self._halvings) / self.cell > _MOST_CELLS:
            self.cell *= 2
        self._frame_shape = frame.shape[:2]
        _, cells = self._reduce(frame)
        shape = cells.shape[:2]
        self.paper = Paper(cells)
        self.film, self.page = Film(shape, self.cell), Page(shape, self.cell)
        self._steadier = Steadier(self.cell)
        self._bare = self._inked = self._solid = np.zeros(shape, np.bool_)
        self._light = self.page.cells
        self._looked = self._marked = self._found = self.seconds = seconds
        self._record(frame, seconds)
        self.cover = Cover(self._light)
        self.look()

    @property
    def scale(self) -> int:
        """Pixels of the frame to one of the page."""
        return 1 << self._halvings

    @property
    def just_looked(self) -> bool:
        """Whether the last frame updated the page."""
        return self._looked == self.seconds

    def push(self, frame: Image, seconds: float) -> bool:
        """Take the next frame. False if it does not show this sheet where it lay."""
        if frame.shape[:2] != self._frame_shape:
            return False
        self._record(frame, seconds)
        if not self._lost:
            self._found = seconds
            if seconds - self._looked >= _LOOK_EVERY:
                self.look()
        middle = np.array([*self.page.latest.shape[::-1], 2]) / 2
        slid = np.abs(self._steadier.pose @ middle - middle[:2]).max()
        return slid < _FURTHEST_SLIDE * 2 * middle[:2].min() and seconds - self._found < _LOST_FOR

    def look(self) -> None:
        """Bring the page up to date with the last frame."""
        if self._lost:
            return
        page, light = self.page, self._light
        self.cover.look(light, self._solid, page.cells, page.known, self.seconds - self._looked)
        self._looked, hidden = self.seconds, self.cover.hidden
        if self._steadier.moved:
            hidden = hidden | dilate(self._steadied(np.full_like(light, 255)) < 250, 1)
        if page.known.any() and (hidden & ~page.well_known).any():
            page.note_pen(self.cover.near_a_point())
        page.update(self.film.now, self.seconds, hidden, self.cover.changed, self._thick, light)
        self._bare = ~hidden & (light > LIT) & (page.cells > PAPER * 9 // 10)
        self._inked = page.cells < PAPER * 3 // 4
        wait = _MARKS_EVERY * self._steadier.has_marks
        if self.seconds - self._marked >= wait:
            self._marked = self.seconds
            # Old marks are taken from the old picture, so that small errors cannot add up.
            anchor = np.minimum(page.latest, page.blank)
            in_view = page.well_known & ~(hidden & (self.cover.changed | self._solid))
            self._steadier.choose_marks(anchor, page.cells, in_view, page.fresh & ~page.doubtful)

    def to_frame(self, points: Floats) -> Floats:
        """Points (x, y, ...) of the page, in the pixels of the full-size frame as it is now."""
        pose = self._steadier.pose
        placed = (points[:, :2] @ pose[:, :2].T + pose[:, 2] + 0.5) * self.scale - 0.5
        return np.column_stack((placed, points[:, 2:]))

    def _reduce(self, frame: Image) -> tuple[Image, Image]:
        """The frame in grey at the working size, and in colour by cell."""
        frame = halve(frame, self._halvings)
        cells = halve(frame, self.cell.bit_length() - 1)
        if frame.ndim == 2:
            return np.ascontiguousarray(frame), cv2.cvtColor(cells, cv2.COLOR_GRAY2BGR)
        return cv2.cvtColor(frame, cv2.COLOR_BGR2GRAY), cells

    def _record(self, frame: Image, seconds: float) -> None:
        self.seconds = seconds
        grey, cells = self._reduce(frame)
        self._steadier.follow(grey, self._light, self._solid)
        if self._steadier.moved:
            cells = self._steadied(cells)
        self.paper.follow_exposure(cells, self._bare)
        self._light, odd, levelling = self.paper.compare(cells)
        self._thick = opening(odd, 1)
        explained = self._inked & (cv2.absdiff(self.page.cells, self._light) < PAPER // 5)
        self._solid = opening(self._thick & ~explained, 2)
        self._lost = self._steadier.lost and not self._marks_remain()
        self.film.record(grey, seconds, self._steadier.pose, levelling, self._light, self._solid)

    def _marks_remain(self) -> bool:
        """Whether the ink is roughly where it was. Wet paper buckles in ways that no pose follows."""
        shown = self._inked & ~self._solid
        darkest = erode(self._light, _BUCKLE)[shown]
        remaining = np.count_nonzero(darkest < self.page.cells[shown] // 2 + PAPER // 2)
        return remaining > 0.9 * len(darkest) > 0

    def _steadied(self, cells: Image) -> Image:
        """Cells of the frame moved onto the page; black where the page is out of the picture."""
        pose = self._steadier.pose / (1, 1, self.cell)
        flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        return cv2.warpAffine(cells, pose, cells.shape[1::-1], flags=flags)
