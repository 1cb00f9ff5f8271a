"""The choices that a writer made in one character: order, direction, joins and lifts.

The thesis reads the order off an optimal one-to-one correspondence. The alignment of `feedback`
is used in its place, since writers also differ in direction and in the number of strokes.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from inktrace._choices import Lang
from inktrace.feedback import Link, align
from inktrace.ink import Character, Stroke, arc_lengths
from inktrace.recognition import standard_forms

MAX_MISFIT = 0.7
"""Ink that fits its standard form worse is passed over. Higher is lenient, and this is more so
than `check`: the writing furthest from the standard shows the most habits."""
REACH = 2
"""Strokes this near in the standard order are compared. Further pairs would count one move of a
stroke many times over."""
BENT = 0.85
"""A stroke whose chord is less than this share of its length has a corner."""


@dataclass(frozen=True)
class Choice:
    """One place where a writer could depart from the standard, and whether they did."""

    place: tuple[str, str, tuple[int, ...]]
    """The character, the kind of departure, and the standard strokes concerned."""
    habit: tuple[str, tuple[str, ...]]
    """The kind of departure and the shapes of those strokes: what carries to other characters."""
    departed: bool


def choices_in(character: Character, lang: Lang) -> list[Choice]:
    """Empty if the ink fits no standard form. A character without a label is recognised first."""
    strokes = character.upright()
    char = character.char or _read(strokes, lang)
    forms = standard_forms(char, lang)
    if not forms or len(strokes) > 2 * len(forms[0].strokes) + 10:
        return []
    alignment = align(strokes, forms[0].strokes)
    if alignment.misfit > MAX_MISFIT:
        return []
    shapes = [_shape(stroke) for stroke in forms[0].strokes]
    links = [link for link in alignment.links if link.written and link.standard]
    return [
        Choice((char, kind, which), (kind, tuple(shapes[index] for index in which)), departed)
        for kind, which, departed in _departures(links)
    ]


def _read(strokes: Sequence[Stroke], lang: Lang) -> str:
    from inktrace.recognition import Recognizer  # labelled ink never pays for loading it

    return "".join(best.char for best in Recognizer(lang=lang).recognize(strokes, top=1))


def _departures(links: Sequence[Link]) -> Iterator[tuple[str, tuple[int, ...], bool]]:
    turns: dict[int, tuple[int, int]] = {}  # the written stroke, and the place within it
    for link in links:
        written, pen_backwards = min(link.written)
        run = link.standard[::-1] if pen_backwards else link.standard
        for place, (stroke, backwards) in enumerate(run):
            turns[stroke] = written, place
            yield "reversed", (stroke,), backwards != pen_backwards
            yield "split", (stroke,), len(link.written) > 1
    strokes = sorted(turns)
    for one, other in pairwise(strokes):
        yield "joined", (one, other), turns[one][0] == turns[other][0]
    for place, one in enumerate(strokes, 1):
        for other in strokes[place : place + REACH]:
            yield "swapped", (one, other), turns[one] > turns[other]


def _shape(stroke: Stroke) -> str:
    across, down = stroke[-1] - stroke[0]
    if np.hypot(across, down) < BENT * arc_lengths(stroke)[-1]:
        return "bent"
    return "→↘↓↙←↖↑↗"[round(np.arctan2(down, across) * 4 / np.pi) % 8]
