"""Individual correspondence decision (ICD): Wakahara and others, in Cai's thesis, 4.3.4.

The thesis is silent on ties: the earlier reference stroke wins.
"""

import numpy as np

from inktrace.recognition.published._matrix import Costs, Order


def search(costs: Costs) -> Order:
    """Each input stroke takes its nearest reference stroke, whether or not another has it too."""
    return costs.argmin(axis=1).astype(np.int64)
