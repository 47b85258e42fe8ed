"""Compiled arithmetic on the small dense matrices of one period. Their rows are filled up to whole batches.

At these sizes BLAS spends about half of its time on copying its operands, and cannot skip a triangle's zeros.
"""

from typing import Any

import numpy as np

from sitegrid.core.jit import inner, kernel
from sitegrid.solvers.staged.lanes import LANES, add_to, load, load_number, plain_inner, prefetch, spread, store, total
from sitegrid.solvers.staged.sparse_kernels import ROUNDING

NEGLIGIBLE = 1e-100
"""Smaller numbers count as 0. They would shrink to denormal ones, on which many processors are far slower."""


def stored_batches(size: int) -> int:
    """Return how many batches a lower triangle of this size needs."""
    return sum(row // LANES + 1 for row in range(size))


@inner
def zeros(rows: int, columns: int) -> np.ndarray:
    """Return a matrix of zeros that starts at a cache line. Both of its sizes are filled up."""
    rows, columns = rows + rows % 2, (columns + LANES - 1) // LANES * LANES
    room = np.zeros(rows * columns + 8)
    start = (64 - np.int64(room.ctypes.data) % 64) % 64 // 8
    return room[start : start + rows * columns].reshape(rows, columns)


@plain_inner
def clear(matrix: np.ndarray) -> None:
    for batch in range(matrix.size // LANES):
        store(matrix, batch, 0.0)


@plain_inner
def add_product(factor: float, left: Any, right: Any, out: Any, rows: int, terms: int) -> None:
    """Add factor * left' right to one batch in each of some ``rows``. An odd number of them is rounded up.

    Each operand is a matrix, with the row and the column at which its part starts. The part of ``left`` has the shape
    (terms, rows), and that of ``right`` (terms, one batch).
    """
    left_step, right_step, out_step = left[0].shape[1], right[0].shape[1] // LANES, out[0].shape[1] // LANES
    for row in range(0, rows, 2):
        first = second = spread(0.0)
        at_left, at_right = left[1] * left_step + left[2] + row, right[1] * right_step + right[2] // LANES
        for _ in range(terms):
            batch = load(right[0], at_right)
            first += load_number(left[0], at_left) * batch
            second += load_number(left[0], at_left + 1) * batch
            at_left, at_right = at_left + left_step, at_right + right_step
        at_out = (out[1] + row) * out_step + out[2] // LANES
        add_to(out[0], at_out, factor * first)
        add_to(out[0], at_out + out_step, factor * second)


@plain_inner
def _invert_block(block: np.ndarray, min_pivots: np.ndarray, size: int, out: np.ndarray) -> None:
    """Write the transposed inverse of a block's Cholesky factor to ``out``.

    Each row of ``block`` has two batches: a row of the upper triangle, and a row of the identity.
    """
    clear(out)
    for i in range(size):
        inverse_pivot = 1 / max(abs(block[i, i]), min_pivots[i])
        left, right = load(block, 2 * i), load(block, 2 * i + 1)
        for k in range(i + 1, size):
            multiple = -block[i, k] * inverse_pivot
            add_to(block, 2 * k, multiple * left)
            add_to(block, 2 * k + 1, multiple * right)
        scale = np.sqrt(inverse_pivot)
        for k in range(i + 1):
            out[k, i] = scale * block[i, LANES + k]


@plain_inner
def strengthen_diagonal(matrix: np.ndarray, size: int, min_pivots: np.ndarray) -> None:
    """Raise the diagonal by its rounding error, which is also the least that a pivot may become."""
    for i in range(size):
        min_pivots[i] = ROUNDING * abs(matrix[i, i]) + NEGLIGIBLE
        matrix[i, i] += min_pivots[i]


@inner
def cholesky_space() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the scratch space for ``invert_cholesky``."""
    return zeros(LANES, 2 * LANES), zeros(LANES, LANES), zeros(LANES, LANES)


@plain_inner
def invert_cholesky(
    matrix: np.ndarray, size: int, min_pivots: np.ndarray, inverse_factor: np.ndarray, space: Any
) -> None:
    """Compute the lower triangle R, such that R'R is the inverse of the matrix, 16 rows at a time.

    The matrix's upper triangle is read, and becomes its Cholesky factor.
    """
    block, block_inverse, part = space
    batches = matrix.shape[1] // LANES
    for top in range(0, size, LANES):
        rows = min(LANES, size - top)
        above = matrix, 0, top
        for column in range(top, size, LANES):
            add_product(-1.0, above, (matrix, 0, column), (matrix, top, column), rows, top)
        clear(block)
        for i in range(rows):
            store(block, 2 * i, load(matrix, (top + i) * batches + top // LANES))
            block[i, LANES + i] = 1
        _invert_block(block, min_pivots[top:], rows, block_inverse)

        # Apply the block's inverse to these rows: those of R on its left, and those of the factor on its right.
        for column in range(0, size, LANES):
            target = inverse_factor if column <= top else matrix
            clear(part)
            if column < top:
                add_product(-1.0, (matrix, column, top), (target, column, column), (part, 0, 0), rows, top - column)
            for i in range(rows):
                at_target = (top + i) * batches + column // LANES
                if column == top:
                    part[i, i] = 1
                elif column > top:
                    store(part, i, load(target, at_target))
                store(target, at_target, 0.0)
            add_product(1.0, (block_inverse, 0, 0), (part, 0, 0), (target, top, column), rows, rows)


@kernel
def invert_dense(given: np.ndarray) -> np.ndarray:
    """Return R for one positive definite matrix."""
    size = len(given)
    matrix, inverse_factor, min_pivots = zeros(size, size), zeros(size, size), zeros(1, size)[0]
    for i in range(size):
        for j in range(size):
            matrix[i, j] = given[i, j]
    strengthen_diagonal(matrix, size, min_pivots)
    invert_cholesky(matrix, size, min_pivots, inverse_factor, cholesky_space())
    return inverse_factor[:size, :size]


@plain_inner
def copy_triangle(triangle: np.ndarray, size: int, stored: np.ndarray, t: int, from_store: bool) -> None:
    """Copy a period's R to its ``stored`` form, which leaves out the batches of zeros, or back from it."""
    position = t * stored.shape[1]
    for i in range(size):
        first = i * triangle.shape[1] // LANES
        for batch in range(first, first + i // LANES + 1):
            if from_store:
                store(triangle, batch, load(stored, position))
            else:
                store(stored, position, load(triangle, batch))
            position += 1


@plain_inner
def mirror_lower_triangle(matrix: np.ndarray, size: int) -> None:
    for i in range(size):
        for j in range(i):
            matrix[j, i] = matrix[i, j]


@plain_inner
def apply_inverse(stored: np.ndarray, t: int, next_t: int, size: int, vectors: np.ndarray) -> None:
    """Set the second row of ``vectors`` to a period's R'R times the first. The third row is scratch space.

    Meanwhile the R of period ``next_t`` is fetched, since a sweep waits mostly for memory.
    """
    ahead = (next_t - t) * stored.shape[1]
    position, result = t * stored.shape[1], vectors.shape[1] // LANES
    for top in range(0, size, LANES):
        rows, batches = min(LANES, size - top), top // LANES + 1
        for i in range(rows):
            products = spread(0.0)
            for batch in range(batches):
                prefetch(stored, position + i * batches + batch + ahead)
                products += load(stored, position + i * batches + batch) * load(vectors, batch)
            vectors[2, i] = total(products)
        store(vectors, result + batches - 1, 0.0)
        for batch in range(batches):
            products = spread(0.0)
            for i in range(rows):
                products += vectors[2, i] * load(stored, position + i * batches + batch)
            add_to(vectors, result + batch, products)
        position += rows * batches
