"""The finances of a plant: its yearly cost, cash flow, net present value and payback (block 10 [R])."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sitegrid.companions.hybrid.config import Economics
from sitegrid.core.economics import annuity


def unit_costs(items: pd.DataFrame, economics: Economics) -> pd.DataFrame:
    """Return, for one unit of each item, the owner's initial ``investment`` and the ``yearly`` cost.

    The yearly cost is the annuity plus operation and maintenance. A grant pays its share of the annuity for as long as
    the first purchase is in use in the project.
    """
    rate, years, grant = economics.discount_rate, economics.project_years, economics.grant_share
    annuity_factors = []
    for life in items.life_years:
        granted_share = grant * annuity(years, rate) / annuity(min(life, years), rate)
        annuity_factors.append(annuity(life, rate) * (1 - granted_share))
    yearly = items.price * annuity_factors + items.om_per_year
    return pd.DataFrame({"investment": items.price * (1 - grant), "yearly": yearly})


@dataclass(frozen=True)
class Finances:
    """The finances of a plant that serves the same energy and burns the same fuel in every year."""

    items: pd.DataFrame
    counts: pd.Series
    economics: Economics
    served_kwh: float
    fuel_l: float

    @property
    def investment(self) -> float:
        """The owner's initial investment, after any grant."""
        return float(unit_costs(self.items, self.economics).investment @ self.counts)

    @property
    def om_cost(self) -> float:
        """The yearly cost of operation and maintenance."""
        return float(self.items.om_per_year @ self.counts)

    @property
    def fuel_cost(self) -> float:
        """The yearly cost of fuel."""
        return self.fuel_l * self.economics.fuel_price_per_l

    @property
    def yearly_cost(self) -> float:
        """The sum of the annuities, operation and maintenance, and fuel."""
        return float(unit_costs(self.items, self.economics).yearly @ self.counts) + self.fuel_cost

    @property
    def revenue(self) -> float:
        """The yearly revenue. If no tariff is known it is NaN, and so is every figure that depends on it."""
        tariff = self.economics.tariff_per_kwh
        if tariff is None:
            return math.nan
        return tariff * self.served_kwh + self.economics.yearly_payment

    def _present_value(self, yearly: float) -> float:
        """Return the present value of an amount that is paid in each year of the project."""
        return yearly / annuity(self.economics.project_years, self.economics.discount_rate)

    def cash_flow(self) -> pd.DataFrame:
        """Return each year's income (positive) and expenses (negative). The discounted flows add up to the NPV.

        A unit is replaced at the moment at which its life ends, and that cost is discounted from the same moment. At
        the end of the project, a unit's residual value is the present value of its remaining annuities.
        """
        rate, years = self.economics.discount_rate, self.economics.project_years
        table = pd.DataFrame(0.0, pd.RangeIndex(years + 1, name="year"), ["investment", "revenue", "om", "fuel"])
        table.loc[0, "investment"] = -self.investment
        table.loc[1:, ["revenue", "om", "fuel"]] = self.revenue, -self.om_cost, -self.fuel_cost
        discounted = table.sum(axis=1, skipna=False) / (1 + rate) ** table.index.to_numpy()
        replacements, residual = np.zeros(years + 1), np.zeros(years + 1)
        for price, life in zip(self.items.price * self.counts, self.items.life_years, strict=True):
            purchases = math.ceil(years / life - 1e-9)
            for age_years in life * np.arange(1, purchases):
                year = math.ceil(age_years - 1e-9)
                replacements[year] -= price
                discounted[year] -= price / (1 + rate) ** age_years
            remaining_years = purchases * life - years
            if remaining_years > 1e-9:
                owner_share = 1 - self.economics.grant_share if purchases == 1 else 1
                residual[years] += owner_share * price * annuity(life, rate) / annuity(remaining_years, rate)
        table = table.assign(replacements=replacements, residual_value=residual)
        discounted += residual / (1 + rate) ** years
        net = table.sum(axis=1, skipna=False)
        table = table.assign(net=net, discounted=discounted, cumulative_discounted=discounted.cumsum())
        # Adding zero turns -0.0 into 0.0.
        return table + 0.0

    def _discounted_payback_year(self) -> float:
        """Return the year from which the discounted balance stays at or above zero, or NaN if there is none.

        It is not always the first year with such a balance, since a replacement can make the balance negative again.
        """
        is_paid_back = (self.cash_flow().cumulative_discounted >= -1e-9 * self.yearly_cost).to_numpy()
        if not is_paid_back[-1]:
            return math.nan
        years_in_debt = np.flatnonzero(~is_paid_back)
        return int(years_in_debt.max(initial=-1)) + 1

    def figures(self) -> dict[str, float | None]:
        """Return the key figures. One that does not exist, such as the payback of a plant with losses, is None."""
        income = self.revenue - self.om_cost - self.fuel_cost
        figures = {
            "lcoe_per_mwh": 1000 * self.yearly_cost / self.served_kwh if self.served_kwh else math.nan,
            "npv": self._present_value(self.revenue - self.yearly_cost),
            "payback_years": self.investment / income if income > 0 else math.nan,
            "discounted_payback_year": self._discounted_payback_year(),
            "investment": self.investment,
            "yearly_cost": self.yearly_cost,
            "discounted_cost": self._present_value(self.yearly_cost),
            "yearly_revenue": self.revenue,
            "fuel_l": self.fuel_l,
            "co2_t": self.fuel_l * self.economics.co2_kg_per_l / 1000,
        }
        return {name: None if math.isnan(value) else value for name, value in figures.items()}
