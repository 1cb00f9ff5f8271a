"""How true `measure`'s millimetres are, for each way to give the size, in simulated video.

    python benchmarks/millimetres.py            # the true strokes, so only the scale is judged
    python benchmarks/millimetres.py --traced   # the strokes as traced

A figure is the median error of a stroke's length in one take, and after it the largest. The
worksheet is the real PDF, rendered by poppler's pdftoppm.
"""

import argparse
from contextlib import suppress

import numpy as np
from worksheet import film as on_worksheet
from worksheet import rendered

import inktrace
from inktrace import InktraceError, Reading
from inktrace.evaluation import pair_strokes
from inktrace.evaluation.simulator import Film, scene
from inktrace.ink import arc_lengths, bounds
from inktrace.measuring import Ruler, pen_of
from inktrace.views import Worksheet

VIEWS = ("gel", "hard-shadow", "dim", "turned-90", "rolled", "slanted", "steep", "handheld")


def reading_of(film, traced):
    if not traced:  # labels do not say how the camera moved between characters
        return Reading("", film.characters[: 1 if film.moving else None])
    reader = inktrace.Reader()
    for frame, seconds in film:
        reader.push(frame, seconds)
    reader.finish()
    return reader.reading


def errors(film, reading, ruler):
    """Of the strokes that were traced rightly, as shares of their true lengths."""

    def frame_at(seconds):
        return next(frame for frame, shown in film if shown >= seconds - 0.5 / film.scene.fps)

    true = [stroke for each in film.on_paper for stroke in each.strokes]
    pairs = pair_strokes(film.characters, reading.characters, moving=film.moving)
    if not pairs:
        return "not traced"
    with suppress(InktraceError):
        found = pen_of(reading, ruler.scale(reading, frame_at)).strokes
        lengths = [
            [arc_lengths(e)[-1] for e in (found[p.traced].points, true[p.true])] for p in pairs
        ]
        shares = np.abs(np.divide(*np.transpose(lengths)) - 1)
        return f"{np.median(shares):.1%}, {shares.max():.1%}"
    return "not found"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--traced", action="store_true")
    parser.add_argument("--views", nargs="+", choices=VIEWS, default=VIEWS)
    arguments = parser.parse_args()
    sheet = Worksheet("天永我学写字你好", "zh")
    printed = rendered(sheet)
    print("| Scene | `--length` | `--paper` | `--square` |\n|---|--:|--:|--:|")
    for view in arguments.views:
        seed = VIEWS.index(view)
        card = Film("天下", scene("card", view, character_size=0.2, fps=20), seed=seed)
        squares = on_worksheet(sheet, printed, [0], 5, 2, view, seed=seed)
        on_card = reading_of(card, arguments.traced)
        written = card.on_paper[: None if arguments.traced else len(on_card.characters)]
        width = np.ptp(bounds(stroke for each in written for stroke in each.strokes), axis=0)[0]
        cells = (
            errors(card, on_card, Ruler(length=width)),
            errors(card, on_card, Ruler(paper="{}x{}".format(*card.paper))),
            errors(squares, reading_of(squares, arguments.traced), Ruler(square=sheet.square)),
        )
        print(f"| `{view}` |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
