"""Strokes right for each tracer.

python benchmarks/tracers.py FOLDER [--jobs N] [--only NAME]
"""

import argparse
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat
from pathlib import Path

import inktrace
from inktrace.capture import keep_to_one_thread
from inktrace.evaluation._labels import label_path, load_labels
from inktrace.evaluation._metrics import StrokeErrors
from inktrace.evaluation._videos import prefix_of, score_video

TRACERS = "switch", "occupancy", "default"


def errors(video: Path, tracer: str) -> StrokeErrors:
    """The tracing errors of one tracer on one labelled video."""
    reading = inktrace.read(video, tracer=tracer)
    return score_video(load_labels(label_path(str(video))), reading).strokes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--only", default="", help="a part of the name of the rows wanted")
    options = parser.parse_args()
    videos = sorted(options.folder.glob("*.mp4"))
    groups = [*sorted({prefix_of(str(video)) for video in videos}), "all"]
    print("| |", " | ".join(groups), "|\n|---|" + "---:|" * len(groups))
    with ProcessPoolExecutor(
        options.jobs, initializer=keep_to_one_thread, initargs=(True,)
    ) as pool:
        for tracer in (each for each in TRACERS if options.only in each):
            totals: dict[str, StrokeErrors] = defaultdict(StrokeErrors)
            for video, found in zip(videos, pool.map(errors, videos, repeat(tracer)), strict=True):
                totals[prefix_of(str(video))] += found
                totals["all"] += found
            shares = (f"{100 * totals[group].accuracy:.1f}" for group in groups)
            print(f"| `{tracer}` |", " | ".join(shares), "|", flush=True)


if __name__ == "__main__":
    main()
