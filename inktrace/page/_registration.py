"""The homography from the page to a frame, from where the page's landmarks are found in it.

Each frame is aligned to the landmarks and not to its neighbour. A landmark counts by how well it
matches now and by how well it has agreed lately, so the pen, its shadow, captions, and the desk
under a moving sheet soon pull nothing.
"""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from inktrace._jit import kernel
from inktrace._opencv import cv2
from inktrace._pixels import Floats, Indices, Mask, dilate
from inktrace.ink import project
from inktrace.page._frame import Frame, Posed
from inktrace.page._geometry import warp
from inktrace.page._landmarks import HALF, STEPS, Landmarks, correlate
from inktrace.page._segmentation import Segmentation

_NEAR, _FAR = 3, 7  # the reach of a search, in a landmark's own pixels
_POOR, _GOOD = 0.6, 0.85  # correlations that count for nothing, and in full
_TOLERANCE = 0.7  # page pixels, and a little more for a coarse landmark; past it lie outliers
_UNIT = 150.0  # page pixels from the focus at which the changes below are measured
# Shift, zoom and roll, shear, perspective: what a change of one pixel costs, beside one landmark.
_STIFFNESS = np.diag(np.repeat([1e-4, 1e-4, 0.02, 0.05], 2))
_RIGID = _STIFFNESS * np.repeat((1, 2000), 4)
_STILL = 0.15  # page pixels; a smaller correction is noise, and a fixed camera stays fixed
_FEW = 14  # landmarks that suffice to see that nothing has moved
_ENOUGH = 0.7  # of the expected support; with less, a wider search is tried
_MEMORY = 0.4  # seconds over which trust is won and lost


@dataclass(frozen=True)
class Registration:
    """One frame, aligned."""

    pose: Floats
    """From the page to the frame."""
    agreement: Floats
    """For each landmark, from 0 to 1."""
    in_view: Mask
    support: float
    """The share of the landmarks' weight that agrees; 1 if there is none to ask."""


def register(
    frame: Frame, landmarks: Landmarks, weights: Floats, focus: Floats, last: Floats, guess: Floats
) -> Registration:
    """Search from the `guess`. What the landmarks cannot tell stays as in the `last` pose."""
    best = _refine(frame, landmarks, weights, focus, last, guess)
    corners = focus + _UNIT * np.array([(1, 1), (1, -1), (-1, 1), (-1, -1)])
    if np.abs(project(np.linalg.solve(guess, best.pose), corners) - corners).max() > _NEAR / 2:
        # Landmarks further out were beyond reach, and would be distrusted for no fault of theirs.
        best = _refine(frame, landmarks, weights, focus, best.pose, best.pose)
    if best.support > _ENOUGH:
        return best
    pose = guess
    for step in STEPS[::-1]:
        chosen = landmarks.steps == step
        pose = _refine(frame, landmarks[chosen], weights[chosen], focus, pose, pose, _FAR).pose
    wide = _refine(frame, landmarks, weights, focus, pose, pose)
    return wide if wide.support > best.support + 0.05 else best


def check(frame: Frame, landmarks: Landmarks, pose: Floats) -> Registration:
    """How the landmarks agree with a pose that is known already."""
    scores, views = correlate(landmarks, frame, pose, _NEAR)
    shifts, quality, information = _matches(landmarks, scores, views, np.zeros(2))
    agreement = quality * _inliers(
        shifts / landmarks.steps[:, None], information, _slack(landmarks)
    )
    return Registration(pose, agreement, scores[:, 0, 0] > -2, 1.0)


def is_unmoved(frame: Frame, landmarks: Landmarks, weights: Floats, pose: Floats) -> bool:
    """Whether the weightiest few of the finest landmarks are exactly where they were."""
    few = np.argsort(-weights * (landmarks.steps == STEPS[0]))[:_FEW]
    few = few[landmarks.steps[few] == STEPS[0]]
    if len(few) < 3:
        return False
    chosen = landmarks[few]
    shifts, quality, information = _matches(chosen, *correlate(chosen, frame, pose, 1), np.zeros(2))
    still = quality * _inliers(shifts, information, 2 * _STILL)
    return bool(weights[few] @ still > 0.65 * weights[few].sum())


def update_trust(landmarks: Landmarks, found: Registration, asked: Mask, took: float) -> Landmarks:
    """Move the trust of those `asked` toward their agreement, `took` seconds after the last."""
    rate = min(took / _MEMORY, 0.3) * (asked & found.in_view)
    return replace(landmarks, trust=landmarks.trust + rate * (found.agreement - landmarks.trust))


