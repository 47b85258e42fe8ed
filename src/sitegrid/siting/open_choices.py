"""Which sites and windows a selection can still decide."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sitegrid.siting.bitsets import Coverage
from sitegrid.siting.problem import Indices, SitingProblem


@dataclass(frozen=True)
class OpenChoices:
    coverage: Coverage
    threshold: int
    problem: SitingProblem
    fixed: Indices
    """The sites that every selection holds."""
    choices: list[tuple[Indices, int]]
    """For each region that has a choice, its free sites and how many of them to select."""
    least: Indices
    """Each window's lowest count under any selection."""
    contested: NDArray[np.bool_]
    """The windows that some selections cover and others do not."""

    @classmethod
    def of(cls, coverage: Coverage, threshold: int, problem: SitingProblem) -> "OpenChoices":
        choices = [(free, count) for free, count in problem.choices() if 0 < count < len(free)]
        full = [free for free, count in problem.choices() if count == len(free)]
        fixed = np.concatenate([np.flatnonzero(problem.legacy), *full])
        least = coverage.counts(fixed)
        most = least.copy()
        for free, count in choices:
            covering = coverage.counts(free)
            least += np.maximum(count - (len(free) - covering), 0)
            most += np.minimum(covering, count)
        return cls(coverage, threshold, problem, fixed, choices, least, (least < threshold) & (most >= threshold))

    @property
    def free(self) -> Indices:
        """The sites of ``choices``, region by region."""
        return np.concatenate([np.empty(0, np.int64), *(free for free, _ in self.choices)])

    @property
    def certain(self) -> int:
        """The windows that every selection covers."""
        return int(np.count_nonzero(self.least >= self.threshold))

    @property
    def counting_bound(self) -> int:
        """The windows that some selection covers. No one selection need cover them all."""
        return self.certain + int(np.count_nonzero(self.contested))

    def covered(self, sites: Indices) -> int:
        return self.coverage.covered(sites, self.threshold)

    def with_fixed(self, chosen: Indices) -> Indices:
        """The whole selection, from the chosen ones among the free sites."""
        return np.sort(np.concatenate([self.fixed, chosen]))
