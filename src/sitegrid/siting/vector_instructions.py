"""Operations on bits that numba does not vectorise by itself, written with LLVM's vector types.

LLVM translates them to whatever instructions the processor has. They can be called only from compiled functions,
check no bounds, and need C-contiguous arrays.
"""

from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils

WORDS_PER_VECTOR = 8
"""``overlap`` reads this many words at a time, so its rows are padded to a multiple of it."""

_WORD = ir.IntType(64)
_VECTOR_OF_WORDS = ir.VectorType(_WORD, WORDS_PER_VECTOR)
_VECTOR_OF_BITS = ir.VectorType(ir.IntType(1), 64)

# Callers leave out an intrinsic's first argument, which numba's own annotation does not allow for.
intrinsic: Any = extending.intrinsic


def _array_argument(context: Any, builder: Any, signature: Any, arguments: Any, position: int) -> Any:
    return context.make_array(signature.args[position])(context, builder, arguments[position])


def _vector_address(builder: Any, array: Any, index: Any, vector_type: Any) -> Any:
    return builder.bitcast(builder.gep(array.data, [index]), vector_type.as_pointer())


def _call_llvm(builder: Any, name: str, result_type: Any, argument: Any) -> Any:
    function = cgutils.get_or_insert_function(builder.module, ir.FunctionType(result_type, [argument.type]), name)
    return builder.call(function, [argument])


def _counters_of_word(context: Any, builder: Any, signature: Any, arguments: Any) -> tuple[Any, Any]:
    """Return the vector type and the address of the 64 counters that belong to one word."""
    vector_type = ir.VectorType(ir.IntType(signature.args[0].dtype.bitwidth), 64)
    counters = _array_argument(context, builder, signature, arguments, 0)
    return vector_type, _vector_address(builder, counters, builder.mul(arguments[1], _WORD(64)), vector_type)


@intrinsic
def overlap(_: Any, rows: Any, row: Any, mask: Any) -> Any:
    """Return the number of bits that are set in both ``rows[row]`` and ``mask``."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        matrix = _array_argument(context, builder, signature, arguments, 0)
        wanted = _array_argument(context, builder, signature, arguments, 2)
        row_start = builder.mul(arguments[1], wanted.nitems)
        totals = cgutils.alloca_once_value(builder, _VECTOR_OF_WORDS(None))
        with cgutils.for_range_slice(builder, _WORD(0), wanted.nitems, _WORD(WORDS_PER_VECTOR)) as (word, _):
            in_both = builder.and_(
                builder.load(_vector_address(builder, matrix, builder.add(row_start, word), _VECTOR_OF_WORDS), align=8),
                builder.load(_vector_address(builder, wanted, word, _VECTOR_OF_WORDS), align=8),
            )
            bit_counts = _call_llvm(builder, f"llvm.ctpop.v{WORDS_PER_VECTOR}i64", _VECTOR_OF_WORDS, in_both)
            builder.store(builder.add(builder.load(totals), bit_counts), totals)
        return _call_llvm(builder, f"llvm.vector.reduce.add.v{WORDS_PER_VECTOR}i64", _WORD, builder.load(totals))

    return types.int64(rows, types.int64, mask), generate


@intrinsic
def update_counters(_: Any, counters: Any, word: Any, up: Any, down: Any) -> Any:
    """Add bit i of ``up`` to ``counters[64 * word + i]``, and subtract bit i of ``down``, for all 64 bits."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector_type, address = _counters_of_word(context, builder, signature, arguments)
        added = builder.zext(builder.bitcast(arguments[2], _VECTOR_OF_BITS), vector_type)
        subtracted = builder.zext(builder.bitcast(arguments[3], _VECTOR_OF_BITS), vector_type)
        updated = builder.sub(builder.add(builder.load(address, align=1), added), subtracted)
        builder.store(updated, address, align=1)
        return context.get_dummy_value()

    return types.none(counters, types.int64, types.uint64, types.uint64), generate


@intrinsic
def counters_equal(_: Any, counters: Any, word: Any, value: Any) -> Any:
    """Return a word whose bit i says whether ``counters[64 * word + i]`` equals ``value``."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector_type, address = _counters_of_word(context, builder, signature, arguments)
        value_once = builder.insert_element(vector_type(None), arguments[2], _WORD(0))
        value_repeated = builder.shuffle_vector(value_once, value_once, ir.VectorType(ir.IntType(32), 64)(None))
        return builder.bitcast(builder.icmp_signed("==", builder.load(address, align=1), value_repeated), _WORD)

    return types.uint64(counters, types.int64, counters.dtype), generate


@intrinsic
def count_bits(_: Any, word: Any) -> Any:
    """Return the number of bits that are set in a word."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.uint64), generate
