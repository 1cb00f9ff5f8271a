"""Labelled videos as they are, at half size, at half the frame rate, turned each way, and in grey.

python benchmarks/footage.py VIDEO...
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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("videos", nargs="+")
    for path in parser.parse_args().videos:
        print(path, *(f"{name}: {score(path, **how)}" for name, how in CHANGES.items()), sep="\n  ")


if __name__ == "__main__":
    main()
