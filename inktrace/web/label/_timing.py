"""Times for the points of a stroke that was drawn, or given a new start or end."""

from collections.abc import Iterable

import numpy as np

from inktrace._pixels import Floats
from inktrace.ink import Stroke, arc_lengths

_USUAL_SECONDS = 0.3
"""For a stroke, where no other shows how fast this pen goes."""


def timed(stroke: Stroke, times: Floats) -> Stroke:
    """With these times, in whole milliseconds and never falling."""
    return np.column_stack((stroke[:, :2], np.maximum.accumulate(times).round(3)))


def duration(stroke: Stroke) -> float:
    """In seconds, or 0 if it has no times."""
    return float(stroke[-1, 2] - stroke[0, 2]) if stroke.shape[1] > 2 else 0.0


def stretched(stroke: Stroke, start: float, end: float) -> Stroke:
    """Between these times. It keeps its changes of speed, and has an even one if it had none."""
    if len(stroke) == 1:  # a dot lasts too
        stroke = np.repeat(stroke, 2, axis=0)
    shares = _shares(stroke[:, 2]) if duration(stroke) > 0 else _along(stroke)
    return timed(stroke, start + shares * (end - start))


def paced_like(line: Stroke, model: Stroke) -> Stroke:
    """Each share of the line's length gets the time of the same share of the model's."""
    if model.shape[1] < 3:
        return line[:, :2]
    times = np.interp(_along(line), _along(model), model[:, 2])
    times[0] = model[0, 2]  # which a pen that rested at its start would lose
    return timed(line, times)


def follows_the_pen(line: Stroke) -> bool:
    """Whether it was drawn while stepping on through the video, and so has times of its own."""
    return duration(line) > 0


def as_followed(line: Stroke) -> Stroke:
    """The pen was at the last point that was drawn on each frame, and went evenly in between."""
    times, along = np.maximum.accumulate(line[:, 2]), _along(line)
    known = np.append(np.diff(times) > 0, True)
    known[times == times[0]], known[0] = False, True
    return timed(line, np.where(known, times, np.interp(along, along[known], times[known])))


def usual_duration(line: Stroke, others: Iterable[Stroke]) -> float:
    """The seconds that the pen which wrote the others would take over this line."""
    lasting = (each for each in others if duration(each) > 0)
    speeds = [speed for each in lasting if (speed := arc_lengths(each)[-1] / duration(each))]
    return float(arc_lengths(line)[-1] / np.median(speeds)) if speeds else _USUAL_SECONDS


def _along(stroke: Stroke) -> Floats:
    return _shares(arc_lengths(stroke))


def _shares(rising: Floats) -> Floats:
    whole = rising[-1] - rising[0]
    return (rising - rising[0]) / whole if whole else np.linspace(0, 1, len(rising))
