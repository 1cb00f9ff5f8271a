"""Ink that is rubbed out or cleared before it has been reported."""

import numpy as np

from inktrace._pixels import Indices, points_of
from inktrace.page._ink_layer import FreshInk, InkLayer

_INTACT = 0.85  # of its darkness, that ink must keep to be taken again
_GONE = 0.6  # the share of it that has been seen bare, or of its darkness that is left
_FEWEST_CELLS = 12
_PARTLY_FOR = 8.0  # seconds after which what is left of it counts as the whole


class ErasureWatch:
    """Keeps the fresh ink as it was when there was most of it, so that it can still be traced."""

    def __init__(self, layer: InkLayer) -> None:
        self._layer = layer
        self.kept: FreshInk | None = None
        self.kept_at = -np.inf
        self._points: Indices = np.zeros((0, 2), int)
        self._cells = self._darkness = 0

    def is_erased(self) -> bool:
        """Whether most of what is `kept` has gone."""
        return bool(self.kept and self._layer.was_bare(self._points, self.kept_at).mean() > _GONE)

    def has_faded(self) -> bool:
        """Whether it has lost much of its darkness, though it may not have been seen bare."""
        return self._darkness_now() < _GONE * self._darkness

    def wants(self, cells: int, seconds: float) -> bool:
        """Whether the ink should be kept anew, now that it fills so many cells."""
        grown = cells > self._cells and self._darkness_now() >= _INTACT * self._darkness
        return cells >= _FEWEST_CELLS and (grown or seconds > self.kept_at + _PARTLY_FOR)

    def keep(self, fresh: FreshInk | None, cells: int, seconds: float) -> None:
        """In place of what was kept before."""
        self.kept, self._cells, self.kept_at = fresh, cells, seconds
        self._points = self._points[:0]
        if fresh:
            ink = fresh.ink * fresh.sure
            self._points = points_of(ink >= max(ink.max() // 2, 1))[::5] + fresh.corner
        self._darkness = self._darkness_now()

    def _darkness_now(self) -> int:
        return int(self._layer.page[self._layer.extent.pixels_at(self._points)].sum())
