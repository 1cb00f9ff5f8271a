"""Short steadied clips of a pen at work, as the tracer sees them, with the truth."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import cv2
import numba
import numpy as np
from numpy.random import Generator

from training.pen.painting import Layer, log_uniform, noise
from training.tracing.figures import Figure, Line, evenly, figures, recut
from training.tracing.inking import pages_at
from training.tracing.motion import Motion, perform
from training.tracing.sheets import TIP, Kit, blank_sheet, blurred, kits

FRAMES, SIDE = 20, 48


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
    if pen is not motion and rng.random() < 0.15:  # a caption comes all at once, or fades in
        shown = (np.arange(FRAMES) - rng.uniform(0, FRAMES)) / log_uniform(rng, 0.1, 15)
        frames = blank + (pages[-1] - blank) * shown.clip(0, 1).astype(np.float32)[:, None, None]
    # The graph bridges the gaps between strokes, along which the pen has often flown.
    decoys = (
        evenly(motion.places[np.abs(motion.times - FRAMES / 2) < FRAMES], 1.5)
        if pen is motion
        else np.zeros(0)
    )
    decoys = decoys[np.abs(decoys[:, None] - motion.places[motion.strokes >= 0][::4]).min(1) < 12]
    if has_pen:
        up_the_pen = hold_pen(rng, kit, pen, frames, ahead)
        if stays:
            pages[-1] += (frames[-1] - pages[-1]) * rng.uniform(0.4, 1)
            decoys = np.append(decoys, up_the_pen.repeat(6))
    frames, stills = film(rng, frames, np.stack((pages[-1], blank)), has_pen or shaky, shaky)
    if kit.is_light:
        frames, stills = 255 - frames, 255 - stills
    return Clip(frames, stills[0], stills[1], kit.width, motion, decoys)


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


def hold_pen(rng: Generator, kit: Kit, motion: Motion, frames: Layer, ahead: float = 0.0) -> Line:
    """Lay the pen and its shadow over each frame, smeared over the time that the shutter is open.

    Its tip is drawn so many pixels `ahead` of where the motion has it. Returns points along
    the first pixels of the pen, in the last frame.
    """
    shutter = rng.uniform(0, 1) ** 2
    times = np.arange(len(frames))[:, None] + shutter * np.linspace(
        -0.4, 0.4, 1 + 2 * int(3 * shutter)
    )
    times += shutter * 0.4 * (times.shape[1] == 1)
    places, heights = motion.at(times)
    axis = np.exp(2j * np.pi * rng.random())
    # Seen from above a lift shows hardly at all, and from the side it leads up the pen.
    rise = (
        axis * np.exp(1j * rng.normal(0, 0.9)) * log_uniform(rng, 0.7, 24) * (rng.random() < 0.85)
    )
    fall = np.exp(2j * np.pi * rng.random()) * log_uniform(rng, 1, 18)
    aside = rng.normal(0, 0.12 * kit.width + 0.15, 2) @ (1, 1j) - axis * ahead
    # The fingers turn the pen a little as they move it.
    swing = ((places - places.mean()) / axis).imag * rng.uniform(0, 0.005)
    axes = (
        axis
        * np.exp(-1j * swing)
        * log_uniform(rng, 0.85, 1.2)
        * (1 + rng.uniform(0, 0.06) * heights)
    )
    # A brush's hair trails behind its handle.
    lag = places - motion.at(times - rng.uniform(1, 4))[0]
    trail = rng.uniform(0, 3) * kit.width * (kit.kind == "brush")
    bends = lag / (np.abs(lag) + 3) * trail * (1 - 4 * heights).clip(0)
    tremor = rng.normal(0, rng.uniform(0, 0.3), (len(frames), 1, 2)) @ (1, 1j)
    tips, feet = places + rise * heights + aside + tremor, places + fall * heights + aside
    shade = rng.uniform(0, 0.6) * (rng.random() < 0.85)
    _lay_over(frames, kit.sprite, tips, feet, axes, bends, 14 * kit.scale, shade)
    return tips[-1, 0] + axes[-1, 0] * np.arange(1, 14)


@numba.njit(cache=True, fastmath=True)
def _lay_over(
    frames: Layer,
    sprite: Layer,
    tips: Line,
    feet: Line,
    axes: Line,
    bends: Line,
    tuft: float,
    shade: float,
) -> None:
    moments = tips.shape[1]
    for t, y, x in np.ndindex(frames.shape):
        total, here = 0.0, complex(x, y)
        for k in range(moments):
            back, away = (
                np.conj(axes[t, k]) / (axes[t, k].real ** 2 + axes[t, k].imag ** 2),
                here - tips[t, k],
            )
            bend = bends[t, k] * min(max((away * back).real / tuft, 0.0), 1.0) ** 0.5
            own, cast = (away - bend) * back + TIP, (here - feet[t, k] - bend) * back + TIP
            under = frames[t, y, x] * (1 - shade * _sample(sprite, 2, cast))
            total += _sample(sprite, 0, own) + (1 - _sample(sprite, 1, own)) * under
        frames[t, y, x] = total / moments


@numba.njit(cache=True, fastmath=True, inline="always")
def _sample(planes: Layer, n: int, at: complex) -> float:
    last = planes.shape[1] - 1.001
    x, y = min(max(at.real, 0.0), last), min(max(at.imag, 0.0), last)
    j, i = int(x), int(y)
    upper = planes[n, i, j] + (planes[n, i, j + 1] - planes[n, i, j]) * (x - j)
    lower = planes[n, i + 1, j] + (planes[n, i + 1, j + 1] - planes[n, i + 1, j]) * (x - j)
    return upper + (lower - upper) * (y - i)


def film(
    rng: Generator, frames: Layer, stills: Layer, real: bool, shaky: bool
) -> tuple[Layer, Layer]:
    """Through a lens, a sensor, a codec and an imperfect registration."""
    count, side, _ = frames.shape
    blur, gain = log_uniform(rng, 0.35, 1.2), rng.uniform(0.5, 1.15) * 255
    gain *= rng.uniform(1, 1.6) if rng.random() < 0.08 else 1
    hunting = np.abs(np.sin(np.arange(count) * rng.uniform(0.05, 0.4) + rng.uniform(0, 3)))
    blurs = blur + hunting * rng.uniform(0, 1.2) * (rng.random() < 0.15)
    slips = np.zeros((count, 2))
    if shaky or (real and rng.random() < 0.35):
        drift = np.cumsum(rng.normal(0, 0.25, (count, 2)), axis=0) + rng.normal(0, 0.8, 2)
        slips = (drift + rng.normal(0, 0.3, (count, 2))) * rng.uniform(0.1, 1) * (1 + 1.5 * shaky)
    light = 1 + noise(rng, side, 40) * rng.uniform(0, 0.08)
    flicker = np.ones(count) + rng.normal(0, 0.03, count) * (rng.random() < 0.2)
    for t, frame in enumerate(frames):
        shift = np.column_stack((np.eye(2), slips[t]))
        moved = cv2.warpAffine(frame, shift, (side, side), borderMode=cv2.BORDER_REPLICATE)
        frames[t] = blurred(moved, blurs[t]) * light * (gain * flicker[t])
    sharpening = rng.uniform(0, 1.2) * (real and rng.random() < 0.3)
    for picture in (*frames, *stills) if sharpening else ():
        picture += sharpening * (picture - blurred(picture, 1.5))
    grain = log_uniform(rng, 0.3, 4) * (real or rng.random() < 0.3)
    frames += rng.standard_normal(frames.shape, np.float32) * grain
    if rng.random() < 0.3:  # a codec leaves small changes out
        least = rng.uniform(2, 12)
        for t in range(1, count):
            change = frames[t] - frames[t - 1]
            frames[t] -= change * (cv2.blur(np.abs(change), (5, 5)) < least) * 0.7
    tall = frames.reshape(-1, side).clip(0, 255).astype(np.uint8)
    if rng.random() < 0.4:
        jpeg = cv2.imencode(".jpg", tall, (cv2.IMWRITE_JPEG_QUALITY, int(rng.uniform(35, 95))))[1]
        tall = np.asarray(cv2.imdecode(jpeg, cv2.IMREAD_GRAYSCALE))
    soft = blurs.mean() * rng.uniform(1, 1.3)
    stills = np.stack([blurred(each, soft) for each in stills]) * gain
    stills += rng.standard_normal(stills.shape, np.float32) * 0.4 * grain
    return tall.reshape(frames.shape), stills.clip(0, 255).astype(np.uint8)
