"""The default engine: a network picks a shortlist, and stroke correspondence ranks it."""

import math
from collections.abc import Sequence
from operator import attrgetter

from inktrace._choices import Lang
from inktrace.ink import Candidate, Stroke
from inktrace.recognition import _evidence
from inktrace.recognition._coarse import embed, first_stage
from inktrace.recognition._fine import Fit, Matches, fit, outline, rough_walk
from inktrace.recognition._forms import Form, OwnForms, forms_of
from inktrace.recognition._path import Path, flatten
from inktrace.recognition._profile import Sample
from inktrace.recognition._specks import find_specks

ALL_FORMS = 6
"""How many characters have their regional and variant forms tried: this many of the network's
best, and of the best after one form of each is walked. Higher is slower."""
FITS_OF_ONE = 2
"""The most forms of one character that are fitted in full, so that its rivals get a turn."""
FEWEST_FITS, MOST_FITS, MARGIN = 5, 10, 6.0
"""Between those bounds, the forms that are fitted in full are those within this many log odds of
the best after the rough walk. Higher is slower and more thorough."""
GOOD_FAITH = 3.0
"""The log odds that ink given to be recognised is a character, before looking at it."""


class _Trial:
    """The ink against one form. The full fit is worked out only if it is asked for."""

    def __init__(self, ink: Path, form: Form, cosine: float) -> None:
        self.ink, self.form, self.cosine = ink, form, cosine
        self._rough = rough_walk(ink, form.path)
        self._fit: Fit | None = None
        self.rough_odds = _evidence.rough_odds(form, cosine, self._rough[2], ink)

    @property
    def fit(self) -> Fit:
        # Not a cached_property, which before Python 3.12 makes all threads queue on one lock.
        self._fit = self._fit or fit(self.ink, self.form.path, self._rough)
        return self._fit


_rough_odds = attrgetter("rough_odds")


def _worth_fitting(trials: Sequence[_Trial]) -> list[_Trial]:
    """Of trials in the order of their rough odds."""
    chosen: list[_Trial] = []
    cutoff = trials[0].rough_odds - MARGIN
    for trial in trials:
        if len(chosen) >= (MOST_FITS if trial.rough_odds > cutoff else FEWEST_FITS):
            break
        if sum(each.form.char == trial.form.char for each in chosen) < FITS_OF_ONE:
            chosen.append(trial)
    return chosen


class DefaultEngine:
    """Holds nothing that changes, so threads may share it."""

    def __init__(self, lang: Lang, samples: Sequence[Sample] = ()) -> None:
        self._lang = lang
        self._first = first_stage(lang)
        self._own = OwnForms(samples, lang)

    def rank(self, strokes: Sequence[Stroke], top: int) -> list[Candidate]:
        """See `Engine`."""
        scores, misfit, trials = self._score(strokes, top)
        kept: Sequence[int] = range(len(strokes))
        # A speck may be a true dot that touches its neighbour, so the better reading counts.
        if specks := find_specks(strokes):
            rest = [number for number in kept if number not in specks]
            tidied = self._score([strokes[number] for number in rest], top)
            if tidied[1] < misfit:
                kept, (scores, _, trials) = rest, tidied
        candidates = []
        for char, score in scores:
            found = dict(zip(kept, self._matches(char, trials), strict=True))
            matches = tuple(found.get(number, ()) for number in range(len(strokes)))
            candidates.append(Candidate(char, score, matches))
        return candidates

    def assess(self, strokes: Sequence[Stroke], top: int) -> tuple[list[Candidate], float]:
        """The candidates without their matches, and the misfit of the best.

        The misfit is the log odds that the ink is no upright character at all, but a scribble, a
        piece of one, two together or one turned. It can be compared between any two inks.
        """
        scores, misfit, _ = self._score(strokes, top)
        return [Candidate(char, score) for char, score in scores], misfit

    def _score(
        self, strokes: Sequence[Stroke], top: int
    ) -> tuple[list[tuple[str, float]], float, list[_Trial]]:
        points, first_point = flatten(strokes)
        ink, vector = outline(points, first_point), embed(points, first_point)
        rivals, extras = self._first.candidates(vector, top)
        trials = [_Trial(ink, *sample) for sample in self._own.nearest(vector)]
        for trial in trials:  # a like sample speaks for the standard forms of its character too
            if trial.form.char in rivals:
                rivals[trial.form.char] = max(rivals[trial.form.char], trial.cosine)
        trials += self._screen(ink, rivals)
        trials.sort(key=_rough_odds, reverse=True)

        odds = {
            trial: _evidence.odds(trial.form, trial.cosine, trial.fit)
            for trial in _worth_fitting(trials)
        }
        best, *_ = finalists = sorted(odds, key=odds.__getitem__, reverse=True)
        misfit = _evidence.junk_odds(best.form, best.cosine, best.fit)

        # Only finalists compete, so asking for more candidates never changes the first ones.
        shares: dict[str, float] = {}
        for trial in finalists:
            shares.setdefault(trial.form.char, math.exp(odds[trial] - odds[best]))
        total = sum(shares.values()) * (1 + math.exp(min(misfit - GOOD_FAITH, 50)))
        for char in [trial.form.char for trial in trials] + extras:
            shares.setdefault(char, 0.0)
        return [(char, shares[char] / total) for char in list(shares)[:top]], misfit, trials

    def _screen(self, ink: Path, rivals: dict[str, float]) -> list[_Trial]:
        """Try one form of every rival, and the other forms of those that do best."""
        trials = [_Trial(ink, forms_of(char, self._lang)[0], rivals[char]) for char in rivals]
        walked = sorted(trials, key=_rough_odds, reverse=True)
        for trial in dict.fromkeys(trials[:ALL_FORMS] + walked[:ALL_FORMS]):
            others = forms_of(trial.form.char, self._lang)[1:]
            trials += [_Trial(ink, form, trial.cosine) for form in others]
        return trials

    def _matches(self, char: str, trials: Sequence[_Trial]) -> Matches:
        """Against a standard form, even if another form won; a new symbol has only its samples."""
        tried = [trial for trial in trials if trial.form.char == char]
        if standard := [trial for trial in tried if trial.form.standard]:
            return standard[0].fit.matches()
        untried = [_Trial(trials[0].ink, form, 0.0) for form in forms_of(char, self._lang)[:1]]
        return (untried or tried)[0].fit.matches()
