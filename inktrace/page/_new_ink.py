"""What tells writing from all else in a picture: it is thin, it is new, it came bit by bit where
a pen could be, and it stays."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import (
    Floats,
    Image,
    Mask,
    box_around,
    closing,
    dilate,
    erode,
    halve,
    line_width,
    opening,
)
from inktrace.ink import project
from inktrace.page._frame import Frame, Posed
from inktrace.page._geometry import grid, warp
from inktrace.page._segmentation import Segmentation

_SIDE = 640  # pixels along the pictures that are compared
_AROUND = 31  # half pixels along the square whose median is the paper; a brush must be narrower
_FAINTEST = 0.13  # log contrast; lower finds fainter pencils, and more shadows
_STAYS = 0.65  # seconds for which a mark must have been there
_SHOWN = 0.7  # of a brush's marks: the rest passes for the brush
_COLOURED = 1.25  # times the contrast in grey; lower risks the noise of a single channel
AT_ONCE = 0.95
"""A larger share of the ink in one step is a caption, or a thing put down."""
PLACE = 0.12
"""Of the picture's longer side: tips and marks within it are in one place."""
_WITHOUT_TIP = 0.3  # the worth of marks at which no tip was seen
_AWAY_FROM_PEN = 0.05  # the same where a pen is at work somewhere else
_STRAY, _MOVED = 15, 0.2  # pixels of marks, and a share of them, that may go though nothing moves
_LEAST_HAND = 0.02  # of the picture; less may be a broad stroke
_PLAIN = 30  # pixels around a mark that should be mostly bare paper
_REACH = 0.07  # of the picture's longer side: how far from a keyframe of the tip ink may lie


@dataclass(frozen=True)
class Keyframe:
    """What is kept of a segmented frame."""

    seconds: float
    segmentation: Segmentation
    grey: Image
    paper: Image
    """The grey of the paper around each place, at half the size."""
    step: float
    """The frame's pixels to one of `grey`."""
    drift: Floats
    """Roughly, from the first keyframe's frame to this one."""
    barren: Sequence[Floats] = ()
    """Places in the frame where marks have proved to be no writing."""

    @cached_property
    def contrast(self) -> Floats:
        """The log of how much darker than the paper each pixel is. A shadow's edge is not."""
        return _contrast(self.grey, self.paper)


def keyframe_of(frame: Frame, seen: Segmentation, drift: Floats) -> Keyframe:
    """Measure a frame, for comparing it with later ones."""
    enlarged, size = frame.overview(_SIDE)
    grey = frame.cut(enlarged, size)
    return Keyframe(frame.seconds, seen, grey, _paper(grey), float(enlarged[0, 0]), drift)


@dataclass(frozen=True, eq=False)
class NewInk:
    """Places and lengths are in the pixels of the key frame."""

    seconds: float
    """Of the key frame."""
    points: Floats
    middle: Floats
    width: float
    length: float
    light: bool
    """Whether it is lighter than what it is written on."""
    age: float
    """Seconds since the first of it showed."""
    at_once: float
    """The largest share of it that appeared between two keyframes."""

    def continues(self, earlier: "NewInk", reach: float) -> bool:
        """Whether it is what was found a moment ago, within `reach` of it, and perhaps more."""
        alike = self.light == earlier.light and 0.6 < self.width / earlier.width < 1.7
        near = np.hypot(*(self.middle - earlier.middle)) < reach
        return bool(alike and near and self.length > 0.6 * earlier.length)


