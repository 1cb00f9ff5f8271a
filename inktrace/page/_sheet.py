"""One sheet of paper, watched frame by frame: the joint of all the parts of capture."""

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import (
    PAPER,
    Floats,
    Image,
    Mask,
    closing,
    dilate,
    enlarge,
    erode,
    opening,
)
from inktrace.page._cover import Cover
from inktrace.page._film import Film
from inktrace.page._frame import Frame
from inktrace.page._page import LIT, Page
from inktrace.page._paper import Paper
from inktrace.page._steady import Steadier

_LOOK_EVERY = 0.155  # seconds between updates of the page
_MARKS_EVERY = 0.3  # seconds between choices of the marks to register on
_FURTHEST_SLIDE = 0.15  # of the picture's shorter side; beyond it the sheet counts as another
_LOST_FOR = 0.45  # seconds without finding the page's marks, after which it does so too
_TAKEN_AWAY = 1.5  # seconds that it may take to notice
_BUCKLE = 2  # cells by which wet paper may shift its ink in ways that no pose follows
_SEARCH_EVERY = 0.5  # seconds
_CALM = 0.25  # seconds of stillness after which the picture is searched for a new sheet


class Sheet:
    """Keeps a `film` of the recent frames and a `page` without the hand, both on steady paper."""

    def __init__(self, frame: Frame) -> None:
        self.cell, self.scale = frame.cell, frame.scale
        shape = frame.cells.shape[:2]
        self.paper, self.film = Paper(frame.cells), Film(shape, self.cell)
        self.page = Page(shape, self.cell)
        self._steadier = Steadier(self.cell)
        self._bare = self._inked = self._solid = np.zeros(shape, np.bool_)
        self._light = self.page.cells
        self._began = self._looked = self._marked = self._found = frame.seconds
        self._searched, self._first_brightness = -np.inf, self.paper.brightness
        self._record(frame)
        self.cover = Cover(self._light)
        self.look()

    @property
    def seconds(self) -> float:
        """The time of the last frame."""
        return self.frame.seconds

    @property
    def age(self) -> float:
        """Seconds from the first frame to the last."""
        return self.seconds - self._began

    @property
    def just_looked(self) -> bool:
        """Whether the last frame updated the page."""
        return self._looked == self.seconds

    def push(self, frame: Frame) -> bool:
        """Take the next frame. False, and no more frames, if the sheet has been taken away."""
        if self._follow(frame):
            return True
        # Frames of the sheet being taken away would show its ink as bare paper again.
        self.film.cut(max(self._recognised, self.seconds - _TAKEN_AWAY))
        return False

    def _follow(self, frame: Frame) -> bool:
        if frame.shape != self.frame.shape:
            return False
        self._record(frame)
        if self._lost:
            return self.seconds - self._found < _LOST_FOR
        self._found = self.seconds
        if self.seconds - self._looked < _LOOK_EVERY:
            return True
        self.look()
        middle = np.array([*self.page.latest.shape[::-1], 2]) / 2
        slid = np.abs(self._steadier.pose @ middle - middle[:2]).max()
        return slid < _FURTHEST_SLIDE * 2 * middle[:2].min() and not self._shows_other_paper()

    def look(self) -> None:
        """Bring the page up to date with the last frame."""
        if self._lost:
            return
        page, cover, light, now = self.page, self.cover, self._light, self.seconds
        steady = self._steadier.has_marks
        cover.look(light, self._solid, page.cells, page.known, now - self._looked, steady)
        self._looked, hidden = now, cover.hidden
        if self._steadier.moved:
            hidden = hidden | dilate(self._steadied(np.full_like(light, 255)) < 250, 1)
        if self.age and (hidden & ~page.well_known).any():
            page.note_pen(cover.near_a_point())
        page.update(self.film.now, now, hidden, cover.changed, self._thick, light)
        self._bare = ~hidden & (light > LIT) & (page.cells > PAPER * 9 // 10)
        self._inked = page.cells < PAPER * 3 // 4
        wait = _MARKS_EVERY * (1 if self._steadier.moved else 2)
        if now - self._marked >= wait or not steady:
            self._marked = now
            self._choose_marks(hidden)

    def _choose_marks(self, hidden: Mask) -> None:
        page = self.page
        # Old marks are taken from the old picture, so that small errors cannot add up.
        # A fresh one must be a line on lit paper, or black: it may be the shading of a hand.
        plain = (closing(self._light, 2) > PAPER * 7 // 8) | (page.cells < PAPER // 3)
        dark = enlarge(dilate(plain & (page.cells < PAPER * 7 // 8), 1), self.cell)
        anchor = page.blank.copy()
        cv2.copyTo(np.minimum(page.latest, page.blank), dark.view(np.uint8), anchor)
        in_view = page.well_known & ~(hidden & (self.cover.changed | self._solid))
        self._steadier.choose_marks(anchor, page.cells, in_view, page.fresh & ~page.doubtful)

    def to_frame(self, points: Floats, seconds: float = np.inf) -> Floats:
        """Points (x, y, ...) of the page, in the pixels of the frame at that time, or the last."""
        pose = self.film.pose_at(seconds)
        placed = (points[:, :2] @ pose[:, :2].T + pose[:, 2] + 0.5) * self.scale - 0.5
        return np.column_stack((placed, points[:, 2:]))

    def _record(self, frame: Frame) -> None:
        self.frame = frame
        self._steadier.follow(frame.grey, self._light, self._solid)
        cells = self._steadied(frame.cells) if self._steadier.moved else frame.cells
        self.paper.follow_exposure(cells, self._bare)
        self._light, odd, levelling = self.paper.compare(cells)
        self._thick = opening(odd, 1)
        explained = self._inked & (cv2.absdiff(self.page.cells, self._light) < PAPER // 5)
        self._solid = opening(self._thick & ~explained, 2)
        if self._steadier.found:
            self._recognised = frame.seconds
        self._lost = self._steadier.lost and not self._ink_remains()
        pose = self._steadier.pose
        self.film.record(frame.grey, frame.seconds, pose, levelling, self._light, self._solid)

    def _ink_remains(self) -> bool:
        """Whether the page's marks are roughly where they were."""
        shown = self._inked & ~self._solid
        darkest = erode(self._light, _BUCKLE)[shown]
        remaining = np.count_nonzero(darkest < self.page.cells[shown] // 2 + PAPER // 2)
        return bool(remaining > 0.9 * len(darkest) > 0)

    def _shows_other_paper(self) -> bool:
        """Whether a sheet now lies on what was taken for paper: a desk, a hand, a black frame."""
        if self.paper.brightness > 4 * self._first_brightness + 20:
            return True
        calm, paler = self.cover.calm > _CALM, self._light > PAPER * 6 // 5
        if self.seconds < self._searched + _SEARCH_EVERY or not (calm or paler.mean() > 0.15):
            return False
        own = np.mean(self._bare & ~paler)
        if own > 0.85:
            return False
        self._searched = self.seconds
        return bool(calm and own < 0.03) or self.paper.outshone_by(Paper(self.frame.cells))

    def _steadied(self, cells: Image) -> Image:
        """Cells of the frame moved onto the page; black where the page is out of the picture."""
        pose = self._steadier.pose / (1, 1, self.cell)
        flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        return cv2.warpAffine(cells, pose, cells.shape[1::-1], flags=flags)
