"""The SVG markup that the drawing and the report share."""

from base64 import b64encode
from collections.abc import Iterable, Sequence

import numpy as np

from inktrace.ink import Character, arc_lengths
from inktrace.views._layout import BADGE_RADIUS, Frame, Track, heading

# Dark enough to carry a white number, and without red, which means a fault.
PALETTE = ("#1d5fc2", "#0b7f62", "#7a45c4", "#a35f00", "#0a7c9e", "#587a12")
SOUND = PALETTE[0]
FAULTY = "#d92020"
MODEL = "#08804a"
MUTED = "#6c7380"

TEXT_STYLE = 'font-family="system-ui,sans-serif" font-weight="600" text-anchor="middle"'
_PEN = 'fill="none" stroke-width="2" stroke-linecap="round" stroke-linejoin="round"'
_ARROW = np.array([(2.6, 0.0), (-2.2, 2.3), (-2.2, -2.3)])
_SHORTEST_WITH_ARROW = 5.0


def numbers(values: Iterable[float], digits: int = 1, separator: str = " ") -> str:
    """Numbers as briefly as SVG allows."""
    return separator.join(f"{round(value, digits) + 0.0:.12g}" for value in values)


def colours(
    count: int, marked: Iterable[int] | None = None, mark: str = FAULTY, rest: str = SOUND
) -> list[str]:
    """A colour for each stroke: all different, unless some are to be `marked` out from the rest."""
    if marked is None:
        return [PALETTE[index % len(PALETTE)] for index in range(count)]
    chosen = set(marked)
    return [mark if index in chosen else rest for index in range(count)]


def ghost(tracks: Sequence[Track]) -> str:
    """The whole character, faintly, for the replay to draw over."""
    return f'<path d="{"".join(map(_path, tracks))}" stroke="#8a8f98" opacity=".22" {_PEN}/>'


def line(track: Track, colour: str, inside: str = "") -> str:
    """A stroke whose ``stroke-dashoffset`` hides it at 1 and shows it whole at 0."""
    return (
        f'<path class="line" d="{_path(track)}" stroke="{colour}" {_PEN} pathLength="1" '
        f'stroke-dasharray="1 2">{inside}</path>'
    )


def timed(track: Track, inside: str) -> str:
    """A stroke's markup, with what the report's script needs to replay it."""
    return (
        f'<g class="stroke" data-seconds="{numbers(track.seconds, 2)}" '
        f'data-shares="{numbers(track.shares, 2)}">{inside}</g>'
    )


def arrow(track: Track, colour: str, inside: str = "") -> str:
    """A head at the end of the stroke. A dot has no direction to show."""
    if arc_lengths(track.points)[-1] < _SHORTEST_WITH_ARROW:
        return ""
    x, y = -heading(track.points[::-1])
    corners = track.points[-1] + _ARROW @ np.array([(x, y), (-y, x)])
    return f'<path class="arrow" d="M{numbers(corners.flat)}z" fill="{colour}">{inside}</path>'


def badge(track: Track, number: int, colour: str, inside: str = "") -> str:
    """The stroke's number, beside its start."""
    return (
        f'<g class="badge" transform="translate({numbers(track.badge)})">{inside}'
        f'<circle r="{BADGE_RADIUS}" fill="{colour}" stroke="#fff" stroke-width=".5"/>'
        f'<text y=".36em" font-size="{4.6 if number < 10 else 3.8}" fill="#fff">{number}</text></g>'
    )


def photograph(character: Character, frame: Frame) -> str:
    """The camera's picture, turned and placed as the strokes are."""
    if character.snapshot is None:
        return ""
    left, top, width, height = character.snapshot.box
    corners = np.array([(left, top), (left + width, top), (left, top + height)], dtype=float)
    origin, right, below = frame.place(character.stand_up([corners])[0])
    matrix = numbers([*(right - origin) / 100, *(below - origin) / 100, *origin], 4)
    return (
        f'<image width="100" height="100" preserveAspectRatio="none" transform="matrix({matrix})" '
        f'href="data:image/jpeg;base64,{b64encode(character.snapshot.jpeg).decode()}"/>'
    )


def _path(track: Track) -> str:
    # A path of no length is not drawn everywhere, so each ends with a hair's breadth more.
    return f"M{numbers(track.points.flat)}h.01"
