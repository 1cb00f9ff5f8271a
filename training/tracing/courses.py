"""What the pen network learns from rendered clips, and the line network from rendered pages."""

from collections.abc import Iterator

import torch
from numpy.random import Generator
from torch import Tensor, nn
from torch.nn import functional

from training.fitting import Course, turned, turned_places
from training.pen.painting import Layer
from training.pool import Batch
from training.tracing.clips import SIDE, clips
from training.tracing.lessons import lesson
from training.tracing.network import LineNetwork, PenNetwork
from training.tracing.stills import stills

_WEIGHTS = 8, 10, 25, 25, 0.7, 40  # the rarer an event, the more it counts
_TIP_SPREAD = 1.6  # pixels


def pen_lessons(rng: Generator) -> Iterator[tuple[Layer, ...]]:
    """For ever."""
    return filter(None, (lesson(clip, rng) for clip in clips(rng)))


def turn_clips(batch: Batch, way: int) -> Batch:
    """The planes, and with them the nodes and the tips."""
    planes, *places, chances = batch
    return [turned(planes, way), *(turned_places(e, SIDE, way) for e in places), chances]


def pen_planes(batch: Batch) -> Tensor:
    """Of all clips, end to end."""
    return batch[0].flatten(0, 1).to(torch.float32, memory_format=torch.channels_last)


def pen_losses(network: nn.Module, batch: Batch) -> Tensor:
    """For each output, the cross entropy less the least that it could be.

    That of the tip is taken everywhere, and the others at the nodes.
    """
    _, nodes, tips, chances = batch
    maps = network(pen_planes(batch), clips=len(nodes)).float().unflatten(0, (len(nodes), -1))
    places = (2 * nodes[:, None] + 1) / SIDE - 1
    logits = functional.grid_sample(maps[:, :, :-1].flatten(1, 2), places, align_corners=False)
    at_nodes = _excess(logits.view(chances.shape), chances.float())[:, 1:-1].mean((0, 1, 3))
    cells = torch.arange(0.5, SIDE, 2, device=tips.device)
    x, y = torch.exp(-(((cells - tips[..., None]) / _TIP_SPREAD) ** 2) / 2).unbind(2)
    of_tip = _excess(maps[:, :, -1], y[..., None] * x[..., None, :]).mean()
    return torch.stack([w * each for w, each in zip(_WEIGHTS, (*at_nodes, of_tip), strict=True)])


def turn_pages(batch: Batch, way: int) -> Batch:
    """The planes and the lines."""
    return [turned(each, way) for each in batch]


def line_planes(batch: Batch) -> Tensor:
    """As the network takes them."""
    return batch[0].to(torch.float32, memory_format=torch.channels_last)


def line_losses(network: nn.Module, batch: Batch) -> Tensor:
    """The cross entropy of each pixel, less the least that it could be."""
    return 10 * _excess(network(line_planes(batch))[:, 0].float(), batch[1].float()).mean()[None]


def _excess(logits: Tensor, chances: Tensor) -> Tensor:
    entropy = -torch.xlogy(chances, chances) - torch.xlogy(1 - chances, 1 - chances)
    return functional.binary_cross_entropy_with_logits(logits, chances, reduction="none") - entropy


PEN = Course(PenNetwork, pen_lessons, turn_clips, pen_planes, pen_losses)
LINES = Course(LineNetwork, stills, turn_pages, line_planes, line_losses)
