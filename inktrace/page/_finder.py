"""Finds the writing, and aligns the frames so far to a view in which it shows."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from inktrace._pixels import Floats
from inktrace.ink import project
from inktrace.page._buffer import FrameBuffer
from inktrace.page._darkness import InkLook
from inktrace.page._dense_alignment import DenseAligner
from inktrace.page._frame import Frame, Posed
from inktrace.page._geometry import grid
from inktrace.page._keyframes import AGES, Keyframes
from inktrace.page._new_ink import AT_ONCE, NewInk, best_channel, find_new_ink, is_gone
from inktrace.page._pose_tracker import PoseTracker
from inktrace.page._segmentation import segment

_SIDES = (352, 224, 352, 512)  # the pen may be of any size, so frames are segmented at several
_KEYFRAME_EVERY = 0.24  # seconds
_HOLD_EVERY = 0.11  # seconds between the frames that are aligned on the way back
_FIXED, _ROAMS = 0.001, 0.06  # shifts of the picture's corners: pixels, and a share of it
_PEN = 0.8  # the chances of a tip in one place must add up to this before a closer look
_PLAIN_PEN = 3.0  # and to this for marks elsewhere to be doubted
_MOST_BARREN = 2  # false sites; each has cost a replay of all the frames
_WAIT = 0.65  # seconds between closer looks, at the least
_HURRIED, _MOST_HURRIED = 0.45, 4  # the same after a look that found some ink, and how often
# Line widths of new ink that are enough, at two ages of it in seconds. Lower starts sooner, and
# more often on something else.
_PLENTY, _ENOUGH, _AGES = 20.0, 3.0, (2.6, 3.5)
_FINE_LINE = 2.8  # pixels; the page is scaled so that a line is not much wider than this
_BRUSH = 4.6  # pixels of the page across a line that only a brush makes
_LONGEST_PAGE = 1280  # pixels, unless the line is too fine for that


@dataclass(frozen=True)
class FoundWriting:
    """Writing in progress, and how the page lay in the buffered frames."""

    poses: list[Floats]
    """For the frames up to the key frame, oldest first."""
    key: int
    """Its place in the buffer. Any frames after it have not been looked at."""
    focus: Floats
    written: Floats
    """Points of the writing, on the page."""
    ink: InkLook
    scale: float
    """The key frame's pixels to one of the page."""
    roams: bool
    """Whether the camera has moved."""


