"""The compiled work on the cores of a run of periods ``t``, from ``start`` to ``stop``.

These cores form a block-tridiagonal, positive definite matrix M. With K a period's core and E its link to the next
period's states, the pivots are D[t] = K[t] - E D[t-1]^-1 E'. Each pivot is stored as R, the inverse of its Cholesky
factor. R is triangular, and is stored in *panels* of rows that leave out most of its zeros. B is the sparse matrix
between the cores and the border.
"""

import numpy as np

from sitegrid.core.jit import inner, kernel
from sitegrid.solvers.staged.blas_kernels import gemm, gemv
from sitegrid.solvers.staged.pattern import COLUMN, LAG, PLACE, ROW, CorePlan
from sitegrid.solvers.staged.sparse_kernels import ROUNDING

PANEL_ROWS = 16
PERIODS_PER_BATCH = 16
# The effect of distant periods shrinks towards denormal numbers, on which many processors are a hundred times slower.
_NEGLIGIBLE = 1e-100


def stored_size(core_size: int) -> int:
    """Return how many numbers the panels of one R hold."""
    size = 0
    for top in range(0, core_size, PANEL_ROWS):
        end = min(top + PANEL_ROWS, core_size)
        size += (end - top) * end
    return size


@inner
def _invert_panel(matrix: np.ndarray, min_pivots: np.ndarray, inverse_factor: np.ndarray, top: int, end: int) -> None:
    """Compute R's diagonal block for the rows from ``top`` to ``end``, by elimination on that block of ``matrix``."""
    size = end - top
    augmented = np.zeros((PANEL_ROWS, 2 * PANEL_ROWS))
    for i in range(size):
        augmented[i, PANEL_ROWS + i] = 1
        for j in range(i + 1):
            augmented[j, i] = matrix[top + i, top + j]
    row = np.empty(2 * PANEL_ROWS)
    for i in range(size):
        scale = 1 / np.sqrt(max(abs(augmented[i, i]), min_pivots[top + i]))
        for j in range(2 * PANEL_ROWS):
            row[j] = augmented[i, j] * scale
        for k in range(i + 1, size):
            multiple = row[k]
            for j in range(2 * PANEL_ROWS):
                augmented[k, j] -= multiple * row[j]
        for j in range(size):
            inverse_factor[top + i, top + j] = row[PANEL_ROWS + j]


@inner
def _invert_cholesky(matrix: np.ndarray, min_pivots: np.ndarray, inverse_factor: np.ndarray, work: np.ndarray) -> None:
    """Compute R, such that R'R is the inverse of ``matrix``. Only the matrix's lower triangle is read."""
    for top in range(0, len(matrix), PANEL_ROWS):
        end = min(top + PANEL_ROWS, len(matrix))
        lower, product = work[0, : end - top, :top], work[1, : end - top, :top]
        if top:
            gemm(1.0, matrix[top:end, :top], False, inverse_factor[:top, :top], True, 0.0, lower)
            gemm(-1.0, lower, False, lower, True, 1.0, matrix[top:end, top:end])
        _invert_panel(matrix, min_pivots, inverse_factor, top, end)
        if top:
            gemm(1.0, lower, False, inverse_factor[:top, :top], False, 0.0, product)
            gemm(-1.0, inverse_factor[top:end, top:end], False, product, False, 0.0, inverse_factor[top:end, :top])


@inner
def _copy_panels(inverse_factor: np.ndarray, stored: np.ndarray, load: bool) -> None:
    """Copy R to its ``stored`` form, or back from it if ``load`` is true."""
    position = 0
    for i in range(len(inverse_factor)):
        end = min(i - i % PANEL_ROWS + PANEL_ROWS, len(inverse_factor))
        stored_row = stored[position : position + end]
        source, target = (stored_row, inverse_factor[i]) if load else (inverse_factor[i], stored_row)
        for j in range(end):
            target[j] = source[j]
        position += end


