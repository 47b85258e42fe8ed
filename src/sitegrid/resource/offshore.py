"""The hourly output of offshore sites before wakes, from gridded wind or from the user's own series."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sitegrid.config.assumptions import TURBULENCE_INTENSITY
from sitegrid.config.stages import Offshore
from sitegrid.core.errors import InputError, listing
from sitegrid.inputs.weather.reader import WIND, Weather
from sitegrid.resource.profiles import Profiles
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
    read_curves,
    speeds_from_factors,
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


def _with_rotors(sites: pd.DataFrame, turbines: Sequence[Turbine]) -> pd.DataFrame:
    return sites.assign(
        rotor_diameter_m=[turbine.rotor_diameter_m for turbine in turbines],
        rated_mw=[turbine.rated_mw for turbine in turbines],
    )


def profiles_from_weather(
    weather: Weather,
    sites: pd.DataFrame,
    hours: pd.DatetimeIndex,
    siting_years: Sequence[int],
    settings: Offshore,
    power_curve: pd.Series | None = None,
    for_wakes: bool = False,
) -> Profiles:
    """Return the sites' output in the weather of their cells. Their turbines are chosen on the ``siting_years``."""
    by_class = chosen_turbines(settings, power_curve, for_wakes)
    sites = equip_sites(weather, sites, hours[hours.year.isin(siting_years)], settings, by_class)
    turbines = [by_class[number - 1] for number in sites.iec_class]
    curves = settings.availability * site_curves(turbines, sites.turbulence_intensity)
    hourly = (
        (pd.DataFrame(read_curves(curves, speeds.to_numpy()), speeds.index, speeds.columns), speeds.to_numpy())
        for speeds in hub_speeds(weather, sites, hours)
    )
    return Profiles(_with_rotors(sites, turbines), hourly, curves) if for_wakes else Profiles(sites, hourly)


def profiles_from_series(
    factors: pd.DataFrame, sites: pd.DataFrame, settings: Offshore, power_curve: pd.Series | None, for_wakes: bool
) -> Profiles:
    """Return the sites' output from the user's hourly factors. For wakes, these are turned back into wind speeds."""
    if not for_wakes:
        return Profiles(sites, [(settings.availability * factors, np.empty(0))])
    # A series tells no wind class, so all sites take the turbine of class I.
    turbine = chosen_turbines(settings, power_curve, needs_rotor=True)[0]
    intensity = TURBULENCE_INTENSITY if settings.turbulence_intensity is None else settings.turbulence_intensity
    curve = site_curves([turbine], [intensity])[0]
    # With a top of 1, the curve gives every factor back as it was, where there is no wake.
    curve = curve / curve.max()
    hourly = [(settings.availability * factors, speeds_from_factors(curve, factors.to_numpy()))]
    curves = np.tile(settings.availability * curve, (len(sites), 1))
    return Profiles(_with_rotors(sites, [turbine] * len(sites)), hourly, curves)
