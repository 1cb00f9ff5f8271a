"""Writer identification, with each test sample kept apart from the known ones.

    python benchmarks/writers.py DATA/ink/katakana.jsonl DATA/ink/kanji.jsonl

Each trial draws some characters of one writer as the sample. The rest of the file is known, except
any character of which that writer has no other copy: being the only one not to have written it
would give the writer away.
"""

import argparse
from pathlib import Path

import numpy as np

from inktrace.ink.formats._loading import load_ink
from inktrace.writers._habits import choices_in
from inktrace.writers._lineup import Lineup

SAMPLE_SIZES = (1, 5, 10, 20)
TRIALS = 200


def trial(characters, choices, writer, size, rng):
    """The verdict on `size` characters of `writer`, drawn at random."""
    own = [index for index, each in enumerate(characters) if each.writer == writer]
    drawn = set(rng.choice(own, size, replace=False).tolist())
    kept = {characters[index].char for index in own if index not in drawn}
    known = {each.writer: [] for each in characters}
    for index, each in enumerate(characters):
        if index not in drawn and each.char in kept:
            known[each.writer] += choices[index]
    return Lineup(known).identify([choice for index in drawn for choice in choices[index]])


def credit(verdict, writer):
    """1 for the first place, shared equally in a tie."""
    first = [name for name, chance in verdict.ranking if np.isclose(chance, verdict.ranking[0][1])]
    return (writer in first) / len(first)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--lang", default="ja")
    arguments = parser.parse_args()
    print("| File | Characters in the sample | Chance | Ranked first | Named | Right when named |")
    print("|---|--:|--:|--:|--:|--:|")
    for path in arguments.files:
        characters = [each for each in load_ink(path) if each.writer and each.char]
        choices = [choices_in(each, arguments.lang) for each in characters]
        writers = sorted({each.writer for each in characters})
        for size in SAMPLE_SIZES:
            rng = np.random.default_rng(size)
            truth = [writers[number % len(writers)] for number in range(TRIALS)]
            verdicts = [trial(characters, choices, w, size, rng) for w in truth]
            first = np.mean(list(map(credit, verdicts, truth)))
            named = [v.writer == w for v, w in zip(verdicts, truth, strict=True) if v.writer]
            print(
                f"| {path.stem} | {size} | {1 / len(writers):.0%} | {first:.0%}",
                f"| {len(named) / TRIALS:.0%} | {f'{np.mean(named):.0%}' if named else '-'} |",
            )


if __name__ == "__main__":
    main()
