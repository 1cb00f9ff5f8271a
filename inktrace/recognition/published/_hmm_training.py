"""Radical and ligature models, by Baum-Welch: Kim and others, 2.3 and 5.1.

The paper trains on four writers, whose radicals were marked by hand. Here the writers are seeded
distortions of the templates, and a model is trained when it is first needed. The paper is silent
on the start, which is an even division of each sequence among the states, and on unseen codes:
each count leaks a little to the directions beside it.
"""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from inktrace.ink import Stroke
from inktrace.recognition._batch import Batch
from inktrace.recognition._distort import Style, distort_batch
from inktrace.recognition._templates import offsets
from inktrace.recognition.published._distances import direction_codes
from inktrace.recognition.published._markov import SYMBOLS, Model, expected_counts
from inktrace.recognition.published._matrix import Floats, Ints

WRITERS = 24
ROUNDS = 3
STYLE = Style(mess=0.7, rounding=0.4)
LENGTH_SPREAD = 0.12
"""How much a radical's share of the codes varies with the rest of the character."""
LIGATURE_SPREAD = 0.5
"""Of a ligature's direction about its code's, in radians."""

LEAK = np.array([1, 0.06, 0.01, 0.005, 0.005, 0.005, 0.01, 0.06])
"""What one count adds to each direction, by its turn from the one seen. Larger is lenient."""
PRIOR_MOVES = np.array([0.5, 1.0, 0.5])
_LEAKS = np.array([np.roll(LEAK, code) for code in range(SYMBOLS)])


def radical_model(strokes: Sequence[Stroke], states: int, rng: Generator) -> Model:
    """For a radical in its place in a unit cell. The pen's hops inside it are part of it."""
    one = Batch.of([strokes])
    points, stroke_count = np.diff(one.first_point), len(strokes)
    copies = Batch(
        np.tile(one.points, WRITERS),
        offsets(np.tile(points, WRITERS)),
        stroke_count * np.arange(WRITERS + 1),
    )
    written = distort_batch(copies, rng, STYLE)
    along = np.cumsum(np.abs(np.diff(written.points, prepend=0)))
    ends = written.first_point[written.first_stroke]
    start, stop = along[ends[:-1]], along[ends[1:] - 1]

    # The 70 samples of a character fall anywhere within its radicals, so each copy has a phase.
    counts = _lengths(states, rng)
    cuts = offsets(counts)
    owner = np.repeat(np.arange(WRITERS), counts)
    step = ((stop - start) / counts)[owner]
    place = np.arange(cuts[-1]) - cuts[owner] + rng.uniform(-0.5, 0.5, WRITERS)[owner]
    reach = np.clip(start[owner] + step * [place, place + 1], start[owner], stop[owner])
    behind, ahead = np.interp(reach, along, written.points)
    steps = ahead - behind
    return baum_welch(direction_codes(np.column_stack((steps.real, steps.imag))), cuts, states)


def ligature_model(code: int, states: int, rng: Generator) -> Model:
    """For a straight hop of the pen between radicals, in about the direction of `code`."""
    counts = _lengths(states, rng)
    turns = np.repeat(rng.normal(0, LIGATURE_SPREAD, WRITERS), counts) * (4 / np.pi)
    return baum_welch((code + np.rint(turns).astype(np.int64)) % SYMBOLS, offsets(counts), states)


def baum_welch(codes: Ints, cuts: Ints, states: int, rounds: int = ROUNDS) -> Model:
    """A model of the sequences that run from `cuts[k]` to `cuts[k + 1]` in `codes`."""
    lengths = np.diff(cuts)
    place = np.arange(len(codes)) - np.repeat(cuts[:-1], lengths) + 0.5
    state = (place * states / np.repeat(lengths, lengths)).astype(np.int64)
    outputs = np.bincount(state * SYMBOLS + codes, minlength=states * SYMBOLS)
    model = _estimate(np.zeros((states, 3)), outputs.reshape(states, SYMBOLS).astype(np.float64))
    for _ in range(rounds):
        model = _estimate(*expected_counts(model, codes, cuts)[0])
    return model


def _lengths(states: int, rng: Generator) -> Ints:
    lengths = states * rng.lognormal(0, LENGTH_SPREAD, WRITERS) + rng.uniform(-0.5, 0.5, WRITERS)
    return np.maximum(np.rint(lengths), 1).astype(np.int64)


def _estimate(moves: Floats, outputs: Floats) -> Model:
    moves, outputs = moves + PRIOR_MOVES, (outputs + 0.01) @ _LEAKS
    moves[-2:, 2] = 0  # a path must pass through the last state
    return Model(moves / moves.sum(1, keepdims=True), outputs / outputs.sum(1, keepdims=True))