class WritingFinder:
    """Takes frames until it has found the writing."""

    def __init__(self) -> None:
        self.frames = FrameBuffer()
        self._keyframes: Keyframes  # from the first frame on
        self._found: deque[NewInk] = deque(maxlen=3)
        self._next_look, self._failures, self._hurried = -np.inf, 0, 0

    @property
    def may_err_again(self) -> bool:
        """Whether another site may be passed over."""
        return len(self._keyframes.barren) < _MOST_BARREN

    @property
    def size(self) -> tuple[int, int]:
        """Of the frames so far. One of another size starts afresh."""
        return self._keyframes.frame.size

    def push(self, frame: Frame) -> FoundWriting | None:
        """Take the next frame."""
        if not self.frames or self.size != frame.size:
            self._keyframes = Keyframes(frame, _SIDES)
            self._next_look = frame.seconds + 2 * _WAIT
            self._found.clear()
        self.frames.append(frame)
        if frame.seconds < self._keyframes.frame.seconds + _KEYFRAME_EVERY:
            return None
        self._keyframes.add(frame, self.frames.times[0])
        if frame.seconds < self._next_look:
            return None
        ink, last = self._look_closer(), self._found[-1] if self._found else None
        much = last is not None and last.length > 1.5 * _PLENTY * last.width
        if last and much and is_gone(last, self._keyframes.latest):
            return self._site(last)  # a cut or a new sheet has come before the second look
        if ink is None:
            return self._outlasting(frame.seconds)
        looks = [each for each in self._found if ink.continues(each, 0.15 * max(frame.size))]
        self._found.append(ink)
        if ink.length > ink.width * _ENOUGH and self._hurried < _MOST_HURRIED:
            self._next_look, self._hurried = frame.seconds + _HURRIED, self._hurried + 1
        grew = any(each.at_once < AT_ONCE for each in (ink, *looks))
        if looks and grew and _is_plenty(ink):
            return self._site(ink)
        return self._outlasting(frame.seconds)

    def _outlasting(self, now: float) -> FoundWriting | None:
        """Ink that was not seen to grow, as the writer paused. Its frames will soon be gone."""
        for ink in self._found:
            much = ink.length > _PLENTY * ink.width
            if much and now > ink.seconds + _AGES[0] and not is_gone(ink, self._keyframes.latest):
                self._found.remove(ink)
                return self._site(ink)
        return None

    def finish(self) -> FoundWriting | None:
        """There will be no more frames, so any new ink will do, and it need not stay."""
        if not self.frames:
            return None
        if (last := self.frames[-1]).seconds > self._keyframes.frame.seconds:
            self._keyframes.add(last, self.frames.times[0])
        # The hand may lie on the writing at the end, so an earlier look may have seen more.
        found = [each for each in (*self._found, self._look_closer(ended=True)) if each]
        ink = max(found, key=lambda each: each.length * (1 + (each is found[-1])), default=None)
        return self._site(ink) if ink and ink.length > ink.width * _ENOUGH / 2 else None

    def pass_over(self, site: FoundWriting) -> None:
        """No pen was seen to write there, so seek elsewhere."""
        place = project(site.poses[-1], site.focus)
        self._keyframes.pass_over(place, self.frames.times[site.key])
        self._found.clear()
        self._hurried = 0

    def _look_closer(self, ended: bool = False) -> NewInk | None:
        """Compare the last frame with earlier ones, if a pen has been seen or marks have come."""
        key, (pen, belief) = self.frames[-1], self._keyframes.pen()
        self._next_look = key.seconds + _WAIT * min(1 + (self._failures + 1) / 8, 3)
        if self._keyframes.is_panning():  # what comes out from behind a post would pass for ink
            return None
        if belief < _PEN:
            if (changed := self._keyframes.change()) is None:
                return None
            pen = changed
        self._failures += 1
        pose = grid((0, 0), self._keyframes.latest.step)
        if self._keyframes.is_fixed(key.seconds, pen):
            poses = dict.fromkeys(self._keyframes, pose)
        else:
            poses = self._keyframe_poses(pose, pen)
        keyframes = self._keyframes.of_ages(poses)
        own, plain = [poses[each.seconds] for each in keyframes], belief > _PLAIN_PEN
        return find_new_ink(Posed(key, pose), keyframes, own, pen if plain else None, ended)

    def _keyframe_poses(self, pose: Floats, pen: Floats) -> dict[float, Floats]:
        """By their times, from the last frame's."""
        back, poses = np.linalg.inv(pose), {}
        before = project(back, self._found[-1].points if self._found else pen[None])
        few = self._few_frames(len(self.frames) - 1)
        for posed in self._walk_back(few, pose, project(back, pen), before, again=True):
            if posed.frame.seconds in self._keyframes:
                poses[posed.frame.seconds] = posed.pose
                if max(poses) - posed.frame.seconds >= AGES[-1]:
                    break
        return poses

    def _site(self, ink: NewInk) -> FoundWriting | None:
        if ink.seconds not in self._keyframes:  # its frame has left the buffer
            return None
        index = self.frames.times.index(ink.seconds)
        key = self.frames[index]
        scale = (ink.width / _FINE_LINE) ** 0.65
        scale = max(scale, min(max(key.size) / _LONGEST_PAGE, ink.width / 2), key.scale)
        pose = grid((0, 0), scale)
        focus = project(np.linalg.inv(pose), ink.middle)
        points = project(np.linalg.inv(pose), ink.points)
        # Going back, a brush would take the place of its own stroke, and lead the page away.
        landmarks = points if ink.width < _BRUSH * scale else points[:0]
        if self.frames.times[0] in self._keyframes and self._keyframes.is_fixed(
            ink.seconds, ink.middle
        ):
            poses, roams = [pose] * (index + 1), False
        else:
            poses, roams = self._poses_until(index, pose, focus, landmarks)
        look = InkLook(ink.width / scale, ink.light, best_channel(key, ink))
        return FoundWriting(poses, index, focus, points, look, scale, roams)

    def _poses_until(
        self, last: int, pose: Floats, focus: Floats, ink: Floats
    ) -> tuple[list[Floats], bool]:
        """Of the frames up to one whose pose is given, from any cut; and whether the camera roams.

        A walk over a few of them tells how it moves, which is all there is to know of a fixed one.
        """
        few, size = self._few_frames(last), self.frames[last].size
        if not (roams := self._is_seen_to_roam(few)):
            corners, shifted = project(np.linalg.inv(pose), [(0, 0), size]), 0.0
            for each in self._walk_back(few, pose, focus, ink):
                shifted = max(shifted, np.abs(project(each.pose, corners) - [(0, 0), size]).max())
                if roams := bool(shifted > _ROAMS * max(size)):
                    break
            if shifted < _FIXED and each.frame.seconds == self.frames.times[few[0]]:
                return [pose] * (last + 1), False
        walk = self._walk_back(range(last + 1), pose, focus, ink, roams=roams)
        return [each.pose for each in walk][::-1], roams

    def _is_seen_to_roam(self, few: Sequence[int]) -> bool:
        """By the whole picture, as an inset that stays in place may hold all the landmarks."""
        dense, size = self._dense_aligner(few), self.frames[few[-1]].size
        corners = ends = np.array([(0, 0), size], float)
        for frame in self.frames.for_alignment(few[-2::-1], 4, keep=False):
            if (motion := dense.follow(frame)) is None:
                break
            corners = project(motion, corners)
            if np.abs(corners - ends).max() > _ROAMS * max(size):
                return True
        return False

    def _dense_aligner(self, chosen: Sequence[int]) -> DenseAligner:
        key, some = self.frames[chosen[-1]], np.linspace(0, len(chosen) - 1, 8).astype(int)
        others = (self.frames[chosen[each]] for each in some)
        return DenseAligner(key, self._keyframes[key.seconds].segmentation, others)

    def _few_frames(self, last: int) -> list[int]:
        """Enough of those up to a segmented one to keep the hold, with all that were segmented."""
        times = self.frames.times[: last + 1]
        slots = np.diff(np.floor(np.array(times) / _HOLD_EVERY), prepend=-np.inf) > 0
        return [i for i, at in enumerate(times) if slots[i] or at in self._keyframes]

    def _walk_back(
        self,
        chosen: Sequence[int],
        pose: Floats,
        focus: Floats,
        ink: Floats,
        again: bool = False,
        roams: bool = False,
    ) -> Iterator[Posed]:
        """The chosen frames from last to first, each aligned to the last, as far as any cut.

        `again` says that the next walk will be over much the same ones. If the camera `roams`,
        new landmarks are taken on the way, as those of the key are soon too few.
        """
        key = Posed(later := self.frames[chosen[-1]], pose)
        look = partial(segment, side=_SIDES[1])
        tracker = PoseTracker(key, focus, look, roams or again)  # a look must allow for either
        seen = self._keyframes[later.seconds].segmentation
        dense = self._dense_aligner(chosen) if roams else None
        tracker.learn(later, dense.masked(seen) if dense else seen, None, ink)
        yield key
        finest = later.scale << later.level_for(pose, focus)[0]
        for frame in self.frames.for_alignment(chosen[-2::-1], finest, keep=again):
            if not tracker.follow(frame, dense.follow(frame) if dense else None):
                if frame.is_cut_from(later):
                    return
                # Going back, the ink unwrites itself, and its landmarks are rightly lost.
                tracker.lead(frame, tracker.pose)
            elif dense and frame.seconds in self._keyframes:
                seen = dense.masked(self._keyframes[frame.seconds].segmentation)
                tracker.learn(frame, seen, key, ink[:0])
            elif frame.seconds in self._keyframes:
                tracker.note_cover(self._keyframes[frame.seconds].segmentation)
            yield Posed(frame, tracker.pose)
            later = frame


def _is_plenty(ink: NewInk) -> bool:
    return bool(ink.length > ink.width * np.interp(ink.age, _AGES, (_PLENTY, _ENOUGH)))
