"""Keeps hold of the page from frame to frame, forwards or backwards in time."""

from collections.abc import Callable
from dataclasses import replace
from itertools import cycle

import numpy as np

from inktrace._pixels import Floats, dilate
from inktrace.ink import project
from inktrace.page._frame import Frame, Posed
from inktrace.page._geometry import jacobian, magnification
from inktrace.page._landmarks import STEPS, Landmarks, keep_best, offer_landmarks
from inktrace.page._registration import (
    Registration,
    check,
    is_unmoved,
    register,
    relocate,
    update_trust,
)
from inktrace.page._segmentation import Segmentation

_HOLDS = 0.3  # the least support; lower is slower to notice a new sheet
_LOST_FOR, _RETURNS = 1.0, 0.5  # the same after so many seconds, as a new sheet may look alike
_CONFIRMS = 0.1  # of the weight of all landmarks, which must agree with a jump of the view
_RETRY_EVERY = 0.12  # seconds between the costly attempts to regain a lost hold
_FULL_EVERY = 0.15  # seconds between full registrations while the camera seems fixed
_UNPROVEN = 0.1  # the worth of a landmark that may be the pen or its shadow
_FAR = 450.0  # page pixels at which a landmark counts by half; lower lets the pen drag a blank page
_NEARBY = 0.3  # the same as a share of a moving picture; higher lets an inset outvote the sheet
_ZOOM_RANGE = 6.0  # times nearer or further than at first; past it the page is not followed


