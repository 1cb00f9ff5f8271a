"""Digits and letters that people wrote, from ink files that may be fitted to."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
from scipy.cluster.vq import kmeans2

from inktrace.ink import Stroke, bounds, extent, resample


def read_people(files: Iterable[Path]) -> list[tuple[str, list[Stroke]]]:
    """Each sample with its label, in the middle of a unit cell."""
    samples = []
    for file in files:
        for record in map(json.loads, file.read_text("utf-8").splitlines()):
            strokes = [np.array(stroke, float)[:, :2] for stroke in record["strokes"]]
            samples.append((record["char"], in_cell(strokes)))
    return samples


def in_cell(strokes: list[Stroke]) -> list[Stroke]:
    """In the middle of a unit cell, at the size of a usual character."""
    middle, scale = np.mean(bounds(strokes), axis=0), 0.75 / extent(strokes)
    return [(each - middle) * scale + 0.5 for each in strokes]


def typical(samples: list[list[Stroke]], count: int) -> Iterator[list[Stroke]]:
    """Up to `count` samples of one character, each in the middle of a cluster of like ones."""
    shapes = np.array([resample(np.concatenate(each), 24).ravel() for each in samples])
    centres, cluster = kmeans2(shapes, count, minit="++", seed=0)
    for number, centre in enumerate(centres):
        if np.sum(cluster == number) >= 3:  # fewer may be slips of the pen
            yield samples[int(np.linalg.norm(shapes - centre, axis=1).argmin())]
