"""The processor time of `read_ink` with no setting, against that with one BLAS thread.

    python benchmarks/blas.py LINES.jsonl [--rounds 3]

Whole programs are timed, start-up included. Exits with 1 above 1.2 times.
"""

import argparse
import os
import subprocess
import sys

PROGRAM = """
import json, sys, inktrace
for line in open(sys.argv[1], encoding="utf-8"):
    inktrace.read_ink(json.loads(line)["strokes"])
"""


def timed(lines, **settings):
    plain = {name: value for name, value in os.environ.items() if not name.endswith("_THREADS")}
    before = sum(os.times()[2:4])
    subprocess.run([sys.executable, "-c", PROGRAM, lines], env=plain | settings, check=True)
    return sum(os.times()[2:4]) - before


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("lines")
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    # The two take turns, so that a slow spell of the computer falls on both.
    rounds = [
        (timed(arguments.lines, OPENBLAS_NUM_THREADS="1"), timed(arguments.lines))
        for _ in range(arguments.rounds)
    ]
    one, unset = map(min, zip(*rounds, strict=True))
    print(f"{unset:.1f} s with no setting, {one:.1f} s with one thread: {unset / one:.2f} times")
    sys.exit(unset > 1.2 * one)


if __name__ == "__main__":
    main()
