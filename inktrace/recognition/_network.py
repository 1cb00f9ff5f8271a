"""The first stage: a small convolutional network that turns ink into a point on a sphere.

Each character has a prototype on that sphere, so ranking them all is one matrix product, and a
user's sample becomes a prototype without any fitting. `_train` makes the model.
"""

import zlib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from inktrace._errors import InktraceError
from inktrace.recognition._templates import DATA

Floats: TypeAlias = NDArray[np.float32]

MODEL = DATA / "model.npz"
MODEL_VERSION = 1
SHARPNESS = 24.0
"""What turns the cosine between ink and a prototype into a log likelihood."""


@dataclass(frozen=True, eq=False)
class Layer:
    """A convolution without padding. A window as large as its input makes it a dense layer."""

    window: int
    stride: int
    weights: Floats
    """Shape (window * window * channels in, channels out)."""
    bias: Floats

    def patches(self, maps: Floats) -> Floats:
        """Maps (n, side, side, channels) as windows (n, rows, columns, values in a window)."""
        count, side, _, channels = maps.shape
        across = (side - self.window) // self.stride + 1
        sample, row, column, value = maps.strides
        windows: Floats = np.ndarray(
            (count, across, across, self.window, self.window * channels),
            maps.dtype,
            maps,
            strides=(sample, row * self.stride, column * self.stride, row, value),
        )
        return windows.reshape(count, across, across, -1)


@dataclass(frozen=True, eq=False)
class Network:
    """The layers, and the prototypes of the pack's characters in the order of their codes."""

    layers: tuple[Layer, ...]
    prototypes: Floats

    @property
    def fingerprint(self) -> int:
        """Differs between models, so that saved vectors of another one are not trusted."""
        return zlib.crc32(self.layers[-1].bias.tobytes())

    def embed(self, maps: Floats) -> Floats:
        """A unit vector for each character's direction maps."""
        for layer in self.layers:
            patches = layer.patches(np.maximum(maps, 0))
            flat = patches.reshape(-1, patches.shape[-1]) @ layer.weights + layer.bias
            maps = flat.reshape(*patches.shape[:-1], -1)
        return unit(flat)

    def save(self, path: Path) -> None:
        """Write the model, with half-precision weights and one byte for each prototype value."""
        peaks = np.abs(self.prototypes).max(axis=1, keepdims=True)
        arrays: dict = {
            "version": MODEL_VERSION,
            "windows": [(layer.window, layer.stride) for layer in self.layers],
            "prototypes": np.rint(self.prototypes / peaks * 127).astype(np.int8),
        }
        for number, layer in enumerate(self.layers):
            arrays[f"weights{number}"] = layer.weights.astype(np.float16)
            arrays[f"bias{number}"] = layer.bias
        np.savez(path, **arrays)


def unit(vectors: Floats) -> Floats:
    """Each row scaled to length 1."""
    return vectors / np.sqrt(np.einsum("ij,ij->i", vectors, vectors))[:, None]


@cache
def load_network(path: Path = MODEL) -> Network:
    """The model that ships with inktrace, or another that `Network.save` wrote."""
    with np.load(path) as saved:
        if saved["version"] != MODEL_VERSION:
            raise InktraceError(f"{path}: made for another version of inktrace; reinstall it")
        layers = (
            Layer(window, stride, saved[f"weights{n}"].astype(np.float32), saved[f"bias{n}"])
            for n, (window, stride) in enumerate(saved["windows"].tolist())
        )
        return Network(tuple(layers), unit(saved["prototypes"].astype(np.float32)))
