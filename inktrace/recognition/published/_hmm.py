"""A network of radical and ligature HMMs: Kim, Kim, Kim and Lee (1997), sections 3 to 5.

The whole path of the pen, hops included, becomes 70 eight-direction codes, so joins cost nothing
and a change of stroke order costs much. Where the paper is silent:

- A model has one state for each code that it should span, by its share of the template's path.
- Radicals are those of `_decomposition`. Two are tied if they are shared there and have as many
  states; ligatures are tied by direction and states.
- The network holds the first stage's candidates. Paths share their common beginnings, and each
  character has a final node of its own, which gives a ranking where the paper gives one answer.
- Ink is rejected, and has no candidates, when even the best path costs more than `REJECTION`.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from inktrace.ink import Candidate, Stroke, arc_lengths, extent, resample
from inktrace.recognition._engine import Engine, Shortlist
from inktrace.recognition._templates import Templates
from inktrace.recognition.published._decomposition import decompose
from inktrace.recognition.published._distances import direction_codes
from inktrace.recognition.published._hmm_training import ligature_model, radical_model
from inktrace.recognition.published._markov import Model, backtrack, build_levels
from inktrace.recognition.published._matrix import NEVER, Ints
from inktrace.recognition.published._normalisation import SIDE
from inktrace.recognition.published._patterns import pattern_of, patterns_of, strokes_of
from inktrace.recognition.published._ranking import Odds, candidates, shortlisted

CODES = 70
REJECTION = 2.2
"""In nats a code: handwriting costs about 1.3, a scribble about 2.5. Larger is lenient."""
MODELS_KEPT = 10_000
ODDS = Odds(sharpness=13.0, stranger=1.95)


class Unit(NamedTuple):
    """What identifies a tied model, and seeds its training."""

    is_radical: bool
    shape: int
    """The radical's prototype, or the ligature's direction code."""
    states: int


def build(templates: Templates, shortlist: Shortlist) -> Engine:
    """The engine."""
    return _Network(templates, shortlist)


def observe(strokes: Sequence[Stroke]) -> Ints:
    """The direction codes of a character (5.1)."""
    return direction_codes(np.diff(resample(pattern_of(strokes).points, CODES + 1), axis=0))


class _Network:
    def __init__(self, templates: Templates, shortlist: Shortlist) -> None:
        self._templates = templates
        self._shortlist = shortlist
        self._references = patterns_of(templates)
        self._radicals = decompose(templates, self._references)
        self._model = lru_cache(MODELS_KEPT)(self._train)

    def rank(self, strokes: Sequence[Stroke], top: int) -> list[Candidate]:
        if not extent(strokes):  # the pen never moved, so it has no direction
            return []
        forms = shortlisted(self._templates, self._shortlist, strokes, top)
        units: dict[Unit, int] = {}
        nodes: dict[tuple[Unit, ...] | str, int] = {(): 0}  # by what leads there, or by character
        edges: dict[tuple[int, int, int], int] = {}  # with the first form that needed each
        for form in forms.tolist():
            path, source = self._units(form), 0
            for length, unit in enumerate(path, 1):
                name = path[:length] if length < len(path) else self._templates.chars[form]
                target = nodes.setdefault(name, len(nodes))
                edges.setdefault((source, target, units.setdefault(unit, len(units))), form)
                source = target

        network, form_of_edge = np.array(list(edges)), list(edges.values())
        levels = build_levels([self._model(unit) for unit in units], network, observe(strokes))
        costs = levels.costs[:, -1]
        finals = [at for name, at in nodes.items() if isinstance(name, str) and costs[at] < NEVER]
        if not finals or costs[finals].min() > REJECTION * CODES:
            return []
        winners = np.array([form_of_edge[backtrack(levels, network, at)[-1]] for at in finals])
        return candidates(self._templates, winners, costs[finals] / CODES, ODDS, top)

    def _units(self, form: int) -> tuple[Unit, ...]:
        """Radical, ligature, radical and so on."""
        first_stroke, first_radical, prototype = self._radicals
        radicals = np.arange(first_radical[form], first_radical[form + 1] + 1)
        cuts = self._references.first_point[first_stroke[radicals]]
        points = self._references.points[cuts[0] : cuts[-1]]
        ends = np.column_stack((cuts[:-1], cuts[1:] - 1)).ravel() - cuts[0]
        along = arc_lengths(points)[ends]
        states = np.maximum(np.rint(np.diff(along) * CODES / max(along[-1], 1)), 1).astype(int)
        shapes = direction_codes(np.diff(points[ends], axis=0))
        shapes[::2] = prototype[radicals[:-1]]
        pairs = enumerate(zip(shapes.tolist(), states.tolist(), strict=True))
        return tuple(Unit(place % 2 == 0, *pair) for place, pair in pairs)

    def _train(self, unit: Unit) -> Model:
        rng = np.random.default_rng(unit)
        if not unit.is_radical:
            return ligature_model(unit.shape, unit.states, rng)
        first, stop = self._radicals.first_stroke[unit.shape : unit.shape + 2]
        strokes = [stroke / SIDE for stroke in strokes_of(self._references, first, stop)]
        return radical_model(strokes, unit.states, rng)
