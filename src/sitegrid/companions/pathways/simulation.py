"""From a design's capacities to the kernels' records, and the run of its years."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from sitegrid.companions.pathways import hours, vehicles
from sitegrid.companions.pathways import record_kernels as records
from sitegrid.companions.pathways.buildout import in_force
from sitegrid.companions.pathways.config import Charging, Pathways
from sitegrid.companions.pathways.record_kernels import DAYS, HOURS
from sitegrid.companions.pathways.system import System
from sitegrid.companions.pathways.year_kernels import dispatch_days


class Records(NamedTuple):
    """By year, or in a trace by day; then by unit, basin or store."""

    grid: np.ndarray
    units: np.ndarray
    basins: np.ndarray
    stores: np.ndarray


@dataclass(frozen=True)
class Run:
    years: Records
    supply_mwh: np.ndarray
    """What each plant's profile gives in each year: its output, or its inflow."""
    trace: Records | None
    """Every day of the year that was asked for. Its units are those that stand in it, in merit order."""
    merit_order: np.ndarray
    """Which units those are."""


def thresholds(peaks: np.ndarray, centile: float) -> np.ndarray:
    """The peak demand from which a day is forced, for each year. No day is, without a centile."""
    return np.full(peaks.shape[:-1], np.inf) if np.isnan(centile) else np.percentile(peaks, centile, axis=-1)


def _members(labels: pd.Series, names: list) -> np.ndarray:
    """Which plant belongs to which group."""
    return np.array([[label == name for name in names] for label in labels], float).reshape(len(labels), len(names))


def _sum(by_plant: np.ndarray, members: np.ndarray) -> np.ndarray:
    # Not a matrix product: BLAS would start threads of its own beside the search's.
    return np.asarray(np.einsum("yp,p...->y...", by_plant, members))