def relocate(frame: Frame, key: Posed) -> Floats | None:
    """A rough pose from features shared with an earlier frame, however far the view has moved."""
    views = [each.overview(640) for each in (key.frame, frame)]  # a phone that turns changes shape
    pictures = [each.cut(*view) for each, view in zip((key.frame, frame), views, strict=True)]
    detector = cv2.ORB.create(600, fastThreshold=8)
    (old, described), (new, sought) = (detector.detectAndCompute(each, None) for each in pictures)
    if min(len(old), len(new)) < 8:
        return None
    pairs = cv2.BFMatcher(cv2.NORM_HAMMING, crossCheck=True).match(described, sought)
    ends = np.array([(old[each.queryIdx].pt, new[each.trainIdx].pt) for each in pairs], np.float32)
    if len(ends) < 8:
        return None
    moved, agreeing = cv2.estimateAffinePartial2D(ends[:, 0].copy(), ends[:, 1].copy())
    if moved is None or agreeing.sum() < 8 or not 0.3 < np.hypot(*moved[0, :2]) < 3:
        return None
    return views[1][0] @ np.vstack((moved, (0, 0, 1))) @ np.linalg.solve(views[0][0], key.pose)


def follow_roughly(frame: Frame, earlier: Frame, seen: Segmentation) -> Floats:
    """How most of the picture has moved since a segmented frame, when no page is known yet."""
    enlarged, size = earlier.overview(320)
    old, new = earlier.cut(enlarged, size), frame.cut(enlarged, size)
    hand = warp(seen.hand, np.linalg.solve(seen.to_frame, enlarged), old.shape[::-1]) > 0.5
    # Spread out, so that what the mask missed of the hand, with all its detail, has few of them.
    free = (~dilate(hand, 6)).view(np.uint8)
    corners = cv2.goodFeaturesToTrack(old, 80, 0.01, max(old.shape) / 14, mask=free)
    if corners is None or len(corners) < 12:
        return np.eye(3)
    found, _, _ = cv2.calcOpticalFlowPyrLK(old, new, corners, corners.copy(), winSize=(13, 13))
    moved, agreeing = cv2.estimateAffinePartial2D(corners, found, ransacReprojThreshold=1.0)
    if moved is None or agreeing.mean() < 0.4:
        return np.eye(3)
    motion = enlarged @ np.vstack((moved, (0, 0, 1))) @ np.linalg.inv(enlarged)
    misfits = (
        np.mean(cv2.absdiff(new, earlier.cut(np.linalg.solve(each, enlarged), size)) * free > 6)
        for each in (motion, np.eye(3))
    )
    return motion if next(misfits) < 0.8 * next(misfits) else np.eye(3)


def _refine(
    frame: Frame,
    landmarks: Landmarks,
    weights: Floats,
    focus: Floats,
    last: Floats,
    guess: Floats,
    reach: int = _NEAR,
) -> Registration:
    scores, views = correlate(landmarks, frame, guess, reach)
    in_view = scores[:, 0, 0] > -2
    common = np.zeros(2)
    if reach > _NEAR:  # so far out, a patch has many likenesses, but only one shift suits them all
        votes = np.tensordot(weights, np.square(scores.clip(0) ** 2), 1).astype(np.float32)
        common += _peaks(votes[None], common, 1e-5)[0]
    shifts, quality, information = _matches(landmarks, scores, views, common)
    back = np.linalg.solve(last, guess)
    found = project(back, landmarks.points + shifts)
    start = project(back, landmarks.points + common * landmarks.steps[:, None])
    change, inliers = _fit(landmarks, found, start, weights * quality, information, focus)
    agreement = quality * inliers
    # An arm that the segmenter misses may hide all the ink, and leave the rest of the page.
    support = max(
        (weights @ agreement + 0.1) / (weights @ in_view + 0.1),
        _ENOUGH
        * (weights * ~landmarks.on_ink)
        @ agreement
        / ((weights * ~landmarks.on_ink) @ in_view + 1),
    )
    pose = last @ change
    return Registration(pose / pose[2, 2], agreement, in_view, float(support))


def _peaks(scores: Floats, around: Floats, pull: float) -> Indices:
    """The best shift in each map. Along an edge all are alike, and the nearest wins."""
    shifts = _shifts(scores.shape[1])
    away = np.square(shifts - around) @ (pull, pull)
    return shifts[(scores.reshape(-1, len(shifts)) - away).argmax(axis=1)]


@cache
def _shifts(side: int) -> Indices:
    """The x and y that each cell of a map stands for."""
    return np.indices((side, side))[::-1].reshape(2, -1).T - side // 2


