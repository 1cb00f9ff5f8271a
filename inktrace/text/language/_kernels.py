"""The walk through a back-off trie. `Tables` describes the arrays."""

import numpy as np
from numpy.typing import NDArray

from inktrace._jit import kernel, subkernel
from inktrace.text.language._tables import BACKOFF_ZERO, STEP

LONGEST = 16
"""More symbols than any context holds."""
ONES = np.array([byte.bit_count() for byte in range(256)], np.uint8)
"""The bits that are set in each byte."""


@subkernel
def context_of(continued: NDArray[np.uint8], ranks: NDArray[np.int32], gram: int) -> int:
    """The n-gram's number as a context, or 0. `ranks` counts the bits before each byte."""
    bits = continued[gram >> 3] >> (7 - (gram & 7))
    return (ranks[gram >> 3] + ONES[bits]) * (bits & 1)


@subkernel
def _find(symbols: NDArray[np.uint16], first: int, stop: int, symbol: int) -> int:
    """The place of `symbol` in the sorted, non-empty ``symbols[first:stop]``, or -1."""
    count = stop - first
    while count > 1:  # no early exit, so that it compiles without branches to mispredict
        half = count >> 1
        first += half if symbols[np.uint64(first + half)] <= symbol else 0
        count -= half
    return first if symbols[first] == symbol else -1


@kernel
def advance(
    states: NDArray[np.int64],
    codes: NDArray[np.int64],
    table: NDArray[np.uint16],
    shares: NDArray[np.float32],
    symbols: NDArray[np.uint16],
    costs: NDArray[np.uint8],
    continued: NDArray[np.uint8],
    ranks: NDArray[np.int32],
    firsts: NDArray[np.int32],
    parents: NDArray[np.int32],
    lasts: NDArray[np.uint16],
    backoffs: NDArray[np.uint8],
    room: NDArray[np.int64],
    scores: NDArray[np.float32],
    following: NDArray[np.int64],
) -> bool:
    """Fill `scores` and `following`. False if a state is not one of this trie's contexts.

    `room` has shape (2, LONGEST).
    """
    history, chain = room[0], room[1]
    for row in range(len(states)):
        state = states[row]
        if not 0 <= state < len(parents):
            return False
        # The shorter contexts are found once for all codes. Stored links would add a quarter to
        # the file.
        length, context = 0, state
        while context > 0 and length < LONGEST:
            history[length] = lasts[context]
            context = parents[context]
            length += 1
        chain[0], links = state, min(length, 1)
        for oldest in range(length - 2, -1, -1):
            context = context_of(continued, ranks, history[oldest])
            for place in range(oldest - 1, -1, -1):
                if context == 0:
                    break
                gram = _find(symbols, firsts[context], firsts[context + 1], history[place])
                context = context_of(continued, ranks, gram) if gram >= 0 else 0
            if context > 0:
                chain[links] = context
                links += 1

        for column in range(len(codes)):
            symbol = table[min(max(codes[column], 0), len(table) - 1)]
            cost, found, after = 0, False, 0
            for link in range(links):
                context = chain[link]
                gram = _find(symbols, firsts[context], firsts[context + 1], symbol)
                if gram >= 0:
                    if not found:
                        cost += int(costs[gram])
                    found, after = True, context_of(continued, ranks, gram)
                    if after > 0:
                        break
                elif not found:
                    cost += int(backoffs[context]) - BACKOFF_ZERO
            if not found:
                cost += int(costs[symbol])
            scores[row, column] = shares[symbol] - STEP * cost
            following[row, column] = after if after > 0 else context_of(continued, ranks, symbol)
    return True
