"""How well the pen's tip fits each station in each frame, for a pen never seen before.

Around every station, rings of pixels are read from the frames in which something is near. At first
the tip is whatever looks like a wedge ending there. Once the strokes have rough times, the views
at those times are averaged into a portrait of this very pen, with its shadow, and matched again.
"""

from dataclasses import dataclass

import numpy as np

from inktrace._jit import kernel
from inktrace._pixels import PAPER, Floats, Image, Indices, dilate, erode
from inktrace.tracing._reference import Reference
from inktrace.tracing._stations import Stations

_RADII = np.array([0.5, 1.0, 1.7, 2.7, 4.2, 6.5])  # stroke widths
_NIBS_TO_A_STROKE = 25
_ANGLES = 20
_PROBE = 4  # the rings from this one outwards tell whether anything is near
_STRANGE = 0.14  # the contrast on those rings that makes a view worth keeping; lower keeps more
_UNSEEN = 0  # a view's value where fresh ink shows, which tells nothing about the pen
_SHARPNESS = 0.12  # the loss of fit at which a station has 1/e of the best one's claim to the tip


@dataclass(frozen=True)
class Views:
    """Rings of pixels, with the paper's pattern and the shade divided out."""

    stations: Indices
    frames: Indices
    pixels: Image
    """Shape (views, rings × angles); PAPER where nothing is in the way."""
    shape: tuple[int, int]
    """How many stations and frames there are."""


class Watcher:
    """Collects the views, one frame at a time."""

    def __init__(self, reference: Reference, stations: Stations) -> None:
        # A nib is no finer for leaving a fine line, and a brush's handle no further for a wide one.
        points = stations.points
        finest = max(stations.typical_length / _NIBS_TO_A_STROKE, 1.6 * reference.cell**0.5 + 1)
        unit = min(max(reference.width, finest), 5 * reference.cell)
        turns = np.exp(2j * np.pi * np.arange(_ANGLES) / _ANGLES)
        spots = (points @ (1, 1j))[:, None] + unit * np.outer(_RADII, turns).ravel()
        height, width = reference.blank.shape
        x = np.rint(spots.real).astype(np.int64).clip(0, width - 1)
        y = np.rint(spots.imag).astype(np.int64).clip(0, height - 1)
        self._spots = np.stack((y, x), axis=-1).astype(np.uint16)
        darkest, lightest = (f(reference.finished, reference.slack)[y, x] for f in (erode, dilate))
        marked = darkest < 0.85 * PAPER
        # For each spot: its level when blank, and the range of levels that a mark there explains.
        self._expected = np.stack(
            (
                np.maximum(reference.blank[y, x], 20),
                np.where(marked, 0.7 * darkest, 255),
                np.where(marked, np.minimum(lightest + 12.0, 0.92 * PAPER), 0),
            ),
            axis=-1,
        ).astype(np.uint8)
        self._kept: list[tuple[Indices, Image]] = []
        self._scratch = np.empty(len(points), np.int32), np.empty(x.shape, np.uint8)

    def watch(self, frame: Image, wanted: Indices) -> None:
        """Read the next frame at the `wanted` stations."""
        stations, pixels = self._scratch
        count = _read_views(frame, wanted, self._spots, self._expected, stations, pixels)
        self._kept.append((stations[:count].copy(), pixels[:count].copy()))

    def views(self) -> Views:
        """Hand over all that was read."""
        stations, pixels = zip(*self._kept, strict=True)
        self._kept = []
        frames = np.repeat(np.arange(len(stations)), [len(each) for each in stations])
        shape = (len(self._spots), len(stations))
        return Views(np.concatenate(stations), frames, np.concatenate(pixels), shape)


def wedge_fit(views: Views, likely: Floats) -> Floats:
    """Fit of each view to a plain wedge, in the one direction that suits the `likely` views best.

    `likely` has shape (stations, frames), and weighs the moments at which each may be written.
    """
    weights = likely[views.stations, views.frames]
    chosen = np.flatnonzero(weights > 0.02)
    pixels = views.pixels[chosen].reshape(-1, len(_RADII), _ANGLES)
    strange = np.minimum(np.abs(pixels - np.float32(PAPER)) / (0.3 * PAPER), 1)
    strange[pixels == _UNSEEN] = 0.3
    apart = np.abs(np.angle(np.exp(2j * np.pi * np.arange(_ANGLES) / _ANGLES)))
    apart = np.array([np.roll(apart, shift) for shift in range(_ANGLES)], np.float32)
    behind, ahead = ((side / side.sum(axis=0)).astype("f") for side in (apart < 0.4, apart > 1.3))
    near, far = strange[:, 1:3].mean(axis=1), strange[:, 3:].mean(axis=1)
    fits = np.sqrt((near @ behind) * (far @ behind)) - 1.5 * (near + far) @ ahead / 2
    direction = np.argmax(weights[chosen] @ np.maximum(fits, 0) ** 2)
    result = np.zeros(len(weights), np.float32)
    result[chosen] = fits[:, direction]
    return result


