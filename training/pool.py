"""The lessons that were painted last. Painting is slow, so each is drawn many times."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any, TypeAlias

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor, multiprocessing

from training.pen.painting import Layer

Batch: TypeAlias = list[Tensor]
Painter: TypeAlias = Callable[[Generator], Iterator[tuple[Layer, ...]]]

_AT_ONCE = 32  # lessons that a worker hands over


class Pool:
    """Holds `size` lessons on a device. Its `workers` end with this process."""

    def __init__(self, paint: Painter, seed: int, workers: int, size: int, device: str) -> None:
        self._painted = multiprocessing.Queue(2 * workers)
        for number in range(workers):
            given = paint, (seed, number), self._painted
            multiprocessing.Process(target=_work, args=given, daemon=True).start()
        self._size, self.count = size - size % _AT_ONCE, 0
        self._columns = [
            torch.empty(self._size, *each.shape[1:], dtype=each.dtype, device=device)
            for each in self._painted.get()
        ]
        self._filled = torch.zeros((), device=device)  # a recorded step must see it change
        self._take()

    def refill(self) -> None:
        """Take what is ready, in place of the oldest."""
        if not self._painted.empty():
            self._take()

    def draw(self, count: int) -> Batch:
        """At random."""
        chosen = (torch.rand(count, device=self._filled.device) * self._filled).long()
        return [each[chosen] for each in self._columns]

    def _take(self) -> None:
        at, self.count = self.count % self._size, self.count + _AT_ONCE
        for column, fresh in zip(self._columns, self._painted.get(), strict=True):
            column[at : at + _AT_ONCE] = fresh
        self._filled.fill_(min(self.count, self._size) - 0.01)


def batch_of(lessons: Iterator[tuple[Layer, ...]], count: int) -> Batch:
    """The next so many."""
    return [torch.from_numpy(np.stack(each)) for each in zip(*islice(lessons, count), strict=True)]


def _work(paint: Painter, seed: tuple[int, int], painted: Any) -> None:
    lessons = paint(np.random.default_rng(seed))
    while True:
        painted.put(batch_of(lessons, _AT_ONCE))
