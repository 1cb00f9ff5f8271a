"""What a run of strokes looks like, for a caller that has context and priors of its own."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np
from numpy.typing import NDArray

from inktrace._choices import Lang
from inktrace.ink import Stroke
from inktrace.recognition import _evidence
from inktrace.recognition._coarse import best_of, first_stage
from inktrace.recognition._default import _Trial
from inktrace.recognition._features import direction_maps
from inktrace.recognition._fine import Matches, outline
from inktrace.recognition._forms import Form, OwnForms, forms_of
from inktrace.recognition._network import SHARPNESS, Floats, load_network
from inktrace.recognition._path import flatten
from inktrace.recognition._prior import RARE, log_prior
from inktrace.recognition._profile import Sample
from inktrace.recognition._templates import offsets

FEWEST, MOST, MARGIN = 10, 32, 9.0
"""Between those bounds, the characters within this many log odds of the best go on from the
network. They are more than for a lone character, as context can lift one from far down."""
ALL_FORMS, FITS = 8, 8
"""Characters that have every form tried, and forms that are fitted in full. Higher is slower."""
SKETCHED = 12
"""Characters in a sketch."""
_AT_ONCE = 64


@dataclass(frozen=True, eq=False)
class Shape:
    """The characters that some ink may be, the most alike first."""

    chars: list[str]
    odds: NDArray[np.float64]
    """For each, the log likelihood less that of the first."""
    priors: NDArray[np.floating]
    """For each, the log odds against a common character, before any ink or context is seen."""
    misfit: float
    """The log odds that the ink is no upright character at all, going by its best fit."""
    junk: float
    """The same by the network, which knows the look of a piece of one, and of two together."""
    _trials: Sequence[_Trial] = field(default=(), repr=False)

    def matches(self, char: str) -> Matches:
        """As in a `Candidate`."""
        tried = [trial for trial in self._trials if trial.form.char == char]
        tried.sort(key=lambda trial: not trial.form.standard)
        return tried[0].fit.matches() if tried else ()


class ShapeReader:
    """Knows the signs, digits and letters of running text in every language."""

    def __init__(self, lang: Lang, samples: Sequence[Sample] = ()) -> None:
        self._lang, self._own = lang, OwnForms(samples, lang)

    @property
    def priors(self) -> Mapping[str, float]:
        """Of every character that it knows, as in a `Shape`."""
        return _priors(self._lang)

    def glance(
        self, strokes: Sequence[Stroke], runs: Sequence[tuple[int, int]]
    ) -> tuple[Floats, Floats]:
        """The network's vector, and its junk odds, for each start and stop among the strokes."""
        flat = [flatten(strokes[start:stop]) for start, stop in runs]
        maps = direction_maps(
            np.concatenate([points for points, _ in flat]),
            offsets(np.concatenate([np.diff(first) for _, first in flat])),
            offsets([stop - start for start, stop in runs]),
        )
        vectors = load_network().embed(maps)
        return vectors, load_network().junk_odds(vectors)

    def sketch(self, glances: Sequence[tuple[Floats, float]]) -> Iterator[Shape]:
        """A quick look at each vector and its junk odds, by the network alone."""
        chars, prototypes, favour, priors = _inventory(self._lang)
        for at in range(0, len(glances), _AT_ONCE):
            vectors, junks = zip(*glances[at : at + _AT_ONCE], strict=True)
            for cosines, junk in zip(np.array(vectors) @ prototypes.T, junks, strict=True):
                best = best_of(SHARPNESS * cosines + favour, SKETCHED)
                nearest = cosines[best].max()
                odds, misfit = SHARPNESS * (cosines[best] - nearest), _likely_misfit(nearest, junk)
                yield Shape([chars[i] for i in best], odds, priors[best], misfit, junk)

    def weigh(
        self, strokes: Sequence[Stroke], vector: Floats, junk: float, also: Sequence[str] = ()
    ) -> Shape:
        """A close look at one group, given what a glance found, and what it may `also` be."""
        ink, rivals = outline(*flatten(strokes)), self._rivals(vector, also)
        trials = [_Trial(ink, *sample) for sample in self._own.nearest(vector)]
        trials += [_Trial(ink, forms_of(char, self._lang)[0], rivals[char]) for char in rivals]
        for trial in sorted(trials, key=_promise)[:ALL_FORMS]:
            others = forms_of(trial.form.char, self._lang)[1:]
            trials += [_Trial(ink, form, trial.cosine) for form in others]
        trials.sort(key=_promise)

        fitted, rough = trials[:FITS], np.array([_rough(trial) for trial in trials])
        close = np.array([_evidence.odds(_plain(t.form), t.cosine, t.fit) for t in fitted])
        # The others keep the distance at which the rough walk put them.
        odds = np.append(close, rough[FITS:] + np.mean(close - rough[:FITS]))
        best = fitted[close.argmax()]
        ranked: dict[str, tuple[float, float]] = {}
        for index in np.argsort(-odds):
            ranked.setdefault(trials[index].form.char, (odds[index], trials[index].form.prior))
        likeness, priors = np.array(list(ranked.values())).T
        misfit = _evidence.junk_odds(_plain(best.form), best.cosine, best.fit)
        return Shape(list(ranked), likeness - likeness[0], priors, misfit, junk, trials)

    def _rivals(self, vector: Floats, also: Sequence[str]) -> dict[str, float]:
        chars, prototypes, favour, _ = _inventory(self._lang)
        cosines = prototypes @ vector
        scores = SHARPNESS * cosines + favour
        best = best_of(scores, MOST)
        count = max(FEWEST, np.count_nonzero(scores[best] > scores[best[0]] - MARGIN))
        chosen = [*best[:count], *(bisect_left(chars, each) for each in also)]
        return {chars[index]: float(cosines[index]) for index in chosen}


def _likely_misfit(cosine: float, junk: float) -> float:
    """What a close look would find, by linear regression."""
    return float(13.3 - 22.6 * cosine + 0.4 * junk)


def _plain(form: Form) -> Form:
    return replace(form, prior=0.0)


def _rough(trial: _Trial) -> float:
    return trial.rough_odds - 1.3 * trial.form.prior


def _promise(trial: _Trial) -> float:
    return -_rough(trial) - _favour(trial.form.char, trial.form.prior)


def _favour(char: str, prior: float) -> float:
    """A rare hanzi seldom wins in the end; a letter or a small kana often does, by context."""
    return 0.7 * max(min(prior, 0), RARE) if char >= "㐀" and not "！" <= char <= "～" else 0.0


@cache
def _inventory(lang: Lang) -> tuple[list[str], Floats, Floats, Floats]:
    """The characters of running text, their prototypes, a help onto the shortlist, priors."""
    every, own = first_stage("all"), set(first_stage(lang).chars)
    wanted = np.flatnonzero([c in own or (lang != "en" and _is_sign(c)) for c in every.chars])
    chars, prototypes = [every.chars[index] for index in wanted.tolist()], every.prototypes(wanted)
    priors = [log_prior(char, lang) for char in chars]
    return (
        chars,
        prototypes,
        np.array(list(map(_favour, chars, priors)), np.float32),
        np.array(priors),
    )


@cache
def _priors(lang: Lang) -> dict[str, float]:
    chars, _, _, priors = _inventory(lang)
    return dict(zip(chars, priors.tolist(), strict=True))


def _is_sign(char: str) -> bool:
    return char < "⺀" or "、" <= char <= "〜" or "！" <= char <= "～"
