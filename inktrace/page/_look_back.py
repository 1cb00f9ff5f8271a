"""How the page lay in the buffered frames, found by going back from one that shows its ink."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Floats
from inktrace.ink import project
from inktrace.page._buffer import FrameBuffer
from inktrace.page._dense_alignment import DenseAligner
from inktrace.page._frame import Frame, Posed
from inktrace.page._keyframes import AGES, Keyframes
from inktrace.page._pose_tracker import PoseTracker
from inktrace.page._segmentation import segment

_SIDE = 224  # pixels along a frame that is segmented on the way
_HOLD_EVERY = 0.11  # seconds between the frames that are aligned
_FIXED, _ROAMS = 0.001, 0.06  # shifts of the picture's corners: pixels, and a share of it
_CHANGED, _CUT = 0.15, 0.4  # in log brightness, and the share of a picture that a cut so changes


class LookBack:
    """In its methods, the `focus` and the points of `ink` are on the page."""

    def __init__(self, frames: FrameBuffer, keyframes: Keyframes) -> None:
        self._frames, self._keyframes = frames, keyframes

    def keyframe_poses(self, pose: Floats, focus: Floats, ink: Floats) -> dict[float, Floats]:
        """By their times, from the last frame's."""
        few, poses = self._few_frames(len(self._frames) - 1), {}
        for posed in self._walk_back(few, pose, focus, ink, again=True):
            if posed.frame.seconds in self._keyframes:
                poses[posed.frame.seconds] = posed.pose
                if max(poses) - posed.frame.seconds >= AGES[-1]:
                    break
        return poses

    def poses_until(
        self, last: int, pose: Floats, focus: Floats, ink: Floats
    ) -> tuple[list[Floats], bool]:
        """Of the frames up to one whose pose is given, from any cut; and whether the camera roams.

        A walk over a few of them tells how it moves, which is all there is to know of a fixed one.
        """
        few, size = self._few_frames(last), self._frames[last].size
        if not (roams := self._is_seen_to_roam(few)):
            corners, shifted = project(np.linalg.inv(pose), [(0, 0), size]), 0.0
            for each in self._walk_back(few, pose, focus, ink):
                shifted = max(shifted, np.abs(project(each.pose, corners) - [(0, 0), size]).max())
                if roams := bool(shifted > _ROAMS * max(size)):
                    break
            if shifted < _FIXED and each.frame.seconds == self._frames.times[few[0]]:
                return [pose] * (last + 1), False
        walk = self._walk_back(range(last + 1), pose, focus, ink, roams=roams)
        return [each.pose for each in walk][::-1], roams

    def _is_seen_to_roam(self, few: Sequence[int]) -> bool:
        """By the whole picture, as an inset that stays in place may hold all the landmarks."""
        dense, size = self._dense_aligner(few), self._frames[few[-1]].size
        corners = ends = np.array([(0, 0), size], float)
        for frame in self._frames.for_alignment(few[-2::-1], 4, keep=False):
            if (motion := dense.follow(frame)) is None:
                break
            corners = project(motion, corners)
            if np.abs(corners - ends).max() > _ROAMS * max(size):
                return True
        return False

    def _dense_aligner(self, chosen: Sequence[int]) -> DenseAligner:
        key, some = self._frames[chosen[-1]], np.linspace(0, len(chosen) - 1, 8).astype(int)
        others = (self._frames[chosen[each]] for each in some)
        return DenseAligner(key, self._keyframes[key.seconds].segmentation, others)

    def _few_frames(self, last: int) -> list[int]:
        """Enough of those up to a segmented one to keep the hold, with all that were segmented."""
        times = self._frames.times[: last + 1]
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
        key = Posed(later := self._frames[chosen[-1]], pose)
        look = partial(segment, side=_SIDE)
        tracker = PoseTracker(key, focus, look, roams or again)  # a look must allow for either
        seen = self._keyframes[later.seconds].segmentation
        dense = self._dense_aligner(chosen) if roams else None
        tracker.learn(later, dense.masked(seen) if dense else seen, None, ink)
        yield key
        finest = later.scale << later.level_for(pose, focus)[0]
        for frame in self._frames.for_alignment(chosen[-2::-1], finest, keep=again):
            if not tracker.follow(frame, dense.follow(frame) if dense else None):
                if _is_cut(frame, later):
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


def _is_cut(one: Frame, other: Frame) -> bool:
    """Whether neighbouring frames show different scenes, whatever the exposure and the hand do."""
    change = np.log((one.grey[-1] + np.float32(8)) / (other.grey[-1] + np.float32(8)))

    def is_much(part: Floats) -> bool:
        return bool(part.size and np.mean(np.abs(part - np.median(part)) > _CHANGED) > _CUT)

    if not is_much(change):
        return False
    first, second = Posed(one, np.eye(3)), Posed(other, np.eye(3))
    hand = np.maximum(segment(first, second, _SIDE).hand, segment(second, first, _SIDE).hand)
    return is_much(change[cv2.resize(hand, change.shape[::-1]) < 0.5])
