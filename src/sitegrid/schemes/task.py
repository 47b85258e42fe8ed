"""What every siting scheme is given, and what it returns."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sitegrid.config.stages import Siting, Sizing
from sitegrid.resource.profiles import profile_blocks
from sitegrid.siting.bitsets import Coverage
from sitegrid.siting.problem import Indices, SitingProblem

if TYPE_CHECKING:
    from sitegrid.sizing.solver import Solver
    from sitegrid.sizing.system import SitedSystem


@dataclass(frozen=True)
class SizingModel:
    """The power system with every candidate in it, on the periods that a scheme may price."""

    system: "SitedSystem"
    settings: Sizing
    solver: "Solver"


@dataclass(frozen=True)
class SitingTask:
    """One choice of sites. The last three fields are filled only if the scheme's line in the table asks for them."""

    sites: pd.DataFrame
    """The candidates, with ``country``, ``lon``, ``lat``, ``potential_gw``, ``legacy`` and ``mean_factor``.

    For a scheme that needs costs, in a study whose sites differ in costs or wakes, they also have the columns of
    ``sites/assessment.csv``.
    """
    problem: SitingProblem
    """The quotas and the legacy sites. ``problem.best_by(score)`` selects the highest scores that they allow."""
    profiles_path: str
    settings: Siting = field(default_factory=Siting)
    threads: int = 1
    years: Sequence[int] | None = None
    """The years that the scheme may see. By default, all."""
    floors_gw: Mapping[str, float] = field(default_factory=dict)
    """The floors on offshore capacity. A selection that is too small for them gets other sites swapped in."""
    coverage: Coverage | None = None
    sizing: SizingModel | None = None
    starts: Mapping[str, Indices] = field(default_factory=dict)
    """The selections of other schemes."""

    def capacity_factors(self) -> pd.DataFrame:
        """Load the capacity factors of all candidates, by period and site, in the years that the scheme may see."""
        return pd.concat(profile_blocks(self.profiles_path, self.years))

    def within_floors(self, selected: Indices, score: ArrayLike) -> Indices:
        """Return the selection after the fewest swaps that meet the floors. High scores are preferred."""
        if not self.floors_gw:
            return selected
        # Imported here, since SciPy's solvers would slow every selection.
        from sitegrid.schemes.floors import within_floors

        return within_floors(selected, np.asarray(score, float), self.sites, self.problem, self.floors_gw)


@dataclass(frozen=True)
class Selection:
    """A scheme's answer. One that sizes the system also gives its costs, in million EUR over the periods priced."""

    sites: Indices
    """Positions among the candidates, in ascending order."""
    costs_meur: Mapping[str, float] = field(default_factory=dict)
    """Of this selection and of each start, by scheme."""
    lower_bound_meur: float | None = None
    """No selection costs less."""
    worth: Callable[[], pd.DataFrame] | None = None
    """Returns what each candidate is worth at the prices of this selection, as ``sizing.worth`` does."""


def siting_problem(
    sites: pd.DataFrame,
    quotas: pd.Series,
    partitioned: bool,
    force_in: Sequence[str] = (),
    rule_out: Sequence[str] = (),
) -> SitingProblem:
    """One region for each country if ``partitioned``, or else one region with the sum of the quotas.

    A site that is forced in is selected as a legacy site is. Those ruled out form a further region, whose quota is 0.
    """
    is_fixed = sites.legacy.to_numpy(bool) | sites.index.isin(force_in)
    regions = quotas.index.get_indexer(sites.country) if partitioned else np.zeros(len(sites), int)
    counts = quotas.to_numpy() if partitioned else np.array([quotas.sum()])
    if len(rule_out):
        regions = np.where(sites.index.isin(rule_out), len(counts), regions)
        counts = np.minimum(np.append(counts, 0), np.bincount(regions, minlength=len(counts) + 1))
    return SitingProblem.checked(len(sites), counts, regions, is_fixed)
