"""What the text so far says of the next character, in each language that the line may be in."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from inktrace._choices import Lang
from inktrace.text._prices import Prices
from inktrace.text._words import spell
from inktrace.text.language import load_language

_Floats: TypeAlias = NDArray[np.float64]
_Indices: TypeAlias = NDArray[np.int64]

LIST = 0
"""The language of unrelated characters, in which each is as likely as it is common."""
_ANY_COMMON = 8.3  # minus the log chance of one common character, of about 4,000
_LIST_ENDS = 1.0  # the same of a list's ending, wherever it has got to


class Context:
    """Languages are numbered from `LIST`. With `lang` None there is no other."""

    def __init__(self, lang: Lang | None) -> None:
        names = ("zh", "ja", "en") if lang == "all" else (lang,) if lang else ()
        self._models = [load_language(name) for name in names]
        self.starts = np.array([0, *(model.start for model in self._models)])
        """For each language, its state at the start of a text."""

    def advance(
        self,
        languages: _Indices,
        states: _Indices,
        codes: _Indices,
        priors: _Floats,
        prices: Prices,
    ) -> tuple[_Floats, _Indices]:
        """Shape (states, codes), twice: the cost of each character, and the state after it."""
        listed = _ANY_COMMON - priors
        costs = np.empty((len(states), len(codes)))
        costs[:], after = listed, np.zeros(costs.shape, np.int64)
        for language in set(languages.tolist()) - {LIST}:
            (rows,) = (languages == language).nonzero()
            logs, after[rows] = self._models[language - 1].advance(states[rows], codes)
            costs[rows] = np.minimum(-logs, listed + prices.surprise)
        return prices.language * costs, after

    def spell(
        self, languages: _Indices, states: _Indices, word: str, prices: Prices
    ) -> tuple[_Floats, _Indices]:
        """For each state, the cost of a whole word, and the state after it."""
        english = load_language("en")
        in_english = np.array([False, *(each is english for each in self._models)])[languages]
        spaced = english.advance(np.array([english.start]), np.array([ord(" ")]))[1][0]
        costs, after = spell(np.where(in_english, states, spaced), word)
        last = np.array([ord(word[-1])])
        elsewhere = self.advance(languages, states, last, np.zeros(1), prices)[1][:, 0]
        costs = prices.language * costs + prices.foreign * ~in_english
        return costs, np.where(in_english, after, elsewhere)

    def fluency(self, text: str) -> tuple[float, float]:
        """In the language that suits it best: its mean log chance, and what context adds."""
        forms = {text, text.lower()}
        found = ((float(m.score(f).mean()), m, f) for m in self._models for f in sorted(forms))
        mean, model, form = max(found, key=lambda each: each[0])
        return mean, mean - float(model.alone(np.array([*map(ord, form)])).mean())

    def end(self, languages: _Indices, states: _Indices) -> _Floats:
        """Minus the log chance that the text ends here."""
        costs = np.full(len(states), _LIST_ENDS)
        for language, model in enumerate(self._models, LIST + 1):
            if len(rows := (languages == language).nonzero()[0]):
                costs[rows] = -model.end(states[rows])
        return costs
