"""A convolution over maps of few channels, in a third of the time that OpenCV or BLAS take.

Both first copy every window into a matrix, which costs as much as the products do. Here the maps
have their channels last and a border of zeros, so that each row of a window lies in one piece.
They hold 16-bit integers, of which x86 multiplies and adds twice as many at a time as of floats.
"""

import platform
from functools import reduce
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np
from llvmlite import ir
from numba import config, types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from inktrace._jit import bare_kernel
from inktrace._pixels import Floats

Maps: TypeAlias = NDArray[np.int16]
"""Shape (height + 2, width + 2, an even number of channels), in parts of `ONE`."""
ONE = 1 << 10
"""So maps reach from -32 to 32, and stop there. Those of the pen network stay below 7."""
LEAST, _MOST = -(1 << 15), (1 << 15) - 1
_SHIFT = 12  # binary places of a weight; a sum of 32 bits then reaches 512
_LANES = 16  # channels that are made at once; LLVM spreads them over the vectors that it has
_CELLS = 6  # likewise; their sums then just fit in the registers of AVX2 and of NEON
_TAPS = 2 if platform.machine() in ("x86_64", "AMD64") else 1  # products that one lane adds at once


class Convolution(NamedTuple):
    """Of a square window, with at most one cell of padding."""

    weights: NDArray[np.int16]
    """Shape (groups of channels made, rows of the window, steps along a row, lanes, taps)."""
    bias: NDArray[np.int32]
    """Shape (groups, lanes)."""

    @classmethod
    def of(cls, weights: Floats, bias: Floats) -> Self:
        """From weights of shape (channels made, channels given, rows, columns), as PyTorch's."""
        made, _, rows, _ = weights.shape
        # With half a part more in the bias, the shift of a sum rounds it.
        weights, bias = np.rint(weights * 2**_SHIFT), np.rint((bias * ONE + 0.5) * 2**_SHIFT)
        if np.abs(weights).max() > _MOST:
            raise ValueError(f"a weight is not within ±{_MOST / 2**_SHIFT:.0f}")
        grouped = weights.transpose(0, 2, 3, 1).reshape(made // _LANES, _LANES, rows, -1, _TAPS)
        ordered = np.ascontiguousarray(grouped.transpose(0, 2, 3, 1, 4), np.int16)
        return cls(ordered, bias.astype(np.int32).reshape(-1, _LANES))

    def __call__(self, maps: Maps, stride: int = 1, floor: int = 0) -> Maps:
        """A `floor` of 0 is a ReLU."""
        height, width, _ = maps.shape
        shape = (height - 2) // stride + 2, (width - 2) // stride + 2, self.bias.size
        _convolve(maps, self.weights, self.bias, stride, floor, made := np.zeros(shape, np.int16))
        return made


@bare_kernel
def _convolve(maps: Maps, weights: Any, bias: Any, stride: int, floor: int, made: Maps) -> None:
    height, width, _ = made.shape
    inset = 1 if weights.shape[1] == 1 else 0  # a window of one cell takes no padding
    for y in range(1, height - 1):
        for group in range(len(weights)):
            for x in range(1, width - 1, _CELLS):
                corner = (y - 1) * stride + inset, (x - 1) * stride + inset
                count = min(_CELLS, width - 1 - x)
                _fill_cells(maps, corner, stride, weights, bias, group, floor, made, (y, x), count)


def _in_numpy(*arguments: Any) -> None:
    """One group of channels, for `count` cells in a row. The first one's window is at `corner`."""
    maps, (top, left), stride, weights, bias, group, floor, made, (y, x), count = arguments
    _, side, steps, _, taps = weights.shape
    for cell in range(count):
        window = maps[top : top + side, left + cell * stride :][:, :side].reshape(side, steps, taps)
        sums = np.einsum("rst,rslt->l", window, weights[group], dtype=np.int32) + bias[group]
        made[y, x + cell, group * _LANES :][:_LANES] = np.clip(sums >> _SHIFT, floor, _MOST)


def _in_vectors(context: Any, build: ir.IRBuilder, signature: Any, arguments: Any) -> None:
    """The same as LLVM code: numba's own would keep the sums in memory, and not in registers."""
    _, corner, stride, _, _, group, floor, _, first, count = arguments
    (top, left), (y, x) = (cgutils.unpack_tuple(build, each) for each in (corner, first))
    maps, weights, bias, made = (
        (signature.args[i], context.make_array(signature.args[i])(context, build, arguments[i]))
        for i in (0, 3, 4, 7)
    )
    number, short, long = count.type, ir.IntType(16), ir.IntType(32)
    lanes, factors = ir.VectorType(long, _LANES), ir.VectorType(short, _LANES * _TAPS)

    def address(kind: ir.Type, array: Any, *index: ir.Value) -> ir.Value:
        whole = *index, *[number(0)] * (array[0].ndim - len(index))
        pointer = cgutils.get_item_pointer(context, build, *array, whole)
        return build.bitcast(pointer, kind.as_pointer())

    def chosen(vector: ir.Value, places: list[int]) -> ir.Value:
        return build.shuffle_vector(vector, vector, ir.VectorType(long, _LANES)(places))

    def spread(value: ir.Value) -> ir.Value:
        one = build.insert_element(ir.VectorType(value.type, 1)(None), value, number(0))
        return chosen(one, [0] * _LANES)

    def products(one: ir.Value, other: ir.Value) -> ir.Value:
        """Of each lane's taps, added up. LLVM knows this as x86's pmaddwd, or ARM's smlal."""
        each = build.mul(*(build.sext(v, ir.VectorType(long, factors.count)) for v in (one, other)))
        taps = (chosen(each, [*range(tap, factors.count, _TAPS)]) for tap in range(_TAPS))
        return reduce(build.add, taps)

    # Past the count, the first cell is made again.
    cells = [number(each) for each in range(_CELLS)]
    cells = [build.select(build.icmp_signed("<", each, count), each, number(0)) for each in cells]
    lefts = [build.add(left, build.mul(each, stride)) for each in cells]
    start = build.load(address(lanes, bias, group), align=4)
    sums = [cgutils.alloca_once_value(build, start) for _ in cells]
    _, rows, steps, *_ = cgutils.unpack_tuple(build, weights[1].shape)
    with cgutils.for_range(build, rows) as row:
        down = build.add(top, row.index)
        lines = [address(ir.IntType(16 * _TAPS), maps, down, each) for each in lefts]
        with cgutils.for_range(build, steps) as step:
            weight = build.load(address(factors, weights, group, row.index, step.index), align=2)
            for line, total in zip(lines, sums, strict=True):
                given = spread(build.load(build.gep(line, [step.index]), align=2))
                added = products(build.bitcast(given, factors), weight)
                build.store(build.add(build.load(total), added), total)
    limits = (">", spread(build.trunc(floor, long))), ("<", spread(long(_MOST)))
    results, channel = ir.VectorType(short, _LANES), build.mul(group, number(_LANES))
    for cell, total in zip(cells, map(build.load, sums), strict=True):
        total = build.ashr(total, spread(long(_SHIFT)))
        for within, limit in limits:
            total = build.select(build.icmp_signed(within, total, limit), total, limit)
        place = address(results, made, y, build.add(x, cell), channel)
        build.store(build.trunc(total, results), place, align=2)


@intrinsic
def _compiled(_: Any, *arguments: Any) -> Any:
    def unpacked(context: Any, build: ir.IRBuilder, _: Any, given: Any) -> None:
        _in_vectors(context, build, types.void(*arguments), cgutils.unpack_tuple(build, given[0]))

    return types.void(types.StarArgTuple(arguments)), unpacked


_fill_cells: Any = _in_numpy if config.DISABLE_JIT else _compiled  # type: ignore[attr-defined]
