"""A convolution over maps of few channels, in half the time that OpenCV or BLAS take for it.

Both first copy every window into a matrix, which costs as much as the products do. Here the maps
have their channels last and a border of zeros, so that each row of a window lies in one piece.
"""

from typing import Any, NamedTuple, Self

import numpy as np
from llvmlite import ir
from numba import config, types
from numba.core import cgutils
from numba.extending import intrinsic

from inktrace._jit import bare_kernel
from inktrace._pixels import Floats

_LANES = 16  # channels that are made at once; LLVM spreads them over the vectors that it has
_CELLS = 6  # likewise; their sums then just fit in the registers of AVX2 and of NEON


class Convolution(NamedTuple):
    """Of a square window, with at most one cell of padding."""

    weights: Floats
    """Shape (groups of channels made, rows of the window, its columns × channels given, lanes)."""
    bias: Floats
    """Shape (groups, lanes)."""

    @classmethod
    def of(cls, weights: Floats, bias: Floats) -> Self:
        """From weights of shape (channels made, channels given, rows, columns), as PyTorch's."""
        made, _, rows, _ = weights.shape
        grouped = weights.transpose(0, 2, 3, 1).reshape(made // _LANES, _LANES, rows, -1)
        ordered = np.ascontiguousarray(grouped.transpose(0, 2, 3, 1), np.float32)
        return cls(ordered, bias.astype(np.float32).reshape(-1, _LANES))

    def __call__(self, maps: Floats, stride: int = 1, floor: float = 0.0) -> Floats:
        """Both have shape (height + 2, width + 2, channels). A `floor` of 0 is a ReLU."""
        height, width = ((each - 2) // stride + 2 for each in maps.shape[:2])
        made = np.empty((height, width, self.bias.size), np.float32)
        _convolve(maps, self.weights, self.bias, stride, floor, made)
        return made


@bare_kernel
def _convolve(
    maps: Floats, weights: Floats, bias: Floats, stride: int, floor: float, made: Floats
) -> None:
    height, width, channels = made.shape
    inset = 1 if weights.shape[1] == 1 else 0  # a window of one cell takes no padding
    for y in range(height):
        is_border = y == 0 or y == height - 1
        for x in range(0, width, 1 if is_border else width - 1):
            for channel in range(channels):
                made[y, x, channel] = 0
        for group in range(0 if is_border else len(weights)):
            for x in range(1, width - 1, _CELLS):
                corner = (y - 1) * stride + inset, (x - 1) * stride + inset
                count = min(_CELLS, width - 1 - x)
                _fill_cells(maps, corner, stride, weights, bias, group, floor, made, (y, x), count)


def _in_numpy(*arguments: Any) -> None:
    """One group of channels, for `count` cells in a row. The first one's window is at `corner`."""
    maps, (top, left), stride, weights, bias, group, floor, made, (y, x), count = arguments
    side = weights.shape[1]
    for cell in range(count):
        window = maps[top : top + side, left + cell * stride :][:, :side].reshape(side, -1)
        sums = np.tensordot(window, weights[group]) + bias[group]
        made[y, x + cell, group * _LANES :][:_LANES] = np.maximum(sums, floor)


def _in_vectors(context: Any, build: ir.IRBuilder, signature: Any, arguments: Any) -> None:
    """The same as LLVM code: numba's own would keep the sums in memory, and not in registers."""
    _, corner, stride, _, _, group, floor, _, first, count = arguments
    (top, left), (y, x) = (cgutils.unpack_tuple(build, each) for each in (corner, first))
    maps, weights, bias, made = (
        (signature.args[i], context.make_array(signature.args[i])(context, build, arguments[i]))
        for i in (0, 3, 4, 7)
    )
    number, lanes = count.type, ir.VectorType(ir.FloatType(), _LANES)

    def address(array: Any, *index: ir.Value) -> ir.Value:
        whole = *index, *[number(0)] * (array[0].ndim - len(index))
        return cgutils.get_item_pointer(context, build, *array, whole)

    def vector_at(array: Any, *index: ir.Value) -> ir.Value:
        return build.bitcast(address(array, *index), lanes.as_pointer())

    def spread(value: ir.Value) -> ir.Value:
        one = build.insert_element(lanes(None), value, number(0))
        return build.shuffle_vector(one, one, ir.VectorType(ir.IntType(32), _LANES)(None))

    # Past the count, the first cell is made again.
    cells = [number(each) for each in range(_CELLS)]
    cells = [build.select(build.icmp_signed("<", each, count), each, number(0)) for each in cells]
    lefts = [build.add(left, build.mul(each, stride)) for each in cells]
    start = build.load(vector_at(bias, group), align=4)
    sums = [cgutils.alloca_once_value(build, start) for _ in cells]
    _, rows, taps, _ = cgutils.unpack_tuple(build, weights[1].shape)
    with cgutils.for_range(build, rows) as row:
        lines = [address(maps, build.add(top, row.index), each) for each in lefts]
        with cgutils.for_range(build, taps) as tap:
            weight = build.load(vector_at(weights, group, row.index, tap.index), align=4)
            for line, total in zip(lines, sums, strict=True):
                product = build.fmul(spread(build.load(build.gep(line, [tap.index]))), weight)
                build.store(build.fadd(build.load(total), product), total)
    least, channel = spread(build.fptrunc(floor, ir.FloatType())), build.mul(group, number(_LANES))
    for cell, total in zip(cells, map(build.load, sums), strict=True):
        result = build.select(build.fcmp_ordered(">", total, least), total, least)
        build.store(result, vector_at(made, y, build.add(x, cell), channel), align=4)


@intrinsic
def _compiled(_: Any, *arguments: Any) -> Any:
    def unpacked(context: Any, build: ir.IRBuilder, _: Any, given: Any) -> None:
        _in_vectors(context, build, types.void(*arguments), cgutils.unpack_tuple(build, given[0]))

    return types.void(types.StarArgTuple(arguments)), unpacked


_fill_cells: Any = _in_numpy if config.DISABLE_JIT else _compiled  # type: ignore[attr-defined]
