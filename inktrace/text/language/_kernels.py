"""The walk through a back-off trie. `Tables` describes the arrays."""

import numpy as np
from numpy.typing import NDArray

from inktrace._jit import kernel, subkernel
from inktrace.text.language._alphabet import LINE_START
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
def _gram_of(continued: NDArray[np.uint8], ranks: NDArray[np.int32], context: int) -> int:
    """The inverse of `context_of`."""
    gram = 8 * _last_up_to(ranks, context - 1)
    while context_of(continued, ranks, gram) != context:
        gram += 1
    return gram


@subkernel
def _last_up_to(values: NDArray[np.int32], most: int) -> int:
    """The place of the last of the sorted `values` that is no greater."""
    return _bisect(values, 0, len(values), most)


@subkernel
def _find(symbols: NDArray[np.uint16], first: int, stop: int, symbol: int) -> int:
    """The place of `symbol` in the sorted, non-empty ``symbols[first:stop]``, or -1."""
    place = _bisect(symbols, first, stop, symbol)
    return place if symbols[place] == symbol else -1


@subkernel
def _bisect(values: NDArray[np.integer], first: int, stop: int, most: int) -> int:
    count = stop - first
    while count > 1:  # no early exit, so that it compiles without branches to mispredict
        half = count >> 1
        first += half if values[np.uint64(first + half)] <= most else 0
        count -= half
    return first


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
    backoffs: NDArray[np.uint8],
    room: NDArray[np.int64],
    scores: NDArray[np.float32],
    following: NDArray[np.int64],
    lasts: NDArray[np.int64],
) -> bool:
    """Fill the last three. False if a state is not one of this trie's contexts.

    `room` has shape (2, LONGEST).
    """
    history, chain = room[0], room[1]
    for row in range(len(states)):
        state = states[row]
        if not 0 <= state < len(backoffs):
            return False
        # The shorter contexts are found once for all codes. Stored links would double the memory.
        length, context, history[0] = 0, state, LINE_START
        while context > 0 and length < LONGEST:
            gram = _gram_of(continued, ranks, context)
            history[length], context = symbols[gram], _last_up_to(firsts, gram)
            length += 1
        chain[0], links, lasts[row] = state, min(length, 1), history[0]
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
