"""Strokes right for each tracer, and for the default one without each source of evidence.

python benchmarks/tracers.py FOLDER [--jobs N] [--only NAME]
"""

import argparse
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from itertools import repeat
from pathlib import Path
from unittest.mock import patch

import inktrace
from inktrace.capture import keep_to_one_thread
from inktrace.evaluation._labels import label_path, load_labels
from inktrace.evaluation._metrics import StrokeErrors
from inktrace.evaluation._videos import prefix_of, score_video

_COSTS, _CALIBRATION = "inktrace.tracing._costs", "inktrace.tracing._calibration"

VARIANTS: dict[str, tuple[str, dict[str, object]]] = {
    "`switch`": ("switch", {}),
    "`occupancy`": ("occupancy", {}),
    "`default`": ("default", {}),
    "without time bounds": ("default", {f"{_COSTS}._EARLY": 0.0, f"{_COSTS}._LATE": 0.0}),
    "without the shadow": ("default", {f"{_CALIBRATION}._MOST_ODDS": 0.0}),
    "without the pen's template": ("default", {"inktrace.page._pen_template._FIRST": 10**9}),
}


def errors(video: Path, variant: str) -> StrokeErrors:
    """The tracing errors of one variant on one labelled video."""
    tracer, changes = VARIANTS[variant]
    with ExitStack() as stack:
        for name, replacement in changes.items():
            stack.enter_context(patch(name, replacement))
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
    with ProcessPoolExecutor(options.jobs, initializer=keep_to_one_thread) as pool:
        for variant in (each for each in VARIANTS if options.only in each):
            totals: dict[str, StrokeErrors] = defaultdict(StrokeErrors)
            for video, found in zip(videos, pool.map(errors, videos, repeat(variant)), strict=True):
                totals[prefix_of(str(video))] += found
                totals["all"] += found
            shares = (f"{100 * totals[group].accuracy:.1f}" for group in groups)
            print(f"| {variant} |", " | ".join(shares), "|", flush=True)


if __name__ == "__main__":
    main()
