"""List the standard forms of the pack whose stroke order is in doubt, to be looked at.

python -m training.recognition.audit_orders STROKE.DICT.YAML

The witnesses are like strokes and components in other characters, the other source, and the
mainland's table. What they rightly object to goes into `corrections.txt`.
"""

import sys
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment
from scipy.spatial import KDTree

from inktrace.feedback import align
from inktrace.ink import resample
from inktrace.recognition import Template, load_pack
from training.recognition.sequences import KINDS, KindReader, read_sequences

OVERLAP = 0.1
"""In cells, how far two components may reach past each other. Higher finds more."""
PEERS = 16
"""How many of the most alike components have a vote."""
ALIKE = 0.3
"""How near each stroke must be, in standard deviations of the component; twice as far
if the names agree. Higher lists more."""
OUTVOTED = 2
"""How many times more votes another order must get. Lower lists more."""
STRANGE = 0.3
"""A stroke that is further from all others may be backwards. Lower lists more."""
USUAL = 0.5
"""A difference between the sources is regional if this share of a component's uses have it."""

Doubt: TypeAlias = tuple[Template, list[int], str]
"""A form, the order suggested for some of its strokes (as in `corrections.txt`), and why."""


def against_peers(forms: Sequence[Template]) -> Iterator[Doubt]:
    """Components that other characters of the same source hold in another order."""
    places: dict[tuple[str, str, int], list[tuple[Template, int]]] = defaultdict(list)
    for form in forms:
        for element, start, stop in _components(form):
            places[form.source, element, stop - start].append((form, start))
    for (_, element, size), holders in places.items():
        if size > 1 and len(holders) > 2:
            yield from _outvoted(holders, size, element)


def _components(form: Template) -> set[tuple[str, int, int]]:
    """KanjiVG names them. In Make Me a Hanzi, they are what a straight cut sets apart."""
    if form.source == "zh":
        cuts = _cuts(_paths(form), 0, len(form.strokes))
        return {("", start, stop) for start, stop in cuts if stop - start > 2}
    named = {(each.element, each.start, each.stop) for each in form.groups if each.element}
    return named | {(form.char, 0, len(form.strokes))}


def _cuts(paths: NDArray[np.float64], start: int, stop: int) -> Iterator[tuple[int, int]]:
    yield start, stop
    overlaps = {
        at: (paths[start:at].max(axis=(0, 1)) - paths[at:stop].min(axis=(0, 1))).min()
        for at in range(start + 2, stop - 1)
    }
    if overlaps and min(overlaps.values()) < OVERLAP:
        at = min(overlaps, key=overlaps.__getitem__)
        yield from (*_cuts(paths, start, at), *_cuts(paths, at, stop))


def _outvoted(holders: Sequence[tuple[Template, int]], size: int, element: str) -> Iterator[Doubt]:
    parts = np.array([_paths(form)[at : at + size] for form, at in holders])
    parts -= parts.mean(axis=(1, 2), keepdims=True)
    parts /= np.hypot(parts.std(axis=(1, 2), keepdims=True), 0.03)
    outlines = np.sort(parts, axis=1).reshape(len(parts), -1)  # the same in any order
    _, peers = KDTree(outlines).query(outlines, range(2, min(PEERS + 1, len(parts)) + 1))
    for (form, at), part, others in zip(holders, parts, peers, strict=True):
        votes: Counter[tuple[int, ...]] = Counter()
        for apart in np.square(parts[others, :, None] - part).mean(axis=(3, 4)):
            turns, order = linear_sum_assignment(apart)
            if apart[turns, order].max() < (ALIKE * (2 if element else 1)) ** 2:
                votes[tuple((at + 1 + order)[order != turns].tolist())] += 1
        own = votes.pop((), 0)
        for moved, count in votes.most_common(1):
            if count > OUTVOTED * max(own, 0.5):
                yield form, list(moved), f"other characters' {element or 'part'}, {count} to {own}"