def _matches(
    landmarks: Landmarks, scores: Floats, views: Floats, around: Floats
) -> tuple[Floats, Floats, Floats]:
    """Each landmark's shift on the page, its quality, and which directions it can tell."""
    whole = _peaks(scores, around, 0.004)
    corners = whole + scores.shape[1] // 2
    best = scores[np.arange(len(whole)), corners[:, 1], corners[:, 0]]
    quality = ((best - _POOR) / (_GOOD - _POOR)).clip(0, 1)
    shifts = whole.astype(float, order="C")
    _add_fractions(landmarks.patches, landmarks.slopes, views, corners, shifts)
    return shifts * landmarks.steps[:, None], quality, landmarks.information


@kernel
def _add_fractions(
    patches: Floats, slopes: Floats, views: Floats, corners: Indices, shifts: Floats
) -> None:
    """One step of Lucas and Kanade, for each patch from a corner in its view."""
    size = 2 * HALF + 1
    for index in range(len(patches)):
        seen, patch = views[index, corners[index, 1] :, corners[index, 0] :], patches[index]
        mean = gain = xx = xy = yy = across = down = 0.0
        for i in range(size):
            for j in range(size):
                mean += seen[i, j] / size**2
        for i in range(size):
            for j in range(size):
                gain += (seen[i, j] - mean) * patch[i, j]
        for i in range(size):
            for j in range(size):
                x, y = slopes[index, 0, i, j], slopes[index, 1, i, j]
                error = patch[i, j] - (seen[i, j] - mean) / max(gain, 1.0)
                xx, xy, yy = xx + x * x, xy + x * y, yy + y * y
                across, down = across + x * error, down + y * error
        damping = 0.02 * (xx + yy + 1e-9)
        xx, yy = xx + damping, yy + damping
        shifts[index, 0] += min(max((yy * across - xy * down) / (xx * yy - xy * xy), -1.0), 1.0)
        shifts[index, 1] += min(max((xx * down - xy * across) / (xx * yy - xy * xy), -1.0), 1.0)


def _slack(landmarks: Landmarks) -> Floats:
    """The tolerance, in each landmark's own pixels."""
    return _TOLERANCE / np.sqrt(landmarks.steps)


def _inliers(errors: Floats, information: Floats, tolerance: Floats | float) -> Floats:
    squared = np.einsum("ni,nij,nj->n", errors, information, errors)
    return 1 / (1 + (squared / tolerance**2) ** 2)


def _fit(
    landmarks: Landmarks,
    found: Floats,
    start: Floats,
    weights: Floats,
    information: Floats,
    focus: Floats,
) -> tuple[Floats, Floats]:
    """The small homography that takes the landmarks to where they were `found`, and who agrees."""
    x, y = ((landmarks.points - focus) / _UNIT).T
    u, v = ((found - focus) / _UNIT).T
    one, zero, steps = np.ones_like(x), np.zeros_like(x), landmarks.steps[:, None]
    terms = (
        np.array(
            [[one, zero, x, -y, x, y, -x * u, -y * u], [zero, one, y, x, -y, x, -x * v, -y * v]]
        ).transpose(2, 0, 1)
        / steps[..., None]
    )
    wanted, errors = (found - landmarks.points) / steps, (found - start) / steps
    informed, flat = information @ terms, terms.reshape(-1, 8)
    slack = _slack(landmarks)
    # Shear and perspective are free to move only once the outliers are known, or they would
    # bend to suit both the page and a caption.
    for lenience, stiffness in (6, _RIGID), (2, _RIGID), (1, _RIGID), (1, _STIFFNESS):
        pulls = weights * landmarks.steps * _inliers(errors, information, lenience * slack)
        weighted = (informed * pulls[:, None, None]).reshape(-1, 8).T
        solved = np.linalg.solve(weighted @ flat + stiffness, weighted @ wanted.ravel())
        errors = wanted - (flat @ solved).reshape(-1, 2)
    # One or two witnesses are not enough: the end of a stroke looks just like the pen's tip.
    witnesses = np.count_nonzero(pulls > 0.1 * pulls.max(initial=0))
    if witnesses < 3 or pulls @ ((terms @ solved) ** 2).sum(axis=1) <= _STILL**2 * pulls.sum():
        return np.eye(3), _inliers(wanted, information, slack)
    right, down, zoom, roll, stretch, shear, *depth = solved / _UNIT
    change = [
        [zoom + stretch, shear - roll, right],
        [shear + roll, zoom - stretch, down],
        [*depth, 0],
    ]
    about = np.array([[_UNIT, 0, focus[0]], [0, _UNIT, focus[1]], [0, 0, 1]])
    return about @ (np.eye(3) + change) @ np.linalg.inv(about), _inliers(errors, information, slack)
