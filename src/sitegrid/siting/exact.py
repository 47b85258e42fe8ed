"""Solve small instances to a proven optimum, by enumeration or as a mixed-integer linear program (MILP).

Limits are on size and on nodes, never on time, so that the machine's speed cannot change a result.
"""

import logging
import math
from dataclasses import dataclass
from itertools import combinations

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from sitegrid.core.errors import SolverError
from sitegrid.core.highs import SilentHighs
from sitegrid.siting.open_choices import OpenChoices
from sitegrid.siting.problem import Indices

logger = logging.getLogger(__name__)

_MAX_FREE_SITES = 200
_MAX_ENUMERATED_SELECTIONS = 200_000
_MAX_ENUMERATED_COUNTS = 200_000_000
_COUNTS_PER_BATCH = 2_000_000
# The search has already found a good selection, so the solver's time should go to the proof.
_HIGHS_OPTIONS: dict[str, bool | int | float] = {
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
class MilpLimits:
    """How much work an attempt at the MILP may take."""

    entries: int
    """The size of the largest MILP that is tried, as free sites times distinct undecided windows."""
    nodes: int
    """The number of branch-and-bound nodes."""


QUICK_LIMITS = MilpLimits(entries=5000, nodes=2000)
TIGHT_LIMITS = MilpLimits(entries=30_000, nodes=20_000)


@dataclass(frozen=True)
class SmallInstance:
    """The free sites and the undecided windows, with equal windows merged into one."""

    choices: OpenChoices
    covers: NDArray[np.uint8]
    """The coverage matrix of free sites by distinct windows."""
    weights: Indices
    """For each distinct window, the number of windows that it stands for."""
    needed: Indices
    """For each distinct window, the number of free sites that must cover it."""
    lowest_counts: Indices
    """For each distinct window, the fewest free sites that cover it in any selection."""

    @classmethod
    def of(cls, choices: OpenChoices) -> "SmallInstance | None":
        """Return the instance, or None if there are no free sites or too many."""
        if not 0 < len(choices.free_sites) <= _MAX_FREE_SITES:
            return None
        covers = choices.coverage.rows(choices.free_sites)[:, choices.is_undecided]
        fixed_counts = choices.coverage.counts(choices.fixed_sites)[choices.is_undecided]
        window_keys = np.vstack([np.packbits(covers, axis=0), fixed_counts])
        _, distinct, weights = np.unique(window_keys, axis=1, return_index=True, return_counts=True)
        needed = choices.threshold - fixed_counts
        lowest_counts = choices.lowest_counts[choices.is_undecided] - fixed_counts
        return cls(choices, covers[:, distinct], weights, needed[distinct], lowest_counts[distinct])

    @property
    def can_be_enumerated(self) -> bool:
        """Whether it is quick to score every selection. The MILP can take minutes on as few as 20 sites."""
        selections = math.prod(math.comb(len(free), count) for free, count in self.choices.by_region)
        return selections <= _MAX_ENUMERATED_SELECTIONS and selections * len(self.weights) <= _MAX_ENUMERATED_COUNTS

    def solve_by_enumeration(self) -> Indices:
        """Score every selection, and return the best."""
        subsets_by_region = [_subsets(len(free), count) for free, count in self.choices.by_region]
        subset_counts = [len(subsets) for subsets in subsets_by_region]
        selections = math.prod(subset_counts)
        batches = selections * max(self.covers.shape) // _COUNTS_PER_BATCH + 1
        # Sums of at most a few hundred ones are exact in single precision.
        covers = self.covers.astype(np.float32)
        best, best_covered = np.zeros(len(covers), bool), -1
        for batch in np.array_split(np.arange(selections), min(batches, selections)):
            picks_by_region = np.unravel_index(batch, subset_counts)
            is_chosen = np.hstack(
                [subsets[picks] for subsets, picks in zip(subsets_by_region, picks_by_region, strict=True)]
            )
            counts = is_chosen.astype(np.float32) @ covers
            covered = (counts >= self.needed) @ self.weights
            if covered.max() > best_covered:
                best, best_covered = is_chosen[covered.argmax()], covered.max()
        logger.info("Counting all %d selections proved the optimum.", selections)
        return self.choices.with_fixed_sites(self.choices.free_sites[best])

    def solve_as_milp(self, incumbent: Indices, nodes: int) -> tuple[Indices, int]:
        """Solve problem 2 from the selection ``incumbent``, within a number of ``nodes``.

        Returns the best selection found and an upper bound. The selection meets the bound if it is proven optimal.
        """
        choices = self.choices
        site_count = len(self.covers)
        highs = self._build_milp()
        highs.setOptionValue("mip_max_nodes", nodes)
        is_chosen = np.isin(choices.free_sites, incumbent)
        is_covered = is_chosen.astype(int) @ self.covers >= self.needed
        start = np.concatenate([is_chosen, is_covered]).astype(float)
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
        highs.run()

        status = highs.getModelStatus()
        if status not in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kSolutionLimit):
            raise SolverError(f"HiGHS ended the siting MILP with: {highs.modelStatusToString(status)}.")
        is_chosen = np.array(highs.getSolution().col_value[:site_count]) > 0.5
        found = choices.with_fixed_sites(choices.free_sites[is_chosen])
        best = max(incumbent, found, key=choices.covered)
        if status == highspy.HighsModelStatus.kOptimal:
            logger.info("The MILP proved the optimum.")
            return best, choices.covered(best)
        logger.info("The MILP reached its limit of %d nodes.", nodes)
        bound = min(highs.getInfo().mip_dual_bound, float(self.weights.sum()))
        # The objective is a whole number, so the bound is rounded down, after allowing for the solver's tolerances.
        return best, choices.always_covered + math.floor(bound * (1 + 1e-6) + 1e-3)

    def _build_milp(self) -> highspy.Highs:
        """Build the MILP, which has a binary for each site and a binary y for each window.

        A window's row is count >= lowest + (needed - lowest) y. Each region has a row for its quota.
        """
        site_count, window_count = self.covers.shape
        columns = np.arange(site_count + window_count, dtype=np.int32)
        highs = SilentHighs()
        for option, value in _HIGHS_OPTIONS.items():
            highs.setOptionValue(option, value)
        highs.addVars(len(columns), np.zeros(len(columns)), np.ones(len(columns)))
        highs.changeColsIntegrality(len(columns), columns, np.ones(len(columns), np.uint8))
        highs.changeColsCost(window_count, columns[site_count:], self.weights.astype(float))
        highs.changeObjectiveSense(highspy.ObjSense.kMaximize)

        rows = sparse.csr_array(np.hstack([self.covers.T, np.diag(self.lowest_counts - self.needed)]).astype(float))
        lower, upper = self.lowest_counts.astype(float), np.full(window_count, np.inf)
        highs.addRows(window_count, lower, upper, rows.nnz, rows.indptr, rows.indices, rows.data)
        first = 0
        for free, count in self.choices.by_region:
            highs.addRow(float(count), float(count), len(free), columns[first : first + len(free)], np.ones(len(free)))
            first += len(free)
        return highs


def _subsets(size: int, count: int) -> NDArray[np.bool_]:
    """Return a row of booleans for each way to choose ``count`` items out of ``size``."""
    if 2 * count > size:
        return ~_subsets(size, size - count)
    members = np.array(list(combinations(range(size), count)))
    subsets = np.zeros((len(members), size), bool)
    np.put_along_axis(subsets, members, True, axis=1)
    return subsets
