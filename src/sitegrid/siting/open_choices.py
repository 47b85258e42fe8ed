"""The sites and windows that the quotas leave open, and which a search therefore has to decide."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sitegrid.siting.bitsets import Coverage
from sitegrid.siting.problem import Indices, SitingProblem


@dataclass(frozen=True)
class OpenChoices:
    """A siting problem with its coverage, split into what is the same in every selection and what is not."""

    coverage: Coverage
    threshold: int
    problem: SitingProblem
    fixed_sites: Indices
    """The sites that are in every selection."""
    by_region: list[tuple[Indices, int]]
    """For each region that has a choice, its free sites and how many of them to select."""
    lowest_counts: Indices
    """For each window, its lowest count under any selection."""
    is_undecided: NDArray[np.bool_]
    """For each window, whether some selections cover it and others do not."""

    @classmethod
    def of(cls, coverage: Coverage, threshold: int, problem: SitingProblem) -> "OpenChoices":
        """Work out what the problem leaves open."""
        by_region = [(free, count) for free, count in problem.choices() if 0 < count < len(free)]
        fully_selected = [free for free, count in problem.choices() if count == len(free)]
        fixed_sites = np.concatenate([np.flatnonzero(problem.legacy), *fully_selected])
        lowest_counts = coverage.counts(fixed_sites)
        highest_counts = lowest_counts.copy()
        for free, count in by_region:
            covering = coverage.counts(free)
            not_covering = len(free) - covering
            lowest_counts += np.maximum(count - not_covering, 0)
            highest_counts += np.minimum(covering, count)
        is_undecided = (lowest_counts < threshold) & (highest_counts >= threshold)
        return cls(coverage, threshold, problem, fixed_sites, by_region, lowest_counts, is_undecided)

    @property
    def free_sites(self) -> Indices:
        """The sites that may or may not be selected, sorted by region."""
        return np.concatenate([np.empty(0, np.int64), *(free for free, _ in self.by_region)])

    @property
    def always_covered(self) -> int:
        """The number of windows that every selection covers."""
        return int(np.count_nonzero(self.lowest_counts >= self.threshold))

    @property
    def counting_bound(self) -> int:
        """The number of windows that some selection covers. There may be no single selection that covers them all."""
        return self.always_covered + int(np.count_nonzero(self.is_undecided))

    def covered(self, sites: Indices) -> int:
        """Return the number of windows that a whole selection covers."""
        return self.coverage.covered(sites, self.threshold)

    def with_fixed_sites(self, chosen: Indices) -> Indices:
        """Return the whole selection that consists of the ``chosen`` free sites and the fixed ones."""
        return np.sort(np.concatenate([self.fixed_sites, chosen]))
