"""Whole figures from the renderer of the clips. Their pens are as hard to see as real ones."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.random import Generator
from scipy.ndimage import binary_erosion

from inktrace.evaluation import Labels
from inktrace.ink import Character
from inktrace.page import (
    CELL,
    FreshWriting,
    InkLayer,
    Steadied,
    Visibility,
    darkness_of,
    mark_radius,
)
from training.pen.painting import log_uniform
from training.tracing.camera import film
from training.tracing.figures import Figure, characters, figures
from training.tracing.holding import hold_pen
from training.tracing.inking import pages_at
from training.tracing.motion import perform
from training.tracing.sheets import Kit, blank_sheet, kits

_SIDE, _RATE = 120, 30  # pixels, and frames a second
_VIEW_EVERY = 5  # frames
_MOST_FRAMES = 220
_COVERS = 0.12  # the change of grey by which a pen hides the sheet


def films(rng: Generator) -> Iterator[tuple[FreshWriting, Labels]]:
    """For ever. Some are of a screen, on which a character appears with no pen."""
    on_paper, on_screen = figures(rng), characters(rng)
    for kit in (each for each in kits(rng) if each.width > 1.6):
        has_pen = rng.random() < 0.55
        if made := _film(rng, kit, next(on_paper if has_pen else on_screen), has_pen):
            yield made


def _film(
    rng: Generator, kit: Kit, figure: Figure, has_pen: bool
) -> tuple[FreshWriting, Labels] | None:
    points = np.concatenate(figure)
    low, high = (complex(end(points.real), end(points.imag)) for end in (np.min, np.max))
    size = log_uniform(rng, 70, 100) / max((high - low).real, (high - low).imag)
    figure = [(s - (low + high) / 2) * size + _SIDE * (0.5 + 0.5j) for s in figure]
    motion = perform(figure, rng, rng.random() < 0.2, has_pen)
    stays = has_pen and rng.random() < 0.3  # the pen is still in the air over the finished page
    count = int(motion.times[-1]) + 2 + 15 * stays
    if count > _MOST_FRAMES:
        return None
    blank = blank_sheet(rng, _SIDE, kit, figure, [])
    pages = pages_at(rng, kit, motion, blank, [*range(count), np.inf])
    frames = pages[:-1].copy()
    if has_pen:
        hold_pen(rng, kit, motion, frames)
    change = np.abs(frames - pages[:-1]).reshape(count, -1, CELL, _SIDE // CELL, CELL)
    clear = change.max(axis=(2, 4)) < _COVERS
    if stays:
        missed = ~binary_erosion(~clear[-1], iterations=2)  # a mask lets its thin parts through
        pages[-1] += (frames[-1] - pages[-1]) * np.kron(missed, np.ones((CELL, CELL)))
    frames, stills = film(rng, frames, np.stack((pages[-1], blank)), has_pen, rng.random() < 0.1)
    frames, stills = (255 - each if kit.is_light else each for each in (frames, stills))

    width = float(np.hypot(kit.width, 1.8))  # as the lens shows it
    everywhere = np.ones(clear.shape[1:], np.bool_)
    radius, whole = mark_radius(width), np.s_[0 : len(everywhere), 0 : len(everywhere)]
    contrast = np.percentile(darkness_of(stills[0], radius), 99)
    layer = InkLayer(everywhere.shape, max(0.3 * contrast, 14), -1.0)
    views = [(stills[1], everywhere, -1)]
    views += [(frames[t], clear[t], t) for t in range(0, count, _VIEW_EVERY)]
    views += [(stills[0], everywhere, count + t) for t in range(4)]
    for picture, shown, t in views:
        sight = Visibility(everywhere, shown, shown, shown, ~shown)
        layer.add(darkness_of(picture, radius), whole, sight, t / _RATE)
    if (fresh := layer.fresh(layer.inked_cells)) is None:
        return None
    steadied = [Steadied(t / _RATE, np.eye(3), each, np.eye(3)) for t, each in enumerate(frames)]
    steadied.append(replace(steadied[-1], seconds=count / _RATE))
    rows = np.column_stack((motion.places.real, motion.places.imag, motion.times / _RATE))
    strokes = tuple(rows[motion.strokes == number] for number in range(len(figure)))
    return FreshWriting(fresh, steadied, width), Labels("", (Character(strokes),))
