"""Finished pages as the ink layer gives them, flaws included, with their true centre lines."""

from collections.abc import Iterator
from dataclasses import replace

import cv2
import numpy as np
from numpy.random import Generator

from inktrace.page import darkness_of
from inktrace.tracing import line_planes
from training.pen.painting import Layer, log_uniform, noise
from training.tracing.figures import Figure, figures
from training.tracing.holding import hold_pen
from training.tracing.inking import pages_at
from training.tracing.motion import Motion, perform
from training.tracing.sheets import Kit, blank_sheet, blurred, draw, kits

SIDE = 56
_RADIUS = 1.35  # of a centre line, in pixels of the doubled picture


def stills(rng: Generator) -> Iterator[tuple[Layer, Layer]]:
    """For ever: the planes of the line network, and its right answer."""
    written = figures(rng)
    for kit in kits(rng):
        for _ in range(3):
            yield _still(rng, kit, next(written), next(written))


def _still(rng: Generator, kit: Kit, first: Figure, second: Figure) -> tuple[Layer, Layer]:
    # Small writing is enlarged for the network, and its blur and grain with it.
    zoom = rng.uniform(1.25, 2.2) if rng.random() < 0.35 else 1.0
    blur, grain = log_uniform(rng, 0.35 * zoom**2, 1.5 * zoom**0.6), log_uniform(rng, 0.001, 0.014)
    size = max(log_uniform(rng, 34, 120), np.hypot(kit.width, 2 * blur) * rng.uniform(5.5, 14))
    middle = SIDE * (0.5 + 0.5j) + rng.normal(0, 7, 2) @ (1, 1j)
    beside = np.exp(2j * np.pi * rng.random()) * rng.uniform(0.5, 1.1)
    figure = [middle + size * s for s in first]
    earlier = [middle + size * (s + beside) for s in second] if rng.random() < 0.3 else []
    if rng.random() < 0.12:  # the first strokes are done with, or all of them
        done = rng.integers(1, len(figure) + 1)
        earlier, figure = figure[:done], figure[done:] or [figure[0] + 9 * size]
    blank = blank_sheet(rng, SIDE, kit, figure, earlier)
    motion = perform(figure, rng, even=False)
    page = pages_at(rng, kit, motion, blank, [np.inf])[0]
    if rng.random() < 0.3:  # a drying pen, or an overexposed picture
        fading = noise(rng, SIDE, log_uniform(rng, 10, 40)) * rng.uniform(0.3, 0.9) - 0.2
        page = blank + (page - blank) * np.exp(fading).clip(0.2, 1)
    if has_things := rng.random() < 0.14:  # parallax shifts them, and their shadows change
        things, shade = _things(rng), kit.paper * rng.uniform(0.05, 0.9)
        moved = _shifted(things, rng.normal(0, 2.2 * rng.random(), 2)) * rng.uniform(0.4, 1)
        page, blank = page + (shade - page) * things, blank + (shade - blank) * moved
    lines, old = np.zeros((2, 2 * SIDE, 2 * SIDE), np.float32)
    for cover, strokes in (lines, figure), (old, earlier):
        for stroke in strokes:
            draw(cover, 2 * stroke + 0.5 + 0.5j, _RADIUS)
    if has_things:
        lines *= cv2.resize(things, lines.shape) < 0.6
    if rng.random() < 0.3:  # a pen at rest or its shadow has stayed in the picture
        page = _with_pen(rng, kit, motion, page)
    unseen = np.zeros_like(page)
    if rng.random() < 0.25 + 0.2 * has_things:
        unseen = (noise(rng, SIDE, log_uniform(rng, 15, 60)) > rng.normal(0, 0.6)).astype(
            np.float32
        )
        lines = np.maximum(lines, old * cv2.resize(unseen, lines.shape))
    if rng.random() < 0.3:  # the views did not quite agree
        page += (
            _shifted(page, rng.normal(0, 0.6, 2)) + _shifted(page, rng.normal(0, 0.6, 2)) - 2 * page
        ) / 3
    blank = _shifted(blank, rng.normal(0, 1.5 * rng.random() ** 2, 2))
    page = _darkness(rng, kit, blurred(page, blur), grain, zoom)
    blank = _darkness(rng, kit, blurred(blank, blur * log_uniform(rng, 0.8, 1.5)), grain, zoom)
    blank *= (1 - unseen) * rng.uniform(0.8, 1.1)
    if not (earlier or has_things) and rng.random() < 0.5:  # a pale pen hid some of the ruling
        blank *= _patches(rng)
    inked = cv2.resize(lines + old, page.shape) > 0.7
    contrast = float(np.percentile(page[inked], 65)) if inked.any() else 0.4
    planes = line_planes(page, blank, unseen, max(contrast, 0.07) * log_uniform(rng, 0.7, 1.3))
    return planes.astype(np.float16), lines.astype(np.float16)


