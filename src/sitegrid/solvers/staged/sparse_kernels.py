"""The work within periods. Every period follows one pattern, so a *tile* of them is done side by side.

Arrays are (tile, node or entry, period in the tile), and each call does the tiles from ``start`` to ``stop``.
The innermost loops run over a tile's periods, and compile to vector instructions.
"""

import numpy as np

from sitegrid.core.jit import inner, kernel
from sitegrid.solvers.staged.pattern import Sparse

ROUNDING = 1e-15
"""Each update strengthens its diagonal by this share, so that cancellation cannot turn a pivot's sign."""


@inner
def _copy(source: np.ndarray, target: np.ndarray, count: int) -> None:
    for node in range(count):
        for t in range(source.shape[1]):
            target[node, t] = source[node, t]


@inner
def _dot(one: np.ndarray, at: int, other: np.ndarray, to: int) -> float:
    total = 0.0
    for t in range(one.shape[1]):
        total += one[at, t] * other[to, t]
    return total


@kernel
def factor_tiles(
    start: int,
    stop: int,
    plan: Sparse,
    coefficients: np.ndarray,
    diagonal: np.ndarray,
    sign: np.ndarray,
    factor: np.ndarray,
    rest: np.ndarray,
    corner: np.ndarray,
) -> None:
    """LDL' of the eliminated nodes, with D inverted. What is left goes to ``rest`` (period, entry) and ``corner``."""
    width, kept = factor.shape[2], factor.shape[1]
    work, ratio = np.empty((kept + rest.shape[1], width)), np.empty((1, width))
    corner[:] = 0
    for tile in range(start, stop):
        work.reshape(-1)[:] = 0
        for node in range(plan.local):
            at = plan.diagonal[node]
            for t in range(width):
                work[at, t] = diagonal[tile, node, t]
        for k in range(len(plan.place)):
            at = plan.place[k]
            for t in range(width):
                work[at, t] = coefficients[tile, k, t]
        pair = 0
        for node in range(plan.eliminated):
            for t in range(width):
                work[node, t] = sign[node] / abs(work[node, t])
            last = plan.first_edge[node + 1]
            for edge in range(plan.first_edge[node], last):
                one = plan.neighbour[edge]
                for t in range(width):
                    ratio[0, t] = work[edge, t] * work[node, t]
                if one >= plan.near:
                    for other in range(edge, last):
                        corner[one - plan.near, plan.neighbour[other] - plan.near] -= _dot(ratio, 0, work, other)
                    continue
                at, share = plan.diagonal[one], 1 - ROUNDING * sign[one] * sign[node]
                for t in range(width):
                    work[at, t] -= share * (ratio[0, t] * work[edge, t])
                for other in range(edge + 1, last):
                    at = plan.target[pair]
                    pair += 1
                    for t in range(width):
                        work[at, t] -= ratio[0, t] * work[other, t]
        _copy(work, factor[tile], kept)
        for t in range(width):
            for at in range(rest.shape[1]):
                rest[tile * width + t, at] = work[kept + at, t]


@kernel
def forward_tiles(
    start: int,
    stop: int,
    plan: Sparse,
    factor: np.ndarray,
    given: np.ndarray,
    out: np.ndarray,
    left: np.ndarray,
    border: np.ndarray,
) -> None:
    """Eliminate from a right-hand side. ``left`` is (period, core and ghosts), and ``border`` gets its share."""
    width = factor.shape[2]
    work = np.empty((plan.near, width))
    border[:] = 0
    for tile in range(start, stop):
        entries, scaled = factor[tile], out[tile]
        _copy(given[tile], work, plan.local)
        work[plan.local :] = 0
        for node in range(plan.eliminated):
            for t in range(width):
                scaled[node, t] = work[node, t] * entries[node, t]
            for edge in range(plan.first_edge[node], plan.first_far[node]):
                to = plan.neighbour[edge]
                for t in range(width):
                    work[to, t] -= entries[edge, t] * scaled[node, t]
            for edge in range(plan.first_far[node], plan.first_edge[node + 1]):
                border[plan.neighbour[edge] - plan.near] -= _dot(entries, edge, scaled, node)
        for t in range(width):
            for node in range(left.shape[1]):
                left[tile * width + t, node] = work[plan.eliminated + node, t]


@kernel
def backward_tiles(
    start: int, stop: int, plan: Sparse, factor: np.ndarray, left: np.ndarray, border: np.ndarray, out: np.ndarray
) -> None:
    """Finish the solution in ``out``, from that of the core, the ghosts and the border."""
    width = factor.shape[2]
    work, total = np.empty((plan.near, width)), np.empty(width)
    for tile in range(start, stop):
        entries, scaled = factor[tile], out[tile]
        for t in range(width):
            for node in range(left.shape[1]):
                work[plan.eliminated + node, t] = left[tile * width + t, node]
        for node in range(plan.eliminated - 1, -1, -1):
            for t in range(width):
                total[t] = 0
            for edge in range(plan.first_edge[node], plan.first_far[node]):
                to = plan.neighbour[edge]
                for t in range(width):
                    total[t] += entries[edge, t] * work[to, t]
            for edge in range(plan.first_far[node], plan.first_edge[node + 1]):
                value = border[plan.neighbour[edge] - plan.near]
                for t in range(width):
                    total[t] += entries[edge, t] * value
            for t in range(width):
                work[node, t] = scaled[node, t] - total[t] * entries[node, t]
        _copy(work, scaled, plan.local)


@kernel
def multiply_tiles(
    start: int,
    stop: int,
    plan: Sparse,
    coefficients: np.ndarray,
    given: np.ndarray,
    given_ghosts: np.ndarray,
    given_border: np.ndarray,
    out: np.ndarray,
    out_ghosts: np.ndarray,
    out_border: np.ndarray,
) -> None:
    """A x at the rows and A'y at the columns, for ``given`` that holds x at the columns and y at the rows."""
    width = coefficients.shape[2]
    source, target = np.empty((plan.near, width)), np.empty((plan.near, width))
    out_border[:] = 0
    for tile in range(start, stop):
        values = coefficients[tile]
        _copy(given[tile], source, plan.local)
        _copy(given_ghosts[tile], source[plan.local :], plan.near - plan.local)
        target.reshape(-1)[:] = 0
        for k in range(len(plan.ends)):
            one, other = plan.ends[k, 0], plan.ends[k, 1]
            if other >= plan.near:
                out_border[other - plan.near] += _dot(values, k, source, one)
                value = given_border[other - plan.near]
                for t in range(width):
                    target[one, t] += values[k, t] * value
            else:
                for t in range(width):
                    target[one, t] += values[k, t] * source[other, t]
                for t in range(width):
                    target[other, t] += values[k, t] * source[one, t]
        _copy(target, out[tile], plan.local)
        _copy(target[plan.local :], out_ghosts[tile], plan.near - plan.local)
