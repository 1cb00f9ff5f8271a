"""Corrections that the user asked to have remembered, and which then outrank the reader.

A sample in the profile is only evidence, which the standard form or the context often outweighs.
So a ledger also records what each remembered sample was misread as. Ink that is like the sample,
and is misread in the same way, takes its label.
"""

import json
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from hashlib import sha256
from pathlib import Path
from threading import Lock

from inktrace._errors import InktraceError
from inktrace.ink import Character, as_strokes
from inktrace.recognition import Sample, add_to_profile, load_profile, remove_from_profile
from inktrace.web._limits import Refusal

_ALIKE = 0.85
"""The cosine between two samples from which they are one way of writing. Lower overrules more."""


class Corrections:
    """Any thread may call any method. A correction holds while its sample is in the `profile`."""

    def __init__(self, profile: Path | None, ledger: Path) -> None:
        self._profile, self._ledger, self._lock = profile, ledger, Lock()
        self._misread: dict[str, str] = {}
        """By the fingerprint of each sample."""
        self._rivals: dict[str, list[Sample]] = {}
        """For each reading that was corrected: the samples that were read so, rightly or not."""
        with suppress(OSError):
            for line in ledger.read_bytes().splitlines():
                with suppress(TypeError, ValueError):  # a line that a kill cut short
                    fingerprint, read = json.loads(line)
                    self._misread[fingerprint] = read
        self._index(self._samples() if self._misread else ())

    def applied(self, character: Character) -> Character:
        """A character fresh from the reader, as the user would correct it."""
        if not (rivals := self._rivals.get(character.char or "")):
            return character
        vector = _sample("", character).vector
        nearest = max(rivals, key=lambda each: each.vector @ vector)
        if nearest.vector @ vector < _ALIKE or nearest.label == character.char:
            return character
        return replace(character, char=nearest.label, kind="text")

    def remember(self, char: str, character: Character) -> Callable[[], None]:
        """Add a sample to the profile. Returns the function that takes it back."""
        if (profile := self._profile) is None:
            raise Refusal("only the default engine uses a profile")
        sample = _sample(char, character)
        mark, read = _fingerprint(sample), next((e.char for e in character.candidates), "")
        with self._lock:
            earlier = [each for each in self._samples() if _fingerprint(each) == mark]
            try:
                for path in profile, self._ledger:
                    path.parent.mkdir(0o700, parents=True, exist_ok=True)
                with self._ledger.open("a", encoding="ascii") as ledger:
                    ledger.write("\n" + json.dumps([mark, read]))
            except OSError as error:
                raise InktraceError(f"{path}: cannot write: {error.strerror}") from error
            self._misread[mark] = read
            self._index(add_to_profile(profile, [sample])[0])
        return partial(self._forget, profile, sample, earlier)

    def _forget(self, profile: Path, sample: Sample, earlier: Sequence[Sample]) -> None:
        with self._lock:
            if earlier:
                add_to_profile(profile, earlier)
            else:
                remove_from_profile(profile, sample)
            self._index(self._samples())

    def _samples(self) -> list[Sample]:
        return load_profile(self._profile) if self._profile and self._profile.exists() else []

    def _index(self, samples: Sequence[Sample]) -> None:
        rivals: dict[str, list[Sample]] = {}
        for sample in reversed(samples):  # so that the newest of equals wins
            read = self._misread.get(_fingerprint(sample), sample.label)
            for char in {read, sample.label}:
                rivals.setdefault(char, []).append(sample)
        self._rivals = {
            char: own for char, own in rivals.items() if any(e.label != char for e in own)
        }


def _sample(char: str, character: Character) -> Sample:
    return Sample.of(char, as_strokes(character.upright()))


def _fingerprint(sample: Sample) -> str:
    return sha256(sample.points.tobytes()).hexdigest()[:24]
