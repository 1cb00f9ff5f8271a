"""The history of each pixel of a page, and how one more view changes it."""

from typing import NamedTuple

import numpy as np

from inktrace._jit import kernel, subkernel
from inktrace._pixels import Floats, Image

UNSEEN, COVERED, NEVER_BARE, KNOWN, RETIRED = range(5)
"""What is known of a pixel's blank."""
MOST_SIGHTS = 12
_HIDDEN, _CLEAR, _SURE = 1, 2, 3  # what a view shows of a cell
# Of the way that one view moves the page. A pen that moves is never twice in one place.
_SEEN_AGAIN, _SEEN_ONCE, _FADING, _PERHAPS_FADING, _WIPED = 0.6, 0.2, 0.45, 0.15, 0.9
_AGAIN = 0.6  # of its darkness, which the view before must have had there
_LASTS = 0.5  # seconds for which a mark must be seen, to be more than a pen going by


class Pixels(NamedTuple):
    """Pictures of the whole page. Darkness runs from 0 to 255, and times are its own seconds."""

    page: Image
    """The darkness of all that is there, without the hand."""
    blank: Image
    """The darkness of what is not fresh: print, stains, and writing that is old or reported."""
    last: Image
    """The darkness in the last view that showed it."""
    state: Image
    sights: Image
    """How often its blank has been seen, less how often bare paper has."""
    bare_at: Floats
    first_bare_at: Floats
    """The same beyond doubt, until it has had a lasting mark. It is then negated, and stays: a pale
    pen that passes for paper must not make old ink new."""
    marked_at: Floats


class View(NamedTuple):
    """A box of the page in one frame."""

    darkness: Image
    darkest: Image
    """The same, dilated."""
    before: Image
    """The `last` darkness, dilated."""
    old: Image
    """The `blank`, dilated."""
    cells: Image
    """For each cell of four by four pixels: 0 out of the frame, 1 hidden, 2 clear, 3 surely so."""
    left: int
    top: int
    seconds: float
    sharpness: float
    """From 0 to 1: how far it is believed where it shows less than the page has."""
    is_wiped: bool
    """Whether nearly all marks are gone from it, so that no second view is needed to believe it."""


@kernel
def take_in(view: View, pixels: Pixels, faint: float) -> None:
    """Marks are darker than `faint`."""
    # All in one function, or numba would count a reference to each picture at every pixel.
    page, blank, last, states, sights, bare_at, first_bare_at, marked_at = pixels
    darkness, darkests, befores, olds, cells, left, top, seconds, sharpness, is_wiped = view
    for row in range(darkness.shape[0]):
        # Unsigned, or each index would be tested for counting from the end.
        y = np.uint32(top + row)
        for column in range(darkness.shape[1]):
            x, seen = np.uint32(left + column), cells[row >> 2, column >> 2]
            now, state = darkness[row, column], states[y, x]
            if seen < _CLEAR:
                states[y, x] = max(state, seen)
                continue
            sure, darkest, last[y, x] = seen == _SURE, darkests[row, column], now
            if state <= COVERED:
                doubtful = not sure or (state == COVERED and darkest > faint)
                page[y, x], blank[y, x] = now, 0 if doubtful else now
                states[y, x] = NEVER_BARE if doubtful else KNOWN
                bare_at[y, x] = first_bare_at[y, x] = 0 if doubtful else seconds
                marked_at[y, x] = seconds
                continue
            if state >= KNOWN and max(now, page[y, x], blank[y, x]) < faint / 2:
                page[y, x] = (page[y, x] + now) >> 1  # most of a page is this
            else:
                before = befores[row, column]
                level = _blended(page[y, x], now, darkest, before, sure, sharpness, is_wiped, faint)
                page[y, x] = level + 0.5
                sights[y, x], blank[y, x] = _sighted(
                    sights[y, x], blank[y, x], page[y, x], darkest, sure
                )
                # Ink takes a share of the light that the print under it has left.
                old = max(olds[row, column], blank[y, x])
                step = faint * max(1 - old / 255, 0.5)
                if state == NEVER_BARE and (sure or darkest > faint):
                    # Whatever it had at first sight, what is added to that is new.
                    if darkest < faint or not blank[y, x]:
                        blank[y, x] = max(min(now, level + 1) if darkest < faint else now, 1)
                    if darkest < faint or level > max(old, blank[y, x]) + 1.2 * step:
                        states[y, x] = KNOWN
                if max(now, level) >= old + step:
                    if marked_at[y, x] <= bare_at[y, x]:
                        marked_at[y, x] = seconds
                    elif before > _AGAIN * now and seconds > marked_at[y, x] + _LASTS:
                        first_bare_at[y, x] = -abs(first_bare_at[y, x])
                    continue
                sure &= now < old + step / 2
            bare_at[y, x] = seconds
            if sure and first_bare_at[y, x] >= 0:
                first_bare_at[y, x] = seconds


@subkernel
def _blended(
    was: int,
    now: int,
    darkest: int,
    before: int,
    sure: bool,
    sharpness: float,
    is_wiped: bool,
    faint: float,
) -> float:
    """The darkness of a pixel of the page, after one more view. The rest are as in a `View`."""
    again = before > _AGAIN * now
    if sure and darkest < faint / 2 and (is_wiped or before < faint / 2):
        rate = _WIPED
    elif now < was:
        rate = sharpness * (_FADING if sure else _PERHAPS_FADING)
    else:
        rate = _SEEN_AGAIN if again else _SEEN_ONCE
    return was + rate * ((now if again else min(now, was + 3 * faint)) - float(was))


@subkernel
def _sighted(sights: int, blank: int, page: int, darkest: int, sure: bool) -> tuple[int, int]:
    """The first two, after one more view. Print that has often been seen outlasts a pale pen."""
    if 2 * darkest >= blank:
        return min(sights + 1, MOST_SIGHTS), blank
    if sights:
        return sights - int(sure), blank
    return 0, min(blank, page)  # it was the pen, or has been erased
