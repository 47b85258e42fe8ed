"""Block 10 [R]: yearly cost, net present value and payback."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sitegrid.companions.hybrid.config import Economics
from sitegrid.core.economics import annuity


def unit_costs(items: pd.DataFrame, economics: Economics) -> pd.DataFrame:
    """The owner's first investment in one unit, and what the unit costs in each year of the project.

    A grant pays its share of the annuity for as long as the first purchase serves the project.
    """
    rate, years, grant = economics.discount_rate, economics.project_years, economics.grant_share
    charge = [
        annuity(life, rate) * (1 - grant * annuity(years, rate) / annuity(min(life, years), rate))
        for life in items.life_years
    ]
    return pd.DataFrame({"investment": items.price * (1 - grant), "yearly": items.price * charge + items.om_per_year})


@dataclass(frozen=True)
class Account:
    """A plant that serves the same energy on the same fuel every year."""

    items: pd.DataFrame
    counts: pd.Series
    economics: Economics
    served_kwh: float
    fuel_l: float

    @property
    def investment(self) -> float:
        return float(unit_costs(self.items, self.economics).investment @ self.counts)

    @property
    def upkeep(self) -> float:
        return float(self.items.om_per_year @ self.counts)

    @property
    def fuel_cost(self) -> float:
        return self.fuel_l * self.economics.fuel_price_per_l

    @property
    def yearly_cost(self) -> float:
        return float(unit_costs(self.items, self.economics).yearly @ self.counts) + self.fuel_cost

    @property
    def revenue(self) -> float:
        """NaN if no tariff is known, and so is all that follows from it."""
        tariff = self.economics.tariff_per_kwh
        return math.nan if tariff is None else tariff * self.served_kwh + self.economics.yearly_payment

    def _present(self, yearly: float) -> float:
        return yearly / annuity(self.economics.project_years, self.economics.discount_rate)

    def cash_flow(self) -> pd.DataFrame:
        """Money in (+) and out (-) by year. The discounted flows add up to the net present value.

        A unit is replaced, and discounted, at the moment that its life ends. At the project's end it is worth the
        annuities that it has yet to earn.
        """
        rate, years = self.economics.discount_rate, self.economics.project_years
        table = pd.DataFrame(0.0, pd.RangeIndex(years + 1, name="year"), ["investment", "revenue", "om", "fuel"])
        table.loc[0, "investment"] = -self.investment
        table.loc[1:, ["revenue", "om", "fuel"]] = self.revenue, -self.upkeep, -self.fuel_cost
        discounted = table.sum(axis=1, skipna=False) / (1 + rate) ** table.index.to_numpy()
        replacements, residual = np.zeros(years + 1), np.zeros(years + 1)
        for outlay, life in zip(self.items.price * self.counts, self.items.life_years, strict=True):
            purchases = math.ceil(years / life - 1e-9)
            for moment in life * np.arange(1, purchases):
                year = math.ceil(moment - 1e-9)
                replacements[year] -= outlay
                discounted[year] -= outlay / (1 + rate) ** moment
            if (left := purchases * life - years) > 1e-9:
                owned = 1 - self.economics.grant_share * (purchases == 1)
                residual[years] += owned * outlay * annuity(life, rate) / annuity(left, rate)
        table = table.assign(replacements=replacements, residual_value=residual)
        discounted += residual / (1 + rate) ** years
        net = table.sum(axis=1, skipna=False)
        return table.assign(net=net, discounted=discounted, cumulative_discounted=discounted.cumsum()) + 0.0

    def figures(self) -> dict[str, float | None]:
        """None stands for a figure that does not exist, such as the payback of a plant that loses money."""
        income = self.revenue - self.upkeep - self.fuel_cost
        # Paid back for good: a replacement may take the balance below zero again.
        owing = ~(self.cash_flow().cumulative_discounted >= -1e-9 * self.yearly_cost).to_numpy()
        figures = {
            "lcoe_per_mwh": 1000 * self.yearly_cost / self.served_kwh if self.served_kwh else math.nan,
            "npv": self._present(self.revenue - self.yearly_cost),
            "payback_years": self.investment / income if income > 0 else math.nan,
            "discounted_payback_year": math.nan if owing[-1] else int(np.flatnonzero(np.r_[True, owing])[-1]),
            "investment": self.investment,
            "yearly_cost": self.yearly_cost,
            "discounted_cost": self._present(self.yearly_cost),
            "yearly_revenue": self.revenue,
            "fuel_l": self.fuel_l,
            "co2_t": self.fuel_l * self.economics.co2_kg_per_l / 1000,
        }
        return {name: None if math.isnan(value) else value for name, value in figures.items()}
