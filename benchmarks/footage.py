"""Labelled videos as they are, and smaller, slower, begun late, turned or grey; or swaying.

python benchmarks/footage.py VIDEO... [--swaying]
"""

import argparse
import subprocess
from dataclasses import replace
from functools import partial
from itertools import islice, product
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import inktrace
from inktrace import Character
from inktrace._opencv import cv2
from inktrace.capture._video import Video
from inktrace.evaluation._labels import label_path, load_labels
from inktrace.evaluation._metrics import StrokeErrors, stroke_errors
from inktrace.ink._geometry import turn_upright
from inktrace.ink._types import text_of
from inktrace.page import project

CHANGES: dict[str, dict[str, int]] = {
    "as it is": {},
    "half size": {"shrink": 2},
    "begun late": {"skip": 4},
    "half rate": {"step": 2},
    "turned 90": {"turn": 90},
    "turned 180": {"turn": 180},
    "turned 270": {"turn": 270},
    "grey": {"grey": True},
}
CORNERS = np.array([(0, 0), (1, 0), (0, 1), (1, 1)])
TILTED = CORNERS + np.array([(0.08, 0.04), (-0.08, 0.04), (0, 0), (0, 0)])
SWAY, SWAYS = 0.025, 3


def score(
    path: str, shrink: int = 1, skip: int = 0, step: int = 1, turn: int = 0, grey: int = False
) -> tuple[str, StrokeErrors]:
    """The text read, and the errors."""
    reader, traced = inktrace.Reader(), []
    with Video(path) as video:
        for original, seconds in islice(video, skip, None, step):
            frame = cv2.resize(
                original, None, fx=1 / shrink, fy=1 / shrink, interpolation=cv2.INTER_AREA
            )
            frame = cv2.rotate(frame, turn // 90 - 1) if turn else frame
            traced += reader.push(
                cv2.cvtColor(frame, cv2.COLOR_BGR2GRAY) if grey else frame, seconds
            )
    traced += reader.finish()
    corner = turn_upright(np.array([(0.0, 0.0), original.shape[1::-1]]), turn).min(axis=0)
    labels = load_labels(label_path(path))

    def moved(stroke: np.ndarray) -> np.ndarray:
        places = (turn_upright(stroke[:, :2], turn) - corner) / shrink
        return np.column_stack((places, stroke[:, 2:]))

    true = [replace(each, strokes=tuple(map(moved, each.strokes))) for each in labels.characters]
    return text_of(traced), stroke_errors(true, traced, moving=labels.moving)


def swaying(path: str, seed: int) -> tuple[str, StrokeErrors]:
    """The same for a tilted picture, each corner of which sways by 2.5% of the frame."""
    with TemporaryDirectory() as folder:
        swayed = Path(folder, "swayed.mp4")
        true, traced = sway(path, swayed, seed), inktrace.read(swayed).characters
    return text_of(traced), stroke_errors(true, traced, moving=True)


def sway(path: str, swayed: Path, seed: int) -> list[Character]:
    """Write the swaying video with FFmpeg, and return its labels."""
    capture = cv2.VideoCapture(path)
    rate, size = capture.get(cv2.CAP_PROP_FPS), capture.read()[1].shape[1::-1]
    rng = np.random.default_rng(seed)
    turns, phases = 2 * np.pi * rng.uniform(0.2, 0.6, (4, 2)), rng.uniform(0, 7, (4, 2))
    terms = zip(TILTED.ravel(), turns.ravel() / rate, phases.ravel(), "WHWHWHWH", strict=True)
    corners = ":".join(f"{side}*({at}+{SWAY}*sin({w}*in+{phase}))" for at, w, phase, side in terms)
    effect = f"perspective={corners}:sense=destination:eval=frame"
    command = ["ffmpeg", "-v", "error", "-i", path, "-an", "-vf", effect, "-preset", "veryfast"]
    subprocess.run([*command, str(swayed)], check=True)
    true = []
    for each in load_labels(label_path(path)).characters:
        moved = TILTED + SWAY * np.sin(turns * each.strokes[-1][-1, 2] + phases)
        matrix = cv2.getPerspectiveTransform(*(np.float32(c * size) for c in (CORNERS, moved)))
        strokes = (np.column_stack((project(matrix, s[:, :2]), s[:, 2])) for s in each.strokes)
        true.append(replace(each, strokes=tuple(strokes)))
    return true


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("videos", nargs="+")
    parser.add_argument("--swaying", action="store_true", help="in place of the other changes")
    options = parser.parse_args()
    ways = {name: partial(score, **how) for name, how in CHANGES.items()}
    if options.swaying:
        ways = {f"swaying {seed + 1}": partial(swaying, seed=seed) for seed in range(SWAYS)}
    total = StrokeErrors()
    for path, (name, way) in product(options.videos, ways.items()):
        text, errors = way(path)
        print(
            f"{path}, {name}: {text} {errors.strokes - errors.total}/{errors.strokes}", flush=True
        )
        total += errors
    print(f"in all: {total.strokes - total.total}/{total.strokes}")


if __name__ == "__main__":
    main()
