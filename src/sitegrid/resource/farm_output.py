"""The public function that turns wind speeds into the output of offshore farms."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import xarray as xr

from sitegrid.config.assumptions import AVAILABILITY, REFERENCE_TURBINE, TURBULENCE_INTENSITY, WAKE_STRENGTH
from sitegrid.config.stages import Candidates, Offshore
from sitegrid.config.validation import validated
from sitegrid.core.errors import InputError, listing
from sitegrid.inputs.tables.system import read_power_curve
from sitegrid.inputs.tables.table_file import TableFile
from sitegrid.resource.plausible import check_density, site_values
from sitegrid.resource.turbines import (
    SMOOTH_SEA_M,
    Turbine,
    farm_curve,
    hub_speed,
    load_turbine,
    own_turbine,
    read_curves,
    top_speed_m_s,
)
from sitegrid.resource.wakes import shading_among, speed_share

TurbineChoice: TypeAlias = str | PathLike[str] | pd.Series | pd.DataFrame | Mapping[str, Any]
_BLOCK_VALUES = 2_000_000
_HIGHEST_SPEED_M_S = 150


def farm_output(
    wind: pd.DataFrame | xr.DataArray | np.ndarray,
    sites: pd.DataFrame,
    turbine: TurbineChoice = REFERENCE_TURBINE,
    rotor_diameter_m: float | None = None,
    hub_height_m: float | None = None,
    wake_strength: float = WAKE_STRENGTH,
    *,
    availability: float = AVAILABILITY,
    turbulence_intensity: float = TURBULENCE_INTENSITY,
) -> pd.DataFrame:
    """Return the capacity factors of offshore farms, after wakes and availability and before export loss.

    Each farm slows its own wind and that of all the others. The wind's direction is ignored.

    Parameters
    ----------
    wind : pandas.DataFrame, xarray.DataArray or array
        The free wind speed at 100 m in m/s, with a row for each time and a column for each site. Named columns are
        matched to the sites by name, and others by their order. It is scaled to the hub with a roughness of 0.0002 m.
    sites : pandas.DataFrame
        A row for each site, named by the index or by a column ``site``. ``lon`` and ``lat`` are in degrees,
        ``capacity_gw`` is what is built, and ``area_km2`` is the area over which it is spread. A blank area is that
        of 6 MW/km2. A site without a column in ``wind`` only casts wakes.
    turbine : str, path, pandas.Series, pandas.DataFrame or dict, default NREL's reference turbine of 15 MW
        One of atlite's turbines, or your own curve: a series of MW indexed by m/s, a table or file with the columns
        ``speed_m_s`` and ``power_mw``, or a dict in atlite's form.
    rotor_diameter_m : float, optional
        Needed for wakes. It is known for the default turbine, which has 240 m.
    hub_height_m : float, optional
        By default, the turbine's own. The default turbine has 150 m.
    wake_strength : float, default 0.65
        0 turns wakes off, 0.65 fits Horns Rev 1, and 1 fits the TurbOPark model.
    availability : float, default 0.97
        The share of the turbines that are in service.
    turbulence_intensity : float, default 0.1
        Smooths the turbine's curve into that of a farm.

    Returns
    -------
    pandas.DataFrame
        The capacity factors, with the rows and columns of ``wind``. A missing speed gives NaN.

    Raises
    ------
    InputError
        If a value is negative or absurd, or if the turbine lacks a length. The message names the site or the argument.

    Examples
    --------
    Wakes cost much in a middling wind, and nothing in a gale.

    >>> import pandas as pd
    >>> import sitegrid
    >>> sites = pd.DataFrame({"lon": [3.0], "lat": [55.0], "capacity_gw": [2.4], "area_km2": [400]}, index=["A"])
    >>> wind = pd.DataFrame({"A": [9.0, 18.0]})
    >>> sitegrid.farm_output(wind, sites, wake_strength=0).A.round(2).tolist()
    [0.61, 0.97]
    >>> sitegrid.farm_output(wind, sites).A.round(2).tolist()
    [0.46, 0.97]
    """
    arguments = {
        "rotor_diameter_m": rotor_diameter_m,
        "hub_height_m": hub_height_m,
        "wake_strength": wake_strength,
        "availability": availability,
        "turbulence_intensity": turbulence_intensity,
    }
    settings = validated(Offshore, arguments)
    model = _turbine(turbine).resized(settings.hub_height_m, settings.rotor_diameter_m)
    model.require_hub_height("hub_height_m")
    sites = pd.DataFrame(sites)
    speeds = _as_table(wind)
    positions = _site_of_each_column(speeds, sites, is_one_series=np.ndim(wind) == 1)

    capacity_gw = site_values(sites, "capacity_gw")
    farms = _farms(sites, capacity_gw).assign(rotor_diameter_m=model.rotor_diameter_m, rated_mw=model.rated_mw)
    to_hub = hub_speed(np.ones(len(positions)), np.array(SMOOTH_SEA_M), model.hub_height_m)
    if settings.wake_strength:
        model.require_rotor("rotor_diameter_m")
        to_hub *= speed_share(shading_among(farms, capacity_gw)[positions], settings.wake_strength)

    curve = settings.availability * farm_curve(model, turbulence_intensity, top_speed_m_s([model]))
    curves = np.broadcast_to(curve, (len(positions), len(curve)))
    is_single = (speeds.dtypes == np.float32).all()
    factors = np.empty(speeds.shape, np.float32 if is_single else float)
    rows = max(1, _BLOCK_VALUES // max(len(positions), 1))
    for start in range(0, len(speeds), rows):
        block = _checked_speeds(speeds.iloc[start : start + rows])
        output = read_curves(curves, np.nan_to_num(block) * to_hub)
        factors[start : start + rows] = np.where(np.isnan(block), np.nan, output)
    return pd.DataFrame(factors, speeds.index, speeds.columns, copy=False)


def _turbine(choice: TurbineChoice) -> Turbine:
    if isinstance(choice, PathLike) or (isinstance(choice, str) and Path(choice).is_file()):
        return own_turbine(read_power_curve(TableFile(Path(choice), "turbine")), "turbine")
    if isinstance(choice, str):
        return load_turbine(choice, "turbine")
    if isinstance(choice, pd.Series):
        return own_turbine(choice, "turbine")
    if isinstance(choice, pd.DataFrame | Mapping):
        for speed, power in (("speed_m_s", "power_mw"), ("V", "POW")):
            if speed in choice and power in choice and len(choice[speed]) == len(choice[power]):
                curve = pd.Series(list(choice[power]), list(choice[speed]))
                hub_height_m = choice.get("hub_height") if isinstance(choice, Mapping) else None
                return own_turbine(curve, "turbine").resized(hub_height_m, None)
    raise InputError("`turbine` must name one of atlite's turbines, or be a curve with `speed_m_s` and `power_mw`.")


def _as_table(wind: pd.DataFrame | xr.DataArray | np.ndarray) -> pd.DataFrame:
    if np.ndim(wind) not in (1, 2):
        raise InputError("`wind` must have a row for each time and a column for each site.")
    if isinstance(wind, xr.DataArray):
        wind = (wind.transpose("time", ...) if "time" in wind.dims else wind).to_pandas()
    return pd.DataFrame(wind, copy=False)


def _site_of_each_column(speeds: pd.DataFrame, sites: pd.DataFrame, is_one_series: bool) -> np.ndarray:
    """Return the position among the sites of each column of speeds."""
    names = pd.Index(sites.site) if "site" in sites else sites.index
    if names.has_duplicates:
        raise InputError(f"`sites` has {listing(names[names.duplicated()].unique())} more than once.")
    positions = names.get_indexer(speeds.columns)
    if (positions >= 0).all():
        return positions
    is_unnamed = any(labels.equals(pd.RangeIndex(len(labels))) for labels in (names, speeds.columns))
    if (is_unnamed or is_one_series) and len(names) == len(speeds.columns):
        return np.arange(len(names))
    raise InputError(f"`wind` has columns for {listing(speeds.columns[positions < 0])}, which `sites` lacks.")


def _farms(sites: pd.DataFrame, capacity_gw: np.ndarray) -> pd.DataFrame:
    """Return the checked position and area of each site."""
    area_km2 = site_values(sites, "area_km2", required=False)
    usual_area_km2 = np.maximum(1000 * capacity_gw / Candidates().density_mw_per_km2, 1e-3)
    area_km2 = np.where(np.isnan(area_km2), usual_area_km2, area_km2)
    check_density(sites, capacity_gw, area_km2)
    return pd.DataFrame({"lon": site_values(sites, "lon"), "lat": site_values(sites, "lat"), "area_km2": area_km2})


def _checked_speeds(speeds: pd.DataFrame) -> np.ndarray:
    try:
        values = speeds.to_numpy(float, na_value=np.nan)
    except (TypeError, ValueError):
        raise InputError("`wind` must hold only numbers. Put the times in its index.") from None
    is_wrong = (values < 0) | (values > _HIGHEST_SPEED_M_S)
    if is_wrong.any():
        row, column = np.argwhere(is_wrong)[0]
        raise InputError(
            f"`wind` is {values[row, column]:g} m/s at the site {speeds.columns[column]} at {speeds.index[row]}, but "
            f"must be from 0 to {_HIGHEST_SPEED_M_S}."
        )
    return np.asarray(values)
