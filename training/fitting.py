"""The loop that fits a network for a given time, on a processor or a graphics card."""

import time
from collections.abc import Callable, Sequence
from copy import deepcopy
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import torch
from torch import Tensor, nn

from training.export import export
from training.muon import Muon
from training.pool import Batch, Painter, Pool

_WARM_UP = 200  # steps
_REPORTS = 6
_WAYS = 8  # in which a square can be turned and mirrored


@dataclass(frozen=True)
class Course:
    """What one network is to learn."""

    network: Callable[[], nn.Module]
    paint: Painter
    turn: Callable[[Batch, int], Batch]
    """Shows lessons in one of eight ways."""
    planes: Callable[[Batch], Tensor]
    losses: Callable[[nn.Module, Batch], Tensor]


def turned(pictures: Tensor, way: int) -> Tensor:
    """In one of eight ways."""
    pictures = pictures.mT if way & 1 else pictures
    pictures = pictures.flip(-1) if way & 2 else pictures
    return pictures.flip(-1, -2) if way & 4 else pictures


def turned_places(places: Tensor, side: int, way: int) -> Tensor:
    """The x and y, along the last axis, of points in such pictures."""
    x, y = places.unbind(-1)
    x, y = (y, x) if way & 1 else (x, y)
    places = torch.stack((side - 1 - x if way & 2 else x, y), -1)
    return side - 1 - places if way & 4 else places


def fit(
    network: nn.Module,
    course: Course,
    pool: Pool,
    validation: Sequence[Batch],
    batch: int,
    minutes: float,
    rate: float,
    output: Path,
) -> None:
    """Minimise the sum of the losses. The `output` is written at every report."""
    device = validation[0][0].device
    filters = [e.weight for e in network.modules() if isinstance(e, nn.Conv2d) and e.bias is None]
    others = [each for each in network.parameters() if not any(each is f for f in filters)]
    rates, on_card = torch.zeros(2, device=device), device.type == "cuda"
    optimisers = (
        Muon(filters, rates[0]),
        torch.optim.AdamW(others, rates[1], fused=True, capturable=on_card),
    )

    def learn() -> None:
        parts = (course.turn(pool.draw(batch // _WAYS), way) for way in range(_WAYS))
        lessons = [torch.cat(each) for each in zip(*parts, strict=True)]
        network.zero_grad()
        with torch.autocast(device.type, torch.bfloat16, on_card, cache_enabled=False):
            loss = course.losses(network, lessons).sum()
        loss.backward()
        nn.utils.clip_grad_norm_(network.parameters(), 2.0)
        for each in optimisers:
            each.step()

    take_step = _recorded(learn) if on_card else learn
    began, reports = time.monotonic(), 1
    for step in count(1):
        done = (time.monotonic() - began) / 60 / minutes
        if done >= reports / _REPORTS:
            kept, reports = deepcopy(network).eval(), reports + 1
            with torch.no_grad():
                found = torch.stack([course.losses(kept, each) for each in validation]).mean(0)
            print(f"step {step}, {pool.count} painted:", found.cpu().numpy().round(4), flush=True)
            export(kept.cpu(), course.planes(validation[0])[:2].cpu(), output)
        if done >= 1:
            return
        share = min(step / _WARM_UP, 1 - done)
        rates.copy_(torch.tensor((rate, rate / 3)) * share)
        take_step()
        pool.refill()


def _recorded(work: Callable[[], None]) -> Callable[[], None]:
    """As a CUDA graph. The networks are so small that launching kernels would take most time."""
    torch.backends.cudnn.benchmark = True
    torch.cuda.synchronize()
    with torch.cuda.stream(torch.cuda.Stream()):
        for _ in range(3):
            work()
    torch.cuda.synchronize()
    with torch.cuda.graph(graph := torch.cuda.CUDAGraph()):
        work()
    return graph.replay
