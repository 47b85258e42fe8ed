"""Small instances, solved to a proven optimum.

Limits are on size and on nodes, never on time, so that the machine's speed cannot change a result.
"""

import logging
import math
from dataclasses import dataclass
from itertools import combinations

import highspy
import numpy as np
from highspy._core import _Highs
from numpy.typing import NDArray
from scipy import sparse

from sitegrid.core.errors import SolverError
from sitegrid.siting.open_choices import OpenChoices
from sitegrid.siting.problem import Indices

logger = logging.getLogger(__name__)

_MOST_FREE_SITES = 200
_MOST_SELECTIONS = 200_000
_MOST_ENUMERATED_COUNTS = 200_000_000
_COUNTS_AT_ONCE = 2_000_000
# The search has already found a good selection, so the solver's time should go to the proof.
_OPTIONS: dict[str, bool | int | float] = {
    "output_flag": False,
    "mip_rel_gap": 0.0,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
}


@dataclass(frozen=True)
class Limits:
    entries: int
    """The largest MILP that is tried: free sites times distinct contested windows."""
    nodes: int


QUICK, TIGHT = Limits(5000, 2000), Limits(30_000, 20_000)


@dataclass(frozen=True)
class SmallInstance:
    """The free sites and the contested windows, with equal windows merged."""

    stakes: OpenChoices
    covers: NDArray[np.uint8]
    """Free sites by distinct windows."""
    weights: Indices
    """The windows that each distinct one stands for."""
    needed: Indices
    """The threshold less the fixed sites that cover the window."""
    least: Indices
    """The fewest free sites that any selection covers the window with."""

    @classmethod
    def of(cls, stakes: OpenChoices) -> "SmallInstance | None":
        if not 0 < len(stakes.free) <= _MOST_FREE_SITES:
            return None
        covers = stakes.coverage.rows(stakes.free)[:, stakes.contested]
        fixed = stakes.coverage.counts(stakes.fixed)[stakes.contested]
        keys = np.vstack([np.packbits(covers, axis=0), fixed])
        _, first, weights = np.unique(keys, axis=1, return_index=True, return_counts=True)
        least = stakes.least[stakes.contested] - fixed
        return cls(stakes, covers[:, first], weights, stakes.threshold - fixed[first], least[first])

    @property
    def enumerable(self) -> bool:
        """Whether to count every selection instead. A MILP's weak relaxation can take minutes on as few as 20 sites."""
        selections = math.prod(math.comb(len(free), count) for free, count in self.stakes.choices)
        return selections <= _MOST_SELECTIONS and selections * len(self.weights) <= _MOST_ENUMERATED_COUNTS

    def enumerate(self) -> Indices:
        """The best of all selections."""
        options = [_subsets(len(free), count) for free, count in self.stakes.choices]
        shape = [len(subsets) for subsets in options]
        # Sums of at most a few hundred ones are exact in single precision.
        covers, selections = self.covers.astype(np.float32), math.prod(shape)
        batches = selections * max(self.covers.shape) // _COUNTS_AT_ONCE + 1
        best, most = np.zeros(len(covers), bool), -1
        for batch in np.array_split(np.arange(selections), min(batches, selections)):
            parts = zip(options, np.unravel_index(batch, shape), strict=True)
            chosen = np.hstack([subsets[picks] for subsets, picks in parts])
            covered = (chosen.astype(np.float32) @ covers >= self.needed) @ self.weights
            if covered.max() > most:
                best, most = chosen[covered.argmax()], covered.max()
        logger.info("Counting all %d selections proved the optimum.", selections)
        return self.stakes.with_fixed(self.stakes.free[best])

    def branch(self, incumbent: Indices, nodes: int) -> tuple[Indices, int]:
        """Problem 2 as a MILP: the best selection within ``nodes``, and a bound that it meets if it is the optimum."""
        stakes, (sites, windows) = self.stakes, self.covers.shape
        highs = self._model()
        highs.setOptionValue("mip_max_nodes", nodes)
        chosen = np.isin(stakes.free, incumbent)
        values = np.concatenate([chosen, chosen.astype(int) @ self.covers >= self.needed]).astype(float)
        highs.setSolution(sites + windows, np.arange(sites + windows, dtype=np.int32), values)
        highs.run()
        status = highs.getModelStatus()
        if status not in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kSolutionLimit):
            raise SolverError(f"HiGHS ended the siting MILP with: {highs.modelStatusToString(status)}.")
        found = stakes.with_fixed(stakes.free[np.array(highs.getSolution().col_value[:sites]) > 0.5])
        best = max(incumbent, found, key=stakes.covered)
        if status == highspy.HighsModelStatus.kOptimal:
            logger.info("The MILP proved the optimum.")
            return best, stakes.covered(best)
        logger.info("The MILP reached its limit of %d nodes.", nodes)
        # The objective is a whole number. The allowance is for the solver's tolerances.
        bound = min(highs.getInfo().mip_dual_bound, float(self.weights.sum()))
        return best, stakes.certain + math.floor(bound * (1 + 1e-6) + 1e-3)

    def _model(self) -> _Highs:
        """A binary for each site and window, with count >= least + (needed - least) x window."""
        sites, windows = self.covers.shape
        columns = np.arange(sites + windows, dtype=np.int32)
        # The subclass highspy.Highs prints a banner before it can be silenced.
        highs = _Highs()
        for option, value in _OPTIONS.items():
            highs.setOptionValue(option, value)
        highs.addVars(len(columns), np.zeros(len(columns)), np.ones(len(columns)))
        highs.changeColsIntegrality(len(columns), columns, np.ones(len(columns), np.uint8))
        highs.changeColsCost(windows, columns[sites:], self.weights.astype(float))
        highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
        rows = sparse.csr_array(np.hstack([self.covers.T, np.diag(self.least - self.needed)]).astype(float))
        lower, upper = self.least.astype(float), np.full(windows, np.inf)
        highs.addRows(windows, lower, upper, rows.nnz, rows.indptr, rows.indices, rows.data)
        first = 0
        for free, count in self.stakes.choices:
            highs.addRow(float(count), float(count), len(free), columns[first : first + len(free)], np.ones(len(free)))
            first += len(free)
        return highs


def _subsets(size: int, count: int) -> NDArray[np.bool_]:
    """A row for each way to choose ``count`` of ``size``."""
    if 2 * count > size:
        return ~_subsets(size, size - count)
    members = np.array(list(combinations(range(size), count)))
    subsets = np.zeros((len(members), size), bool)
    np.put_along_axis(subsets, members, True, axis=1)
    return subsets
