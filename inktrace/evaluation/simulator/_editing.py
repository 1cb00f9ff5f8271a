"""What editing and conversion do to a video's time line: fades, black ends, repeated frames."""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from inktrace.evaluation.simulator._scene import Scene


def level(scene: Scene, seconds: float, duration: float) -> float:
    """The share of the picture's brightness that is left at this moment."""
    ends = (
        (seconds - scene.black, scene.fade_in),
        (duration - scene.black - seconds, scene.fade_out),
    )
    shares = (inside / fade if fade else float(inside > -1e-9) for inside, fade in ends)
    return float(np.clip(min(shares), 0, 1))


def fresh_frames(scene: Scene, count: int, rng: Generator) -> NDArray[np.bool_]:
    """For each of `count` frames, whether it is a new picture and not the one before again."""
    runs = rng.choice(scene.repeats, count)
    return np.isin(np.arange(count), np.cumsum(runs) - runs)
