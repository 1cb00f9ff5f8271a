"""SVC, in which handwriting laboratories keep a tablet's samples.

The first line counts the samples. Each has x, y, time, pen status, azimuth, tilt and pressure.
"""

from collections.abc import Sequence

import numpy as np

from inktrace.ink import Stroke
from inktrace.measuring._pen import PenStroke
from inktrace.measuring._samples import Stretch, places_at, stretches
from inktrace.measuring._tables import DIGITS


def format_svc(run: Sequence[PenStroke], rate: float) -> str:
    """In the pen's unit and in seconds, from the first touch, with y upwards and nothing below 0.

    A camera knows neither angles nor force, so the angles are 0 and the pressure is the status.
    """
    blocks, seen = [], []
    last = None
    for stretch in stretches(run, rate):
        if not stretch.is_down:
            seen += stretch.seconds.tolist()
            continue
        if last:
            blocks.append(_with_status(_in_the_air(last, stretch, seen, rate), 0))
        blocks.append(_with_status(places_at(stretch.line, stretch.seconds), 1))
        last, seen = stretch, []
    samples = np.vstack(blocks) * (1, -1, 1, 1)
    samples[:, :3] -= samples[:, :3].min(axis=0)
    lines = (
        f"{x:.{DIGITS}f} {y:.{DIGITS}f} {seconds:.{DIGITS}f} {down:.0f} 0 0 {down:.0f}\n"
        for x, y, seconds, down in samples.tolist()
    )
    return f"{len(samples)}\n{''.join(lines)}"


def _in_the_air(before: Stretch, after: Stretch, seen: list[float], rate: float) -> Stroke:
    """Only the status parts two strokes, so a pause has its first and last step even if unseen."""
    lifted, landed = round(rate * before.seconds[-1]), round(rate * after.seconds[0])
    ends = (lifted + 1, landed - 1) if landed - lifted > 1 else (lifted + 0.5,)
    seconds = np.union1d(seen, [each / rate for each in ends])
    return places_at(after.stroke.approach(before.stroke), seconds)


def _with_status(points: Stroke, status: int) -> Stroke:
    return np.column_stack((points, np.full(len(points), status)))
