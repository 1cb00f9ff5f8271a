"""An animated drawing that needs no script, so that it also plays inside an ``<img>``.

A program that does not animate shows the finished writing.
"""

from collections.abc import Mapping, Sequence

from inktrace.feedback import Feedback
from inktrace.ink import Character, Reading
from inktrace.ink.formats import DECLARATION, escape
from inktrace.views import _svg_parts as parts
from inktrace.views._layout import CELL, Track, lay_out, pause
from inktrace.views._page_layout import as_on_page, in_rows

MAX_IN_TURN = 60
"""With more characters than this, all are written at once: in turn would take too long."""

_COLUMNS = 10
_FIRST_LOOK = 1.0  # seconds for which the finished writing shows before the first replay
_LAST_LOOK = 2.0  # and after each
_PIXELS_PER_CELL = 240
_MAX_PIXELS = 1200


def format_svg(readings: Sequence[Reading], feedback: Mapping[Character, Feedback]) -> str:
    """The characters as they lay on the page, or in rows if they share none."""
    characters = [each for reading in readings for each in reading.characters]
    layout = (as_on_page(characters) if len(readings) == 1 else None) or in_rows(readings, _COLUMNS)
    placed = layout.characters
    tracks: list[list[Track]] = []
    for index, strokes in enumerate(placed):
        start = 0.0
        if index and len(placed) <= MAX_IN_TURN:
            start = tracks[-1][-1].seconds[-1] + pause(placed[index - 1][-1], strokes[0])
        tracks.append(lay_out(strokes, start))
    period = max((each[-1].seconds[-1] for each in tracks), default=0.0) + _LAST_LOOK

    box = layout.box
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

    faulty = feedback.faulty_strokes if feedback else None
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
