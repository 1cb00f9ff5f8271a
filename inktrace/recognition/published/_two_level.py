"""Two-level DP over radicals: the character level of Cai's thesis, 5.2, and of Cai and others, 3.2.

The radical level comes from `_radical` or `_multilayer`. It is asked only for the starts that the
inter-radical cube can reach, and only once for a radical that several candidates share.
"""

from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np

from inktrace._jit import kernel
from inktrace.ink import Candidate, Stroke
from inktrace.recognition._engine import Shortlist
from inktrace.recognition._templates import Templates, offsets
from inktrace.recognition.published._decomposition import LARGEST, decompose
from inktrace.recognition.published._distances import with_directions
from inktrace.recognition.published._matrix import NEVER, Floats, Ints
from inktrace.recognition.published._patterns import Patterns, pattern_of, patterns_of
from inktrace.recognition.published._ranking import Odds, candidates, shortlisted

RadicalLevel: TypeAlias = Callable[[Patterns, Patterns, int, int, int, Floats, Ints], None]
"""Takes the ink, the references, a radical's first stroke and size, and the starts as bits.
Fills λ[start, joins], and for each of those the input stroke of each of the radical's strokes."""


class TwoLevel:
    """An engine for ink whose radicals are written one after another, in any order."""

    def __init__(
        self,
        templates: Templates,
        shortlist: Shortlist,
        radical_level: RadicalLevel,
        most_joins: int,
        odds: Odds,
    ) -> None:
        self._templates = templates
        self._shortlist = shortlist
        self._radical_level = radical_level
        self._most_joins = most_joins
        self._odds = odds
        self._references = with_directions(patterns_of(templates))
        self._radicals = decompose(templates, self._references)
        self._sizes = np.diff(self._radicals.first_stroke)

    def rank(self, strokes: Sequence[Stroke], top: int) -> list[Candidate]:
        """See `Engine`."""
        forms = shortlisted(self._templates, self._shortlist, strokes, top, self._most_joins)
        if not len(forms):
            return []
        first_stroke, first_radical, prototype = self._radicals
        counts = first_radical[forms + 1] - first_radical[forms]
        cuts = offsets(counts)
        members = np.arange(cuts[-1]) + np.repeat(first_radical[forms] - cuts[:-1], counts)
        shared, rows = np.unique(prototype[members], return_inverse=True)
        sizes, lengths = self._sizes[members], self._templates.stroke_counts[forms]
        joins = lengths - len(strokes)

        written = with_directions(pattern_of(strokes))
        table = np.full((len(shared), len(strokes), self._most_joins + 1), NEVER)
        owners = np.empty((*table.shape, LARGEST), dtype=np.int64)
        starts = reachable_starts(rows, sizes, cuts, joins, len(shared))
        for row, radical in enumerate(shared.tolist()):
            place = first_stroke[radical], self._sizes[radical], starts[row]
            self._radical_level(written, self._references, *place, table[row], owners[row])

        spans = list(map(slice, cuts[:-1].tolist(), cuts[1:].tolist()))
        walks = [
            walk_radicals(table, rows[span], sizes[span], count)
            for span, count in zip(spans, joins.tolist(), strict=True)
        ]
        sums = np.array([distance for distance, _, _ in walks])

        def matches(place: int) -> list[list[int]]:
            span, path = spans[place], walks[place][1]
            chosen = owners[rows[span], path[:, 0], path[:, 1]]
            matched: list[list[int]] = [[] for _ in strokes]
            for stroke, owner in enumerate(chosen[np.arange(LARGEST) < sizes[span, None]].tolist()):
                matched[owner].append(stroke)
            return matched

        distances = np.where(sums < NEVER, sums / lengths, NEVER)
        return candidates(self._templates, forms, distances, self._odds, top, matches)


@kernel
def reachable_starts(rows: Ints, sizes: Ints, cuts: Ints, joins: Ints, count: int) -> Ints:
    """For each of `count` shared radicals, a bit for each input stroke at which it may start.

    Candidate i has radicals `cuts[i]` to `cuts[i + 1]` of `rows` and `sizes`, and `joins[i]` joins.
    """
    starts = np.zeros(count, dtype=np.int64)
    for candidate in range(len(joins)):
        for radical in range(cuts[candidate], cuts[candidate + 1]):
            sums = 1
            for other in range(cuts[candidate], cuts[candidate + 1]):
                if other != radical:
                    sums |= sums << sizes[other]
            for earlier_joins in range(joins[candidate] + 1):
                starts[rows[radical]] |= sums >> earlier_joins
    return starts


@kernel
def walk_radicals(table: Floats, rows: Ints, sizes: Ints, joins: int) -> tuple[float, Ints, int]:
    """Equation 5.3 on the inter-radical cube, with exactly `joins` joins in all.

    Radical p costs `table[rows[p], start, its joins]`. Returns the distance, or `NEVER`; each
    radical's start and joins; and the number of edges walked.
    """
    nodes = 1 << len(rows)
    best = np.full((nodes, joins + 1), NEVER)
    came_by = np.zeros((nodes, joins + 1, 3), dtype=np.int64)
    covered = np.zeros(nodes, dtype=np.int64)
    best[0, 0] = 0.0
    edges = 0
    for node in range(nodes):
        for radical in range(len(rows)):
            child = node | 1 << radical
            if child == node:
                continue
            edges += 1
            covered[child] = covered[node] + sizes[radical]
            for before in range(joins + 1):
                start = covered[node] - before
                if best[node, before] >= NEVER or start >= table.shape[1]:
                    continue
                for after in range(before, joins + 1):
                    cost = best[node, before] + table[rows[radical], start, after - before]
                    if cost < best[child, after]:
                        best[child, after] = cost
                        step = came_by[child, after]
                        step[0], step[1], step[2] = radical, start, after - before

    distance, node = best[-1, joins], nodes - 1
    path = np.zeros((len(rows), 2), dtype=np.int64)
    while node and distance < NEVER:
        step = came_by[node, joins]
        path[step[0], 0], path[step[0], 1] = step[1], step[2]
        node, joins = node ^ 1 << step[0], joins - step[2]
    return distance, path, edges
