"""Short steadied clips of a pen at work, as the tracer sees them, with the truth."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from training.pen.painting import Layer, lettering, log_uniform, noise
from training.tracing.camera import film
from training.tracing.figures import Figure, Line, evenly, figures, recut
from training.tracing.holding import hold_pen, pass_corner
from training.tracing.inking import pages_at
from training.tracing.motion import Motion, perform
from training.tracing.sheets import Kit, blank_sheet, kits

FRAMES, SIDE = 24, 56


@dataclass(frozen=True)
class Clip:
    """Pictures are bytes, in which ink is darker than paper."""

    frames: Layer
    """Shape (FRAMES, SIDE, SIDE), taken at the times 0, 1, 2 and so on."""
    finished: Layer
    blank: Layer
    width: float
    motion: Motion
    decoys: Line
    """Points of the finished page that may pass for ink, though nothing was written there."""
    tips: Line
    """Where each frame shows the pen's tip; far outside if there is no pen."""
    covers: Layer
    """How far each pixel of the frames is hidden."""


def clips(rng: Generator) -> Iterator[Clip]:
    """For ever."""
    written = figures(rng)
    for kit in kits(rng):
        yield _clip(rng, kit, next(written), next(written))


def _clip(rng: Generator, kit: Kit, first: Figure, second: Figure) -> Clip:
    size = max(log_uniform(rng, 32, 125), kit.width * rng.uniform(6, 14))
    beside = np.exp(2j * np.pi * rng.random()) * rng.uniform(0.9, 1.3)
    figure, earlier = [size * s for s in first], [size * (s + beside) for s in second]
    if len(figure) < 5 or rng.random() < 0.3:
        figure, earlier = earlier[-3:] + figure, earlier[:-3]
    has_pen = rng.random() < 0.9
    if has_pen and rng.random() < 0.5:  # only the pen itself tells a lift from a rest at a corner
        figure = recut(figure, rng)
    motion, shift = _in_window(
        perform(figure, rng, rng.random() < (0.15 if has_pen else 0.7), has_pen), rng
    )
    motion = _with_frames_lost(motion, rng) if rng.random() < 0.1 else motion
    earlier = [s + shift for s in earlier] if rng.random() < 0.5 else []
    blank = blank_sheet(rng, SIDE, kit, [s + shift for s in figure], earlier)
    pen, ahead, shaky = motion, 0.0, rng.random() < 0.12
    stays = has_pen and rng.random() < 0.15  # the pen is still on the finished page
    if rng.random() < 0.06:  # the fingers hide the tip
        ahead, stays = rng.uniform(12, 45) * kit.scale, False
    elif rng.random() < 0.17:  # nothing is written here: the pen hovers, or its barrel goes by
        pen = _in_window(perform([size * s for s in second], rng, rng.random() < 0.2), rng)[0]
        pen, ahead = replace(pen, heights=pen.heights + 0.3), rng.uniform(-10, 75)
        has_pen, shaky = rng.random() < 0.8, rng.random() < 0.5
        if stays := has_pen and rng.random() < 0.35:
            pen, ahead = _stopped(pen, rng.uniform(1, FRAMES - 4), rng), 0.0
        motion = _halted(motion, rng)
        if not has_pen and rng.random() < 0.5:  # it is the edge of something
            kit = replace(kit, width=rng.uniform(3, 10))
    elif stays:
        motion = pen = _stopped(motion, rng.uniform(3, FRAMES - 4), rng)
    pages = pages_at(
        rng, kit, motion, blank, [*range(FRAMES), 2 * FRAMES + log_uniform(rng, 1, 400)]
    )
    frames = pages[:-1].copy()
    if rng.random() < 0.2:  # wet ink is darker, or shines, or takes a moment to soak in
        lately = frames - frames[(np.arange(FRAMES) - rng.integers(1, 12)).clip(0)]
        frames = (frames + lately * rng.uniform(-0.6 - has_pen * rng.random(), 0.4)).clip(0.02)
    if pen is not motion and rng.random() < 0.15:  # a caption comes all at once, or fades in
        shown = (np.arange(FRAMES) - rng.uniform(0, FRAMES)) / log_uniform(rng, 0.1, 15)
        frames = blank + (pages[-1] - blank) * shown.clip(0, 1).astype(np.float32)[:, None, None]
    # The graph bridges the gaps between strokes, along which the pen has often flown.
    decoys = (
        evenly(motion.places[np.abs(motion.times - FRAMES / 2) < FRAMES], 1.5)
        if pen is motion
        else np.zeros(0)
    )
    decoys = decoys[np.abs(decoys[:, None] - motion.places[motion.strokes >= 0][::4]).min(1) < 20]
    if rng.random() < 0.1:  # some of the ink has hardly been seen
        seen = (1.5 + 1.5 * noise(rng, SIDE, rng.uniform(10, 30))).clip(0.1, 1)
        pages[-1] = blank + (pages[-1] - blank) * seen
    tips, covers = np.full(FRAMES, -99j), np.zeros_like(frames)
    if has_pen:
        if not stays and rng.random() < 0.2:
            covers = pass_corner(rng, kit, pen, frames)
        up_the_pen, by_pen = hold_pen(rng, kit, pen, frames, ahead)
        tips, covers = up_the_pen[:, 0], np.maximum(covers, by_pen)
        if stays:
            pages[-1] += (frames[-1] - pages[-1]) * rng.uniform(0.4, 1)
            decoys = np.append(decoys, up_the_pen[-1].repeat(6))
    if rng.random() < 0.07:
        decoys = np.append(decoys, _caption(rng, kit, frames, pages[-1]))
    frames, stills = film(rng, frames, np.stack((pages[-1], blank)), has_pen or shaky, shaky)
    if kit.is_light:
        frames, stills = 255 - frames, 255 - stills
    return Clip(frames, stills[0], stills[1], kit.width, motion, decoys, tips, covers)


