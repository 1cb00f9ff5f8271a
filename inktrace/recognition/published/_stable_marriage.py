"""Stable marriage (SM): Yokota and others, in Cai's thesis, 4.3.5.

Input strokes propose, as in Figure 4.4(b). The thesis is silent on ties: a proposer tries the
earlier reference stroke first, and a reference stroke keeps the partner it has.
"""

import numpy as np

from inktrace.recognition.published._matrix import Costs, Order


def search(costs: Costs) -> Order:
    """The Gale-Shapley matching, which sees only the ranks of the distances."""
    wishes = [iter(row) for row in np.argsort(costs, axis=1, kind="stable").tolist()]
    partners: dict[int, int] = {}
    single = list(reversed(range(len(costs))))
    while single:
        suitor = single.pop()
        wish = next(wishes[suitor])
        rival = partners.setdefault(wish, suitor)
        if costs[suitor, wish] < costs[rival, wish]:
            partners[wish] = suitor
            single.append(rival)
        elif rival != suitor:
            single.append(suitor)
    return np.array(sorted(partners, key=partners.__getitem__), dtype=np.int64)