def find_new_ink(
    key: Posed,
    keyframes: Sequence[Keyframe],
    poses: Sequence[Floats],
    pen: Floats | None,
    ended: bool,
) -> NewInk | None:
    """The keyframes go back in time from the key frame's. Their `poses` start from its contrast.

    Marks count for little away from the `pen`, if its place in the key frame is plain to see.
    If the video has `ended`, there is no waiting to see that the ink stays.
    """
    size, step = keyframes[0].grey.shape[::-1], keyframes[0].step
    ages = np.array([key.frame.seconds - each.seconds for each in keyframes])
    stays = np.maximum(ages >= _STAYS, 0.2 * ended)
    likely, is_screen = _likely_places(keyframes, poses, size)
    if pen is not None:
        likely *= np.maximum(_disc(size, pen / step), np.float32(_AWAY_FROM_PEN))
    weights, born, light = _weigh(keyframes, poses, stays, likely)
    if not weights.any():
        return None
    middle = densest(weights)
    weights = weights * _disc(size, middle)
    own = weights > 0.25 * np.percentile(weights[weights > 0], 90)
    broad = _broad_width(own, keyframes[0].contrast * (-1 if light else 1)) * step
    width = broad or _fine_width(key, own, middle, light, step)
    shares = np.bincount(born[own], weights[own]) / weights[own].sum()
    if is_screen and shares.max() > AT_ONCE:
        return None
    # A line finer than these pixels covers more of them than its width.
    length = np.minimum(weights[own] / 0.3, 1).sum() * step**2 / max(width, 1.5 * step)
    length /= _SHOWN if broad else 1
    age = float(ages[np.flatnonzero(np.cumsum(shares) > 0.9)[0]])
    points = project(key.pose, np.argwhere(own)[::3, ::-1])
    return NewInk(
        key.frame.seconds,
        points,
        project(key.pose, middle),
        width,
        length,
        light,
        age,
        float(shares.max()),
    )


def glimpse_ink(keyframes: Sequence[Keyframe], poses: Sequence[Floats], way: Floats) -> Mask:
    """The marks in the first keyframe's contrast that may prove to be new ink. Quick, not sure.

    They lie along the `way` of the tip in it.
    """
    nearness = np.zeros(keyframes[0].grey.shape, np.float32)
    line = way.clip(-9999, 9999).astype(np.int32).repeat(2, axis=0)
    cv2.polylines(nearness, [line], False, 1, round(2 * _REACH * max(nearness.shape)))
    weights, _, _ = _weigh(keyframes, poses, np.arange(len(keyframes)) > 0, nearness)
    return weights > _FAINTEST / 2


def new_marks_in(keyframes: Sequence[Keyframe], poses: Sequence[Floats]) -> Floats:
    """How much each pixel of the first keyframe looks like new ink, wherever the pen may be."""
    everywhere = np.ones(keyframes[0].grey.shape, np.float32)
    return _weigh(keyframes, poses, np.arange(len(keyframes)) > 0, everywhere)[0]


def densest(weights: Floats) -> Sequence[int]:
    """The x and y of the marked pixel that has most marks around it."""
    return cv2.minMaxLoc(cv2.blur(weights, (41, 41)) * (weights > 0))[3]


def has_moved(earlier: Keyframe, key: Keyframe, place: Floats) -> bool:
    """Whether the marks near a place are no longer just where they were, or the scene is new."""
    size = key.paper.shape[::-1]
    hands = (
        cv2.warpPerspective(
            e.segmentation.hand,
            np.linalg.solve(grid((0, 0), 2 * key.step), e.segmentation.to_frame),
            size,
        )
        for e in (earlier, key)
    )
    clear = erode(np.maximum(*hands) < 0.2, 3)
    for tip in *earlier.segmentation.tips, *key.segmentation.tips:  # a fine nib passes for a mark
        clear &= _disc(size, tip[:2] / key.step / 2, 0.03) == 0
    change = cv2.log((key.paper + np.float32(24)) / (earlier.paper + np.float32(24)))[clear][::7]
    if not len(change) or np.mean(np.abs(change - np.median(change)) > 0.15) > 0.2:
        return True
    then, now = earlier.contrast, key.contrast
    for radius in 0.1, 0.3:  # a card may move among things that do not
        near = cv2.resize(_disc(size, place / key.step / 2, radius) * clear, key.grey.shape[::-1])
        marked = (np.abs(then) > _FAINTEST) & (near > 0)
        lost = np.count_nonzero(now[marked] / then[marked] < 0.6)
        if lost > _STRAY + _MOVED * np.count_nonzero(marked):
            return True
    return False


