"""Keeps a window on the pen's tip, and segments it at the page's full sharpness."""

from collections import deque
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from inktrace._jit import bare_kernel
from inktrace._opencv import cv2
from inktrace._pixels import Floats, Image
from inktrace.page._frame import Posed
from inktrace.page._geometry import grid, project
from inktrace.page._ink_front import FRONT_CHANCE
from inktrace.page._pen_template import Match, PenTemplate, edges_of
from inktrace.page._segmentation import Segmentation, segment

WINDOW = 96
"""Pixels of the page along the window."""
SEEN = 0.12
"""The least belief at which the tip counts as seen."""
_SURE = 0.4  # the belief at which the search ends, and the segmenter's word teaches the template
_WIDE = 3  # times the window that is searched when the tip has left it
_ROAMING = 100.0  # pixels from the latest ink at which a tip is much less likely to be the pen's
_RIM = 14  # pixels; a tip nearer to the window's edge may be some other part of the pen
_SAME_TIP = 16.0  # pixels between the segmenter's tip and the template's
_WEDGE = np.array([2j, 30 + 9j, 130 + 22j, 130 - 22j, 30 - 9j, -2j])  # the barrel lies along x
_CONE = 30  # cells of pen near a tip that leave no doubt; lower believes a finer pen
_SWEEP = 208  # pixels along the window in which the template seeks a tip that has been lost
_PATIENCE = 4  # frames without the tip after which it stops
_LEARNT = 12  # lessons after which a tip that the template does not fit is suspect
_MOST_DOUBTS = 3  # times running that they may be further apart
_LEAST_SPREAD = 8.0  # pixels around where the tip is expected, even for the steadiest pen
_LEAP = 0.55  # what is left of a tip's chance far from there; higher is quicker to leave a track
_NO_FIT = 0.3  # of a doubt, if a proven template does not fit: the window may be on the wrong thing


@dataclass(frozen=True)
class CloseUp:
    """The window in one frame."""

    corner: tuple[int, int]
    picture: Image
    edges: Floats
    scene: Segmentation
    writing: Floats | None
    """The segmenter's tip that has ink beside it that was not there a moment ago, if any."""
    match: Match | None
    """Of the pen's template, if it is good."""
    tips: Floats
    """Rows of x and y on the page and the chance of the tip, by segmenter and template together."""
    motion: float
    """From 0 to 1: how much has changed around the likeliest tip since the earlier frame."""

    @cached_property
    def belief(self) -> float:
        """That the tip is well inside it."""
        if not len(self.tips):
            return 0.0
        inside = np.abs(self.tips[0, :2] - self.corner - WINDOW / 2).max() < WINDOW / 2 - _RIM
        return self.tips[0, 2] * (1 if inside else 0.3)


