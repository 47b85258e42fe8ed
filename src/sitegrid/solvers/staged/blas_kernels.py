"""Call SciPy's BLAS from compiled code, in place and on slices. numba's ``np.dot`` offers neither.

Matrices are float64 with contiguous rows. BLAS reads them as their transposes, so the operands swap.
"""

from typing import Any

from llvmlite import binding, ir
from numba import extending, types
from numba.core import cgutils

# Callers leave out an intrinsic's first argument, which numba's own annotation does not allow for.
intrinsic: Any = extending.intrinsic

# The routines are linked by name, because code that holds an address cannot be cached.
for _name in ("dgemm", "dgemv"):
    binding.add_symbol(f"sitegrid_{_name}", extending.get_cython_function_address("scipy.linalg.cython_blas", _name))


class _FortranCall:
    """Generates the code for a call of a Fortran routine, which takes every argument by its address."""

    def __init__(self, context: Any, builder: Any) -> None:
        self.context, self.builder = context, builder

    def array(self, numba_type: Any, value: Any) -> tuple[Any, list[Any], Any]:
        """Return an array's address, its shape, and the distance between its rows or between a vector's entries."""
        array = self.context.make_array(numba_type)(self.context, self.builder, value)
        stride = cgutils.unpack_tuple(self.builder, array.strides)[0]
        step = self.builder.sdiv(stride, stride.type(8))
        step = self.builder.select(self.builder.icmp_signed(">", step, step.type(0)), step, step.type(1))
        return array.data, cgutils.unpack_tuple(self.builder, array.shape), step

    def transpose_flag(self, transposed: Any) -> Any:
        return self.builder.select(transposed, ir.IntType(8)(ord("T")), ir.IntType(8)(ord("N")))

    def emit(self, name: str, *arguments: Any) -> Any:
        """Generate the call. Integers are passed with 32 bits."""
        addresses = []
        for value in arguments:
            if value.type == ir.IntType(64):
                value = self.builder.trunc(value, ir.IntType(32))
            address = value if value.type.is_pointer else cgutils.alloca_once_value(self.builder, value)
            addresses.append(self.builder.bitcast(address, cgutils.voidptr_t))
        function_type = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t] * len(addresses))
        self.builder.call(
            cgutils.get_or_insert_function(self.builder.module, function_type, f"sitegrid_{name}"), addresses
        )
        return self.context.get_dummy_value()


@intrinsic
def gemm(_: Any, alpha: Any, a: Any, transpose_a: Any, b: Any, transpose_b: Any, beta: Any, c: Any) -> Any:
    """Compute c = alpha a b + beta c, with a or b transposed where ``transpose_a`` or ``transpose_b`` says so."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        call = _FortranCall(context, builder)
        left, shape, left_step = call.array(a, values[1])
        right, _, right_step = call.array(b, values[3])
        out, (rows, columns), out_step = call.array(c, values[6])
        sizes = columns, rows, builder.select(values[2], *shape)
        flags = call.transpose_flag(values[4]), call.transpose_flag(values[2])
        return call.emit(
            "dgemm", *flags, *sizes, values[0], right, right_step, left, left_step, values[5], out, out_step
        )

    return types.void(types.float64, a, types.boolean, b, types.boolean, types.float64, c), generate


@intrinsic
def gemv(_: Any, a: Any, transpose: Any, x: Any, beta: Any, y: Any) -> Any:
    """Compute y = a x + beta y, with a transposed if ``transpose``."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        call = _FortranCall(context, builder)
        matrix, (rows, columns), step = call.array(a, values[0])
        source, _, source_step = call.array(x, values[2])
        out, _, out_step = call.array(y, values[4])
        flag = call.transpose_flag(builder.not_(values[1]))
        one = ir.DoubleType()(1)
        return call.emit("dgemv", flag, columns, rows, one, matrix, step, source, source_step, values[3], out, out_step)

    return types.void(a, types.boolean, x, types.float64, y), generate
