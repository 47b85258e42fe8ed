"""Running one plant after another through every case, and learning from the duals what holds for all plants.

With the counts n fixed, operation is the LP: minimise c y subject to A y (=, <=) b - T n and y >= 0. Any of its dual
solutions p bounds the optimum from below by p (b - T n), whatever n is (Benders, 1962).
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
from sitegrid.companions.hybrid.problem import Problem
from sitegrid.companions.hybrid.steps import intervals, operating_steps
from sitegrid.core.errors import SolverError

Floats = NDArray[np.float64]

SHORTFALL_TOLERANCE = 1e-8
"""The share of a spell's demand that may be missing."""
_SPELLS_PER_TRIAL = 12
_NOISE = 1e-9


@dataclass(frozen=True)
class Cuts:
    """A row each: ``constant - slopes @ counts`` is at most a period's fuel, or at most 0 for a spell's shortfall."""

    constant: Floats
    slopes: Floats

    def at(self, counts: Floats) -> Floats:
        return self.constant - self.slopes @ counts

    def only(self, rows: NDArray[np.intp]) -> "Cuts":
        return Cuts(self.constant[rows], self.slopes[rows])


@dataclass(frozen=True)
class Trial:
    fuel: Cuts
    """For each cyclic period of the expected case. They are exact at the plant that was tried."""
    shortfalls: Cuts
    """For the worst spells in which the plant fails the adequacy case or a calm. None, if it is feasible."""

    @property
    def feasible(self) -> bool:
        return not len(self.shortfalls.constant)


def _linked(matrix: sparse.csr_array) -> NDArray[np.intp]:
    """Number the rows, so that those which share a variable share a number."""
    graph = sparse.block_array([[None, matrix], [matrix.T, None]], format="csr")
    return np.unique(connected_components(graph, directed=False)[1][: matrix.shape[0]], return_inverse=True)[1]


class Bench:
    """The operating LP, which HiGHS solves again from its last basis for each plant."""

    def __init__(self, problem: Problem, threads: int) -> None:
        model = linopy.Model()
        model.add_variables(0, coords=[problem.items.index], name="count")
        table, factors = intervals(problem)
        steps = operating_steps(problem, table, always_adequacy=True)
        model.add_objective(Operation(model, problem, steps, factors, may_shed=True).fuel_and_shortfall())
        matrices, size = model.matrices, len(problem.items)
        assert matrices.A is not None
        flows = size + np.flatnonzero(matrices.ub[size:] > 0)
        self.coupling, self.matrix = matrices.A[:, :size], matrices.A[:, flows]
        self.bound, self.sense = matrices.b, matrices.sense
        self.coupled = np.flatnonzero(abs(self.coupling).sum(axis=1)).astype(np.int32)

        block = _linked(self.matrix)
        demand_rows = np.searchsorted(matrices.clabels, model.constraints["demand"].labels.to_numpy())
        costed = np.unique(block[demand_rows[steps.hours > 0]])
        self.stressed = ~np.isin(block, costed)
        self.rows = np.flatnonzero(~self.stressed)
        # Without a battery every step stands alone. Months keep the cuts few.
        month = np.zeros(block.max() + 1, np.intp)
        month[block[demand_rows]] = table.month.to_numpy()[steps.interval]
        self.period = np.unique(month[block[self.rows]], return_inverse=True)[1]
        self.periods = int(self.period.max()) + 1

        # highspy's type stubs lack some of its methods.
        self.highs: Any = highspy.Highs()
        self.highs.silent()
        options: dict[str, Any] = {"solver": "simplex", "simplex_dual_edge_weight_strategy": 1, "threads": threads}
        for name, value in options.items():
            self.highs.setOptionValue(name, value)
        self.highs.addVars(len(flows), matrices.lb[flows], matrices.ub[flows])
        self.highs.changeColsCost(len(flows), np.arange(len(flows)), matrices.c[flows])
        A = self.matrix
        self.highs.addRows(A.shape[0], *self._limits(self.bound, self.sense), A.nnz, A.indptr, A.indices, A.data)

    @staticmethod
    def _limits(bound: Floats, sense: NDArray[np.str_]) -> tuple[Floats, Floats]:
        return np.where(sense == "<", -np.inf, bound), np.where(sense == ">", np.inf, bound)

    def try_plant(self, counts: Floats) -> Trial:
        bound = (self.bound - self.coupling @ counts)[self.coupled]
        self.highs.changeRowsBounds(len(bound), self.coupled, *self._limits(bound, self.sense[self.coupled]))
        self.highs.run()
        if (status := self.highs.getModelStatus()) != highspy.HighsModelStatus.kOptimal:
            raise SolverError(f"HiGHS could not run a trial plant: {self.highs.modelStatusToString(status)}.")
        dual = np.asarray(self.highs.getSolution().row_dual)
        # The duals of the stressed cases are zero but for spells from a full battery to a shortfall. Each is a proof
        # of its own.
        rows = np.flatnonzero(self.stressed & (abs(dual) > _NOISE))
        spells = self._cuts(dual, rows, _linked(self.matrix[rows]) if len(rows) else rows)
        share = spells.at(counts) / np.maximum(spells.constant, _NOISE)
        worst = np.argsort(-share)[: min(_SPELLS_PER_TRIAL, int((share > SHORTFALL_TOLERANCE).sum()))]
        return Trial(self._cuts(dual, self.rows, self.period), spells.only(worst))

    def _cuts(self, dual: Floats, rows: NDArray[np.intp], group: NDArray[np.intp]) -> Cuts:
        weights = sparse.csr_array((dual[rows], (group, rows)), (group.max(initial=-1) + 1, len(dual)))
        return Cuts(weights @ self.bound, (weights @ self.coupling).toarray())
