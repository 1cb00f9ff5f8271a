"""Labelled videos as they are, at half size, at half the frame rate, turned, grey, and swaying.

python benchmarks/footage.py VIDEO... [--swaying]
"""

import argparse
from dataclasses import replace
from itertools import islice

import numpy as np

import inktrace
from inktrace._opencv import cv2
from inktrace.capture._video import Video
from inktrace.evaluation._labels import label_path, load_labels
from inktrace.evaluation._metrics import stroke_errors
from inktrace.ink._geometry import turn_upright
from inktrace.ink._types import text_of
from inktrace.page import project

CHANGES: dict[str, dict[str, int]] = {
    "as it is": {},
    "half size": {"shrink": 2},
    "half rate": {"step": 2},
    "turned 90": {"turn": 90},
    "turned 180": {"turn": 180},
    "turned 270": {"turn": 270},
    "grey": {"grey": True},
}


def score(path: str, shrink: int = 1, step: int = 1, turn: int = 0, grey: int = False) -> str:
    """The text read, and the strokes right."""
    reader, traced = inktrace.Reader(), []
    with Video(path) as video:
        for original, seconds in islice(video, 0, None, step):
            frame = cv2.resize(
                original, None, fx=1 / shrink, fy=1 / shrink, interpolation=cv2.INTER_AREA
            )
            frame = cv2.rotate(frame, turn // 90 - 1) if turn else frame
            traced += reader.push(
                cv2.cvtColor(frame, cv2.COLOR_BGR2GRAY) if grey else frame, seconds
            )
    traced += reader.finish()
    corner = turn_upright(np.array([(0.0, 0.0), original.shape[1::-1]]), turn).min(axis=0)
    true = [
        replace(
            each,
            strokes=tuple((turn_upright(s[:, :2], turn) - corner) / shrink for s in each.strokes),
        )
        for each in load_labels(label_path(path)).characters
    ]
    errors = stroke_errors(true, traced)
    return f"{text_of(traced)} {errors.strokes - errors.total}/{errors.strokes}"


def swaying(path: str) -> str:
    """The same for a tilted picture, each corner of which sways by 2.5% of the frame."""
    reader, traced, labels = inktrace.Reader(), [], load_labels(label_path(path)).characters
    with Video(path) as video:
        for frame, seconds in video:
            size = frame.shape[1::-1]
            moved = cv2.warpPerspective(
                frame, _sway(size, seconds), size, None, cv2.INTER_LINEAR, cv2.BORDER_REPLICATE
            )
            traced += reader.push(moved, seconds)
    traced += reader.finish()
    true = []
    for each in labels:
        matrix = _sway(size, each.strokes[-1][-1, 2])
        strokes = (np.column_stack((project(matrix, s[:, :2]), s[:, 2])) for s in each.strokes)
        true.append(replace(each, strokes=tuple(strokes)))
    errors = stroke_errors(true, traced, moving=True)
    return f"{text_of(traced)} {errors.strokes - errors.total}/{errors.strokes}"


def _sway(size: tuple[int, ...], seconds: float) -> np.ndarray:
    corners = np.array([(0, 0), (1, 0), (0, 1), (1, 1)])
    tilt = np.array([(0.08, 0.04), (-0.08, 0.04), (0, 0), (0, 0)])
    hertz, phases = (
        np.random.default_rng(0).uniform((0.2, 0), (0.6, 7), (4, 2, 2)).transpose(2, 0, 1)
    )
    moved = corners + tilt + 0.025 * np.sin(2 * np.pi * hertz * seconds + phases)
    return cv2.getPerspectiveTransform(
        *((each * size).astype(np.float32) for each in (corners, moved))
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("videos", nargs="+")
    parser.add_argument("--swaying", action="store_true", help="leave out the other changes")
    options = parser.parse_args()
    for path in options.videos:
        print(path, f"swaying: {swaying(path)}", sep="\n  ", flush=True)
        for name, how in () if options.swaying else CHANGES.items():
            print(f"  {name}: {score(path, **how)}", flush=True)


if __name__ == "__main__":
    main()
