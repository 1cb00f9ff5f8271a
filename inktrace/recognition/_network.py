"""The first stage: a small convolutional network that turns ink into a point on a sphere.

Each character has a prototype on that sphere, so ranking them all is one matrix product, and a
user's sample becomes a prototype without any fitting. `training/` makes the model.
"""

import zlib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from inktrace._errors import InktraceError
from inktrace._jit import kernel
from inktrace.recognition._templates import DATA

Floats: TypeAlias = NDArray[np.float32]

MODEL = DATA / "model.npz"
MODEL_VERSION = 1
SHARPNESS = 24.0
"""What turns the cosine between ink and a prototype into a log likelihood."""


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

    def dot(self, vectors: Floats) -> Floats:
        """Shape (vectors, rows): the dot product of each vector with each row."""
        return _dot(self.values, self.scales, vectors.reshape(-1, self.values.shape[1]))


@kernel
def _dot(values: NDArray[np.int8], scales: Floats, vectors: Floats) -> Floats:
    products = np.empty((len(vectors), len(values)), np.float32)
    for row in range(len(values)):
        for vector in range(len(vectors)):
            total = np.float32(0)
            for k in range(values.shape[1]):
                total += np.float32(values[row, k]) * vectors[vector, k]
            products[vector, row] = total * scales[row]
    return products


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

    @property
    def fingerprint(self) -> int:
        """Differs between models, so that saved vectors of another one are not trusted."""
        return zlib.crc32(self.layers[-1].bias.tobytes())

    def embed(self, maps: Floats) -> Floats:
        """A unit vector for each character's direction maps."""
        for layer in self.layers:
            windows = patches(np.maximum(maps, 0), layer.window, layer.stride)
            maps = layer.weights.dot(windows).reshape(*windows.shape[:-1], -1) + layer.bias
        return unit(maps.reshape(len(maps), -1))

    def save(self, path: Path) -> None:
        """Write the model as `load_network` reads it."""
        arrays: dict = {
            "version": MODEL_VERSION,
            "windows": [(layer.window, layer.stride) for layer in self.layers],
        }
        for n, matrix in enumerate([*(layer.weights for layer in self.layers), self.prototypes]):
            arrays |= {f"values{n}": matrix.values, f"scales{n}": matrix.scales}
        arrays |= {f"bias{n}": layer.bias for n, layer in enumerate(self.layers)}
        np.savez(path, **arrays)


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
        layers = (
            Layer(window, stride, weights[n], saved[f"bias{n}"])
            for n, (window, stride) in enumerate(windows)
        )
        return Network(tuple(layers), prototypes)
