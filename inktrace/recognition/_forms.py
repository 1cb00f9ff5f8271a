"""The forms that the second stage tries for a character: the pack's, and a user's own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from inktrace._choices import Lang
from inktrace.recognition._coarse import best_of, first_stage
from inktrace.recognition._fine import outline
from inktrace.recognition._network import Floats
from inktrace.recognition._path import Path
from inktrace.recognition._prior import COMMON, SMALL_KANA, log_prior
from inktrace.recognition._profile import Sample
from inktrace.recognition._templates import load_pack

NEAREST_SAMPLES = 6
"""How many of a user's samples are tried. More is slower and more thorough."""
FAMILIARITY, BLEND_FAMILIARITY = 0.1, 0.02
"""Taken off the cosine to a user's sample, and to its blend with the character's prototype, since
whatever one hand writes looks somewhat alike. Lower favours the characters that were taught."""


@dataclass(frozen=True, eq=False)
class Form:
    """One way to write a character."""

    char: str
    path: Path
    prior: float
    standard: bool = False
    """Whether this is how the character is taught in the chosen language."""


@lru_cache(maxsize=3000)  # about 20 MB when full
def forms_of(char: str, lang: Lang) -> tuple[Form, ...]:
    """The pack's forms of a character, standard ones first; none for a symbol that it lacks."""
    pack = load_pack()
    standard, prior = pack.standard_forms_of(char, lang), log_prior(char, lang)
    forms = []
    for number in dict.fromkeys([*standard, *pack.forms_of(char)]):
        cuts = pack.first_point[pack.first_stroke[number] : pack.first_stroke[number + 1] + 1]
        path = outline(pack.points, cuts)
        forms.append(Form(char, path, prior, standard=number in standard))
    return tuple(forms)


class OwnForms:
    """The samples of a profile, less those of characters that only other languages have."""

    def __init__(self, samples: Sequence[Sample], lang: Lang) -> None:
        if samples and lang != "all":
            foreign = set(first_stage("all").chars) - set(first_stage(lang).chars)
            samples = [sample for sample in samples if sample.label not in foreign]
        self._samples, self._lang = samples, lang
        self._vectors = np.array([sample.vector for sample in samples])

    def nearest(self, vector: Floats) -> Iterator[tuple[Form, float]]:
        """The samples that the network finds most like the ink, each with its cosine."""
        if not self._samples:
            return
        cosines = self._vectors @ vector
        for index in best_of(cosines, NEAREST_SAMPLES):
            sample, cosine = self._samples[index], cosines[index] - FAMILIARITY
            if (prototype := first_stage(self._lang).prototype(sample.label)) is not None:
                # One sample is noisy. The next is likely to lie between it and the standard.
                blend = prototype + sample.vector
                cosine = max(cosine, blend @ vector / np.linalg.norm(blend) - BLEND_FAMILIARITY)
            yield self._form(sample), float(cosine)

    def _form(self, sample: Sample) -> Form:
        # Whatever the user took the trouble to teach is common for that user, but a small kana
        # looks like a full-size one whoever writes it.
        prior = log_prior(sample.label, self._lang)
        prior = prior if sample.label in SMALL_KANA else max(prior, COMMON)
        path = outline(sample.points, sample.first_point)
        return Form(sample.label, path, prior)
