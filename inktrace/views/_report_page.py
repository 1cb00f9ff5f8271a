"""The report's replay of a whole page."""

from collections.abc import Mapping, Sequence
from math import sqrt

import numpy as np

from inktrace.feedback import Feedback
from inktrace.ink import Character, Reading, Stroke
from inktrace.views import _svg_parts as parts
from inktrace.views._html import count
from inktrace.views._layout import Track, own_clock, paced_clock, thin
from inktrace.views._page_layout import as_on_page, in_rows

MOST_CHARACTERS = 2000
"""With more, each would be a speck, and the replay would stutter."""

_INK, _ERASED = "#22252b", "#dcdad4"
_LARGEST_CELL = 9
"""In rem."""
_SHORTEST_ROW = 10


def page_replay(reading: Reading, feedback: Mapping[Character, Feedback]) -> str:
    """One figure of all the ink, with faulty strokes in red. One character needs none."""
    characters = reading.characters
    if len(characters) < 2:
        return ""
    if len(characters) > MOST_CHARACTERS:
        return f'<p class="note">Past {MOST_CHARACTERS:,} characters, the page is not replayed.</p>'
    on_page = as_on_page(characters)
    layout = on_page or in_rows([reading], max(_SHORTEST_ROW, round(sqrt(2 * len(characters)))))
    strokes = [thin(stroke) for strokes in layout.characters for stroke in strokes]
    clock = own_clock(strokes)
    tracks = [
        Track(stroke[:, :2], seconds)
        for stroke, seconds in zip(strokes, clock or paced_clock(strokes), strict=True)
    ]
    colours = [colour for each in characters for colour in _colours(each, feedback.get(each))]
    caption = "The page as it was written" if on_page else "The characters in rows"
    if len(layout.sheets) > 1:
        caption += f", in {count(len(layout.sheets), 'part')}: the sheet was changed or moved"
    if layout.moved_apart:
        caption += ". Characters that lay on each other are moved apart"
    if not any(map(_has_times, strokes)):
        caption += ". The ink has no times, so its pace is made up"
    sheets = "".join(
        '<rect class="sheet" x="{}" y="{}" width="{}" height="{}" rx="4"/>'.format(
            *parts.numbers(box).split()
        )
        for box in layout.sheets
    )
    lines = (
        parts.timed(track, parts.line(track, colour))
        for track, colour in zip(tracks, colours, strict=True)
    )
    width, height = layout.box[2:]
    return (
        f'<figure class="page" style="--aspect:{width / height:.3f};'
        f'--widest:{_LARGEST_CELL * width / 100:.1f}rem">'
        f'<svg viewBox="{parts.numbers(layout.box)}" role="img" aria-label="{caption}">'
        f"{sheets}{parts.ghost(tracks)}{''.join(lines)}"
        f"</svg><figcaption>{caption}</figcaption></figure>"
    )


def _colours(character: Character, verdict: Feedback | None) -> Sequence[str]:
    faulty = verdict.faulty_strokes if verdict else ()
    return parts.colours(len(character.strokes), faulty, rest=_ERASED if character.erased else _INK)


def _has_times(stroke: Stroke) -> bool:
    return stroke.shape[1] == 3 and bool(np.ptp(stroke[:, 2]))
