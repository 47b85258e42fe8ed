"""A design's years, and from them its objectives, its constraints and the other indicators."""

import hashlib
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sitegrid.companions.pathways.buildout import annuity_terms, capacity_terms
from sitegrid.companions.pathways.config import Charging, Pathways
from sitegrid.companions.pathways.simulation import Run, Simulation
from sitegrid.companions.pathways.system import System
from sitegrid.companions.pathways.tables import INDICATORS, PARAMETERS, VEHICLES
from sitegrid.core.economics import HOURS_PER_YEAR


@dataclass(frozen=True)
class Outcome:
    run: Run
    capacity_mw: np.ndarray
    """By year and plant."""
    output_mwh: np.ndarray
    """Likewise, with any excess. A store's is its discharge."""
    yearly: dict[str, np.ndarray]
    indicators: dict[str, float]


def _ratio(part: np.ndarray, whole: np.ndarray) -> np.ndarray:
    return np.asarray(part / np.where(whole > 0, whole, np.inf))


class Model:
    """A design is one number for each row of the table of variables."""

    def __init__(self, system: System, settings: Pathways, charging: Charging | None = None) -> None:
        self.system, self.settings, self.charging = system, settings, charging or settings.vehicles.charging
        self.simulation = Simulation(system, settings, self.charging)
        self.years, plants, variables = self.simulation.years, system.plants, system.variables
        ages, costs = self.years - self.years[0], dict(list(system.technologies.groupby("technology")))
        self._discount, self._inflation = (
            (1 + settings.money.discount_rate) ** -ages,
            (1 + settings.money.inflation) ** ages,
        )
        rows = list(plants.itertuples())
        self._capacity = np.stack([capacity_terms(row, self.years) for row in rows], axis=-1)
        self._annuity = np.stack(
            [annuity_terms(row, costs[row.technology], self.years, settings.money) for row in rows], -1
        )
        # The vehicles follow the plants, with only a centile.
        self._given = np.vstack([plants[list(PARAMETERS)].to_numpy(float), [0, 0, np.nan]])
        names = pd.Index([*plants.plant, VEHICLES])
        self._decided = names.get_indexer(variables.plant), pd.Index(PARAMETERS).get_indexer(variables.parameter)
        self._is = {kind: (plants.kind == kind).to_numpy() for kind in ("wind", "solar", "hydro", "thermal", "storage")}
        self.new_thermal = self._is["thermal"] & plants.plant.isin(variables.plant).to_numpy()
        """Which plants are thermal and sized by the search."""
        # A store on a basin's turbines adds no power.
        self.counted = ~(self._is["storage"] & (plants.basin != "").to_numpy())

    def fingerprint(self) -> str:
        """Changes with anything that a design's indicators depend on, but the code."""
        system, settings = self.system, self.settings
        parts = [system.plants, system.technologies, system.variables[["plant", "parameter"]]]
        text = "".join(table.to_csv(index=False) for table in parts) + system.outlook.to_csv() + self.charging
        text += settings.model_dump_json(include={"horizon", "money", "vehicles"}) + str(settings.limits.target_year)
        return hashlib.sha256(f"{text}{list(system.series)}".encode() + self.simulation.series.tobytes()).hexdigest()

    def evaluate(self, design: np.ndarray, traced_year: int | None = None) -> Outcome:
        values = self._given.copy()
        values[self._decided] = design
        sizes = values[:-1, :2].T[:, None, :]
        capacity, annuities = (self._capacity * sizes).sum(axis=0), (self._annuity * sizes).sum(axis=(0, 2))
        run = self.simulation.run(capacity, values[[*self.simulation.stores, -1], 2], traced_year)
        output = self._output(run, capacity)
        yearly = self._energy(run, capacity, output)
        yearly |= self._money(capacity, output, annuities, yearly)
        return Outcome(run, capacity, output, yearly, self._indicators(capacity, yearly))

    def _filled(self, values: np.ndarray) -> np.ndarray:
        """With the years that were not dispatched interpolated."""
        known = self.simulation.dispatched
        if len(known) == len(values) or not values.size:
            return values
        return np.apply_along_axis(lambda column: np.interp(self.years, self.years[known], column[known]), 0, values)

    def _output(self, run: Run, capacity: np.ndarray) -> np.ndarray:
        """A unit's output is shared out by capacity, and a basin's by inflow."""
        simulation, years = self.simulation, run.years
        output = run.supply_mwh * ~simulation.in_basin.any(axis=1)
        for groups, members, key in [
            (years.units, simulation.in_unit, capacity),
            (years.basins, simulation.in_basin, run.supply_mwh + 1e-9 * capacity),
        ]:
            each = _ratio(groups["output_mwh"], np.einsum("yp,pg->yg", key, members))
            output += key * np.einsum("yg,pg->yp", each, members)
        output[:, simulation.stores] = years.stores["discharge_mwh"][:, :-1]
        return self._filled(output)

    def _energy(self, run: Run, capacity: np.ndarray, output: np.ndarray) -> dict[str, np.ndarray]:
        """Generation is net of excess, so that with imports it adds up to demand, driving and the stores' losses."""
        simulation, (grid, _, basins, stores) = self.simulation, run.years
        made = {kind: output[:, mask].sum(axis=1) for kind, mask in self._is.items()}
        cuts = [self._filled(grid[f"cut_{name}_mwh"]) for name in ("wind", "solar", "river")]
        excess, imports = self._filled(grid["excess_mwh"]), self._filled(grid["import_mwh"])
        wind, solar, hydro = (made[kind] - cut for kind, cut in zip(("wind", "solar", "hydro"), cuts, strict=True))
        thermal = made["thermal"] - (excess - sum(cuts))
        used, installed = wind + solar + hydro + thermal, capacity[:, self.counted].sum(axis=1)
        new_mw, new_mwh = capacity[:, self.new_thermal].sum(axis=1), output[:, self.new_thermal].sum(axis=1)
        unmet = simulation.heat_mwh - grid["heat_mwh"]
        operation = {
            "charge_mwh": stores["charge_mwh"].sum(axis=1),
            "discharge_mwh": stores["discharge_mwh"].sum(axis=1),
            "v2g_mwh": stores["discharge_mwh"][:, -1],
            "credit_mwh": grid["credit_mwh"],
            "spill_mwh": basins["spill_mwh"].sum(axis=1),
            "reservoir_mwh": basins["content_mwh"].sum(axis=1),
            "unmet_heat_mwh": np.where(unmet > 1e-9 * simulation.heat_mwh, unmet, 0),
            "peak_load_mw": grid["peak_mw"],
            "forced_days": grid["forced_days"],
            "market_eur": grid["market_eur"],
        }
        return {
            "demand_mwh": simulation.demand_mwh,
            "driving_mwh": simulation.driving_mwh,
            "wind_mwh": wind,
            "solar_mwh": solar,
            "hydro_mwh": hydro,
            "thermal_mwh": thermal,
            "import_mwh": imports,
            "excess_mwh": excess,
            "res_share": _ratio(wind + solar, used + imports),
            "res_hydro_share": _ratio(wind + solar + hydro, used + imports),
            # Finite even if nothing generates, so that the search can still rank such designs.
            "imports_over_generation": imports / np.maximum(used, 1e-6 * simulation.demand_mwh),
            "capacity_mw": installed,
            "load_factor": _ratio(used, installed * HOURS_PER_YEAR),
            "new_thermal_load_factor": new_mwh / np.where(new_mw > 0, new_mw * HOURS_PER_YEAR, np.nan),
        } | {name: self._filled(values) for name, values in operation.items()}

    def _money(
        self, capacity: np.ndarray, output: np.ndarray, annuities: np.ndarray, yearly: dict[str, np.ndarray]
    ) -> dict[str, np.ndarray]:
        """Annuities are in each year's money, and operation in the first year's."""
        fixed = (capacity * self.simulation.costs["fixed_eur_per_mw_year"]).sum(axis=1)
        wear = yearly["v2g_mwh"] * self.settings.vehicles.wear_eur_per_mwh
        variable = (output * self.simulation.prices).sum(axis=1) + wear
        present = (annuities + self._inflation * (fixed + variable + yearly["market_eur"])) * self._discount
        return {"annuities_eur": annuities, "fixed_eur": fixed, "variable_eur": variable, "present_cost_eur": present}

    def _indicators(self, capacity: np.ndarray, yearly: dict[str, np.ndarray]) -> dict[str, float]:
        wind, solar, hydro, thermal, imports = (
            yearly[f"{name}_mwh"].sum() for name in ("wind", "solar", "hydro", "thermal", "import")
        )
        whole, npv = wind + solar + hydro + thermal + imports, yearly["present_cost_eur"].sum()
        factor, new_factor = yearly["load_factor"], yearly["new_thermal_load_factor"]
        target = self.years == self.settings.limits.target_year
        found = {
            "npv_eur": npv,
            "npv_eur_per_mwh": npv / ((yearly["demand_mwh"] + yearly["driving_mwh"]) * self._discount).sum(),
            "res_share": (wind + solar) / whole,
            "res_hydro_share": (wind + solar + hydro) / whole,
            "conventional_share": thermal / whole,
            "import_share": imports / whole,
            **{name: yearly[name].sum() for name in ("excess_mwh", "import_mwh", "market_eur", "unmet_heat_mwh")},
            "max_capacity_mw": yearly["capacity_mw"].max(),
            "end_capacity_mw": yearly["capacity_mw"][-1],
            "min_load_factor": factor.min(),
            "max_load_factor": factor.max(),
            "mean_load_factor": factor.mean(),
            "end_load_factor": factor[-1],
            "new_thermal_max_mw": capacity[:, self.new_thermal].sum(axis=1).max(),
            "new_thermal_load_factor": np.nan if np.isnan(new_factor).all() else np.nanmean(new_factor),
            "worst_import_share": yearly["imports_over_generation"].max(),
            "worst_import_year": self.years[yearly["imports_over_generation"].argmax()],
            "target_year_share": yearly["res_hydro_share"][target][0] if target.any() else np.nan,
            "peak_load_mw": yearly["peak_load_mw"].max(),
            "final_reservoir_mwh": yearly["reservoir_mwh"][-1],
        }
        return {name: float(found[name]) for name in INDICATORS}
