"""How near the table of `inktrace measure` comes to that of the labels.

    inktrace read FOLDER --json > results.jsonl && python benchmarks/kinematics.py results.jsonl

It takes the strokes that were traced rightly, under a camera at rest, in the frame's pixels.
"""

import argparse
from dataclasses import replace

import numpy as np

import inktrace
from inktrace.evaluation import label_path, load_labels, pair_strokes

COLUMNS = ("length", "mean_speed", "peak_speed")


def table(characters):
    rows = inktrace.measure([replace(each, rectification=(), on_page=()) for each in characters])
    return np.array([[row[name] for name in COLUMNS] for row in rows], float)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("results")
    errors = []
    for reading in inktrace.load(parser.parse_args().results):
        labels = load_labels(label_path(reading.source))
        if labels.characters and not labels.moving:
            true, traced = table(labels.characters), table(reading.characters)
            pairs = pair_strokes(labels.characters, reading.characters, running=labels.running)
            errors += [traced[each.traced] / true[each.true] - 1 for each in pairs]
    print(
        f"{len(errors)} strokes\n| Column | Bias | Median error | 90% within |\n|---|--:|--:|--:|"
    )
    for name, own in zip(COLUMNS, np.transpose(errors), strict=True):
        median, most = np.nanquantile(np.abs(own), (0.5, 0.9))
        print(f"| `{name}` | {np.nanmedian(own):+.1%} | {median:.1%} | {most:.1%} |")


if __name__ == "__main__":
    main()
