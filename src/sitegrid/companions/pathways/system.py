"""A country's tables, read and checked together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from sitegrid.companions.pathways import tables
from sitegrid.companions.pathways.hours import read_hours, wanted_series
from sitegrid.core.economics import HOURS_PER_YEAR
from sitegrid.inputs.tables.table_file import TableFile


@dataclass(frozen=True)
class System:
    """A country's power system, as the planner's tables describe it."""

    plants: pd.DataFrame
    technologies: pd.DataFrame
    variables: pd.DataFrame
    outlook: pd.DataFrame
    designs: pd.DataFrame
    series: pd.DataFrame
    profiles: dict[str, tuple[str, float]]
    """For each plant that has one, the column of ``series`` and the factor that give its output or inflow per MW."""


def read_system(files: Mapping[str, Sequence[TableFile]]) -> System:
    """Read and check all tables of a study. ``files`` is keyed as `pathways.inputs`."""
    technologies = tables.read_technologies(files["technologies"][0])
    plants = tables.read_plants(files["plants"][0], technologies)
    variables = tables.read_variables(files["variables"][0], plants)
    outlook = pd.DataFrame(columns=["demand_twh", "vehicles"], dtype=float)
    designs = pd.DataFrame(columns=variables.variable, dtype=float)
    if "outlook" in files:
        outlook = tables.read_outlook(files["outlook"][0])
    if "designs" in files:
        designs = tables.read_designs(files["designs"][0], variables)
    series = read_hours(files["series"][0], wanted_series(plants))
    profiles = _scale_profiles(files["plants"][0], plants, series)
    return System(plants, technologies, variables, outlook, designs, series, profiles)


def _scale_profiles(file: TableFile, plants: pd.DataFrame, series: pd.DataFrame) -> dict[str, tuple[str, float]]:
    """Return the column and the factor of each plant's profile, so that it gives the plant's yearly output.

    A profile that would exceed the plant's capacity is cut off, and added to ``series`` as a new column.
    """
    profiles = {}
    for plant in plants[plants.profile != ""].itertuples():
        if np.isnan(plant.output_gwh):
            profiles[plant.plant] = plant.profile, 1.0
            continue
        shape = series[plant.profile]
        mean_output = plant.output_gwh * 1000 / HOURS_PER_YEAR / plant.capacity_mw
        # A basin stores its inflow, so it can run in hours in which the profile is 0.
        highest_mean = float(shape.any()) if plant.basin else (shape > 0).mean()
        if mean_output > highest_mean:
            reason = f"{plant.plant} cannot give {plant.output_gwh:g} GWh, since {plant.profile} is too often 0"
            raise file.error(reason, plant.Index)
        factor = mean_output / shape.mean() if mean_output else 0.0
        if plant.basin or factor * shape.max() <= 1:
            profiles[plant.plant] = plant.profile, factor
        else:
            # No header holds a line break, so this name cannot clash with one.
            name = f"{plant.profile}\n{plant.plant}"
            series[name] = _capped(shape.to_numpy(), mean_output)
            profiles[plant.plant] = name, 1.0
    return profiles


def _capped(shape: np.ndarray, mean: float) -> np.ndarray:
    """Scale the shape so that it has this mean after it is cut off at 1."""
    factor = brentq(lambda factor: np.minimum(factor * shape, 1).mean() - mean, 0, 2 / shape[shape > 0].min())
    return np.minimum(factor * shape, 1)
