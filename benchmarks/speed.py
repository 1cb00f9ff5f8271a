"""`inktrace read` beside a bare OpenCV decoding loop: time and peak memory, start-up included.

    python benchmarks/speed.py VIDEO... [--runs N] [--together] [--first [OTHER_CHECKOUT]]
                               [--ocr PYTHON]

`--ocr` names the Python of an environment that has RapidOCR, which reads one frame of each second.
"""

import argparse
import os
import subprocess
import sys
import time
from statistics import median
from tempfile import TemporaryDirectory

BARE = """
import cv2, sys
for video in map(cv2.VideoCapture, sys.argv[1:]):
    while video.read()[0]: pass
"""
PHOTOGRAPHS = """
import cv2, itertools, rapidocr, sys
read = rapidocr.RapidOCR(params={"Global.log_level": "error"})
for video in map(cv2.VideoCapture, sys.argv[1:]):
    for index in itertools.takewhile(lambda _: video.grab(), itertools.count()):
        if index % round(video.get(cv2.CAP_PROP_FPS)) == 0: read(video.retrieve()[1])
"""
READ = "-m", "inktrace", "read"


def measure(
    *arguments: str, python: str = sys.executable, **environment: str
) -> tuple[float, float, float]:
    """Seconds, seconds of all processors together, and peak megabytes of one Python process."""
    environment["PYTHONDONTWRITEBYTECODE"] = ""  # an installed copy has its bytecode
    start = time.perf_counter()
    process = subprocess.Popen(
        [python, *arguments], stdout=subprocess.DEVNULL, env=os.environ | environment
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {arguments}")
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, megabytes


def first_read(video: str, checkout: str) -> float:
    """Seconds, with nothing compiled."""
    with TemporaryDirectory() as empty:
        return measure("-P", *READ, video, NUMBA_CACHE_DIR=empty, PYTHONPATH=checkout)[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("videos", nargs="+")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--together", action="store_true", help="read all in one command")
    parser.add_argument(
        "--first", nargs="*", metavar="OTHER_CHECKOUT", help="also time a run that compiles"
    )
    parser.add_argument("--ocr", metavar="PYTHON", help="also time RapidOCR")
    options = parser.parse_args()
    if options.first is not None:
        checkouts = [".", *options.first]
        rounds = [
            [first_read(options.videos[0], c) for c in checkouts] for _ in range(options.runs)
        ]
        own, *others = map(median, zip(*rounds, strict=True))
        print(f"with nothing compiled: {own:.1f} s")
        for checkout, seconds in zip(options.first, others, strict=True):
            print(f"  {own / seconds:.2f} times the {seconds:.1f} s of {checkout}")
    measure(*READ, options.videos[0])  # fills numba's cache
    print(f"--help: {median(measure('-m', 'inktrace', '--help')[0] for _ in range(5)):.2f} s")
    print("bare s  read s  ratio  bare CPU s  read CPU s  ratio  peak MB")
    for videos in [options.videos] if options.together else [[each] for each in options.videos]:
        runs = [
            (*measure("-c", BARE, *videos), *measure(*READ, *videos)) for _ in range(options.runs)
        ]
        bare, bare_busy, _, read, busy, memory = map(median, zip(*runs, strict=True))
        print(
            f"{bare:6.2f}  {read:6.2f}  {read / bare:5.2f}  "
            f"{bare_busy:10.2f}  {busy:10.2f}  {busy / bare_busy:5.2f}  {memory:7.0f} ",
            *videos,
            flush=True,
        )
        if options.ocr:
            seconds = measure("-c", PHOTOGRAPHS, *videos, python=options.ocr)[0]
            print(f"  {read / seconds:.2f} times the {seconds:.1f} s of RapidOCR")


if __name__ == "__main__":
    main()
