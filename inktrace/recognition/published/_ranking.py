"""From distances to candidates with scores. The papers rank, and give no probabilities."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from inktrace.ink import Candidate, Stroke
from inktrace.recognition._engine import Shortlist
from inktrace.recognition._templates import Templates
from inktrace.recognition.published._matrix import MOST_STROKES, NEVER, Floats, Ints

SHORTLIST = 40
"""The templates that an engine takes from the first stage. Larger is slower."""
LONGEST_SHORTLIST = 200
"""However many candidates are asked for."""
SMALL_KANA = frozenset("ぁぃぅぇぉっゃゅょゎゕゖァィゥェォッャュョヮヵヶ")
SMALL_HANDICAP = 1.25
"""Once normalised, ぁ is あ. Its distance is multiplied by this, so that the usual one leads."""


@dataclass(frozen=True)
class Odds:
    """A character's odds are (`stranger` / distance) ** `sharpness` against "none of these"."""

    sharpness: float
    """Larger trusts a small lead more."""
    stranger: float
    """The distance at which a lone candidate is as likely wrong as right. Larger is lenient."""

    def chances(self, distances: Floats) -> Floats:
        """For the distances of different characters. They sum to less than 1."""
        odds = np.maximum(distances / self.stranger, 1e-3) ** -self.sharpness
        return odds / (1 + odds.sum())


def shortlisted(
    templates: Templates,
    shortlist: Shortlist,
    strokes: Sequence[Stroke],
    top: int,
    joins: int | None = None,
) -> Ints:
    """The first stage's best templates; with `joins`, of those up to so many strokes longer."""
    allowed = templates.stroke_counts <= MOST_STROKES
    if joins is not None:
        surplus = templates.stroke_counts - len(strokes)
        allowed &= (surplus >= 0) & (surplus <= joins)
    if not allowed.any():
        return np.empty(0, dtype=np.int64)
    count = min(max(SHORTLIST, 3 * top), LONGEST_SHORTLIST)  # a character has several forms
    return shortlist(strokes, count, allowed).astype(np.int64)


def candidates(
    templates: Templates,
    forms: Ints,
    distances: Floats,
    odds: Odds,
    top: int,
    matches: Callable[[int], Iterable[Iterable[int]]] = lambda place: (),
) -> list[Candidate]:
    """The `top` nearest characters, each by its nearest form; a distance of `NEVER` is no match.

    `matches` takes a place in `forms` and gives the reference strokes of each written stroke.
    """
    chars = [templates.chars[form] for form in forms.tolist()]
    distances = distances * [SMALL_HANDICAP if char in SMALL_KANA else 1 for char in chars]
    nearest: dict[str, int] = {}
    for place in np.argsort(distances, kind="stable").tolist():
        if distances[place] < NEVER:
            nearest.setdefault(chars[place], place)
    scores = odds.chances(distances[list(nearest.values())])[:top].tolist()
    return [
        Candidate(char, score, tuple(map(tuple, matches(place))))
        for (char, place), score in zip(nearest.items(), scores, strict=False)
    ]
