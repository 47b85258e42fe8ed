"""Operations on bitsets that numba does not vectorise by itself, written as LLVM vectors.

LLVM lowers them to whatever the processor has. They check no bounds, and need C-contiguous arrays.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

LANES = 8
"""``overlap`` reads this many words at a time, so its rows are padded to a multiple of it."""

_WORD = ir.IntType(64)
_WORDS = ir.VectorType(_WORD, LANES)
_BITS = ir.VectorType(ir.IntType(1), 64)


def _vector_at(builder: Any, array: Any, index: Any, vector: Any) -> Any:
    return builder.bitcast(builder.gep(array.data, [index]), vector.as_pointer())


def _call(builder: Any, name: str, result: Any, argument: Any) -> Any:
    function = cgutils.get_or_insert_function(builder.module, ir.FunctionType(result, [argument.type]), name)
    return builder.call(function, [argument])


def _emit_overlap(context: Any, rows: Any, row: Any, mask: Any) -> Any:
    """``overlap(rows, row, mask)``: the bits that ``rows[row]`` and ``mask`` share."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        matrix, wanted = (context.make_array(signature.args[i])(context, builder, arguments[i]) for i in (0, 2))
        first = builder.mul(arguments[1], wanted.nitems)
        total = cgutils.alloca_once_value(builder, _WORDS(None))
        with cgutils.for_range_slice(builder, _WORD(0), wanted.nitems, _WORD(LANES)) as (word, _):
            shared = builder.and_(
                builder.load(_vector_at(builder, matrix, builder.add(first, word), _WORDS), align=8),
                builder.load(_vector_at(builder, wanted, word, _WORDS), align=8),
            )
            ones = _call(builder, f"llvm.ctpop.v{LANES}i64", _WORDS, shared)
            builder.store(builder.add(builder.load(total), ones), total)
        return _call(builder, f"llvm.vector.reduce.add.v{LANES}i64", _WORD, builder.load(total))

    return types.int64(rows, types.int64, mask), generate


def _counters(context: Any, builder: Any, signature: Any, arguments: Any) -> tuple[Any, Any]:
    """The type and the address of the 64 counters that belong to one word."""
    vector = ir.VectorType(ir.IntType(signature.args[0].dtype.bitwidth), 64)
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    return vector, _vector_at(builder, array, builder.mul(arguments[1], _WORD(64)), vector)


def _emit_shift(context: Any, counters: Any, word: Any, up: Any, down: Any) -> Any:
    """``shift(counters, word, up, down)``: add bit i of ``up``, less that of ``down``, to counter 64 word + i."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector, address = _counters(context, builder, signature, arguments)
        plus, minus = (builder.zext(builder.bitcast(bits, _BITS), vector) for bits in arguments[2:])
        builder.store(builder.sub(builder.add(builder.load(address, align=1), plus), minus), address, align=1)
        return context.get_dummy_value()

    return types.none(counters, types.int64, types.uint64, types.uint64), generate


def _emit_equal(context: Any, counters: Any, word: Any, value: Any) -> Any:
    """``equal(counters, word, value)``: a word whose bit i says whether counter 64 word + i has that value."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector, address = _counters(context, builder, signature, arguments)
        first = builder.insert_element(vector(None), arguments[2], _WORD(0))
        everywhere = builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), 64)(None))
        return builder.bitcast(builder.icmp_signed("==", builder.load(address, align=1), everywhere), _WORD)

    return types.uint64(counters, types.int64, counters.dtype), generate


overlap: Any = intrinsic(_emit_overlap)
shift: Any = intrinsic(_emit_shift)
equal: Any = intrinsic(_emit_equal)
