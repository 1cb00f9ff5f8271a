"""The first stage at work: every character of a language ranked by the network."""

from bisect import bisect_left
from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from inktrace._choices import Lang
from inktrace.ink import Stroke
from inktrace.recognition._features import direction_maps
from inktrace.recognition._network import SHARPNESS, Floats, load_network
from inktrace.recognition._path import flatten
from inktrace.recognition._prior import log_prior
from inktrace.recognition._templates import load_templates

PRIOR_WEIGHT = 0.7
"""How much being common helps a character onto the shortlist."""
FEWEST, MOST, MARGIN = 5, 24, 7.0
"""Between those bounds, the candidates are the characters within this many log odds of the best:
few for clear ink, many for doubtful ink. Higher is slower and more thorough."""


def embed(points: NDArray[np.float32], first_point: NDArray[np.int64]) -> Floats:
    """The network's unit vector for one character, given as `flatten` leaves it."""
    maps = direction_maps(points, first_point, np.array([0, len(first_point) - 1]))
    return load_network().embed(maps)[0]


def best_of(scores: NDArray[np.floating], count: int) -> NDArray[np.intp]:
    """The indices of the `count` highest scores, highest first."""
    rest = max(len(scores) - count, 0)
    best = (scores >= np.partition(scores, rest)[rest]).nonzero()[0]  # argpartition is far slower
    return best[(-scores[best]).argsort(kind="stable")[:count]]


class FirstStage:
    """The characters of one language and of ASCII, with a prototype and a prior for each."""

    def __init__(self, lang: Lang) -> None:
        self.templates = load_templates(lang)
        all_codes = self.templates.pack.codes
        own = all_codes[self.templates.forms]
        codes = np.union1d(own, all_codes[all_codes <= 0x7F])
        self._char_of = codes.searchsorted(own)
        self.chars = list(map(chr, codes.tolist()))
        self.prototypes = load_network().prototypes.take(np.unique(all_codes).searchsorted(codes))
        self._priors = PRIOR_WEIGHT * np.array([log_prior(c, lang) for c in self.chars], np.float32)

    def prototype(self, char: str) -> Floats | None:
        """The unit vector of a character, if the language has it."""
        index = bisect_left(self.chars, char)
        if self.chars[index : index + 1] != [char]:
            return None
        return self.prototypes.values[index] * self.prototypes.scales[index]

    def cosines(self, vectors: Floats) -> Floats:
        """Shape (vectors, characters): the shape alone, without the priors."""
        return self.prototypes.dot(vectors)

    def scores(self, vector: Floats) -> Floats:
        """For each character, its log odds up to a constant."""
        return self.cosines(SHARPNESS * vector)[0] + self._priors

    def candidates(self, vector: Floats, top: int = 0) -> tuple[dict[str, float], list[str]]:
        """The characters worth a closer look, with their cosines; and more to make up `top`."""
        scores = self.scores(vector)
        best = best_of(scores, max(MOST, top))
        count = max(FEWEST, int((scores[best[:MOST]] > scores[best[0]] - MARGIN).sum()))
        cosines = (scores[best] - self._priors[best]) / SHARPNESS
        chars = [self.chars[index] for index in best.tolist()]
        return dict(zip(chars[:count], cosines.tolist(), strict=False)), chars[count:top]

    def shortlist(
        self, strokes: Sequence[Stroke], count: int, among: NDArray[np.bool_] | None = None
    ) -> NDArray[np.intp]:
        """See `Shortlist`. The forms of one character rank together."""
        scores = self.scores(embed(*flatten(strokes)))[self._char_of]
        allowed = np.arange(len(scores)) if among is None else np.flatnonzero(among)
        return allowed[best_of(scores[allowed], count)] if len(allowed) else allowed


@cache
def first_stage(lang: Lang) -> FirstStage:
    """The first stage for a language, shared by all who use it."""
    return FirstStage(lang)
