"""SciPy's BLAS for compiled code, in place and on slices, neither of which numba's ``np.dot`` offers.

Matrices are float64 with contiguous rows. BLAS reads them as their transposes, so the operands swap.
"""

from typing import Any

from llvmlite import binding, ir
from numba import extending, types
from numba.core import cgutils

# Callers leave out an intrinsic's first argument, which numba's own annotation does not allow for.
intrinsic: Any = extending.intrinsic

# Linked by name, because code that holds an address cannot be cached.
for _name in ("dgemm", "dgemv"):
    binding.add_symbol(f"sitegrid_{_name}", extending.get_cython_function_address("scipy.linalg.cython_blas", _name))


class _Call:
    """Arguments in the Fortran manner: each by its address."""

    def __init__(self, context: Any, builder: Any) -> None:
        self.context, self.builder = context, builder

    def array(self, kind: Any, value: Any) -> tuple[Any, list[Any], Any]:
        """The address, the shape, and the distance between rows or between a vector's entries."""
        array = self.context.make_array(kind)(self.context, self.builder, value)
        stride = cgutils.unpack_tuple(self.builder, array.strides)[0]
        step = self.builder.sdiv(stride, stride.type(8))
        step = self.builder.select(self.builder.icmp_signed(">", step, step.type(0)), step, step.type(1))
        return array.data, cgutils.unpack_tuple(self.builder, array.shape), step

    def letter(self, transposed: Any) -> Any:
        return self.builder.select(transposed, ir.IntType(8)(ord("T")), ir.IntType(8)(ord("N")))

    def emit(self, name: str, *arguments: Any) -> Any:
        addresses = []
        for value in arguments:
            if value.type == ir.IntType(64):
                value = self.builder.trunc(value, ir.IntType(32))
            address = value if value.type.is_pointer else cgutils.alloca_once_value(self.builder, value)
            addresses.append(self.builder.bitcast(address, cgutils.voidptr_t))
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t] * len(addresses))
        self.builder.call(cgutils.get_or_insert_function(self.builder.module, kind, f"sitegrid_{name}"), addresses)
        return self.context.get_dummy_value()


@intrinsic
def gemm(_: Any, alpha: Any, a: Any, turn_a: Any, b: Any, turn_b: Any, beta: Any, c: Any) -> Any:
    """c = alpha a b + beta c, with a or b transposed where ``turn_a`` or ``turn_b`` says so."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        call = _Call(context, builder)
        left, shape, left_step = call.array(a, values[1])
        right, _, right_step = call.array(b, values[3])
        out, (rows, columns), out_step = call.array(c, values[6])
        sizes = columns, rows, builder.select(values[2], *shape)
        turns = call.letter(values[4]), call.letter(values[2])
        return call.emit(
            "dgemm", *turns, *sizes, values[0], right, right_step, left, left_step, values[5], out, out_step
        )

    return types.void(types.float64, a, types.boolean, b, types.boolean, types.float64, c), generate


@intrinsic
def gemv(_: Any, a: Any, turn: Any, x: Any, beta: Any, y: Any) -> Any:
    """y = a x + beta y, with a transposed if ``turn``."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        call = _Call(context, builder)
        matrix, (rows, columns), step = call.array(a, values[0])
        source, _, source_step = call.array(x, values[2])
        out, _, out_step = call.array(y, values[4])
        letter, one = call.letter(builder.not_(values[1])), ir.DoubleType()(1)
        return call.emit(
            "dgemv", letter, columns, rows, one, matrix, step, source, source_step, values[3], out, out_step
        )

    return types.void(a, types.boolean, x, types.float64, y), generate
