"""Fit the first stage to distortions of the templates. Seeded; no human ink is used.

OPENBLAS_NUM_THREADS=1 python -m training.recognition.train
"""

import sys
from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from inktrace.recognition import (
    CHANNELS,
    MODEL,
    SHARPNESS,
    Batch,
    Floats,
    Layer,
    Matrix,
    Network,
    Style,
    commonness,
    direction_maps,
    distort_batch,
    load_pack,
    patches,
    unit,
)

SEED = 0
STEPS = 5000
BATCH = 384
RIVALS = 3000
"""Characters drawn at each step for the batch to be told apart from, in place of all of them."""
SHAPE = ((4, 2, 64), (3, 1, 128), (4, 1, 512), (1, 1, 128))
"""The window, stride and output channels of each layer."""
RATE, PROTOTYPE_RATE = 0.1, 0.02


def random_styles(rng: Generator, count: int) -> Style:
    """A crowd of writers: printing, running strokes together, or copying shapes in any order."""
    hand = rng.choice(3, count, p=(0.44, 0.42, 0.14))
    running, copying = hand == 1, hand == 2

    def between(low: float | NDArray, high: float | NDArray) -> NDArray[np.float64]:
        return rng.uniform(low, high, count)

    return Style(
        mess=between(0.3, 1.3),
        rounding=between(0.3 * running, np.where(running, 1.0, 0.6)),
        join=between(0.15 * running, np.choose(hand, (0.08, 0.9, 0.1))),
        reorder=between(0, np.where(copying, 1.5, 0.15)),
        reverse=between(0, np.where(copying, 0.55, 0.04)),
        split=between(0, np.where(copying, 0.7, 0.1)),
        omit=between(0, np.where(running, 0.15, 0.05)),
        retouch=between(0, np.where(copying, 0.25, 0.02)),
    )


def _lessons(rng: Generator) -> Iterator[tuple[Floats, NDArray, NDArray]]:
    """Direction maps, the characters to choose among, and each sample's place among those."""
    pack = load_pack()
    codes, char_of, form_counts = np.unique(pack.codes, return_inverse=True, return_counts=True)
    # Common and simple characters get more practice: they are written most, and most freely.
    often = np.exp([0.35 * commonness(chr(code), "all") for code in codes])[char_of]
    often *= (1 + 24 / np.diff(pack.first_stroke) ** 1.5) / form_counts[char_of] ** 0.7
    ladder = np.cumsum(often) / often.sum()
    while True:
        forms = np.searchsorted(ladder, rng.random(BATCH + RIVALS))
        ink = distort_batch(Batch.of_forms(pack, forms[:BATCH]), rng, random_styles(rng, BATCH))
        points = ink.points.view(np.float32).reshape(-1, 2)
        chars, places = np.unique(char_of[forms], return_inverse=True)
        yield direction_maps(points, ink.first_point, ink.first_stroke), chars, places[:BATCH]


class _Adam:
    """Adam's update of one array, or of some of its rows, in place."""

    def __init__(self, values: Floats, rate: float) -> None:
        self.values, self.rate = values, rate
        self.mean, self.square = np.zeros_like(values), np.zeros_like(values)

    def step(self, gradient: Floats, pace: float, rows: slice | NDArray = slice(None)) -> None:
        self.mean[rows] = mean = 0.9 * self.mean[rows] + 0.1 * gradient
        self.square[rows] = square = 0.99 * self.square[rows] + 0.01 * gradient * gradient
        self.values[rows] -= (pace * self.rate) * mean / np.sqrt(square + 1e-16)


