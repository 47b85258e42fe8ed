"""The subproblem of the Benders decomposition: running a trial plant through every case, and deriving cuts from it.

With the counts n fixed, the operation is a linear program: minimise c y subject to A y (=, <=) b - T n and y >= 0. Any
dual solution p of it gives the lower bound p (b - T n) on the optimum, for every n (Benders, 1962).

A *spell* is a run of steps from a full battery to a shortfall.
"""

from dataclasses import dataclass
from typing import Any

import highspy
import linopy
import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from sitegrid.companions.hybrid.operation import Operation
from sitegrid.companions.hybrid.problem import DesignProblem
from sitegrid.companions.hybrid.steps import intervals, operating_steps
from sitegrid.core.errors import SolverError
from sitegrid.core.highs import SilentHighs

Floats = NDArray[np.float64]

SHORTFALL_TOLERANCE = 1e-8
"""A plant is feasible if it misses no more than this share of the demand of any spell."""
_MAX_SPELLS_PER_TRIAL = 12
_NEGLIGIBLE = 1e-9


@dataclass(frozen=True)
class Cuts:
    """Linear functions of the counts, one in each row: ``constant - slopes @ counts``.

    An optimality cut is a lower bound on the fuel of one period. A feasibility cut is a lower bound on the shortfall in
    one spell, so it must not be above 0.
    """

    constant: Floats
    slopes: Floats

    def at(self, counts: Floats) -> Floats:
        """Return the value of each cut at these counts."""
        return self.constant - self.slopes @ counts

    def subset(self, rows: NDArray[np.intp]) -> "Cuts":
        """Return only the cuts in these rows."""
        return Cuts(self.constant[rows], self.slopes[rows])


@dataclass(frozen=True)
class Trial:
    """The cuts that were derived from one trial plant."""

    fuel: Cuts
    """An optimality cut for each period of the expected case. They are exact at the plant that was tried."""
    shortfalls: Cuts
    """Feasibility cuts for the worst spells in the adequacy case and the calms. A feasible plant has none."""

    @property
    def feasible(self) -> bool:
        """Whether the plant meets the demand in all cases."""
        return not len(self.shortfalls.constant)


def _connected_rows(matrix: sparse.csr_array) -> NDArray[np.intp]:
    """Return a group number for each row. Rows that share a variable, directly or through others, are one group."""
    graph = sparse.block_array([[None, matrix], [matrix.T, None]], format="csr")
    _, components = connected_components(graph, directed=False)
    _, groups = np.unique(components[: matrix.shape[0]], return_inverse=True)
    return groups


def _row_bounds(right_side: Floats, sense: NDArray[np.str_]) -> tuple[Floats, Floats]:
    """Return the lower and the upper bound of each row, as HiGHS takes them."""
    return np.where(sense == "<", -np.inf, right_side), np.where(sense == ">", np.inf, right_side)


class OperationSolver:
    """Keeps the linear program of the operation in HiGHS, and solves it from its last basis for each trial plant."""

    def __init__(self, problem: DesignProblem, threads: int) -> None:
        model = linopy.Model()
        model.add_variables(0, coords=[problem.items.index], name="count")
        table, factors = intervals(problem)
        steps = operating_steps(problem, table, always_adequacy=True)
        model.add_objective(Operation(model, problem, steps, factors, may_shed=True).fuel_and_shortfall())

        # The first columns are the counts, which move to the right side. Flows that are fixed at 0 are left out.
        matrices = model.matrices
        item_count = len(problem.items)
        assert matrices.A is not None
        flow_columns = item_count + np.flatnonzero(matrices.ub[item_count:] > 0)
        self.coupling = matrices.A[:, :item_count]  # T
        self.matrix = matrices.A[:, flow_columns]  # A
        self.right_side = matrices.b  # b
        self.sense = matrices.sense
        self.coupled_rows = np.flatnonzero(abs(self.coupling).sum(axis=1)).astype(np.int32)

        # The program falls into independent blocks. Each belongs to the expected case, or to the adequacy case and
        # its calms, which together are called the stress cases.
        block_of_row = _connected_rows(self.matrix)
        demand_rows = np.searchsorted(matrices.clabels, model.constraints["demand"].labels.to_numpy())
        expected_blocks = np.unique(block_of_row[demand_rows[steps.hours > 0]])
        self.is_stress_row = ~np.isin(block_of_row, expected_blocks)
        self.expected_rows = np.flatnonzero(~self.is_stress_row)
        # Without a battery every step is a block. Grouping the blocks by month keeps the number of cuts small.
        month = np.zeros(block_of_row.max() + 1, np.intp)
        month[block_of_row[demand_rows]] = table.month.to_numpy()[steps.interval]
        _, self.period_of_row = np.unique(month[block_of_row[self.expected_rows]], return_inverse=True)
        self.period_count = int(self.period_of_row.max()) + 1

        # highspy's type stubs lack some of its methods.
        self.highs: Any = SilentHighs()
        options: dict[str, Any] = {"solver": "simplex", "simplex_dual_edge_weight_strategy": 1, "threads": threads}
        for name, value in options.items():
            self.highs.setOptionValue(name, value)
        self.highs.addVars(len(flow_columns), matrices.lb[flow_columns], matrices.ub[flow_columns])
        self.highs.changeColsCost(len(flow_columns), np.arange(len(flow_columns)), matrices.c[flow_columns])
        lower, upper = _row_bounds(self.right_side, self.sense)
        matrix = self.matrix
        self.highs.addRows(matrix.shape[0], lower, upper, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)

    def try_plant(self, counts: Floats) -> Trial:
        """Run the plant with these counts through all cases, and return its cuts."""
        right_side = self.right_side - self.coupling @ counts
        lower, upper = _row_bounds(right_side[self.coupled_rows], self.sense[self.coupled_rows])
        self.highs.changeRowsBounds(len(self.coupled_rows), self.coupled_rows, lower, upper)
        self.highs.run()
        status = self.highs.getModelStatus()
        if status != highspy.HighsModelStatus.kOptimal:
            raise SolverError(f"HiGHS could not run a trial plant: {self.highs.modelStatusToString(status)}.")
        dual = np.asarray(self.highs.getSolution().row_dual)
        # In the stress cases the duals are zero outside the spells, so each spell gives a valid cut of its own.
        rows = np.flatnonzero(self.is_stress_row & (abs(dual) > _NEGLIGIBLE))
        spell_of_row = _connected_rows(self.matrix[rows]) if len(rows) else rows
        spells = self._cuts(dual, rows, spell_of_row)
        missing_share = spells.at(counts) / np.maximum(spells.constant, _NEGLIGIBLE)
        failed_count = int((missing_share > SHORTFALL_TOLERANCE).sum())
        worst = np.argsort(-missing_share)[: min(_MAX_SPELLS_PER_TRIAL, failed_count)]
        return Trial(self._cuts(dual, self.expected_rows, self.period_of_row), spells.subset(worst))

    def _cuts(self, dual: Floats, rows: NDArray[np.intp], group: NDArray[np.intp]) -> Cuts:
        """Return one cut for each group of these rows: the sum of the rows, weighted by their duals."""
        weights = sparse.csr_array((dual[rows], (group, rows)), (group.max(initial=-1) + 1, len(dual)))
        return Cuts(weights @ self.right_side, (weights @ self.coupling).toarray())
