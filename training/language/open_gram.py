"""Running Chinese text drawn from open-gram's word trigrams, in SunPinyin's file format."""

import numba
import numpy as np
from numpy.typing import NDArray

UNKNOWN = 0
"""The word that stands for all outside the dictionary: numbers, Latin words, brackets."""

_HEADER, _PROBABILITIES, _BACKOFFS = 6, 1 << 16, 1 << 14
"""Lengths, in 32-bit words, of what comes before the nodes."""
_MOST_TRIES = 200
_BACK_OFF = 0.5
"""The odds of backing off, against the model's own. Low, as the text is smoothed again later."""


def read_words(dictionary: bytes) -> list[str]:
    """The spelling of each word number, from pydict_sc.bin."""
    start = int(np.frombuffer(dictionary, "<u4", 3)[2])
    return dictionary[start:].decode("utf-32-le").split("\0")


@numba.njit(fastmath=True)
def _child(words: NDArray[np.int64], firsts: NDArray[np.int64], node: int, word: int) -> int:
    first, stop = firsts[node], firsts[node + 1]
    place = first + np.searchsorted(words[first:stop], word)
    return int(place) if place < stop and words[place] == word else -1


@numba.njit(fastmath=True)
def _walk(
    words: NDArray[np.int64],
    firsts: NDArray[np.int64],
    below: NDArray[np.float64],
    random: np.random.Generator,
    drawn: NDArray[np.int64],
) -> None:
    """`below` sums the probabilities of all nodes before each. Node 0 is the root."""
    chain = np.array([-1, -1, 0])  # the contexts of two words, one and none
    for place in range(len(drawn)):
        # Backing off is drawing from the shorter context until a word comes that the longer lacks.
        depth, word = 0, UNKNOWN
        for _ in range(_MOST_TRIES):
            level, node = depth, -1
            while node < 0:
                if chain[level] >= 0:
                    first, stop = firsts[chain[level]], firsts[chain[level] + 1]
                    total = below[stop] - below[first]
                    spare = 0.0 if level == 2 else _BACK_OFF * max(1 - total, 0.0)
                    share = random.random() * (total + spare)
                    if share < total:
                        ahead = np.searchsorted(below[first + 1 : stop], below[first] + share)
                        node = first + ahead
                        break
                level += 1
            word, depth = words[node], -1
            for longer in range(level):
                if chain[longer] >= 0 and _child(words, firsts, chain[longer], word) >= 0:
                    depth = longer + 1
            if depth < 0:
                break
        drawn[place] = word
        chain[0] = _child(words, firsts, chain[1], word) if chain[1] >= 0 else -1
        chain[1] = _child(words, firsts, 0, word)


def sample(model: bytes, count: int, seed: int) -> NDArray[np.int64]:
    """`count` word numbers of running text, from lm_sc.t3g."""
    raw = np.frombuffer(model, "<u4").astype(np.int64)
    probabilities = np.frombuffer(model, "<f4", _PROBABILITIES, 4 * _HEADER)
    sizes, offset = raw[2:_HEADER], _HEADER + _PROBABILITIES + _BACKOFFS
    starts = np.cumsum([0, *sizes])
    # Bit fields. Nodes: word 18, back-off 14; probability 16, child 16; link 25, child's top 7.
    # Leaves: word 18, probability 14; link 25, probability's top 2. A level ends in a sentinel.
    nodes = raw[offset : offset + 3 * starts[3]].reshape(-1, 3)
    leaves = raw[offset + 3 * starts[3] :].reshape(-1, 2)
    words = np.concatenate((nodes[:, 0], leaves[:, 0])) & 0x3FFFF
    firsts = (nodes[:, 1] >> 16 | nodes[:, 2] >> 25 << 16) + np.repeat(starts[1:4], sizes[:3])
    codes = nodes[:, 1] & 0xFFFF, leaves[:, 0] >> 18 | (leaves[:, 1] >> 25 & 3) << 14
    below = np.cumsum(np.append(0.0, probabilities[np.concatenate(codes)]))
    drawn = np.empty(count, np.int64)
    _walk(words, firsts, below, np.random.default_rng(seed), drawn)
    return drawn
