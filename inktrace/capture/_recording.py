"""Timed frames to a video file."""

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import NDArray

from inktrace._errors import InktraceError
from inktrace._files import replacing
from inktrace.capture._av import Converter, av

_FORMATS = {".mp4": "mp4", ".mov": "mov", ".mkv": "matroska", ".avi": "avi"}
_MUXING = {"fflags": "bitexact"}  # the same frames give the same file
_AT_THE_END = {"movflags": "faststart"}  # a browser can then play it while it loads
_AS_IT_COMES = {
    # Fragments that each have an index, and that become one plain MP4 when the file is closed.
    "movflags": "hybrid_fragmented+empty_moov+default_base_moof",
    "frag_duration": "200000",  # microseconds
    "cluster_time_limit": "200",  # the same for Matroska, in milliseconds
    "flush_packets": "1",
}
_H264 = {"preset": "superfast", "tune": "zerolatency", "crf": "20"}
"""Quick enough to run beside the reader, and it holds no frames back."""
_JPEG = {"qmin": "3", "qmax": "3"}
_BT601, _BT709, _LIMITED, _FULL = 6, 1, 1, 2
"""FFmpeg's numbers for the tags. Without them, a player guesses the colours from the size."""


def check_video_name(path: Path) -> None:
    """Refuse an ending that cannot be written."""
    if path.suffix.lower() not in _FORMATS:
        raise InktraceError(f"{path}: a video's name must end in {', '.join(_FORMATS)}")


class Recording:
    """Writes straight to `path`, which plays up to a kill. See `recording` for an atomic write.

    It is H.264, which browsers play, except that AVI holds Motion JPEG.
    The file has a constant rate, so frames are repeated or left out to keep their times true.
    If `path` is only a scratch file, `name` is the name that it will take.
    """

    def __init__(self, path: Path, fps: float, *, name: Path | None = None) -> None:
        check_video_name(path)
        self._path, self._fps = path, fps
        self._name = name or path  # for messages
        self._muxing = _MUXING | (_AT_THE_END if name else _AS_IT_COMES)
        self._output: av.container.OutputContainer | None = None
        self._convert = Converter()
        self._last: av.VideoFrame | None = None
        self._start = 0.0
        self._written = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def write(self, frame: NDArray[np.uint8], seconds: float) -> None:
        """Add a BGR or grey frame. The first one sets the size and the origin of time."""
        with self._reporting():
            if self._output is None:
                self._output, self._start = self._open(*frame.shape[1::-1]), seconds
            stream = self._output.streams.video[0]
            new = self._converted(frame, stream)
            due = round((seconds - self._start) * self._fps)
            while self._written <= due:
                shown = new if self._written == due else self._last or new
                shown.pts = self._written
                self._output.mux(stream.encode(shown))
                self._written += 1
            self._last = new

    def close(self) -> None:
        """Finish the file."""
        output, self._output = self._output, None
        if output is not None:
            with self._reporting(), output:
                output.mux(output.streams.video[0].encode(None))

    def _open(self, width: int, height: int) -> av.container.OutputContainer:
        kind = _FORMATS[self._path.suffix.lower()]
        output = av.open(f"file:{self._path.absolute()}", "w", kind, container_options=self._muxing)
        rate = Fraction(self._fps).limit_denominator(1001)
        if kind == "avi":
            codec = output.add_stream("mjpeg", rate, _JPEG).codec_context
        else:
            codec = output.add_stream("libx264", rate, _H264).codec_context
        assert isinstance(codec, av.VideoCodecContext)
        codec.width, codec.height = width & ~1, height & ~1  # colour is kept for pairs of pixels
        codec.pix_fmt, codec.color_range = "yuv420p", _FULL if kind == "avi" else _LIMITED
        codec.colorspace, codec.color_primaries, codec.color_trc = _BT601, _BT709, _BT709
        codec.gop_size = max(round(2 * self._fps), 1)
        codec.thread_count = 1  # or the file would depend on the number of cores
        return output

    def _converted(self, frame: NDArray[np.uint8], stream: av.VideoStream) -> av.VideoFrame:
        height, width = (side & ~1 for side in frame.shape[:2])
        # A frame of another shape gets black bars, and is not squashed.
        scale = max(height / stream.height, width / stream.width)
        rows, columns = round(stream.height * scale) - height, round(stream.width * scale) - width
        bars = [(rows // 2, rows - rows // 2), (columns // 2, columns - columns // 2), (0, 0)]
        even = np.ascontiguousarray(np.pad(frame[:height, :width], bars[: frame.ndim]))
        return self._convert(
            av.VideoFrame.from_ndarray(even, "gray" if frame.ndim == 2 else "bgr24"),
            "yuv420p",
            width=stream.width,
            height=stream.height,
            src_color_range=_FULL,
            dst_color_range=stream.codec_context.color_range,
        )

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except av.FFmpegError as error:
            raise InktraceError(f"{self._name}: cannot write: {error.strerror}") from error


@contextmanager
def recording(path: Path, fps: float) -> Iterator[Recording]:
    """A `Recording` that takes the place of `path` only if the block ends without an exception."""
    check_video_name(path)
    with replacing(path, precious=True) as scratch, Recording(scratch, fps, name=path) as video:
        yield video
