"""The cores of a run of periods, from ``start`` to ``stop``: a block-tridiagonal, positive definite matrix M.

With K the core and E the link to the next period's states, the pivots are D[t] = K[t] - E D[t-1]^-1 E'. Each is
stored as R, the inverse of its Cholesky factor, in panels of rows that leave out most of the zero triangle.
"""

import numpy as np

from sitegrid.core.jit import inner, kernel
from sitegrid.solvers.staged.blas_kernels import gemm, gemv
from sitegrid.solvers.staged.pattern import Dense
from sitegrid.solvers.staged.sparse_kernels import ROUNDING

PANEL = 16
BATCH = 16
# Far-off periods fade towards denormal numbers, on which many processors are a hundred times slower.
_NEGLIGIBLE = 1e-100


def stored_size(core: int) -> int:
    return sum((min(top + PANEL, core) - top) * min(top + PANEL, core) for top in range(0, core, PANEL))


@inner
def _invert_panel(matrix: np.ndarray, floor: np.ndarray, root: np.ndarray, top: int, end: int) -> None:
    """The diagonal block of R, by elimination on the block of ``matrix``."""
    size = end - top
    both = np.zeros((PANEL, 2 * PANEL))
    for i in range(size):
        both[i, PANEL + i] = 1
        for j in range(i + 1):
            both[j, i] = matrix[top + i, top + j]
    row = np.empty(2 * PANEL)
    for i in range(size):
        scale = 1 / np.sqrt(max(abs(both[i, i]), floor[top + i]))
        for j in range(2 * PANEL):
            row[j] = both[i, j] * scale
        for k in range(i + 1, size):
            share = row[k]
            for j in range(2 * PANEL):
                both[k, j] -= share * row[j]
        for j in range(size):
            root[top + i, top + j] = row[PANEL + j]


@inner
def _invert_root(matrix: np.ndarray, floor: np.ndarray, root: np.ndarray, work: np.ndarray) -> None:
    """R, such that R'R is the inverse of the ``matrix`` whose lower triangle is given."""
    for top in range(0, len(matrix), PANEL):
        end = min(top + PANEL, len(matrix))
        lower, product = work[0, : end - top, :top], work[1, : end - top, :top]
        if top:
            gemm(1.0, matrix[top:end, :top], False, root[:top, :top], True, 0.0, lower)
            gemm(-1.0, lower, False, lower, True, 1.0, matrix[top:end, top:end])
        _invert_panel(matrix, floor, root, top, end)
        if top:
            gemm(1.0, lower, False, root[:top, :top], False, 0.0, product)
            gemm(-1.0, root[top:end, top:end], False, product, False, 0.0, root[top:end, :top])


@inner
def _store(root: np.ndarray, stored: np.ndarray, load: bool) -> None:
    at = 0
    for i in range(len(root)):
        end = min(i - i % PANEL + PANEL, len(root))
        source, target = (stored[at : at + end], root[i]) if load else (root[i], stored[at : at + end])
        for j in range(end):
            target[j] = source[j]
        at += end


@kernel
def factor_chain(start: int, stop: int, plan: Dense, rest: np.ndarray, roots: np.ndarray, passed: np.ndarray) -> None:
    """``passed`` ends as E D^-1 E' of the last period."""
    core, first = plan.core, plan.core - plan.states
    matrix, root, floor = np.empty((core, core)), np.zeros((core, core)), np.empty(core)
    work, linked = np.empty((2, PANEL, core)), np.empty((core, plan.states))
    skip = plan.link[:, 1].min() if len(plan.link) else core
    passed[:] = 0
    for t in range(start, stop):
        matrix.reshape(-1)[:] = 0
        for k in range(len(plan.block)):
            matrix[plan.block[k, 0], plan.block[k, 1]] += rest[t - plan.block[k, 3], plan.block[k, 2]]
        for i in range(core):
            floor[i] = ROUNDING * abs(matrix[i, i]) + _NEGLIGIBLE
            matrix[i, i] += floor[i]
        for i in range(plan.states):
            target = matrix[first + i, first:]
            for j in range(plan.states):
                target[j] -= passed[i, j]
        _invert_root(matrix, floor, root, work)
        _store(root, roots[t], False)
        linked.reshape(-1)[:] = 0
        for k in range(len(plan.link)):
            state, column, value = plan.link[k, 0], plan.link[k, 1], rest[t, plan.link[k, 2]]
            for i in range(column, core):
                linked[i, state] += value * root[i, column]
        gemm(1.0, linked[skip:], True, linked[skip:], False, 0.0, passed)


@inner
def _add_border(plan: Dense, rest: np.ndarray, t: int, inverse: np.ndarray, solved: np.ndarray) -> None:
    """Add half of G B to Z, which is held transposed."""
    for k in range(len(plan.border)):
        row, column = plan.border[k, 0], plan.border[k, 1]
        value = 0.5 * rest[t - plan.border[k, 3], plan.border[k, 2]]
        for j in range(plan.core):
            solved[column, j] += value * inverse[row, j]


@inner
def _flush(matrix: np.ndarray) -> None:
    flat = matrix.reshape(-1)
    for k in range(len(flat)):
        flat[k] = flat[k] if abs(flat[k]) > _NEGLIGIBLE else 0.0