def _caption(rng: Generator, kit: Kit, frames: Layer, finished: Layer) -> Line:
    """Lay print over the frames, which changes at one of them. Returns points of the last print."""
    height, at, turn = log_uniform(rng, 9, 45), rng.uniform((-25, 10), SIDE - 5), rng.normal(0, 0.3)
    before, after = (lettering(rng, SIDE, height, at, turn) for _ in range(2))
    change, shade = rng.integers(1, FRAMES), kit.ink + rng.normal(0, 0.1)
    for pictures, cover in (
        (frames[:change], before * (rng.random() < 0.5)),
        (frames[change:], after),
        (finished, after * rng.uniform(0.5, 1)),
    ):
        pictures += (np.clip(shade, 0.02, 1) - pictures) * cover
    return np.argwhere(after > 0.6) @ (1j, 1)


def _with_frames_lost(motion: Motion, rng: Generator) -> Motion:
    """The pen goes twice as far between some frames."""
    clock = np.cumsum([-1e4, 1e4, *(1 + (rng.random(FRAMES) < rng.uniform(0.1, 0.4))), 1e4])
    frames = np.cumsum([-1e4, 1e4, *np.ones(FRAMES), 1e4])
    return replace(motion, times=np.interp(motion.times, clock, frames))


def _in_window(motion: Motion, rng: Generator) -> tuple[Motion, complex]:
    """Moved so that the clip shows a place and a moment at which the pen writes; and how far."""
    chosen = rng.choice(np.flatnonzero(motion.strokes == rng.integers(motion.strokes.max() + 1)))
    moment = rng.uniform(2, FRAMES - 3)
    # Whether a pen that stays in one place has lifted is the hardest thing to see.
    if rng.random() < 0.4 and (dwells := (motion.dwells - 2).clip(0, 4)).any():
        chosen, moment = rng.choice(len(dwells), p=dwells / dwells.sum()), rng.uniform(1, 9)
    times = motion.times - motion.times[chosen] + moment
    during = motion.places[(motion.strokes >= 0) & (times > 0) & (times < FRAMES)]
    middle = (during.mean() + motion.places[chosen]) / 2 + rng.normal(0, 3, 2) @ (1, 1j)
    shift = SIDE * (0.5 + 0.5j) - middle
    return replace(motion, times=times, places=motion.places + shift), shift


def _stopped(motion: Motion, at: float, rng: Generator) -> Motion:
    """The pen comes to rest in the air, in the first flight after a time."""
    flights = np.flatnonzero((motion.strokes < 0) & (motion.times > at) & (motion.heights > 0))
    later = flights[flights > np.argmax(motion.strokes >= 0)]
    stop = later[: rng.integers(1, 13)][-1] + 1 if len(later) else None
    return Motion(*(each[:stop] for each in vars(motion).values()))


def _halted(motion: Motion, rng: Generator) -> Motion:
    """Some strokes are written before the clip, and the rest after it."""
    done = rng.choice((0, rng.integers(motion.strokes.max() + 1), motion.strokes.max() + 1))
    later = np.maximum.accumulate(motion.strokes) >= done
    return replace(motion, times=np.where(later, FRAMES + 1.0, -9.0))
