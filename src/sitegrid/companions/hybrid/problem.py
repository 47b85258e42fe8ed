"""The inputs of a design: a year at the site, the equipment that can be bought, and the settings."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd
import xarray as xr

from sitegrid.companions.hybrid.config import Plant
from sitegrid.core.timeline import HOUR

SOURCES = ("turbine", "panel")
"""The kinds of equipment whose output depends on the weather."""
FEEDS = {"rectifier": "turbine", "converter": "panel"}
"""The kinds of equipment that connect a source to the DC bus, each with its source."""


@dataclass(frozen=True)
class SiteYear:
    """The load and the weather of consecutive hours. The year is a cycle, so the first hour follows the last.

    Hours are labelled by their start, in the site's standard (winter) time.
    """

    load_kw: pd.Series
    """The load of all consumers, at low and medium voltage."""
    factors: pd.DataFrame
    """The capacity factors, with a column for each turbine and panel of the catalogue."""
    medium_voltage_peak_kw: float = 0
    """The highest load of the consumers who need transformers."""
    calm_hours: tuple[int, ...] = (0,) * 12
    """The longest measured calm of each month."""

    @property
    def hours(self) -> pd.DatetimeIndex:
        return pd.DatetimeIndex(self.load_kw.index)


@dataclass(frozen=True)
class DesignProblem:
    """Everything that the optimiser needs to choose a plant."""

    year: SiteYear
    items: pd.DataFrame
    """The catalogue, indexed by ``item``. A turbine has a row for each hub height."""
    settings: Plant

    def of_kind(self, *kinds: str) -> pd.DataFrame:
        """Return the rows of the catalogue that are of any of these kinds."""
        return self.items[self.items.kind.isin(kinds)]

    def changed(self, **sections: dict[str, Any]) -> Self:
        """Return a copy with some settings replaced, as in ``problem.changed(economics={"discount_rate": 0.1})``."""
        update = {name: getattr(self.settings, name).model_copy(update=keys) for name, keys in sections.items()}
        return replace(self, settings=self.settings.model_copy(update=update))

    def calm_hours(self) -> tuple[int, ...]:
        """Return the length of the calm to plan for in each month. Without turbines, calms do not matter."""
        if self.of_kind("turbine").empty:
            return (0,) * 12
        return tuple(self.settings.reliability.calm_hours or self.year.calm_hours)

    def installed_kw(self, kind: str, counts: pd.Series) -> float:
        """Return the total rated power of one kind of equipment in a plant."""
        rows = self.of_kind(kind)
        return float(rows.power_kw @ counts[rows.index])

    def available_kw(self, kind: str, counts: pd.Series) -> np.ndarray:
        """Return the power that the turbines or the panels of a plant could produce in each hour."""
        rows = self.of_kind(kind)
        return np.asarray(self.year.factors[rows.index].to_numpy(float) @ (rows.power_kw * counts[rows.index]))


def to_dataset(year: SiteYear, items: pd.DataFrame) -> xr.Dataset:
    """Return the year and the catalogue as one dataset, which one job saves for the next."""
    factors = year.factors.reindex(columns=items.index).to_numpy(float)
    series = {
        "load_kw": ("time", year.load_kw.to_numpy(), {"units": "kW"}),
        "factor": (("time", "item"), factors, {"units": "1"}),
        "medium_voltage_peak_kw": ((), year.medium_voltage_peak_kw, {"units": "kW"}),
        "calm_hours": ("month", list(year.calm_hours)),
    }
    columns = {}
    for name, values in items.items():
        columns[name] = ("item", values.to_numpy(float if values.dtype == float else str))
    return xr.Dataset(series | columns, {"time": year.hours.to_numpy(), "item": items.index, "month": range(1, 13)})


def from_dataset(data: xr.Dataset, settings: Plant) -> DesignProblem:
    """Return the problem that is made of a dataset from ``to_dataset`` and of these settings."""
    hours = pd.DatetimeIndex(data.time.to_numpy(), freq=HOUR)
    items = data.drop_dims(["time", "month"]).drop_vars("medium_voltage_peak_kw").to_dataframe()
    factors = pd.DataFrame(data.factor.to_numpy(), hours, items.index).loc[:, items.kind.isin(SOURCES)]
    load_kw = pd.Series(data.load_kw.to_numpy(), hours)
    calm_hours = tuple(data.calm_hours.to_numpy().tolist())
    year = SiteYear(load_kw, factors, float(data.medium_voltage_peak_kw), calm_hours)
    return DesignProblem(year, items, settings)
