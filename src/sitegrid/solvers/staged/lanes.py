"""A type for compiled code that holds 16 numbers side by side, so that arithmetic on it is vector instructions.

Such a value is a *batch*, and each of its numbers is in a *lane*. Batches can be added, multiplied and so on, with each
other or with a number. Comparing them gives a mask for ``where``. LLVM chooses the processor's own instructions.
``load`` and ``store`` count in batches from the start of a C-contiguous float64 array, and check no bounds.
"""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils

from sitegrid.core.jit import WITHOUT_REFERENCE_COUNTS, inner, kernel

LANES = 16
plain_kernel: Any = partial(kernel, **WITHOUT_REFERENCE_COUNTS)
"""Compiles a kernel that allocates no arrays."""
plain_inner: Any = partial(inner, **WITHOUT_REFERENCE_COUNTS)

# Callers leave out an intrinsic's first argument, which numba's own annotation does not allow for.
intrinsic: Any = extending.intrinsic
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_CACHE_LINE_BYTES = 64


def empty_batches(*shape: int) -> np.ndarray:
    """Return an array with a last axis of lanes. It starts at a cache line, so that no load is split between two."""
    size = int(np.prod(shape)) * LANES
    room = np.empty(size + _CACHE_LINE_BYTES // 8)
    start = -room.ctypes.data % _CACHE_LINE_BYTES // 8
    return room[start : start + size].reshape(*shape, LANES)


class _BatchType(types.Type):
    pass


class _MaskType(types.Type):
    pass


_batch, _mask = _BatchType("batch"), _MaskType("mask")


@extending.register_model(_BatchType)
class _BatchModel(extending.models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


@extending.register_model(_MaskType)
class _MaskModel(extending.models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, ir.VectorType(ir.IntType(1), LANES))


def _lanes_at(builder: Any, vector: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(ir.IntType(32), len(lanes)), lanes))


def _as_batches(context: Any, builder: Any, numba_types: Any, values: Any) -> list[Any]:
    """Return the values as batches. A number is put into every lane."""
    batches = []
    for numba_type, value in zip(numba_types, values, strict=True):
        if numba_type != _batch:
            number = context.cast(builder, value, numba_type, types.float64)
            first_lane = builder.insert_element(ir.Constant(_VECTOR, ir.Undefined), number, ir.IntType(32)(0))
            value = _lanes_at(builder, first_lane, [0] * LANES)
        batches.append(value)
    return batches


def _define_operator(function: Any, result: Any, emit: Callable[[Any, Any, Any], Any]) -> None:
    """Define an operator between two batches, or between a batch and a number."""

    @extending.type_callable(function)
    def _type(_: Any) -> Any:
        return lambda one, other: result if _batch in (one, other) else None

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return emit(builder, *_as_batches(context, builder, signature.args, values))

    for pair in ((_BatchType, _BatchType), (_BatchType, types.Number), (types.Number, _BatchType)):
        extending.lower_builtin(function, *pair)(generate)


def _arithmetic(instruction: str) -> Callable[[Any, Any, Any], Any]:
    return lambda builder, one, other: getattr(builder, instruction)(one, other, flags=["contract"])


def _comparison(symbol: str) -> Callable[[Any, Any, Any], Any]:
    return lambda builder, one, other: builder.fcmp_ordered(symbol, one, other)


for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _define_operator(getattr(operator, _name), _batch, _arithmetic(_instruction))
    _define_operator(getattr(operator, f"i{_name}"), _batch, _arithmetic(_instruction))
_define_operator(operator.eq, _mask, _comparison("=="))
_define_operator(operator.gt, _mask, _comparison(">"))


def _larger(builder: Any, one: Any, other: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", other, one), other, one)


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, values[0])
    index = context.cast(builder, values[1], signature.args[1], types.intp)
    return builder.gep(builder.bitcast(array.data, _VECTOR.as_pointer()), [index])


def _holds_batches(array: Any) -> bool:
    return bool(array.layout == "C" and array.dtype == types.float64)


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """Return the array's batch at an index."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=8)

    return (_batch(array, index), generate) if _holds_batches(array) else None


@intrinsic
def load_number(_: Any, array: Any, index: Any) -> Any:
    """Return one number of the array, counted from its start."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        numbers = context.make_array(signature.args[0])(context, builder, values[0]).data
        return builder.load(builder.gep(numbers, [values[1]]))

    return (types.float64(array, types.intp), generate) if _holds_batches(array) else None


@intrinsic
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """Start to fetch a batch from memory, because it will be needed soon. The index may lie outside the array."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = builder.bitcast(_address(context, builder, signature, values), cgutils.voidptr_t)
        number = ir.IntType(32)
        function_type = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, number, number, number])
        function = cgutils.get_or_insert_function(builder.module, function_type, "llvm.prefetch.p0")
        for offset in range(0, 8 * LANES, _CACHE_LINE_BYTES):
            # The numbers ask for data to be read, into the second level of the cache.
            builder.call(function, [builder.gep(address, [number(offset)]), number(0), number(2), number(1)])
        return context.get_dummy_value()

    return (types.void(array, index), generate) if _holds_batches(array) else None


@intrinsic
def store(_: Any, array: Any, index: Any, value: Any) -> Any:
    """Write a batch, or one number in all lanes, to the array's batch at an index."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        (batch,) = _as_batches(context, builder, signature.args[2:], values[2:])
        builder.store(batch, _address(context, builder, signature, values), align=8)
        return context.get_dummy_value()

    return (types.void(array, index, value), generate) if _holds_batches(array) else None


@intrinsic
def add_to(_: Any, array: Any, index: Any, value: Any) -> Any:
    """Add a batch to the array's batch at an index."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = _address(context, builder, signature, values)
        builder.store(builder.fadd(builder.load(address, align=8), values[2], flags=["contract"]), address, align=8)
        return context.get_dummy_value()

    return (types.void(array, index, _batch), generate) if _holds_batches(array) else None


@intrinsic
def spread(_: Any, number: Any) -> Any:
    """Return a batch with the number in every lane."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _as_batches(context, builder, signature.args, values)[0]

    return _batch(number), generate


@intrinsic
def where(_: Any, mask: Any, if_true: Any, if_false: Any) -> Any:
    """Choose lane by lane, as ``numpy.where`` does."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.select(values[0], *_as_batches(context, builder, signature.args[1:], values[1:]))

    return _batch(_mask, if_true, if_false), generate


@intrinsic
def larger(_: Any, one: Any, other: Any) -> Any:
    """Return the larger value in each lane. Where ``other`` is NaN, that is ``one``."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _larger(builder, *_as_batches(context, builder, signature.args, values))

    return _batch(one, other), generate


@intrinsic
def magnitude(_: Any, batch: Any) -> Any:
    """Return the absolute value in each lane."""

    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return _larger(builder, values[0], builder.fneg(values[0]))

    return _batch(batch), generate


def _reduce(builder: Any, vector: Any, combine: Callable[[Any, Any, Any], Any]) -> Any:
    """Combine the two halves of a vector until one number is left."""
    width = LANES
    while width > 1:
        width //= 2
        halves = (_lanes_at(builder, vector, list(range(first, first + width))) for first in (0, width))
        vector = combine(builder, *halves)
    return builder.extract_element(vector, ir.IntType(32)(0))


@intrinsic
def total(_: Any, batch: Any) -> Any:
    """Return the sum of the lanes."""

    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return _reduce(builder, values[0], _arithmetic("fadd"))

    return types.float64(batch), generate


@intrinsic
def largest(_: Any, batch: Any) -> Any:
    """Return the value of the largest lane."""

    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return _reduce(builder, values[0], _larger)

    return types.float64(batch), generate
