"""The first stage: a small convolutional network that turns ink into a point on a sphere.

Each character has a prototype on that sphere, so ranking them all is one matrix product, and a
user's sample becomes a prototype without any fitting. `training/` makes the model.
"""

import zlib
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from inktrace._errors import InktraceError
from inktrace._jit import kernel
from inktrace.recognition._templates import DATA

Floats: TypeAlias = NDArray[np.float32]

MODEL = DATA / "model.npz"
MODEL_VERSION = 2
SHARPNESS = 24.0
"""What turns the cosine between ink and a prototype into a log likelihood."""

_MANY, _CHUNK = 4, 64
"""From this many characters BLAS is the faster; it gets at most that many, to stay in the cache."""


@dataclass(frozen=True, eq=False)
class Matrix:
    """One byte for each value and a scale for each row.

    Each weight is used once for a character, so the time goes on fetching it from memory.
    """

    values: NDArray[np.int8]
    scales: Floats

    @staticmethod
    def of(rows: Floats) -> "Matrix":
        """The nearest such matrix."""
        scales = np.abs(rows).max(axis=1) / 127
        return Matrix(np.rint(rows / scales[:, None]).astype(np.int8, order="C"), scales)

    def take(self, rows: NDArray[np.integer]) -> "Matrix":
        """Only these rows."""
        return Matrix(self.values[rows], self.scales[rows])

    def dot(self, vectors: Floats, *, many: bool | None = None) -> Floats:
        """Shape (vectors, rows): the dot product of each vector with each row.

        `many` chooses BLAS and a copy in floats; by default the number of vectors decides.
        """
        vectors = vectors.reshape(-1, self.values.shape[1])
        if len(vectors) >= _MANY if many is None else many:
            return vectors @ self._columns
        products = np.empty((len(vectors), len(self.values)), np.float32)
        _dot(self.values, self.scales, vectors, products)
        return products

    @cached_property
    def _columns(self) -> Floats:
        return np.ascontiguousarray(self.values.T * self.scales)


@kernel
def _dot(values: NDArray[np.int8], scales: Floats, vectors: Floats, products: Floats) -> None:
    for row in range(len(values)):
        for vector in range(len(vectors)):
            total = np.float32(0)
            for k in range(values.shape[1]):
                total += np.float32(values[row, k]) * vectors[vector, k]
            products[vector, row] = total * scales[row]


def patches(maps: Floats, window: int, stride: int) -> Floats:
    """Maps (n, side, side, channels) as windows (n, rows, columns, values in a window)."""
    count, side, _, channels = maps.shape
    across = (side - window) // stride + 1
    sample, row, column, value = maps.strides
    shape = count, across, across, window, window * channels
    strides = sample, row * stride, column * stride, row, value
    return np.ndarray(shape, maps.dtype, maps, 0, strides).reshape(count, across, across, -1)


def unit(vectors: Floats) -> Floats:
    """Each row scaled to length 1."""
    return vectors / np.sqrt(np.einsum("ij,ij->i", vectors, vectors))[:, None]


@dataclass(frozen=True, eq=False)
class Layer:
    """A convolution without padding. A window as large as its input makes it a dense layer."""

    window: int
    stride: int
    weights: Matrix
    """A row for each output channel."""
    bias: Floats


@dataclass(frozen=True, eq=False)
class Network:
    """The layers, and the prototypes of the pack's characters in the order of their codes."""

    layers: tuple[Layer, ...]
    prototypes: Matrix
    junk: tuple[Layer, ...]
    """Two dense layers, from a vector to `junk_odds`."""

    @property
    def fingerprint(self) -> int:
        """Differs between models, so that saved vectors of another one are not trusted."""
        return zlib.crc32(self.layers[-1].bias.tobytes())

    def embed(self, maps: Floats) -> Floats:
        """A unit vector for each character's direction maps."""
        vectors = np.empty((len(maps), len(self.layers[-1].bias)), np.float32)
        for start in range(0, len(maps), _CHUNK):
            chunk = _through(self.layers, maps[start : start + _CHUNK])
            vectors[start : start + _CHUNK] = chunk.reshape(len(chunk), -1)
        return unit(vectors)

    def junk_odds(self, vectors: Floats) -> Floats:
        """For each of `embed`'s vectors, the log odds that the ink is no one upright character.

        That is a piece of one, several together, one turned, or a scribble, which are taken to be
        as likely beforehand as a character is.
        """
        hidden, verdict = self.junk
        features = np.maximum(hidden.weights.dot(vectors) + hidden.bias, 0)
        return verdict.weights.dot(features)[:, 0] + verdict.bias

    def save(self, path: Path) -> None:
        """Write the model as `load_network` reads it."""
        layers = (*self.layers, *self.junk)
        arrays: dict = {
            "version": MODEL_VERSION,
            "windows": [(layer.window, layer.stride) for layer in layers],
        }
        for n, matrix in enumerate([*(layer.weights for layer in layers), self.prototypes]):
            arrays |= {f"values{n}": matrix.values, f"scales{n}": matrix.scales}
        arrays |= {f"bias{n}": layer.bias for n, layer in enumerate(layers)}
        np.savez(path, **arrays)


def _through(layers: tuple[Layer, ...], maps: Floats) -> Floats:
    many = len(maps) >= _MANY
    maps = np.ascontiguousarray(maps)
    for layer in layers:
        windows = patches(maps, layer.window, layer.stride)
        maps = layer.weights.dot(windows, many=many).reshape(*windows.shape[:-1], -1)
        maps += layer.bias
        if layer is not layers[-1]:
            np.maximum(maps, 0, out=maps)
    return maps


@cache
def load_network(path: Path = MODEL) -> Network:
    """The model that ships with inktrace, or another."""
    with np.load(path) as saved:
        if saved["version"] != MODEL_VERSION:
            raise InktraceError(f"{path}: made for another version of inktrace; reinstall it")
        windows = saved["windows"].tolist()
        *weights, prototypes = (
            Matrix(saved[f"values{n}"], saved[f"scales{n}"]) for n in range(len(windows) + 1)
        )
        layers = tuple(
            Layer(window, stride, weights[n], saved[f"bias{n}"])
            for n, (window, stride) in enumerate(windows)
        )
        return Network(layers[:-2], prototypes, layers[-2:])
