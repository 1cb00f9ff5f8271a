"""Every n-gram of several corpora in one trie, with each corpus's counts."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from inktrace.text.language import LINE_START, Alphabet, Kind

_NEWLINE = ord("\n")


@dataclass(frozen=True)
class Level:
    """The n-grams of one length, sorted. The empty n-gram is number 0 of the level before all."""

    symbols: NDArray[np.uint16]
    prefixes: NDArray[np.int32]
    """Each n-gram without its last symbol, as a place in the level before."""
    suffixes: NDArray[np.int32]
    """Each n-gram without its first symbol, likewise."""
    counts: NDArray[np.float32]
    """Shape (corpora, n-grams)."""


def code_points(lines: Sequence[str]) -> NDArray[np.int32]:
    """The lines end to end, with a newline before each."""
    return np.frombuffer(("\n" + "\n".join(lines)).encode("utf-32-le"), "<i4")


def choose_alphabet(texts: Sequence[NDArray[np.int32]], *, least: int) -> Alphabet:
    """The characters seen `least` times or more, but for digits and foreign scripts."""
    classes = Alphabet(np.empty(0, np.int32))
    codes = np.flatnonzero(np.bincount(np.concatenate(texts)) >= least).astype(np.int32)
    return Alphabet(codes[~np.isin(classes.encode(codes), (Kind.DIGIT, Kind.OTHER))])


def count(texts: Sequence[NDArray[np.int32]], alphabet: Alphabet, order: int) -> list[Level]:
    """The n-grams up to length `order` that lie within a line."""
    codes = np.concatenate([*texts, np.array([_NEWLINE], np.int32)])
    stream = alphabet.encode(codes)
    stream[codes == _NEWLINE] = LINE_START
    bounds = np.cumsum([0, *map(len, texts)])

    def tally(ends: NDArray[np.int32], grams: NDArray[np.int32], size: int) -> NDArray[np.float32]:
        counts = np.empty((len(texts), size), np.float32)
        for corpus, part in enumerate(np.split(grams, np.searchsorted(ends, bounds[1:-1]))):
            counts[corpus] = np.bincount(part, minlength=size)
        return counts

    ends = np.arange(len(stream) - 1, dtype=np.int32)
    ending_at = stream.astype(np.int32)
    empty = np.zeros(alphabet.size, np.int32)
    counts = tally(ends, ending_at[:-1], alphabet.size)
    counts[:, LINE_START] = 0
    levels = [Level(np.arange(alphabet.size, dtype=np.uint16), empty, empty, counts)]
    for _ in range(1, order):
        ends = ends[stream[ends + 1] != LINE_START] + 1
        keys = ending_at[ends - 1].astype(np.int64) * alphabet.size + stream[ends]
        keys, grams = np.unique(keys, return_inverse=True)
        suffixes = np.empty(len(keys), np.int32)
        suffixes[grams] = ending_at[ends]
        ending_at[ends] = grams
        prefixes, symbols = np.divmod(keys, alphabet.size)
        counts = tally(ends, grams.astype(np.int32), len(keys))
        levels.append(Level(symbols.astype(np.uint16), prefixes.astype(np.int32), suffixes, counts))
    return levels
