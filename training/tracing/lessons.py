"""A clip as the pen network's input, and the right answers at points of its ink."""

import numba
import numpy as np
from numpy.random import Generator

from inktrace.page import darkness_of
from inktrace.tracing import pen_planes
from training.pen.painting import Layer
from training.tracing.clips import FRAMES, SIDE, Clip
from training.tracing.figures import Line

NODES = 128


def lesson(clip: Clip, rng: Generator) -> tuple[Layer, ...] | None:
    """The planes, the nodes, the tip in each frame, and the chances: (FRAMES, 5, NODES)."""
    motion = clip.motion
    page, blank = (darkness_of(each, 7) / np.float32(255) for each in (clip.finished, clip.blank))
    ink = ((page - blank) / (1 - blank).clip(0.25)).clip(0)
    inside = (motion.strokes >= 0) & _is_inside(motion.places)
    if np.count_nonzero(inside) < 8:
        return None
    contrast = max(float(np.percentile(ink, 99)), 0.08) * rng.uniform(0.8, 1.15)
    # Ink that is written during the clip has the most to teach, and more so where the pen dwells.
    during = (motion.times > -3) & (motion.times < FRAMES)
    weights = inside * (1 + during * (1.5 + motion.dwells.clip(0, 5)))
    marks = np.cumsum(weights) / weights.sum()
    nodes = motion.places[np.searchsorted(marks, (np.arange(NODES) + rng.random()) / NODES)]
    decoys = clip.decoys[_is_inside(clip.decoys)]
    apart = np.abs(decoys[:, None] - motion.places[inside][::3]).min(axis=1)
    if len(decoys := decoys[apart > 1.5]):
        count = min(len(decoys), NODES // 5)
        nodes[rng.choice(NODES, count, replace=False)] = rng.choice(decoys, count)
    nodes = nodes + rng.normal(0, 0.25 + 0.08 * clip.width, (NODES, 2)) @ (1, 1j)
    chances = _chances(nodes, motion.times, motion.places, motion.strokes, 0.9 + 0.2 * clip.width)
    # Of what is hidden, a short clip can only guess. The search knows better.
    x, y = (np.rint(each).astype(int).clip(0, SIDE - 1) for each in (nodes.real, nodes.imag))
    chances[:, 4] += (0.5 - chances[:, 4]) * clip.covers[:, y, x]
    planes = pen_planes(clip.frames, page, ink, contrast)
    nodes, tips = (np.column_stack((e.real, e.imag)).astype(np.float32) for e in (nodes, clip.tips))
    return planes.astype(np.float16), nodes, tips, chances.astype(np.float16)


def _is_inside(places: Line) -> Line:
    return np.maximum(np.abs(places.real - SIDE / 2), np.abs(places.imag - SIDE / 2)) < SIDE / 2 - 2


@numba.njit(cache=True, fastmath=True)
def _chances(nodes: Line, times: Line, places: Line, strokes: Line, spread: float) -> Layer:
    """Frame t answers for the time since frame t - 1."""
    chances = np.zeros((FRAMES, 5, len(nodes)), np.float32)
    for i in range(1, len(times) - 1):
        if strokes[i] < 0 or times[i] > FRAMES - 1:
            continue
        first, last = strokes[i - 1] < 0, strokes[i + 1] < 0
        t = int(np.ceil(times[i]))
        until = t if last else min(int(np.ceil(times[i + 1])), FRAMES)
        for n in range(len(nodes)):
            away = ((nodes[n] - places[i]).real ** 2 + (nodes[n] - places[i]).imag ** 2) / spread**2
            if away > 20:
                continue
            near, wider = np.exp(-away / 2), np.exp(-away / 4.5)
            for later in range(max(t, 0), FRAMES):
                chances[later, 4, n] = max(chances[later, 4, n], min(1.6 * near, 1.0))
            for frame in range(max(t, 0), max(until, t + 1)):
                chances[frame, 0, n] = max(chances[frame, 0, n], min(1.3 * near, 1.0))
            for frame in range(max(t, 0), until):
                chances[frame, 1, n] = wider
            if t >= 0:
                chances[t, 2, n] = max(chances[t, 2, n], wider * first)
                chances[t, 3, n] = max(chances[t, 3, n], wider * last)
    return chances
