"""The capacity of a plant in each year (equation 2), and the annuities that are paid for it.

Both are linear in the plant's capacity in its first year (P0) and in its yearly growth (dP). So the functions return
two rows of coefficients, one for P0 and one for dP, which hold for every design. ``plant`` is a row of the table of
plants, in which a year that is not given is NaN.
"""

from typing import Any

import numpy as np
import pandas as pd

from sitegrid.companions.pathways.config import Money
from sitegrid.core.economics import annuity

_REBUILT_KINDS = ("wind", "solar")


def cost_row(costs: pd.DataFrame, years: np.ndarray | int) -> Any:
    """Return the position of the row of a technology's costs that applies in each year.

    The first row also applies before its own year.
    """
    return np.maximum(np.searchsorted(costs.from_year.to_numpy(), years, side="right") - 1, 0)


def _additions(plant: Any, years: np.ndarray) -> list[tuple[int, tuple[float, float]]]:
    """List the years in which the plant is built or extended, each with the MW added per unit of P0 and of dP."""
    first_year = int(years[0] if np.isnan(plant.first_year) else plant.first_year)
    last_year = int(np.nanmin([years[-1], plant.last_build_year, plant.close_year - 1]))
    interval = int(plant.interval_years)
    additions: list[tuple[int, tuple[float, float]]] = [(first_year, (1, 0))]
    for year in range(first_year + interval, last_year + 1, interval):
        additions.append((year, (0, interval)))
    return additions


def capacity_terms(plant: Any, years: np.ndarray) -> np.ndarray:
    """Return the capacity P[y] of each year, per MW of P0 (first row) and per MW a year of dP (second row)."""
    terms = np.zeros((2, len(years)))
    for year, added_mw in _additions(plant, years):
        terms += np.outer(added_mw, years >= year)
    terms[:, years >= plant.close_year] = 0
    return terms


def annuity_terms(plant: Any, costs: pd.DataFrame, years: np.ndarray, money: Money) -> np.ndarray:
    """Return the annuities of each year in that year's money, per MW of P0 and per MW a year of dP.

    Annuities continue after the plant closes. Wind and solar plants are bought again when they have been paid off.
    """
    additions = _additions(plant, years)
    if np.isnan(plant.first_year):
        # A plant without a first year already exists and has been paid for.
        additions = additions[1:]
    rows = list(costs.itertuples())
    last_purchase_year = np.nanmin([years[-1], plant.close_year - 1])
    terms = np.zeros((2, len(years)))
    for year, added_mw in additions:
        while year <= last_purchase_year:
            cost = rows[cost_row(costs, year)]
            if np.isnan(cost.payment_years):
                break
            investment = cost.capex_eur_per_mw * (1 + money.inflation) ** float(year - years[0])
            is_paying = (years >= year) & (years < year + cost.payment_years)
            terms += np.outer(added_mw, is_paying) * investment * annuity(cost.payment_years, money.discount_rate)
            if plant.kind not in _REBUILT_KINDS:
                break
            year += int(cost.payment_years)
    return terms
