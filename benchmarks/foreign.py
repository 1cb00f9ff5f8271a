"""How often ink that is no text inktrace knows gives some: other scripts, and doodles.

    OPENBLAS_NUM_THREADS=1 python -m benchmarks.foreign [--samples N] [--seed N]

The scripts are imitated: random letters of DejaVu Sans and Noto Sans CJK are thinned to lines and
distorted. Debian has those fonts in fonts-dejavu-core and fonts-noto-cjk.
"""

import argparse
from collections.abc import Iterator

import numpy as np
from numpy.random import Generator
from PIL import Image, ImageDraw, ImageFont
from skimage.morphology import skeletonize

import inktrace
from inktrace.ink import Stroke, bounds
from inktrace.recognition._distort import distort
from training.tracing.figures import _doodle

SCRIPTS = {
    "Hangul": ("NotoSansCJK-Regular.ttc", 0xAC00, 0xD7A3),
    "Georgian": ("DejaVuSans.ttf", 0x10D0, 0x10F0),
    "Armenian": ("DejaVuSans.ttf", 0x561, 0x586),
    "Hebrew": ("DejaVuSans.ttf", 0x5D0, 0x5EA),
    "Arabic": ("DejaVuSans.ttf", 0x627, 0x63A),
    "Lao": ("DejaVuSans.ttf", 0xE99, 0xE9F),
}
_CELL, _SHORTEST = 96, 6  # pixels


def lines_of(char: str, font: str) -> list[Stroke]:
    """In a unit cell. Each line starts at the top left of what is left, and keeps its heading."""
    image = Image.new("1", (_CELL, _CELL))
    face = ImageFont.truetype(font, 0.8 * _CELL)
    ImageDraw.Draw(image).text((_CELL / 2, _CELL / 2), char, 1, face, "mm")
    left = {complex(x, y) for y, x in np.argwhere(skeletonize(np.array(image, np.uint8)))}
    steps, lines = [complex(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1)], []
    while left:
        ends = [each for each in left if sum(each + step in left for step in steps) <= 2]
        line = [min(ends or left, key=lambda each: (each.real + each.imag, each.real))]
        left.remove(line[0])
        while near := [line[-1] + step for step in steps if line[-1] + step in left]:
            line.append(max(near, key=lambda each: abs(each - line[-6:][0])))
            left.remove(line[-1])
        lines.append(np.column_stack((np.real(line), np.imag(line))) / _CELL)
    return [each for each in lines if len(each) >= _SHORTEST]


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
            yield [100 * np.column_stack((each.real, each.imag)) for each in _doodle(rng)]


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
