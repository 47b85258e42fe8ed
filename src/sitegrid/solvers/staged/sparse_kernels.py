"""The compiled work within periods. Every period follows one pattern, so a *tile* of them is done side by side.

Arrays have the axes (tile, node or entry, period in the tile). Each call does the tiles from ``start`` to ``stop``.
The innermost loops run over a tile's periods ``t``, and compile to vector instructions.
"""

import numpy as np

from sitegrid.core.jit import inner, kernel
from sitegrid.solvers.staged.pattern import PeriodPlan

ROUNDING = 1e-15
"""Each update strengthens its diagonal by this share, so that cancellation cannot flip a pivot's sign."""


@inner
def _copy_rows(source: np.ndarray, target: np.ndarray, count: int) -> None:
    for node in range(count):
        for t in range(source.shape[1]):
            target[node, t] = source[node, t]


@inner
def _dot(first: np.ndarray, first_row: int, second: np.ndarray, second_row: int) -> float:
    """Return the dot product of two rows, without the cost of slicing them."""
    total = 0.0
    for t in range(first.shape[1]):
        total += first[first_row, t] * second[second_row, t]
    return total


@kernel
def factor_tiles(
    start: int,
    stop: int,
    plan: PeriodPlan,
    coefficients: np.ndarray,
    diagonal: np.ndarray,
    signs: np.ndarray,
    factors: np.ndarray,
    remainder: np.ndarray,
    border_update: np.ndarray,
) -> None:
    """Compute the LDL' factors of the eliminated nodes, with D inverted.

    What the elimination leaves to the core goes to ``remainder``, which has the axes (period, entry). What it leaves to
    the border goes to the upper triangle of ``border_update``.
    """
    width, factor_entries = factors.shape[2], factors.shape[1]
    work, ratio = np.empty((factor_entries + remainder.shape[1], width)), np.empty((1, width))
    border_update[:] = 0
    for tile in range(start, stop):
        work.reshape(-1)[:] = 0
        for node in range(plan.first_ghost):
            entry = plan.diagonal_entry[node]
            for t in range(width):
                work[entry, t] = diagonal[tile, node, t]
        for coefficient in range(len(plan.coefficient_entry)):
            entry = plan.coefficient_entry[coefficient]
            for t in range(width):
                work[entry, t] = coefficients[tile, coefficient, t]

        # Eliminate one node after another. Each pair of its edges updates one later entry.
        pair = 0
        for node in range(plan.first_core):
            for t in range(width):
                work[node, t] = signs[node] / abs(work[node, t])
            last = plan.first_edge[node + 1]
            for edge in range(plan.first_edge[node], last):
                one = plan.neighbour[edge]
                for t in range(width):
                    ratio[0, t] = work[edge, t] * work[node, t]
                if one >= plan.first_border:
                    for other in range(edge, last):
                        border_update[one - plan.first_border, plan.neighbour[other] - plan.first_border] -= _dot(
                            ratio, 0, work, other
                        )
                    continue
                entry = plan.diagonal_entry[one]
                strengthening = 1 - ROUNDING * signs[one] * signs[node]
                for t in range(width):
                    work[entry, t] -= strengthening * (ratio[0, t] * work[edge, t])
                for other in range(edge + 1, last):
                    entry = plan.updated_entry[pair]
                    pair += 1
                    for t in range(width):
                        work[entry, t] -= ratio[0, t] * work[other, t]
        _copy_rows(work, factors[tile], factor_entries)
        for t in range(width):
            for entry in range(remainder.shape[1]):
                remainder[tile * width + t, entry] = work[factor_entries + entry, t]


