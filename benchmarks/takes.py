"""Other takes of a labelled video: what a second recording of the same writing might have been."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from pathlib import Path

import av
import cv2
import numpy as np

Frames = Iterable[tuple[np.ndarray, float]]

CORNERS = np.array([(0, 0), (1, 0), (0, 1), (1, 1)])
TILTED = CORNERS + np.array([(0.08, 0.04), (-0.08, 0.04), (0, 0), (0, 0)])
SWAY = 0.025
"""How far each corner of a swaying picture goes, as a share of the frame."""
CRF = 34
"""H.264's measure of loss. Cameras record at about 20."""


@dataclass(frozen=True)
class Take:
    """The changes are made in the order of the fields."""

    late: int = 0
    """Frames left out at the start; only two, where more would cut into the first stroke."""
    fps: float | None = None
    scale: float = 1.0
    sway: int = 0
    """The seed of a tilted and swaying camera, or 0 for none."""
    turn: int = 0
    mirror: bool = False
    compressed: bool = False

    def frames(self, original: Frames, first_ink: float) -> Frames:
        """The frames of this take, which keep their times."""
        frames = self._later(iter(original), first_ink)
        frames = _slower(frames, self.fps) if self.fps else frames
        frames = ((self._picture(frame, seconds), seconds) for frame, seconds in frames)
        return _compressed(frames) if self.compressed else frames

    def place(self, points: np.ndarray, size: tuple[int, int], seconds: float) -> np.ndarray:
        """Where points (n, 2) of the original, whose frames have `size`, lie at that time."""
        width, height = self._size(size)
        points = (points + 0.5) * (width, height) / size - 0.5
        if self.sway:
            points = cv2.perspectiveTransform(points[None], self._swayed((width, height), seconds))
        x, y = points.reshape(-1, 2).T
        for _ in range(self.turn // 90):
            x, y, width, height = height - 1 - y, x, height, width
        return np.column_stack((width - 1 - x if self.mirror else x, y))

    def _later(self, frames: Iterator[tuple[np.ndarray, float]], first_ink: float) -> Frames:
        for number, (frame, seconds) in enumerate(islice(frames, self.late)):
            if number >= 2 and seconds >= first_ink:
                yield frame, seconds
        yield from frames

    def _size(self, size: tuple[int, int]) -> tuple[int, int]:
        return 2 * round(size[0] * self.scale / 2), 2 * round(size[1] * self.scale / 2)

    def _swayed(self, size: tuple[int, int], seconds: float) -> np.ndarray:
        rng = np.random.default_rng(self.sway)
        hertz, phases = rng.uniform(0.2, 0.6, (4, 2)), rng.uniform(0, 7, (4, 2))
        moved = TILTED + SWAY * np.sin(2 * np.pi * hertz * seconds + phases)
        return cv2.getPerspectiveTransform(np.float32(CORNERS * size), np.float32(moved * size))

    def _picture(self, frame: np.ndarray, seconds: float) -> np.ndarray:
        size = self._size(frame.shape[1::-1])
        if size != frame.shape[1::-1]:
            frame = cv2.resize(frame, size, interpolation=cv2.INTER_AREA)
        if self.sway:
            matrix = self._swayed(size, seconds)
            frame = cv2.warpPerspective(frame, matrix, size, borderMode=cv2.BORDER_REPLICATE)
        frame = cv2.rotate(frame, self.turn // 90 - 1) if self.turn else frame
        return cv2.flip(frame, 1) if self.mirror else frame


TAKES = {
    "as it is": Take(),
    "begun later": Take(late=7),
    "mirrored": Take(mirror=True),
    "turned 90": Take(turn=90),
    "turned 180": Take(turn=180),
    "scaled 0.75": Take(scale=0.75),
    "scaled 0.5": Take(scale=0.5),
    "15 fps": Take(fps=15),
    "compressed": Take(compressed=True),
    "swaying": Take(sway=1),
    "later, turned 270, 0.9": Take(late=3, turn=270, scale=0.9),
    "later, 15 fps, mirrored": Take(late=5, fps=15, mirror=True),
    "0.6, 15 fps, compressed": Take(scale=0.6, fps=15, compressed=True),
    "0.8, swaying, turned 90": Take(scale=0.8, sway=2, turn=90),
}


def decoded(path: Path) -> Frames:
    """The frames of a video that has no rotation tag, timed from the first."""
    with av.open(str(path)) as container:
        start = None
        for frame in container.decode(video=0):
            start = frame.time if start is None else start
            yield frame.to_ndarray(format="bgr24"), frame.time - start


def _slower(frames: Frames, fps: float) -> Frames:
    """The first frame of each tick of a slower clock."""
    last = None
    for frame, seconds in frames:
        if (tick := int(seconds * fps + 0.01)) != last:
            last = tick
            yield frame, seconds


def _compressed(frames: Frames) -> Frames:
    encoder, decoder = av.CodecContext.create("libx264", "w"), av.CodecContext.create("h264", "r")
    encoder.options = {"crf": str(CRF), "preset": "veryfast", "tune": "zerolatency"}
    encoder.pix_fmt, encoder.time_base, encoder.framerate = "yuv420p", Fraction(1, 30), 30
    encoder.thread_count = decoder.thread_count = 1  # so that each frame comes straight out
    for number, (frame, seconds) in enumerate(frames):
        if not number:
            encoder.height, encoder.width = frame.shape[:2]
        picture = av.VideoFrame.from_ndarray(frame, format="bgr24")
        picture.pts = number
        (packet,) = encoder.encode(picture)
        (picture,) = decoder.decode(packet)
        yield picture.to_ndarray(format="bgr24"), seconds
