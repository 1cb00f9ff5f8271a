"""Bits per character of the shipped models on labelled lines, in files named like notes-ja.jsonl.

python -m training.language.measure FILE ...
"""

import json
import sys
from pathlib import Path

import numpy as np

from inktrace.text.language import LanguageModel, load_language


def bits_per_character(model: LanguageModel, path: Path) -> float:
    """Over the `text` of every record. The ends of the lines are not counted."""
    records = path.read_text(encoding="utf-8").splitlines()
    scores = np.concatenate([model.score(json.loads(record)["text"]) for record in records])
    return float(-scores.mean() / np.log(2))


def main(*names: str) -> None:
    """Print one figure for each file."""
    for path in map(Path, names):
        model = load_language(path.stem.rpartition("-")[2])
        print(f"{path.stem}: {bits_per_character(model, path):.2f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
