"""A character n-gram model, as a machine whose states are the histories it can tell apart."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from inktrace._errors import InktraceError
from inktrace.text.language import _kernels
from inktrace.text.language._alphabet import LINE_START, Alphabet
from inktrace.text.language._tables import DATA, Tables

LANGUAGES = ("zh", "ja", "en")

_STOPS = np.array([ord(mark) for mark in "。？！，、.?!,"], np.int64)
_LEAST_END = 0.05
"""P(line ends) in the middle of a word: paper runs out anywhere. Larger is milder."""
_MOST_END = 0.6
"""P(line ends) after a stop, or where one is certain to come."""


class LanguageModel:
    """Probabilities of the next character, given that the line goes on. Threads may share one."""

    def __init__(self, tables: Tables) -> None:
        self._alphabet = Alphabet(tables.codes)
        self._alone = tables.alone + self._alphabet.shares
        ones = _kernels.ONES[tables.continued]
        ranks = np.cumsum(ones, dtype=np.int32)
        ranks -= ones
        firsts = np.zeros(len(tables.fanouts) + 1, np.int32)
        firsts[1:] = tables.fanouts
        firsts.cumsum(out=firsts, dtype=np.int32)
        self._trie = (
            self._alphabet.table,
            self._alphabet.shares,
            tables.symbols,
            tables.costs,
            tables.continued,
            ranks,
            firsts,
            tables.backoffs,
        )
        self._stops = np.zeros(self._alphabet.size, np.bool_)
        self._stops[self._alphabet.encode(_STOPS)] = True
        self._stops[:LINE_START] = False
        self.start = int(_kernels.context_of(tables.continued, ranks, LINE_START))
        """The state before a line, which may begin a sentence, go on with one, or be one word."""

    def advance(
        self, states: NDArray[np.int64], codes: NDArray[np.int64]
    ) -> tuple[NDArray[np.float32], NDArray[np.int64]]:
        """log P(code | state) and the next state, each of shape (len(states), len(codes))."""
        return self._advance(states, codes)[:2]

    def _advance(
        self, states: NDArray[np.int64], codes: NDArray[np.int64]
    ) -> tuple[NDArray[np.float32], NDArray[np.int64], NDArray[np.int64]]:
        """With each state's last symbol."""
        shape = len(states), len(codes)
        scores, following = np.empty(shape, np.float32), np.empty(shape, np.int64)
        states = np.ascontiguousarray(states, np.int64)
        codes = np.ascontiguousarray(codes, np.int64)
        room, lasts = np.empty((2, _kernels.LONGEST), np.int64), np.empty(len(states), np.int64)
        if not _kernels.advance(states, codes, *self._trie, room, scores, following, lasts):
            raise ValueError("a state does not belong to this language model")
        return scores, following, lasts

    def alone(self, codes: NDArray[np.int64]) -> NDArray[np.float32]:
        """log P(code) with no context."""
        return self._alone[self._alphabet.encode(np.asarray(codes, np.int64))]

    def end(self, states: NDArray[np.int64]) -> NDArray[np.float32]:
        """log P(the line ends | state): highest after a stop or where one could come."""
        scores, _, lasts = self._advance(states, _STOPS)
        stop = np.exp(scores).sum(axis=1)
        stop[self._stops[lasts]] = 1
        return np.log(_LEAST_END + (_MOST_END - _LEAST_END) * stop).astype(np.float32)

    def score(self, text: str) -> NDArray[np.float32]:
        """log P of each character of one line, given those before it."""
        scores, state = np.empty(len(text), np.float32), np.array([self.start])
        for place, char in enumerate(text):
            score, following = self.advance(state, np.array([ord(char)]))
            scores[place], state = score[0, 0], following[0]
        return scores


@cache
def load_language(language: str) -> LanguageModel:
    """The shipped model of one of `LANGUAGES`."""
    if language not in LANGUAGES:
        raise InktraceError(f"no language model for {language!r}; try {', '.join(LANGUAGES)}")
    return LanguageModel(Tables.load(DATA / f"{language}.npz"))