class Simulation:
    """All that the dispatch needs and no design changes. The fleet is the last store."""

    def __init__(self, system: System, settings: Pathways, charging: Charging) -> None:
        horizon, self.plants, self.vehicles = settings.horizon, system.plants, settings.vehicles
        self.years = np.arange(horizon.first_year, horizon.last_year + 1)
        ages = self.years - horizon.first_year
        always = [horizon.last_year, settings.limits.target_year or horizon.last_year]
        kept = (ages % horizon.year_step == 0) | np.isin(self.years, always)
        self.dispatched = np.flatnonzero(kept)
        self.heat_factor = (1 + horizon.heat_growth) ** ages
        rows = {name: in_force(rows, self.years) for name, rows in system.technologies.groupby("technology")}
        self.costs = {
            column: np.column_stack([rows[name][column] for name in self.plants.technology])
            for column in system.technologies.select_dtypes("number")
        }
        """Each number of the table of technologies, by year and plant."""
        own = np.nan_to_num(self.costs["variable_inflation"], nan=settings.money.inflation)
        self.prices = self.costs["variable_eur_per_mwh"] * ((1 + own) / (1 + settings.money.inflation)) ** ages[:, None]
        """Variable costs in the first year's money."""
        self._stack_series(system, settings)
        self._group_plants(system)
        self._lay_out_demand(system, charging)
        self._lay_out_stores(charging)

    def _stack_series(self, system: System, settings: Pathways) -> None:
        table = system.series
        charging = np.asarray(table.get(hours.CHARGING, vehicles.charging_on_arrival(self.vehicles)))
        market = np.broadcast_to(table.get(hours.MARKET, settings.money.market_price_eur_per_mwh), len(table))
        first = [table[hours.DEMAND], charging / charging.sum(), market]
        self.series = np.ascontiguousarray(np.vstack([*first, table.T]), float)
        self._row = {name: len(first) + position for position, name in enumerate(table)}

    def _group_plants(self, system: System) -> None:
        plants = self.plants.reset_index(drop=True)
        thermal = plants.kind == "thermal"
        columns = ["technology", "min_output", "heat_network", "power_to_heat"]
        keys = pd.Series(list(plants[columns].fillna(0).itertuples(index=False, name=None))).where(thermal)
        self.in_unit = _members(keys, list(dict.fromkeys(keys[thermal])))
        self.units = plants.iloc[self.in_unit.argmax(axis=0)]
        """The first plant of each unit."""
        self._heat_per_mwh = (1 / self.units.power_to_heat).fillna(0).to_numpy()
        self._same_network = _members(self.units.heat_network, list(self.units.heat_network))
        networks = [self._row[name] for name in dict.fromkeys(self.units.heat_network) if name]
        self.heat_mwh = self.heat_factor * self.series[networks].sum()

        hydro = plants[(plants.kind == "hydro") & (plants.basin != "")]
        # The basins that can least wait go first, and leave what they cannot shave to the others.
        sums = hydro.assign(mwh=hydro.storage_hours * hydro.capacity_mw).groupby("basin")[["mwh", "capacity_mw"]].sum()
        self.basins = list((sums.mwh / sums.capacity_mw).sort_values(kind="stable").index)
        self.in_basin = _members(plants.basin.where(plants.kind == "hydro"), self.basins)
        self._hours_in_basin = self.in_basin * plants.storage_hours.to_numpy()[:, None]
        self._feeds = np.zeros((len(plants), records.FIRST_BASIN + len(self.basins), len(self.series)))
        unregulated = {"wind": records.WIND, "solar": records.SOLAR, "hydro": records.RIVER}
        for plant in plants[plants.profile != ""].itertuples():
            row = records.FIRST_BASIN + self.basins.index(plant.basin) if plant.basin else unregulated[plant.kind]
            column, factor = system.profiles[plant.plant]
            self._feeds[plant.Index, row, self._row[column]] = factor
        self._fed = np.nonzero(self._feeds)
        self._full_hours = (self._feeds * self.series.sum(axis=1)).sum(axis=(1, 2))
        self.stores = np.flatnonzero(plants.kind == "storage")

    def _lay_out_demand(self, system: System, charging: Charging) -> None:
        demand, fleet = (system.outlook[name].dropna() for name in ("demand_twh", "vehicles"))
        given_mwh = self.series[records.DEMAND].sum()
        self.demand_mwh = np.full(len(self.years), given_mwh)
        if len(demand):
            self.demand_mwh = 1e6 * np.exp(np.interp(self.years, demand.index, np.log(demand)))
        self.fleet = np.interp(self.years, fleet.index, fleet) if len(fleet) else np.zeros(len(self.years))
        if self.fleet.any():
            vehicles.check_chargers(self.vehicles, self.series[records.CHARGING])
        self.driving_mwh = self.fleet * self.vehicles.driving_kwh_per_day * DAYS / 1000
        grid = self._grid = np.zeros(len(self.years), records.GRID)
        grid["demand_scale"], grid["driving_mwh"] = self.demand_mwh / given_mwh, self.driving_mwh
        grid["smart_share"] = 0 if charging == "uncontrolled" else self.vehicles.participation
        grid["smart_limit"], grid["order"] = vehicles.steered_mw(self.vehicles, self.fleet), np.arange(HOURS)
        load = np.outer(grid["demand_scale"], self.series[records.DEMAND])
        load += np.outer(self.driving_mwh * (1 - grid["smart_share"]), self.series[records.CHARGING])
        by_day = load.reshape(-1, DAYS, HOURS)
        self.peaks, self._peak_hours = by_day.max(axis=2), by_day.argmax(axis=2)

    def _lay_out_stores(self, charging: Charging) -> None:
        stores = self._stores = np.zeros((len(self.years), len(self.stores) + 1), records.STORE)
        stores["charge_efficiency"] = stores["efficiency"] = self.vehicles.efficiency
        stores["charge_efficiency"][:, :-1] = self.costs["charge_efficiency"][:, self.stores]
        stores["efficiency"][:, :-1] = self.costs["discharge_efficiency"][:, self.stores]
        rows = self.plants.iloc[self.stores]
        stores["basin"] = [*(self.basins.index(name) if name else -1 for name in rows.basin), -1]
        self._store_hours, self._charge_ratios = (rows[[n]].to_numpy() for n in ("storage_hours", "charge_ratio"))
        fleet = stores[:, -1]
        fleet["is_fleet"] = 1
        if charging == "v2g":
            fleet["storage"] = vehicles.lent_mwh(self.vehicles, self.fleet)
            fleet["charge_mw"] = fleet["discharge_mw"] = vehicles.steered_mw(self.vehicles, self.fleet)
        units = self._units = np.zeros((len(self.years), len(self.units)), records.UNIT)
        units["price"], units["heat_per_mwh"] = self.prices[:, self.units.index], self._heat_per_mwh
        units["heat_row"] = [self._row.get(name, 0) for name in self.units.heat_network]
        self._min_output = self.units.min_output.to_numpy()

    def _records(self, capacity: np.ndarray, supply_mwh: np.ndarray, centiles: np.ndarray) -> Records:
        grid, units, stores = self._grid.copy(), self._units.copy(), self._stores.copy()
        power = units["capacity_mw"] = _sum(capacity, self.in_unit)
        units["min_mw"] = power * self._min_output
        # A network's heat is shared out by what each of its units can give.
        network = _sum(power * self._heat_per_mwh, self._same_network)
        units["heat_share"] = self.heat_factor[:, None] * power / np.where(network > 0, network, np.inf)
        grid["dearest_price"] = (units["price"] * (power > 0)).max(axis=1, initial=0)

        basins = np.zeros((len(self.years), len(self.basins)), records.BASIN)
        basins["capacity_mw"], basins["storage_mwh"] = (
            _sum(capacity, self.in_basin),
            _sum(capacity, self._hours_in_basin),
        )
        basins["budget_mwh"] = _sum(supply_mwh, self.in_basin) / DAYS
        basins["content_mwh"][0] = basins["storage_mwh"][0] / 2

        power = capacity[:, self.stores, None]
        stores["discharge_mw"][:, :-1], stores["charge_mw"][:, :-1] = power, power * self._charge_ratios
        stores["storage"][:, :-1] = power * self._store_hours
        for store, centile in zip(stores.T, centiles, strict=True):
            store["threshold_mw"] = np.where(store["storage"].any(axis=1), thresholds(self.peaks, centile), np.inf)
        return Records(grid, units, basins, stores)

    def run(self, capacity: np.ndarray, centiles: np.ndarray, traced_year: int | None = None) -> Run:
        """``capacity`` is in MW by year and plant, and ``centiles`` are by store. Safe to call from many threads."""
        supply_mwh = capacity * self._full_hours
        years = grid, units, basins, stores = self._records(capacity, supply_mwh, centiles)
        weights = np.zeros((len(self.years), *self._feeds.shape[1:]))
        plant, row, column = self._fed
        np.add.at(weights.T, (column, row), (capacity[:, plant] * self._feeds[self._fed]).T)
        mixed, supply = np.full(weights.shape[1:], -1.0), np.empty((weights.shape[1], DAYS * HOURS))
        standing = units["capacity_mw"] > 0
        orders = np.argsort(np.where(standing, units["price"], np.inf), axis=1, kind="stable")
        counts, trace, merit_order, before = standing.sum(axis=1), None, orders[0, :0], None
        water, stored, credit = basins["content_mwh"], stores["content_mwh"], grid["credit_mwh"]
        for year in self.dispatched:
            if before is not None:
                water[year], stored[year], credit[year] = water[before], stored[before], credit[before]
            order, before = orders[year, : counts[year]], year
            state = grid[year], units[year].take(order), basins[year], stores[year]
            inputs = self.series, weights[year], mixed, supply, self.peaks[year], self._peak_hours[year]
            if self.years[year] == traced_year:
                trace, merit_order = Records(*(np.zeros((DAYS, *part.shape), part.dtype) for part in state)), order
                for day in range(DAYS):
                    dispatch_days(day, day + 1, *state, *inputs)
                    for kept, part in zip(trace, state, strict=True):
                        kept[day] = part
            else:
                dispatch_days(0, DAYS, *state, *inputs)
            units["output_mwh"][year, order] = state[1]["output_mwh"]
        return Run(years, supply_mwh, trace, merit_order)
