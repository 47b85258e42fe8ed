"""Hourly output of offshore sites from gridded wind, in two passes over the weather."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sitegrid.config.stages import Offshore
from sitegrid.core.errors import InputError, listing
from sitegrid.inputs.weather.reader import WIND, Weather
from sitegrid.resource.turbines import (
    REFERENCE_HEIGHT_M,
    SMOOTH_SEA_M,
    SPREAD_M_S,
    STEP_M_S,
    farm_curve,
    hub_speed,
    iec_class,
    load_turbine,
    read_curves,
)


def site_cells(weather: Weather, sites: pd.DataFrame) -> NDArray[np.int64]:
    """Return the number of the weather cell that holds each site, counted row by row from the south-west."""
    outside = sites[~weather.grid.holds(sites.lon, sites.lat)]
    if len(outside):
        raise InputError(
            f"The weather ({listing(weather.paths, 1)}: {weather.grid}) does not cover {len(outside)} candidate sites "
            f"of {listing(outside.country.unique())}, such as {outside.index[0]}. Use a larger cutout or narrower "
            "`bounds`."
        )
    column, row = weather.grid.locate(sites.lon, sites.lat)
    return row * weather.grid.nx + column


def equip_sites(weather: Weather, sites: pd.DataFrame, hours: pd.DatetimeIndex, settings: Offshore) -> pd.DataFrame:
    """Return the sites with their mean wind speed, IEC class, turbine, hub height and turbulence intensity.

    This is the first pass over the weather.
    """
    turbines = [load_turbine(name, "offshore.turbines") for name in settings.turbines]
    total, squares = np.zeros(len(sites)), np.zeros(len(sites))
    for chunk in weather.chunks(["wnd100m"], hours, site_cells(weather, sites)):
        speed = chunk.wnd100m.to_numpy().astype(float)
        total += speed.sum(axis=0)
        squares += np.square(speed).sum(axis=0)
    mean = total / len(hours)
    deviation = np.sqrt(np.maximum(squares / len(hours) - mean**2, 0))
    intensity = deviation / np.maximum(mean, 1e-9)
    classes = iec_class(mean, settings.class_speeds_m_s)
    hub_heights_m = np.array([turbine.hub_height_m for turbine in turbines])
    return sites.assign(
        mean_speed_m_s=mean,
        iec_class=classes,
        turbine=np.array(settings.turbines)[classes - 1],
        hub_height_m=settings.hub_height_m or hub_heights_m[classes - 1],
        turbulence_intensity=intensity if settings.turbulence_intensity is None else settings.turbulence_intensity,
    )


def hourly_factors(weather: Weather, equipped: pd.DataFrame, hours: pd.DatetimeIndex) -> Iterator[pd.DataFrame]:
    """Yield the hourly capacity factors of the sites from ``equip_sites``, some days at a time.

    This is the second pass over the weather.
    """
    turbines = {name: load_turbine(name, "offshore.turbines") for name in equipped.turbine.unique()}
    top_speed_m_s = max(turbine.speeds_m_s[-1] for turbine in turbines.values()) + SPREAD_M_S + 2 * STEP_M_S
    pairs = zip(equipped.turbine, equipped.turbulence_intensity, strict=True)
    curves = np.array([farm_curve(turbines[name], intensity, top_speed_m_s) for name, intensity in pairs])
    heights_m = equipped.hub_height_m.to_numpy()
    needs_roughness = (heights_m != REFERENCE_HEIGHT_M).any()
    reads_roughness = needs_roughness and weather.gives("roughness", hours)
    if needs_roughness and not reads_roughness:
        weather.warn(
            f"The weather lacks `roughness`, so offshore sites take the open sea's {SMOOTH_SEA_M:g} m to scale the "
            "wind from 100 m to their hub height."
        )
    for chunk in weather.chunks(WIND if reads_roughness else ["wnd100m"], hours, site_cells(weather, equipped)):
        speed = chunk.wnd100m.to_numpy().astype(float)
        if needs_roughness:
            roughness_m = chunk.roughness.to_numpy() if reads_roughness else np.array(SMOOTH_SEA_M)
            speed = hub_speed(chunk.wnd100m.to_numpy(), roughness_m, heights_m)
        yield pd.DataFrame(read_curves(curves, speed), chunk.indexes["time"], equipped.index)
