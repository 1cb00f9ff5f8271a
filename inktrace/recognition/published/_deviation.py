"""The deviation-expansion model (DE): Lin and others, in Cai's thesis, 4.3.6.

Input stroke k may match reference stroke k - 1, k or k + 1. The thesis does not say whether a
reference stroke may be used twice; its Figure 4.7 (131) comes out only if not. Every path of the
tree is then a set of swaps of neighbours, and equal subtrees can be merged: the search is linear
where the thesis's is O(2^N), gives the same answer, and needs no limit.
"""

import numpy as np

from inktrace.recognition.published._matrix import Costs, Order


def search(costs: Costs) -> Order:
    """The best order in which no stroke is more than one place from home."""
    best: list[tuple[float, list[int]]] = [(0.0, [])]  # for each length of prefix
    for k in range(len(costs)):
        cost, order = best[k]
        options = [(cost + costs[k, k], [*order, k])]
        if k:
            cost, order = best[k - 1]
            options.append((cost + costs[k - 1, k] + costs[k, k - 1], [*order, k, k - 1]))
        best.append(min(options))
    return np.array(best[-1][1], dtype=np.int64)