def _with_pen(rng: Generator, kit: Kit, motion: Motion, page: Layer) -> Layer:
    """On its own line, or held aside. Often the mask has hidden all but its first part."""
    at, held = rng.choice(motion.times), page[None].copy()
    motion = replace(motion, times=motion.times - at)
    if rng.random() < 0.55:
        aside = rng.uniform(8, SIDE - 8, 2) @ (1, 1j) - motion.at(np.zeros(1))[0]
        motion = replace(motion, places=motion.places + aside, heights=0 * motion.heights + 0.3)
    tip = hold_pen(rng, kit, motion, held)[0][0, 0]
    shown = _patches(rng)
    if rng.random() < 0.5:
        y, x = np.indices(page.shape)
        shown = np.abs(x + 1j * y - tip) < rng.uniform(3, 5) * kit.width + rng.uniform(2, 12)
    return (page + (held[0] - page) * min(rng.uniform(0.1, 1.8), 1) * shown).astype(np.float32)


def _things(rng: Generator) -> Layer:
    """The cover of the edge of a pad, a ruler, a clip or a machine."""
    cover = np.zeros((SIDE, SIDE), np.float32)
    place, way = rng.uniform(0, SIDE, 2) @ (1, 1j), np.exp(2j * np.pi * rng.random())
    if rng.random() < 0.6:
        draw(cover, place + way * np.array([-99, 99]), log_uniform(rng, 0.6, 9))
        return cover
    for _ in range(rng.integers(2, 8)):
        ends = place + way * (rng.normal(0, (9, 4), (2, 2)) @ (1, 1j))
        draw(cover, ends, log_uniform(rng, 1, 7))
    return cover * (0.8 + 0.3 * noise(rng, SIDE, rng.uniform(2, 8))).clip(0, 1)


def _patches(rng: Generator) -> Layer:
    """All of the picture, or some cells of it, as the occlusion mask lets them through."""
    cells = int(SIDE / rng.uniform(1.5, 5))
    shown = noise(rng, cells, rng.uniform(3, 9)) > (
        rng.normal(-0.3, 0.5) if rng.random() < 0.5 else -9
    )
    return cv2.resize(shown.astype(np.float32), (SIDE, SIDE), interpolation=cv2.INTER_NEAREST)


def _shifted(picture: Layer, by: Layer) -> Layer:
    shift = np.column_stack((np.eye(2), by))
    return cv2.warpAffine(picture, shift, picture.shape, borderMode=cv2.BORDER_REPLICATE)


def _darkness(rng: Generator, kit: Kit, grey: Layer, grain: float, zoom: float) -> Layer:
    """As the ink layer has it, in pixels that are `zoom` times as large."""
    side = round(SIDE / zoom)
    grey = cv2.resize(grey, (side, side)) + noise(rng, side, rng.uniform(1, 2.5)) * grain / zoom
    grey = 255 * (1 - grey if kit.is_light else grey).clip(0, 1)
    if rng.random() < 0.25:
        quality = cv2.IMWRITE_JPEG_QUALITY, int(rng.uniform(30, 90))
        jpeg = cv2.imencode(".jpg", grey.astype(np.uint8), quality)[1]
        grey = np.asarray(cv2.imdecode(jpeg, cv2.IMREAD_GRAYSCALE), np.float32)
    radius = round((kit.width / zoom + 2 * (zoom > 1)) * rng.uniform(1.6, 3.2)) + 2
    return cv2.resize(darkness_of(grey.astype(np.uint8), radius), (SIDE, SIDE)) / np.float32(255)
