"""The least work that compiles the search, for a process that runs ahead of a video."""

import numpy as np

from inktrace.tracing._costs import Weights, set_costs
from inktrace.tracing._history import History
from inktrace.tracing._nodes import Nodes
from inktrace.tracing._pen import PenOdds
from inktrace.tracing._search import find_path


def rehearse_search() -> None:
    """Find the path over one node in one frame."""
    steps = np.zeros(2, np.int64)
    nodes = Nodes(np.ones((1, 2)), [], 1.0, steps, steps, 1)
    odds = PenOdds(np.zeros(1), *np.zeros((5, 1, 1), np.float32))
    one = np.ones(1)
    history = History(one, one, one, one < 0, one, one)
    find_path(nodes, set_costs(odds, nodes, history, Weights()))
