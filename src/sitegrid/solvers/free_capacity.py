"""Reduce each capacity that costs nothing to the least that the dispatch needs.

Any larger value is optimal too, and a solver that does not end at a vertex returns one from the middle of that range.
The step changes neither the objective nor the duals.
"""

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array

from sitegrid.solvers.linear import LinearProgram

_TIME_LIMIT_S = 60


def least_free_capacities(program: LinearProgram, x: np.ndarray, has_time: np.ndarray) -> np.ndarray:
    """Return an optimum with the least free capacities. ``has_time`` says which columns belong to a period."""
    capacities = free_capacities(program, has_time)
    if not len(capacities):
        return x
    # The level of a free store, or a flow round a loop of free links, may be too large by any constant as well.
    for others in (_lossless_columns(program, capacities, has_time), np.empty(0, int)):
        columns = np.append(capacities, others)
        change = _least_change(program, x, columns, len(capacities))
        if change is not None:
            reduced = x.copy()
            reduced[columns] += change
            return reduced
    return x


def free_capacities(program: LinearProgram, has_time: np.ndarray) -> np.ndarray:
    """Return the columns without time or cost whose growth only makes room for the periods' columns."""
    candidates = np.flatnonzero(~has_time & (program.cost == 0) & (program.lower < program.upper))
    if not len(candidates):
        return candidates
    entries = program.matrix[:, candidates].tocoo()
    rows, positions = np.unique(entries.row, return_inverse=True)
    in_period = (abs(program.matrix[rows]) @ has_time > 0)[positions]
    lower, upper = program.row_lower[entries.row], program.row_upper[entries.row]
    makes_room = np.isinf(np.where(entries.data > 0, upper, lower))
    # A column that is the only candidate in an equality is fixed by it, as a charger that is tied to its discharger.
    is_tied = (lower == upper) & (np.bincount(positions)[positions] == 1)
    return np.asarray(candidates[np.setdiff1d(entries.col[in_period & makes_room], entries.col[is_tied])])


def _lossless_columns(program: LinearProgram, capacities: np.ndarray, has_time: np.ndarray) -> np.ndarray:
    """Return the costless columns that these capacities limit, and that add to one balance what they take from one."""
    limiting_rows = np.unique(program.matrix[:, capacities].tocoo().row)
    limited = np.unique(program.matrix[limiting_rows].indices)
    limited = limited[has_time[limited] & (program.cost[limited] == 0)]
    balances = csr_array(program.matrix[:, limited])[program.row_lower == program.row_upper]
    return np.asarray(limited[np.abs(balances.sum(axis=0)) <= 1e-12 * abs(balances).sum(axis=0)])


def _least_change(program: LinearProgram, x: np.ndarray, columns: np.ndarray, capacity_count: int) -> np.ndarray | None:
    """Return the change of some columns that minimises the sum of the first ones, and violates no limit further."""
    matrix = csr_array(program.matrix[:, columns])
    rows = np.flatnonzero(np.diff(matrix.indptr))

    def room(lower: np.ndarray, values: np.ndarray, upper: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        has_room = lower < upper
        return np.where(has_room, np.minimum(lower - values, 0), 0), np.where(
            has_room, np.maximum(upper - values, 0), 0
        )

    row_room = room(program.row_lower[rows], program.matrix[rows] @ x, program.row_upper[rows])
    result = milp(
        np.arange(len(columns)) < capacity_count,
        constraints=LinearConstraint(matrix[rows], *row_room),
        bounds=Bounds(*room(program.lower[columns], x[columns], program.upper[columns])),
        options={"time_limit": _TIME_LIMIT_S},
    )
    return np.asarray(result.x) if result.success else None
