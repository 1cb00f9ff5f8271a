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
    # Taken out once, or numba would count a reference to each at every pixel.
    page, blank, last, states, _, bare_at, first_bare_at, _ = pixels
    darkness, darkest, _, _, cells, left, top, seconds, _, _ = view
    for row in range(darkness.shape[0]):
        # Unsigned, or each index would be tested for counting from the end.
        y = np.uint32(top + row)
        for column in range(darkness.shape[1]):
            x, seen = np.uint32(left + column), cells[row >> 2, column >> 2]
            now, state = darkness[row, column], states[y, x]
            if seen < _CLEAR:
                states[y, x] = max(state, seen)
                continue
            is_bare = surely = False
            if state <= COVERED:
                marked = state == COVERED and darkest[row, column] > faint
                _begin(pixels, y, x, now, seen < _SURE or marked, seconds)
            elif state >= KNOWN and max(now, page[y, x], blank[y, x]) < faint / 2:
                page[y, x] = (page[y, x] + now) >> 1  # most of a page is this
                is_bare, surely = True, seen == _SURE
            else:
                is_bare, surely = _blend(view, pixels, row, column, seen == _SURE, faint)
            if is_bare:
                bare_at[y, x] = seconds
                if surely and first_bare_at[y, x] >= 0:
                    first_bare_at[y, x] = seconds
            last[y, x] = now


@subkernel
def _begin(
    pixels: Pixels, y: np.uint32, x: np.uint32, now: int, doubtful: bool, seconds: float
) -> None:
    pixels.page[y, x], pixels.blank[y, x] = now, 0 if doubtful else now
    pixels.state[y, x] = NEVER_BARE if doubtful else KNOWN
    pixels.bare_at[y, x] = pixels.first_bare_at[y, x] = 0 if doubtful else seconds
    pixels.marked_at[y, x] = seconds


@subkernel
def _blend(
    view: View, pixels: Pixels, row: int, column: int, sure: bool, faint: float
) -> tuple[bool, bool]:
    """Returns whether the view shows no fresh ink there, and whether that is beyond doubt."""
    y, x = np.uint32(view.top + row), np.uint32(view.left + column)
    now, was = float(view.darkness[row, column]), float(pixels.page[y, x])
    darkest, before = view.darkest[row, column], view.before[row, column]
    again = before > 0.6 * now
    if sure and darkest < faint / 2 and (view.is_wiped or before < faint / 2):
        rate = _WIPED
    elif now < was:
        rate = view.sharpness * (_FADING if sure else _PERHAPS_FADING)
    else:
        rate = _SEEN_AGAIN if again else _SEEN_ONCE
    page = was + rate * ((now if again else min(now, was + 3 * faint)) - was)
    pixels.page[y, x] = page + 0.5
    # Print that has often been seen outlasts a pale pen that passes for paper.
    if 2 * darkest >= pixels.blank[y, x]:
        pixels.sights[y, x] = min(pixels.sights[y, x] + 1, MOST_SIGHTS)
    elif pixels.sights[y, x]:
        pixels.sights[y, x] -= sure
    else:  # it was the pen, or has been erased
        pixels.blank[y, x] = min(pixels.blank[y, x], pixels.page[y, x])
    # Ink takes a share of the light that the print under it has left.
    old = max(view.old[row, column], pixels.blank[y, x])
    step = faint * max(1 - old / 255, 0.5)
    if pixels.state[y, x] == NEVER_BARE and (sure or darkest > faint):
        # Whatever it had at first sight, what is added to that is new.
        if darkest < faint or not pixels.blank[y, x]:
            pixels.blank[y, x] = max(min(now, page + 1) if darkest < faint else now, 1)
        if darkest < faint or page > max(old, pixels.blank[y, x]) + 1.2 * step:
            pixels.state[y, x] = KNOWN
    if max(now, page) < old + step:
        return True, sure and now < old + step / 2
    if pixels.marked_at[y, x] <= pixels.bare_at[y, x]:
        pixels.marked_at[y, x] = view.seconds
    elif again and view.seconds > pixels.marked_at[y, x] + _LASTS:
        pixels.first_bare_at[y, x] = -abs(pixels.first_bare_at[y, x])
    return False, False
