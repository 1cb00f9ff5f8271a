"""A binary heap of indices, for kernels that need only the least few of many values."""

from inktrace._jit import subkernel
from inktrace._pixels import Floats, Indices


@subkernel
def heapify(heap: Indices, size: int, values: Floats) -> None:
    """Order the first `size` indices by their values."""
    for at in range(size // 2 - 1, -1, -1):
        _sink(heap, size, values, at, heap[at])


@subkernel
def pop(heap: Indices, size: int, values: Floats) -> int:
    """Take out the index of the least value. The heap is then one smaller."""
    least = heap[0]
    _sink(heap, size - 1, values, 0, heap[size - 1])
    return least


@subkernel
def _sink(heap: Indices, size: int, values: Floats, at: int, index: int) -> None:
    """Put the index in the place `at`, or as far below it as it belongs."""
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += values[heap[min(child + 1, size - 1)]] < values[heap[child]]
        if values[heap[child]] >= values[index]:
            break
        heap[at], at = heap[child], child
    heap[at] = index
