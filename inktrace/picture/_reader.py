"""PaddleOCR's line recogniser: from a strip to a guess at each character, and where it stands.

The network gives every eighth column of pixels a distribution over characters and "none here"
(connectionist temporal classification). A character shows as a peak of one or two columns.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from inktrace._onnx import run_onnx
from inktrace.picture._strip import HEIGHT, Floats

_DATA = Path(__file__).with_name("data")
_STEP = 8  # pixels to a column
_LEAD = 1.5  # pixels from the start of its column to the middle of a character, on average
_WINDOW, _OVERLAP = 1024, 96  # pixels; the network's attention grows as the square of the width
_FAINT = 0.02  # a column with less chance of a character holds none
_UNLIKELY = 2e-4  # the chance below which a character is not listed
_TWO = 1.3  # unlike columns whose chances add up to more hold a character each


@dataclass(frozen=True, eq=False)
class Guess:
    """A place in a strip that may hold a character."""

    x: float
    chances: Mapping[str, float]
    """Of each character, the likeliest first."""
    blank: float
    """The chance that there is none."""
    spaced: float
    """The chance that a space comes before it."""
    columns: Sequence[Mapping[str, float]]
    """The chances in each of its own columns. Crowded letters may have one each."""

    @property
    def is_firm(self) -> bool:
        """Whether a character is likelier than none."""
        return self.blank < 0.5

    @property
    def sure(self) -> float:
        """The chance of its first character."""
        return next(iter(self.chances.values()), 0.0)


def read_strip(darkness: NDArray[np.uint8]) -> tuple[Guess, ...]:
    """From left to right, for a strip that is `HEIGHT` pixels high."""
    return _read(darkness.tobytes())


def can_read(char: str) -> bool:
    """Whether the network has a name for it."""
    return char in _known()


def variants_of(char: str) -> str:
    """Its other forms, such as 戰 and 战 for 戦. The network picks one largely by context."""
    return _variants().get(char, "")


@lru_cache(maxsize=128)  # a line is read again whenever other ink on its page is regrouped
def _read(pixels: bytes) -> tuple[Guess, ...]:
    light = 1 - np.frombuffer(pixels, np.uint8).reshape(HEIGHT, -1) / np.float32(127.5)
    spaces: list[float] = []
    columns: list[dict[str, float]] = []
    for logs in _windows(light):
        spaces += np.exp(logs[:, -1]).tolist()
        columns += map(_likely, logs[:, 1:-1])
    guesses, last = [], 0
    for peak in _peaks(columns):
        own = [columns[at] for at in peak]
        masses = np.array([sum(each.values()) for each in own])
        blank, total = float(np.prod((1 - masses).clip(0))), dict[str, float]()
        for column in own:
            for char, chance in column.items():
                total[char] = total.get(char, 0.0) + chance * (1 - blank) / float(masses.sum())
        chances = dict(sorted(total.items(), key=lambda each: -each[1]))
        middle = float(np.average(peak, weights=masses))
        spaced = max(spaces[last : round(middle)], default=0.0)
        guesses.append(Guess(_STEP * middle + _LEAD, chances, blank, spaced, own))
        last = round(middle)
    return tuple(guesses)


def _windows(light: Floats) -> Iterator[Floats]:
    """The logarithms for each stretch of columns. The first is of none, and the last of a space."""
    for start in range(0, light.shape[1], _WINDOW):
        before = min(start, _OVERLAP)
        planes = light[None, None, :, start - before : start + _WINDOW + _OVERLAP]
        logs = run_onnx(_DATA / "reader.onnx", np.ascontiguousarray(planes))[0]
        yield logs[before // _STEP :][: _WINDOW // _STEP]


def _likely(logs: Floats) -> dict[str, float]:
    chosen, chars = np.flatnonzero(logs > np.log(_UNLIKELY)), _characters()
    return dict(zip((chars[i] for i in chosen), np.exp(logs[chosen]).tolist(), strict=True))


def _peaks(columns: list[dict[str, float]]) -> list[list[int]]:
    """The runs of columns that speak of one character."""
    masses, peaks = [sum(each.values()) for each in columns], list[list[int]]()
    for at, mass in enumerate(masses):
        if mass < _FAINT:
            continue
        if peaks and peaks[-1][-1] == at - 1:
            top = max(peaks[-1], key=masses.__getitem__)
            shared = sum(min(p, columns[top].get(char, 0)) for char, p in columns[at].items())
            rises_again = masses[at - 1] < min(mass, masses[top]) / 2
            if not rises_again and mass + masses[top] - 2 * shared < _TWO:
                peaks[-1].append(at)
                continue
        peaks.append([at])
    return peaks


@cache
def _characters() -> str:
    return (_DATA / "characters.txt").read_bytes().decode()


@cache
def _variants() -> dict[str, str]:
    found: dict[str, str] = {}
    for line in (_DATA / "variants.txt").read_text(encoding="utf-8").split():
        found |= {char: found.get(char, "") + line.replace(char, "") for char in line}
    return found


@cache
def _known() -> frozenset[str]:
    return frozenset(_characters())
