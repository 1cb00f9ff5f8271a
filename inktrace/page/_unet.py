"""The U-Net of training/pen/network.py, with each normalisation folded into its convolution."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from inktrace._jit import bare_kernel
from inktrace._pixels import Floats
from inktrace.page._convolution import Convolution

_MODEL = Path(__file__).with_name("data") / "pen.npz"
_LEVELS = 4
_LINEAR = -1e30  # a floor that nothing reaches


@dataclass(frozen=True)
class UNet:
    """It keeps nothing from one picture to the next, so threads may share it."""

    layers: tuple[Convolution, ...]
    """In the order of use."""
    head: Floats
    """Shape (logits, channels)."""
    head_bias: Floats

    def __call__(self, maps: Floats) -> Floats:
        """From maps as a `Convolution` takes them, to shape (logits, height / 2, width / 2)."""
        layers, finer = iter(self.layers), []
        for _ in range(_LEVELS):
            maps = next(layers)(maps, stride=2)
            finer.append(maps := next(layers)(maps))
        maps = next(layers)(finer.pop())
        while finer:
            _add_doubled(next(layers)(maps, floor=_LINEAR), finer[-1])
            maps = next(layers)(finer.pop())
        height, width, channels = maps.shape
        logits = (self.head @ maps.reshape(-1, channels).T).reshape(-1, height, width)
        return logits[:, 1:-1, 1:-1] + self.head_bias[:, None, None]


@cache
def pen_network(path: Path = _MODEL) -> UNet:
    """The one that ships with inktrace, or another."""
    with np.load(path) as saved:
        *layers, (head, bias) = (
            (saved[f"weights{n}"].astype(np.float32), saved[f"bias{n}"].astype(np.float32))
            for n in range(len(saved) // 2)
        )
    return UNet(tuple(Convolution.of(*each) for each in layers), head[..., 0, 0], bias)


@bare_kernel
def _add_doubled(coarse: Floats, fine: Floats) -> None:
    for y in range(1, fine.shape[0] - 1):
        for x in range(1, fine.shape[1] - 1):
            own, added = fine[y, x], coarse[(y + 1) // 2, (x + 1) // 2]
            for channel in range(len(own)):
                own[channel] += added[channel]