def portrait_fit(views: Views, weights: Floats) -> Floats:
    """Fit of each view to the mean of the weighted views: 1 is exact, 0 no better than paper.

    `weights` has shape (stations, frames), and marks where the tip is thought to be.
    """
    weight = weights[views.stations, views.frames]
    pixels, weight = views.pixels[weight > 0].astype(np.float32), weight[weight > 0]
    known = (pixels != _UNSEEN) * weight[:, None]
    total = known.sum(axis=0) + 0.1
    portrait = ((pixels * known).sum(axis=0) + 0.1 * PAPER) / total
    scatter = ((np.abs(pixels - portrait) * known).sum(axis=0) + 2) / total
    trust = 1 / (scatter + 0.1 * PAPER)
    fits = np.empty(len(views.pixels), np.float32)
    _match(views.pixels, portrait.astype(np.float32), trust.astype(np.float32), fits)
    return fits


def presence(views: Views, fits: Floats, weights: Floats) -> Floats:
    """Shape (stations, frames), from 0 to 1: the belief that the tip is there. It has one place.

    A fit is judged beside the best ones of the frames that have `weights`, when the pen was down.
    """
    # What stays at a station for most of the film is the edge of the sheet, or the desk.
    table = np.zeros(views.shape, np.float32)
    table[views.stations, views.frames] = fits
    busy = np.flatnonzero(np.bincount(views.stations, minlength=len(table)) > table.shape[1] / 2)
    lasting = np.zeros(len(table), np.float32)
    lasting[busy] = np.maximum(np.median(table[busy], axis=1), 0)
    fits = fits - 2 * lasting[views.stations]

    best = np.zeros(views.shape[1], np.float32)
    np.maximum.at(best, views.frames, fits)
    writing = best[(weights.max(axis=0) > 0.1) & (best > 0)]
    typical = max(float(np.percentile(writing, 60)), 0.2) if len(writing) else 1.0
    found = np.clip((best / typical - 0.25) / 0.65, 0, 1)[views.frames]
    table[views.stations, views.frames] = found * np.exp((fits - best[views.frames]) / _SHARPNESS)
    return table


@kernel
def _read_views(
    frame: Image, wanted: Indices, spots: Image, expected: Image, stations: Image, views: Image
) -> int:
    count = 0
    for station in wanted:
        least, most, total, seen = 9.0, 0.0, 0.0, 0
        for i in range(_PROBE * _ANGLES, spots.shape[1]):
            value = frame[spots[station, i, 0], spots[station, i, 1]]
            if not expected[station, i, 1] <= value <= expected[station, i, 2]:
                ratio = value / expected[station, i, 0]
                least, most = min(least, ratio), max(most, ratio)
                total, seen = total + ratio, seen + 1
        if most - least < _STRANGE * most or most < 0.3 or total < 0.6 * most * seen:
            continue
        scale = np.float32(PAPER / min(most * 0.97, 1.0))
        for i in range(spots.shape[1]):
            value = frame[spots[station, i, 0], spots[station, i, 1]]
            level = np.float32(value) * scale / np.float32(expected[station, i, 0])
            explained = (value >= expected[station, i, 1]) & (value <= expected[station, i, 2])
            views[count, i] = (
                _UNSEEN if explained else min(max(level, np.float32(1)), np.float32(255))
            )
        stations[count] = station
        count += 1
    return count


@kernel
def _match(views: Image, portrait: Floats, trust: Floats, fits: Floats) -> None:
    paper = np.float32(PAPER)
    whole = np.float32(0)
    for i in range(len(portrait)):
        whole += trust[i] * (portrait[i] - paper) ** 2
    for view in range(len(views)):
        error = contrast = np.float32(0)
        for i in range(len(portrait)):
            weight = trust[i] * np.float32(views[view, i] != _UNSEEN)
            error += weight * (np.float32(views[view, i]) - portrait[i]) ** 2
            contrast += weight * (portrait[i] - paper) ** 2
        fits[view] = (contrast - error) / (0.7 * contrast + 0.3 * whole + 1e-3)
