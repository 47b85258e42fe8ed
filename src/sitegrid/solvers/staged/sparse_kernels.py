"""The compiled work within periods. Every period follows one pattern, so a *tile* of them is done side by side.

Each period of a tile has one lane of a batch. A vector has a batch for each node of each tile. Each call does the tiles
from ``start`` to ``stop``, and gets the scratch space ``work``.
"""

from typing import NamedTuple

import numpy as np

from sitegrid.solvers.staged.lanes import LANES, add_to, load, magnitude, plain_kernel, spread, store, total
from sitegrid.solvers.staged.pattern import PeriodPlan

ROUNDING = 1e-15
"""Each update strengthens its diagonal by this share, so that cancellation cannot flip a pivot's sign."""


class Matrix(NamedTuple):
    """The coefficients and the factors of all tiles. An entry that elimination leaves unchanged is stored once."""

    table: np.ndarray
    coefficient_places: np.ndarray
    """For each tile and coefficient, its batch in the table."""
    entry_places: np.ndarray
    """The same for each entry of the factor."""


@plain_kernel
def factor_tiles(
    start: int,
    stop: int,
    plan: PeriodPlan,
    matrix: Matrix,
    diagonal: np.ndarray,
    signs: np.ndarray,
    remainder: np.ndarray,
    border_update: np.ndarray,
    work: np.ndarray,
) -> None:
    """Compute the LDL' factors of the eliminated nodes, with D inverted.

    What the elimination leaves to the core goes to ``remainder``, which has the axes (period, entry). What it leaves to
    the border is added to the upper triangle of ``border_update``.
    """
    factor_entries = plan.first_edge[plan.first_core]
    for tile in range(start, stop):
        for entry in range(factor_entries + remainder.shape[1]):
            store(work, entry, 0.0)
        for node in range(plan.first_ghost):
            store(work, plan.diagonal_entry[node], load(diagonal, tile * plan.first_ghost + node))
        for coefficient in range(len(plan.coefficient_entry)):
            value = load(matrix.table, matrix.coefficient_places[tile, coefficient])
            store(work, plan.coefficient_entry[coefficient], value)

        # Eliminate one node after another. Each pair of its edges updates one later entry.
        pair = 0
        for node in range(plan.first_core):
            inverse = signs[node] / magnitude(load(work, node))
            store(work, node, inverse)
            last = plan.first_edge[node + 1]
            for edge in range(plan.first_edge[node], plan.first_border_edge[node]):
                one = plan.neighbour[edge]
                ratio = -1.0 * load(work, edge) * inverse
                strengthening = 1 - ROUNDING * signs[one] * signs[node]
                add_to(work, plan.diagonal_entry[one], strengthening * (ratio * load(work, edge)))
                for other in range(edge + 1, last):
                    add_to(work, plan.updated_entry[pair], ratio * load(work, other))
                    pair += 1
            for edge in range(plan.first_border_edge[node], last):
                row = plan.neighbour[edge] - plan.first_border
                ratio = load(work, edge) * inverse
                for other in range(edge, last):
                    border_update[row, plan.neighbour[other] - plan.first_border] -= total(ratio * load(work, other))

        for entry in plan.computed_entries:
            store(matrix.table, matrix.entry_places[tile, entry], load(work, entry))
        for entry in range(remainder.shape[1]):
            for lane in range(LANES):
                remainder[tile * LANES + lane, entry] = work[factor_entries + entry, lane]


@plain_kernel
def forward_tiles(
    start: int, stop: int, plan: PeriodPlan, matrix: Matrix, vector: np.ndarray, cores: np.ndarray, work: np.ndarray
) -> None:
    """Do the forward substitution on the right-hand side ``vector``, in place.

    The part of the core and the ghosts goes to ``cores``, which has a row for each period. The border's part is added
    to the border's nodes in ``work``, to be summed over the lanes.
    """
    for tile in range(start, stop):
        first = tile * plan.first_ghost
        for node in range(plan.first_ghost):
            store(work, node, load(vector, first + node))
        for node in range(plan.first_ghost, plan.first_border):
            store(work, node, 0.0)
        for node in range(plan.first_core):
            scaled = load(work, node) * load(matrix.table, matrix.entry_places[tile, node])
            store(vector, first + node, scaled)
            for edge in range(plan.first_edge[node], plan.first_edge[node + 1]):
                add_to(work, plan.neighbour[edge], -1.0 * scaled * load(matrix.table, matrix.entry_places[tile, edge]))
        for node in range(cores.shape[1]):
            for lane in range(LANES):
                cores[tile * LANES + lane, node] = work[plan.first_core + node, lane]


@plain_kernel
def backward_tiles(
    start: int, stop: int, plan: PeriodPlan, matrix: Matrix, vector: np.ndarray, cores: np.ndarray, work: np.ndarray
) -> None:
    """Do the back substitution in place, from the solution in ``cores`` and at the border's nodes in ``work``."""
    for tile in range(start, stop):
        first = tile * plan.first_ghost
        for node in range(cores.shape[1]):
            for lane in range(LANES):
                work[plan.first_core + node, lane] = cores[tile * LANES + lane, node]
        for node in range(plan.first_core, plan.first_ghost):
            store(vector, first + node, load(work, node))
        for node in range(plan.first_core - 1, -1, -1):
            known = spread(0.0)
            for edge in range(plan.first_edge[node], plan.first_edge[node + 1]):
                known += load(matrix.table, matrix.entry_places[tile, edge]) * load(work, plan.neighbour[edge])
            value = load(vector, first + node) - known * load(matrix.table, matrix.entry_places[tile, node])
            store(work, node, value)
            store(vector, first + node, value)


@plain_kernel
def multiply_tiles(
    start: int,
    stop: int,
    plan: PeriodPlan,
    matrix: Matrix,
    vector: np.ndarray,
    ghosts: np.ndarray,
    out: np.ndarray,
    source: np.ndarray,
    target: np.ndarray,
) -> None:
    """Compute A x at the rows and A'y at the columns, for a ``vector`` with x at the columns and y at the rows.

    ``ghosts`` is overwritten with their part of the result. The border's values are read from its nodes in ``source``,
    and its part is added to its nodes in ``target``.
    """
    ghost_count = plan.first_border - plan.first_ghost
    for tile in range(start, stop):
        first = tile * plan.first_ghost
        for node in range(plan.first_ghost):
            store(source, node, load(vector, first + node))
        for ghost in range(ghost_count):
            store(source, plan.first_ghost + ghost, load(ghosts, tile * ghost_count + ghost))
        for node in range(plan.first_border):
            store(target, node, 0.0)
        for coefficient in range(len(plan.coefficient_nodes)):
            one, other = plan.coefficient_nodes[coefficient, 0], plan.coefficient_nodes[coefficient, 1]
            value = load(matrix.table, matrix.coefficient_places[tile, coefficient])
            add_to(target, one, value * load(source, other))
            add_to(target, other, value * load(source, one))
        for node in range(plan.first_ghost):
            store(out, first + node, load(target, node))
        for ghost in range(ghost_count):
            store(ghosts, tile * ghost_count + ghost, load(target, plan.first_ghost + ghost))
