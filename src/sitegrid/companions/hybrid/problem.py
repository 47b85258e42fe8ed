"""What a design starts from: a year at the site, the equipment on offer, and the settings."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd
import xarray as xr

from sitegrid.companions.hybrid.config import Plant
from sitegrid.core.timeline import HOUR

SOURCES = ("turbine", "panel")
FEEDS = {"rectifier": "turbine", "converter": "panel"}
"""The stage that brings each source to the DC bus."""


@dataclass(frozen=True)
class Year:
    """Consecutive hours, labelled by their start in the site's winter time. The last is followed by the first."""

    load_kw: pd.Series
    """Of all consumers."""
    factors: pd.DataFrame
    """Output over rating, with a column for each turbine and panel of the catalogue."""
    medium_voltage_peak_kw: float = 0
    calm_hours: tuple[int, ...] = (0,) * 12
    """The longest measured calm of each month."""

    @property
    def hours(self) -> pd.DatetimeIndex:
        return pd.DatetimeIndex(self.load_kw.index)


@dataclass(frozen=True)
class Problem:
    year: Year
    items: pd.DataFrame
    """The catalogue, indexed by ``item``. A turbine has a row for each hub height."""
    settings: Plant

    def of_kind(self, *kinds: str) -> pd.DataFrame:
        return self.items[self.items.kind.isin(kinds)]

    def changed(self, **sections: dict[str, Any]) -> Self:
        """The same problem with some settings of some sections replaced."""
        update = {name: getattr(self.settings, name).model_copy(update=keys) for name, keys in sections.items()}
        return replace(self, settings=self.settings.model_copy(update=update))

    def calm_hours(self) -> tuple[int, ...]:
        """Without turbines a calm is like any other day."""
        if self.of_kind("turbine").empty:
            return (0,) * 12
        return tuple(self.settings.reliability.calm_hours or self.year.calm_hours)

    def available_kw(self, kind: str, counts: pd.Series) -> np.ndarray:
        """What the turbines or the panels of a plant could make in each hour."""
        rows = self.of_kind(kind)
        return np.asarray(self.year.factors[rows.index].to_numpy(float) @ (rows.power_kw * counts[rows.index]))


def to_dataset(year: Year, items: pd.DataFrame) -> xr.Dataset:
    """The data of a problem, in the form in which jobs hand it on."""
    factors = year.factors.reindex(columns=items.index).to_numpy(float)
    series = {
        "load_kw": ("time", year.load_kw.to_numpy(), {"units": "kW"}),
        "factor": (("time", "item"), factors, {"units": "1"}),
        "medium_voltage_peak_kw": ((), year.medium_voltage_peak_kw, {"units": "kW"}),
        "calm_hours": ("month", list(year.calm_hours)),
    }
    columns = {
        name: ("item", values.to_numpy(None if values.dtype == float else str)) for name, values in items.items()
    }
    return xr.Dataset(series | columns, {"time": year.hours.to_numpy(), "item": items.index, "month": range(1, 13)})


def from_dataset(data: xr.Dataset, settings: Plant) -> Problem:
    hours = pd.DatetimeIndex(data.time.to_numpy(), freq=HOUR)
    items = data.drop_dims(["time", "month"]).drop_vars("medium_voltage_peak_kw").to_dataframe()
    factors = pd.DataFrame(data.factor.to_numpy(), hours, items.index).loc[:, items.kind.isin(SOURCES)]
    load_kw, calms = pd.Series(data.load_kw.to_numpy(), hours), tuple(map(int, data.calm_hours))
    return Problem(Year(load_kw, factors, float(data.medium_voltage_peak_kw), calms), items, settings)
