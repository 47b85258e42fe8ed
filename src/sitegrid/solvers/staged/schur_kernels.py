"""The compiled Schur complement B' M^-1 B of a run of periods, in the notation of ``chain_kernels``.

One sweep backwards computes it, without ever forming M^-1 B in full. With F = E D^-1 (the *transfer*), the diagonal
blocks of M^-1 are G[t] = D^-1 + F' G[t+1] F (the *inverse*). The part of M^-1 B that comes from this and later periods
is Z[t] = G[t] B[t] - F' Z[t+1]. The result is H + H', where H sums B[t]' (Z[t] - G[t] B[t] / 2). The states after the
run count as further columns of B.

The sweep takes a *window* of periods at a time. It does one batch of Z's columns through the whole window before the
next, so that they stay in the processor's nearest cache.
"""

from typing import Any

import numpy as np

from sitegrid.core.jit import kernel
from sitegrid.solvers.staged.dense_kernels import (
    NEGLIGIBLE,
    add_product,
    clear,
    copy_triangle,
    mirror_lower_triangle,
    zeros,
)
from sitegrid.solvers.staged.lanes import LANES, add_to, load, magnitude, plain_inner, spread, store, where
from sitegrid.solvers.staged.pattern import COLUMN, LAG, PLACE, ROW, ChainPlan

WINDOW = 8


@plain_inner
def _inverse_and_transfer(
    plan: ChainPlan, remainder: np.ndarray, t: int, triangle: np.ndarray, later_inverse: np.ndarray, out: Any
) -> None:
    """Compute a period's G and F from its R, which is in ``triangle``, and from the next period's G."""
    inverse, transfer, product = out
    size, states = plan.core_size, plan.state_count
    batches = inverse.shape[1] // LANES
    clear(inverse)
    for top in range(0, size, LANES):
        for column in range(0, top + 1, LANES):
            operands = (triangle, top, top), (triangle, top, column), (inverse, top, column)
            add_product(1.0, *operands, min(LANES, size - top), size - top)
    mirror_lower_triangle(inverse, size)
    if not states:
        return

    clear(transfer)
    for k in range(len(plan.link)):
        value = remainder[t, plan.link[k, PLACE]]
        for batch in range(batches):
            row_of_inverse = load(inverse, plan.link[k, COLUMN] * batches + batch)
            add_to(transfer, plan.link[k, ROW] * batches + batch, value * row_of_inverse)
    clear(product)
    of_states = later_inverse, size - states, size - states
    for column in range(0, size, LANES):
        add_product(1.0, of_states, (transfer, 0, column), (product, 0, column), states, states)
        add_product(1.0, (transfer, 0, column), (product, 0, column), (inverse, column, column), size - column, states)
    mirror_lower_triangle(inverse, size)


@plain_inner
def _advance_columns(
    plan: ChainPlan, entries: range, weights: np.ndarray, matrices: Any, solved: Any, out: np.ndarray
) -> None:
    """Turn one batch of columns of Z[t+1] into those of Z[t], and write those of Z[t] - G B / 2 to ``out``.

    ``entries`` are those of B in these columns, and ``weights`` holds the period's values of all entries.
    """
    inverse, transfer, half = matrices
    size = plan.core_size
    clear(half)
    for k in entries:
        row, lane, weight = plan.border[k, ROW], plan.border[k, COLUMN] % LANES, 0.5 * weights[k]
        for i in range(size):
            half[i, lane] += weight * inverse[row, i]
    for i in range(size):
        store(out, i, load(half, i))
    add_product(-1.0, (transfer, 0, 0), (solved, size - plan.state_count, 0), (out, 0, 0), size, plan.state_count)
    for i in range(size):
        values = load(out, i) + load(half, i)
        store(solved, i, where(magnitude(values) > NEGLIGIBLE, values, 0.0))


@kernel
def schur_chain(
    start: int,
    stop: int,
    plan: ChainPlan,
    remainder: np.ndarray,
    inverse_factors: np.ndarray,
    first_entries: np.ndarray,
    solved: np.ndarray,
    halves: np.ndarray,
) -> np.ndarray:
    """Add H to ``halves``, and return G of the first period.

    ``solved`` holds the Z after the run, and ends as that of the first period. Both it and ``halves`` have the axes
    (batch of columns, row, lane). ``first_entries`` says where B's entries in each batch of columns start.
    """
    size, states = plan.core_size, plan.state_count
    rows, state_rows = size + size % 2, states + states % 2
    triangle, product, half = zeros(size, size), zeros(states, size), zeros(size, LANES)
    # The window's periods use these in turn. One more inverse holds that of the period after the window.
    inverses = zeros((WINDOW + 1) * rows, size).reshape(WINDOW + 1, rows, triangle.shape[1])
    transfers = zeros(WINDOW * state_rows, size).reshape(WINDOW, state_rows, triangle.shape[1])
    kept = zeros(WINDOW * rows, LANES).reshape(WINDOW, rows, LANES)
    weights = zeros(WINDOW, len(plan.border))
    for last in range(stop - 1, start - 1, -WINDOW):
        count = min(WINDOW, last - start + 1)
        for step in range(count):
            t = last - step
            copy_triangle(triangle, size, inverse_factors, t, True)
            out = inverses[t % (WINDOW + 1)], transfers[step], product
            _inverse_and_transfer(plan, remainder, t, triangle, inverses[(t + 1) % (WINDOW + 1)], out)
            for k in range(len(plan.border)):
                weights[step, k] = remainder[t - plan.border[k, LAG], plan.border[k, PLACE]]

        for batch in range(len(solved)):
            entries = range(first_entries[batch], first_entries[batch + 1])
            for step in range(count):
                matrices = inverses[(last - step) % (WINDOW + 1)], transfers[step], half
                _advance_columns(plan, entries, weights[step], matrices, solved[batch], kept[step])
            for k in range(len(plan.border)):
                summed = spread(0.0)
                for step in range(count):
                    summed += weights[step, k] * load(kept, step * rows + plan.border[k, ROW])
                add_to(halves, batch * halves.shape[1] + plan.border[k, COLUMN], summed)
    return inverses[start % (WINDOW + 1)]
