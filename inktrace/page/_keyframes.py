"""The last few seconds of a scene in which no page is known yet, a few frames a second."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import cycle, pairwise

import numpy as np

from inktrace._pixels import Floats, Mask
from inktrace.ink import project
from inktrace.page._frame import Frame, Posed
from inktrace.page._geometry import grid
from inktrace.page._new_ink import (
    PLACE,
    Keyframe,
    densest,
    glimpse_ink,
    has_moved,
    keyframe_of,
    new_marks_in,
)
from inktrace.page._registration import follow_roughly
from inktrace.page._segmentation import segment

AGES = (0, 0.25, 0.5, 0.75, 1, 1.5, 2, 2.8, 3.6, 4.5, 5.5, 7)
"""Seconds. Of the frames that are compared."""
_GLIMPSE_AGES = (0, 0.2, 0.5, 1, 1.7, 2.8, 4.5)
_FEWEST_MARKS = 12  # pixels
_MOST_TIPS = 30  # of the latest, that vote for where the pen is
_PAN, _PAN_FOR = 0.09, 3.0  # of the picture in a second, which no writer keeps up; and seconds
_LIKELY = 0.3  # the chance from which a tip is on the way of the pen


class Keyframes(dict[float, Keyframe]):
    """By their times, the oldest first. The frames are of one size, and segmented at `sides`."""

    def __init__(self, first: Frame, sides: Sequence[int]) -> None:
        self.frame = first
        """Of the latest."""
        self.barren = np.zeros((0, 2))
        """Places in the first frame, where what looks like a tip is none."""
        self._sides = cycle(sides)
        self._keep(first, np.eye(3), np.eye(3))

    @property
    def latest(self) -> Keyframe:
        """That of the `frame`."""
        return self[self.frame.seconds]

    def add(self, frame: Frame, since: float = -np.inf) -> None:
        """Segment a later frame, and forget what is too old, or older than `since`."""
        motion = follow_roughly(frame, self.frame, self.latest.segmentation)
        self._keep(frame, motion, self.latest.drift)
        for at in [at for at in self if at < max(since, frame.seconds - AGES[-1] - 1)]:
            del self[at]

    def pass_over(self, place: Floats, seconds: float) -> None:
        """Ignore all tips and marks around this place in the frame of a keyframe."""
        self.barren = np.vstack((self.barren, project(np.linalg.inv(self[seconds].drift), place)))
        self.update({at: self._sifted(each) for at, each in self.items()})

    def pen(self) -> tuple[Floats, float]:
        """Where in the latest frame most tips have been of late, and the sum of their chances."""
        faded = [own * (1, 1, 0.9**age) for age, own in enumerate(reversed(self._tips()))]
        tips = np.vstack(faded[::-1])[-_MOST_TIPS:]
        if not len(tips):
            return np.zeros(2), 0.0
        belief = self._near(tips, tips[:, :2]) @ tips[:, 2]
        return tips[(belief * np.sqrt(tips[:, 2])).argmax(), :2], float(belief.max())

    def change(self) -> Floats | None:
        """Where in the latest frame most marks have come of late, if any have."""
        keyframes, poses = self._drifted()
        weights = new_marks_in(keyframes, poses)
        if np.count_nonzero(weights) < _FEWEST_MARKS:
            return None
        return project(poses[0], densest(weights))

    def is_fixed(self, seconds: float, place: Floats) -> bool:
        """Whether neither camera nor sheet has moved, up to a keyframe and around a place in it."""
        key, *earlier = self.of_ages(
            [at for at in self if at <= seconds], (0, 0.5, 1, 1.5, 2.2, 3, 4, 6, 8)
        )
        return bool(earlier) and not any(has_moved(each, key, place) for each in earlier)

    def is_panning(self) -> bool:
        """Whether the scene keeps going by. A sway turns back, and a jolt is soon over."""
        lately = [each for each in self.values() if each.seconds > self.frame.seconds - _PAN_FOR]
        middle = np.divide(self.frame.size, 2)
        speeds = [
            (project(after.drift @ np.linalg.inv(before.drift), middle) - middle)
            / (after.seconds - before.seconds)
            for before, after in pairwise(lately)
        ]
        speed = np.hypot(*np.median(speeds or [np.zeros(2)], axis=0))
        return bool(speed > _PAN * max(self.frame.size))

    def of_ages(self, times: Collection[float], ages: Sequence[float] = AGES) -> list[Keyframe]:
        """Of those at these times, the nearest to each age, the newest first."""
        chosen = {min(times, key=lambda at: abs(max(times) - at - age)) for age in ages}
        return [self[at] for at in sorted(chosen, reverse=True)]

    def glimpse(self) -> tuple[Mask, Floats]:
        """Marks that may prove to be writing, and the homography from them into the frame."""
        keyframes, poses = self._drifted()
        tips = np.vstack([own[:1] for own in self._tips()])
        way = tips[tips[:, 2] > _LIKELY, :2] / self.latest.step
        return glimpse_ink(keyframes, poses, way), poses[0]

    def _drifted(self) -> tuple[list[Keyframe], list[Floats]]:
        """A few keyframes, the newest first, each with its rough pose from the newest's pixels."""
        keyframes = self.of_ages(self, _GLIMPSE_AGES)
        back = np.linalg.solve(self.latest.drift, grid((0, 0), self.latest.step))
        return keyframes, [each.drift @ back for each in keyframes]

    def _tips(self) -> list[Floats]:
        """Those of each keyframe, carried along to the latest frame."""
        carried = []
        for each in self.values():
            own, onward = each.segmentation.tips, self.latest.drift @ np.linalg.inv(each.drift)
            carried.append(np.column_stack((project(onward, own[:, :2]), own[:, 2])))
        return carried

    def _keep(self, frame: Frame, motion: Floats, drift: Floats) -> None:
        both = Posed(frame, motion), Posed(self.frame, np.eye(3))
        seen = segment(*both, next(self._sides))
        self[frame.seconds], self.frame = (
            self._sifted(keyframe_of(frame, seen, motion @ drift)),
            frame,
        )

    def _sifted(self, seen: Keyframe) -> Keyframe:
        barren = project(seen.drift, self.barren)
        tips = seen.segmentation.tips[~self._near(seen.segmentation.tips, barren).any(axis=1)]
        return replace(
            seen, segmentation=replace(seen.segmentation, tips=tips), barren=list(barren)
        )

    def _near(self, tips: Floats, places: Floats) -> Mask:
        """Shape (tips, places)."""
        return np.linalg.norm(tips[:, None, :2] - places, axis=2) < PLACE * max(self.frame.size)
