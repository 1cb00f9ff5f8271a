"""Strokes right for each tracer, and for the default one without each source of evidence.

python benchmarks/tracers.py FOLDER [--jobs N]
"""

import argparse
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from itertools import repeat
from pathlib import Path
from unittest.mock import patch

import numpy as np

import inktrace
from inktrace.capture._video import keep_to_one_thread
from inktrace.evaluation._labels import label_path, load_labels
from inktrace.evaluation._metrics import StrokeErrors
from inktrace.evaluation._videos import prefix_of, score_video

_EVIDENCE, _PRICING = "inktrace.tracing._evidence", "inktrace.tracing._pricing"

VARIANTS: dict[str, tuple[str, dict[str, object]]] = {
    "`switch`": ("switch", {}),
    "`occupancy`": ("occupancy", {}),
    "`default`": ("default", {}),
    "without the tip": (
        "default",
        {
            f"{_EVIDENCE}.presence": lambda views, *_: np.zeros(views.shape, np.float32),
            "inktrace.tracing._default._VISITED": 0,  # or every dot would be dropped
        },
    ),
    "without time bounds": ("default", {f"{_PRICING}._BOUND": 0.0, f"{_PRICING}._HIDDEN": 0.0}),
    "without registration": ("default", {"inktrace.page._steady.Steadier.follow": lambda *_: 0}),
    "without the writer's drift": ("default", {f"{_PRICING}._HABIT": 0.0}),
    "without cuts at pauses": (
        "default",
        {"inktrace.text._line_assembler.cut_at_pauses": lambda character, _: character},
    ),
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
    options = parser.parse_args()
    videos = sorted(options.folder.glob("*.mp4"))
    groups = [*sorted({prefix_of(str(video)) for video in videos}), "all"]
    print("| |", " | ".join(groups), "|\n|---|" + "---:|" * len(groups))
    with ProcessPoolExecutor(options.jobs, initializer=keep_to_one_thread) as pool:
        for variant in VARIANTS:
            totals: dict[str, StrokeErrors] = defaultdict(StrokeErrors)
            for video, found in zip(videos, pool.map(errors, videos, repeat(variant)), strict=True):
                totals[prefix_of(str(video))] += found
                totals["all"] += found
            shares = (f"{100 * totals[group].accuracy:.1f}" for group in groups)
            print(f"| {variant} |", " | ".join(shares), "|", flush=True)


if __name__ == "__main__":
    main()
