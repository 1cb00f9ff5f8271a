"""What a camera makes of a scene."""

import cv2
import numpy as np
from numpy.random import Generator

from training.pen.painting import Layer, log_uniform, noise
from training.tracing.sheets import blurred


def film(
    rng: Generator, frames: Layer, stills: Layer, real: bool, shaky: bool
) -> tuple[Layer, Layer]:
    """Through a lens, a sensor, a codec and an imperfect registration."""
    count, side, _ = frames.shape
    blur, gain = log_uniform(rng, 0.35, 1.5), rng.uniform(0.5, 1.15) * 255
    gain *= rng.uniform(1, 1.6) if rng.random() < 0.08 else 1
    hunting = np.abs(np.sin(np.arange(count) * rng.uniform(0.05, 0.4) + rng.uniform(0, 3)))
    blurs = blur + hunting * rng.uniform(0, 1.2) * (rng.random() < 0.15)
    slips = np.zeros((count, 2))
    if shaky or (real and rng.random() < 0.35):
        drift = np.cumsum(rng.normal(0, 0.25, (count, 2)), axis=0) + rng.normal(0, 0.8, 2)
        slips = (drift + rng.normal(0, 0.3, (count, 2))) * rng.uniform(0.1, 1) * (1 + 1.5 * shaky)
    light = 1 + noise(rng, side, 40) * rng.uniform(0, 0.08)
    flicker = np.ones(count) + rng.normal(0, 0.03, count) * (rng.random() < 0.2)
    flicker *= np.exp(np.linspace(-1, 1, count) * rng.normal(0, 0.12) * (rng.random() < 0.12))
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
