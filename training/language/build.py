"""Rebuild the language models from the source packages. training/README.md says how to get them.

python -m training.language.build FOLDER [LANGUAGE ...]
"""

import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from random import Random

from inktrace.text.language import DATA, Kind, Tables
from training.language import corpora
from training.language.counting import choose_alphabet, code_points, count
from training.language.pruning import prune
from training.language.smoothing import floor_of, mix

SEED = 1


@dataclass(frozen=True)
class Recipe:
    """How one language's model is made from its corpora."""

    order: int
    size: int
    """N-grams kept. Each takes about four bytes."""
    corpora: Mapping[str, tuple[float, float]]
    """The weight of each in the mixture, and the power that `smooth` takes."""
    floor: Mapping[Kind, float]
    """The probability of a character that was never seen."""
    least: int = 3
    """How often a character must be seen to get a symbol of its own."""


_FLOOR = {
    Kind.OTHER: 1e-10,
    Kind.SIGN: 3e-7,
    Kind.DIGIT: 1e-5,
    Kind.KANA: 1e-7,
    Kind.HAN: 5e-8,
    Kind.RARE_HAN: 3e-9,
}
RECIPES = {
    "zh": Recipe(
        4,
        2_150_000,
        {
            "sentences": (0.42, 0.4),
            "sentences, traditional": (0.1, 0.4),
            "web": (0.25, 0.6),
            "web, traditional": (0.04, 0.6),
            "cantonese": (0.03, 0.3),
            "words": (0.03, 0.7),
            "patterns": (0.12, 0.1),
            "english": (0.006, 0.5),
        },
        _FLOOR | {Kind.KANA: 5e-9},
    ),
    "ja": Recipe(
        6,
        1_350_000,
        {
            "sentences": (0.6, 0.4),
            "varied": (0.15, 0.5),
            "words": (0.1, 0.6),
            "patterns": (0.15, 0.1),
            "english": (0.01, 0.5),
        },
        _FLOOR,
    ),
    "en": Recipe(
        6,
        250_000,
        {
            "sentences": (0.5, 0.4),
            "words": (0.2, 0.5),
            "patterns": (0.12, 0.1),
            "capitals": (0.08, 0.5),
            "unspaced": (0.12, 0.5),
        },
        _FLOOR | dict.fromkeys((Kind.KANA, Kind.HAN, Kind.RARE_HAN), 5e-10),
        least=20,
    ),
}
GATHER: dict[str, Callable[[Path, Random], corpora.Corpora]] = {
    "zh": corpora.chinese,
    "ja": corpora.japanese,
    "en": corpora.english,
}


def train(recipe: Recipe, lines: corpora.Corpora) -> Tables:
    """Count, smooth, mix and prune."""
    texts = [code_points(lines[name]) for name in recipe.corpora]
    alphabet = choose_alphabet(texts, least=recipe.least)
    levels = count(texts, alphabet, recipe.order)
    weights, powers = zip(*recipe.corpora.values(), strict=True)
    mixture = mix(levels, weights, powers, floor_of(alphabet, recipe.floor))
    return prune(levels, mixture, alphabet, recipe.size)


def main(folder: str, *languages: str) -> None:
    """Write the models into the package's data folder."""
    for language in languages or RECIPES:
        tables = train(RECIPES[language], GATHER[language](Path(folder), Random(SEED)))
        path = DATA / f"{language}.npz"
        tables.save(path)
        print(
            f"{path}: {len(tables.symbols)} n-grams of {len(tables.codes)} characters, "
            f"{path.stat().st_size / 1e6:.2f} MB"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