@kernel
def factor_chain(
    start: int, stop: int, plan: CorePlan, remainder: np.ndarray, inverse_factors: np.ndarray, state_update: np.ndarray
) -> None:
    """Compute and store R for each period. ``state_update`` ends as E D^-1 E' of the last period."""
    core_size, first_state = plan.core_size, plan.core_size - plan.state_count
    matrix, inverse_factor = np.empty((core_size, core_size)), np.zeros((core_size, core_size))
    min_pivots = np.empty(core_size)
    work, linked = np.empty((2, PANEL_ROWS, core_size)), np.empty((core_size, plan.state_count))
    first_linked = plan.link[:, COLUMN].min() if len(plan.link) else core_size
    state_update[:] = 0
    for t in range(start, stop):
        # Assemble the pivot D.
        matrix.reshape(-1)[:] = 0
        for k in range(len(plan.block)):
            matrix[plan.block[k, ROW], plan.block[k, COLUMN]] += remainder[t - plan.block[k, LAG], plan.block[k, PLACE]]
        for i in range(core_size):
            min_pivots[i] = ROUNDING * abs(matrix[i, i]) + _NEGLIGIBLE
            matrix[i, i] += min_pivots[i]
        for i in range(plan.state_count):
            target = matrix[first_state + i, first_state:]
            for j in range(plan.state_count):
                target[j] -= state_update[i, j]
        _invert_cholesky(matrix, min_pivots, inverse_factor, work)
        _copy_panels(inverse_factor, inverse_factors[t], False)

        # The next period needs E D^-1 E', which is (R E')' (R E').
        linked.reshape(-1)[:] = 0
        for k in range(len(plan.link)):
            state, column = plan.link[k, ROW], plan.link[k, COLUMN]
            value = remainder[t, plan.link[k, PLACE]]
            for i in range(column, core_size):
                linked[i, state] += value * inverse_factor[i, column]
        gemm(1.0, linked[first_linked:], True, linked[first_linked:], False, 0.0, state_update)


@inner
def _add_half_border(plan: CorePlan, remainder: np.ndarray, t: int, inverse: np.ndarray, solved: np.ndarray) -> None:
    """Add half of G B to Z, in the notation of ``schur_chain``. ``solved`` holds Z transposed."""
    for k in range(len(plan.border)):
        row, column = plan.border[k, ROW], plan.border[k, COLUMN]
        value = 0.5 * remainder[t - plan.border[k, LAG], plan.border[k, PLACE]]
        for j in range(plan.core_size):
            solved[column, j] += value * inverse[row, j]


@inner
def _zero_negligible(matrix: np.ndarray) -> None:
    flat = matrix.reshape(-1)
    for k in range(len(flat)):
        flat[k] = flat[k] if abs(flat[k]) > _NEGLIGIBLE else 0.0