def is_gone(ink: NewInk, later: Keyframe) -> bool:
    """Whether a later frame shows bare paper all around where the ink was."""
    contrast = dilate(later.contrast * (-1 if ink.light else 1), 6)
    x, y = (ink.points / later.step).astype(int).clip(0, np.array(contrast.shape[::-1]) - 1).T
    hidden = later.segmentation.at(later.segmentation.hand, ink.points) > 0.3
    return bool(np.mean((contrast[y, x] < _FAINTEST) & ~hidden) > 0.8)


def best_channel(key: Frame, ink: NewInk) -> int | None:
    """Of blue, green and red, the one in which a coloured ink is far stronger than in grey."""
    step = max(ink.width / 4, 1.0)
    window, size = grid(ink.middle - 128 * step, step), (256, 256)
    picture = key.cut(window, size, colour=True)
    x, y = project(np.linalg.inv(window), ink.points).astype(int).clip(0, 255).T
    grey, *channels = (
        np.percentile(_contrast(each)[y, x] * (-1 if ink.light else 1), 75)
        for each in (cv2.cvtColor(picture, cv2.COLOR_BGR2GRAY), *cv2.split(picture))
    )
    return int(np.argmax(channels)) if max(channels) > _COLOURED * grey else None


def _paper(grey: Image) -> Image:
    return cv2.medianBlur(halve(grey, 1), _AROUND)


def _contrast(grey: Image, paper: Image | None = None) -> Floats:
    paper = cv2.resize(_paper(grey) if paper is None else paper, grey.shape[::-1])
    return cv2.log((paper + np.float32(24)) / (grey + np.float32(24)))


def _weigh(
    keyframes: Sequence[Keyframe], poses: Sequence[Floats], stays: Floats, nearness: Floats
) -> tuple[Floats, Image, bool]:
    """As `_new_marks`, and whether they are light. A mark is worth what `stays` has for its age."""
    rows, columns = box = box_around(nearness > 0, _PLAIN + 2)
    window, size = grid((columns.start, rows.start)), nearness[box].shape[::-1]
    aligned = [_aligned(s, pose @ window, size) for s, pose in zip(keyframes, poses, strict=True)]
    contrasts, clear = [each[0] for each in aligned], [each[1] for each in aligned]
    # Ink has plain paper beside it, as the parts of a hand or a machine do not.
    plain = (clear[0] & (abs(contrasts[0]) < _FAINTEST / 2)).astype(np.float32)
    likely = nearness[box] * (2 * cv2.blur(plain, (2 * _PLAIN + 1,) * 2) - 0.5).clip(0, 1)
    for place in keyframes[0].barren:
        likely *= 1 - _disc(nearness.shape[::-1], place / keyframes[0].step, PLACE)[box]
    # What keeps its place in the frame while the page moves is laid over the picture.
    likely *= abs(contrasts[0] - keyframes[-1].contrast[box]) > 0.3 * abs(contrasts[0])
    dark, light = (_new_marks([c * s for c in contrasts], clear, stays, likely) for s in (1, -1))
    is_light = bool(light[0].sum() > 1.5 * dark[0].sum())
    weights, born = np.zeros_like(nearness), np.zeros(nearness.shape, np.int64)
    weights[box], born[box] = light if is_light else dark
    return weights, born, is_light


def _aligned(keyframe: Keyframe, pose: Floats, size: tuple[int, ...]) -> tuple[Floats, Mask]:
    """Its contrast, and where it shows the page."""
    onto = np.linalg.solve(pose, keyframe.segmentation.to_frame)
    shown = cv2.warpPerspective(1 - keyframe.segmentation.hand, onto, size) > 0.55
    onto = np.linalg.solve(pose, grid((0, 0), keyframe.step))
    return cv2.warpPerspective(keyframe.contrast, onto, size), erode(shown, 1)


def _disc(size: tuple[int, ...], middle: Sequence[float] | Floats, radius: float = 0.2) -> Image:
    disc = np.zeros(size[::-1], np.uint8)
    return cv2.circle(disc, [round(each) for each in middle], round(radius * max(size)), 1, -1)


