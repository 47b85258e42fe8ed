"""What a design starts from: a year at the site, the equipment on offer, and the settings."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd
import xarray as xr

from sitegrid.config.hybrid import Plant
from sitegrid.timeline import HOUR

SOURCES = ("turbine", "panel")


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

    def to_dataset(self) -> xr.Dataset:
        return xr.Dataset(
            {
                "load_kw": ("time", self.load_kw.to_numpy(), {"units": "kW"}),
                "factor": (("time", "item"), self.factors.to_numpy(float), {"units": "1"}),
                "medium_voltage_peak_kw": ((), self.medium_voltage_peak_kw, {"units": "kW"}),
                "calm_hours": ("month", list(self.calm_hours), {"units": "h"}),
            },
            {"time": self.hours.to_numpy(), "item": self.factors.columns.to_numpy(int), "month": range(1, 13)},
        )

    @classmethod
    def from_dataset(cls, data: xr.Dataset) -> Self:
        hours = pd.DatetimeIndex(data.time.to_numpy(), freq=HOUR)
        factors = pd.DataFrame(data.factor.to_numpy(), hours, data["item"].to_numpy())
        calms = tuple(map(int, data.calm_hours))
        return cls(pd.Series(data.load_kw.to_numpy(), hours), factors, float(data.medium_voltage_peak_kw), calms)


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
