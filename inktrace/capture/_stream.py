"""Video from a URL, which outlasts torn pictures and breaks in the connection."""

import time
from collections.abc import Iterator
from itertools import chain

from inktrace._errors import InktraceError
from inktrace.capture._address import without_secrets
from inktrace.capture._av import av
from inktrace.capture._decoder import USUAL_FPS, Decoder
from inktrace.capture._video import paced
from inktrace.capture._video_file import TimedFrame

_TIMEOUT = 10.0
"""Seconds without a picture that count as a break. Higher is more patient."""
_GIVE_UP = 27.0
"""Seconds after the last picture by which every try to connect again has ended."""
_LAST_TRY = 0.75
"""The share of that time after which no try is begun."""
_PAUSE = 0.5
"""Seconds between tries."""
_BROKEN = "the stream has stopped; trying to connect again"


class Stream:
    """Connects when it is iterated, so that no frames go stale before that."""

    def __init__(self, url: str) -> None:
        self._url = url
        self.name = without_secrets(url)  # it is printed, and saved in results
        self.fps, self.can_wait = USUAL_FPS, False
        self.warnings: list[str] = []
        self._decoder: Decoder | None = None
        self._count, self._seconds, self._last_arrival = 0, 0.0, 0.0

    def __iter__(self) -> Iterator[TimedFrame]:
        try:
            self._decoder = decoder = Decoder(self.name, self._url, _TIMEOUT)
        except av.FFmpegError:  # its message holds the password
            raise InktraceError(
                f"{self.name}: cannot open the stream: check that the camera is on, that any "
                "password is right, and that this is the address of the video, not of a web page"
            ) from None
        if USUAL_FPS < decoder.fps <= 240:
            self.fps = decoder.fps
        # What has a length is a file on a server, and would come as fast as the network allows.
        self.can_wait = decoder.claimed_seconds > 0
        self._last_arrival = time.perf_counter()
        return paced(self._frames(decoder)) if self.can_wait else self._frames(decoder)

    def close(self) -> None:
        """Hang up."""
        if self._decoder:
            self._decoder.close()
            self._decoder = None

    @property
    def _silence(self) -> float:
        return time.perf_counter() - self._last_arrival

    def _frames(self, decoder: Decoder) -> Iterator[TimedFrame]:
        frames: Iterator[TimedFrame] | None = self._until_a_break(decoder, _TIMEOUT)
        while frames:
            yield from frames
            timed_out = isinstance(decoder.broken_by, av.ExitError | TimeoutError)
            fell_silent = timed_out or self._silence > 0.9 * _TIMEOUT
            if self._count < 2 and not fell_silent:
                cause = "is a still image" if self._count else "sends no picture that can be read"
                raise InktraceError(f"{self.name}: {cause}; give the address of the video")
            # A file would start again, and its text be read twice.
            is_file = self.can_wait or (decoder.has_size and not decoder.broken_by)
            frames = None if is_file else self._resumed()
            decoder = self._decoder or decoder
        if fell_silent:
            raise InktraceError(f"{self.name}: sent nothing for {_TIMEOUT:g} s; check the network")
        if not self.can_wait:
            self.warnings.append("the stream has ended")
        elif decoder.broken_by or decoder.is_cut_short:
            self.warnings.append(f"the video is cut short; read the {self._seconds:.1f} s it holds")

    def _resumed(self) -> Iterator[TimedFrame] | None:
        """The frames of a new connection, if one gives any in time."""
        self.close()
        self.warnings.append(_BROKEN)
        broke_at = self._seconds
        try:
            while self._silence < _LAST_TRY * _GIVE_UP:
                time.sleep(_PAUSE)
                # Connecting, probing and the first read may each take this long.
                timeout = min(_TIMEOUT, (_GIVE_UP - self._silence) / 3)
                try:
                    self._decoder = Decoder(self.name, self._url, max(timeout, 0.01))
                except (av.FFmpegError, InktraceError):
                    continue
                frames = self._until_a_break(self._decoder, timeout)
                if first := next(frames, None):
                    self.warnings.append(f"no pictures from {broke_at:.1f} s to {first[1]:.1f} s")
                    return chain([first], frames)
                self.close()
            return None
        finally:
            self.warnings.remove(_BROKEN)

    def _until_a_break(self, decoder: Decoder, timeout: float) -> Iterator[TimedFrame]:
        # MJPEG carries no times, and FFmpeg makes some up at 25 frames a second.
        stamped = self.can_wait or not decoder.is_jpeg
        last_stamp, deadline = float("inf"), time.perf_counter() + timeout
        for frame in decoder.frames(whole_only=decoder.is_jpeg):
            arrival = time.perf_counter()
            if frame is None:
                if arrival > deadline:
                    return
                continue
            stamp = decoder.stamp(frame)
            if self._count:
                trusted = stamped and 0 < stamp - last_stamp < _TIMEOUT
                self._seconds += stamp - last_stamp if trusted else arrival - self._last_arrival
            self._count, last_stamp, self._last_arrival = self._count + 1, stamp, arrival
            yield decoder.show(frame), self._seconds
            deadline = time.perf_counter() + _TIMEOUT
