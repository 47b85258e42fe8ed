"""How the plant runs: the flows of every step and their limits. Flows are mean powers at the sending end."""

import math
from dataclasses import dataclass
from functools import cached_property

import linopy
import numpy as np
import pandas as pd
import xarray as xr

from sitegrid.companions.hybrid.algebra import Expression, along, total
from sitegrid.companions.hybrid.problem import Problem

FLOWS = ("wind_direct_kw", "wind_stored_kw", "pv_direct_kw", "pv_stored_kw", "discharge_kw", "diesel_kw")
"""WI, WB, PI, PB, BI and DG, each over dt."""


@dataclass
class Operation:
    """Adds the flows to a model that has the counts."""

    model: linopy.Model
    problem: Problem
    steps: pd.DataFrame
    factors: pd.DataFrame
    """By interval and item."""
    may_shed: bool = False

    def __post_init__(self) -> None:
        kinds = set(self.problem.items.kind)
        wind, pv, bank = ("turbine" in kinds), ("panel" in kinds), ("bank" in kinds)
        exists = dict(zip(FLOWS, (wind, wind and bank, pv, pv and bank, bank, "diesel" in kinds), strict=True))
        for name, there in (exists | {"reserve_kwh": bank, "unserved_kw": self.may_shed}).items():
            self.model.add_variables(0, np.inf if there else 0, [self.steps.index], name=name)
        self.flow, self.efficiency = self.model.variables, self.problem.settings.efficiency
        self.meet_demand()
        if wind:
            self.limit_source("turbine", "wind", self.steps.windy.to_numpy())
        if pv:
            self.limit_source("panel", "pv", np.ones(len(self.steps)))
        if "diesel" in kinds:
            self.limit_diesel()
        if "inverter" in kinds:
            self.limit_inverters()
        if bank:
            self.carry_reserve()
            self.limit_reserve()
            self.limit_battery_power()

    def _column(self, name: str) -> xr.DataArray:
        return along(self.steps[name], "step")

    def _rating(self, per_unit: pd.Series) -> Expression:
        return total(self.flow["count"], per_unit)

    @cached_property
    def _inverter_input(self) -> Expression:
        flow, efficiency = self.flow, self.efficiency
        return (
            efficiency.wind_to_inverter * flow["wind_direct_kw"]
            + efficiency.pv_to_inverter * flow["pv_direct_kw"]
            + efficiency.battery_to_inverter * flow["discharge_kw"]
        )

    def meet_demand(self) -> None:
        """Block 2 [R] in the expected case, 8.5 [P] in the adequacy case, and 8.10 and 8.11 [P?] in a calm."""
        supply = self.efficiency.inverter_to_load * self._inverter_input
        supply += self.efficiency.diesel_to_load * self.flow["diesel_kw"]
        self.model.add_constraints(supply + self.flow["unserved_kw"] == self._column("demand_kw"), name="demand")

    def limit_source(self, kind: str, prefix: str, running: np.ndarray) -> None:
        """4.1 and 6.1 [P]."""
        rows = self.problem.of_kind(kind)
        output = self.factors[rows.index].to_numpy()[self.steps.interval] * running[:, None] * rows.power_kw.to_numpy()
        per_unit = xr.DataArray(output, [self.steps.index, rows.index])
        available = (self.flow["count"].sel(item=rows.index.to_numpy()) * per_unit).sum("item")
        used = self.flow[f"{prefix}_direct_kw"] + self.flow[f"{prefix}_stored_kw"]
        self.model.add_constraints(used <= available, name=f"{prefix}_output")

    def limit_diesel(self) -> None:
        """Block 1 [R]."""
        rating = self._rating(self.problem.of_kind("diesel").power_kw)
        self.model.add_constraints(self.flow["diesel_kw"] <= rating, name="diesel_output")

    def limit_inverters(self) -> None:
        """Block 3 [R]."""
        rating = self._rating(self.problem.of_kind("inverter").power_kw)
        self.model.add_constraints(self._inverter_input <= rating, name="inverter_input")

    def carry_reserve(self) -> None:
        """8.2, 8.4, 8.6 and 8.7 [P?], and 8.9 [P]. The reserve S is taken at the end of each step."""
        flow, efficiency = self.flow, self.efficiency
        gain = (
            efficiency.wind_to_battery * flow["wind_stored_kw"]
            + efficiency.pv_to_battery * flow["pv_stored_kw"]
            - flow["discharge_kw"]
        )
        reserve = flow["reserve_kwh"]
        before = reserve.isel(step=self.steps.previous.to_numpy()).assign_coords(step=self.steps.index)
        self.model.add_constraints(reserve - before == gain * self._column("length_h"), name="reserve")

    def limit_reserve(self) -> None:
        """8.1, 8.3 and 8.8 [P]: the reserve lies between the floor and the full charge."""
        banks = self.problem.of_kind("bank")
        usable = self._rating(banks.energy_kwh * (1 - banks.min_charge_share))
        self.model.add_constraints(self.flow["reserve_kwh"] <= usable, name="full_charge")

    def limit_battery_power(self) -> None:
        """[R]: charge and discharge together stay within the C-rate."""
        banks = self.problem.of_kind("bank")
        if not np.isfinite(banks.c_rate).any():
            return
        # For a bank without a rate: enough to fill and to empty it in an hour, so that it never binds.
        ample = 1 + 1 / min(self.efficiency.wind_to_battery, self.efficiency.pv_to_battery)
        rating = self._rating(banks.energy_kwh * banks.c_rate.replace(np.inf, ample))
        moved = self.flow["wind_stored_kw"] + self.flow["pv_stored_kw"] + self.flow["discharge_kw"]
        self.model.add_constraints(moved <= rating, name="battery_power")

    def yearly_fuel_l(self) -> Expression:
        """Block 10 [R]. Sets run in order of thrift: power beyond the thriftier ones burns the difference too."""
        sets = self.problem.of_kind("diesel")
        costed = self.steps[self.steps.hours > 0]
        hours, output = along(costed.hours, "step"), self.flow["diesel_kw"].sel(step=costed.index.to_numpy())
        slopes = np.unique(sets.fuel_l_per_kwh)
        fuel = (output * (hours * (slopes[0] if len(slopes) else 0))).sum()
        for rank in range(1, len(slopes)):
            thriftier = self._rating(sets.power_kw[sets.fuel_l_per_kwh < slopes[rank]])
            beyond = self.model.add_variables(0, coords=[costed.index], name=f"beyond_kw_{rank}")
            self.model.add_constraints(output - thriftier <= beyond, name=f"merit_order_{rank}")
            fuel += (beyond * (hours * (slopes[rank] - slopes[rank - 1]))).sum()
        return fuel

    def fuel_and_shortfall(self) -> Expression:
        """For running given equipment: litres, with unserved energy dearer than any way of serving it."""
        slope = max(self.problem.of_kind("diesel").fuel_l_per_kwh, default=0) or 1
        penalty = 4 * slope / math.prod(self.efficiency.model_dump().values())
        hours = self.steps.hours.where(self.steps.hours > 0, self.steps.length_h)
        return self.yearly_fuel_l() + (self.flow["unserved_kw"] * along(penalty * hours, "step")).sum()
