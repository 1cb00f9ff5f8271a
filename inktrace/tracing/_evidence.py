"""What the views show at each station, and where they show the tip."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from inktrace._jit import bare_kernel
from inktrace._pixels import Floats, Image, dilate, points_of
from inktrace.page import Footage, View
from inktrace.tracing._arrays import from_tips
from inktrace.tracing._stations import Stations

_MOST_TIPS = 3
_AROUND = 36  # pixels from the tip
_GLIMPSED = 0.11  # the chance of a tip that has no pen on it is below this
_NIB = 3.0  # pixels beside the tip in which nothing counts in full as ink


@dataclass(frozen=True)
class Evidence:
    """The tables have shape (views, stations), and hold beliefs from 0 to 1."""

    times: Floats
    bare: Floats
    inked: Floats
    darkness: Floats
    """For each station, the share of the light that its fresh ink takes."""
    tips: Floats
    """Shape (views, tips, 3), as in a `View`; a row that is not used has a chance of 0."""
    shading: Floats
    """A row for each view, as in a `View`."""
    lean: complex = 0j
    """The direction from the tip up the pen, as x + yj, of length 1; 0 if it is not known."""


def gather_evidence(footage: Footage, stations: Stations) -> Evidence:
    """Compare each station in each view with the blank page and the finished one."""
    fresh, views = footage.fresh, footage.views
    places = np.rint(stations.points).astype(np.int64)
    pixels = fresh.pixels_at(places)
    blank, finished, ink = (
        dilate(each, 1)[pixels] for each in (fresh.blank, fresh.page, fresh.ink)
    )
    darkness, clarity = np.zeros((2, len(views), len(places)), np.float32)
    tips = np.zeros((len(views), _MOST_TIPS, 3))
    for index, view in enumerate(views):
        _sample(*view.pictures, *view.corner, places, darkness[index], clarity[index])
        tips[index, : len(view.tips)] = view.tips
    added = np.maximum(finished.astype(np.float32) - blank, 1)
    share = (darkness - blank) / added
    clarity *= np.minimum(added / 25, 1) / 255
    bare = clarity * ((0.4 - share) / 0.25).clip(0, 1)
    # What is much darker than the ink will ever be is the pen.
    inked = clarity * np.minimum((share - 0.45) / 0.25, (1.7 - share) / 0.3).clip(0, 1)
    # So may be what lies beside the tip, as a nib is as fine as a line.
    near = np.abs(from_tips(tips[:, 0], stations.points))
    inked *= np.where(tips[:, :1, 2] > _GLIMPSED, (near / _NIB - 0.3).clip(0, 1), 1)
    shading = np.array([view.shading for view in views])
    times = np.array([view.seconds for view in views])
    return Evidence(times, bare, inked, ink / 255, tips, shading, _lean(views))


def _lean(views: Sequence[View]) -> complex:
    """Towards what is hidden around the tip."""
    total, seen = 0j, [view for view in views if view.tips[:1, 2].sum() > 0.5]
    for view in seen[:: len(seen) // 20 + 1]:
        x, y = view.tips[0, :2].astype(int).tolist()
        near = view.within(np.s_[y - _AROUND : y + _AROUND, x - _AROUND : x + _AROUND])
        away = (
            points_of(near.clarity < 64).astype(float).view(complex)
            + complex(*near.corner)
            - complex(x, y)
        )
        total += away[np.abs(away) < _AROUND].sum()
    return total / abs(total) if total else 0j


@bare_kernel
def _sample(
    darkness: Image, clarity: Image, left: int, top: int, places: Image, dark: Floats, clear: Floats
) -> None:
    """The darkest pixel next to each place, as a frame may be a pixel out."""
    for index in range(len(places)):
        x, y = places[index, 0] - left, places[index, 1] - top
        if 0 < x < darkness.shape[1] - 1 and 0 < y < darkness.shape[0] - 1:
            clear[index] = clarity[y, x]
            for row in range(y - 1, y + 2):
                for column in range(x - 1, x + 2):
                    dark[index] = max(dark[index], darkness[row, column])
