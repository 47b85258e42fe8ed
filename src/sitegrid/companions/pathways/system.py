"""A country's tables, read and checked together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from sitegrid.companions.pathways import tables
from sitegrid.companions.pathways.hours import read_hours, wanted_series
from sitegrid.core.economics import HOURS_PER_YEAR
from sitegrid.inputs.tables.sheets import TableFile


@dataclass(frozen=True)
class System:
    plants: pd.DataFrame
    technologies: pd.DataFrame
    variables: pd.DataFrame
    outlook: pd.DataFrame
    designs: pd.DataFrame
    series: pd.DataFrame
    profiles: dict[str, tuple[str, float]]
    """For each plant that has one, the column of ``series`` and the factor that give its output or inflow per MW."""


def read_system(files: Mapping[str, Sequence[TableFile]]) -> System:
    """``files`` has the keys of `pathways.inputs`."""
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
    profiles = {}
    for plant in plants[plants.profile != ""].itertuples():
        profiles[plant.plant] = plant.profile, 1.0
        if np.isnan(plant.output_gwh):
            continue
        shape, mean = series[plant.profile], plant.output_gwh * 1000 / HOURS_PER_YEAR / plant.capacity_mw
        if mean > (shape.any() if plant.basin else (shape > 0).mean()):
            reason = f"{plant.plant} cannot give {plant.output_gwh:g} GWh, since {plant.profile} is too often 0"
            raise files["plants"][0].error(reason, plant.Index)
        factor = mean and mean / shape.mean()
        profiles[plant.plant] = plant.profile, factor
        if not plant.basin and factor * shape.max() > 1:
            name = f"{plant.profile}\n{plant.plant}"
            series[name], profiles[plant.plant] = _capped(shape.to_numpy(), mean), (name, 1.0)
    return System(plants, technologies, variables, outlook, designs, series, profiles)


def _capped(shape: np.ndarray, mean: float) -> np.ndarray:
    """The shape scaled so that it has this mean once it is cut off at 1."""
    factor = brentq(lambda factor: np.minimum(factor * shape, 1).mean() - mean, 0, 2 / shape[shape > 0].min())
    return np.minimum(factor * shape, 1)
