"""A mixture to a back-off model of a given size, in the arrays that are shipped."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from inktrace.text.language import BACKOFF_ZERO, STEP, Alphabet, Tables
from training.language.counting import Level
from training.language.smoothing import Floats, Mixture

Kept = list[NDArray[np.bool_]]

_LEAST_SPARE = 1e-3
"""The probability left, after any context, for symbols never seen there."""


def _quantise(probabilities: NDArray[np.floating], zero: int = 0) -> NDArray[np.uint8]:
    costs = np.rint(-np.log(np.maximum(probabilities, 1e-30)) / STEP) + zero
    return np.clip(costs, 0, 255).astype(np.uint8)


def _back_off(
    levels: Sequence[Level], mixture: Mixture, kept: Kept
) -> Iterator[tuple[Floats, Floats]]:
    """From the 2-grams up: the contexts' back-off weights, and what each n-gram gets by them."""
    shorter = mixture.conditionals[0]
    for level, own, keep in zip(levels[1:], mixture.conditionals[1:], kept[1:], strict=True):
        inherited = shorter[level.suffixes]
        spare, spare_below = (
            np.maximum(1 - np.bincount(level.prefixes[keep], p[keep], len(shorter)), _LEAST_SPARE)
            for p in (own, inherited)
        )
        weights = (spare / spare_below).astype(np.float32)
        inherited *= weights[level.prefixes]
        yield weights, inherited
        shorter = np.where(keep, own, inherited)


def _choose(levels: Sequence[Level], mixture: Mixture, size: int) -> Kept:
    """The `size` n-grams whose loss would add most relative entropy, with their prefixes."""
    # Judged against the shorter n-gram alone, then once more with the back-off weights that gives.
    weights = [np.ones(len(level.symbols), np.float32) for level in levels[:-1]]
    for again in (True, False):
        gains = [np.full(len(levels[0].symbols), np.inf, np.float32)]
        for n, level in enumerate(levels[1:]):
            own = mixture.conditionals[n + 1]
            without = mixture.conditionals[n][level.suffixes] * weights[n][level.prefixes]
            loss = own * np.log(own / without) - own + without
            gains.append(mixture.joints[n][level.prefixes] * loss)
        for n in range(len(levels) - 1, 1, -1):
            np.maximum.at(gains[n - 1], levels[n].prefixes, gains[n])
        every = np.concatenate(gains)
        least = np.partition(every, -size)[-size] if size < len(every) else -np.inf
        kept = [gain >= least for gain in gains]
        if again:
            weights = [each for each, _ in _back_off(levels, mixture, kept)]
    return kept


def prune(levels: Sequence[Level], mixture: Mixture, alphabet: Alphabet, size: int) -> Tables:
    """Keep about `size` n-grams, and make each context's probabilities sum to one again."""
    kept = _choose(levels, mixture, size)
    continued, fanouts, backoffs = [], [np.array([alphabet.size])], [np.ones(1, np.float32)]
    for n, (weights, _) in enumerate(_back_off(levels, mixture, kept)):
        fanout = np.bincount(levels[n + 1].prefixes[kept[n + 1]], minlength=len(weights))
        continued.append(fanout[kept[n]] > 0)
        fanouts.append(fanout[fanout > 0])
        backoffs.append(weights[fanout > 0])
    continued.append(np.zeros(kept[-1].sum(), np.bool_))
    keep = np.concatenate(kept)
    return Tables(
        codes=alphabet.codes,
        alone=np.log(np.maximum(mixture.alone, 1e-30)),
        symbols=np.concatenate([level.symbols for level in levels])[keep],
        costs=_quantise(np.concatenate(mixture.conditionals)[keep]),
        continued=np.packbits(np.concatenate(continued)),
        fanouts=np.concatenate(fanouts).astype(np.uint16),
        backoffs=_quantise(np.concatenate(backoffs), BACKOFF_ZERO),
    )
