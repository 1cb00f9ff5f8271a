"""Which writing a mark strikes out: by lines through it, a cross, or a scribble."""

from collections.abc import Sequence

import numpy as np

from inktrace.arranging._boxes import Floats, Mask, middles, overlaps, padded, sides
from inktrace.arranging._shapes import chord, is_line, is_scribble
from inktrace.ink import Stroke, arc_lengths, bounds, extent, resample

SHORTEST = 0.6
"""Of a mark, in character sizes."""
_CORE = 0.33  # of a character, each way from its middle, that a mark must enter; more is lenient
_SPANNED = 0.62  # of a character's length, that a mark must run along; less is lenient
_ON_WRITING = 0.45  # of a mark's length; with less it is a line that happens to cross some
_SMALL = 0.45  # character sizes; a smaller sign goes with the writing around it
_STEEPEST = 0.35  # a line's run over its rise; a steeper one is a stem, as in 料, or a wall
_SLANTED = 0.2  # the lesser side of each line of a cross, over the greater


def could_strike(strokes: Sequence[Stroke], size: float, along: int) -> bool:
    """Whether they are scribbles, and lines that run `along` an axis, and otherwise specks."""
    long = [each for each in strokes if extent([each]) > _SMALL * size]
    marks = sum(arc_lengths(e)[-1] for e in long if runs_along(e, along) or is_scribble(e))
    total = sum(arc_lengths(each)[-1] for each in strokes)
    return bool(marks > 0.85 * total and extent(strokes) > SHORTEST * size)


def runs_along(stroke: Stroke, along: int) -> bool:
    """Whether it is a line that could strike out writing on that axis: level, or slanted."""
    way = np.abs(chord(stroke))
    return bool(way[along] > _STEEPEST * way[1 - along]) and is_line(stroke)


def struck(mark: Sequence[Stroke], boxes: Floats, size: float) -> Mask:
    """Which of the characters in these boxes it deletes, given that it `could_strike`."""
    box = np.array(bounds(mark))
    is_small = sides(boxes).max(axis=1) < _SMALL * size
    inside = ((box[0] <= middles(boxes)) & (middles(boxes) <= box[1])).T
    cells = padded(boxes, _SMALL * size)
    hit = (overlaps(cells, box) >= 0).all(axis=1) & ~is_small
    if not hit.any():
        return hit
    along = int(sides(box).argmax())
    if _is_cross(mark):
        hit &= inside.all(axis=0)
    else:
        points = np.vstack([_dotted(each, size) for each in mark])
        hit[hit] = [_runs_through(points, each, along) for each in cells[hit]]
    if overlaps(cells[hit], box)[:, along].sum() < _ON_WRITING * sides(box)[along]:
        return np.zeros_like(hit)
    across = middles(boxes)[:, 1 - along]
    beside = np.abs(across[:, None] - across[hit]).min(axis=1, initial=np.inf) < 0.6 * size
    return hit | (is_small & inside[along] & beside)


def _dotted(stroke: Stroke, size: float) -> Floats:
    return resample(stroke[:, :2], int(min(20 * arc_lengths(stroke)[-1] / size, 4000)) + 2)


def _runs_through(points: Floats, box: Floats, along: int) -> bool:
    """Whether there are points in the box, over most of its length and in its core."""
    offsets = (points - middles(box)) / sides(box)
    own = offsets[(np.abs(offsets) <= 0.5).all(axis=1)]
    reach = offsets[np.abs(offsets[:, 1 - along]) <= 0.75, along].clip(-0.5, 0.5)
    in_core = (np.abs(own) <= (0.4, _CORE) if along == 0 else np.abs(own) <= (_CORE, 0.4)).all(1)
    return bool(in_core.any() and np.ptp(reach) >= _SPANNED)


def _is_cross(mark: Sequence[Stroke]) -> bool:
    if len(mark) != 2 or not all(map(is_line, mark)):
        return False
    chords = np.array([chord(each) for each in mark])
    slanted = np.abs(chords).min(axis=1) > _SLANTED * np.abs(chords).max(axis=1)
    apart = np.hypot(*np.subtract(*(each[[0, -1], :2].mean(axis=0) for each in mark)))
    return bool(slanted.all() and np.sign(chords).prod() < 0 and apart < 0.25 * extent(mark))
