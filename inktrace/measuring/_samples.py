"""The pen at even steps of time, as a digitising tablet would report it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import ceil, floor
from numbers import Real

import numpy as np
from numpy.typing import NDArray

from inktrace._errors import InktraceError
from inktrace.ink import Stroke
from inktrace.measuring._pen import Pen, PenStroke

USUAL_RATE = 100.0
MAX_SAMPLES = 1_000_000
"""Of one input. A spreadsheet holds about as many rows."""
_SLACK = 1e-6  # steps by which rounding may put a time past a line's end


@dataclass(frozen=True, eq=False)
class Stretch:
    """The samples of a stroke, or of a part of the flight before it."""

    stroke: PenStroke
    is_down: bool
    line: Stroke
    """What was sampled."""
    seconds: NDArray[np.float64]


def check_rate(rate: object) -> None:
    """Refuse a number of samples a second that is no use."""
    if not (isinstance(rate, Real) and 1 <= float(rate) <= 1000):
        raise InktraceError(f"the rate must be from 1 to 1000 samples a second, not {rate!r}")


def check_times(pen: Pen, rate: float) -> None:
    """Refuse ink that cannot be sampled."""
    if untimed := [each for each in pen.strokes if not each.is_timed]:
        place = f"character {untimed[0].place}, stroke {untimed[0].number}"
        raise InktraceError(f"{place}: has no times, so the pen cannot be sampled")
    lines = [line for each in pen.strokes for line in (each.points, *each.sightings(None))]
    if (count := rate * sum(np.ptp(each[:, 2]) for each in lines)) > MAX_SAMPLES:
        raise InktraceError(f"{count:.3g} samples; the limit is {MAX_SAMPLES:,}, so lower the rate")


def stretches(run: Sequence[PenStroke], rate: float) -> Iterator[Stretch]:
    """In order of time, at whole multiples of the step. Even the briefest stroke has a sample."""
    before, taken = None, -np.inf
    for stroke in run:
        nearest = max(round(rate * stroke.points[[0, -1], 2].mean()), taken + 1)
        down = _steps(stroke.points, rate, taken, np.inf)
        down = down if len(down) else np.array([nearest], float)
        for line in stroke.sightings(before):
            if len(steps := _steps(line, rate, taken, down[0])):
                yield Stretch(stroke, False, line, steps / rate)
        yield Stretch(stroke, True, stroke.points, down / rate)
        before, taken = stroke, down[-1]


def places_at(line: Stroke, seconds: NDArray[np.float64]) -> Stroke:
    """Shape (times, 3): points of the line at these times."""
    return np.column_stack([*(np.interp(seconds, line[:, 2], e) for e in line.T[:2]), seconds])


def _steps(line: Stroke, rate: float, after: float, before: float) -> NDArray[np.float64]:
    first, last = ceil(rate * line[0, 2] - _SLACK), floor(rate * line[-1, 2] + _SLACK)
    steps = float(first) + np.arange(last + 1 - first)
    return steps[(after < steps) & (steps < before)]
