"""Whether `inktrace live` keeps up, agrees with `read`, and how long characters take to settle.

    python benchmarks/live.py FOLDER_OR_VIDEO... [--window]

Each labelled video is played at its own speed, so the computer must be otherwise idle. The delay
runs from the true end of a character's last stroke to the `at` of the character read in its place.
A file waits where a camera would drop frames, so frames that had to wait count as dropped.
Exits with 1 if a text differs, a frame is dropped, or the median delay is above `--at-most`.
"""

import argparse
import json
import re
import subprocess
import sys
from collections.abc import Iterator, Sequence
from statistics import median

from inktrace import Character
from inktrace.evaluation._labels import label_path, load_labels
from inktrace.ink._types import text_of
from inktrace.ink.formats._json import character_from_json
from inktrace.paths import find_videos


def inktrace(*arguments: str) -> tuple[list[dict], str]:
    """The command's JSON lines, and its messages."""
    command = [sys.executable, "-m", "inktrace", *arguments, "--json"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    if done.returncode:
        sys.exit(done.stderr)
    return [json.loads(line) for line in done.stdout.splitlines()], done.stderr


def delays(true: Sequence[Character], settled: Sequence[dict]) -> Iterator[float]:
    """For each true character, by the one that holds most of its time. Unread ones never settle."""
    for character in true:
        began, ended = character.strokes[0][0, 2], character.strokes[-1][-1, 2]
        overlaps = [
            (min(ended, each["strokes"][-1][-1][2]) - max(began, each["strokes"][0][0][2]), each)
            for each in settled
        ]
        overlap, best = max(overlaps, key=lambda pair: pair[0], default=(0, {}))
        yield best["at"] - ended if overlap > 0 else float("inf")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("paths", nargs="+")
    parser.add_argument("--window", action="store_true", help="show the window, as users do")
    parser.add_argument("--at-most", type=float, default=2.0, metavar="SECONDS")
    arguments = parser.parse_args()

    waits: list[float] = []
    agreed = frames = dropped = 0
    videos = find_videos(arguments.paths)
    for video in videos:
        if not isinstance(video, str):
            sys.exit(video.error)
        labels = load_labels(label_path(video))
        (reading,), _ = inktrace("read", video)
        settled, messages = inktrace("live", video, *["--no-window"] * (not arguments.window))
        tally = re.search(r"(\d+) frames, (\d+) dropped(?:; (\d+) had to wait)?", messages)
        assert tally, messages
        count, lost = int(tally[1]), int(tally[2]) + int(tally[3] or 0)
        same = text_of(map(character_from_json, settled)) == reading["text"]
        own = list(delays(labels.characters, settled))
        print(
            f"{video}: {'same' if same else 'DIFFERENT'} text, {lost} of {count} frames dropped, "
            f"delays {' '.join(f'{each:.1f}' for each in own)}",
            flush=True,
        )
        waits += own
        agreed, frames, dropped = agreed + same, frames + count, dropped + lost
    if not waits:
        sys.exit("no video has labelled strokes")
    print(
        f"the same text in {agreed} of {len(videos)} videos; {dropped} of {frames} frames dropped; "
        f"median delay {median(waits):.2f} s over {len(waits)} characters"
    )
    sys.exit(int(agreed < len(videos) or dropped > 0 or median(waits) > arguments.at_most))


if __name__ == "__main__":
    main()
