"""The U-Net of training/pen/network.py, with each normalisation folded into its convolution."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from inktrace._jit import bare_kernel
from inktrace._pixels import Floats
from inktrace.page._convolution import LEAST, ONE, Convolution, Maps

_MODEL = Path(__file__).with_name("data") / "pen.npz"
_LEVELS = 4
_CERTAIN = 80.0  # log odds; much more would overflow


@dataclass(frozen=True)
class UNet:
    """It keeps nothing from one picture to the next, so threads may share it."""

    layers: tuple[Convolution, ...]
    """In the order of use."""
    head: Floats
    """Shape (4, channels): the log odds of marks, hand and clutter against paper, and of a tip."""
    head_bias: Floats

    def __call__(self, maps: Maps) -> Floats:
        """The odds, in shape (4, height / 2, width / 2)."""
        layers, finer = iter(self.layers), []
        for _ in range(_LEVELS):
            maps = next(layers)(maps, stride=2)
            finer.append(maps := next(layers)(maps))
        maps = next(layers)(finer.pop())
        while finer:
            _add_doubled(next(layers)(maps, floor=LEAST), finer[-1])
            maps = next(layers)(finer.pop())
        inner = maps[1:-1, 1:-1].astype(np.float32)
        logits = self.head @ inner.reshape(-1, inner.shape[2]).T + self.head_bias[:, None]
        return np.exp(np.minimum(logits, _CERTAIN)).reshape(-1, *inner.shape[:2])


@cache
def pen_network(path: Path = _MODEL) -> UNet:
    """The one that ships with inktrace, or another."""
    with np.load(path) as saved:
        *layers, (head, bias) = (
            (saved[f"weights{n}"].astype(np.float32), saved[f"bias{n}"].astype(np.float32))
            for n in range(len(saved) // 2)
        )
    for each in head, bias:
        each[1:4] -= each[0]  # against paper, whose own logit is then not needed
    return UNet(tuple(Convolution.of(*each) for each in layers), head[1:, :, 0, 0] / ONE, bias[1:])


@bare_kernel
def _add_doubled(coarse: Maps, fine: Maps) -> None:
    for y in range(1, fine.shape[0] - 1):
        for x in range(1, fine.shape[1] - 1):
            own, added = fine[y, x], coarse[(y + 1) // 2, (x + 1) // 2]
            for channel in range(len(own)):
                own[channel] += added[channel]
