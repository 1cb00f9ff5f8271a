"""The picture reader's evidence, as costs of the lattice's arcs and as arcs of its own.

A cost is minus the log of how much likelier the guesses are if the strokes are that character than
if they are a drawing. So it is zero for a drawing, and for ink that was not looked at.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache, lru_cache
from heapq import nsmallest
from itertools import islice
from math import exp, log

import numpy as np

from inktrace.picture import Guess, can_read, variants_of
from inktrace.recognition import family_of, standard_forms
from inktrace.text._glyphs import is_hanzi
from inktrace.text._partings import runs_at
from inktrace.text._prices import Prices
from inktrace.text._sight import Sight, sureness
from inktrace.text._words import is_word, word_costs, word_spans

_TWIN = 0.25  # the share of a look-alike's chance that counts, as a strip hardly tells them apart
_PROPOSED, _MOST_PROPOSED = 0.03, 4  # the least chance that earns an arc, and how many get one
_MOSTLY = 0.5  # the share of a guess, or of a word, that makes it belong to some strokes
_PER_LETTER = 2  # strokes that a word may have
_CLEAR = -4.0  # the misfit below which the picture counts for less against a character
_MOST_PARTS = 3  # of one character, that may each be seen as another
_SPACE_DOUBT = 0.02


class Testimony:
    """What was seen in the rows of some strokes, of which those before `first` are known.

    Only the characters that have `priors` are proposed.
    """

    def __init__(
        self, sights: Sequence[Sight], first: int, priors: Mapping[str, float], prices: Prices
    ) -> None:
        self.sights, self._first, self._priors, self._prices = sights, first, priors, prices
        self._sight_of = {index: each for each in sights for index in each.strokes}
        self._held = cache(self._find_held)
        self._skipped = cache(lambda start, stop: self._sight_of[start].has_skipped(start, stop))
        self._left_out = cache(lambda start, stop: self._sight_of[start].left_out(start, stop))

    def runs(self) -> set[tuple[int, int]]:
        """For each character that was seen, the strokes that most likely hold it."""
        return {
            run[:2]
            for sight in self.sights
            for at, guess in enumerate(sight.guesses)
            for run in islice(runs_at(sight, range(at, at + 1), self._first), guess.is_firm)
        }

    def best_cost(self, start: int, stop: int) -> float:
        """Of their being whatever suits the picture best, as an unfinished character may be."""
        ends = {self._sight_of[at] for at in range(start, stop) if at in self._sight_of}
        held = (
            each
            for sight in ends
            for each in self._held(max(start, sight.strokes.start), min(stop, sight.strokes.stop))
        )
        costs = (
            share * min(-log(guess.sure + 1e-9) - self._surprise(guess), 0) for guess, share in held
        )
        return self._prices.picture * sum(nsmallest(_MOST_PARTS, costs))

    def order(self, count: int) -> list[int]:
        """The unknown ones of so many strokes, counted from 0, with those of each word together."""
        order = list(range(count))
        for sight in self.sights:
            order[sight.strokes.start : sight.strokes.stop] = sight.by_words()
        return [each - self._first for each in order if each >= self._first]

    def prior(self, char: str) -> float:
        """As in a `Shape`."""
        return self._priors.get(char, 0.0)

    def knows(self, char: str) -> bool:
        """Whether it is one that may be proposed."""
        return char in self._priors

    def of_shape(self, start: int, stop: int, char: str, misfit: float) -> float:
        """The cost of a character that the strokes were read as, with that misfit."""
        prices, sight = self._prices, self._sight_of.get(start)
        if sight is None:
            return 0.0
        cost = self._cost(start, stop, char)
        if cost > 0:  # the picture reader skips a crowded character, and mends a wrong one
            cost *= max(1 - prices.clear_ink * max(_CLEAR - misfit, 0), 0)
        # A dot that was missed makes が of か; and one line of a sketch may be all that was traced.
        left_out, unseen = self._left_out(start, stop), 1 - self.chance(start, stop, char)
        return cost + prices.untraced * left_out * unseen * max(sight.sure, left_out)

    def spacing(self, start: int, stop: int) -> float:
        """The log odds of a space before these strokes."""
        held = self._own(start, stop)
        spaced = np.clip(held[0].spaced, _SPACE_DOUBT, 1 - _SPACE_DOUBT) if held else 0.5
        return self._prices.spacing * log(spaced / (1 - spaced))

    def starts_row(self, start: int) -> bool:
        """Whether a row that was looked at begins with this stroke."""
        return start in self._sight_of and self._sight_of[start].strokes.start == start

    def chance(self, start: int, stop: int, char: str) -> float:
        """That the picture shows this character there, or each letter of this word."""
        held = self._own(start, stop)
        if is_word(char):
            return sureness(held)
        return max((_chance(guess, char) for guess in held), default=0.0)

    def suggestions(self, start: int, stop: int) -> list[str]:
        """The characters that these strokes look like, if they look like just one."""
        held = [each for each in self._own(start, stop) if each.is_firm]
        return list(self._proposed(held[0])) if len(held) == 1 else []

    def characters(self) -> Iterator[tuple[int, int, str, float]]:
        """Each that was seen, on the strokes that lie there, with the cost of ignoring those."""
        prices = self._prices
        for sight in self.sights:
            for at, guess in enumerate(sight.guesses):
                if not (proposed := self._proposed(guess)):
                    continue
                for start, stop, fault in runs_at(sight, range(at, at + 1), self._first):
                    cost = prices.character + prices.blind + prices.exact * sight.is_drawn
                    cost += prices.parting * fault
                    for char, chance in proposed.items():
                        told = min(stop - start, _most_strokes(char))
                        ink = self._unread(stop - start, told, chance)
                        seen = self._cost(start, stop, char) - prices.blind_doubt * log(chance)
                        yield start, stop, char, cost + ink + seen

    def words(self) -> Iterator[tuple[int, int, str, float]]:
        """Each with its strokes, and all its cost but that of its context and its place."""
        prices = self._prices
        for sight in self.sights:
            known = sight.cuts[max(self._first - sight.strokes.start, 0)]
            first = sum(each.x < known for each in sight.guesses)
            for span in word_spans(sight.guesses[first:]):
                span = range(first + span.start, first + span.stop)
                found = word_costs(sight.guesses[span.start : span.stop], prices)
                for start, stop, fault in runs_at(sight, span, self._first):
                    # No two runs may both be paid for the same letters.
                    shares = sight.shares(start, stop)
                    if shares[span].mean() > _MOSTLY:
                        others = np.delete(shares * [each.sure for each in sight.guesses], span)
                        cost = prices.parting * fault + prices.letter * (1 - shares[span]).sum()
                        cost += prices.picture * prices.spurious * others.sum()
                        for word, own, _ in found:
                            # A word is worth no less for being written without a lift.
                            told = np.clip(stop - start, len(word), _PER_LETTER * len(word))
                            ink = self._unread(stop - start, told, sight.sure)
                            yield start, stop, word, cost + own + ink

    def _cost(self, start: int, stop: int, char: str) -> float:
        """Of these strokes' being that character."""
        prices, sight = self._prices, self._sight_of.get(start)
        if sight is None:
            return 0.0
        # It seldom misses or mistakes a hanzi outright, but often a mark, a letter or a kana.
        doubt = prices.unseen_hanzi if is_hanzi(char) and can_read(char) else prices.unseen
        doubt *= 1 - prices.messy * (1 - sight.sure)
        missed = prices.missed * (1 if char.isalnum() else prices.missed_mark)
        missed *= not self._skipped(start, stop)
        held = self._held(start, stop)
        cost = sum(share * self._as_nothing(guess) for guess, share in held)
        best = min(
            (
                -log(share * (_chance(guess, char) + exp(-doubt))) - share * self._absent(guess)
                for guess, share in held
            ),
            default=missed,
        )
        return float(prices.picture * (cost + min(best, missed)))

    def _unread(self, strokes: int, told: int, chance: float) -> float:
        """Strokes cost what those of a drawing do, less for so many that what was seen has."""
        prices = self._prices
        return prices.drawn_stroke * strokes - prices.explained * told * chance

    def _find_held(self, start: int, stop: int) -> list[tuple[Guess, float]]:
        sight = self._sight_of.get(start)
        if sight is None or stop > sight.strokes.stop:
            return []
        shares = sight.shares(start, stop)
        return [
            (sight.guesses[at], float(shares[at])) for at in np.flatnonzero(shares > 0.01).tolist()
        ]

    def _own(self, start: int, stop: int) -> list[Guess]:
        return [guess for guess, share in self._held(start, stop) if share > _MOSTLY]

    def _absent(self, guess: Guess) -> float:
        """Minus the log chance that no character is where the guess is."""
        return -log(guess.blank + exp(-self._prices.spurious))

    def _as_nothing(self, guess: Guess) -> float:
        return self._absent(guess) - self._surprise(guess)

    def _surprise(self, guess: Guess) -> float:
        """Minus the log chance that a drawing gives such a guess."""
        return self._prices.sure_guess * guess.sure

    def _proposed(self, guess: Guess) -> dict[str, float]:
        likely = [each for each, chance in guess.chances.items() if chance > _PROPOSED]
        chars = (twin for each in likely[:_MOST_PROPOSED] for twin in each + _twins(each))
        return {char: _chance(guess, char) for char in chars if char in self._priors}


@lru_cache(maxsize=20_000)
def _most_strokes(char: str) -> int:
    """With one to spare, for a stroke that was traced as two."""
    return 1 + max((len(each.strokes) for each in standard_forms(char)), default=1)


def _chance(guess: Guess, char: str) -> float:
    twins = (guess.chances.get(each, 0.0) for each in _twins(char))
    return min(guess.chances.get(char, 0.0) + _TWIN * sum(twins), 1 - guess.blank)


@lru_cache(maxsize=20_000)
def _twins(char: str) -> str:
    return family_of(char).replace(char, "") + variants_of(char)
