"""Reference characters as sequences of shared radicals: Cai's thesis, 5.3.

The thesis designs its 1,009 radicals by hand, to be true components of about √N strokes, divided
where the pen leaves them unfinished. Here the best compromise is computed. Cuts are cheap between
KanjiVG's groups; in a template that has none, they are cheap where the strokes before and after
lie apart and the pen hops far. Radicals are shared when they have the same shape in the same place
of the normalised character.
"""

from typing import NamedTuple

import numpy as np

from inktrace._jit import kernel
from inktrace.recognition._templates import Templates
from inktrace.recognition.published._matrix import NEVER, Floats, Ints
from inktrace.recognition.published._normalisation import SIDE
from inktrace.recognition.published._patterns import Patterns

LARGEST = 8
"""Strokes in a radical. Each one more doubles its cube."""
NEVER_SPLIT = 4
"""A character of up to this many strokes is one radical."""

# Prices of a cut, against (strokes - √N)² / √N for each radical. Lower cuts more readily.
PER_DEPTH = 0.3
OVERLAP = 3.0
WITHOUT_HOP = 2.0
INSIDE_GROUP = 3.0
WINDOW = 3
"""The strokes on either side of a cut whose overlap is measured."""

SAME_PLACE = 20.0
"""How many pixels, each way, the ends and middles of shared strokes may differ. Larger shares
more, and blurs more."""


class Radicals(NamedTuple):
    """Every radical of every template, in order. Each is a run of consecutive strokes."""

    first_stroke: Ints
    """Where each radical starts among all the strokes, and where the last one stops."""
    first_radical: Ints
    """Where each template starts among the radicals, and where the last one stops."""
    prototype: Ints
    """For each radical, the one that stands for all that are like it."""


def decompose(templates: Templates, references: Patterns) -> Radicals:
    """The radicals of the templates, of which `references` are the patterns."""
    cuts, points = references.first_point, references.points[:, :2]
    hops = np.linalg.norm(points[cuts[:-1]] - points[cuts[:-1] - 1], axis=1) / SIDE
    pack = templates.pack
    opens = _split(
        OVERLAP * _overlaps(references) + WITHOUT_HOP * np.maximum(1 - hops, 0),
        references.first_stroke,
        pack.groups.astype(np.int64),
        pack.first_group[templates.forms],
        pack.first_group[templates.forms + 1],
    )
    first_stroke = np.append(np.flatnonzero(opens), len(opens))
    first_radical = np.searchsorted(first_stroke, references.first_stroke)

    middles = (points[(cuts[:-1] + cuts[1:]) // 2] + points[(cuts[:-1] + cuts[1:] - 1) // 2]) / 2
    marks = np.column_stack((points[cuts[:-1]], points[cuts[1:] - 1], middles))
    # A whole character shares with none: it would be left with nothing to tell it apart.
    counts = np.diff(first_radical)
    parts = np.flatnonzero(np.repeat(counts > 1, counts))
    parts = parts[np.lexsort((marks[first_stroke[parts], 0], np.diff(first_stroke)[parts]))]
    prototype = np.arange(len(first_stroke) - 1)
    _share(marks.ravel(), first_stroke * marks.shape[1], parts, prototype)
    return Radicals(first_stroke, first_radical, prototype)


def _overlaps(references: Patterns) -> Floats:
    """For each stroke, from 0 to 1: how much the box of it and the next few overlaps the box of
    the few before it, along the axis on which they overlap less."""
    starts, points = references.first_point[:-1], references.points[:, :2]
    boxes = np.hstack((-np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)))
    counts, strokes = np.diff(references.first_stroke), np.arange(len(starts))
    first = np.repeat(references.first_stroke[:-1], counts)
    last = first + np.repeat(counts, counts) - 1
    before = np.max([boxes[np.maximum(strokes - 1 - n, first)] for n in range(WINDOW)], axis=0)
    after = np.max([boxes[np.minimum(strokes + n, last)] for n in range(WINDOW)], axis=0)
    common, one, other = (
        box[:, :2] + box[:, 2:] for box in (np.minimum(before, after), before, after)
    )
    return np.clip(common / np.maximum(np.minimum(one, other), 1), 0, 1).min(axis=1)


@kernel
def _split(
    prices: Floats, first_stroke: Ints, groups: Ints, first_group: Ints, last_group: Ints
) -> Ints:
    """For each stroke, whether it opens a radical. `prices` are of a cut before each stroke."""
    opens = np.zeros(len(prices), dtype=np.int64)
    for form in range(len(first_group)):
        first, count = first_stroke[form], first_stroke[form + 1] - first_stroke[form]
        price = np.zeros(count + 1)
        for cut in range(1, count):
            price[cut] = prices[first + cut] + INSIDE_GROUP * (last_group[form] > first_group[form])
        for group in range(first_group[form], last_group[form]):
            for cut in (groups[group, 1], groups[group, 2]):
                price[cut] = min(price[cut], PER_DEPTH * groups[group, 3])

        best, previous = np.zeros(count + 1), np.zeros(count + 1, dtype=np.int64)
        for stop in range(1, count + 1 if count > NEVER_SPLIT else 0):
            best[stop] = NEVER
            for start in range(max(stop - LARGEST, 0), stop):
                misfit = (stop - start - np.sqrt(count)) ** 2 / np.sqrt(count)
                if best[start] + price[start] + misfit < best[stop]:
                    best[stop], previous[stop] = best[start] + price[start] + misfit, start
        while count:
            count = previous[count]
            opens[first + count] = 1
    return opens


@kernel
def _share(marks: Floats, first_mark: Ints, parts: Ints, prototype: Ints) -> None:
    """Point each part at an earlier one that is like it. They come by size, then by first mark."""
    leaders = np.empty(len(parts), dtype=np.int64)
    count = 0
    for part in parts:
        mine, size = first_mark[part], first_mark[part + 1] - first_mark[part]
        for index in range(count - 1, -1, -1):
            leader = leaders[index]
            theirs = first_mark[leader]
            if first_mark[leader + 1] - theirs != size or marks[mine] - marks[theirs] > SAME_PLACE:
                break
            mark = 1
            while mark < size and abs(marks[mine + mark] - marks[theirs + mark]) <= SAME_PLACE:
                mark += 1
            if mark == size:
                prototype[part] = leader
                break
        if prototype[part] == part:
            leaders[count] = part
            count += 1
