"""Evaluating a design: its energy and costs in each year, and from them its objectives and other indicators."""

import hashlib
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sitegrid.companions.pathways.buildout import annuity_terms, capacity_terms
from sitegrid.companions.pathways.config import Charging, Pathways
from sitegrid.companions.pathways.simulation import Dispatch, Simulation
from sitegrid.companions.pathways.system import System
from sitegrid.companions.pathways.tables import INDICATORS, PARAMETERS, VEHICLES
from sitegrid.core.economics import HOURS_PER_YEAR

_KINDS = ("wind", "solar", "hydro", "thermal", "storage")


@dataclass(frozen=True)
class Outcome:
    """The results of one design."""

    dispatch: Dispatch
    capacity_mw: np.ndarray
    """The capacity by year and plant."""
    output_mwh: np.ndarray
    """The output by year and plant, including any excess. The output of a store is its discharge."""
    yearly: dict[str, np.ndarray]
    """The columns of years.csv."""
    indicators: dict[str, float]
    """The value of each of ``INDICATORS``."""


def _ratio(part: np.ndarray, whole: np.ndarray) -> np.ndarray:
    """Divide, and give 0 where ``whole`` is 0."""
    return np.asarray(part / np.where(whole > 0, whole, np.inf))


class Model:
    """Evaluates designs of one system. A design is one number for each row of the table of variables.

    ``charging`` replaces the setting `vehicles.charging`.
    """

    def __init__(self, system: System, settings: Pathways, charging: Charging | None = None) -> None:
        self.system = system
        self.settings = settings
        self.charging = charging or settings.vehicles.charging
        self.simulation = Simulation(system, settings, self.charging)
        self.years = self.simulation.years
        elapsed_years = self.years - self.years[0]
        self._discount_factor = (1 + settings.money.discount_rate) ** -elapsed_years
        self._inflation_factor = (1 + settings.money.inflation) ** elapsed_years

        plants = system.plants
        capacities, annuities = [], []
        for plant in plants.itertuples():
            costs = system.technologies[system.technologies.technology == plant.technology]
            capacities.append(capacity_terms(plant, self.years))
            annuities.append(annuity_terms(plant, costs, self.years, settings.money))
        self._capacity_terms = np.stack(capacities, axis=-1)
        self._annuity_terms = np.stack(annuities, axis=-1)

        # The parameters have a row for each plant, and a last row for the vehicles, which have only a centile.
        self._parameters = np.vstack([plants[list(PARAMETERS)].to_numpy(float), [0, 0, np.nan]])
        self._variable_rows = pd.Index([*plants.plant, VEHICLES]).get_indexer(system.variables.plant)
        self._variable_columns = pd.Index(PARAMETERS).get_indexer(system.variables.parameter)

        self._is_kind = {kind: (plants.kind == kind).to_numpy() for kind in _KINDS}
        self.is_new_thermal = self._is_kind["thermal"] & plants.plant.isin(system.variables.plant).to_numpy()
        """Whether each plant is a thermal plant whose size the search decides."""
        self.adds_capacity = ~(self._is_kind["storage"] & (plants.basin != "").to_numpy())
        """Whether each plant counts as installed capacity. A store that uses the turbines of a basin does not."""

    def fingerprint(self) -> str:
        """Return a hash of all the inputs and settings on which the indicators of a design depend."""
        system, settings = self.system, self.settings
        parts = [
            system.plants.to_csv(index=False),
            system.technologies.to_csv(index=False),
            system.variables[["plant", "parameter"]].to_csv(index=False),
            system.outlook.to_csv(),
            self.charging,
            settings.model_dump_json(include={"horizon", "money", "vehicles"}),
            str(settings.limits.target_year),
            str(list(system.series)),
        ]
        return hashlib.sha256("".join(parts).encode() + self.simulation.series.tobytes()).hexdigest()

    def evaluate(self, design: np.ndarray, traced_year: int | None = None) -> Outcome:
        """Dispatch and cost a design. The hours of ``traced_year`` are kept, in ``Outcome.dispatch.trace``."""
        parameters = self._parameters.copy()
        parameters[self._variable_rows, self._variable_columns] = design
        # P0 and dP, with the axes of the terms: parameter, year and plant.
        sizes = parameters[:-1, :2].T[:, None, :]
        centiles = parameters[[*self.simulation.stores, -1], 2]
        capacity_mw = (self._capacity_terms * sizes).sum(axis=0)
        annuities_eur = (self._annuity_terms * sizes).sum(axis=(0, 2))

        dispatch = self.simulation.run(capacity_mw, centiles, traced_year)
        output_mwh = self._output_by_plant(dispatch, capacity_mw)
        yearly = self._yearly_energy(dispatch, capacity_mw, output_mwh)
        yearly |= self._yearly_operation(dispatch)
        yearly |= self._yearly_costs(capacity_mw, output_mwh, annuities_eur, yearly)
        return Outcome(dispatch, capacity_mw, output_mwh, yearly, self._indicators(capacity_mw, yearly))

    def _interpolated(self, values: np.ndarray) -> np.ndarray:
        """Return the values with those of the years that were not dispatched interpolated linearly."""
        known = self.simulation.dispatched
        if len(known) == len(values) or not values.size:
            return values
        return np.apply_along_axis(lambda column: np.interp(self.years, self.years[known], column[known]), 0, values)

    def _output_by_plant(self, dispatch: Dispatch, capacity_mw: np.ndarray) -> np.ndarray:
        """Divide the output of each thermal unit among its plants by capacity, and that of each basin by inflow."""
        simulation, years = self.simulation, dispatch.years
        output_mwh = np.where(simulation.in_basin.any(axis=1), 0, dispatch.supply_mwh)
        groupings = [
            (years.units, simulation.in_unit, capacity_mw),
            # The small second term divides the output of a basin that has no inflow.
            (years.basins, simulation.in_basin, dispatch.supply_mwh + 1e-9 * capacity_mw),
        ]
        for groups, membership, weights in groupings:
            mwh_per_weight = _ratio(groups["output_mwh"], np.einsum("yp,pg->yg", weights, membership))
            output_mwh += weights * np.einsum("yg,pg->yp", mwh_per_weight, membership)
        output_mwh[:, simulation.stores] = years.stores["discharge_mwh"][:, :-1]
        return self._interpolated(output_mwh)

    def _yearly_energy(
        self, dispatch: Dispatch, capacity_mw: np.ndarray, output_mwh: np.ndarray
    ) -> dict[str, np.ndarray]:
        """Return the energy balance, the shares and the load factors of each year.

        Generation excludes the excess. So generation plus imports equals demand, driving and the losses of the stores.
        """
        simulation, grid = self.simulation, dispatch.years.grid
        gross = {kind: output_mwh[:, is_kind].sum(axis=1) for kind, is_kind in self._is_kind.items()}
        curtailed = {name: self._interpolated(grid[f"curtailed_{name}_mwh"]) for name in ("wind", "solar", "river")}
        excess = self._interpolated(grid["excess_mwh"])
        imports = self._interpolated(grid["import_mwh"])
        wind = gross["wind"] - curtailed["wind"]
        solar = gross["solar"] - curtailed["solar"]
        hydro = gross["hydro"] - curtailed["river"]
        thermal = gross["thermal"] - (excess - sum(curtailed.values()))
        generation = wind + solar + hydro + thermal
        installed_mw = capacity_mw[:, self.adds_capacity].sum(axis=1)
        new_thermal_mw = capacity_mw[:, self.is_new_thermal].sum(axis=1)
        new_thermal_mwh = output_mwh[:, self.is_new_thermal].sum(axis=1)
        full_load_mwh = np.where(new_thermal_mw > 0, new_thermal_mw * HOURS_PER_YEAR, np.nan)
        return {
            "demand_mwh": simulation.demand_mwh,
            "driving_mwh": simulation.driving_mwh,
            "wind_mwh": wind,
            "solar_mwh": solar,
            "hydro_mwh": hydro,
            "thermal_mwh": thermal,
            "import_mwh": imports,
            "excess_mwh": excess,
            "res_share": _ratio(wind + solar, generation + imports),
            "res_hydro_share": _ratio(wind + solar + hydro, generation + imports),
            # This stays finite even if nothing generates, so that the search can still rank such designs.
            "imports_over_generation": imports / np.maximum(generation, 1e-6 * simulation.demand_mwh),
            "capacity_mw": installed_mw,
            "load_factor": _ratio(generation, installed_mw * HOURS_PER_YEAR),
            "new_thermal_load_factor": new_thermal_mwh / full_load_mwh,
        }

    def _yearly_operation(self, dispatch: Dispatch) -> dict[str, np.ndarray]:
        """Return each year's figures for the stores, the reservoirs, heat, the peak load and the purchases."""
        grid, _, basins, stores = dispatch.years
        heat_mwh = self.simulation.heat_mwh
        unmet_heat_mwh = heat_mwh - grid["heat_mwh"]
        columns = {
            "charge_mwh": stores["charge_mwh"].sum(axis=1),
            "discharge_mwh": stores["discharge_mwh"].sum(axis=1),
            "v2g_mwh": stores["discharge_mwh"][:, -1],
            "credit_mwh": grid["credit_mwh"],
            "spill_mwh": basins["spill_mwh"].sum(axis=1),
            "reservoir_mwh": basins["content_mwh"].sum(axis=1),
            "unmet_heat_mwh": np.where(unmet_heat_mwh > 1e-9 * heat_mwh, unmet_heat_mwh, 0),
            "peak_load_mw": grid["peak_mw"],
            "forced_days": grid["forced_days"],
            "market_eur": grid["market_eur"],
        }
        return {name: self._interpolated(values) for name, values in columns.items()}

    def _yearly_costs(
        self, capacity_mw: np.ndarray, output_mwh: np.ndarray, annuities_eur: np.ndarray, yearly: dict[str, np.ndarray]
    ) -> dict[str, np.ndarray]:
        """Return each year's costs. Annuities are in that year's money, and operating costs in the first year's."""
        fixed_eur = (capacity_mw * self.simulation.costs["fixed_eur_per_mw_year"]).sum(axis=1)
        wear_eur = yearly["v2g_mwh"] * self.settings.vehicles.wear_eur_per_mwh
        variable_eur = (output_mwh * self.simulation.variable_eur_per_mwh).sum(axis=1) + wear_eur
        operating_eur = self._inflation_factor * (fixed_eur + variable_eur + yearly["market_eur"])
        return {
            "annuities_eur": annuities_eur,
            "fixed_eur": fixed_eur,
            "variable_eur": variable_eur,
            "present_cost_eur": (annuities_eur + operating_eur) * self._discount_factor,
        }

    def _indicators(self, capacity_mw: np.ndarray, yearly: dict[str, np.ndarray]) -> dict[str, float]:
        """Return the indicators of the whole horizon, in the order of ``INDICATORS``."""
        total = {name: values.sum() for name, values in yearly.items()}
        wind_and_solar_mwh = total["wind_mwh"] + total["solar_mwh"]
        supply_mwh = wind_and_solar_mwh + total["hydro_mwh"] + total["thermal_mwh"] + total["import_mwh"]
        discounted_demand_mwh = ((yearly["demand_mwh"] + yearly["driving_mwh"]) * self._discount_factor).sum()
        load_factor = yearly["load_factor"]
        new_thermal_factor = yearly["new_thermal_load_factor"]
        is_target_year = self.years == self.settings.limits.target_year
        indicators = {
            "npv_eur": total["present_cost_eur"],
            "npv_eur_per_mwh": total["present_cost_eur"] / discounted_demand_mwh,
            "res_share": wind_and_solar_mwh / supply_mwh,
            "res_hydro_share": (wind_and_solar_mwh + total["hydro_mwh"]) / supply_mwh,
            "conventional_share": total["thermal_mwh"] / supply_mwh,
            "import_share": total["import_mwh"] / supply_mwh,
            "excess_mwh": total["excess_mwh"],
            "import_mwh": total["import_mwh"],
            "market_eur": total["market_eur"],
            "unmet_heat_mwh": total["unmet_heat_mwh"],
            "max_capacity_mw": yearly["capacity_mw"].max(),
            "end_capacity_mw": yearly["capacity_mw"][-1],
            "min_load_factor": load_factor.min(),
            "max_load_factor": load_factor.max(),
            "mean_load_factor": load_factor.mean(),
            "end_load_factor": load_factor[-1],
            "new_thermal_max_mw": capacity_mw[:, self.is_new_thermal].sum(axis=1).max(),
            "new_thermal_load_factor": np.nan if np.isnan(new_thermal_factor).all() else np.nanmean(new_thermal_factor),
            "worst_import_share": yearly["imports_over_generation"].max(),
            "worst_import_year": self.years[yearly["imports_over_generation"].argmax()],
            "target_year_share": yearly["res_hydro_share"][is_target_year][0] if is_target_year.any() else np.nan,
            "peak_load_mw": yearly["peak_load_mw"].max(),
            "final_reservoir_mwh": yearly["reservoir_mwh"][-1],
        }
        return {name: float(indicators[name]) for name in INDICATORS}
