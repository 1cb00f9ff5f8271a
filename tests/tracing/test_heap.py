"""The heap that the search takes its best hypotheses from."""

import numpy as np
import pytest

from inktrace.tracing._heap import heapify, pop


@pytest.mark.parametrize("size", [0, 1, 2, 3, 50])
def test_indices_come_out_in_the_order_of_their_values(size):
    values, heap = np.random.default_rng(size).integers(0, 20, size), np.arange(size)
    heapify(heap, size, values)
    popped = [pop(heap, left, values) for left in range(size, 0, -1)]
    assert sorted(popped) == list(range(size))
    assert values[popped].tolist() == sorted(values)