@kernel
def forward_tiles(
    start: int,
    stop: int,
    plan: PeriodPlan,
    factors: np.ndarray,
    vector: np.ndarray,
    out: np.ndarray,
    core_values: np.ndarray,
    border: np.ndarray,
) -> None:
    """Do the forward substitution on the right-hand side ``vector``.

    The eliminated nodes' part goes to ``out``, and the border's to ``border``. The part of the core and the ghosts goes
    to ``core_values``, which has a row for each period.
    """
    width = factors.shape[2]
    work = np.empty((plan.first_border, width))
    border[:] = 0
    for tile in range(start, stop):
        entries, scaled = factors[tile], out[tile]
        _copy_rows(vector[tile], work, plan.first_ghost)
        work[plan.first_ghost :] = 0
        for node in range(plan.first_core):
            for t in range(width):
                scaled[node, t] = work[node, t] * entries[node, t]
            for edge in range(plan.first_edge[node], plan.first_border_edge[node]):
                neighbour = plan.neighbour[edge]
                for t in range(width):
                    work[neighbour, t] -= entries[edge, t] * scaled[node, t]
            for edge in range(plan.first_border_edge[node], plan.first_edge[node + 1]):
                border[plan.neighbour[edge] - plan.first_border] -= _dot(entries, edge, scaled, node)
        for t in range(width):
            for node in range(core_values.shape[1]):
                core_values[tile * width + t, node] = work[plan.first_core + node, t]


@kernel
def backward_tiles(
    start: int,
    stop: int,
    plan: PeriodPlan,
    factors: np.ndarray,
    core_values: np.ndarray,
    border: np.ndarray,
    out: np.ndarray,
) -> None:
    """Do the back substitution, which completes ``out`` from the solution of the core, the ghosts and the border."""
    width = factors.shape[2]
    work, total = np.empty((plan.first_border, width)), np.empty(width)
    for tile in range(start, stop):
        entries, scaled = factors[tile], out[tile]
        for t in range(width):
            for node in range(core_values.shape[1]):
                work[plan.first_core + node, t] = core_values[tile * width + t, node]
        for node in range(plan.first_core - 1, -1, -1):
            for t in range(width):
                total[t] = 0
            for edge in range(plan.first_edge[node], plan.first_border_edge[node]):
                neighbour = plan.neighbour[edge]
                for t in range(width):
                    total[t] += entries[edge, t] * work[neighbour, t]
            for edge in range(plan.first_border_edge[node], plan.first_edge[node + 1]):
                value = border[plan.neighbour[edge] - plan.first_border]
                for t in range(width):
                    total[t] += entries[edge, t] * value
            for t in range(width):
                work[node, t] = scaled[node, t] - total[t] * entries[node, t]
        _copy_rows(work, scaled, plan.first_ghost)


@kernel
def multiply_tiles(
    start: int,
    stop: int,
    plan: PeriodPlan,
    coefficients: np.ndarray,
    vector: np.ndarray,
    ghosts: np.ndarray,
    border: np.ndarray,
    out: np.ndarray,
    out_ghosts: np.ndarray,
    out_border: np.ndarray,
) -> None:
    """Compute A x at the rows and A'y at the columns, for a ``vector`` with x at the columns and y at the rows."""
    width = coefficients.shape[2]
    source, target = np.empty((plan.first_border, width)), np.empty((plan.first_border, width))
    out_border[:] = 0
    for tile in range(start, stop):
        values = coefficients[tile]
        _copy_rows(vector[tile], source, plan.first_ghost)
        _copy_rows(ghosts[tile], source[plan.first_ghost :], plan.first_border - plan.first_ghost)
        target.reshape(-1)[:] = 0
        for coefficient in range(len(plan.coefficient_nodes)):
            one, other = plan.coefficient_nodes[coefficient, 0], plan.coefficient_nodes[coefficient, 1]
            if other >= plan.first_border:
                out_border[other - plan.first_border] += _dot(values, coefficient, source, one)
                value = border[other - plan.first_border]
                for t in range(width):
                    target[one, t] += values[coefficient, t] * value
            else:
                for t in range(width):
                    target[one, t] += values[coefficient, t] * source[other, t]
                for t in range(width):
                    target[other, t] += values[coefficient, t] * source[one, t]
        _copy_rows(target, out[tile], plan.first_ghost)
        _copy_rows(target[plan.first_ghost :], out_ghosts[tile], plan.first_border - plan.first_ghost)
