"""What the segmenter learns from painted pictures."""

from collections.abc import Iterator

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor, nn
from torch.nn import functional

from training.fitting import Course, turned, turned_places
from training.pen.network import Segmenter
from training.pen.painting import Layer
from training.pen.scenes import make_sample
from training.pool import Batch

SIDE = 176
_SHARE_WEIGHTS = 1.0, 2.0, 1.5, 0.7  # marks are few, and matter most
_TIP_WEIGHT = 0.1


def lessons(rng: Generator) -> Iterator[tuple[Layer, ...]]:
    """For ever: both pictures, their shares, and the tip."""
    while True:
        sample = make_sample(rng, SIDE)
        pictures, shares = (e.transpose(2, 0, 1) for e in (sample.picture, sample.shares))
        yield pictures, shares, np.array(sample.tip, np.float32)


def turn(batch: Batch, way: int) -> Batch:
    """All three."""
    pictures, shares, tips = batch
    return [turned(pictures, way), turned(shares, way), turned_places(tips, SIDE, way)]


def planes(batch: Batch) -> Tensor:
    """As inktrace.page prepares them, but for random changes of contrast, tint and level."""
    now, earlier = (batch[0].float() + 16).log().split(3, dim=1)
    tint, (contrast, level, still) = (
        torch.randn(len(now), 3, 1, 1, device=now.device),
        torch.randn(3, len(now), 1, 1, 1, device=now.device),
    )
    contrast = 2 * torch.exp(0.2 * contrast)
    change = 2 * contrast * (now - earlier) * (still < 1.4)
    now = (now - now.mean((1, 2, 3), keepdim=True)) * contrast + 0.3 * level + 0.08 * tint
    return torch.cat((now, change), 1).contiguous(memory_format=torch.channels_last)


def losses(network: nn.Module, batch: Batch) -> Tensor:
    """Of the shares, and of the tip."""
    logits, shares, tips = network(planes(batch)).float(), batch[1] / 255, batch[2]
    shares = torch.cat((1 - shares.sum(1, keepdim=True).clamp(max=1), shares), 1)
    surprises = -(logits[:, :4].log_softmax(1) * shares).mean((0, 2, 3))
    of_shares = sum(w * each for w, each in zip(_SHARE_WEIGHTS, surprises, strict=True))
    # The tip is shared among the four nearest cells, so that their centroid is its exact place.
    cells = torch.arange(0.5, SIDE, 2, device=tips.device)
    x, y = (1 - (cells - tips[..., None]).abs() / 2).clamp(min=0).unbind(1)
    tip = y[:, :, None] * x[:, None]
    of_tip = functional.binary_cross_entropy_with_logits(logits[:, 4], tip, reduction="sum")
    return torch.stack((of_shares, _TIP_WEIGHT * of_tip / len(tips)))


SEGMENTER = Course(Segmenter, lessons, turn, planes, losses)
