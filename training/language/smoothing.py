"""Counts to probabilities: each corpus is smoothed alone, and the models are then mixed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from inktrace.text.language import LINE_START, Alphabet, Kind
from training.language.counting import Level

Floats = NDArray[np.float32]

DISCOUNTS = (0.0, 0.8, 1.2, 1.5)
"""What is taken from a count of 0, 1, 2, and 3 or more, for the shorter context to share out."""
TRUST = 0.4
"""How far a corpus's say grows with how well it explains the context: 0 not at all, 1 by Bayes."""


@dataclass(frozen=True)
class Mixture:
    """A model of the n-grams in a list of levels."""

    alone: Floats
    """P(symbol)."""
    conditionals: list[Floats]
    """P(last symbol | those before), level by level."""
    joints: list[Floats]
    """P(n-gram), level by level."""


def floor_of(alphabet: Alphabet, per_character: Mapping[Kind, float]) -> Floats:
    """The probability that each symbol has without being seen."""
    by_kind = np.array([per_character[kind] for kind in Kind])
    return (by_kind[alphabet.kinds] * alphabet.members).astype(np.float32)


def _with_floor(counts: NDArray[np.number], floor: Floats) -> Floats:
    return (counts / counts.sum() * (1 - floor.sum()) + floor).astype(np.float32)


def smooth(levels: Sequence[Level], corpus: int, floor: Floats, power: float) -> Iterator[Floats]:
    """Interpolated discounting: P(last symbol | those before), level by level.

    Below the top level an n-gram counts as the sum, over the symbols seen before it, of their
    counts raised to `power`. Zero is Kneser-Ney; one is plain counts, which bear pruning better.
    """
    for length, level in enumerate(levels, 1):
        seen = np.flatnonzero(level.counts[corpus])
        counts = level.counts[corpus, seen].astype(np.float64)
        if length < len(levels):
            longer = levels[length]
            some = np.flatnonzero(longer.counts[corpus])
            weights = longer.counts[corpus, some] ** power
            varied = np.bincount(longer.suffixes[some], weights, len(level.symbols))[seen]
            counts = np.where(varied > 0, varied, counts)  # nothing comes before a line's start
        if length == 1:
            shorter = _with_floor(np.bincount(seen, counts, len(floor)), floor)
        else:
            prefixes = level.prefixes[seen]
            taken = np.interp(counts, range(len(DISCOUNTS)), DISCOUNTS)
            totals = np.bincount(prefixes, counts, len(shorter))
            spare = np.bincount(prefixes, taken, len(shorter))
            spare = np.divide(spare, totals, out=np.ones(len(totals)), where=totals > 0)
            shorter = spare.astype(np.float32)[level.prefixes] * shorter[level.suffixes]
            shorter[seen] += (counts - taken) / totals[prefixes]
        yield shorter


def mix(
    levels: Sequence[Level], weights: Sequence[float], powers: Sequence[float], floor: Floats
) -> Mixture:
    """Interpolate the corpora, each weighted by how well it explains the context.

    So a small corpus of Cantonese or of dates decides what follows its own kind of text, and
    costs other text little.
    """
    alone = np.zeros(len(floor), np.float32)
    sums, says, joints = (
        [np.zeros(len(level.symbols), np.float32) for level in levels] for _ in range(3)
    )
    for corpus, (given, power) in enumerate(zip(weights, powers, strict=True)):
        weight = given / sum(weights)
        joint = _with_floor(levels[0].counts[corpus], floor)
        alone += weight * joint
        joint[LINE_START] = 0.1  # the same in every corpus: the start says nothing of which it is
        for n, conditional in enumerate(smooth(levels, corpus, floor, power)):
            say: NDArray[np.floating] | float = weight
            if n > 0:
                say = (weight * np.maximum(joint, 1e-36) ** TRUST)[levels[n].prefixes]
                joint = joint[levels[n].prefixes] * conditional
            sums[n] += say * conditional
            says[n] += say
            joints[n] += weight * joint
    return Mixture(alone, [each / say for each, say in zip(sums, says, strict=True)], joints)
