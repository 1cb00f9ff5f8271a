"""FFmpeg's demuxer and decoder, carried on past whatever is damaged."""

import io
import os
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from inktrace._errors import InktraceError
from inktrace._opencv import cv2
from inktrace.capture._av import av
from inktrace.capture._display import MAX_FRAME_SIDE, Display, check_size
from inktrace.capture._ending import Ending

USUAL_FPS = 30.0
_RETRIES = 2000
"""Failures to find a packet, in a row, that mean the end. Higher is more patient."""
_MOST_THREADS = 8
"""Each holds frames of its own."""
_PIXELS_A_THREAD = 1_000_000
"""One thread decodes such frames sooner than they are read, and more only get in the way."""
_LIMITS = {"max_pixels": str(2 * MAX_FRAME_SIDE**2)}
"""So that a frame far past the limit is refused before memory is found for it."""
_FILE_BUFFER = 1 << 18
"""In bytes. Each read has to wait for the interpreter."""

_one_thread = False


def keep_to_one_thread(keep: bool) -> None:
    """For a process that has one core, where more threads only get in each other's way."""
    global _one_thread
    _one_thread = keep
    if keep:
        cv2.setNumThreads(1)


def has_one_thread() -> bool:
    """What `keep_to_one_thread` was last told."""
    return _one_thread


class _Nameless(io.FileIO):
    """An open file. Given its name, FFmpeg would play a .txt file as a film of its text."""

    def seek(self, offset: int, whence: int = os.SEEK_SET, /) -> int:
        try:
            return super().seek(offset, whence)
        except OSError:  # a damaged index may point anywhere, and PyAV would print a traceback
            return -1


def _rank(stream: av.VideoStream) -> tuple[bool, bool]:
    """Lowest for the track that a player shows: the default one, but never a cover picture."""
    kinds = av.stream.Disposition
    return bool(stream.disposition & kinds.attached_pic), not stream.disposition & kinds.default


class Decoder:
    """The pictures of a URL or an open file. Raises `av.FFmpegError` if FFmpeg cannot open it."""

    def __init__(self, name: object, source: str | BinaryIO, timeout: float | None = None) -> None:
        self._name, self._from_file = name, not isinstance(source, str)
        if isinstance(source, str):
            options = {"rtsp_flags": "prefer_tcp"}  # over UDP, a busy network tears the pictures
        else:
            options = {"protocol_whitelist": "none"}  # a playlist could name anything
            source = _Nameless(source.fileno(), closefd=False)
        self._container = av.open(
            source,
            "r",
            options=options | _LIMITS,
            metadata_errors="replace",
            buffer_size=_FILE_BUFFER,
            timeout=timeout,
        )
        try:
            self._stream = self._video_stream()
        except InktraceError:
            self.close()
            raise
        self.is_jpeg = self._stream.codec_context.name == "mjpeg"
        self.fps = self._rate()
        """The nominal rate."""
        self.claimed_seconds = (self._container.duration or 0) / av.time_base
        """0 if it claims no length."""
        self.broken_by: av.FFmpegError | None = None
        """What ended the frames of a URL, unless the sender did."""
        self._display: Display | None = None
        self._ending = Ending(self._container)

    @property
    def has_size(self) -> bool:
        """Whether the number of its bytes is known, as that of a file is."""
        return bool(self._container.size)

    @property
    def is_cut_short(self) -> bool:
        """Whether more should have come. Ask after the last of the `frames`."""
        return self._ending.is_early(self.fps)

    def frames(
        self, *, whole_only: bool = False, threads: int = _MOST_THREADS
    ) -> Iterator[av.VideoFrame | None]:
        """Each frame, and None for each failure. A torn picture is one if `whole_only`.

        From a URL, None also stands for each packet without a picture, which could go on for ever.
        """
        codec = self._stream.codec_context
        codec.options = _LIMITS | ({"err_detect": "explode"} if whole_only else {})
        needed = 1 + codec.width * codec.height // _PIXELS_A_THREAD
        codec.thread_count = 1 if _one_thread else min(os.cpu_count() or 1, threads, needed)
        # A thread for each frame is quickest, but hands each one over that many frames late.
        codec.thread_type = "AUTO" if self._from_file else "SLICE"
        for packet in self._packets():
            if packet is None:
                yield None
                continue
            try:
                frames = codec.decode(packet) if packet.stream is self._stream else []
            except av.FFmpegError:
                yield None
            else:
                yield from frames if frames or self._from_file else [None]
        try:
            yield from codec.decode(None)
        except av.FFmpegError:
            yield None

    def show(self, frame: av.VideoFrame) -> NDArray[np.uint8]:
        """One of `frames` in BGR, as a player shows it."""
        self._display = self._display or self.display(frame)
        try:
            return self._display.show(frame)
        except av.FFmpegError as error:
            raise InktraceError(f"{self._name}: cannot decode: {error.strerror}") from error

    def display(self, first: av.VideoFrame) -> Display:
        """What shows frames like this one."""
        return Display(self._name, self._stream, first)

    def stamp(self, frame: av.VideoFrame) -> float:
        """The time that one of `frames` carries, or 0."""
        ticks = frame.dts if frame.pts is None else frame.pts
        return float((ticks or 0) * (self._stream.time_base or 0))

    def packet_stamps(self) -> Iterator[tuple[float | None, bool]]:
        """In place of `frames`, and far quicker: each one's `stamp`, and whether it is a keyframe.

        They come as they are stored. A packet that does not say when it is shown has None.
        """
        for packet in self._packets():
            if packet is not None and packet.stream is self._stream and not packet.is_discard:
                stamp = None if packet.pts is None else float(packet.pts * packet.time_base)
                yield stamp, packet.is_keyframe

    def seek(self, stamp: float) -> None:
        """Before `frames`: go to the keyframe at this `stamp`. Some formats land a little late."""
        self._container.seek(round(stamp / (self._stream.time_base or 1)), stream=self._stream)

    def close(self) -> None:
        """Let go of the source."""
        self._container.close()

    def _video_stream(self) -> av.VideoStream:
        stream = min(self._container.streams.video, key=_rank, default=None)
        if stream is None:
            raise InktraceError(f"{self._name}: is not a video: it holds no pictures")
        if stream.codec_context is None:
            raise InktraceError(f"{self._name}: no video can be decoded: its codec is unknown")
        check_size(self._name, stream.codec_context.width, stream.codec_context.height)
        return stream

    def _rate(self) -> float:
        rates = (self._stream.average_rate, self._stream.guessed_rate)
        return next((float(rate) for rate in rates if rate and 0 < rate < 1000), USUAL_FPS)

    def _packets(self) -> Iterator[av.Packet | None]:
        failures = 0
        while failures < _RETRIES:
            try:
                for packet in self._container.demux():
                    failures = 0
                    if packet.size:  # an empty one would tell the decoder to finish
                        self._ending.see(packet)
                        yield packet
                return
            except IndexError:  # PyAV's, at the end, if a stream has turned up on the way
                return
            except av.FFmpegError as error:
                if not self._from_file and not isinstance(error, av.InvalidDataError):
                    self.broken_by = error
                    return
                failures += 1
                yield None
