"""Time for each character of a line of ink, how it grows with length, and the models' loading.

python benchmarks/lines.py LINES.jsonl...
"""

import argparse
import json
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

import inktrace

LOADING = """
import resource, time
from inktrace.text.language import load_language

def peak():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024

import numba; numba.njit(lambda: 0)()  # numba's own start is paid by any reading
began, before = time.process_time(), peak()
for name in "zh", "ja", "en":
    load_language(name).score("a")
print(f"three language models: {time.process_time() - began:.2f} s, {peak() - before:.0f} MB")
"""


def milliseconds(lines: list[tuple[str, list[np.ndarray]]]) -> float:
    """Of processor time for each character."""
    began = time.process_time()
    for _, strokes in lines:
        inktrace.read_ink(strokes)
    return 1000 * (time.process_time() - began) / sum(len(text) for text, _ in lines)


def end_to_end(lines: list[tuple[str, list[np.ndarray]]]) -> tuple[str, list[np.ndarray]]:
    """One long line."""
    joined, edge = [], 0.0
    for _, strokes in lines:
        points = np.vstack(strokes)
        low, size = points.min(axis=0), np.ptp(points, axis=0)
        joined += [(each - low) / size[1] + (edge, 0) for each in strokes]
        edge += size[0] / size[1] + 0.2
    return "".join(text for text, _ in lines), joined


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    files, every = parser.parse_args().files, []
    # First, as a child starts with its parent's peak memory.
    subprocess.run([sys.executable, "-c", LOADING], check=True)
    for path in files:
        records = map(json.loads, path.read_text(encoding="utf-8").splitlines())
        lines = [(r["text"], [np.array(s, float)[:, :2] for s in r["strokes"]]) for r in records]
        milliseconds(lines[:1])  # loads and compiles
        print(f"{milliseconds(lines):5.1f} ms a character in {path}", flush=True)
        every = max(every, lines, key=len)
    for count in 1, 4, 16:
        longer = [end_to_end(every[at : at + count]) for at in range(0, 16, count)]
        length = np.mean([len(text) for text, _ in longer])
        print(f"{milliseconds(longer):5.1f} ms a character in lines of {length:.0f}", flush=True)


if __name__ == "__main__":
    main()
