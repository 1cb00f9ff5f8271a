"""The text of an InkML trace, to and from points (W3C InkML 1.0, section 3.2.1)."""

import math
import re
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from decimal import Decimal
from reprlib import repr as abbreviated

import numpy as np

from inktrace._errors import InktraceError
from inktrace.ink._types import Stroke
from inktrace.ink._validate import check_size

# Values need no separator where a sign or a qualifier shows the break: 0-1-257, '34'0'1090.
_VALUE = re.compile(
    r"""([!'"]?)\s*(?:([-+]?)\s*((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|#[0-9A-Fa-f]{1,16})"""
    r"""|([TF*?]))|(\S+)"""
)
_ORDERS = {"!": 0, "'": 1, '"': 2}


@dataclass(frozen=True)
class Channel:
    """One column of a trace."""

    name: str
    units: str = ""
    inverted: bool = False
    """Whether values grow against the usual direction, such as y upwards."""
    intermittent: bool = False
    """Whether a point may leave it out, to say that it has not changed."""
    respect_to: str = ""
    """For time, the timestamp from which it counts."""


class Decoder:
    """One channel's running value. A qualifier holds until the next one."""

    def __init__(self) -> None:
        self.order = 0
        self.value = self.velocity = self.acceleration = 0.0

    def take(self, qualifier: str, number: float | None) -> float:
        """The next value. None repeats the last value, or the last difference."""
        self.order = _ORDERS.get(qualifier, self.order)
        if number is None:
            number = (self.value, self.velocity, self.acceleration)[self.order]
        velocity = (number - self.value, number, self.velocity + number)[self.order]
        self.value = self.value + velocity if self.order else number
        self.velocity, self.acceleration = velocity, velocity - self.velocity
        return self.value


def count_values(text: str) -> int:
    """How many values the first point has."""
    return len(_values(text.partition(",")[0]))


def parse_trace(text: str, channels: Sequence[Channel], state: dict[str, Decoder]) -> Stroke | None:
    """X, Y and any T, which is NaN where it is missing. None if there are no points.

    `state` has the decoders of the trace that this one continues, and is given this one's.
    """
    check_size(1, text.count(","))
    names = [channel.name for channel in channels]
    if not {"X", "Y"} <= set(names):
        raise InktraceError("the trace format has no X and Y channels")
    wanted = [names.index(name) for name in "XYT" if name in names]
    decoders = [copy(state.get(names[column], Decoder())) for column in wanted]
    for column, decoder in zip(wanted, decoders, strict=True):
        state[names[column]], decoder.order = decoder, 0
    rows: list[list[float]] = []
    for number, point in enumerate(text.split(","), 1):
        values = _values(point)
        if not values:
            continue
        if junk := next((value[4] for value in values if value[4]), None):
            raise InktraceError(f"point {number}: {abbreviated(junk)} is not a number")
        row = [
            _decode(decoder, *values[column][:4]) if column < len(values) else math.nan
            for column, decoder in zip(wanted, decoders, strict=True)
        ]
        if math.isnan(row[0]) or math.isnan(row[1]):
            raise InktraceError(f"point {number}: {abbreviated(point.strip())} lacks x or y")
        if rows and len(values) <= wanted[-1] and channels[wanted[-1]].intermittent:
            row[-1] = rows[-1][-1]
        rows.append(row)
    if not rows:
        return None
    points = np.array(rows)
    points *= [-1 if channels[column].inverted else 1 for column in wanted]
    return points


def format_trace(stroke: Stroke) -> str:
    """Explicit values, with times in milliseconds: what the simplest readers expect."""
    return ", ".join(
        " ".join(_decimal(value, shift) for value, shift in zip(point, (0, 0, 3), strict=False))
        for point in stroke.tolist()
    )


def _values(point: str) -> list[tuple[str, str, str, str, str]]:
    return _VALUE.findall(" ".join(point.split()))


def _decode(decoder: Decoder, qualifier: str, sign: str, digits: str, symbol: str) -> float:
    if symbol == "*":
        return decoder.take(qualifier, None)
    if symbol:
        return math.nan
    number = float(int(digits[1:], 16) if digits[0] == "#" else digits)
    return decoder.take(qualifier, -number if sign == "-" else number)


def _decimal(value: float, shift: int) -> str:
    """`value` times ten to the `shift`, exactly and without an exponent."""
    return format(Decimal(repr(value)).scaleb(shift).normalize(), "f")
