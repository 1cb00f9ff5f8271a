"""Muon (Jordan and others, 2024): each step of a layer's filters is made orthogonal.

Rare features then learn as fast as common ones.
"""

from collections.abc import Iterable
from typing import Any

import torch
from torch import Tensor

_MOMENTUM = 0.95
_QUINTIC = 3.4445, -4.775, 2.0315  # takes any singular value to about 1 in five rounds


class Muon(torch.optim.Optimizer):
    """For filters whose length does not matter, as a normalisation follows. It is kept at 1."""

    def __init__(self, filters: Iterable[Tensor], rate: float | Tensor) -> None:
        super().__init__(filters, {"lr": rate})

    @torch.no_grad()
    def step(self, closure: Any = None) -> Any:
        """Move each filter by about the rate."""
        for group in self.param_groups:
            for weight in group["params"]:
                past = self.state[weight].setdefault("past", torch.zeros_like(weight))
                past.mul_(_MOMENTUM).add_(weight.grad)
                way = _orthogonal((weight.grad + _MOMENTUM * past).flatten(1))
                weight -= group["lr"] * way.view(weight.shape)
                weight /= lengths_of(weight)


def lengths_of(filters: Tensor) -> Tensor:
    """In a shape that divides them."""
    return torch.linalg.vector_norm(filters, dim=(*range(1, filters.ndim),), keepdim=True) + 1e-12


def _orthogonal(rows: Tensor) -> Tensor:
    """By Newton and Schulz's iteration. There are fewer rows than columns."""
    rows = rows / (rows.norm() + 1e-9)
    for _ in range(5):
        gram = rows @ rows.T
        rows = _QUINTIC[0] * rows + (_QUINTIC[1] * gram + _QUINTIC[2] * gram @ gram) @ rows
    return rows
