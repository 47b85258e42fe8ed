"""Dispatching the years of a design: this module fills the records that the kernels work on, and calls the kernels.

Plants are dispatched in groups. Thermal plants that behave alike form a *unit*, and the hydro plants of one river form
a *basin*. The *stores* are the storage plants, followed by the fleet of electric vehicles.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from sitegrid.companions.pathways import hours, vehicles
from sitegrid.companions.pathways import record_kernels as records
from sitegrid.companions.pathways.buildout import cost_row
from sitegrid.companions.pathways.config import Charging, Pathways
from sitegrid.companions.pathways.record_kernels import DAYS, HOURS
from sitegrid.companions.pathways.system import System
from sitegrid.companions.pathways.year_kernels import dispatch_days

_UNREGULATED_ROWS = {"wind": records.WIND, "solar": records.SOLAR, "hydro": records.RIVER}


class Records(NamedTuple):
    """Arrays of the records in ``record_kernels``, by year (in a trace, by day), and then by unit, basin or store."""

    grid: np.ndarray
    units: np.ndarray
    basins: np.ndarray
    stores: np.ndarray


@dataclass(frozen=True)
class Dispatch:
    """The dispatch of one design."""

    years: Records
    supply_mwh: np.ndarray
    """The energy of each plant's profile, by year and plant. In a basin it is inflow, and otherwise output."""
    trace: Records | None
    """Every day of the traced year, if there is one. Its units are those that have capacity, in merit order."""


def forcing_thresholds_mw(daily_peaks_mw: np.ndarray, centile: float) -> np.ndarray:
    """Return, for each year, the daily peak from which a day is forced. If the centile is NaN, no day is forced."""
    if np.isnan(centile):
        return np.full(daily_peaks_mw.shape[:-1], np.inf)
    return np.asarray(np.percentile(daily_peaks_mw, centile, axis=-1))


def _membership(labels: pd.Series, groups: Iterable[object]) -> np.ndarray:
    """Return a matrix by plant and group, which is 1 where the plant's label is that group and 0 elsewhere."""
    is_member = np.equal.outer(labels.to_numpy(object), np.fromiter(groups, object))
    return np.asarray(is_member, float)


def _sum_by_group(by_year_and_plant: np.ndarray, membership: np.ndarray) -> np.ndarray:
    # A matrix product would let BLAS start its own threads beside those of the search.
    return np.asarray(np.einsum("yp,p...->y...", by_year_and_plant, membership))


