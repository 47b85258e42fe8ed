"""How many sites each country gets (equations 5 and 6)."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from sitegrid.config.stages import PAPER_CELL_KM2, TOTAL, Candidates
from sitegrid.core.errors import InputError
from sitegrid.core.geometry import ERA5, Grid


def typical_site_mw(settings: Candidates, grid: Grid) -> float:
    """Return the capacity of a typical site, which is the denominator of equation 5."""
    area_km2 = settings.reference_area_km2 or PAPER_CELL_KM2 * grid.dx * grid.dy / (ERA5.dx * ERA5.dy)
    return settings.density_mw_per_km2 * area_km2 * settings.usable_share


def sites_for_target(target_gw: pd.Series, site_mw: float) -> pd.Series:
    """Return how many sites of ``site_mw`` each target needs (equation 5)."""
    # Rounded first, so that an exact multiple does not get one more site through a rounding error.
    return np.ceil((target_gw * 1000 / site_mw).round(9)).astype(int)


def quota_table(
    candidates: pd.DataFrame, target_gw: pd.Series, site_mw: float, stated: Mapping[str, int]
) -> pd.DataFrame:
    """Return each country's target, candidates, legacy sites and quota, as in the paper's Table 1.

    A quota follows equation 6, unless ``stated`` gives it. A stated total is a row of its own, and the only quota.
    """
    if TOTAL in stated and (candidates.country != TOTAL).any():
        return quota_table(candidates.assign(country=TOTAL), target_gw, site_mw, stated)
    countries = pd.Index(sorted({*candidates.country, *target_gw.index, *stated}), name="country")
    is_legacy = candidates.groupby("country").legacy
    table = pd.DataFrame({"target_gw": target_gw.reindex(countries).astype(float)})
    table["candidates"] = is_legacy.size().reindex(countries, fill_value=0)
    table["legacy_sites"] = is_legacy.sum().reindex(countries, fill_value=0).astype(int)
    table["target_sites"] = sites_for_target(table.target_gw.fillna(0), site_mw)
    table["quota"] = np.minimum(table.candidates, np.maximum(table.legacy_sites, table.target_sites))
    for country, quota in stated.items():
        most, least = table.candidates[country], table.legacy_sites[country]
        if quota > most:
            raise InputError(f"`siting.quotas` gives {country} {quota} sites, but it has only {most} candidates.")
        if quota < least:
            raise InputError(f"`siting.quotas` gives {country} {quota} sites, but it has {least} legacy sites.")
        table.loc[country, "quota"] = quota
    return table.sort_values("target_gw", ascending=False, kind="stable")
