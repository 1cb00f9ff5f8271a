"""A character's other recognised standards, made from the form that its source has.

For Chinese, the tables of the mainland and of Taiwan say which kinds of stroke come in which order,
and `regional.txt` says how components may be rewritten. The cheapest rewriting that suits a table
is that standard's form.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

from inktrace.ink import Stroke, arc_lengths, resample
from inktrace.recognition import Template
from training.recognition.composed import slice_of
from training.recognition.sequences import KINDS, KindReader, Sequences

ALIKE = 0.62
"""How far each stroke may lie from a component's, in standard deviations. Higher rewrites more."""
REWRITE, TURN_ROUND, UNEXPLAINED = 0.3, 0.6, 1.5
"""Prices, where a stroke of the wrong kind costs 1. The last is for one too many or too few."""


@dataclass(frozen=True)
class _Component:
    shape: NDArray[np.float64]
    ways: list[tuple[str, list[str]]]


@dataclass(frozen=True)
class _Step:
    """So many strokes of a form may be written as `strokes`, if the table has these `kinds`."""

    taken: int
    kinds: str
    strokes: list[Stroke]
    price: float


def with_one_dot(form: Template) -> Iterator[Template]:
    """Print gives 辶 two dots in rarer kanji; by hand it may have one."""
    for group in form.groups:
        if group.element in ("辶", "⻌") and group.stop - group.start == 4:
            strokes = form.strokes[: group.start] + form.strokes[group.start + 1 :]
            yield replace(form, strokes=strokes, groups=())


def chinese_standards(
    standard: Mapping[tuple[str, str], Template], sequences: Sequences
) -> Iterator[Template]:
    """Given the sources' forms by character and source: the mainland's and Taiwan's, if others."""
    reader = KindReader((f for f in standard.values() if f.source == "zh"), sequences.mainland)
    components = list(_components(standard))
    for char in sorted({char for char, _ in standard} & sequences.mainland.keys()):
        forms = [standard[char, each] for each in ("zh", "ja") if (char, each) in standard]
        tables = [sequences.mainland[char]]
        if char.encode("big5", "ignore"):
            tables.append(sequences.taiwan[char])
        elif forms[0].source == "ja":
            continue
        for kinds in dict.fromkeys(tables):
            price, strokes = _rewritten(forms[0], kinds, components, reader, kinds != tables[0])
            if len(strokes) != len(kinds) and len(forms) > 1:
                # The font has another shape than the standard's, and KanjiVG may have that one.
                other = _rewritten(forms[1], kinds, components, reader, kinds != tables[0])
                if len(other[1]) == len(kinds) and other[0] < price:
                    strokes = other[1]
            if [*map(id, strokes)] != [*map(id, forms[0].strokes)]:
                yield Template(char, tuple(strokes), "zh", False, ())


def _components(standard: Mapping[tuple[str, str], Template]) -> Iterator[_Component]:
    for line in Path(__file__).with_suffix(".txt").read_text("utf-8").splitlines():
        if not line.startswith("#"):
            char, part, text = line.split(maxsplit=2)
            ways = [(kinds, recipes) for kinds, *recipes in map(str.split, text.split(";"))]
            yield _Component(_shapes(_paths(standard[char, "zh"])[None, slice_of(part)])[0], ways)


def _paths(form: Template) -> NDArray[np.float64]:
    return np.array([resample(stroke, 4) for stroke in form.strokes])


def _shapes(runs: NDArray[np.float64]) -> NDArray[np.float64]:
    """Runs of shape (runs, strokes, points, 2), whatever their place, width and height."""
    runs = runs - runs.mean(axis=(1, 2), keepdims=True)
    return runs / np.hypot(runs.std(axis=(1, 2), keepdims=True), 0.02)


def _rewritten(
    form: Template, kinds: str, components: Sequence[_Component], reader: KindReader, taiwan: bool
) -> tuple[float, list[Stroke]]:
    """The strokes that suit `kinds` best, and their price: an edit distance.

    In `taiwan`, a flat sweep may be a bar, which runs the other way.
    """
    chances = reader.chances(form.strokes)
    steps = [
        [_Step(1, kind, [stroke], 1 - chance) for kind, chance in zip(KINDS, row, strict=True)]
        + [_Step(1, "", [stroke], UNEXPLAINED)]
        for stroke, row in zip(form.strokes, chances, strict=True)
    ]
    for at, stroke in enumerate(form.strokes):
        across, down = np.abs(stroke[-1] - stroke[0])
        if taiwan and chances[at, KINDS.index("p")] > 0.8 and across > down:
            steps[at].append(_Step(1, "h", [stroke[::-1]], TURN_ROUND))
    if chances.argmax(axis=1).tolist() != [KINDS.index(kind) for kind in kinds]:
        for at, step in _rewritings(form, components, chances):
            steps[at].append(step)
    best: dict[tuple[int, int], tuple[float, list[Stroke]]] = {(0, 0): (0.0, [])}
    for at, options in enumerate([*steps, []]):
        for place in range(len(kinds) + 1):
            price, strokes = best[at, place]
            for step in (*options, _Step(0, kinds[place : place + 1], [], UNEXPLAINED)):
                if kinds.startswith(step.kinds, place):
                    end = at + step.taken, place + len(step.kinds)
                    if end not in best or price + step.price < best[end][0]:
                        best[end] = price + step.price, strokes + step.strokes
    return best[len(steps), len(kinds)]


def _rewritings(
    form: Template, components: Sequence[_Component], chances: NDArray[np.float64]
) -> Iterator[tuple[int, _Step]]:
    """Every way to write each component that the form holds, in whatever order it has it."""
    paths = _paths(form)
    for component in (each for each in components if len(each.shape) <= len(paths)):
        size = len(component.shape)
        runs = _shapes(paths[np.arange(len(paths) - size + 1)[:, None] + np.arange(size)])
        apart = np.square(component.shape[:, None] - runs[:, None]).mean(axis=(3, 4))
        for at in np.flatnonzero(apart.min(axis=2).max(axis=1) < ALIKE**2).tolist():
            turns, order = linear_sum_assignment(apart[at])
            if (worst := apart[at, turns, order].max()) < ALIKE**2:
                parts = [form.strokes[at + index] for index in order]
                for kinds, recipes in component.ways:
                    strokes = [made(recipe, parts) for recipe in recipes]
                    unlike = sum(
                        1 - chances[at + order[int(recipe) - 1], KINDS.index(kind)]
                        for kind, recipe in zip(kinds, recipes, strict=True)
                        if recipe.isdigit()
                    )
                    yield at, _Step(size, kinds, strokes, REWRITE + worst + unlike)


def made(recipe: str, parts: Sequence[Stroke]) -> Stroke:
    """One stroke, by the notation of `regional.txt`."""
    first, *rest = map(int, re.split("[<>+]", recipe))
    stroke = parts[first - 1] if first > 0 else parts[-first - 1][::-1]
    if "+" in recipe:
        return np.vstack((stroke, parts[rest[0] - 1]))
    if not rest:
        return stroke
    along = arc_lengths(stroke)
    cut = along[-1] * rest[0] / 100
    point = [np.interp(cut, along, axis) for axis in stroke.T]
    return np.vstack(
        (stroke[along < cut], point) if "<" in recipe else (point, stroke[along > cut])
    )