@kernel
def schur_chain(
    start: int,
    stop: int,
    plan: Dense,
    rest: np.ndarray,
    roots: np.ndarray,
    rows: np.ndarray,
    firsts: np.ndarray,
    halves: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """B' M^-1 B for the sparse border B, in one sweep backwards that never forms M^-1 B in full.

    With F = E D^-1, the diagonal blocks of M^-1 are G[t] = D^-1 + F' G[t+1] F, and the part of M^-1 B that comes
    from this and later periods is Z[t] = G[t] B[t] - F' Z[t+1]. The result is H + H', where H sums
    B[t]' (Z[t] - G[t] B[t] / 2). ``halves`` gets H with a row for each entry of B, which ``firsts`` groups by the
    core's ``rows``. The states after the run are further columns of B. Returns Z' and G of the first period.
    """
    core, states, first, width = plan.core, plan.states, plan.core - plan.states, plan.wide + plan.states
    root, inverse, previous = np.zeros((core, core)), np.empty((core, core)), np.zeros((core, core))
    solved, later = np.empty((width, core)), np.zeros((width, core))
    gain, product = np.empty((states, core)), np.empty((states, core))
    batch, values = np.empty((len(rows), BATCH, width)), np.empty((len(plan.border), BATCH))
    for state in range(states):
        later[plan.wide + state, first + state] = -1
    halves.reshape(-1)[:] = 0
    held = 0
    for t in range(stop - 1, start - 1, -1):
        _store(root, roots[t], True)
        for top in range(0, core, 2 * PANEL):
            gemm(1.0, root[top:, top : top + 2 * PANEL], True, root[top:], False, 0.0, inverse[top : top + 2 * PANEL])
        gain.reshape(-1)[:] = 0
        for k in range(len(plan.link)):
            state, column, value = plan.link[k, 0], plan.link[k, 1], rest[t, plan.link[k, 2]]
            for j in range(core):
                gain[state, j] += value * inverse[column, j]
        gemm(1.0, previous[first:, first:], False, gain, False, 0.0, product)
        gemm(1.0, gain, True, product, False, 1.0, inverse)
        gemm(-1.0, later[:, first:], False, gain, False, 0.0, solved)
        _add_border(plan, rest, t, inverse, solved)
        for column in range(0, width, PANEL):
            part = solved[column : column + PANEL]
            for k in range(len(rows)):
                target, row = batch[k, held, column:], rows[k]
                for j in range(len(part)):
                    target[j] = part[j, row]
        _add_border(plan, rest, t, inverse, solved)
        for k in range(len(plan.border)):
            values[k, held] = rest[t - plan.border[k, 3], plan.border[k, 2]]
        held += 1
        if held == BATCH or t == start:
            for k in range(len(rows)):
                low, high = firsts[k], firsts[k + 1]
                gemm(1.0, values[low:high, :held], False, batch[k, :held], False, 1.0, halves[low:high])
            held = 0
        if held % 4 == 0:
            _flush(solved)
        solved, later, inverse, previous = later, solved, previous, inverse
    return later, previous


@inner
def _apply_inverse(stored: np.ndarray, given: np.ndarray, out: np.ndarray, work: np.ndarray) -> None:
    """out += R'R given."""
    at = 0
    for top in range(0, len(out), PANEL):
        end = min(top + PANEL, len(out))
        panel = stored[at : at + (end - top) * end].reshape(end - top, end)
        gemv(panel, False, given, 0.0, work)
        gemv(panel, True, work, 1.0, out)
        at += panel.size


@kernel
def solve_chain(
    start: int,
    stop: int,
    plan: Dense,
    rest: np.ndarray,
    roots: np.ndarray,
    given: np.ndarray,
    known: np.ndarray,
    out: np.ndarray,
    border: np.ndarray,
    last_pass: bool,
) -> None:
    """The first pass solves M out = given and takes B' out from ``border``. The last solves M out = given - B known."""
    core, first = plan.core, plan.core - plan.states
    side, work = np.empty(core), np.empty(PANEL)
    for t in range(start, stop):
        for i in range(core):
            side[i], out[t, i] = given[t, i], 0
        if last_pass:
            for k in range(len(plan.border)):
                side[plan.border[k, 0]] -= rest[t - plan.border[k, 3], plan.border[k, 2]] * known[plan.border[k, 1]]
        if t > start:
            for k in range(len(plan.link)):
                side[first + plan.link[k, 0]] -= rest[t - 1, plan.link[k, 2]] * out[t - 1, plan.link[k, 1]]
        _apply_inverse(roots[t], side, out[t, :core], work)
    for t in range(stop - 1, start - 1, -1):
        if t < stop - 1 and plan.states:
            side[:] = 0
            for k in range(len(plan.link)):
                side[plan.link[k, 1]] -= rest[t, plan.link[k, 2]] * out[t + 1, first + plan.link[k, 0]]
            _apply_inverse(roots[t], side, out[t, :core], work)
        if not last_pass:
            for k in range(len(plan.border)):
                border[plan.border[k, 1]] -= rest[t - plan.border[k, 3], plan.border[k, 2]] * out[t, plan.border[k, 0]]
