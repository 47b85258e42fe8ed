"""The inputs of a plan, as labelled arrays."""

from dataclasses import dataclass, replace
from itertools import chain

import numpy as np
import pandas as pd
import xarray as xr
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from sitegrid.companions.regional.config import Policy
from sitegrid.core.economics import HOURS_PER_YEAR
from sitegrid.core.errors import listing


@dataclass(frozen=True)
class PlanningProblem:
    """Everything that a plan is made from. Each array lists its dimensions and its symbol. Years are consecutive."""

    policy: Policy
    share: xr.DataArray
    """The share of demand and of the budget, by region (s). The shares add up to 1."""
    construction_years: xr.DataArray
    """The construction time, by source (ct)."""
    potential_mw: xr.DataArray
    """The highest possible capacity including what exists, by region and source (pmax)."""
    existing_mw: xr.DataArray
    """The capacity before the first year, by region and source (X0)."""
    capacity_factor: xr.DataArray
    """The mean output per MW, by region and source (cf)."""
    construction_cost_per_mw: xr.DataArray
    """The cost of building, by region, source and year (ucc)."""
    operating_cost_per_mwh: xr.DataArray
    """The cost of generating, by region, source and year (ucop)."""
    demand_mwh: xr.DataArray
    """The national demand, by year (d)."""
    renewable_share: xr.DataArray
    """The share of demand that renewables must supply, by year (dmin)."""
    budget: xr.DataArray
    """The national budget, by year (b). It is infinite in a year without a limit."""
    min_mw: xr.DataArray
    """The lower bound on the national capacity, by source and year."""
    max_mw: xr.DataArray
    """The upper bound on the national capacity, by source and year. It is infinite where there is none."""
    links: pd.DataFrame
    """A row with `from`, `to` and `distance_km` (dis) for each pair of neighbours."""

    @property
    def printed(self) -> bool:
        """Whether the formulation is the one printed in the paper, without the corrections."""
        return self.policy.formulation == "printed"

    @property
    def regions(self) -> pd.Index:
        return self.share.indexes["region"]

    @property
    def sources(self) -> pd.Index:
        return self.construction_years.indexes["source"]

    @property
    def years(self) -> pd.Index:
        return self.demand_mwh.indexes["year"]

    @property
    def elapsed_years(self) -> xr.DataArray:
        """The years since the first year of the plan (t - 1)."""
        return self.demand_mwh.year - self.years[0]

    @property
    def discount_factor(self) -> xr.DataArray:
        return (1 + self.policy.discount_rate) ** -self.elapsed_years.astype(float)

    @property
    def mwh_per_mw(self) -> xr.DataArray:
        return HOURS_PER_YEAR * self.capacity_factor

    @property
    def target_mwh(self) -> xr.DataArray:
        return self.demand_mwh * self.renewable_share

    @property
    def can_be_finished(self) -> xr.DataArray:
        """Whether a plant begun in the first year is ready, by source and year. It always is in the printed model."""
        return (self.construction_years <= self.elapsed_years + 1) | self.printed

    @property
    def arcs(self) -> pd.DataFrame:
        """The links with a row for each direction."""
        back = self.links.rename(columns={"from": "to", "to": "from"})
        return pd.concat([self.links, back], ignore_index=True).rename_axis("arc")

    def islands(self) -> list[list[str]]:
        """Return the groups of regions that are connected by links, the largest first."""
        ends = tuple(self.regions.get_indexer(self.links[end]) for end in ("from", "to"))
        graph = coo_array((np.ones(len(self.links)), ends), shape=(len(self.regions),) * 2)
        count, group = connected_components(graph, directed=False)
        islands = [list(self.regions[group == number]) for number in range(count)]
        return sorted(islands, key=len, reverse=True)

    def warnings(self) -> list[str]:
        """Return warnings about inputs that may not have the effect that a planner expects."""
        warnings = []
        factors = self.capacity_factor.where(self.potential_mw > 0).to_series().dropna()
        given = {
            "capacity factors": (factors != 1).any(),
            "existing capacity": self.existing_mw.any(),
            "the fossil price": self.policy.fossil_price_per_mwh,
            "the discount rate": self.policy.discount_rate,
        }
        given_names = [name for name, is_given in given.items() if is_given]
        if self.printed and given_names:
            warnings.append(f"The printed formulation leaves out what was given for: {listing(given_names)}.")
        if not self.printed and (factors == 1).any():
            pairs = listing(f"{source} in {region}" for region, source in factors.index[factors == 1])
            which = pairs if given["capacity factors"] else "every source"
            warnings.append(f"The capacity factor of {which} is 1, the default, which means full output all year.")
        disconnected = list(chain.from_iterable(self.islands()[1:]))
        if disconnected:
            warnings.append(
                f"No link joins {listing(disconnected)} to the rest, so each part must make exactly its share of the "
                "renewable energy. Links are given in `regional.inputs.links`."
            )
        return warnings

    def as_formulated(self) -> "PlanningProblem":
        """Return the problem without the inputs that its formulation does not use."""
        if not self.printed:
            return self
        return replace(
            self,
            capacity_factor=xr.ones_like(self.capacity_factor),
            existing_mw=xr.zeros_like(self.existing_mw),
            policy=self.policy.model_copy(update={"fossil_price_per_mwh": 0.0, "discount_rate": 0.0}),
        )
