"""One page, watched frame by frame: the joint of registration, the tip and the composite."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Floats, Mask, box_around, dilate, points_of, scaled
from inktrace.page._audit import TrackAudit
from inktrace.page._buffer import prefetched
from inktrace.page._composite import CELL, Composite, FreshInk
from inktrace.page._finder import Site
from inktrace.page._frame import Frame, Posed
from inktrace.page._geometry import grid, project
from inktrace.page._ink_front import ink_front
from inktrace.page._landmarks import Landmarks
from inktrace.page._pose_tracker import PoseTracker
from inktrace.page._steadying import Steadier
from inktrace.page._survey import Survey, survey
from inktrace.page._tip_tracker import SEEN, WINDOW, CloseUp, TipTracker
from inktrace.page._view import Box, View

_SURVEY_EVERY = 0.155  # seconds between views of all the fresh ink
_WHOLE_EVERY = 4  # of those, one shows the whole page even if only the pen has moved
_FIRST_WHOLE = 3  # as do so many at first, from which the blank page is made
_STRAYED = 2.0  # pixels by which the page may have moved in the frame since the last whole one
_MOST_KEPT = 250_000  # pixels of each survey, on average; of larger ones only some are kept
_MARGIN = 0.15  # of the key frame's longer side, by which the page reaches past it
_GONE_FOR = 0.6  # seconds without a sight of the writing, after which it is no longer there
_LAST_FRAMES = 4  # are all surveyed when the video ends, as they may be its only clear view
_EARLIER_FRAMES = 5  # surveyed ones, kept for the segmenter to compare with
_MOVED = 10.0  # pixels by which the tip should have moved since such a frame
_AT_REST = 3.0  # pixels between two surveys
_ATTENDED = 0.4  # of recent surveys show a hand if there is a pen; lower mistakes specks for one
_MEMORY = 0.02  # the weight of the latest survey in that share; higher forgets a pen that has left
_UNFOUND = 60.0  # pixels around the ink that was found, within which there may be more
_OLD = 3.0  # seconds between the frames that new landmarks are proved against


@dataclass(frozen=True)
class Footage:
    """Fresh ink, and the views in which it was written. It is all that tracing needs."""

    fresh: FreshInk
    views: tuple[View, ...]
    is_resumed: bool = False
    """Whether the views begin where a reported stroke ended."""


class Page:
    """Starts with the frames in which the writing was found."""

    def __init__(self, site: Site, frames: Sequence[Frame]) -> None:
        key, key_pose = frames[site.key], site.poses[-1]
        size = np.divide(key.size, site.scale)
        margin = round(_MARGIN * size.max())
        self.composite = Composite(tuple((size + 2 * margin).astype(int)))
        self.views: deque[View] = deque()
        self.ink = site.ink
        self._steadier = Steadier(self.composite.seen_at.shape[::-1], site.ink)
        self.brightness = key.brightness
        self.fresh_cells: Mask = self.composite.fresh_cells()
        """As of the last survey."""
        self._survey = partial(survey, side=np.clip(size.max() / 2.6, 224, 480))
        self._recent: deque[tuple[Posed, Floats]] = deque(maxlen=_LAST_FRAMES)
        self._earlier: deque[tuple[Posed, Floats]] = deque(maxlen=_EARLIER_FRAMES)
        self.seen_twice_at = self.composite.seen_at.copy()
        """For each cell, a time since which it has been in view for long enough to show its ink."""
        self._seen_at = self.seen_twice_at
        self.surveyed_at = self.seen_whole_at = self._tip_seen_at = -np.inf
        self._whole_pose, self._surveys, self._parts = key_pose, 0, 0
        self._gone_at = np.inf
        self._attended = site.attended
        self._tip = TipTracker(site.focus + margin)
        self._audit = TrackAudit(self.composite, site.focus + margin)
        points = site.written + margin
        self.composite.expect(points, key.seconds)
        written = points.min(axis=0) - _UNFOUND, points.max(axis=0) + _UNFOUND
        replay = prefetched(frames.__getitem__, range(site.key + 1)[-len(site.poses) :])
        for frame, pose in zip(replay, site.poses @ grid((-margin, -margin)), strict=True):
            if not self._recent:
                self._poses = PoseTracker(
                    Posed(frame, pose), site.focus + margin, self._survey, site.roams
                )
                # Before the first frames there are none, but a later one shows motion as well.
                later = Posed(key, key_pose @ grid((-margin, -margin)))
                self._old = deque([later, Posed(frame.without_colour(), pose)], maxlen=2)
                self._earlier.append((later, np.full(2, np.inf)))
            self._poses.lead(frame, pose)
            self._watch(frame, sure=True)
            # A clip or a screw may be taken for the tip, and the marks that it makes for ink.
            self._poses.focus = self._poses.focus.clip(*written)

    @property
    def frame(self) -> Frame:
        """The last in which the page was held."""
        return self._recent[-1][0].frame

    @property
    def landmarks(self) -> Landmarks:
        """By which it is held."""
        return self._poses.landmarks

    def push(self, frame: Frame) -> bool:
        """Take the next frame. False if it does not show this page."""
        if frame.size != self.frame.size or not self._poses.follow(frame):
            return False
        x, y = project(self._poses.pose, self._poses.focus)
        width, height = frame.size
        in_sight = abs(x / width - 0.5) < 0.6 and abs(y / height - 0.5) < 0.6
        return in_sight and self._watch(frame)

    def finish(self) -> None:
        """Make the most of the last frames."""
        self._drop_since(self._gone_at - _SURVEY_EVERY)
        for posed, barrel in self._recent:
            seen = self._survey(posed, self._comparison(posed))
            whole = self._steadier.whole_view(posed, seen, barrel)
            if not self.composite.is_gone_from(whole):
                self._blend(whole)
        self.fresh_cells = self.composite.fresh_cells()
        self.seen_twice_at = self.composite.seen_at.copy()

    def footage(self) -> Footage | None:
        """None if the pen has not been seen since the last ink was retired."""
        fresh, resumed = self.composite.fresh(), self.composite.horizon > -np.inf
        return None if fresh is None else Footage(fresh, tuple(self.views), resumed)

    def pose_at(self, seconds: float) -> Floats:
        """From the page to the frame of about that time."""
        return min(self.views, key=lambda view: abs(view.seconds - seconds)).pose

    def retire(self, strokes: Sequence[Floats], others: Sequence[Floats], width: float) -> None:
        """Be done with these strokes and all that is as old, but not with the `others`."""
        where = np.zeros_like(self.composite.page)
        for lines, value, thickness in (strokes, 1, 2.2 * width + 3), (others, 0, width + 1):
            polylines = [np.rint(each[:, :2]).astype(np.int32) for each in lines]
            cv2.polylines(where, polylines, False, value, round(thickness))
        self.composite.retire(where)
        self.forget(max(each[-1, 2] for each in strokes))

    def forget(self, until: float) -> None:
        """Drop the views before a time, and the ink that only they could explain."""
        self.composite.horizon = max(self.composite.horizon, until)
        while len(self.views) > 1 and self.views[1].seconds <= until:
            self.views.popleft()
        self.fresh_cells = self.composite.fresh_cells()

    def _watch(self, frame: Frame, sure: bool = False) -> bool:
        pose, now = self._poses.pose, frame.seconds
        posed = Posed(frame, pose)
        earlier = self._comparison(posed)
        due = now >= self.surveyed_at + _SURVEY_EVERY
        seen = self._survey(posed, earlier, around=self._part_to_survey(pose)) if due else None
        before = self._tip.place
        close = self._find_tip(posed, earlier, seen)
        barrel = self._tip.barrel(close)
        view = self._steadier.close_view(posed, close, barrel)
        if close.belief > SEEN and close.motion > 0.3 and now < self._gone_at + _GONE_FOR:
            jumped = np.hypot(*(self._tip.place - before)) > 1.5 * WINDOW
            start = self._tip.place if jumped or now > self._tip_seen_at + 0.3 else before
            self.composite.visit(start, self._tip.place, now)
            self._tip_seen_at = now
        if seen is not None:
            whole = self._steadier.whole_view(posed, seen, barrel)
            part = view.within(whole.box)
            if part.clarity.size:
                whole.within(part.box).clarity[:] = part.clarity
            self.surveyed_at = now
            if sure or not self.composite.is_gone_from(whole):
                self._gone_at = np.inf
                view = self._take_in(posed, seen, whole, view)
            else:
                self._gone_at = min(self._gone_at, now)
        elif self._gone_at == np.inf:
            self._blend(view, 0.5)
        # A pale arm hides the writing for a moment, and a new sheet for good.
        if now > self._gone_at + _GONE_FOR:
            self._drop_since(self._gone_at - _SURVEY_EVERY)
            return False
        self.views.append(view)
        if self._gone_at == np.inf:
            self._recent.append((posed, barrel))
        return True

    def _part_to_survey(self, pose: Floats) -> Floats | None:
        """The corners in the frame of the pen's window and the fresh ink, if those will do."""
        calm = self._tip.is_seen and self._gone_at == np.inf
        if not calm or self._surveys < _FIRST_WHOLE or self._parts + 1 >= _WHOLE_EVERY:
            return None
        rows, columns = self._worth_keeping(_window_at(self._tip.place))
        corners = [(x, y) for x in (columns.start, columns.stop) for y in (rows.start, rows.stop)]
        now, then = project(pose, corners), project(self._whole_pose, corners)
        return now if np.abs(now - then).max() < _STRAYED else None

    def _find_tip(self, posed: Posed, earlier: Posed, seen: Survey | None) -> CloseUp:
        onto_page = partial(project, np.linalg.inv(posed.pose))
        if seen is not None:
            self._attended += _MEMORY * ((not seen.scene.is_unattended) - self._attended)
        # Beside a real pen, a line that grows by itself is an animation.
        penless = self._attended < _ATTENDED and self._recent
        if penless and (front := ink_front(posed.frame, self.frame)) is not None:
            return self._tip.lead(posed, earlier, onto_page(front))
        hints = np.zeros((0, 3)) if seen is None else seen.tips
        hints = np.column_stack((onto_page(hints[:, :2]), hints[:, 2:]))
        close = self._tip.follow(posed, earlier, hints, self._poses.focus)
        if not penless:
            return close
        # With no hand to hold it, what looks like a felt nib is a dot.
        return replace(close, scene=replace(close.scene, hand=np.zeros_like(close.scene.hand)))

    def _take_in(self, posed: Posed, seen: Survey, whole: View, close: View) -> View:
        """Update all that a survey updates. Returns the close view, widened to the fresh ink."""
        composite, poses = self.composite, self._poses
        # A pen at rest stays where it is, as ink does.
        if np.hypot(*(self._tip.place - self._earlier[-1][1])) > _AT_REST or not self._tip.is_seen:
            if self._audit.confirms(whole):
                self._tip.confirm()
            composite.follow(self._audit.marks & dilate(self.fresh_cells, 1), whole.seconds)
        self._blend(whole)
        if seen.is_whole:
            clutter = self._steadier.on_cells(seen.scene.clutter, posed, seen)
            composite.note_clutter(clutter, poses.focus, self._parts + 1)
            self.seen_whole_at, self._whole_pose = posed.frame.seconds, posed.pose
        self._parts = 0 if seen.is_whole else self._parts + 1
        self.fresh_cells, seen_at = composite.fresh_cells(), composite.seen_at.copy()
        self.seen_twice_at = np.where(seen_at > self._seen_at, self._seen_at, self.seen_twice_at)
        self._seen_at = seen_at
        ink = points_of(self.fresh_cells) * CELL + CELL / 2
        away = np.hypot(*(ink - self._tip.place).T)
        # Registration is to be most exact at the fresh ink nearest to the pen.
        if away.min(initial=np.inf) < WINDOW / 2:
            poses.focus = poses.focus + (ink[away.argmin()] - poses.focus).clip(-60, 60) / 2
        if seen.is_whole:
            lately, _ = self._earlier[len(self._earlier) // 2]
            poses.learn(posed.frame, seen, self._old[0], ink[away > _MOVED], lately)
        else:
            poses.note_cover(seen)
        if abs(posed.frame.seconds - self._old[-1].frame.seconds) > _OLD:
            self._old.append(Posed(posed.frame.without_colour(), posed.pose))
        self._earlier.append((posed, self._tip.place))
        kept = whole.within(self._worth_keeping(close.box))
        self._surveys += 1
        if self._surveys % (1 + kept.darkness.size // _MOST_KEPT):
            return close
        darkness, clarity = kept.darkness.copy(), kept.clarity.copy()
        return replace(close, corner=kept.corner, darkness=darkness, clarity=clarity)

    def _drop_since(self, seconds: float) -> None:
        """Those frames may have shown something else, and would show the ink as bare paper."""
        while len(self.views) > 1 and self.views[-1].seconds > seconds:
            self.views.pop()
        while len(self._recent) > 1 and self.frame.seconds > seconds:
            self._recent.pop()

    def _comparison(self, now: Posed) -> Posed:
        """The latest frame that is a moment old and has the pen elsewhere."""
        for posed, tip in reversed(self._earlier):
            apart = abs(now.frame.seconds - posed.frame.seconds) > 0.09
            if apart and np.hypot(*(tip - self._tip.place)) > _MOVED:
                return posed
        return self._earlier[0][0]

    def _blend(self, view: View, weight: float = 1.0) -> None:
        """A blurred or fading view counts for little beside the sharp ones before it."""
        sharpness = min(max((self.composite.likeness(view) - 0.55) / 0.35, 0.35), 1)
        self.composite.add(view, weight * sharpness**2)

    def _worth_keeping(self, window: Box) -> Box:
        """Of a whole view: the fresh ink, and around the pen, where more will come."""
        # The window may be on the wrong thing, so the place of the last sure ink is kept too.
        boxes = [window, _window_at(self._audit.place)]
        if self.fresh_cells.any():
            boxes.append(scaled(box_around(self.fresh_cells), CELL))
        rows, columns = (
            slice(
                min(s.start for s in spans) - WINDOW // 3, max(s.stop for s in spans) + WINDOW // 3
            )
            for spans in zip(*boxes, strict=True)
        )
        return rows, columns


def _window_at(place: Floats) -> Box:
    x, y = (int(each) - WINDOW // 2 for each in place)
    return np.s_[y : y + WINDOW, x : x + WINDOW]
