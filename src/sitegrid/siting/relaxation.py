"""The paper's start: problem 2 with the sites binary and the windows continuous.

In this relaxation a window is worth min(1, count / threshold), which is concave in the sites. So it is solved by outer
approximation. HiGHS sees only tangents to the worth of a few groups of windows. It never sees the coverage matrix,
which at the paper's size has tens of millions of entries.
"""

import logging
import time

import highspy
import numpy as np
from numpy.typing import NDArray

from sitegrid.core.errors import SolverError
from sitegrid.core.highs import SilentHighs
from sitegrid.siting.bitsets import Coverage, pack
from sitegrid.siting.problem import Indices, SitingProblem

logger = logging.getLogger(__name__)

Floats = NDArray[np.floating]
_WINDOW_GROUPS = 8
_TOLERANCE = 1e-7
_STEP_LENGTHS = np.array([0, 0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.75, 1])
_MAX_TANGENTS = 400


class _MasterProblem:
    """Maximises the worth of the groups of windows, each limited by its tangents, over selections that meet the quotas.

    Its columns are the sites, and then the worth of each group.
    """

    def __init__(self, coverage: Coverage, threshold: int, problem: SitingProblem) -> None:
        self.coverage = coverage
        self.threshold = threshold
        self.site_count = len(problem.legacy)
        self.quota_rows = len(problem.quotas)
        self.is_binary = False
        words = coverage.bits.shape[1]
        self.first_words = np.unique(np.linspace(0, words, _WINDOW_GROUPS, endpoint=False).astype(int))
        self.group_sizes = np.diff(64 * self.first_words, append=coverage.windows).astype(float)
        group_count = len(self.group_sizes)

        self.highs = SilentHighs()
        self.highs.addVars(self.site_count, problem.legacy.astype(float), np.ones(self.site_count))
        self.highs.addVars(group_count, np.zeros(group_count), self.group_sizes)
        group_columns = np.arange(group_count, dtype=np.int32) + self.site_count
        self.highs.changeColsCost(group_count, group_columns, np.ones(group_count))
        self.highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
        for region, quota in enumerate(problem.quotas):
            sites = np.flatnonzero(problem.regions == region).astype(np.int32)
            self.highs.addRow(float(quota), float(quota), len(sites), sites, np.ones(len(sites)))

    def add_tangents(self, counts: Floats) -> None:
        """Add each group's tangent at these counts.

        In a tangent, a window that is short of the threshold is worth count / threshold, and any other is worth 1.
        """
        is_short = pack((counts < self.threshold)[None])
        short_covered = self._bits_by_group(self.coverage.bits & is_short)
        full_windows = self.group_sizes - self._bits_by_group(is_short)[0]
        for group, covered_by_site in enumerate(short_covered.T):
            sites = np.flatnonzero(covered_by_site)
            columns = np.append(sites, self.site_count + group).astype(np.int32)
            coefficients = np.append(-covered_by_site[sites] / self.threshold, 1)
            self.highs.addRow(-np.inf, full_windows[group], len(columns), columns, coefficients)

    def _bits_by_group(self, rows: NDArray[np.uint64]) -> NDArray[np.int32]:
        return np.add.reduceat(np.bitwise_count(rows), self.first_words, axis=1, dtype=np.int32)

    def drop_slack_tangents(self) -> None:
        """Keep the LP small. Tangents that do not bind can be dropped without changing its optimum."""
        if self.highs.getNumRow() > self.quota_rows + _MAX_TANGENTS:
            slack_rows = np.flatnonzero(np.array(self.highs.getSolution().row_dual) == 0)
            tangents = slack_rows[slack_rows >= self.quota_rows].astype(np.int32)
            self.highs.deleteRows(len(tangents), tangents)

    def make_sites_binary(self, mip_gap: float) -> None:
        sites = np.arange(self.site_count, dtype=np.int32)
        self.highs.changeColsIntegrality(len(sites), sites, np.ones(len(sites), np.uint8))
        self.highs.setOptionValue("mip_rel_gap", mip_gap)
        self.is_binary = True

    def solve(self, time_limit_s: float) -> tuple[Floats, float] | None:
        """Return the sites' values and an upper bound on the relaxation, or None if the time ran out."""
        if time_limit_s <= 0:
            return None
        # HiGHS counts an LP's time over all its runs, and a MILP's from the start of this one.
        counted_s = 0 if self.is_binary else self.highs.getRunTime()
        self.highs.setOptionValue("time_limit", time_limit_s + counted_s)
        self.highs.run()
        status, info = self.highs.getModelStatus(), self.highs.getInfo()
        if status == highspy.HighsModelStatus.kTimeLimit:
            return None
        if status != highspy.HighsModelStatus.kOptimal:
            raise SolverError(f"HiGHS ended the siting relaxation with: {self.highs.modelStatusToString(status)}.")
        values = np.array(self.highs.getSolution().col_value[: self.site_count])
        return values, info.mip_dual_bound if self.is_binary else info.objective_function_value


def solve_relaxation(
    coverage: Coverage, threshold: int, problem: SitingProblem, incumbent: Indices, time_limit_s: float, mip_gap: float
) -> Indices:
    """Return a selection within ``mip_gap`` of the relaxation's optimum, or the best one that was found in time.

    Tangents are first gathered with the sites continuous, which is quick, and then with the sites binary.
    """

    def worth(counts: Floats) -> float:
        return float(np.minimum(counts, threshold).sum() / threshold)

    deadline = time.monotonic() + time_limit_s
    tolerance = max(mip_gap, _TOLERANCE)
    master = _MasterProblem(coverage, threshold, problem)
    # The centre is the best fractional selection so far.
    centre = np.isin(np.arange(master.site_count), incumbent).astype(float)
    centre_counts = coverage.counts(incumbent).astype(float)
    incumbent_worth = worth(centre_counts)
    bound = float(coverage.windows)
    master.add_tangents(centre_counts)
    while bound - incumbent_worth > tolerance * max(incumbent_worth, 1):
        solution = master.solve(deadline - time.monotonic())
        if solution is None:
            logger.warning("The relaxation reached its time limit, so another machine may start from other sites.")
            break
        values, new_bound = solution
        bound = min(bound, new_bound)
        shares = values.round() if master.is_binary else values
        used = np.flatnonzero(shares > _TOLERANCE)
        counts = coverage.counts(used, shares[used])
        if not master.is_binary:
            # The master's optimum jumps between corners. Tangents near the centre tighten the bound far more.
            change = counts - centre_counts
            worth_after_steps = [worth(centre_counts + step * change) for step in _STEP_LENGTHS]
            step = _STEP_LENGTHS[np.argmax(worth_after_steps)]
            master.drop_slack_tangents()
            master.add_tangents(centre_counts + max(step, _STEP_LENGTHS[1]) * change)
            centre = centre + step * (values - centre)
            centre_counts = centre_counts + step * change
        master.add_tangents(counts)
        for rounded in (problem.best_by(values), problem.best_by(centre)):
            rounded_worth = worth(coverage.counts(rounded).astype(float))
            if rounded_worth > incumbent_worth:
                incumbent, incumbent_worth = rounded, rounded_worth
        if not master.is_binary and bound - worth(centre_counts) <= tolerance / 2 * max(incumbent_worth, 1):
            master.make_sites_binary(mip_gap / 2)
    logger.info("The relaxation's start is worth %.1f windows, and none more than %.1f.", incumbent_worth, bound)
    return incumbent