class PoseTracker:
    """Starts from a key frame, whose pose is given. `roams` is whether the camera has moved."""

    def __init__(
        self,
        key: Posed,
        focus: Floats,
        segment: Callable[[Posed, Posed], Segmentation],
        roams: bool = False,
    ) -> None:
        self.pose = key.pose
        """From the page to the last frame in which it was held."""
        self.focus = focus
        """Where on the page the writing is going on."""
        self.landmarks = Landmarks.none()
        self._held_at, self._roams = key.frame.seconds, roams
        self._segment, self._key, self._first_zoom = segment, key, magnification(key.pose, focus)
        self._reach = _NEARBY * max(key.frame.size) / self._first_zoom if roams else _FAR
        self._velocity, self._retried_at = np.zeros((3, 3)), np.inf
        self._shares, self._uncovered = np.zeros(0), np.zeros(0, np.bool_)
        self._turns = cycle(((1, 2), (1, 4), (1, 2), (1, 8)))  # the sizes that are renewed

    def learn(
        self,
        frame: Frame,
        seen: Segmentation,
        old: Posed | None,
        ink: Floats,
        lately: Posed | None = None,
    ) -> None:
        """Take landmarks from the last frame.

        Those on the points of `ink` are worth the most. Any other may be on the pen or its shadow,
        unless it was in the same place in an `old` frame. A machine may pass for ink, and lead a
        roaming camera's page away: so there, ink must have been in its place `lately`.
        """
        self._key = Posed(frame, self.pose)
        worth = seen.worth(project(self.pose, self.focus))
        to_page = np.linalg.solve(self.pose, seen.to_frame)
        for step in next(self._turns) if len(self.landmarks) else STEPS:
            offered = offer_landmarks(self.landmarks, self._key, self.focus, step, worth, to_page)
            across, down = (np.abs(offered.points[:, [axis]] - ink[:, axis]) for axis in range(2))
            away = np.maximum(across, down).min(axis=1, initial=np.inf)
            proof = check(old.frame, offered, old.pose).agreement.clip(_UNPROVEN) if old else 1
            on_ink = (away < 4 * step) & (step <= 2)
            if lately and self._roams and on_ink.any():
                agreement = check(lately.frame, offered[on_ink], lately.pose).agreement
                on_ink[on_ink] = agreement > _HOLDS
            offered = replace(
                offered, worth=offered.worth * np.where(on_ink, 1, proof), on_ink=on_ink
            )
            self.landmarks = keep_best(self.landmarks + offered, self.focus, self._reach)
        self.note_cover(seen)
        self._shares = self.landmarks.shares(self.focus, self._reach)

    def note_cover(self, seen: Segmentation) -> None:
        """Leave out the landmarks on which a segmentation of the last frame shows the hand."""
        places = project(self.pose, self.landmarks.points)
        self._uncovered = seen.at(dilate(seen.moving, 1), places) < 0.5

    def follow(self, frame: Frame, motion: Floats | None = None) -> bool:
        """Align the next frame. False if the page was not found in it.

        `motion` is the homography from the last frame to this one, if that is roughly known.
        """
        if motion is not None:
            self.pose, self._velocity = motion @ self.pose, np.zeros((3, 3))
        recent = abs(frame.seconds - self._held_at) < _FULL_EVERY
        if (
            recent
            and not self._velocity.any()
            and is_unmoved(frame, self.landmarks, self._weights, self.pose)
        ):
            return True
        ahead = min(abs(frame.seconds - self._held_at), _FULL_EVERY) * self._velocity
        found = self._register(frame, self.pose, self.pose @ (np.eye(3) + ahead))
        if found.support < _HOLDS and abs(frame.seconds - self._retried_at) > _RETRY_EVERY:
            self._retried_at = frame.seconds
            found = self._regain(frame)
        zoom = magnification(found.pose, self.focus) / self._first_zoom
        least = _HOLDS if abs(frame.seconds - self._held_at) < _LOST_FOR else _RETURNS
        if found.support < least or not 1 / _ZOOM_RANGE < zoom < _ZOOM_RANGE:
            self._velocity = np.zeros((3, 3))
            return False
        self._accept(frame, found)
        return True

    def lead(self, frame: Frame, pose: Floats) -> None:
        """Take the next frame, whose pose is known."""
        if abs(frame.seconds - self._held_at) >= _FULL_EVERY / 2:
            self._accept(frame, check(frame, self.landmarks, pose))
        self.pose = pose

    def confirms(self, posed: Posed) -> bool:
        """Whether most of the landmarks that are not on the ink lie where this pose has them."""
        weights = self._weights * ~self.landmarks.on_ink
        agreement = check(posed.frame, self.landmarks, posed.pose).agreement
        return bool(weights @ agreement > _RETURNS * weights.sum())

    @property
    def _weights(self) -> Floats:
        return self._shares * self.landmarks.trust**2 * self._uncovered

    def _register(self, frame: Frame, last: Floats, guess: Floats) -> Registration:
        return register(frame, self.landmarks, self._weights, self.focus, last, guess)

    def _regain(self, frame: Frame) -> Registration:
        """Either the hand has covered the landmarks, or the view has jumped."""
        self.note_cover(self._segment(Posed(frame, self.pose), self._key))
        found = self._register(frame, self.pose, self.pose)
        if found.support < _HOLDS and (guess := relocate(frame, self._key)) is not None:
            self._uncovered[:] = True
            there = self._register(frame, guess, guess)
            # The features may be the hand's, and lead to where no landmark is in view to object.
            if self._weights @ there.agreement > _CONFIRMS * self._weights.sum():
                found = there
        return found

    def _accept(self, frame: Frame, found: Registration) -> None:
        took = abs(frame.seconds - self._held_at)
        # Of shift, zoom and roll alone: a guess at the perspective would do more harm than good.
        change = np.linalg.solve(self.pose, found.pose)
        (a, b), (c, d) = jacobian(change, self.focus) - np.eye(2)
        turn = np.array([[a + d, b - c], [c - b, a + d]]) / 2
        shift = project(change, self.focus) - self.focus - turn @ self.focus
        step = np.vstack((np.column_stack((turn, shift)), np.zeros(3))).round(6)
        self._velocity = 0.8 * step / max(took, 1e-3)
        self.landmarks = update_trust(self.landmarks, found, self._uncovered, took)
        self.pose, self._held_at = found.pose, frame.seconds
