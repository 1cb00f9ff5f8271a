"""How well writing on a printed worksheet is read and checked, in simulated video.

    python benchmarks/worksheet.py
    python benchmarks/worksheet.py --pale '#fadedb' --places 'pale models'   # another tint

The sheet is the real PDF, rendered by poppler's pdftoppm. Each take shows part of it, with
the stroke order, and writes two characters in each of two rows: over the pale models, in
the empty squares, or on plain paper for comparison. The writing is faultless. A character passes
if it is checked and has no fault, and is wholly seen if no stroke was left unjudged either.
"""

import argparse
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

import cv2
import numpy as np

import inktrace
from inktrace.api import Checker
from inktrace.evaluation.simulator import Film, Printout, scene
from inktrace.reading import Options
from inktrace.views import _worksheet
from inktrace.views._worksheet import Worksheet

DPI = 200
TEXTS = {"zh": "天永我学写字你好", "ja": "山花あ空を雨年気"}
TAKES = {
    "gel": ("zh", "tian", ["gel"]),
    "ballpoint": ("ja", "mi", ["ballpoint"]),
    "pencil": ("zh", "mi", ["pencil"]),
    "pencil, left hand": ("ja", "tian", ["pencil", "left"]),
    "gel, handheld": ("ja", "tian", ["gel", "handheld"]),
    "ballpoint, printed in grey": ("zh", "tian", ["ballpoint"]),
}
PLACES = {"plain paper": None, "pale models": 1, "empty squares": 5}
COUNTS = ("written", "read", "passed", "seen", "accused", "surplus")


def rendered(sheet, *, grey=False):
    """The first page, as a printer would give it."""
    command = ["pdftoppm", "-r", str(DPI), "-singlefile", *["-gray"] * grey, "-"]
    image = subprocess.run(command, input=sheet.pdf(), capture_output=True, check=True).stdout
    return cv2.imdecode(np.frombuffer(image, np.uint8), cv2.IMREAD_COLOR)


def film(sheet, picture, rows, column, times, *presets, seed=0, **settings):
    """A hand writes the letter of each of `rows` so many `times`, from `column` on."""
    blocks = sheet.pages()[0]
    first = np.add((sheet.left, blocks[rows[0]].squares_top), sheet.square / 2)
    first[0] += (column or 0) * sheet.square
    size = 0.72 * sheet.square  # what a model's strokes span
    settings = {
        "size": (960, 540),
        "fps": 20,
        "character_size": 0.15,
        "character_mm": size,
        "pitch": sheet.square / size,
        "line_pitch": (blocks[1].squares_top - blocks[0].squares_top) / size,
        "printout": column and Printout(picture, DPI / 25.4, tuple(first)),
        "desk": False,
        "wobble": 0.02,
    } | settings
    text = "\n".join(sheet.letters[row] * times for row in rows)
    return Film(text, scene(*presets, **settings), seed=seed, lang=sheet.standard)


def measure(video, written, lang):
    """Counts for one take, through `read` and through `check --expect`."""
    read = inktrace.read(video, lang=lang).text
    checker = Checker(Options(lang), "".join(dict.fromkeys(written)))
    (reading,) = checker.load(str(video), print, lambda share: None)
    verdicts = [verdict for _, verdict in checker.judge(reading)]
    passed = [each.char for each in verdicts if not (each.faults or each.unchecked)]
    return Counter(
        written=len(written),
        read=(Counter(read) & Counter(written)).total(),
        passed=(Counter(passed) & Counter(written)).total(),
        seen=sum(not (each.faults or each.caveat) for each in verdicts),
        accused=sum(bool(each.faults) for each in verdicts),
        surplus=max(0, len(verdicts) - len(written)),
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--pale", default=_worksheet._PALE)
    parser.add_argument("--places", nargs="+", choices=PLACES, default=PLACES)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    _worksheet._PALE = arguments.pale
    print("| On | Take | Written | Read right | Passed | Wholly seen | Accused | Surplus |")
    print("|---|---|--:|--:|--:|--:|--:|--:|")

    def report(place, name, counts):
        cells = (counts[key] for key in COUNTS)
        print(f"| {place} | {name} | {' | '.join(map(str, cells))} |", flush=True)

    for place in arguments.places:
        total = Counter()
        for number, (name, (lang, grid, presets)) in enumerate(TAKES.items()):
            sheet = Worksheet(TEXTS[lang], lang, grid=grid)
            picture, rows = rendered(sheet, grey="grey" in name), (number + 1, number + 2)
            seed = number + len(TAKES) * arguments.seed
            take = film(sheet, picture, rows, PLACES[place], 2, *presets, seed=seed)
            with tempfile.TemporaryDirectory() as folder:
                video = take.save(Path(folder) / "take.mp4")
                counts = measure(video, take.text.replace("\n", ""), lang)
            report(place, name, counts)
            total.update(counts)
        report(place, "**all**", total)


if __name__ == "__main__":
    main()
