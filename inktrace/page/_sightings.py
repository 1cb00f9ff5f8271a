"""The last few seconds of a scene in which no page is known yet, a few frames a second."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import cycle

import numpy as np

from inktrace._pixels import Floats, Mask
from inktrace.page._frame import Frame, Posed
from inktrace.page._geometry import grid, project
from inktrace.page._new_ink import Sighting, glimpse_ink, sight
from inktrace.page._registration import follow_roughly
from inktrace.page._survey import survey

AGES = (0, 0.25, 0.5, 0.75, 1, 1.5, 2, 2.8, 3.6, 4.5, 5.5, 7)
"""Seconds. Of the frames that are compared."""
_GLIMPSE_AGES = (0, 0.2, 0.5, 1, 1.7, 2.8, 4.5)
_MOST_TIPS = 30  # of the latest, that vote for where the pen is
_LIKELY = 0.3  # the chance from which a tip is on the way of the pen
_PLACE = 0.12  # of the picture's longer side, within which tips are in one place


class Sightings(dict[float, Sighting]):
    """By their times, the oldest first. The frames are of one size, and surveyed at `sides`."""

    def __init__(self, first: Frame, sides: Sequence[int]) -> None:
        self.frame = first
        """Of the latest."""
        self.barren = np.zeros((0, 2))
        """Places in the first frame, where what looks like a tip is none."""
        self._sides = cycle(sides)
        self._sight(first, np.eye(3), np.eye(3))

    @property
    def latest(self) -> Sighting:
        """That of the `frame`."""
        return self[self.frame.seconds]

    def add(self, frame: Frame, since: float = -np.inf) -> None:
        """Survey a later frame, and forget what is too old, or older than `since`."""
        motion = follow_roughly(frame, self.frame, self.latest.survey)
        self._sight(frame, motion, self.latest.drift)
        for at in [at for at in self if at < max(since, frame.seconds - AGES[-1] - 1)]:
            del self[at]

    def pass_over(self, place: Floats, seconds: float) -> None:
        """Ignore all tips around this place in the frame of a sighting."""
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

    def of_ages(self, times: Collection[float], ages: Sequence[float] = AGES) -> list[Sighting]:
        """Of those at these times, the nearest to each age, the newest first."""
        chosen = {min(times, key=lambda at: abs(max(times) - at - age)) for age in ages}
        return [self[at] for at in sorted(chosen, reverse=True)]

    def glimpse(self) -> tuple[Mask, Floats]:
        """Marks that may prove to be writing, and the homography from them into the frame."""
        sightings = self.of_ages(self, _GLIMPSE_AGES)
        to_frame = grid((0, 0), self.latest.step)
        back = np.linalg.solve(self.latest.drift, to_frame)
        tips = np.vstack([own[:1] for own in self._tips()])
        way = tips[tips[:, 2] > _LIKELY, :2] / self.latest.step
        return glimpse_ink(sightings, [each.drift @ back for each in sightings], way), to_frame

    def _tips(self) -> list[Floats]:
        """Those of each sighting, carried along to the latest frame."""
        carried = []
        for each in self.values():
            own, onward = each.survey.tips, self.latest.drift @ np.linalg.inv(each.drift)
            carried.append(np.column_stack((project(onward, own[:, :2]), own[:, 2])))
        return carried

    def _sight(self, frame: Frame, motion: Floats, drift: Floats) -> None:
        both = Posed(frame, motion), Posed(self.frame, np.eye(3))
        seen = survey(*both, next(self._sides))
        self[frame.seconds], self.frame = self._sifted(sight(frame, seen, motion @ drift)), frame

    def _sifted(self, seen: Sighting) -> Sighting:
        false = self._near(seen.survey.tips, project(seen.drift, self.barren)).any(axis=1)
        scene = replace(seen.survey.scene, tips=seen.survey.scene.tips[~false])
        return replace(seen, survey=replace(seen.survey, scene=scene))

    def _near(self, tips: Floats, places: Floats) -> Mask:
        """Shape (tips, places)."""
        return np.linalg.norm(tips[:, None, :2] - places, axis=2) < _PLACE * max(self.frame.size)
