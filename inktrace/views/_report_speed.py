"""The report's plot of the pen's speed over time."""

from collections.abc import Iterator, Sequence
from itertools import count, groupby, pairwise, takewhile
from math import ceil, floor, log10

import numpy as np

from inktrace.ink import Stroke
from inktrace.ink.formats import escape
from inktrace.measuring import PenStroke, speeds_at
from inktrace.views import _svg_parts as parts

_LEFT, _TOP, _RIGHT, _BOTTOM, _HEIGHT = 46, 26, 14, 24, 130  # pixels
_PACE = 70  # pixels a second, at the least, unless the plot would be too wide
_WIDEST = 30_000
_LONGEST = 24 * 3600.0  # seconds
_STEP = 2.0  # pixels between the points of a curve


def speed_plot(run: Sequence[PenStroke], unit: str, least_width: int) -> str:
    """Each stroke in its colour on the card, and dashed where the tip was seen in the air."""
    flights = [line for before, each in pairwise(run) for line in each.sightings(before)]
    began, ended = run[0].points[0, 2], max(each.points[-1, 2] for each in run)
    if not 0.01 < ended - began < _LONGEST:
        return ""
    width = np.clip(_PACE * (ended - began), least_width - _LEFT - _RIGHT, _WIDEST)
    pace = width / (ended - began)
    curves = [_curve(each.points, pace) for each in run]
    fastest = max(each[:, 1].max() for each in curves)
    if not 1e-6 < fastest < 1e9:
        return ""
    rise = _round_step(fastest / 4)
    top = rise * ceil(fastest / rise)

    def place(seconds: float | Stroke, speed: float | Stroke) -> Stroke:
        x, y = (seconds - began) * pace, _HEIGHT * (1 - np.minimum(speed / top, 1))
        return np.column_stack((_LEFT + x, _TOP + y))

    def shapes() -> Iterator[str]:
        for speed in rise * np.arange(round(top / rise) + 1):
            ((x, y),) = place(began, speed)
            yield f'<path class="rule" d="M{x:.0f} {y:.1f}h{width:.0f}"/>'
            yield _text(x - 6, y + 4, f"{speed:g}", "end")
        # A video's times are kept, to find the place in it. A tablet may count from 1970.
        zero, step = 0.0 if 0 <= began < _LONGEST else began, _round_step(_PACE / pace)
        ticks = (number * step for number in count(ceil((began - zero) / step)))
        for tick in takewhile(lambda tick: tick <= ended - zero, ticks):
            ((x, y),) = place(zero + tick, 0.0)
            yield f'<path class="rule" d="M{x:.1f} {y:.0f}v5"/>{_text(x, y + 18, f"{tick:g} s")}'
        for flight in flights:
            points = place(*_curve(flight, pace).T)
            yield f'<path class="air" d="M{parts.numbers(points.flat)}"/>'
        for stroke, curve in zip(run, curves, strict=True):
            points = place(*np.vstack((curve[0] * (1, 0), curve, curve[-1] * (1, 0))).T)
            colour = parts.colours(stroke.number)[-1]
            yield (
                f'<path class="down" d="M{parts.numbers(points.flat)}" stroke="{colour}" '
                f'fill="{colour}"><title>Stroke {stroke.number}</title></path>'
            )
        for _, (first, *_) in groupby(run, lambda each: each.place):
            ((x, y),) = place(first.points[0, 2], top)
            yield _text(x, y - 8, first.character.char or "", "start", "letter")

    caption = f"Speed of the pen in {unit}/s" + ", dashed in the air" * bool(flights)
    full = width + _LEFT + _RIGHT
    return (
        f'<div class="speed"><div tabindex="0"><svg style="min-width:{0.6 * full:.0f}px" '
        f'viewBox="0 0 {full:.0f} {_TOP + _HEIGHT + _BOTTOM}" role="img" aria-label="{caption}">'
        f"{''.join(shapes())}</svg></div><p>{caption}</p></div>"
    )


def _curve(line: Stroke, pace: float) -> Stroke:
    """Shape (points, 2): seconds and speed."""
    began, ended = line[[0, -1], 2]
    seconds = np.linspace(began, ended, int((ended - began) * pace / _STEP) + 2)
    return np.column_stack((seconds, np.nan_to_num(speeds_at(line, seconds))))


def _round_step(least: float) -> float:
    """1, 2 or 5 times a power of ten."""
    power = 10.0 ** floor(log10(least))
    return next(each * power for each in (1, 2, 5, 10) if each * power >= least)


def _text(x: float, y: float, text: str, anchor: str = "middle", kind: str = "tick") -> str:
    return (
        f'<text class="{kind}" x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{escape(text)}</text>'
    )
