"""Fit the pen network to rendered clips, or the line network to rendered pages."""

import argparse
from collections import deque
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path

import cv2
import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from training.export import resume
from training.tracing.clips import FRAMES, SIDE, clips
from training.tracing.fitting import Lesson, fit
from training.tracing.lessons import lesson
from training.tracing.network import LineNetwork, PenNetwork
from training.tracing.stills import stills

_CLIPS, _STILLS = 6, 24  # in a batch
_WEIGHTS = torch.tensor([8.0, 10.0, 25.0, 25.0, 0.7])  # the rarer an event, the more it counts


def pen_batches(seed: int) -> Iterator[Lesson]:
    """For ever."""
    rng = np.random.default_rng(seed)
    lessons = filter(None, (lesson(clip, rng) for clip in clips(rng)))
    for (planes, nodes, chances), again in _twice(lessons, _CLIPS):
        if again:
            planes, nodes = planes.mT, nodes.flip(2)
        yield planes.flatten(0, 1).contiguous(memory_format=torch.channels_last), nodes, chances


def pen_losses(network: nn.Module, batch: Lesson) -> Tensor:
    """For each output, the cross entropy at the nodes, less the least that it could be."""
    planes, nodes, chances = batch
    maps = network(planes, clips=len(nodes)).reshape(len(nodes), -1, SIDE // 2, SIDE // 2)
    places = (2 * nodes[:, None] + 1) / SIDE - 1
    logits = functional.grid_sample(maps, places, align_corners=False).view(chances.shape)
    return _excess(logits, chances)[:, 1 : FRAMES - 1].mean((0, 1, 3)) * _WEIGHTS


def line_batches(seed: int) -> Iterator[Lesson]:
    """For ever."""
    for (planes, lines), again in _twice(stills(np.random.default_rng(seed)), _STILLS):
        if again:
            planes, lines = planes.mT.flip(2), lines.mT.flip(1)
        yield planes.contiguous(memory_format=torch.channels_last), lines[:, None]


def line_losses(network: nn.Module, batch: Lesson) -> Tensor:
    """The cross entropy of each pixel, less the least that it could be."""
    planes, lines = batch
    return 10 * _excess(network(planes), lines).mean()[None]


def _twice(samples: Iterator[tuple], size: int) -> Iterator[tuple[Lesson, bool]]:
    """Painting is slow, so each batch comes again much later, to be shown another way round."""
    recent: deque[Lesson] = deque(maxlen=50)
    while True:
        columns = zip(*islice(samples, size), strict=True)
        recent.append([torch.from_numpy(np.stack(each)) for each in columns])
        yield recent[-1], False
        if len(recent) == recent.maxlen:
            yield recent[0], True


def _excess(logits: Tensor, chances: Tensor) -> Tensor:
    entropy = torch.special.entr(chances) + torch.special.entr(1 - chances)
    return functional.binary_cross_entropy_with_logits(logits, chances, reduction="none") - entropy


_NETWORKS: dict[str, tuple[Callable[[], nn.Module], Callable, Callable]] = {
    "pen": (PenNetwork, pen_batches, pen_losses),
    "lines": (LineNetwork, line_batches, line_losses),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("network", choices=_NETWORKS)
    parser.add_argument("-o", "--output", type=Path, required=True, help="the .onnx file")
    parser.add_argument("--start", type=Path, help="an .onnx file to go on from")
    parser.add_argument("--minutes", type=float, default=60)
    parser.add_argument("--rate", type=float, default=0.012)
    parser.add_argument("--seed", type=int, default=1, help="0 is that of the validation set")
    options = parser.parse_args()
    torch.manual_seed(options.seed)
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    cv2.setNumThreads(1)
    build, batches, losses = _NETWORKS[options.network]
    network = build().to(memory_format=torch.channels_last)
    validation = list(islice(batches(0), 40))
    if options.start:
        resume(network, options.start, torch.cat([each[0] for each in validation[:8]]))
    lessons = batches(options.seed)
    fit(network, losses, lessons, validation, options.minutes, options.rate, options.output)


if __name__ == "__main__":
    main()
