"""The turbines and the hourly wind of offshore sites, in two passes over the weather."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sitegrid.config.stages import Offshore
from sitegrid.core.errors import InputError, listing
from sitegrid.inputs.weather.reader import WIND, Weather
from sitegrid.resource.turbines import (
    REFERENCE_HEIGHT_M,
    SMOOTH_SEA_M,
    Floats,
    Turbine,
    farm_curve,
    hub_speed,
    iec_class,
    load_turbine,
    own_turbine,
    top_speed_m_s,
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


def chosen_turbines(settings: Offshore, power_curve: pd.Series | None, needs_rotor: bool) -> list[Turbine]:
    """Return the turbine of each of the four wind classes. ``power_curve`` is the user's own, in MW by wind speed."""
    if power_curve is not None:
        turbines = [own_turbine(power_curve, "inputs.power_curve")] * 4
    elif settings.turbine:
        turbines = [load_turbine(settings.turbine, "offshore.turbine")] * 4
    else:
        turbines = [load_turbine(name, "offshore.turbines") for name in settings.turbines]
    turbines = [turbine.resized(settings.hub_height_m, settings.rotor_diameter_m) for turbine in turbines]
    if needs_rotor:
        for turbine in turbines:
            turbine.require_rotor("offshore.rotor_diameter_m")
    return turbines


def equip_sites(
    weather: Weather, sites: pd.DataFrame, hours: pd.DatetimeIndex, settings: Offshore, turbines: Sequence[Turbine]
) -> pd.DataFrame:
    """Return the sites with their mean wind speed, IEC class, turbine, hub height and turbulence intensity.

    This is the first pass over the weather. ``turbines`` are those of ``chosen_turbines``.
    """
    for turbine in turbines:
        turbine.require_hub_height("offshore.hub_height_m")
    total, squares = np.zeros(len(sites)), np.zeros(len(sites))
    for chunk in weather.chunks(["wnd100m"], hours, site_cells(weather, sites)):
        speed = chunk.wnd100m.to_numpy().astype(float)
        total += speed.sum(axis=0)
        squares += np.square(speed).sum(axis=0)
    mean = total / len(hours)
    deviation = np.sqrt(np.maximum(squares / len(hours) - mean**2, 0))
    intensity = deviation / np.maximum(mean, 1e-9)
    classes = iec_class(mean, settings.class_speeds_m_s)
    return sites.assign(
        mean_speed_m_s=mean,
        iec_class=classes,
        turbine=[turbines[number - 1].name for number in classes],
        hub_height_m=[turbines[number - 1].hub_height_m for number in classes],
        turbulence_intensity=intensity if settings.turbulence_intensity is None else settings.turbulence_intensity,
    )


def site_curves(turbines: Sequence[Turbine], intensities: Iterable[float]) -> Floats:
    """Return a ``farm_curve`` for each site, from its turbine and its turbulence intensity."""
    top = top_speed_m_s(turbines)
    return np.array([farm_curve(*pair, top) for pair in zip(turbines, intensities, strict=True)])


def hub_speeds(weather: Weather, equipped: pd.DataFrame, hours: pd.DatetimeIndex) -> Iterator[pd.DataFrame]:
    """Yield the hourly wind speeds at the hubs of the sites from ``equip_sites``, some days at a time.

    This is the second pass over the weather.
    """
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
        yield pd.DataFrame(speed, chunk.indexes["time"], equipped.index)
