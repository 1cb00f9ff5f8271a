"""Time and peak memory of `inktrace read` on one simulated sheet, and on ten in a row.

python benchmarks/long_video.py
"""

import tempfile
from pathlib import Path

from speed import measure

from inktrace.evaluation.simulator import Film, scene

SHEET = "春夏秋冬\n山川日月"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        results = []
        for sheets in (1, 10):
            video = Path(folder, f"{sheets}.mp4")
            Film("\f".join([SHEET] * sheets), scene("page", "quick")).save(video)
            measure("-m", "inktrace", "read", str(Path(folder, "1.mp4")))  # fills numba's cache
            results.append(measure("-m", "inktrace", "read", str(video)))
            print(f"{sheets:2} sheets: {results[-1][0]:.1f} s, {results[-1][2]:.0f} MB", flush=True)
    (short, _, small), (long, _, large) = results
    print(f"ten times the video: {long / short:.1f} times the time, {large / small:.2f} the memory")


if __name__ == "__main__":
    main()
