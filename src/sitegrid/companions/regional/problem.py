"""What a plan is made from, as labelled arrays."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import xarray as xr
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from sitegrid.companions.regional.config import Policy
from sitegrid.core.economics import HOURS_PER_YEAR
from sitegrid.core.errors import listing


@dataclass(frozen=True)
class Problem:
    """Each array's docstring gives the paper's symbol and its dimensions. Years are consecutive."""

    policy: Policy
    share: xr.DataArray
    """s (region). It sums to 1."""
    construction_years: xr.DataArray
    """ct (source)."""
    potential_mw: xr.DataArray
    """pmax (region, source). It includes what exists."""
    existing_mw: xr.DataArray
    """X0 (region, source)."""
    capacity_factor: xr.DataArray
    """cf (region, source)."""
    construction_cost_per_mw: xr.DataArray
    """ucc (region, source, year)."""
    operating_cost_per_mwh: xr.DataArray
    """ucop (region, source, year)."""
    demand_mwh: xr.DataArray
    """d (year)."""
    renewable_share: xr.DataArray
    """dmin (year)."""
    budget: xr.DataArray
    """b (year). Infinite where there is none."""
    min_mw: xr.DataArray
    """Least national capacity (source, year)."""
    max_mw: xr.DataArray
    """Greatest national capacity (source, year). Infinite where there is none."""
    links: pd.DataFrame
    """dis: `from`, `to` and `distance_km`, once for each pair of neighbours."""

    @property
    def printed(self) -> bool:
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
        """t - 1."""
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
        """By source and year, whether a plant begun in the first year is ready. The printed model never waits."""
        return (self.construction_years <= self.elapsed_years + 1) | self.printed

    @property
    def arcs(self) -> pd.DataFrame:
        """Every link in both directions."""
        back = self.links.rename(columns={"from": "to", "to": "from"})
        return pd.concat([self.links, back], ignore_index=True).rename_axis("arc")

    def islands(self) -> list[list[str]]:
        """The groups of regions that links join, the largest first."""
        ends = tuple(self.regions.get_indexer(self.links[end]) for end in ("from", "to"))
        graph = coo_array((np.ones(len(self.links)), ends), shape=(len(self.regions),) * 2)
        count, group = connected_components(graph, directed=False)
        return sorted((list(self.regions[group == number]) for number in range(count)), key=len, reverse=True)

    def warnings(self) -> list[str]:
        """What a planner may not expect of these inputs."""
        found = []
        factors = self.capacity_factor.where(self.potential_mw > 0).to_series().dropna()
        given = {
            "capacity factors": (factors != 1).any(),
            "existing capacity": self.existing_mw.any(),
            "the fossil price": self.policy.fossil_price_per_mwh,
            "the discount rate": self.policy.discount_rate,
        }
        if unused := [name for name, is_given in given.items() if is_given and self.printed]:
            found.append(f"The printed formulation leaves out what was given for: {listing(unused)}.")
        if not self.printed and (factors == 1).any():
            pairs = listing(f"{source} in {region}" for region, source in factors.index[factors == 1])
            which = pairs if given["capacity factors"] else "every source"
            found.append(f"The capacity factor of {which} is 1, the default, which means full output all year.")
        if apart := [region for island in self.islands()[1:] for region in island]:
            found.append(
                f"No link joins {listing(apart)} to the rest, so each part must make exactly its share of the "
                "renewable energy. Links are given in `regional.inputs.links`."
            )
        return found

    def as_formulated(self) -> "Problem":
        """Without what the formulation has no place for."""
        if not self.printed:
            return self
        return replace(
            self,
            capacity_factor=xr.ones_like(self.capacity_factor),
            existing_mw=xr.zeros_like(self.existing_mw),
            policy=self.policy.model_copy(update={"fossil_price_per_mwh": 0.0, "discount_rate": 0.0}),
        )