class Simulation:
    """Holds everything that the dispatch needs and that is the same in all designs. ``run`` dispatches one design."""

    def __init__(self, system: System, settings: Pathways, charging: Charging) -> None:
        horizon = settings.horizon
        self.plants = system.plants.reset_index(drop=True)
        self.vehicles = settings.vehicles
        self.years = np.arange(horizon.first_year, horizon.last_year + 1)
        elapsed_years = self.years - horizon.first_year
        required_years = [horizon.last_year, settings.limits.target_year or horizon.last_year]
        is_dispatched = (elapsed_years % horizon.year_step == 0) | np.isin(self.years, required_years)
        self.dispatched = np.flatnonzero(is_dispatched)
        """The positions in ``years`` of the years that are dispatched."""
        self._heat_scale = (1 + horizon.heat_growth) ** elapsed_years
        self._prepare_costs(system, settings.money.inflation)
        self._prepare_series(system, settings.money.market_price_eur_per_mwh)
        self._prepare_units()
        self._prepare_basins()
        self._prepare_profiles(system)
        self._prepare_demand(system, charging)
        self._prepare_stores(charging)

    def _prepare_costs(self, system: System, inflation: float) -> None:
        by_technology = {}
        for technology, rows in system.technologies.groupby("technology"):
            by_technology[technology] = rows.iloc[cost_row(rows, self.years)]
        self.costs: dict[str, np.ndarray] = {}
        """Each numeric column of the table of technologies, by year and plant."""
        for column in system.technologies.select_dtypes("number"):
            self.costs[column] = np.column_stack([by_technology[name][column] for name in self.plants.technology])
        own_inflation = np.nan_to_num(self.costs["variable_inflation"], nan=inflation)
        real_growth = ((1 + own_inflation) / (1 + inflation)) ** (self.years - self.years[0])[:, None]
        self.variable_eur_per_mwh = self.costs["variable_eur_per_mwh"] * real_growth
        """The variable cost by year and plant, in the first year's money."""

    def _prepare_series(self, system: System, default_market_price: float) -> None:
        """Stack the hourly series as rows: first those that ``record_kernels`` names, then all of the user's."""
        table = system.series
        charging = np.asarray(table.get(hours.CHARGING, vehicles.charging_on_arrival(self.vehicles)))
        market_price = np.broadcast_to(table.get(hours.MARKET, default_market_price), len(table))
        named_rows = [table[hours.DEMAND], charging / charging.sum(), market_price]
        self.series = np.ascontiguousarray(np.vstack([*named_rows, table.T]), float)
        self._series_row = {name: len(named_rows) + position for position, name in enumerate(table)}

    def _prepare_units(self) -> None:
        """Group the thermal plants that have the same technology, minimum output and heat supply into units."""
        is_thermal = self.plants.kind == "thermal"
        properties = self.plants[["technology", "min_output", "heat_network", "power_to_heat"]].fillna(0)
        labels = pd.Series(list(properties.itertuples(index=False, name=None))).where(is_thermal)
        self.in_unit = _membership(labels, labels[is_thermal].unique())
        first_plants = self.plants.iloc[self.in_unit.argmax(axis=0)]
        networks = first_plants.heat_network
        self._min_output = first_plants.min_output.to_numpy()
        self._same_network = _membership(networks, networks)
        heat_rows = [self._series_row[name] for name in networks.unique() if name]
        self.heat_mwh = self._heat_scale * self.series[heat_rows].sum()
        """The heat demand of each year."""

        self._unit_records = np.zeros((len(self.years), len(first_plants)), records.UNIT)
        self._unit_records["price"] = self.variable_eur_per_mwh[:, first_plants.index]
        self._unit_records["heat_per_mwh"] = (1 / first_plants.power_to_heat).fillna(0).to_numpy()
        self._unit_records["heat_row"] = [self._series_row.get(name, 0) for name in networks]

    def _prepare_basins(self) -> None:
        """Group the hydro plants into basins, in order of their hours of storage.

        A basin with little storage cannot hold its water back. So it is dispatched first, and the larger reservoirs
        then serve the peaks that remain.
        """
        plants = self.plants
        hydro = plants[(plants.kind == "hydro") & (plants.basin != "")]
        hydro = hydro.assign(storage_mwh=hydro.storage_hours * hydro.capacity_mw)
        totals = hydro.groupby("basin")[["storage_mwh", "capacity_mw"]].sum()
        self.basins = list((totals.storage_mwh / totals.capacity_mw).sort_values(kind="stable").index)
        self.in_basin = _membership(plants.basin.where(plants.kind == "hydro"), self.basins)
        self._storage_hours_in_basin = self.in_basin * plants.storage_hours.to_numpy()[:, None]

    def _prepare_profiles(self, system: System) -> None:
        """Find the factor with which one MW of each plant adds a row of the series to a row of the supply."""
        supply_rows = records.FIRST_BASIN + len(self.basins)
        self._profile_factors = np.zeros((len(self.plants), supply_rows, len(self.series)))
        for plant in self.plants[self.plants.profile != ""].itertuples():
            if plant.basin:
                supply_row = records.FIRST_BASIN + self.basins.index(plant.basin)
            else:
                supply_row = _UNREGULATED_ROWS[plant.kind]
            profile, factor = system.profiles[plant.plant]
            self._profile_factors[plant.Index, supply_row, self._series_row[profile]] = factor
        self._nonzero_factors = np.nonzero(self._profile_factors)
        self._full_load_hours = (self._profile_factors * self.series.sum(axis=1)).sum(axis=(1, 2))

    def _prepare_demand(self, system: System, charging: Charging) -> None:
        """Interpolate the demand and the number of vehicles for each year, and find the peak of each day."""
        series_mwh = self.series[records.DEMAND].sum()
        self.demand_mwh = np.full(len(self.years), series_mwh)
        given_twh = system.outlook["demand_twh"].dropna()
        if len(given_twh):
            self.demand_mwh = 1e6 * np.exp(np.interp(self.years, given_twh.index, np.log(given_twh)))

        self.fleet_sizes = np.zeros(len(self.years))
        given_sizes = system.outlook["vehicles"].dropna()
        if len(given_sizes):
            self.fleet_sizes = np.interp(self.years, given_sizes.index, given_sizes)
        if self.fleet_sizes.any():
            vehicles.check_chargers(self.vehicles, self.series[records.CHARGING])
        self.driving_mwh = self.fleet_sizes * self.vehicles.driving_kwh_per_day * DAYS / 1000

        grid = np.zeros(len(self.years), records.GRID)
        grid["demand_scale"] = self.demand_mwh / series_mwh
        grid["driving_mwh"] = self.driving_mwh
        grid["smart_share"] = 0 if charging == "uncontrolled" else self.vehicles.participation
        grid["smart_limit"] = vehicles.controlled_power_mw(self.vehicles, self.fleet_sizes)
        grid["order"] = np.arange(HOURS)
        self._grid_records = grid

        load_mw = np.outer(grid["demand_scale"], self.series[records.DEMAND])
        load_mw += np.outer(self.driving_mwh * (1 - grid["smart_share"]), self.series[records.CHARGING])
        by_day = load_mw.reshape(-1, DAYS, HOURS)
        self.daily_peaks_mw = by_day.max(axis=2)
        """The peak of demand plus uncontrolled charging, by year and day."""
        self._peak_hours = by_day.argmax(axis=2)

    def _prepare_stores(self, charging: Charging) -> None:
        self.stores = np.flatnonzero(self.plants.kind == "storage")
        """The positions of the storage plants in the table of plants."""
        rows = self.plants.iloc[self.stores]
        self._storage_hours = rows[["storage_hours"]].to_numpy()
        self._charge_ratios = rows[["charge_ratio"]].to_numpy()
        self._store_records = np.zeros((len(self.years), len(self.stores) + 1), records.STORE)

        plants = self._store_records[:, :-1]
        plants["charge_efficiency"] = self.costs["charge_efficiency"][:, self.stores]
        plants["discharge_efficiency"] = self.costs["discharge_efficiency"][:, self.stores]
        plants["basin"] = [self.basins.index(name) if name else records.NO_BASIN for name in rows.basin]

        fleet = self._store_records[:, -1]
        fleet["is_fleet"] = 1
        fleet["basin"] = records.NO_BASIN
        fleet["charge_efficiency"] = self.vehicles.efficiency
        fleet["discharge_efficiency"] = self.vehicles.efficiency
        if charging == "v2g":
            fleet["storage"] = vehicles.v2g_storage_mwh(self.vehicles, self.fleet_sizes)
            fleet["charge_mw"] = vehicles.controlled_power_mw(self.vehicles, self.fleet_sizes)
            fleet["discharge_mw"] = fleet["charge_mw"]

    def _design_records(self, capacity_mw: np.ndarray, supply_mwh: np.ndarray, centiles: np.ndarray) -> Records:
        """Return new records for all years, filled with the capacities and centiles of one design."""
        units = self._unit_records.copy()
        unit_mw = _sum_by_group(capacity_mw, self.in_unit)
        units["capacity_mw"] = unit_mw
        units["min_mw"] = unit_mw * self._min_output
        # The units of a heat network share its load in proportion to the heat that each can supply.
        network_heat_mw = _sum_by_group(unit_mw * units["heat_per_mwh"], self._same_network)
        network_heat_mw = np.where(network_heat_mw > 0, network_heat_mw, np.inf)
        units["heat_share"] = self._heat_scale[:, None] * unit_mw / network_heat_mw

        grid = self._grid_records.copy()
        grid["highest_price"] = np.where(unit_mw > 0, units["price"], 0).max(axis=1, initial=0)

        basins = np.zeros((len(self.years), len(self.basins)), records.BASIN)
        basins["capacity_mw"] = _sum_by_group(capacity_mw, self.in_basin)
        basins["storage_mwh"] = _sum_by_group(capacity_mw, self._storage_hours_in_basin)
        basins["budget_mwh"] = _sum_by_group(supply_mwh, self.in_basin) / DAYS
        basins["content_mwh"][0] = basins["storage_mwh"][0] / 2

        stores = self._store_records.copy()
        store_mw = capacity_mw[:, self.stores, None]
        stores["discharge_mw"][:, :-1] = store_mw
        stores["charge_mw"][:, :-1] = store_mw * self._charge_ratios
        stores["storage"][:, :-1] = store_mw * self._storage_hours
        for store, centile in zip(stores.T, centiles, strict=True):
            exists = store["storage"].any(axis=1)
            store["threshold_mw"] = np.where(exists, forcing_thresholds_mw(self.daily_peaks_mw, centile), np.inf)
        return Records(grid, units, basins, stores)

    def _supply_weights(self, capacity_mw: np.ndarray) -> np.ndarray:
        """Return the weights by year, row of the supply and row of the series, which turn series into supply in MW."""
        weights = np.zeros((len(self.years), *self._profile_factors.shape[1:]))
        plant, supply_row, series_row = self._nonzero_factors
        contributions = capacity_mw[:, plant] * self._profile_factors[self._nonzero_factors]
        np.add.at(weights.T, (series_row, supply_row), contributions.T)
        return weights

    def run(self, capacity_mw: np.ndarray, centiles: np.ndarray, traced_year: int | None = None) -> Dispatch:
        """Dispatch a design, given its capacity by year and plant and the centile of each store.

        Several threads may call this at the same time.
        """
        supply_mwh = capacity_mw * self._full_load_hours
        years = self._design_records(capacity_mw, supply_mwh, centiles)
        grid, units, basins, stores = years
        weights = self._supply_weights(capacity_mw)
        # The kernel computes a row of the supply again only when its weights have changed. No true weight is -1.
        last_weights = np.full(weights.shape[1:], -1.0)
        supply_mw = np.empty((weights.shape[1], DAYS * HOURS))
        exists = units["capacity_mw"] > 0
        unit_counts = exists.sum(axis=1)
        merit_orders = np.argsort(np.where(exists, units["price"], np.inf), axis=1, kind="stable")
        carried_over = (basins["content_mwh"], stores["content_mwh"], grid["credit_mwh"])

        trace = None
        # The first year keeps its own starting values.
        previous_year = 0
        for year in self.dispatched:
            for values in carried_over:
                values[year] = values[previous_year]
            merit_order = merit_orders[year, : unit_counts[year]]
            state = Records(grid[year], units[year].take(merit_order), basins[year], stores[year])
            peaks = (self.daily_peaks_mw[year], self._peak_hours[year])
            inputs = (self.series, weights[year], last_weights, supply_mw, *peaks)
            if self.years[year] == traced_year:
                trace = _dispatch_with_trace(state, inputs)
            else:
                dispatch_days(0, DAYS, *state, *inputs)
            # Unlike the other records, the sorted units are a copy.
            units["output_mwh"][year, merit_order] = state.units["output_mwh"]
            previous_year = int(year)
        return Dispatch(years, supply_mwh, trace)


def _dispatch_with_trace(state: Records, inputs: tuple[np.ndarray, ...]) -> Records:
    """Dispatch a year one day at a time, and return a copy of the records at the end of each day."""
    trace = Records(*(np.zeros((DAYS, *part.shape), part.dtype) for part in state))
    for day in range(DAYS):
        dispatch_days(day, day + 1, *state, *inputs)
        for copies, part in zip(trace, state, strict=True):
            copies[day] = part
    return trace
