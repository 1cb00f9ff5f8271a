"""How often `inktrace check` names a fault, and how often it finds none.

    python benchmarks/feedback.py --lang ja ink INK...    plants one fault at a time in ink
    python benchmarks/feedback.py video VIDEO...          videos with labels beside them

A planted fault counts as named only with the right kind and stroke number.
"""

import argparse
import time
from collections import Counter
from pathlib import Path

import numpy as np

import inktrace
from inktrace.batch._checker import Checker
from inktrace.batch._job import Options
from inktrace.feedback._judge import check_character
from inktrace.ink._geometry import arc_lengths, bounds, extent, resample
from inktrace.ink.formats._loading import load_ink


def longest(strokes):
    return int(np.argmax([arc_lengths(stroke)[-1] for stroke in strokes]))


def reverse(strokes, k):
    return [*strokes[:k], strokes[k][::-1], *strokes[k + 1 :]], {("direction", k + 1)}


def swap(strokes, a, b):
    swapped = list(strokes)
    swapped[a], swapped[b] = strokes[b], strokes[a]
    return swapped, {("order", a + 1), ("order", b + 1)}


def omit(strokes, k):
    return [*strokes[:k], *strokes[k + 1 :]], {("missing", k + 1)}


def join(strokes, k):
    joined = np.concatenate(strokes[k : k + 2])
    return [*strokes[:k], joined, *strokes[k + 2 :]], {("joined", k + 1), ("joined", k + 2)}


def split(strokes, k):
    points = resample(strokes[k], 40)
    return [*strokes[:k], points[:20], points[20:], *strokes[k + 1 :]], {("split", k + 1)}


def add(strokes, k, rng):
    middle, angle = rng.uniform(*bounds(strokes)), rng.uniform(0, 2 * np.pi)
    half = 0.12 * extent(strokes) * np.array([np.cos(angle), np.sin(angle)])
    stray = np.array([middle - half, middle + half])
    return [*strokes[:k], stray, *strokes[k:]], {("extra", k + 1)}


def planted(strokes, rng):
    """Each kind of fault: the altered strokes, and what must be said of them."""
    count = len(strokes)
    yield "longest stroke reversed", *reverse(strokes, longest(strokes))
    yield "any stroke reversed", *reverse(strokes, rng.integers(count))
    yield "longest stroke split", *split(strokes, longest(strokes))
    yield "a stray stroke added", *add(strokes, rng.integers(count), rng)
    if count > 1:
        k = rng.integers(count - 1)
        yield "first and last swapped", *swap(strokes, 0, count - 1)
        yield "two neighbours swapped", *swap(strokes, k, k + 1)
        yield "two neighbours joined", *join(strokes, k)
        yield "any stroke left out", *omit(strokes, rng.integers(count))


def faults_of(character, lang):
    faults = check_character(character, lang=lang).faults
    return {(fault.kind, fault.stroke) for fault in faults}


def measure_ink(path, lang, every):
    characters = load_ink(path)[::every]
    rng = np.random.default_rng(0)
    faults_of(characters[0], lang)  # compiles
    start = time.process_time()
    clean = [not faults_of(character, lang) for character in characters]
    ms = 1000 * (time.process_time() - start) / len(characters)
    print(f"{path.name}: no fault on {np.mean(clean):.1%} of {len(clean)}; {ms:.0f} ms each")

    results = {}
    for character, was_clean in zip(characters, clean, strict=True):
        for name, strokes, wanted in planted([each[:, :2] for each in character.upright()], rng):
            found = faults_of(inktrace.Character(tuple(strokes), character.char), lang)
            results.setdefault(name, []).append((was_clean, wanted <= found, wanted == found))
    # Where a writer's own order is wrong, the written number is not the standard one.
    print(f"  {'planted fault':<26}{'named, all':>12}{'named, faultless':>18}{'and no other':>14}")
    for name, rows in results.items():
        was_clean, named, alone = np.array(rows).T
        print(
            f"  {name:<26}{named.mean():>12.1%}{named[was_clean].mean():>18.1%}"
            f"{alone[was_clean].mean():>14.1%}"
        )


def measure_videos(paths, lang):
    """As `check --expect`, on videos of one character.

    The truth is the check of the labelled strokes, so this measures what tracing costs.
    """
    counts = Counter()
    for path in paths:
        (label,) = load_ink(path.with_suffix(".json"))
        true = faults_of(label, lang)
        (reading,) = Checker(Options(lang), label.char).load(str(path), print, lambda share: None)
        found = set().union(*(faults_of(each, lang) for each in reading.characters))
        for side, faults in (("true", true), ("named", true & found), ("false", found - true)):
            counts.update((kind, side) for kind, _ in faults)
        counts["faultless", "true"] += not true
        counts["faultless", "named"] += not true and not found
    print(f"{len(paths)} videos\n  {'':<10}{'in labels':>10}{'named':>8}{'false':>8}")
    for kind in ("direction", "order", "missing", "extra", "joined", "split", "faultless"):
        true, named, false = (counts[kind, side] for side in ("true", "named", "false"))
        print(f"  {kind:<10}{true:>10}{named:>8}{false:>8}")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("kind", choices=("ink", "video"))
    parser.add_argument("paths", nargs="+", type=Path)
    parser.add_argument("--lang", default="all", choices=("all", "zh", "ja"))
    parser.add_argument("--every", type=int, default=1, help="take every Nth character of ink")
    arguments = parser.parse_args()
    if arguments.kind == "video":
        measure_videos(arguments.paths, arguments.lang)
    else:
        for path in arguments.paths:
            measure_ink(path, arguments.lang, arguments.every)


if __name__ == "__main__":
    main()
