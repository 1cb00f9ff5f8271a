"""The loop that fits a network, for a given time on one core."""

import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TypeAlias

import torch
from torch import Tensor, nn
from torch.optim.swa_utils import AveragedModel, get_ema_multi_avg_fn

from training.export import export
from training.pen.muon import Muon

Lesson: TypeAlias = Sequence[Tensor]

_WARM_UP = 100  # steps
_MEMORY = 0.995  # of the running mean of the weights, which is what is kept
_REPORT_EVERY = 240  # seconds


def fit(
    network: nn.Module,
    losses: Callable[[nn.Module, Lesson], Tensor],
    lessons: Iterator[Lesson],
    validation: Sequence[Lesson],
    minutes: float,
    rate: float,
    output: Path,
) -> None:
    """Minimise the sum of the `losses`. The `output` is written at every report."""
    filters = [e.weight for e in network.modules() if isinstance(e, nn.Conv2d) and e.bias is None]
    others = [each for each in network.parameters() if not any(each is f for f in filters)]
    optimisers = {Muon(filters, rate): rate, torch.optim.AdamW(others, fused=True): rate / 3}
    mean = AveragedModel(
        network, multi_avg_fn=get_ema_multi_avg_fn(_MEMORY), use_buffers=True
    ).eval()
    began = reported = time.monotonic()
    for step, lesson in enumerate(lessons, 1):
        left = 1 - (time.monotonic() - began) / 60 / minutes
        if left <= 0 or time.monotonic() > reported + _REPORT_EVERY:
            with torch.no_grad():
                found = torch.stack([losses(mean.module, each) for each in validation]).mean(0)
            print(f"step {step}, {1 - left:.0%}:", found.numpy().round(4), flush=True)
            export(mean.module, validation[0][0], output)
            reported = time.monotonic()
        if left <= 0:
            return
        network.zero_grad()
        losses(network, lesson).sum().backward()
        nn.utils.clip_grad_norm_(network.parameters(), 2.0)
        for optimiser, full in optimisers.items():
            optimiser.param_groups[0]["lr"] = full * min(step / _WARM_UP, left)
            optimiser.step()
        mean.update_parameters(network)
