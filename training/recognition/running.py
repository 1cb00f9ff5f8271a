"""Characters with some of their components as a running hand writes them.

Only KanjiVG names components, so they are found by shape: a run of strokes is a component if
stretching the component's own strokes lays them on it.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.random import Generator
from numpy.typing import NDArray

from inktrace.ink import Stroke, bounds, resample
from inktrace.recognition import Batch, load_pack, standard_forms
from training.recognition.composed import slice_of
from training.recognition.drawn import draw, fitted, rows

LIKENESS = 0.085
"""How far a stroke may lie from the component's, in its sides. Higher is lenient."""
STRETCH = 1.9
"""How much wider or taller a component may be, for its other side. Higher is lenient."""
QUICKNESS = 0.7
"""The chance that a component that has a quick form gets it."""

_POINTS = 6


def _components() -> Iterator[tuple[NDArray, list[list[Stroke]]]]:
    """The strokes of each component, as (strokes, points, 2), with its quick forms."""
    for row in rows("running.txt"):
        char, part, forms = row.split(" ", 2)
        for lang in ("zh", "ja"):
            strokes = standard_forms(char, lang)[0].strokes[slice_of(part)]
            shape = np.array([resample(stroke, _POINTS) for stroke in strokes])
            yield shape, [draw(form) for form in forms.split(" ; ")]


def _find(component: NDArray, shapes: NDArray) -> NDArray[np.intp]:
    """The strokes at which runs like the component start."""
    count = len(component)
    low = sliding_window_view(shapes.min(axis=1), count, axis=0).min(axis=2)
    size = sliding_window_view(shapes.max(axis=1), count, axis=0).max(axis=2) - low + 1e-6
    own_low, own_size = component.min(axis=(0, 1)), np.ptp(component, axis=(0, 1))
    stretch = np.log(size / own_size)
    starts = np.flatnonzero(np.abs(stretch[:, 0] - stretch[:, 1]) < np.log(STRETCH))
    # Across a thin component, a small error is a large share of its side.
    weights = np.sqrt(own_size / own_size.max())
    for number, stroke in enumerate((component - own_low) / own_size):
        placed = (shapes[starts + number] - low[starts, None]) / size[starts, None]
        errors = np.linalg.norm((placed - stroke) * weights, axis=2).mean(axis=1)
        starts = starts[errors < LIKENESS * (1 + count / 8)]
    return starts


def running_forms(rng: Generator, copies: int = 2) -> Iterator[tuple[int, list[Stroke]]]:
    """Quick ways to write the pack's hanzi and kanji, each with the number of its form."""
    pack = load_pack()
    forms = np.flatnonzero(~pack.variant & (pack.codes >= 0x4E00) & (pack.codes < 0xFF00))
    batch = Batch.of_forms(pack, forms)
    strokes = [stroke for number in range(len(batch)) for stroke in batch.strokes(number)]
    shapes = np.array([resample(stroke, _POINTS) for stroke in strokes], np.float32)
    found = defaultdict(list)
    for component, quick in _components():
        for start in _find(component, shapes).tolist():
            if batch.owner[start] == batch.owner[start + len(component) - 1]:
                found[int(batch.owner[start])].append((start, start + len(component), quick))
    for number, places in found.items():
        first, last = batch.first_stroke[number : number + 2]
        for _ in range(copies):
            written, free = strokes[first:last], last
            for start, stop, quick in sorted(places, key=lambda place: (-place[1], place[0])):
                if stop <= free and rng.random() < QUICKNESS:
                    form = fitted(quick[rng.integers(len(quick))], *bounds(strokes[start:stop]))
                    written[start - first : stop - first], free = form, start
            yield int(forms[number]), written