class TipTracker:
    """Follows the tip over a page."""

    def __init__(self, place: Floats) -> None:
        self.place = place
        """Where it was last seen."""
        self._template = PenTemplate()
        self._step, self._liveliness = np.zeros(2), 0.0
        self._has_written, self._doubts, self._missed, self._lean = False, 0.0, 0, np.zeros(2)
        self._taught_at: deque[Floats] = deque(maxlen=6)
        self._surprise = WINDOW / 8  # pixels by which the tip is usually not where it was expected
        self._attached = 0.3  # how much of the pen usually shows on a tip that moves
        self._fitting, self._proven = 0.0, False

    @property
    def is_seen(self) -> bool:
        """In the last frame."""
        return not self._missed

    def follow(self, now: Posed, earlier: Posed, hints: Floats, ink: Floats) -> CloseUp:
        """Look where the tip should be, then further around, then at the tips of a survey.

        Many things are pointed. The pen is the one that moves, and keeps near its latest `ink`.
        """

        def nearness(place: Floats) -> float:
            return 0.1 + 0.9 / (1 + ((place[:2] - ink) ** 2).sum() / _ROAMING**2)

        def merit(close: CloseUp) -> float:
            if not close.belief:
                return 0.0
            onward = np.hypot(*(close.tips[0, :2] - expected)) < WINDOW / 3
            liveliness = max(close.motion, self._liveliness * onward)
            known = self._proven and close.match is not None
            near = max(nearness(close.tips[0]), self._liveliness * onward * known)
            return close.belief * near * (0.15 + liveliness + 0.5 * onward)

        expected = self.place + 0.6 * self._step
        spread = np.inf if self._missed else _LEAST_SPREAD + 2 * self._surprise
        best = self._close_up(now, earlier, expected, spread)
        fit = best.match.fit if best.match else 0.0
        if (
            fit < (0.8 if best.belief < 0.6 else 0.4)
            and self._template.lessons > _LEARNT
            and self._missed < _PATIENCE
        ):
            hints = np.vstack((self._by_template(now, expected, fit), hints))
        if best.belief < _SURE:
            wide = grid(self.place + self._step - WINDOW * _WIDE / 2, _WIDE)
            tips = segment(*_cut(wide, now, earlier)).tips[:2]
            hints = np.vstack((np.column_stack((project(wide, tips[:, :2]), tips[:, 2:])), hints))
        if len(hints) and merit(best) < SEEN:
            hints = np.vstack((hints, (*ink, 0.2)))
        for hint in hints:
            elsewhere = (
                np.abs(hint[:2] - best.corner - WINDOW / 2).max() > WINDOW / 3 or hint[2] >= 1
            )
            if elsewhere and hint[2] * nearness(hint) > max(0.03, merit(best) / 2):
                best = max(best, self._close_up(now, earlier, hint[:2]), key=merit)
        self._liveliness += 0.1 * (best.motion - self._liveliness)
        self._step, self._missed = np.zeros(2), (self._missed + 1) * (best.belief < SEEN)
        if best.belief > SEEN:
            place = best.tips[0, :2]
            self._surprise += 0.1 * (
                min(np.hypot(*(place - expected)), WINDOW / 3) - self._surprise
            )
            self.place, self._step = place, (place - self.place).clip(-WINDOW / 2, WINDOW / 2)
            shown = _attachment(best.tips[:1, :2] - best.corner, best.scene)[0]
            self._attached += 0.08 * best.motion * (shown - self._attached)
            self._learn(best)
            self._lean += 0.05 * (_towards_the_hand(best) - self._lean)
        return best

    def lead(self, now: Posed, earlier: Posed, front: Floats) -> CloseUp:
        """There is no pen, and the ink has just grown at this place on the page."""
        self.place, self._missed, self._attached = front, 0, 1.0
        close = self._close_up(now, earlier, front)
        return replace(close, tips=np.array([(*front, FRONT_CHANCE)]), motion=1.0)

    def confirm(self) -> None:
        """Ink has come on the track, so a template that fits there is of the right part."""
        self._proven = self._fitting > 0.6 or (self._proven and self._fitting > 0.1)

    def barrel(self, close: CloseUp) -> Floats:
        """The corners of a wedge on the page that the pen surely covers, however pale it is.

        There are none if the pen was not seen.
        """
        if close.belief < 2 * SEEN or not self._lean.any():
            return np.zeros((0, 2))
        along = (self._lean @ (1, 1j)) / np.hypot(*self._lean)
        corners = close.tips[0, :2] @ (1, 1j) + along * _WEDGE
        return np.column_stack((corners.real, corners.imag))

    def _by_template(self, now: Posed, middle: Floats, to_beat: float) -> Floats:
        """A hint, if the template fits clearly better somewhere in a wider window."""
        corner = np.round(middle) - _SWEEP // 2
        edges = edges_of(now.cut(grid(corner), (_SWEEP, _SWEEP), colour=True))
        match = self._template.match(edges, np.full(2, _SWEEP / 2), 0, _SWEEP // 2 - _RIM)
        if match is None or match.fit < to_beat + 0.3:
            return np.zeros((0, 3))
        return np.array([(*(match.tip + corner), 1)])

    def _learn(self, close: CloseUp) -> None:
        self._template.follow(close.match)
        self._fitting += 0.1 * ((close.match is not None and close.match.fit > 0.4) - self._fitting)
        # What stays in one place is on the page, however much the pen moves about it.
        if close.motion < 0.4 or any(np.hypot(*(self.place - at)) < 3 for at in self._taught_at):
            return
        if close.writing is not None:
            tip = close.writing
        elif not self._has_written and close.scene.tips[:1, 2].sum() > _SURE:
            tip = close.scene.tips[0, :2]
        else:
            return
        if close.match is None or close.match.fit < 0.4:
            agrees, doubt = self._template.lessons <= _LEARNT, _NO_FIT if self._proven else 1.0
        else:
            agrees, doubt = bool(np.hypot(*(close.match.tip - tip)) < _SAME_TIP), 1.0
        self._doubts = 0 if agrees else self._doubts + doubt
        # It may have learnt some other part of the pen.
        if self._doubts > _MOST_DOUBTS + min(self._template.lessons / 3, 15):
            self._template, self._doubts, self._proven = PenTemplate(), 0, False
        elif agrees:
            near = close.match and np.hypot(*(close.match.tip - tip)) < _SAME_TIP
            self._template.teach(close.edges, tip, close.match if near else None)
        self._taught_at.append(self.place)
        self._has_written |= close.writing is not None

    def _best_match(self, edges: Floats, tips: Floats) -> Match | None:
        """From the segmenter's tips and the window's middle. One far from a sure tip needs more."""
        best, most = None, 0.0
        for *guess, chance in (*tips[:1], (WINDOW / 2, WINDOW / 2, 0), *tips[1:]):
            if most < 0.8 and (match := self._template.match(edges, np.array(guess), chance)):
                apart = np.hypot(*(tips[:1, :2] - match.tip).T) > _SAME_TIP
                merit = match.fit - 0.7 * (tips[:1, 2] ** 2 * apart).sum()
                best, most = (match, merit) if merit > most else (best, most)
        return best

    def _close_up(
        self, now: Posed, earlier: Posed, middle: Floats, spread: float = np.inf
    ) -> CloseUp:
        """The tip is expected within about `spread` of the window's middle."""
        left, top = (np.round(middle).astype(int) - WINDOW // 2).tolist()
        picture, before = _cut(grid((left, top)), now, earlier)
        scene, edges = segment(picture, before), edges_of(picture)
        tips, wet = scene.tips.copy(), _wetness(picture, before, scene)
        tips[:, 2] = 1 - (1 - tips[:, 2]) ** (1 + 2 * wet)
        writing = (
            tips[(tips[:, 2] * wet).argmax(), :2] if (tips[:, 2] * wet > _SURE).any() else None
        )
        tips = tips[np.argsort(-tips[:, 2])]
        match = self._best_match(edges, tips)
        if match:
            weight = min(match.fit, 1) * self._template.rigidity
            moved = np.hypot(*(np.add(match.tip, (left, top)) - self.place)) > 1
            tips = _fused(tips, match.tip, weight, moved * _motion(picture, before, match.tip))
        elif self._template.lessons > _LEARNT:
            tips[:, 2] *= 1 - 0.6 * self._template.rigidity
        # A pen as pale as the paper shows nothing but its tip, and no more is asked of it.
        attached = 1 - min(1.5 * self._attached, 1) * (1 - _attachment(tips, scene))
        tips[:, 2] *= attached * _continuity(tips, spread)
        tips = tips[np.argsort(-tips[:, 2])]
        motion = _motion(picture, before, tips[0, :2]) if len(tips) else 0.0
        if motion and np.abs(now.pose - earlier.pose).max() > 1:
            # A caption moves over the page when the camera does, but keeps its place in the frame.
            (in_place,) = _cut(grid((left, top)), Posed(earlier.frame, now.pose))
            motion = min(motion, _motion(picture, in_place, tips[0, :2]))
        return CloseUp(
            (left, top), picture, edges, scene, writing, match, np.add(tips, (left, top, 0)), motion
        )


def _fused(tips: Floats, matched: Floats, weight: float, motion: float) -> Floats:
    """The segmenter's tips near the template's are the same tip, less exactly placed.

    A match that the segmenter does not share counts for little unless it moves: ink fits too.
    """
    near = np.exp(-((tips[:, :2] - matched) ** 2).sum(axis=1) / (2 * (0.6 * _SAME_TIP) ** 2))
    given = tips[:, 2] * min(2 * weight, 1) * near
    alone = min(0.1 + 0.4 * motion + 2 * given.sum(), 0.8)
    chance = 1 - (1 - alone * weight) * np.prod(1 - given)
    rest = np.column_stack((tips[:, :2], (tips[:, 2] - given) * (1 - 0.6 * alone * weight)))
    fused = np.vstack(((*matched, chance), rest))
    return fused[np.argsort(-fused[:, 2])[:3]]


def _attachment(tips: Floats, scene: Segmentation) -> Floats:
    """Up to 1 for each tip that has a pen on it. The end of a fresh stroke is pointed too."""
    cells = [_hand_near(scene.hand, x, y)[2] for x, y, *_ in tips.tolist()]
    return np.array([min(0.1 + each / _CONE, 1) for each in cells])


def _continuity(tips: Floats, spread: float) -> Floats:
    """Up to 1 for each tip: how well it goes on from the track, beside its likely rivals."""
    onward = 1 / (1 + ((tips[:, :2] - WINDOW / 2) ** 2).sum(axis=1) / spread**2)
    return (onward / onward[tips[:, 2] > SEEN].max(initial=1e-9)).clip(_LEAP, 1)


def _towards_the_hand(close: CloseUp) -> Floats:
    return np.array(_hand_near(close.scene.hand, *(close.tips[0, :2] - close.corner))[:2])


@bare_kernel
def _hand_near(hand: Floats, x: float, y: float) -> tuple[float, float, float]:
    """The sum of the steps from a tip to the hand's cells nearby, and their number."""
    right = down = cells = 0.0
    for row in range(hand.shape[0]):
        for column in range(hand.shape[1]):
            u, v = 2 * column - x, 2 * row - y
            if hand[row, column] > 0.5 and u * u + v * v < (WINDOW / 3) ** 2:
                right, down, cells = right + u, down + v, cells + 1
    return right, down, cells


def _wetness(picture: Image, before: Image, scene: Segmentation) -> Floats:
    """For each of the scene's tips, from 0 to 1: whether new marks lie right beside it."""
    now, then = (cv2.resize(each[..., 1], scene.marks.shape[::-1]) for each in (picture, before))
    new = scene.marks * (cv2.absdiff(now, then) > np.maximum(now, then) // 8)
    cells = (scene.tips[:, :2] // 2).astype(int).tolist()
    return np.array(
        [min(new[max(y - 4, 0) : y + 5, max(x - 4, 0) : x + 5].sum() / 4, 1) for x, y in cells]
    )


def _motion(picture: Image, before: Image, tip: Floats) -> float:
    x, y = (int(min(max(each, 0), WINDOW - 1)) for each in tip.tolist())
    around = np.s_[max(y - 10, 0) : y + 11, max(x - 10, 0) : x + 11, 1]
    now = picture[around].astype(np.float32)
    change, spread = (cv2.meanStdDev(each)[1].item() for each in (now - before[around], now))
    return min(max(2 * change / (spread + 3) - 0.5, 0.0), 1.0)


def _cut(window: Floats, *frames: Posed) -> list[Image]:
    return [each.cut(window, (WINDOW, WINDOW), colour=True) for each in frames]
