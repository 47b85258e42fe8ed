"""Equation 2: a plant's capacity by year, and what is paid for it. Both are linear in its two variables."""

from typing import Any

import numpy as np
import pandas as pd

from sitegrid.companions.pathways.config import Money
from sitegrid.core.economics import annuity

_REBUILT = ("wind", "solar")


def in_force(rows: pd.DataFrame, years: Any) -> pd.DataFrame:
    """The row of one technology that holds in each year."""
    return rows.iloc[np.maximum(np.searchsorted(rows.from_year, years, side="right") - 1, 0)]


def _blocks(plant: Any, years: np.ndarray) -> list[tuple[int, float, float]]:
    """Each year in which the plant is built or grows, with the MW then added per unit of P0 and of dP."""
    first = int(years[0] if np.isnan(plant.first_year) else plant.first_year)
    last, interval = int(np.nanmin([years[-1], plant.last_build_year, plant.close_year - 1])), int(plant.interval_years)
    return [(first, 1, 0), *((year, 0, interval) for year in range(first + interval, last + 1, interval))]


def capacity_terms(plant: Any, years: np.ndarray) -> np.ndarray:
    """P[y] per MW of P0 and per MW a year of dP, as two rows."""
    built = sum(np.outer(sizes, years >= year) for year, *sizes in _blocks(plant, years))
    return np.asarray(built * ~(years >= plant.close_year), float)


def annuity_terms(plant: Any, costs: pd.DataFrame, years: np.ndarray, money: Money) -> np.ndarray:
    """The annuities of each year, in its own money, likewise. They run on after a closure."""
    terms, rows = np.zeros((2, len(years))), list(costs.itertuples())
    # A plant without a first year already stands, and is paid for.
    for year, *sizes in _blocks(plant, years)[int(np.isnan(plant.first_year)) :]:
        while year <= years[-1] and not year >= plant.close_year:
            row = next((row for row in reversed(rows) if row.from_year <= year), rows[0])
            if np.isnan(row.payment_years):
                break
            investment = row.capex_eur_per_mw * (1 + money.inflation) ** float(year - years[0])
            paying = (years >= year) & (years < year + row.payment_years)
            terms += np.outer(sizes, paying) * investment * annuity(row.payment_years, money.discount_rate)
            if plant.kind not in _REBUILT:
                break
            year += int(row.payment_years)
    return terms
