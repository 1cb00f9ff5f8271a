"""How well a recogniser reads labelled ink."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from inktrace._errors import InktraceError
from inktrace.ink import Character

if TYPE_CHECKING:
    from inktrace.recognition import Recognizer

INK_RANKS = (1, 5, 10)


@dataclass(frozen=True)
class InkScore:
    """The outcome for every labelled sample, in the order given."""

    samples: tuple[Character, ...]
    """Each keeps its label in `char`, and holds the recogniser's `candidates`."""
    seconds: float
    """Processor time per character, once the recogniser is loaded."""

    def top(self, count: int) -> float:
        """The share of samples whose label is among the first `count` candidates."""
        ranks = (rank_of(sample.char, sample) for sample in self.samples)
        return sum(rank is not None and rank <= count for rank in ranks) / len(self.samples)


def rank_of(label: str | None, character: Character) -> int | None:
    """The place of `label` among the candidates, from 1; None if it is not there."""
    chars = [candidate.char for candidate in character.candidates]
    return chars.index(label) + 1 if label in chars else None


def score_ink(
    characters: Sequence[Character],
    recognizer: "Recognizer",
    progress: Callable[[float], None] | None = None,
) -> InkScore:
    """Recognise the characters that have a label. `progress` takes the share done."""
    labelled = [character for character in characters if character.char]
    if not labelled:
        raise InktraceError('no character has a label ("char") to be measured against')
    recognizer.recognize(labelled[0].upright(), top=1)  # loading and compiling are not timed
    samples = []
    seconds = 0.0
    for character in labelled:
        strokes = character.upright()
        began = time.process_time()
        candidates = recognizer.recognize(strokes, top=max(INK_RANKS))
        seconds += time.process_time() - began
        samples.append(replace(character, candidates=tuple(candidates)))
        if progress:
            progress(len(samples) / len(labelled))
    return InkScore(tuple(samples), seconds / len(samples))
