"""The cameras of one session: the one that is on, and earlier ones that may still hold frames."""

import secrets
import time
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from math import inf

from inktrace.web._camera import CameraRun
from inktrace.web._frames import Jpeg
from inktrace.web._limits import Refusal

_MOST_RUNS = 3  # the one that is fed, one that is reading its last frames, and a latecomer's
_MOST_EARLIER = 16
_CUT_OFF = 3.0  # seconds without a frame after which the page says so


@dataclass(eq=False)
class Camera:
    """One press of Start. Its frames must carry the `key`."""

    is_phone: bool
    key: str = field(default_factory=lambda: secrets.token_urlsafe(9))
    latest: Jpeg | None = None
    heard_at: float = -inf
    run: CameraRun | None = None
    in_lesson: bool = False
    """Whether its last run was of practice."""

    @property
    def is_cut_off(self) -> bool:
        """Whether its frames have stopped coming."""
        return time.monotonic() > self.heard_at + _CUT_OFF and bool(self.latest)


class Cameras:
    """`begin` makes a camera's next run, given the one to come after. Hold the session's lock.

    A run has no time limit, so a character stays whole however long its phone is offline.
    """

    def __init__(self, begin: Callable[[Camera, CameraRun | None], CameraRun]) -> None:
        self.current: Camera | None = None
        self._begin = begin
        self._earlier: deque[Camera] = deque(maxlen=_MOST_EARLIER)
        self._runs: list[CameraRun] = []

    @property
    def is_reading(self) -> bool:
        """Whether any frames are still being worked on."""
        return any(each.is_alive() for each in self._runs)

    def start(self, is_phone: bool) -> str:
        """Take frames from a new camera in place of any other, and return its key."""
        self.dismiss()
        self.current = Camera(is_phone)
        return self.current.key

    def dismiss(self) -> None:
        """Have the camera stop. The frames that it still holds are read, whenever they come."""
        camera, self.current = self.current, None
        if camera:
            self._earlier.append(camera)
            if camera.run:
                camera.run.is_dismissed = True

    def stop(self, key: str, *, on_purpose: bool) -> None:
        """A camera has sent its last frame."""
        if (camera := self._find(key)) is None:
            return
        if camera is self.current:
            self.current = None
        else:
            self._earlier.remove(camera)
        if camera.run:
            camera.run.end(on_purpose=on_purpose and not camera.run.is_dismissed)

    def add_frames(self, key: str, frames: Sequence[Jpeg]) -> bool:
        """Returns whether the camera should go on.

        Frames that were taken before are passed over, so a request can safely be sent again.
        """
        if (camera := self._find(key)) is None:
            raise Refusal("this camera was stopped, or another has taken over", 409)
        last, fresh = camera.latest, []
        for frame in frames:
            if last is None or frame.seconds > last.seconds:
                fresh.append(last := frame)
        is_taken = not fresh or (camera.run and camera.run.frames.put(fresh))
        # A lesson has gone on without an earlier camera, and asks for that character again.
        if not is_taken and (camera is self.current or not camera.in_lesson):
            self._begin_run(camera, fresh)
        camera.latest, camera.heard_at = last, time.monotonic()
        return camera is self.current

    def begin_anew(self) -> None:
        """Read the camera's next frame in a new run."""
        if self.current and self.current.run:
            self.current.run.end(on_purpose=False)

    def close(self, *, hurry: bool) -> None:
        """End every run: in a `hurry`, without the frames that wait."""
        self.current = None
        self._earlier.clear()
        for run in self._runs:
            run.frames.close(discard=hurry)

    def _find(self, key: str) -> Camera | None:
        return next((e for e in (self.current, *self._earlier) if e and e.key == key), None)

    def _begin_run(self, camera: Camera, frames: Sequence[Jpeg]) -> None:
        self._runs = [each for each in self._runs if each.is_alive()]
        if len(self._runs) >= _MOST_RUNS:
            raise Refusal("the frames before these are still being read", 429)
        ending = (e for e in reversed(self._runs) if e.frames.closed or e.is_dismissed)
        camera.run = run = self._begin(camera, next(ending, None))
        run.is_dismissed = camera is not self.current
        run.frames.put(frames)
        self._runs.append(run)
        run.start()
