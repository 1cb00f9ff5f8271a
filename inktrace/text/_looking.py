"""Showing the picture reader the rows of some strokes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from inktrace.ink import Stroke
from inktrace.picture import along_ink
from inktrace.text._prices import Prices
from inktrace.text._rows import Part, Row, find_rows
from inktrace.text._runs import MOST_STROKES
from inktrace.text._sight import Sight, look_at
from inktrace.text._words import worth

if TYPE_CHECKING:  # it loads OpenCV, which tablet ink does without
    from inktrace.picture import Photo

_SURE = 0.8  # the mean chance of the guesses at which a way of finding rows is right


def look(
    strokes: Sequence[Stroke],
    parts: Sequence[Part],
    photo: Photo | None,
    known: int,
    prices: Prices,
    quick: bool = False,
) -> list[Sight]:
    """The rows that hold more than the first `known` strokes. See `look_at`."""
    ink, value = along_ink(strokes), partial(worth, prices=prices)

    def sights(rows: Iterable[Row]) -> list[Sight]:
        seen = (look_at(row, strokes, ink, photo, known, value, quick) for row in rows)
        return [each for each in seen if each]

    rows = [row for row in find_rows(parts, ink) if row.strokes.stop > known]
    # Flourishes, or the scraps of a bad trace, may have broken a word or a character into rows.
    may_be_one = len(rows) > 1 and len(strokes) <= MOST_STROKES and not known
    found = sights(rows)
    if not may_be_one or any(row.reads_well for row in rows) or all(e.sure > _SURE for e in found):
        return found
    whole = sights([Row(parts)])
    if any(each.sure > _SURE and sum(e.is_firm for e in each.guesses) == 1 for each in whole):
        return whole
    return max(found, whole, key=partial(legibility, prices=prices))


def legibility(sights: Iterable[Sight], prices: Prices) -> float:
    """Roughly how much less their strokes cost as English words than as drawings."""
    values = ((worth(each.guesses, prices), each) for each in sights)
    return sum(value + prices.explained * len(e.strokes) * e.sure for value, e in values if value)
