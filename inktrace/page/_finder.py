"""Finds the writing: new ink that has grown between a few keyframes, and has stayed."""

from collections import deque
from dataclasses import dataclass

import numpy as np

from inktrace._pixels import Floats
from inktrace.ink import project
from inktrace.page._buffer import FrameBuffer
from inktrace.page._darkness import InkLook
from inktrace.page._frame import Frame, Posed
from inktrace.page._geometry import grid
from inktrace.page._keyframes import Keyframes
from inktrace.page._look_back import LookBack
from inktrace.page._new_ink import AT_ONCE, NewInk, best_channel, find_new_ink, is_gone

_SIDES = (352, 224, 352, 512)  # the pen may be of any size, so frames are segmented at several
_KEYFRAME_EVERY = 0.24  # seconds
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

    @property
    def _look_back(self) -> LookBack:
        return LookBack(self.frames, self._keyframes)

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
            back = np.linalg.inv(pose)
            ink = project(back, self._found[-1].points if self._found else pen[None])
            poses = self._look_back.keyframe_poses(pose, project(back, pen), ink)
        keyframes = self._keyframes.of_ages(poses)
        own, plain = [poses[each.seconds] for each in keyframes], belief > _PLAIN_PEN
        return find_new_ink(Posed(key, pose), keyframes, own, pen if plain else None, ended)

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
            poses, roams = self._look_back.poses_until(index, pose, focus, landmarks)
        look = InkLook(ink.width / scale, ink.light, best_channel(key, ink))
        return FoundWriting(poses, index, focus, points, look, scale, roams)


def _is_plenty(ink: NewInk) -> bool:
    return bool(ink.length > ink.width * np.interp(ink.age, _AGES, (_PLENTY, _ENOUGH)))
