"""The least work that compiles the kernels of tracing, for a process that runs ahead of a video."""

import numpy as np

from inktrace.page import Footage, FreshInk, View
from inktrace.tracing._costs import Costs
from inktrace.tracing._search import find_path
from inktrace.tracing._stations import Stations


def rehearse() -> None:
    """Trace a bar."""
    from inktrace.tracing._trace import trace

    blank, bar = np.zeros((2, 40, 40), np.uint8)
    bar[18:22, 5:35] = 200
    views = (
        View(seconds, np.eye(3), (0, 0), seen, ~blank, np.array([[x, 20, 1.0]]))
        for seconds, seen, x in ((0.0, blank, 5), (0.1, bar, 35))
    )
    trace(Footage(FreshInk((0, 0), bar, blank, bar), tuple(views)))


def rehearse_search() -> None:
    """Find the path over one station in one view: most of the compiling, and few imports."""
    no, one, steps = np.zeros(1, np.bool_), np.ones(1), np.zeros(2, np.int64)
    stations = Stations(np.ones((1, 2)), [], no, no, no, one, one, 1.0, steps, steps, one)
    hover, tips = np.ones((1, 2), np.float32), np.ones((1, 1, 2))
    table, row = np.ones((1, 1), np.float32), np.ones(1, np.float32)
    costs = Costs._make((table, table, row, table, hover, tips, row, row, *[one] * 4, *[1.0] * 6))
    find_path(stations, costs, 1)