def _likely_places(
    keyframes: Sequence[Keyframe], poses: Sequence[Floats], size: tuple[int, ...]
) -> tuple[Floats, bool]:
    """From 0 to 1 for each pixel, by tips and hands; and whether it is a still screen instead."""
    cells, hands, nearness = (size[0] // 8, size[1] // 8), [], np.zeros(size[::-1], np.float32)
    for each, pose in zip(keyframes, poses, strict=True):
        seen = each.segmentation
        onto = np.linalg.solve(seen.to_frame, pose @ grid((0, 0), 8))
        hands.append(warp(seen.hand, onto, cells) > 0.5)
        # The end of a line that grows in an inset looks like a tip, but no pen is on it.
        for *place, chance in seen.tips[seen.at(dilate(seen.hand, 2), seen.tips[:, :2]) > 0.3]:
            place = project(np.linalg.inv(pose), place).clip(-9999, 9999)
            cv2.add(nearness, float(chance), nearness, _disc(size, place, _REACH))  # type: ignore[call-overload]
    is_screen = np.percentile(np.mean(hands, axis=(1, 2)), 85) < _LEAST_HAND
    is_screen &= np.allclose(poses[0], poses[-1], atol=0.5)
    visited = dilate(np.max(hands, axis=0), round(_REACH / 3 * max(cells))) | is_screen
    floor = _WITHOUT_TIP * cv2.resize(visited.astype(np.float32), size)
    return np.maximum(np.minimum(nearness - 0.15, 1), floor), bool(is_screen)


def _new_marks(
    contrasts: Sequence[Floats], clear: Sequence[Mask], stays: Floats, likely: Floats
) -> tuple[Floats, Image]:
    """How much each pixel looks like new ink, and the oldest keyframe that shows it."""
    key = contrasts[0]
    # The middle of each line, and not the fringe that a small error of alignment would move.
    # Nor the halo that a camera's sharpening draws around a mark of the opposite kind.
    least = np.maximum(np.maximum(dilate(key, 2) / 2, dilate(-key, 4)), _FAINTEST)
    marked = (key > least) & clear[0] & (likely > 0)
    wanted = key[marked]
    born, bare, flickered = np.zeros((3, len(wanted)), np.int64)
    for index in range(1, len(contrasts) * bool(len(wanted))):
        then, shown = dilate(contrasts[index], 1)[marked], clear[index][marked]
        inked = shown & (then > 0.7 * wanted)
        flickered += inked & (bare > 0)
        born[inked & (bare == 0)] = index
        bare += shown & (dilate(contrasts[index], 2)[marked] < 0.5 * wanted)
    weights, oldest = np.zeros(key.shape, np.float32), np.zeros(key.shape, np.int64)
    weights[marked] = stays[born] * (bare > 2 * flickered) * np.minimum(wanted, 1)
    oldest[marked] = born
    _, parts, stats, _ = cv2.connectedComponentsWithStats((weights > 0).view(np.uint8))
    large = stats[:, cv2.CC_STAT_AREA] >= 8
    return weights * large.take(parts.astype(np.intp)) * likely, oldest


def _broad_width(own: Mask, contrast: Floats) -> float:
    """Of a brush's marks, of which only the rim may show beside the brush; 0 for a fine line."""
    marks, radius = contrast > np.percentile(contrast[own], 75) / 2, 2
    marks = closing(marks, 1)
    while radius < _AROUND and dilate(opening(marks, radius), 1)[own].mean() > 0.5:
        radius += 1
    return 2.0 * radius * (radius > 2)


def _fine_width(key: Posed, own: Mask, middle: Sequence[int], light: bool, step: float) -> float:
    """Measured in a closer view."""
    closer = min(step, 3.0)
    window, size = grid(np.subtract(middle, 128 / closer), 1 / closer), (256, 256)
    darkness = _contrast(key.cut(window, size)) * (-1 if light else 1)
    near = cv2.warpPerspective(dilate(own, 1).view(np.uint8), np.linalg.inv(window), size) > 0
    near[128, 128] = True
    return line_width(near & (darkness > np.percentile(darkness[near], 90) / 2.3)) * step / closer
