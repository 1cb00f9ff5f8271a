"""Draws the pictures of docs/stages.md from that page's own code. Run it in the project's root."""

import re
from pathlib import Path
from types import SimpleNamespace

import cv2
import numpy as np

from inktrace import stages

HERE = Path(__file__).parent
COLOURS = [
    (194, 95, 29),
    (98, 127, 11),
    (196, 69, 122),
    (0, 95, 163),
    (158, 124, 10),
    (18, 122, 88),
]
BLACK, GREY, RED = (30, 30, 30), (190, 190, 190), (40, 40, 220)


def save(name, tiles):
    framed = [np.pad(each, ((3, 3), (3, 3), (0, 0)), constant_values=225) for each in tiles]
    cv2.imwrite(str(HERE / f"{name}.png"), np.hstack(framed), (cv2.IMWRITE_PNG_COMPRESSION, 9))


def shown(mask, ink=BLACK):
    return np.where(mask[..., None], ink, 255).astype(np.uint8)


def small(picture):
    return cv2.resize(picture, (140, 140), interpolation=cv2.INTER_AREA)


def line(picture, points, colour, thickness=1):
    fixed = np.rint(16 * np.asarray(points)[:, :2]).astype(np.int32)
    cv2.polylines(picture, [fixed], False, colour, thickness, cv2.LINE_AA, 4)


def write(picture, text, place, colour=BLACK):
    place = np.rint(place).astype(int).tolist()
    cv2.putText(picture, text, place, cv2.FONT_HERSHEY_SIMPLEX, 0.45, colour, 1, cv2.LINE_AA)


def plot(title, curve, dots):
    """Each is a list of x and y."""
    picture, both = np.full((170, 286, 3), 255, np.uint8), np.vstack((curve, dots))
    low, span = both.min(axis=0), np.maximum(np.ptp(both, axis=0), 1)
    curve, dots = ((np.array(e) - low) / span * (266, -130) + (10, 160) for e in (curve, dots))
    line(picture, curve, BLACK)
    for dot in dots:
        line(picture, [dot, dot], RED, 7 if len(dots) == 1 else 3)
    write(picture, title, (10, 17))
    return picture


def main():
    names = {}
    for code in re.findall(
        r"```python\n(.*?)```", (HERE.parent / "stages.md").read_text("utf-8"), re.S
    ):
        exec(code, names)
    page = SimpleNamespace(**names)
    chosen = [*np.linspace(0.2, 0.75, 5) * len(page.frames), -1]
    save("1-frames", [small(page.frames[int(each)]) for each in chosen])
    save("2-binary", [small(shown(page.binary[int(each)])) for each in chosen])
    thinned, chains, strokes = (shown(page.reference, GREY) for _ in range(3))
    thinned[page.skeleton] = BLACK
    for chain, colour in zip(page.chains, COLOURS * 3, strict=False):
        line(chains, chain, colour, 2)
    save("3-skeleton", [shown(page.reference), thinned, chains])
    counts, fits = [], []
    for number in np.argsort([-len(each) for each in page.chains])[:3]:
        chain, found = page.chains[number], page.emerged[number]
        own, frame = page.lines[number][len(chain) // 2], found[len(chain) // 2]
        counts.append(plot("black pixels against frame", [*enumerate(own)], [(frame, own[frame])]))
        found = found[
            max(stages.split_at_jumps(chain, found / page.fps, width=page.width), key=len)
        ]
        fitted = [*enumerate(stages.fit_line(found))]
        fits.append(plot("frame against place", fitted, [*enumerate(found)]))
    save("4-occupancy", counts)
    save("5-fit", fits)
    for number, (stroke, colour) in enumerate(zip(page.strokes, COLOURS * 3, strict=False), 1):
        line(strokes, stroke, colour, 2)
        line(strokes, stroke[[0, 0]], colour, 8)
        write(strokes, str(number), stroke[0, :2] - (15, 4), colour)
    save("6-strokes", [strokes])


if __name__ == "__main__":
    main()
