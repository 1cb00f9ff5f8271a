"""Klein's Table 1: his recogniser under each normalisation, without the directional distance.

python benchmarks/normalisations.py DATA/ink/kanji.jsonl DATA/ink/kana.jsonl
"""

import argparse
from pathlib import Path

from inktrace.ink.formats._loading import load_ink
from inktrace.recognition._templates import load_templates
from inktrace.recognition.published._klein import Klein
from inktrace.recognition.published._normalisation import (
    DOT_DENSITY,
    LINE_DENSITY,
    LINEAR,
    MOMENT,
    Normalisation,
)

NORMALISATIONS = {
    "Linear": Normalisation(LINEAR),
    "Moment": Normalisation(MOMENT),
    **{f"Dot density, α = {a:g}": Normalisation(DOT_DENSITY, a) for a in (2.0, 3.0, 4.0)},
    "Line density": Normalisation(LINE_DENSITY),
}


def accuracy(engine, characters):
    """Top-1, 5 and 10 in percent."""
    hits = dict.fromkeys((1, 5, 10), 0)
    for character in characters:
        strokes = [stroke[:, :2] for stroke in character.upright()]
        found = [candidate.char for candidate in engine.rank(strokes, max(hits))]
        for top in hits:
            hits[top] += character.char in found[:top]
    return " / ".join(f"{100 * count / len(characters):.1f}" for count in hits.values())


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--lang", default="ja")
    arguments = parser.parse_args()
    files = [load_ink(path) for path in arguments.files]
    print("| Top-1 / 5 / 10 |", " | ".join(path.stem for path in arguments.files), "|")
    print("|---" * (len(files) + 1) + "|")
    for name, normalisation in NORMALISATIONS.items():
        engine = Klein(load_templates(arguments.lang), normalisation, few_strokes=0)
        print(f"| {name} |", " | ".join(accuracy(engine, each) for each in files), "|", flush=True)


if __name__ == "__main__":
    main()
