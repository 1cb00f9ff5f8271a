"""How often ink that is no text inktrace knows gives some: other scripts, and doodles.

    OPENBLAS_NUM_THREADS=1 python -m benchmarks.foreign [--samples N] [--seed N]

The scripts are imitated: random letters of DejaVu Sans and Noto Sans CJK are thinned to lines and
distorted. Debian has those fonts in fonts-dejavu-core and fonts-noto-cjk.
"""

import argparse
from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

import inktrace
from inktrace.ink import Stroke, bounds
from inktrace.recognition._distort import distort
from training.recognition.fonts import lines_of
from training.tracing.figures import doodle

SCRIPTS = {
    "Hangul": ("NotoSansCJK-Regular.ttc", 0xAC00, 0xD7A3),
    "Georgian": ("DejaVuSans.ttf", 0x10D0, 0x10F0),
    "Armenian": ("DejaVuSans.ttf", 0x561, 0x586),
    "Hebrew": ("DejaVuSans.ttf", 0x5D0, 0x5EA),
    "Arabic": ("DejaVuSans.ttf", 0x627, 0x63A),
    "Lao": ("DejaVuSans.ttf", 0xE99, 0xE9F),
}


def word(script: str, rng: Generator) -> list[Stroke]:
    font, first, last = SCRIPTS[script]
    strokes, edge = [], 0.0
    for code in rng.integers(first, last + 1, rng.integers(2, 8)):
        own = distort(lines_of(chr(code), font), rng)
        low, high = bounds(own)
        strokes += [100 * (each + np.array([edge - low[0], 0])) for each in own]
        edge += high[0] - low[0] + 0.12
    return strokes


def samples(kind: str, count: int, seed: int) -> Iterator[list[Stroke]]:
    rng = np.random.default_rng(seed)
    for _ in range(count):
        if kind in SCRIPTS:
            yield word(kind, rng)
        else:
            yield [100 * np.column_stack((each.real, each.imag)) for each in doodle(rng)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=20, help="of each kind")
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    for kind in *SCRIPTS, "doodles":
        texts = [inktrace.read_ink(e).text for e in samples(kind, given.samples, given.seed)]
        found = [each for each in texts if each]
        print(f"{kind:9} {len(found):2} of {len(texts)} give text", *map(repr, found), flush=True)


if __name__ == "__main__":
    main()
