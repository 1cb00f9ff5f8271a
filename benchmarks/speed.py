"""`inktrace read` beside a bare OpenCV decoding loop: time and peak memory, start-up included.

python benchmarks/speed.py VIDEO... [--runs N]
"""

import argparse
import os
import subprocess
import sys
import time
from statistics import median

BARE = "import cv2, sys\nvideo = cv2.VideoCapture(sys.argv[1])\nwhile video.read()[0]: pass"


def measure(*arguments: str) -> tuple[float, float]:
    """Seconds and peak megabytes of one Python process."""
    start = time.perf_counter()
    process = subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {arguments}")
    return time.perf_counter() - start, usage.ru_maxrss / (
        2**20 if sys.platform == "darwin" else 2**10
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("videos", nargs="+")
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    measure("-m", "inktrace", "read", options.videos[0])  # fills numba's cache
    print(f"--help: {median(measure('-m', 'inktrace', '--help')[0] for _ in range(5)):.2f} s")
    print("bare s  read s  ratio  peak MB")
    for video in options.videos:
        runs = [
            (measure("-c", BARE, video)[0], *measure("-m", "inktrace", "read", video))
            for _ in range(options.runs)
        ]
        bare, read, memory = map(median, zip(*runs, strict=True))
        print(f"{bare:6.2f}  {read:6.2f}  {read / bare:5.2f}  {memory:7.0f}  {video}", flush=True)


if __name__ == "__main__":
    main()
