"""The offshore output and residual demand of each selection, with every site built to its potential (section 5.1)."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd
import xarray as xr


def build_signals(
    blocks: Iterable[pd.DataFrame],
    selections: Mapping[str, pd.DataFrame],
    demand_gw: pd.DataFrame,
    step_hours: int,
) -> xr.Dataset:
    """Return each selection's mean capacity factor, and the demand that its sites leave in each country.

    ``blocks`` are consecutive spans of the capacity factors of all candidates. ``demand_gw`` has a column for each
    country that has candidates.
    """
    countries = demand_gw.columns
    factors = []
    outputs_gw = []
    for block in blocks:
        factors.append([block[sites.index].to_numpy(float).mean(axis=1) for sites in selections.values()])
        outputs_gw.append([_output_gw(block, sites, countries) for sites in selections.values()])
    mean_factor = np.concatenate(factors, axis=1)
    residual_gw = demand_gw.to_numpy() - np.concatenate(outputs_gw, axis=1)
    return xr.Dataset(
        {
            "mean_factor": (("siting", "time"), mean_factor, {"units": "1"}),
            "residual_gw": (("siting", "time", "country"), residual_gw, {"units": "GW"}),
        },
        coords={"siting": list(selections), "time": demand_gw.index.to_numpy(), "country": countries.to_numpy(str)},
        attrs={"step_hours": step_hours},
    )


def _output_gw(factors: pd.DataFrame, sites: pd.DataFrame, countries: pd.Index) -> np.ndarray:
    """Return the output of the sites, with a row for each period and a column for each country."""
    site_output_gw = factors[sites.index].to_numpy(float) * sites.potential_gw.to_numpy()
    site_is_in_country = sites.country.to_numpy()[:, None] == countries.to_numpy()
    return site_output_gw @ site_is_in_country


def spread(series: pd.Series, hours: int) -> pd.Series:
    """Cut a series into intervals of so many hours, and return the maximum minus the minimum of each."""
    intervals = series.groupby(series.index.floor(f"{hours}h"))
    return intervals.max() - intervals.min()
