"""One page, watched frame by frame: registration, the occlusion mask and the ink layer, joined."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Box, Floats, Image, Mask, box_around, dilate, points_of, scaled
from inktrace.ink import project
from inktrace.page._anchor import Anchor
from inktrace.page._darkness import darkness_of
from inktrace.page._erasure import ErasureWatch
from inktrace.page._finder import FoundWriting
from inktrace.page._frame import Frame, Posed
from inktrace.page._frame_store import FrameStore, Steadied, steady
from inktrace.page._geometry import grid
from inktrace.page._ink_layer import FreshInk, InkLayer
from inktrace.page._landmarks import Landmarks
from inktrace.page._occlusion import CELL, Occlusion, Visibility
from inktrace.page._pose_tracker import PoseTracker
from inktrace.page._segmentation import Segmentation, segment
from inktrace.page._written_area import WrittenArea

_VIEW_EVERY = 0.155  # seconds between the frames that the ink layer takes in
_WHOLE_EVERY = 3  # of those, one shows all of the sheet and renews the landmarks
_LAST_FRAMES = 3  # are all taken in when the video ends, as they may be its only clear view
_MARGIN = 0.03  # of the key frame's longer side, by which the layer at first reaches past it
_FAINT, _FAINTEST = 0.3, 14  # the least darkness of ink: beside the first found, and of 255
_GONE, _GONE_FOR = 0.3, 0.6  # a likeness of the reported ink, and seconds, that end the page
_REACH = 0.08  # of the picture's longer side: how far from the hand, or from ink, more ink may come
_AWAKE = 0.5  # of the brightness of the frame in which the writing was found
_CORNERS = np.array([(0, 0), (1, 0), (0, 1), (1, 1)])
_AROUND = 100  # pixels around the writing that are kept of older frames


@dataclass(frozen=True)
class FreshWriting:
    """Fresh ink, and the frames in which it was written. It is all that tracing needs."""

    fresh: FreshInk
    frames: Sequence[Steadied]
    width: float
    """Of the first line that was found on the page."""


class Page:
    """Starts with the frames in which the writing was found."""

    def __init__(self, site: FoundWriting, frames: Sequence[Frame]) -> None:
        size = np.divide(frames[site.key].size, site.scale)
        margin = round(_MARGIN * size.max())
        width, height = ((size + 2 * margin) // CELL).astype(int).tolist()
        poses, found = site.poses @ grid((-margin, -margin)), site.written + margin
        key, chosen = Posed(frames[site.key], poses[-1]), range(site.key + 1)[-len(poses) :]
        self.ink, self.brightness, self.store = site.ink, key.frame.brightness, FrameStore()
        self.viewed_at = self._gone_at = self._tested_at = -np.inf
        self.is_wiped = False
        """Whether its marks are gone, so that what is written next is on another page."""
        self._wiped_at, self._views, self._roams = np.inf, 0, site.roams
        self._segment = partial(segment, side=np.clip(size.max() / 3.6, 160, 352))
        written = _drawn((height, width), found[:, None] / CELL, 1)
        self.area = WrittenArea(written, round(_REACH * size.max() / CELL))
        self._occlusion = Occlusion(key, written, site.ink)
        self._recent: deque[Posed] = deque(maxlen=_LAST_FRAMES)
        # Before the first frames there are none, but a later one shows motion as well.
        self._viewed: deque[Posed] = deque([key], maxlen=2)
        self._old = deque([Posed(key.frame.without_colour(), key.pose)], maxlen=2)
        first = Posed(frames[chosen[0]], poses[0])
        self._poses = PoseTracker(first, site.focus + margin, self._segment, site.roams)
        whole = self._darkness_in(key, (0, 0), (CELL * width, CELL * height))
        darkness = dilate(whole, 1)[tuple(found.astype(int).T[::-1])]
        faint = max(_FAINT * float(np.median(darkness)), _FAINTEST)
        self.layer = InkLayer((width, height), faint, first.frame.seconds - 1)
        self._first_size, self._corners = self.layer.extent.size, self._around(written)
        self._erasure = ErasureWatch(self.layer)
        self._as_it_was: FreshInk | None = None
        self.erased: deque[tuple[FreshWriting, float]] = deque(maxlen=4)
        """Fresh ink as it was before it vanished, and when it was gone, for the reader to take.
        It may be a pen."""
        self._not_paper = np.zeros_like(written)  # in the last view
        anchor, is_fixed = Anchor(), (poses == poses[0]).all()
        for frame, pose in zip(map(frames.__getitem__, chosen), poses, strict=True):
            if is_fixed or self._is_anchored(Posed(frame, pose @ anchor.correction), anchor):
                self._poses.lead(frame, pose @ anchor.correction)
                self._watch(frame)
                self._poses.focus = site.focus + margin

    @property
    def frame(self) -> Frame:
        """The last in which the page was held."""
        return self._recent[-1].frame

    @property
    def landmarks(self) -> Landmarks:
        """By which it is held."""
        return self._poses.landmarks

    def push(self, frame: Frame) -> bool:
        """Take the next frame. False if it does not show this page."""
        if not self._poses.follow(frame):
            self._look_for_wipe(frame)
            return False
        self._wiped_at = np.inf
        x, y = project(self._poses.pose, self._poses.focus)
        width, height = frame.size
        in_sight = abs(x / width - 0.5) < 0.6 and abs(y / height - 0.5) < 0.6
        return in_sight and self._watch(frame)

    def finish(self) -> None:
        """Make the most of the last frames, or of the ink as it was before it was wiped."""
        if self.is_wiped and self._erasure.has_faded():
            self._as_it_was = self._erasure.kept
            return
        for posed in self._recent:
            self._view(posed)

    def writing(self) -> FreshWriting | None:
        """None if there is no fresh ink."""
        fresh = self._as_it_was or self.layer.fresh(self.area.fresh)
        return None if fresh is None else FreshWriting(fresh, self.store.frames, self.ink.width)

    def pose_at(self, seconds: float) -> Floats:
        """From the page to the frame of about that time."""
        return min(self.store.frames, key=lambda each: abs(each.seconds - seconds)).pose

    def retire(self, strokes: Sequence[Floats], others: Sequence[Floats], width: float) -> None:
        """Be done with these strokes and all that is as old, but not with the `others`."""
        shape, corner = self.layer.page.shape, self.layer.extent.corner
        own, rest = ([each[:, :2] - corner for each in lines] for lines in (strokes, others))
        self.layer.retire(_drawn(shape, own, 2.2 * width + 3) & ~_drawn(shape, rest, width + 1))
        self.forget(max(each[-1, 2] for each in strokes), _drawn(shape, rest, 2 * width + 3))

    def forget(self, until: float, spared: Mask | None = None) -> None:
        """Drop the frames before a time, and the marks that only they could explain."""
        self.layer.forget(
            until, np.zeros(self.layer.page.shape, np.bool_) if spared is None else spared
        )
        self.store.drop(
            -np.inf,
            max((e.seconds for e in self.store.frames if e.seconds < until), default=until) - 1e-6,
        )
        self.area.forget(self.layer)
        self._erasure.keep(None, 0, until)

    def _extend(self, posed: Posed) -> None:
        """Make room for ink wherever this frame shows paper."""
        in_view = project(np.linalg.inv(posed.pose), _CORNERS * posed.frame.size)
        old = self.layer.extent
        if (new := old.holding(in_view, self._first_size)) != old:
            self.layer.move_to(new)
            self.area.move(partial(new.moved, old=old))
            self._not_paper = new.moved(self._not_paper, old)

    def _is_anchored(self, posed: Posed, anchor: Anchor) -> bool:
        def paper() -> Mask:
            return self._look(posed)[1].sure

        now, darkness = posed.frame.seconds, partial(self._darkness, posed)
        # The nib of a pale pen passes for ink that has moved, so the landmarks are asked first.
        if now < self.viewed_at + _VIEW_EVERY or self._poses.confirms(posed):
            return True
        loose = self.layer.loose(self.area.fresh, self._not_paper)
        return anchor.hold(self.layer.page, loose, darkness, paper, now)

    def _look_for_wipe(self, frame: Frame) -> None:
        """The hold may have been lost because the ink that gave it is gone."""
        wait = _VIEW_EVERY if self._wiped_at == np.inf else _VIEW_EVERY / 3
        if frame.size != self.frame.size or frame.seconds < self._tested_at + wait:
            return
        posed, self._tested_at = Posed(frame, self._poses.pose), frame.seconds
        written, box = self.area.written, box_around(self.area.sheet | self.area.written)
        clear = self._look(posed)[1].clear
        is_bare = self.layer.is_bare_in(self._darkness(posed, box), box, clear)
        is_bare &= bool(clear[written].mean() > 0.5)
        self._wiped_at = min(self._wiped_at, frame.seconds) if is_bare else np.inf
        self.is_wiped = frame.seconds > self._wiped_at  # once may be the blur of a jolt

    def _watch(self, frame: Frame) -> bool:
        posed, now = Posed(frame, self._poses.pose), frame.seconds
        # The first views make the blank page, whose print a camera that is waking up cannot see.
        is_waking = not self._views and frame.brightness < _AWAKE * self.brightness
        if now >= self.viewed_at + _VIEW_EVERY and not is_waking:
            self.viewed_at = now
            whole = self._roams or self._views < _WHOLE_EVERY or self._views % _WHOLE_EVERY == 0
            if seen := self._view(posed, whole):
                self._gone_at = -np.inf
                self._learn(posed, seen, whole)
            elif self._gone_at == -np.inf:
                self._gone_at = now
        # A pale arm hides the writing for a moment, a new sheet for good.
        if self._gone_at > -np.inf:
            return now < self._gone_at + _GONE_FOR
        self.store.add(steady(posed, self.ink, self._poses.focus), self._corners)
        self._recent.append(posed)
        return True

    def _look(self, posed: Posed) -> tuple[Segmentation, Visibility]:
        seen = self._segment(posed, self._viewed[0])
        on_layer = Posed(posed.frame, posed.pose @ self.layer.extent.to_page)
        return seen, self._occlusion.sight(on_layer, seen, self.area.written, self.area.sheet)

    def _view(self, posed: Posed, whole: bool = True) -> Segmentation | None:
        """Add a frame to the ink layer, unless the reported writing is gone from it."""
        self._extend(posed)
        (seen, sight), area = self._look(posed), self.area
        if (box := area.box(sight, whole)) is None:
            return None
        darkness, before = self._darkness(posed, box), area.lasting
        if self.layer.retired_likeness(darkness, box, sight) < _GONE:
            return None
        self.layer.add(darkness, box, sight, posed.frame.seconds)
        area.update(self.layer, sight.hand)
        self._viewed.append(posed)
        self._views, self._corners = self._views + 1, self._around(area.fresh | area.written)
        self._not_paper = sight.inside & ~sight.plain
        self._watch_for_erasure(posed.frame.seconds)
        # Registration is to be most exact where the ink is coming.
        if len(away := self._places(area.lasting & ~before) - self._poses.focus) > 1:
            self._poses.focus = (
                self._poses.focus + away[np.hypot(*away.T).argmin()].clip(-40, 40) / 2
            )
        return seen

    def _watch_for_erasure(self, now: float) -> None:
        watch, cells = self._erasure, int(np.count_nonzero(self.area.lasting))
        if watch.kept and watch.is_erased():
            if frames := [each for each in self.store.frames if each.seconds <= watch.kept_at]:
                gone = FreshWriting(watch.kept, frames, self.ink.width)
                self.erased.append((gone, now))
            watch.keep(None, 0, now)
        elif watch.wants(cells, now):
            watch.keep(self.layer.fresh(self.area.fresh), cells, now)

    def _darkness(self, posed: Posed, box: Box) -> Image:
        rows, columns = scaled(box, CELL)
        size = columns.stop - columns.start, rows.stop - rows.start
        left, top = self.layer.extent.corner
        return self._darkness_in(posed, (left + columns.start, top + rows.start), size)

    def _darkness_in(self, posed: Posed, corner: tuple[int, int], size: tuple[int, int]) -> Image:
        grey = steady(posed, self.ink, self._poses.focus).cut(grid(corner), size)
        return darkness_of(grey, self.ink.radius)

    def _learn(self, posed: Posed, seen: Segmentation, anew: bool) -> None:
        if anew:
            ink = self._places(self.area.fresh & dilate(self.area.lasting, 3)) + CELL / 2
            self._poses.learn(posed.frame, seen, self._old[0], ink, self._viewed[0])
        else:
            self._poses.note_cover(seen)
        if abs(posed.frame.seconds - self._old[-1].frame.seconds) > 3:
            self._old.append(Posed(posed.frame.without_colour(), posed.pose))

    def _places(self, cells: Mask) -> Floats:
        """Of their top left corners, on the page."""
        return points_of(cells) * CELL + self.layer.extent.corner

    def _around(self, cells: Mask) -> Floats:
        """The corners on the page of a box around them, with room to spare."""
        rows, columns = scaled(box_around(cells), CELL)
        across, down = ((each.start - _AROUND, each.stop + _AROUND) for each in (columns, rows))
        return np.add([(x, y) for y in down for x in across], self.layer.extent.corner, dtype=float)


def _drawn(shape: tuple[int, ...], lines: Sequence[Floats] | Floats, thickness: float) -> Mask:
    mask = np.zeros(shape, np.uint8)
    pixels = [np.rint(each[:, :2]).astype(np.int32).repeat(2, axis=0) for each in lines]
    return cv2.polylines(mask, pixels, False, 1, round(thickness)).view(np.bool_)
