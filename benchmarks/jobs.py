"""How much faster `inktrace read` is on a folder with several jobs, and whether it agrees.

    python benchmarks/jobs.py FOLDER [--jobs 2] [--rounds 3]

Whole commands are timed by the clock, start-up included, so the computer must be otherwise idle.
Exits with 1 if the outputs differ or the gain is below `--at-least`.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time


def timed_read(folder: str, jobs: int) -> tuple[float, float, bytes]:
    """Seconds by the clock, seconds of processor time, and the output."""
    command = [sys.executable, "-m", "inktrace", "read", folder, "--json", "--jobs", str(jobs)]
    began, before = time.perf_counter(), os.times()
    done = subprocess.run(command, capture_output=True)
    seconds, after = time.perf_counter() - began, os.times()
    if done.returncode:
        sys.exit(done.stderr.decode())
    busy = after.children_user + after.children_system
    return seconds, busy - before.children_user - before.children_system, done.stdout


def warm_up() -> None:
    """Have the kernels compiled, so that the first run does not pay for it."""
    with tempfile.TemporaryDirectory() as folder:
        video = f"{folder}/warm.mp4"
        for arguments in (["simulate", "永", "-o", video], ["read", video]):
            command = [sys.executable, "-m", "inktrace", *arguments]
            subprocess.run(command, check=True, capture_output=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder")
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--at-least", type=float, default=1.5)
    arguments = parser.parse_args()

    warm_up()
    best: dict[int, float] = {}
    outputs = set()
    # The two take turns, so that a slow spell of the computer falls on both.
    for jobs in (1, arguments.jobs) * arguments.rounds:
        seconds, busy, output = timed_read(arguments.folder, jobs)
        print(f"--jobs {jobs}: {seconds:.1f} s, {busy / seconds:.2f} cores busy", flush=True)
        best[jobs] = min(seconds, best.get(jobs, seconds))
        outputs.add(output)
    gain = best[1] / best[arguments.jobs]
    print(f"{gain:.2f} times as fast; {'the same' if len(outputs) == 1 else 'DIFFERENT'} output")
    sys.exit(len(outputs) > 1 or gain < arguments.at_least)


if __name__ == "__main__":
    main()
