"""The paper's start: problem 2 with the sites binary and the windows continuous.

With y continuous, a window is worth min(1, count / c), which is concave in the sites. So the relaxation is
solved by outer approximation: HiGHS sees only tangents to sums over groups of windows, and never the matrix
itself, which at the paper's size has tens of millions of entries.
"""

import logging
import time

import highspy
import numpy as np
from numpy.typing import NDArray

from sitegrid.core.errors import SolverError
from sitegrid.siting.bitsets import Coverage, pack
from sitegrid.siting.problem import Indices, SitingProblem

logger = logging.getLogger(__name__)

Floats = NDArray[np.floating]
_GROUPS = 8
_EXACT = 1e-7
_STEPS = np.array([0, 0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.75, 1])
_MOST_TANGENTS = 400


class _Master:
    """Maximise the worth of the groups, each under its tangents, over selections that meet the quotas."""

    def __init__(self, coverage: Coverage, threshold: int, problem: SitingProblem) -> None:
        self.coverage, self.threshold, self.sites = coverage, threshold, len(problem.legacy)
        self.first_words = np.unique(np.linspace(0, coverage.bits.shape[1], _GROUPS, endpoint=False).astype(int))
        self.sizes = np.diff(64 * self.first_words, append=coverage.windows).astype(float)
        self.fixed_rows = len(problem.quotas)
        self.highs = highspy.Highs()
        self.highs.silent()
        self.highs.addVars(self.sites, problem.legacy.astype(float), np.ones(self.sites))
        self.highs.addVars(len(self.sizes), np.zeros(len(self.sizes)), self.sizes)
        groups = np.arange(len(self.sizes), dtype=np.int32) + self.sites
        self.highs.changeColsCost(len(groups), groups, np.ones(len(groups)))
        self.highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
        for region, quota in enumerate(problem.quotas):
            members = np.flatnonzero(problem.regions == region).astype(np.int32)
            self.highs.addRow(float(quota), float(quota), len(members), members, np.ones(len(members)))

    def add_tangents(self, counts: Floats) -> None:
        """Windows short of the threshold count by their sites, and the others as 1."""
        short = pack((counts < self.threshold)[None])
        hits = np.add.reduceat(np.bitwise_count(self.coverage.bits & short), self.first_words, axis=1, dtype=np.int32)
        full = self.sizes - np.add.reduceat(np.bitwise_count(short[0]), self.first_words, dtype=np.int32)
        for group, slopes in enumerate(hits.T):
            sites = np.flatnonzero(slopes)
            columns = np.append(sites, self.sites + group).astype(np.int32)
            self.highs.addRow(
                -np.inf, full[group], len(columns), columns, np.append(-slopes[sites] / self.threshold, 1)
            )

    def drop_idle_tangents(self) -> None:
        """Keeps the LP small. Tangents that do not bind can go without changing its optimum."""
        if self.highs.getNumRow() > self.fixed_rows + _MOST_TANGENTS:
            idle = np.flatnonzero(np.array(self.highs.getSolution().row_dual) == 0)
            idle = idle[idle >= self.fixed_rows].astype(np.int32)
            self.highs.deleteRows(len(idle), idle)

    def make_binary(self, mip_gap: float) -> None:
        self.highs.changeColsIntegrality(
            self.sites, np.arange(self.sites, dtype=np.int32), np.ones(self.sites, np.uint8)
        )
        self.highs.setOptionValue("mip_rel_gap", mip_gap)

    def solve(self, seconds: float, binary: bool) -> tuple[Floats, float] | None:
        """The sites' values and a bound on the relaxation, or None if time ran out."""
        if seconds <= 0:
            return None
        # HiGHS counts an LP's time over all its runs, and a MILP's from the start of this one.
        self.highs.setOptionValue("time_limit", seconds + (0 if binary else self.highs.getRunTime()))
        self.highs.run()
        status, info = self.highs.getModelStatus(), self.highs.getInfo()
        if status == highspy.HighsModelStatus.kTimeLimit:
            return None
        if status != highspy.HighsModelStatus.kOptimal:
            raise SolverError(f"HiGHS ended the siting relaxation with: {self.highs.modelStatusToString(status)}.")
        values = np.array(self.highs.getSolution().col_value[: self.sites])
        return values, info.mip_dual_bound if binary else info.objective_function_value


def solve_relaxation(
    coverage: Coverage, threshold: int, problem: SitingProblem, incumbent: Indices, time_limit_s: float, mip_gap: float
) -> Indices:
    """A selection within ``mip_gap`` of the relaxation's optimum, or the best found in time.

    Tangents are first gathered with the sites continuous, which is quick, and then with the sites binary.
    """

    def worth(counts: Floats) -> float:
        return float(np.minimum(counts, threshold).sum() / threshold)

    deadline = time.monotonic() + time_limit_s
    master = _Master(coverage, threshold, problem)
    centre, centre_counts = np.isin(np.arange(master.sites), incumbent).astype(float), coverage.counts(incumbent) * 1.0
    best, bound, binary = worth(centre_counts), float(coverage.windows), False
    master.add_tangents(centre_counts)
    tolerance = max(mip_gap, _EXACT)
    while bound - best > tolerance * max(best, 1):
        solution = master.solve(deadline - time.monotonic(), binary)
        if solution is None:
            logger.warning("The relaxation reached its time limit, so another machine may start from other sites.")
            break
        values, bound = solution[0], min(bound, solution[1])
        shares = values.round() if binary else values
        used = np.flatnonzero(shares > _EXACT)
        counts = coverage.counts(used, shares[used])
        if not binary:
            # The master's optimum jumps between corners. Tangents at the best mixture so far are worth far more.
            step = max(_STEPS, key=lambda step: worth(centre_counts + step * (counts - centre_counts)))
            probe = centre_counts + max(step, _STEPS[1]) * (counts - centre_counts)
            centre, centre_counts = centre + step * (values - centre), centre_counts + step * (counts - centre_counts)
            master.drop_idle_tangents()
            master.add_tangents(probe)
        master.add_tangents(counts)
        for sites in (problem.best_by(values), problem.best_by(centre)):
            if (found := worth(coverage.counts(sites) * 1.0)) > best:
                incumbent, best = sites, found
        if not binary and bound - worth(centre_counts) <= tolerance / 2 * max(best, 1):
            master.make_binary(mip_gap / 2)
            binary = True
    logger.info("The relaxation's start is worth %.1f windows, and none more than %.1f.", best, bound)
    return incumbent