@kernel
def schur_chain(
    start: int,
    stop: int,
    plan: CorePlan,
    remainder: np.ndarray,
    inverse_factors: np.ndarray,
    border_rows: np.ndarray,
    row_starts: np.ndarray,
    halves: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Compute B' M^-1 B in one sweep backwards, without ever forming M^-1 B in full.

    With F = E D^-1 (``transfer``), the diagonal blocks of M^-1 are G[t] = D^-1 + F' G[t+1] F (``inverse``). The part of
    M^-1 B that comes from this and later periods is Z[t] = G[t] B[t] - F' Z[t+1] (``solved``, transposed). The result
    is H + H', where H sums B[t]' (Z[t] - G[t] B[t] / 2). The states after the run count as further columns of B.

    ``halves`` gets H, with a row for each entry of B. ``border_rows`` lists the core's rows that have such entries, and
    ``row_starts`` says where the entries of each begin. Returns Z' and G of the first period.
    """
    core_size, state_count = plan.core_size, plan.state_count
    first_state = core_size - state_count
    width = plan.border_width + state_count
    inverse_factor = np.zeros((core_size, core_size))
    inverse, later_inverse = np.empty((core_size, core_size)), np.zeros((core_size, core_size))
    solved, later_solved = np.empty((width, core_size)), np.zeros((width, core_size))
    transfer, product = np.empty((state_count, core_size)), np.empty((state_count, core_size))
    batch = np.empty((len(border_rows), PERIODS_PER_BATCH, width))
    values = np.empty((len(plan.border), PERIODS_PER_BATCH))
    for state in range(state_count):
        later_solved[plan.border_width + state, first_state + state] = -1
    halves.reshape(-1)[:] = 0
    in_batch = 0
    for t in range(stop - 1, start - 1, -1):
        # Compute D^-1 = R'R, then F, and then G.
        _copy_panels(inverse_factor, inverse_factors[t], True)
        for top in range(0, core_size, 2 * PANEL_ROWS):
            end = top + 2 * PANEL_ROWS
            gemm(1.0, inverse_factor[top:, top:end], True, inverse_factor[top:], False, 0.0, inverse[top:end])
        transfer.reshape(-1)[:] = 0
        for k in range(len(plan.link)):
            state, column = plan.link[k, ROW], plan.link[k, COLUMN]
            value = remainder[t, plan.link[k, PLACE]]
            for j in range(core_size):
                transfer[state, j] += value * inverse[column, j]
        gemm(1.0, later_inverse[first_state:, first_state:], False, transfer, False, 0.0, product)
        gemm(1.0, transfer, True, product, False, 1.0, inverse)

        # Compute Z - G B / 2, keep the rows of it that H needs, and then complete Z.
        gemm(-1.0, later_solved[:, first_state:], False, transfer, False, 0.0, solved)
        _add_half_border(plan, remainder, t, inverse, solved)
        for column in range(0, width, PANEL_ROWS):
            part = solved[column : column + PANEL_ROWS]
            for k in range(len(border_rows)):
                target, row = batch[k, in_batch, column:], border_rows[k]
                for j in range(len(part)):
                    target[j] = part[j, row]
        _add_half_border(plan, remainder, t, inverse, solved)

        # H is updated for several periods at once, because larger products are faster.
        for k in range(len(plan.border)):
            values[k, in_batch] = remainder[t - plan.border[k, LAG], plan.border[k, PLACE]]
        in_batch += 1
        if in_batch == PERIODS_PER_BATCH or t == start:
            for k in range(len(border_rows)):
                low, high = row_starts[k], row_starts[k + 1]
                gemm(1.0, values[low:high, :in_batch], False, batch[k, :in_batch], False, 1.0, halves[low:high])
            in_batch = 0
        if in_batch % 4 == 0:
            _zero_negligible(solved)
        solved, later_solved = later_solved, solved
        inverse, later_inverse = later_inverse, inverse
    return later_solved, later_inverse


@inner
def _apply_inverse(stored: np.ndarray, right_side: np.ndarray, out: np.ndarray, work: np.ndarray) -> None:
    """Add R'R times the right-hand side to ``out``."""
    position = 0
    for top in range(0, len(out), PANEL_ROWS):
        end = min(top + PANEL_ROWS, len(out))
        panel = stored[position : position + (end - top) * end].reshape(end - top, end)
        gemv(panel, False, right_side, 0.0, work)
        gemv(panel, True, work, 1.0, out)
        position += panel.size


@kernel
def solve_chain(
    start: int,
    stop: int,
    plan: CorePlan,
    remainder: np.ndarray,
    inverse_factors: np.ndarray,
    right_side: np.ndarray,
    border_solution: np.ndarray,
    out: np.ndarray,
    border: np.ndarray,
    last_pass: bool,
) -> None:
    """Solve with M, by one sweep forwards and one backwards.

    The first pass solves M out = right_side, and subtracts B' out from ``border``. The last pass solves
    M out = right_side - B border_solution.
    """
    core_size, first_state = plan.core_size, plan.core_size - plan.state_count
    side, work = np.empty(core_size), np.empty(PANEL_ROWS)
    for t in range(start, stop):
        for i in range(core_size):
            side[i], out[t, i] = right_side[t, i], 0
        if last_pass:
            for k in range(len(plan.border)):
                value = remainder[t - plan.border[k, LAG], plan.border[k, PLACE]]
                side[plan.border[k, ROW]] -= value * border_solution[plan.border[k, COLUMN]]
        if t > start:
            for k in range(len(plan.link)):
                value = remainder[t - 1, plan.link[k, PLACE]]
                side[first_state + plan.link[k, ROW]] -= value * out[t - 1, plan.link[k, COLUMN]]
        _apply_inverse(inverse_factors[t], side, out[t, :core_size], work)
    for t in range(stop - 1, start - 1, -1):
        if t < stop - 1 and plan.state_count:
            side[:] = 0
            for k in range(len(plan.link)):
                value = remainder[t, plan.link[k, PLACE]]
                side[plan.link[k, COLUMN]] -= value * out[t + 1, first_state + plan.link[k, ROW]]
            _apply_inverse(inverse_factors[t], side, out[t, :core_size], work)
        if not last_pass:
            for k in range(len(plan.border)):
                value = remainder[t - plan.border[k, LAG], plan.border[k, PLACE]]
                border[plan.border[k, COLUMN]] -= value * out[t, plan.border[k, ROW]]
