"""Sums over catalogue items, as linopy expressions."""

import linopy
import pandas as pd
import xarray as xr

Expression = linopy.LinearExpression


def total(variable: linopy.Variable, weights: pd.Series) -> Expression:
    """The sum over the items in ``weights`` of weight x variable."""
    return (variable.sel(item=weights.index.to_numpy()) * along(weights, "item")).sum("item")


def along(values: pd.Series, dimension: str) -> xr.DataArray:
    return xr.DataArray(values.to_numpy(float), {dimension: values.index.to_numpy()}, dimension)
