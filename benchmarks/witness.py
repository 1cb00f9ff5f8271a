"""What the picture reader adds to the time of `read`, and the text that comes of it.

    python benchmarks/witness.py VIDEO...

Each draft of the text is made twice, with the picture and without, so both times are from one run
and one trace. The first video pays for loading the picture reader.
"""

import argparse
import os
import time
from collections import defaultdict
from pathlib import Path
from unittest.mock import patch

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

import inktrace
from inktrace.capture import keep_to_one_thread
from inktrace.evaluation import label_path, load_labels
from inktrace.evaluation._metrics import character_errors
from inktrace.picture import Photo
from inktrace.text import RunningText


def timed_read(video: Path) -> tuple[str, float, float]:
    """The text, the processor seconds without the picture reader, and those that it adds."""
    seconds = defaultdict(float)
    read, photo_of = RunningText.read, Photo.of

    def timed(name, function, *arguments):
        began = time.process_time()
        result = function(*arguments)
        seconds[name] += time.process_time() - began
        return result

    def twice(text, strokes, finished, photo=None):
        timed("without", read, text, strokes, finished)
        return timed("with", read, text, strokes, finished, photo)

    with (
        patch.object(RunningText, "read", twice),
        patch.object(Photo, "of", lambda *given: timed("with", photo_of, *given)),
    ):
        text = timed("all", inktrace.read, video).text
    return text, seconds["all"] - seconds["with"], seconds["with"] - seconds["without"]


def row(name: str, plain: float, added: float, wrong: float, length: float) -> str:
    return f"{name:16}{plain:6.1f} s {added / plain:+5.0%}  {wrong:3.0f} wrong of {length:.0f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("videos", nargs="+", type=Path)
    videos = parser.parse_args().videos
    keep_to_one_thread(True)
    inktrace.read(Path(__file__).parents[1] / "samples" / "eternity.mp4", context=False)
    inktrace.read_ink([[(0, 5), (9, 5)], [(5, 0), (5, 9)]])  # loads the language models
    totals: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(4))
    for video in videos:
        text, *seconds = timed_read(video)
        labels = label_path(str(video))
        errors = character_errors(load_labels(labels).text, text) if labels.exists() else (0, 0)
        print(row(video.stem, *seconds, *errors), repr(text), flush=True)
        for group in video.stem.split("-")[0], "~all":
            totals[group] += *seconds, *errors
    print("", *(row(group.strip("~"), *each) for group, each in sorted(totals.items())), sep="\n")


if __name__ == "__main__":
    main()
