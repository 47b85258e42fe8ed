"""The compiled work on the cores of a run of periods ``t``, from ``start`` to ``stop``.

These cores form a block-tridiagonal, positive definite matrix M. With K a period's core and E its link to the next
period's states, the pivots are D[t] = K[t] - E D[t-1]^-1 E'. Each pivot is stored as R, the inverse of its Cholesky
factor. B is the sparse matrix between the cores and the border.
"""

import numpy as np

from sitegrid.core.jit import kernel
from sitegrid.solvers.staged.dense_kernels import (
    add_product,
    apply_inverse,
    cholesky_space,
    clear,
    copy_triangle,
    invert_cholesky,
    strengthen_diagonal,
    zeros,
)
from sitegrid.solvers.staged.lanes import LANES
from sitegrid.solvers.staged.pattern import COLUMN, LAG, PLACE, ROW, ChainPlan


@kernel
def factor_chain(
    start: int, stop: int, plan: ChainPlan, remainder: np.ndarray, inverse_factors: np.ndarray
) -> np.ndarray:
    """Compute and store R for each period. Return a matrix whose upper triangle is E D^-1 E' of the last period."""
    size, states = plan.core_size, plan.state_count
    first_state = size - states
    matrix, inverse_factor, min_pivots = zeros(size, size), zeros(size, size), zeros(1, size)[0]
    linked, update, space = zeros(size, states), zeros(states, states), cholesky_space()
    # Above these rows, each batch of columns of R E' is 0.
    first_rows = np.full(linked.shape[1] // LANES, size)
    for k in range(len(plan.link)):
        batch = plan.link[k, ROW] // LANES
        first_rows[batch] = min(first_rows[batch], np.int64(plan.link[k, COLUMN]))
    for t in range(start, stop):
        # Assemble the upper triangle of the pivot D.
        clear(matrix)
        for k in range(len(plan.block)):
            matrix[plan.block[k, COLUMN], plan.block[k, ROW]] += remainder[t - plan.block[k, LAG], plan.block[k, PLACE]]
        strengthen_diagonal(matrix, size, min_pivots)
        for i in range(states):
            target, source = matrix[first_state + i, first_state + i :], update[i, i:]
            for j in range(states - i):
                target[j] -= source[j]
        invert_cholesky(matrix, size, min_pivots, inverse_factor, space)
        copy_triangle(inverse_factor, size, inverse_factors, t, False)

        # The next period needs E D^-1 E', which is (R E')' (R E').
        clear(linked)
        for k in range(len(plan.link)):
            state, column = plan.link[k, ROW], plan.link[k, COLUMN]
            value = remainder[t, plan.link[k, PLACE]]
            for i in range(column, size):
                linked[i, state] += value * inverse_factor[i, column]
        clear(update)
        for column in range(0, states, LANES):
            top, rows = first_rows[column // LANES], min(column + LANES, states)
            add_product(1.0, (linked, top, 0), (linked, top, column), (update, 0, column), rows, size - top)
    return update[:states, :states]


@kernel
def solve_chain(
    start: int,
    stop: int,
    plan: ChainPlan,
    remainder: np.ndarray,
    inverse_factors: np.ndarray,
    right_side: np.ndarray,
    cores: np.ndarray,
    border: np.ndarray,
    last_pass: bool,
) -> None:
    """Solve with M, by one sweep forwards and one backwards, and write the result to the chain's part of ``cores``.

    The first pass solves M out = right_side, and subtracts B' out from ``border``. The last pass solves
    M out = right_side - B border.
    """
    core_size, first_state = plan.core_size, plan.core_size - plan.state_count
    out = cores[:, plan.first_row :]
    vectors = zeros(3, core_size)
    side, solved = vectors[0], vectors[1]
    for t in range(start, stop):
        for i in range(core_size):
            side[i] = right_side[t, i]
        if last_pass:
            for k in range(len(plan.border)):
                value = remainder[t - plan.border[k, LAG], plan.border[k, PLACE]]
                side[plan.border[k, ROW]] -= value * border[plan.border[k, COLUMN]]
        if t > start:
            for k in range(len(plan.link)):
                value = remainder[t - 1, plan.link[k, PLACE]]
                side[first_state + plan.link[k, ROW]] -= value * solved[plan.link[k, COLUMN]]
        apply_inverse(inverse_factors, t, t + 1, core_size, vectors)
        for i in range(core_size):
            out[t, i] = solved[i]
    for t in range(stop - 1, start - 1, -1):
        if t < stop - 1 and plan.state_count:
            for i in range(core_size):
                side[i] = 0
            for k in range(len(plan.link)):
                value = remainder[t, plan.link[k, PLACE]]
                side[plan.link[k, COLUMN]] -= value * out[t + 1, first_state + plan.link[k, ROW]]
            apply_inverse(inverse_factors, t, t - 1, core_size, vectors)
            for i in range(core_size):
                out[t, i] += solved[i]
        if not last_pass:
            for k in range(len(plan.border)):
                value = remainder[t - plan.border[k, LAG], plan.border[k, PLACE]]
                border[plan.border[k, COLUMN]] -= value * out[t, plan.border[k, ROW]]
