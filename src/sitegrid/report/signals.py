"""Offshore output and residual demand of each selection, built to its full potential (section 5.1)."""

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
    """``demand_gw`` holds the countries to count: those that have candidates."""
    countries = demand_gw.columns
    factors, outputs = [], []
    for block in blocks:
        chosen = [(block[sites.index].to_numpy(float), sites) for sites in selections.values()]
        factors.append([values.mean(axis=1) for values, _ in chosen])
        outputs.append(
            [
                (values * sites.potential_gw.to_numpy()) @ (sites.country.to_numpy()[:, None] == countries.to_numpy())
                for values, sites in chosen
            ]
        )
    residual = demand_gw.to_numpy() - np.concatenate(outputs, axis=1)
    return xr.Dataset(
        {
            "mean_factor": (("siting", "time"), np.concatenate(factors, axis=1), {"units": "1"}),
            "residual_gw": (("siting", "time", "country"), residual, {"units": "GW"}),
        },
        {"siting": list(selections), "time": demand_gw.index.to_numpy(), "country": countries.to_numpy(str)},
        {"step_hours": step_hours},
    )


def spread(series: pd.Series, hours: int) -> pd.Series:
    """Maximum less minimum within disjoint intervals."""
    groups = series.groupby(series.index.floor(f"{hours}h"))
    return groups.max() - groups.min()
