"""When the fresh ink is traced."""

from types import SimpleNamespace

import numpy as np
import pytest

from inktrace.page import Extent
from inktrace.reading._pending import PendingInk


def test_traces_that_settle_nothing_come_further_apart_but_keep_coming():
    page = SimpleNamespace(
        frame=SimpleNamespace(seconds=0), area=SimpleNamespace(fresh=np.zeros((9, 300), bool))
    )
    page.layer = SimpleNamespace(marked_at=lambda cells: page.frame.seconds)
    page.layer.extent = Extent((0, 0), (1200, 36))
    pending, traced_at = PendingInk(page), []
    for column in range(200):
        page.frame.seconds = column / 10
        page.area.fresh[3:6, column] = True
        if pending.due(size=10, behind=False) is not None:
            pending.note_trace([np.array([(0, 18, 0), (4 * column, 18, 1)])])
            traced_at.append(page.frame.seconds)
    waits = np.diff(traced_at)
    assert waits[0] < waits[1] < waits[2] < 0.9
    assert waits[4:] == pytest.approx(1, abs=0.11) and len(waits) > 10