def between_sources(forms: Sequence[Template]) -> Iterator[Doubt]:
    """Components that the sources order differently here, but not as a rule."""
    japanese = {form.char: form for form in forms if form.source == "ja"}
    uses: dict[tuple[str, int], list[tuple[Template, tuple[int, ...]]]] = defaultdict(list)
    for form in forms:
        other = japanese.get(form.char)
        if form.source == "zh" and other and (order := _order_of(other, form)):
            parts = [(each.element, each.start, each.stop) for each in other.groups if each.element]
            for element, start, stop in [*parts, (form.char, 0, len(order))]:
                uses[element, stop - start].append((form, order[start:stop]))
    doubts: dict[Template, tuple[list[int], str]] = {}
    regional: dict[Template, list[set[int]]] = defaultdict(list)
    for (element, _), holders in sorted(uses.items(), key=lambda each: each[0][1]):
        counts = Counter(_ranks(order) for _, order in holders)
        for form, order in holders:
            count, moved = counts[_ranks(order)], _moved(order)
            if count > max(USUAL * len(holders), 1):
                regional[form].append(moved)
            elif moved - set().union(*regional[form]):
                why = f"KanjiVG's {element}, which differs so in {count} of {len(holders)}"
                doubts.setdefault(form, (list(order), why))
    yield from ((form, *doubt) for form, doubt in doubts.items())


def backwards(forms: Sequence[Template], reader: KindReader) -> Iterator[Doubt]:
    """Strokes that are like others only if they are turned round."""
    for form in forms:
        strange = reader.strangeness(form.strokes)
        for index in np.flatnonzero(strange > STRANGE).tolist():
            if reader.strangeness([form.strokes[index][::-1]])[0] < strange[index] / 2:
                yield form, [-index - 1], "other strokes"


def against_table(
    forms: Sequence[Template], sequences: dict[str, str], reader: KindReader
) -> Iterator[Doubt]:
    """Chinese forms whose strokes are of the table's kinds, but only in another order."""
    for form in (each for each in forms if each.source == "zh"):
        kinds = sequences.get(form.char, "")
        if len(kinds) == len(form.strokes):
            fits = reader.chances(form.strokes)[:, [KINDS.index(kind) for kind in kinds]].T
            turns = np.arange(len(kinds))
            _, order = linear_sum_assignment(0.02 * np.abs(turns - turns[:, None]) ** 1.2 - fits)
            if fits[turns, order].sum() - fits.trace() > 1.2:
                yield form, (order[order != turns] + 1).tolist(), f"the table's {kinds}"


@cache
def _paths(form: Template) -> NDArray[np.float64]:
    return np.array([resample(stroke, 3) for stroke in form.strokes])


def _order_of(model: Template, form: Template) -> tuple[int, ...]:
    """For each stroke of `model`, its number in `form`; nothing if the shapes differ."""
    if len(model.strokes) != len(form.strokes):
        return ()
    apart = np.square(_paths(model)[:, None] - _paths(form)).sum(axis=(2, 3))
    if (np.diff(linear_sum_assignment(apart)[1]) > 0).all():
        return tuple(range(1, len(apart) + 1))
    links = sorted(align(form.strokes, model.strokes).links, key=lambda link: link.standard)
    if any(len(link.written) != 1 or len(link.standard) != 1 for link in links):
        return ()
    return tuple(link.written[0][0] + 1 for link in links)


def _ranks(order: Sequence[int]) -> tuple[int, ...]:
    return tuple(sorted(order).index(number) for number in order)


def _moved(order: Sequence[int]) -> set[int]:
    return {number for number, due in zip(order, sorted(order), strict=True) if number != due}


def main(table: str) -> None:
    """Print a line for each doubt."""
    pack = load_pack()
    forms = [*map(pack.template, np.flatnonzero(~pack.variant & (pack.codes >= 0x3400)).tolist())]
    mainland = read_sequences(Path(table)).mainland
    reader = KindReader((form for form in forms if form.source == "zh"), mainland)
    for witness in (
        backwards(forms, reader),
        against_table(forms, mainland, reader),
        between_sources(forms),
        against_peers(forms),
    ):
        for form, order, why in witness:
            print(form.char, form.source, *order, "#", why, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
