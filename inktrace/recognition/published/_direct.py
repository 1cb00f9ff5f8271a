"""Direct matching (DM), the baseline of Cai's thesis, 4.4.2: strokes pair up as written."""

import numpy as np

from inktrace.recognition.published._matrix import Costs, Order


def search(costs: Costs) -> Order:
    """l(k) = k."""
    return np.arange(len(costs), dtype=np.int64)
