"""Bipartite weighted matching (BWM): Hsieh and others, in Cai's thesis, 4.3.3.

The thesis names the Hungarian method and no variant of it. SciPy's shortest augmenting paths
solve the same integer programme (4.3), also in O(N³).
"""

import numpy as np

from inktrace.recognition.published._matrix import Costs, Order


def search(costs: Costs) -> Order:
    """The perfect matching of least weight."""
    from scipy.optimize import linear_sum_assignment  # slow to load, so only when used

    return linear_sum_assignment(costs)[1].astype(np.int64)
