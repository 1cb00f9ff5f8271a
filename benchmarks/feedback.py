"""How often `inktrace check` names a fault, and how often it finds none.

    python benchmarks/feedback.py --lang ja ink INK...    plants one fault at a time in ink
    python benchmarks/feedback.py --lang ja swaps         one character written for another
    python benchmarks/feedback.py video VIDEO...          videos with labels beside them
    python benchmarks/feedback.py --poor video VIDEO...   the same at 12 frames a second, faded in
                                                          and compressed hard; needs ffmpeg

A planted fault counts as named only with the right kind and stroke number.
"""

import argparse
import subprocess
import tempfile
import time
from collections import Counter
from pathlib import Path

import numpy as np

import inktrace
from inktrace.api import Checker
from inktrace.feedback._judge import check_character
from inktrace.ink._geometry import arc_lengths, bounds, extent, resample
from inktrace.ink.formats._loading import load_ink
from inktrace.reading import Options
from inktrace.recognition import commonness, standard_forms
from inktrace.recognition._coarse import first_stage
from inktrace.recognition._distort import distort

POOR = "-vf fps=12,fade=in:duration=0.5 -c:v libx264 -preset veryfast -crf 34 -threads 1"
LOOK_ALIKES = ("士土", "未末", "己已", "入人", "力刀", "夫天", "曰日")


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


def drawn_pairs(lang, rng):
    """Of common hanzi: the 200 most alike that have as many strokes, and 200 by chance."""
    first = first_stage(lang)
    chars = [c for c in first.chars if "一" <= c <= "鿿" and commonness(c, lang) == 0]
    vectors = np.array([first.prototype(each) for each in chars])
    counts = np.array([len(standard_forms(each, lang)[0].strokes) for each in chars])
    cosines = vectors @ vectors.T * (counts[:, None] == counts) * (1 - np.eye(len(chars)))
    alike = [(chars[n], chars[cosines[n].argmax()]) for n in np.argsort(-cosines.max(axis=1))[:200]]
    simple = [each for each, count in zip(chars, counts, strict=True) if count <= 6]
    return alike, [tuple(map(str, rng.choice(simple, 2, replace=False))) for _ in range(200)]


def measure_swaps(lang, every):
    """Imitated handwriting of one character, checked as another and as itself."""
    rng = np.random.default_rng(0)
    alike, unlike = drawn_pairs(lang, rng)
    listed = [pair[::way] for pair in LOOK_ALIKES for way in (1, -1)] * 10
    print(f"{'':<22}{'named':>8}{'passed':>8}{'advised':>8}{'itself accused':>16}")
    for name, pairs in (("listed", listed), ("most alike", alike), ("simple, by chance", unlike)):
        rows = []
        for written, meant in pairs[::every]:
            ink = inktrace.Character(tuple(distort(standard_forms(written, lang)[0].strokes, rng)))
            swap, own = (check_character(ink, each, lang=lang) for each in (meant, written))
            advised = bool(swap.faults) and not swap.is_other_character
            rows.append((swap.instead == written, swap.is_right, advised, bool(own.faults)))
        named, passed, advised, accused = np.mean(rows, axis=0)
        print(f"{len(rows):<4}{name:<18}{named:>8.1%}{passed:>8.1%}{advised:>8.1%}{accused:>16.1%}")


def read(path, char, lang, poor):
    """As `check --expect` reads it; if `poor`, after ffmpeg has spoilt it."""
    with tempfile.TemporaryDirectory() as folder:
        if poor:
            spoilt = Path(folder, path.name)
            command = ["ffmpeg", "-nostdin", "-v", "error", "-i", path, *POOR.split(), spoilt]
            subprocess.run(command, check=True)
            path = spoilt
        (reading,) = Checker(Options(lang), char).load(str(path), print, lambda share: None)
    return reading.characters


def measure_videos(paths, lang, poor):
    """On videos of one character.

    The truth is the check of the labelled strokes, so this measures what tracing costs.
    """
    counts, faultless = Counter(), Counter()
    for path in paths:
        (label,) = load_ink(path.with_suffix(".json"))
        true = faults_of(label, lang)
        verdicts = [check_character(each, lang=lang) for each in read(path, label.char, lang, poor)]
        found = {(fault.kind, fault.stroke) for each in verdicts for fault in each.faults}
        for side, faults in (("true", true), ("named", true & found), ("false", found - true)):
            counts.update((kind, side) for kind, _ in faults)
        if not true:
            unseen = not verdicts or any(each.caveat for each in verdicts)
            faultless["accused" if found else "not seen in full" if unseen else "passed"] += 1
    print(f"{len(paths)} videos\n  {'':<10}{'in labels':>10}{'named':>8}{'false':>8}")
    for kind in ("direction", "order", "missing", "extra", "joined", "split"):
        true, named, false = (counts[kind, side] for side in ("true", "named", "false"))
        print(f"  {kind:<10}{true:>10}{named:>8}{false:>8}")
    print(f"{faultless.total()} faultless characters")
    for fate in ("accused", "not seen in full", "passed"):
        print(
            f"  {fate:<20}{faultless[fate]:>8}{faultless[fate] / max(faultless.total(), 1):>8.1%}"
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("kind", choices=("ink", "swaps", "video"))
    parser.add_argument("paths", nargs="*", type=Path)
    parser.add_argument("--lang", default="all", choices=("all", "zh", "ja"))
    parser.add_argument("--every", type=int, default=1, help="take every Nth character of ink")
    parser.add_argument("--poor", action="store_true", help="spoil each video first")
    arguments = parser.parse_args()
    if arguments.kind == "video":
        measure_videos(arguments.paths, arguments.lang, arguments.poor)
    elif arguments.kind == "swaps":
        measure_swaps(arguments.lang, arguments.every)
    else:
        for path in arguments.paths:
            measure_ink(path, arguments.lang, arguments.every)


if __name__ == "__main__":
    main()
