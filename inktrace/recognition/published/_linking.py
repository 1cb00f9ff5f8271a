"""Klein's stroke linking (section 4): a greedy start, then L rounds of iterative improvement.

Rows are the strokes of the character that has more of them. After a swap, line 17 of Algorithm 2
keeps d_ij as the cost of stroke i, which by then is linked at the cost d_ji; the true cost is
used here, so that no swap makes the total worse.
"""

import numpy as np

from inktrace._jit import kernel
from inktrace.recognition.published._matrix import NEVER, Costs, Order

ROUNDS = 3
"""L, as in section 6.2, for both coarse and fine classification."""
UNLINKED = -1


@kernel
def link(costs: Costs, rounds: int) -> Order:
    """For each row its column, or `UNLINKED`. Every column is used once."""
    rows, columns = costs.shape
    links = np.full(rows, UNLINKED, dtype=np.int64)
    for column in range(columns):  # Algorithm 1
        least, nearest = NEVER, 0
        for row in range(rows):
            if links[row] == UNLINKED and costs[row, column] < least:
                least, nearest = costs[row, column], row
        links[nearest] = column

    for _ in range(rounds):  # Algorithm 2
        settled = True
        for i in range(rows):
            for j in range(rows):
                mine, theirs = links[i], links[j]
                if mine == UNLINKED:
                    break
                now, swapped = costs[i, mine], costs[j, mine]
                if theirs != UNLINKED:
                    now += costs[j, theirs]
                    swapped += costs[i, theirs]
                if swapped < now:
                    links[i], links[j] = theirs, mine
                    settled = False
        if settled:
            break
    return links
