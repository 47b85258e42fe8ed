"""The power system that a run sizes: from sitegrid's tables, or the user's own network."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, ClassVar, Self

import numpy as np
import pandas as pd

from sitegrid.resource.hubs import CABLE_COLUMNS, hub_bus
from sitegrid.resource.wakes import WakeModel

if TYPE_CHECKING:
    import pypsa

FLEET_COLUMNS = ["country", "technology", "capacity_gw", "storage_gwh", "max_gw", "max_gwh"]
LINK_COLUMNS = ["from", "to", "technology", "capacity_gw", "length_km", "max_gw"]
LINE_COLUMNS = ["from", "to", "technology", "existing_gw", "built_gw", "length_km", "forward_twh", "backward_twh"]
"""Those of the lines of a solved network."""


@dataclass(frozen=True)
class Units:
    """How many of a PyPSA network's units make a GW, and a million EUR."""

    per_gw: float
    per_meur: float


@dataclass(frozen=True, kw_only=True)
class SitedSystem(ABC):
    """What siting needs to know of any power system. It is in GW and million EUR, whatever its network is in.

    Each series has a row for each period, and a column for each bus or site.
    """

    units: ClassVar[Units]
    load_gw: pd.DataFrame
    buses: pd.DataFrame
    """A row for each bus, with ``country``, ``lon`` and ``lat``. Hubs are not among them."""
    technologies: pd.DataFrame
    sites: pd.DataFrame
    """A row for each selected site, with ``country``, ``bus``, ``potential_gw``, ``legacy_gw`` and ``legacy``.

    Sites with their own costs also have ``annuity_eur_per_kw``, ``upkeep_eur_per_kw`` and ``export_loss``.
    """
    site_factors: pd.DataFrame
    """The capacity factors of the sites at their buses."""
    wakes: WakeModel | None = None
    """Gives the sites' factors at any capacities. With it, ``site_factors`` are those before wakes."""
    cables: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=CABLE_COLUMNS))
    """The cables of all hubs. They may be built whether or not the hub's site is selected."""

    @property
    @abstractmethod
    def period_hours(self) -> np.ndarray:
        """The hours that each period counts for in the costs."""

    @property
    @abstractmethod
    def hours(self) -> float:
        """The length of the run."""

    @property
    def site_generators(self) -> pd.Index:
        """The name of each site's generator in the network."""
        return pd.Index([f"offshore {site}" for site in self.sites.index], name="name")

    @property
    def hubs(self) -> pd.DataFrame:
        """The buses of the hubs, with ``country``, ``lon`` and ``lat``."""
        return self.cables.groupby("site", sort=False)[["country", "lon", "lat"]].first().rename(hub_bus)

    @property
    def bus_countries(self) -> pd.Series:
        """The country of each bus and hub."""
        return pd.concat([self.buses.country, self.hubs.country.astype(str)])

    @property
    def site_groups(self) -> pd.Series:
        """The group of each site. The sites of a group share a bus and a country, and so meet the same prices."""
        buses, countries = self.sites.bus.astype(str), self.sites.country.astype(str)
        is_abroad = buses.map(self.bus_countries) != countries
        return buses.mask(is_abroad, buses + " from " + countries)

    @property
    def groups(self) -> pd.DataFrame:
        """The ``bus`` and the ``country`` of each group of sites."""
        return self.sites[["bus", "country"]].groupby(self.site_groups.rename("group"), sort=False).first()

    def country_load_gw(self, bus: str) -> pd.Series:
        """Return the load of the country that a bus or a hub is in."""
        countries = self.bus_countries
        return self.load_gw.loc[:, (countries[self.load_gw.columns] == countries[bus]).to_numpy()].sum(axis=1)

    @property
    def existing_gw(self) -> pd.Series:
        """The capacity that each site starts with. Only legacy sites have any."""
        return self.sites.legacy_gw.where(self.sites.legacy, 0.0)

    def with_wakes_of(self, layout_gw: np.ndarray) -> Self:
        """Return the system whose ``site_factors`` are what the wakes of these capacities leave."""
        if self.wakes is None:
            return self
        factors = self.wakes.factors(self.wakes.shading(layout_gw))
        return replace(self, site_factors=pd.DataFrame(factors, self.load_gw.index, self.sites.index))

    def of_sites(self, positions: np.ndarray) -> Self:
        """Return the system with only the sites at ``positions``."""
        sites = self.sites.iloc[positions]
        wakes = self.wakes.of_sites(positions) if self.wakes else None
        return replace(self, sites=sites, site_factors=self.site_factors[sites.index].astype(float), wakes=wakes)


@dataclass(frozen=True, kw_only=True)
class System(SitedSystem):
    """A system from sitegrid's tables. Its buses also have ``co2_1990_mt``."""

    units: ClassVar[Units] = Units(1, 1)
    step_hours: int
    fleet: pd.DataFrame
    """The existing plants and the limits on new ones, in ``FLEET_COLUMNS`` and ``bus``."""
    links: pd.DataFrame
    """The lines between buses, in ``LINK_COLUMNS``."""
    factors: Mapping[str, pd.DataFrame]
    """The capacity factors of the kinds onshore, pv and ror."""
    inflow_gw: pd.DataFrame
    """The inflow to the reservoirs, as electricity."""

    @property
    def period_hours(self) -> np.ndarray:
        return np.full(len(self.load_gw), float(self.step_hours))

    @property
    def hours(self) -> int:
        return len(self.load_gw) * self.step_hours

    def at(self, positions: np.ndarray) -> "System":
        """Return the system over the periods at ``positions``, which then follow each other in that order."""
        index = pd.date_range(self.load_gw.index[0], periods=len(positions), freq=f"{self.step_hours}h")

        def take(series: pd.DataFrame) -> pd.DataFrame:
            return series.iloc[positions].set_axis(index)

        return replace(
            self,
            load_gw=take(self.load_gw),
            site_factors=take(self.site_factors),
            factors={kind: take(series) for kind, series in self.factors.items()},
            inflow_gw=take(self.inflow_gw),
            wakes=self.wakes.at(positions) if self.wakes else None,
        )


@dataclass(frozen=True, kw_only=True)
class NetworkSystem(SitedSystem):
    """The user's own network. Its periods are the network's snapshots."""

    units: ClassVar[Units] = Units(1e3, 1e6)
    network: "pypsa.Network"
    """It is copied before anything is changed."""
    candidates: pd.Index
    """The network's generators that may grow only if they are among the ``sites``."""
    sites_are_generators: bool
    """Whether the sites are some of those generators. Otherwise they are sitegrid's, and are added."""
    co2_1990_mt: float = np.nan

    @property
    def period_hours(self) -> np.ndarray:
        return np.asarray(self.network.snapshot_weightings.objective, float)

    @property
    def hours(self) -> float:
        return float(self.period_hours.sum())

    @property
    def site_generators(self) -> pd.Index:
        return self.sites.index.rename("name") if self.sites_are_generators else super().site_generators
