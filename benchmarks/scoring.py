"""The time to score 1,000 saved readings, against the time to trace them.

    python benchmarks/scoring.py FOLDER [--traced 16] [--readings 1000]

Some of the folder's labelled videos are traced, and that time is scaled up, without its start-up.
They are then linked under new names until there are enough, each with its labels and its reading,
and one whole `evaluate --results` is timed. Both are processor time.
Exits with 1 above a twentieth.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from itertools import cycle, islice
from pathlib import Path


def timed(*arguments):
    """Seconds of processor time, and the lines printed."""
    before = os.times()
    command = [sys.executable, "-m", "inktrace", *map(str, arguments), "--json"]
    lines = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout.splitlines()
    return sum(os.times()[2:4]) - sum(before[2:4]), [*map(json.loads, lines)]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--traced", type=int, default=16)
    parser.add_argument("--readings", type=int, default=1000)
    arguments = parser.parse_args()
    videos = sorted(arguments.folder.resolve().glob("*.mp4"))
    videos = videos[:: max(len(videos) // arguments.traced, 1)][: arguments.traced]

    timed("read", videos[0])  # it may have to compile
    first, _ = timed("read", videos[0])
    whole, readings = timed("read", videos[0], *videos, "--jobs", 1)
    tracing = (whole - first) / len(videos) * arguments.readings
    with tempfile.TemporaryDirectory() as folder:
        results = Path(folder, "results.jsonl")
        with results.open("w") as file:
            for number, reading in enumerate(islice(cycle(readings[1:]), arguments.readings)):
                video, copy = Path(reading["source"]), Path(folder, f"take-{number}.mp4")
                for ending in ".mp4", ".json":
                    copy.with_suffix(ending).symlink_to(video.with_suffix(ending))
                print(json.dumps(reading | {"source": str(copy)}), file=file)
        scoring, records = timed("evaluate", folder, "--results", results)
    print(
        f"{records[-1]['videos']:,} readings: {scoring:.1f} s to score, and {tracing:.0f} s to "
        f"trace as scaled from {len(videos)}; 1/{tracing / scoring:.0f}"
    )
    sys.exit(tracing < 20 * scoring)


if __name__ == "__main__":
    main()
