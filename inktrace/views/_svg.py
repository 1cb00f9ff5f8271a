"""An animated drawing that needs no script, so that it also plays inside an ``<img>``.

A program that does not animate shows the finished writing.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from inktrace.feedback import Feedback
from inktrace.ink import Character, Reading, Stroke, bounds
from inktrace.ink.formats import DECLARATION, escape
from inktrace.views import _svg_parts as parts
from inktrace.views._layout import CELL, INK_SPAN, Frame, Track, lay_out, pause

MAX_IN_TURN = 60
"""With more characters than this, all are written at once: in turn would take too long."""
MAX_OVERLAP = 0.5
"""Of the smaller box. Characters that overlap more do not share a page. Higher is lenient."""

_MOST_ON_A_PAGE, _WIDEST_PAGE = 5000, 200  # characters in all, and along a side
_CROWDED = 0.2  # the share of a page's characters that may lie on others
_COLUMNS = 10
_FIRST_LOOK = 1.0  # seconds for which the finished writing shows before the first replay
_LAST_LOOK = 2.0  # and after each
_PIXELS_PER_CELL = 240
_MAX_PIXELS = 1200


def format_svg(readings: Sequence[Reading], feedback: Mapping[Character, Feedback]) -> str:
    """The characters as they lay on the page, or in rows if they share none."""
    characters = [each for reading in readings for each in reading.characters]
    placed = (_as_on_page(characters) if len(readings) == 1 else None) or _in_rows(readings)
    tracks: list[list[Track]] = []
    for index, strokes in enumerate(placed):
        start = 0.0
        if index and len(placed) <= MAX_IN_TURN:
            start = tracks[-1][-1].seconds[-1] + pause(placed[index - 1][-1], strokes[0])
        tracks.append(lay_out(strokes, start))
    period = max((each[-1].seconds[-1] for each in tracks), default=0.0) + _LAST_LOOK

    box = _view_box(placed)
    pixels = box[2:] * min(_PIXELS_PER_CELL / CELL, _MAX_PIXELS / box[2])
    left, top, width, height = parts.numbers(box).split()
    lines = [
        DECLARATION,
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{parts.numbers(box)}" '
        f'width="{pixels[0]:.0f}" height="{pixels[1]:.0f}" role="img" {parts.TEXT_STYLE}>',
        f"<title>{escape(' '.join(reading.text for reading in readings))}</title>",
        f'<rect x="{left}" y="{top}" width="{width}" height="{height}" fill="#fffdf8"/>',
        *(
            _character(each, feedback.get(character), period)
            for character, each in zip(characters, tracks, strict=True)
        ),
        "</svg>",
    ]
    return "\n".join(lines) + "\n"


def _as_on_page(characters: Sequence[Character]) -> list[list[Stroke]] | None:
    if not 1 < len(characters) <= _MOST_ON_A_PAGE:
        return None
    upright = [character.upright() for character in characters]
    low, high = np.array([bounds(strokes) for strokes in upright]).swapaxes(0, 1)
    # A drawing may lie on anything, and says nothing of the size of the writing.
    text = np.array([character.kind == "text" for character in characters])
    sides, centres = (high - low).max(axis=1), (low + high) / 2
    size = float(np.median(sides[text] if text.any() else sides))
    # Squares, so that two flat characters from a tablet are seen to lie on each other too.
    crowded = sum(
        np.count_nonzero(
            np.abs(centres[text] - centre).max(axis=1)
            <= (1 - MAX_OVERLAP) * np.minimum(sides[text], side)
        )
        > 1
        for centre, side in zip(centres[text], sides[text], strict=True)
    )
    scattered = (high.max(axis=0) - low.min(axis=0)).max() >= _WIDEST_PAGE * size
    if crowded > _CROWDED * len(characters) or scattered:
        return None
    frame = Frame(centres[0], size)
    return [[frame.place(stroke) for stroke in strokes] for strokes in upright]


def _in_rows(readings: Sequence[Reading]) -> list[list[Stroke]]:
    placed = []
    row = column = -1
    for reading in readings:
        for index, character in enumerate(reading.characters):
            column += 1
            if index == 0 or character.starts_line or column == _COLUMNS:
                row, column = row + 1, 0
            strokes = character.upright()
            frame = Frame.around(strokes)
            shift = np.array([column * CELL, row * CELL, 0.0])
            placed.append([frame.place(each) + shift[: each.shape[1]] for each in strokes])
    return placed


def _view_box(placed: Sequence[Sequence[Stroke]]) -> np.ndarray:
    if not placed:
        return np.array([0.0, 0.0, CELL, CELL])
    low, high = bounds(stroke for strokes in placed for stroke in strokes)
    size = np.maximum(high - low, INK_SPAN) + CELL - INK_SPAN
    return np.concatenate(((low + high - size) / 2, size))


def _character(tracks: Sequence[Track], feedback: Feedback | None, period: float) -> str:
    def animate(attribute: str, seconds: Sequence[float], values: str, mode: str) -> str:
        times = parts.numbers((each / period for each in seconds), 6, ";")
        return (
            f'<animate attributeName="{attribute}" values="{values}" keyTimes="{times}" '
            f'calcMode="{mode}" begin="{_FIRST_LOOK:g}s" dur="{period:.3f}s" '
            'repeatCount="indefinite"/>'
        )

    def appear(seconds: float) -> str:
        return animate("opacity", (0.0, seconds), "0;1", "discrete")

    faulty = [index for each in feedback.faults for index in each.written] if feedback else None
    strokes, badges = [], []
    for index, colour in enumerate(parts.colours(len(tracks), faulty)):
        track = tracks[index]
        hidden = parts.numbers((1, *(1 - track.shares), 0), 3, ";")
        draw = animate("stroke-dashoffset", (0.0, *track.seconds, period), hidden, "linear")
        strokes.append(parts.line(track, colour, appear(track.seconds[0]) + draw))
        strokes.append(parts.arrow(track, colour, appear(track.seconds[-1])))
        badges.append(parts.badge(track, index + 1, colour, appear(track.seconds[0])))
    title = f"<title>{escape('; '.join(feedback.sentences))}</title>" if feedback else ""
    return "\n".join(filter(None, ["<g>" + title, parts.ghost(tracks), *strokes, *badges, "</g>"]))
