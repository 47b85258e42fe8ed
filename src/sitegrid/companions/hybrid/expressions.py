"""Helpers that turn pandas series into linopy expressions."""

import linopy
import pandas as pd
import xarray as xr

Expression = linopy.LinearExpression


def weighted_sum(variable: linopy.Variable, weights: pd.Series) -> Expression:
    """Return the sum of weight times variable, over the items that ``weights`` has."""
    return (variable.sel(item=weights.index.to_numpy()) * to_array(weights, "item")).sum("item")


def to_array(values: pd.Series, dimension: str) -> xr.DataArray:
    """Return a series as an array along the named dimension."""
    return xr.DataArray(values.to_numpy(float), {dimension: values.index.to_numpy()}, dimension)
