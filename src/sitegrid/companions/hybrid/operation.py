"""The operation of the plant: the power flows of every step, and their limits.

A flow is the mean power in its step, measured at the sending end. The *reserve* is the energy in the battery above its
lowest allowed charge.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import linopy
import numpy as np
import pandas as pd
import xarray as xr

from sitegrid.companions.hybrid.expressions import Expression, to_array, weighted_sum
from sitegrid.companions.hybrid.problem import DesignProblem

RENEWABLE_FLOWS = ("wind_direct_kw", "wind_stored_kw", "pv_direct_kw", "pv_stored_kw")
FLOWS = (*RENEWABLE_FLOWS, "discharge_kw", "diesel_kw")
"""In the manual's symbols, these are WI, WB, PI, PB, BI and DG, each divided by dt."""


@dataclass
class Operation:
    """Adds the flows and their constraints to a model that already has the variable ``count``."""

    model: linopy.Model
    problem: DesignProblem
    steps: pd.DataFrame
    """The table from ``steps.operating_steps``."""
    factors: pd.DataFrame
    """The capacity factors, by interval and item."""
    may_shed: bool = False
    """Whether load may be left unserved."""

    def __post_init__(self) -> None:
        kinds = set(self.problem.items.kind)
        is_possible = {
            "wind_direct_kw": "turbine" in kinds,
            "wind_stored_kw": "turbine" in kinds and "bank" in kinds,
            "pv_direct_kw": "panel" in kinds,
            "pv_stored_kw": "panel" in kinds and "bank" in kinds,
            "discharge_kw": "bank" in kinds,
            "diesel_kw": "diesel" in kinds,
            "reserve_kwh": "bank" in kinds,
            "unserved_kw": self.may_shed,
        }
        for name, possible in is_possible.items():
            self.model.add_variables(0, np.inf if possible else 0, [self.steps.index], name=name)
        self.flow = self.model.variables
        self.efficiency = self.problem.settings.efficiency
        self.meet_demand()
        if "turbine" in kinds:
            self.limit_source("turbine", "wind", self.steps.windy.to_numpy())
        if "panel" in kinds:
            self.limit_source("panel", "pv", np.ones(len(self.steps)))
        if "diesel" in kinds:
            self.limit_diesel()
        if "inverter" in kinds:
            self.limit_inverters()
        if "bank" in kinds:
            self.carry_reserve()
            self.limit_reserve()
            self.limit_battery_power()

    def _step_values(self, name: str) -> xr.DataArray:
        return to_array(self.steps[name], "step")

    def _installed_total(self, per_unit: pd.Series) -> Expression:
        """Return the total of a quantity over all units that are bought."""
        return weighted_sum(self.flow["count"], per_unit)

    @cached_property
    def _inverter_input(self) -> Expression:
        """The power that reaches the inverters from the turbines, the panels and the battery."""
        flow, efficiency = self.flow, self.efficiency
        return (
            efficiency.wind_to_inverter * flow["wind_direct_kw"]
            + efficiency.pv_to_inverter * flow["pv_direct_kw"]
            + efficiency.battery_to_inverter * flow["discharge_kw"]
        )

    def meet_demand(self) -> None:
        """Make supply equal to demand in every step.

        This is block 2 [R] in the expected case, 8.5 [P] in the adequacy case, and 8.10 and 8.11 [P?] in a calm.
        """
        supply = self.efficiency.inverter_to_load * self._inverter_input
        supply += self.efficiency.diesel_to_load * self.flow["diesel_kw"]
        self.model.add_constraints(supply + self.flow["unserved_kw"] == self._step_values("demand_kw"), name="demand")

    def limit_source(self, kind: str, prefix: str, is_running: np.ndarray) -> None:
        """Keep the flows from the turbines or from the panels within what the weather gives (4.1 and 6.1 [P])."""
        rows = self.problem.of_kind(kind)
        factors = self.factors[rows.index].to_numpy()[self.steps.interval]
        output = factors * is_running[:, None] * rows.power_kw.to_numpy()
        per_unit = xr.DataArray(output, [self.steps.index, rows.index])
        available = (self.flow["count"].sel(item=rows.index.to_numpy()) * per_unit).sum("item")
        used = self.flow[f"{prefix}_direct_kw"] + self.flow[f"{prefix}_stored_kw"]
        self.model.add_constraints(used <= available, name=f"{prefix}_output")

    def limit_diesel(self) -> None:
        """Keep the diesel output within the rating of the diesel sets (block 1 [R])."""
        rating = self._installed_total(self.problem.of_kind("diesel").power_kw)
        self.model.add_constraints(self.flow["diesel_kw"] <= rating, name="diesel_output")

    def limit_inverters(self) -> None:
        """Keep the input of the inverters within their rating (block 3 [R])."""
        rating = self._installed_total(self.problem.of_kind("inverter").power_kw)
        self.model.add_constraints(self._inverter_input <= rating, name="inverter_input")

    def carry_reserve(self) -> None:
        """Change the reserve S from step to step by the charge and the discharge. S is taken at the end of a step.

        These are equations 8.2, 8.4, 8.6 and 8.7 [P?], and 8.9 [P].
        """
        flow, efficiency = self.flow, self.efficiency
        gain = (
            efficiency.wind_to_battery * flow["wind_stored_kw"]
            + efficiency.pv_to_battery * flow["pv_stored_kw"]
            - flow["discharge_kw"]
        )
        reserve = flow["reserve_kwh"]
        before = reserve.isel(step=self.steps.previous.to_numpy()).assign_coords(step=self.steps.index)
        self.model.add_constraints(reserve - before == gain * self._step_values("length_h"), name="reserve")

    def limit_reserve(self) -> None:
        """Keep the battery between its lowest allowed charge and its full charge (8.1, 8.3 and 8.8 [P])."""
        banks = self.problem.of_kind("bank")
        usable = self._installed_total(banks.energy_kwh * (1 - banks.min_charge_share))
        self.model.add_constraints(self.flow["reserve_kwh"] <= usable, name="full_charge")

    def limit_battery_power(self) -> None:
        """Keep the sum of charge and discharge within the C-rate of the banks [R]."""
        banks = self.problem.of_kind("bank")
        if not np.isfinite(banks.c_rate).any():
            return
        # A bank without a C-rate gets one that can fill it and empty it within an hour, which never binds.
        unlimited_rate = 1 + 1 / min(self.efficiency.wind_to_battery, self.efficiency.pv_to_battery)
        rating = self._installed_total(banks.energy_kwh * banks.c_rate.replace(np.inf, unlimited_rate))
        throughput_kw = self.flow["wind_stored_kw"] + self.flow["pv_stored_kw"] + self.flow["discharge_kw"]
        self.model.add_constraints(throughput_kw <= rating, name="battery_power")

    def yearly_fuel_l(self) -> Expression:
        """Return the fuel that is burnt in a year, and add the variables that this needs (block 10 [R]).

        The most efficient sets run first. So all output burns fuel at the lowest rate, and output above the rating of
        the more efficient sets also burns the difference to the next rate.
        """
        diesel_sets = self.problem.of_kind("diesel")
        expected = self.steps[self.steps.hours > 0]
        hours = to_array(expected.hours, "step")
        output = self.flow["diesel_kw"].sel(step=expected.index.to_numpy())
        fuel_rates = np.unique(diesel_sets.fuel_l_per_kwh)
        lowest_rate = min(fuel_rates, default=0)
        fuel = (output * (hours * lowest_rate)).sum()
        for rank in range(1, len(fuel_rates)):
            is_more_efficient = diesel_sets.fuel_l_per_kwh < fuel_rates[rank]
            more_efficient_kw = self._installed_total(diesel_sets.power_kw[is_more_efficient])
            excess_kw = self.model.add_variables(0, coords=[expected.index], name=f"beyond_kw_{rank}")
            self.model.add_constraints(output - more_efficient_kw <= excess_kw, name=f"merit_order_{rank}")
            fuel += (excess_kw * (hours * (fuel_rates[rank] - fuel_rates[rank - 1]))).sum()
        return fuel

    def fuel_and_shortfall(self) -> Expression:
        """Return the objective for running a given plant: the litres of fuel, plus a penalty on unserved energy.

        The penalty is higher than the fuel for any way of serving that energy.
        """
        fuel_rate = max(self.problem.of_kind("diesel").fuel_l_per_kwh, default=0) or 1
        penalty = 4 * fuel_rate / math.prod(self.efficiency.model_dump().values())
        hours = self.steps.hours.where(self.steps.hours > 0, self.steps.length_h)
        return self.yearly_fuel_l() + (self.flow["unserved_kw"] * to_array(penalty * hours, "step")).sum()