class _Learner:
    """A layer being fitted. Its outputs are centred on each batch, which speeds learning."""

    def __init__(self, rng: Generator, window: int, stride: int, inputs: int, outputs: int) -> None:
        fan_in = window * window * inputs
        weights = rng.standard_normal((fan_in, outputs), np.float32) * (2 / fan_in) ** 0.5
        self.window, self.stride = window, stride
        self.usual = np.zeros(outputs, np.float32)
        self.weights = _Adam(weights, RATE / fan_in**0.5)
        self.bias = _Adam(np.zeros(outputs, np.float32), RATE / 50)

    def forward(self, maps: Floats) -> Floats:
        self.maps = np.maximum(maps, 0, out=maps)
        windows = patches(maps, self.window, self.stride)
        self.inputs = windows.reshape(-1, windows.shape[-1])
        flat = self.inputs @ self.weights.values
        mean = flat.mean(axis=0)
        self.usual += 0.03 * (mean - self.usual)
        flat += self.bias.values - mean
        return flat.reshape(*windows.shape[:-1], -1)

    def backward(self, gradient: Floats, pace: float, *, first: bool) -> Floats:
        """Learn from the gradient of the outputs, and return that of the inputs."""
        flat = gradient.reshape(len(self.inputs), -1)
        total = flat.sum(axis=0)
        flat -= total / len(flat)
        below = gradient if first else self._spread(flat @ self.weights.values.T)
        self.weights.step(self.inputs.T @ flat, pace)
        self.bias.step(total, pace)
        return below

    def _spread(self, windows: Floats) -> Floats:
        """The gradient of the maps, given that of their windows."""
        window, stride = self.window, self.stride
        across = (self.maps.shape[1] - window) // stride + 1
        if across == 1:
            return windows.reshape(self.maps.shape) * (self.maps > 0)
        windows = windows.reshape(len(self.maps), across, across, window, window, -1)
        below, span = np.zeros_like(self.maps), across * stride
        for y, x in product(range(window), repeat=2):
            below[:, y : y + span : stride, x : x + span : stride] += windows[:, :, :, y, x]
        return below * (self.maps > 0)

    def finished(self) -> Layer:
        weights = Matrix.of(self.weights.values.T)
        return Layer(self.window, self.stride, weights, self.bias.values - self.usual)


def _through_unit(gradient: Floats, vectors: Floats) -> Floats:
    """The gradient of `vectors`, given that of `unit(vectors)`."""
    squares = np.einsum("ij,ij->i", vectors, vectors)[:, None]
    outward = np.einsum("ij,ij->i", gradient, vectors)[:, None]
    return (gradient - vectors * (outward / squares)) / np.sqrt(squares)


def train(steps: int = STEPS, shape: Sequence[tuple[int, int, int]] = SHAPE) -> Network:
    """Minimise the cross entropy of a softmax over the cosines to the prototypes."""
    rng = np.random.default_rng(SEED)
    widths = [CHANNELS, *(outputs for _, _, outputs in shape)]
    learners = [_Learner(rng, w, s, n, out) for (w, s, out), n in zip(shape, widths, strict=False)]
    count = len(np.unique(load_pack().codes))
    prototypes = _Adam(0.1 * rng.standard_normal((count, widths[-1]), np.float32), PROTOTYPE_RATE)
    loss = 0.0
    for step, (maps, chars, right) in zip(range(1, steps + 1), _lessons(rng), strict=False):
        pace = min(step / 50, 1.0, 1.5 * (1 - step / steps))
        for learner in learners:
            maps = learner.forward(maps)
        vectors, rivals = maps.reshape(BATCH, -1), prototypes.values[chars]
        ink, aims = unit(vectors), unit(rivals)
        error = np.exp((SHARPNESS * ink) @ aims.T)
        error /= error.sum(axis=1, keepdims=True)
        loss -= np.log(error[np.arange(BATCH), right]).mean()
        error[np.arange(BATCH), right] -= 1
        prototypes.step(_through_unit(error.T @ ink, rivals), pace, chars)
        gradient = _through_unit(error @ aims, vectors).reshape(maps.shape)
        for learner in reversed(learners):
            gradient = learner.backward(gradient, pace, first=learner is learners[0])
        if step % 200 == 0:
            print(f"step {step} of {steps}: loss {loss / 200:.3f}", file=sys.stderr)
            loss = 0.0
    return Network(tuple(each.finished() for each in learners), Matrix.of(unit(prototypes.values)))


if __name__ == "__main__":
    train().save(MODEL)
