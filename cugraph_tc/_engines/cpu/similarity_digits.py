"""A row of four int64 digits as one value, which a single vector instruction loads or adds.

Numba has no vector types and does not join four additions by itself. LLVM splits the vector on a
processor with narrower registers.

Precondition: the arrays are C-contiguous int64, with MOST_COLUMNS columns.
"""

from collections.abc import Callable

import numpy as np
from llvmlite import ir
from numba.core import types
from numba.core.base import BaseContext
from numba.extending import intrinsic, models, register_model

from cugraph_tc._arrays import Int64Array
from cugraph_tc._engines.cpu import memory
from cugraph_tc._engines.cpu.jit import element_pointer
from cugraph_tc._engines.similarity import MOST_COLUMNS, VertexDigits

_VECTOR = ir.VectorType(ir.IntType(64), MOST_COLUMNS)
_ROWS = types.int64[:, ::1]
_ROW_BYTES = 8 * MOST_COLUMNS

_Definition = tuple[object, Callable[..., object]]
"""An intrinsic's signature, and the function that emits its instructions."""


class _RowType(types.Type):
    pass


_ROW = _RowType("row of digits")
register_model(_RowType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def zero_rows(count: int) -> Int64Array:
    """Rows that start at a multiple of their size, so that none lies across two cache lines."""
    words = memory.zeros((count + 1) * MOST_COLUMNS, np.int64)
    skipped = -words.ctypes.data % _ROW_BYTES // words.itemsize
    return words[skipped : skipped + count * MOST_COLUMNS].reshape(count, MOST_COLUMNS)


def widened(digits: VertexDigits) -> VertexDigits:
    """The same digits in whole rows, filled up with zeros."""
    table = zero_rows(len(digits.table))
    table[:, : digits.table.shape[1]] = digits.table
    return VertexDigits(digits.row_of_vertex, table)


def _address(
    context: BaseContext, builder: ir.IRBuilder, rows: ir.Value, index: ir.Value
) -> ir.Value:
    first = builder.mul(index, index.type(MOST_COLUMNS))
    pointer = element_pointer(context, builder, _ROWS, rows, first)
    return builder.bitcast(pointer, _VECTOR.as_pointer())


@intrinsic
def zero_row(typing_context: object) -> _Definition:
    return _ROW(), lambda context, builder, signature, args: _VECTOR([0] * MOST_COLUMNS)


@intrinsic
def add_rows(typing_context: object, left: types.Type, right: types.Type) -> _Definition:
    return _ROW(_ROW, _ROW), lambda context, builder, signature, args: builder.add(*args)


@intrinsic
def load_row(typing_context: object, rows: types.Type, index: types.Type) -> _Definition:
    def generate(context: BaseContext, builder: ir.IRBuilder, _: object, args: tuple) -> ir.Value:
        return builder.load(_address(context, builder, *args), align=8)

    return _ROW(_ROWS, types.uint64), generate


@intrinsic
def store_row(
    typing_context: object, rows: types.Type, index: types.Type, row: types.Type
) -> _Definition:
    def generate(context: BaseContext, builder: ir.IRBuilder, _: object, args: tuple) -> None:
        builder.store(args[2], _address(context, builder, *args[:2]), align=8)

    return types.void(_ROWS, types.uint64, _ROW), generate
