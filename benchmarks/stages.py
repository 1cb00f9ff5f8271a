"""What each stage of the default engine achieves on labelled ink, and how true its scores are.

python benchmarks/stages.py --lang zh DATA/ink/hanzi.jsonl
"""

import argparse
from itertools import pairwise
from pathlib import Path

import numpy as np

from inktrace import Recognizer
from inktrace.ink.formats._loading import load_ink
from inktrace.recognition._coarse import embed, first_stage
from inktrace.recognition._path import flatten

SCORE_BANDS = (0, 0.5, 0.7, 0.9, 0.99, 1.001)


def outcome(character, lang):
    """The first stage's count of candidates, whether it kept the label and whether it led with
    it; then whether the whole engine did, and with what score."""
    strokes = character.upright()
    rivals, _ = first_stage(lang).candidates(embed(*flatten(strokes)))
    chars = list(rivals)
    (best,) = Recognizer(lang=lang).recognize(strokes, 1)
    label = character.char
    return len(chars), label in chars, label == chars[0], label == best.char, best.score


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--lang", default="all")
    arguments = parser.parse_args()
    print("| File | Candidates | Right one kept | Top-1, first stage | Top-1, both |")
    print("|---|--:|--:|--:|--:|")
    outcomes = []
    for path in arguments.files:
        rows = [outcome(each, arguments.lang) for each in load_ink(path) if each.char]
        count, *shares, _ = np.mean(rows, axis=0)
        print(f"| {path.stem} | {count:.1f} |", *(f"{100 * share:.1f} |" for share in shares))
        outcomes += rows
    *_, right, scores = np.transpose(outcomes)
    print("\n| Score | Samples | Mean score | Right |\n|---|--:|--:|--:|")
    for low, high in pairwise(SCORE_BANDS):
        if (band := (low <= scores) & (scores < high)).any():
            print(
                f"| {low} to {min(high, 1)} | {band.sum()}",
                f"| {scores[band].mean():.3f} | {right[band].mean():.3f} |",
            )


if __name__ == "__main__":
    main()
