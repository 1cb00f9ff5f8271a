"""What a run of strokes looks like, for a caller that has context and priors of its own."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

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
from inktrace.recognition._network import SHARPNESS, Floats, Matrix, load_network
from inktrace.recognition._path import Path, flatten, flatten_all
from inktrace.recognition._prior import RARE, log_prior
from inktrace.recognition._profile import Sample

FEWEST, MOST, MARGIN = 10, 32, 9.0
"""Between those bounds, the characters within this many log odds of the best go on from the
network. They are more than for a lone character, as context can lift one from far down."""
ALL_FORMS, FITS = 8, 8
"""Characters that have every form tried, and forms that are fitted in full. Higher is slower."""
SKETCHED = 12
"""Characters in a sketch."""
_AT_ONCE = 64


class Glance(NamedTuple):
    """What the network makes of some ink."""

    vector: Floats
    junk: float
    """As in a `Shape`."""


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
    _ink: Path | None = field(default=None, repr=False)
    _forms: Sequence[Form] = field(default=(), repr=False)
    """Those that were tried, the most promising first. Their fits would take too much room."""

    def matches(self, char: str) -> Matches:
        """As in a `Candidate`."""
        tried = [form for form in self._forms if form.char == char]
        if not tried or self._ink is None:
            return ()
        form = max(tried, key=lambda each: each.standard)
        return _Trial(self._ink, form, 0.0).fit.matches()


class ShapeReader:
    """Knows the signs, digits and letters of running text in every language."""

    def __init__(self, lang: Lang, samples: Sequence[Sample] = ()) -> None:
        self._lang, self._own = lang, OwnForms(samples, lang)

    @property
    def priors(self) -> Mapping[str, float]:
        """Of every character that it knows, as in a `Shape`."""
        return _priors(self._lang)

    def glance(self, groups: Sequence[Sequence[Stroke]]) -> Iterator[Glance]:
        """At each group of strokes."""
        for at in range(0, len(groups), _AT_ONCE):
            vectors = load_network().embed(direction_maps(*flatten_all(groups[at : at + _AT_ONCE])))
            yield from map(Glance, vectors, load_network().junk_odds(vectors).tolist())

    def sketch(self, glances: Sequence[Glance]) -> Iterator[Shape]:
        """A quick look, by the network alone."""
        chars, prototypes, favour, priors = _inventory(self._lang)
        for at in range(0, len(glances), _AT_ONCE):
            vectors, junks = zip(*glances[at : at + _AT_ONCE], strict=True)
            for cosines, junk in zip(prototypes.dot(np.array(vectors)), junks, strict=True):
                best = best_of(SHARPNESS * cosines + favour, SKETCHED)
                nearest = cosines[best].max()
                odds, misfit = SHARPNESS * (cosines[best] - nearest), _likely_misfit(nearest, junk)
                yield Shape([chars[i] for i in best.tolist()], odds, priors[best], misfit, junk)

    def weigh(self, strokes: Sequence[Stroke], glance: Glance, also: Sequence[str] = ()) -> Shape:
        """A close look at one group, given what a glance found, and what it may `also` be."""
        vector, junk = glance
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
        forms = [trial.form for trial in trials]
        return Shape(list(ranked), likeness - likeness[0], priors, misfit, junk, ink, forms)

    def _rivals(self, vector: Floats, also: Sequence[str]) -> dict[str, float]:
        chars, prototypes, favour, _ = _inventory(self._lang)
        cosines = prototypes.dot(vector)[0]
        scores = SHARPNESS * cosines + favour
        best = best_of(scores, MOST)
        count = max(FEWEST, np.count_nonzero(scores[best] > scores[best[0]] - MARGIN))
        chosen = [*best[:count], *(bisect_left(chars, each) for each in also)]
        return {chars[index]: float(cosines[index]) for index in chosen}


def _likely_misfit(cosine: float, junk: float) -> float:
    """What a close look would find, by linear regression."""
    return float(13.3 - 22.6 * cosine + 0.4 * junk)


def _plain(form: Form) -> Form:
    return Form(form.char, form.path, 0.0, form.standard)


def _rough(trial: _Trial) -> float:
    return trial.rough_odds - 1.3 * trial.form.prior


def _promise(trial: _Trial) -> float:
    return -_rough(trial) - _favour(trial.form.char, trial.form.prior)


def _favour(char: str, prior: float) -> float:
    """A rare hanzi seldom wins in the end; a letter or a small kana often does, by context."""
    return 0.7 * max(min(prior, 0), RARE) if char >= "㐀" and not "！" <= char <= "～" else 0.0


@cache
def _inventory(lang: Lang) -> tuple[list[str], Matrix, Floats, Floats]:
    """The characters of running text, their prototypes, a help onto the shortlist, priors."""
    every, own = first_stage("all"), set(first_stage(lang).chars)
    wanted = np.flatnonzero([c in own or (lang != "en" and _is_sign(c)) for c in every.chars])
    chars, prototypes = [every.chars[index] for index in wanted.tolist()], every.prototypes
    prototypes = prototypes if chars == every.chars else prototypes.take(wanted)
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
