"""From the user's files to one year at the site: its load, and what each turbine and panel would give."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np
import pandas as pd

from sitegrid.companions.hybrid import solar, wind
from sitegrid.companions.hybrid.config import Array, Columns, Period, Site
from sitegrid.companions.hybrid.measures import LOADS, MEASURES
from sitegrid.companions.hybrid.problem import SiteYear
from sitegrid.companions.hybrid.records import Records, read_records
from sitegrid.companions.hybrid.weather_year import YEAR, read_weather_year
from sitegrid.core.errors import InputError
from sitegrid.core.timeline import HOUR, standard_offset
from sitegrid.inputs.series.gaps import GapRules, without_gaps
from sitegrid.inputs.tables.table_file import TableFile

_LIGHT = (("pv_output",), ("poa",), ("ghi", "dni", "dhi"), ("ghi", "dhi"), ("ghi", "dni"), ("dni", "dhi"), ("ghi",))
"""The sets of series from which the output of panels can be worked out, the best first."""
_DAY = 24 * HOUR


@dataclass
class YearReader:
    """Reads a study's load and weather. ``notes`` gathers what was assumed or filled in, for the report."""

    site: Site = field(default_factory=Site)
    time: Period = field(default_factory=Period)
    array: Array = field(default_factory=Array)
    columns: Columns = field(default_factory=Columns)
    cut_in_m_s: float = 3
    notes: list[str] = field(default_factory=list)

    def read(self, files: Mapping[str, Sequence[TableFile]], items: pd.DataFrame) -> SiteYear:
        """Return the hourly load, and the output of each turbine and panel. ``files`` is keyed as `hybrid.inputs`."""
        load_file, weather_file = files["load"][0], files["weather"][0]
        turbines, panels = items[items.kind == "turbine"], items[items.kind == "panel"]
        load = read_records(load_file, LOADS, self.columns.model_dump(), site_zone=self.site.timezone)
        self.notes += load.notes
        records, typical_offset_h = self._weather_records(weather_file, not turbines.empty, not panels.empty)
        ahead = self._utc_offset(load_file, load, typical_offset_h, weather_file.timezone)
        loads = self._load(load_file, load, ahead)
        weather = self._weather(weather_file, records, pd.DatetimeIndex(loads.index), ahead)
        factors: dict[int, np.ndarray] = {}
        calms: tuple[int, ...] = (0,) * 12
        if len(turbines):
            speeds = self._hub_speeds(weather_file, weather, records.wind_height_m, turbines)
            factors |= self._turbine_factors(turbines, speeds, wind.read_power_curves(files.get("power_curves", ())))
            calms = wind.longest_calms(pd.Series(speeds[min(speeds)], loads.index), self.cut_in_m_s)
        if len(panels):
            factors |= self._panel_factors(weather_file, weather, panels)
        medium_peak_kw = float(loads.medium_voltage_load.max()) if "medium_voltage_load" in loads else 0
        return SiteYear(loads.sum(axis=1), pd.DataFrame(factors, loads.index).sort_index(axis=1), medium_peak_kw, calms)

    def _weather_records(self, file: TableFile, for_wind: bool, for_sun: bool) -> tuple[Records, float | None]:
        """Return the series that the catalogue needs, and the site's hours ahead of UTC if the file states them."""
        keys = []
        if for_wind:
            keys += ["wind_speed"]
        if for_sun:
            keys += [key for key in MEASURES if key not in (*LOADS, "wind_speed")]
        offset_h = None
        typical = read_weather_year(file)
        if typical:
            records, offset_h = typical.records, typical.utc_offset_h
            records.wind_height_m = self.site.wind_height_m or records.wind_height_m
            self._place_site(typical.latitude, typical.longitude)
        else:
            records = read_records(file, keys, self.columns.model_dump(), self.time.weather_stamps, self.site.timezone)
        if records.service:
            offset_h = records.service.site_offset_h
            records.wind_height_m = records.wind_height_m or self.site.wind_height_m or records.service.wind_height_m
            self._place_site(records.service.latitude, records.service.longitude)
        self.notes += records.notes

        used = []
        if for_wind:
            if "wind_speed" not in records.series:
                raise _lacks_column(file, "wind_speed", "wind_speed_m_s")
            used.append("wind_speed")
        if for_sun:
            light = next((keys for keys in _LIGHT if set(keys) <= set(records.series)), None)
            if light is None:
                raise _lacks_column(file, "ghi", "ghi_w_m2")
            used += light
            if "pv_output" not in light and "temperature" in records.series:
                used.append("temperature")
        return replace(records, series={key: records.series[key] for key in used}), offset_h

    def _place_site(self, latitude: float, longitude: float) -> None:
        """Take the site's position from the weather file, unless the study gives it."""
        if self.site.latitude is None:
            self.site = self.site.model_copy(update={"latitude": latitude, "longitude": longitude})

    def _utc_offset(
        self, file: TableFile, load: Records, typical_h: float | None, weather_zone: str | None
    ) -> pd.Timedelta:
        """Return how far the site's winter time is ahead of UTC, rounded up to a whole hour."""
        first = next(iter(load.series.values())).index[0]
        timed = isinstance(first, pd.Timestamp)
        year = first.year if timed else (self.time.start or YEAR[0]).year
        zone = self.site.timezone or file.timezone
        if not zone and typical_h is None:
            zone = weather_zone
        if zone:
            return standard_offset(zone, year)
        if typical_h is None and not timed:
            raise file.error("has no times, so its hours are local ones; set `hybrid.site.timezone`")
        if typical_h is None:
            self.notes.append("Days and months follow UTC, as `hybrid.site.timezone` is not set.")
        return math.ceil(typical_h or 0) * HOUR

    def _load(self, file: TableFile, load: Records, ahead: pd.Timedelta) -> pd.DataFrame:
        """Return a year of load in kW by local hour, with a column for each voltage level."""
        series = load.series
        first = next(iter(series.values()))
        if not isinstance(first.index, pd.DatetimeIndex):
            start = pd.Timestamp(self.time.start or date(2001 if len(first) == len(YEAR) else 2004, 1, 1))
            hours = pd.date_range(start - ahead, periods=len(first), freq="h")
            series = {key: values.set_axis(hours) for key, values in series.items()}
            self.notes.append(f"The load has no times. Its first row is taken as 00:00 on {start.day} {start:%B}.")
        loads = self._one_year(file, replace(load, series=series), self.time.start, ahead)
        if not loads.to_numpy().any():
            raise file.error("the load is 0 in every hour")
        return loads

    def _one_year(self, file: TableFile, records: Records, start: date | None, ahead: pd.Timedelta) -> pd.DataFrame:
        """Return a year without gaps, labelled in local time. It has 366 days only if the file does."""
        index = next(iter(records.series.values())).index
        first = pd.Timestamp(start) - ahead if start else index[0]
        hours = pd.date_range(first, first + ahead + pd.DateOffset(years=1) - ahead - HOUR, freq="h")
        if hours[-1] > index[-1]:
            hours = hours[: len(YEAR)]
        if index[0] < hours[0] - _DAY or index[-1] > hours[-1] + _DAY:
            self.notes.append(f"`{file.key}` holds more than a year. That from {first + ahead:%Y-%m-%d} is used.")
        return self._filled(file, records, hours).set_axis(hours + ahead)

    def _filled(self, file: TableFile, records: Records, hours: pd.DatetimeIndex) -> pd.DataFrame:
        # The series are named by their measure here, and by their header in the causes.
        causes = [replace(cause, name=None) for cause in records.gap_causes]
        rules = GapRules(file, self.time.max_gap_hours, "hybrid.time.max_gap_hours", causes)
        table = without_gaps(records.series, hours, rules)
        filled = table.attrs.pop("filled")
        if filled:
            self.notes.append(f"Gaps in `{file.key}` are filled: {'; '.join(filled[:8])}, {len(filled)} in all.")
        return table

    def _weather(self, file: TableFile, records: Records, hours: pd.DatetimeIndex, ahead: pd.Timedelta) -> pd.DataFrame:
        """Return the weather of these local hours, or else that of the same dates in the weather's own year."""
        if not records.series:
            return pd.DataFrame(index=hours)
        index = next(iter(records.series.values())).index
        slack = self.time.max_gap_hours * HOUR
        covers = index[0] - slack <= hours[0] - ahead and hours[-1] - ahead <= index[-1] + slack
        start = None if records.typical else self.time.weather_start
        if covers and not start:
            table = self._filled(file, records, hours - ahead)
            return table.assign(moment=table.index + records.middle).set_axis(hours)
        table = self._one_year(file, records, start, ahead)
        if not records.typical:
            self.notes.append(
                f"The weather from {table.index[0]:%Y-%m-%d %H:%M} is matched by date to the load from "
                f"{hours[0]:%Y-%m-%d %H:%M}. Where the years differ, any link between the two is lost."
            )
        return by_date(table.assign(moment=table.index - ahead + records.middle), hours)

    def _hub_speeds(
        self, file: TableFile, weather: pd.DataFrame, stated_m: float | None, turbines: pd.DataFrame
    ) -> dict[float, np.ndarray]:
        """Return the hourly wind speed in m/s at each hub height of the catalogue."""
        site = self.site
        measured_m = site.wind_height_m or stated_m
        if not measured_m:
            raise file.error("does not say at which height the wind was measured; set `hybrid.site.wind_height_m`")
        if stated_m not in (None, measured_m):
            raise file.error(f"has the wind at {stated_m:g} m, but `hybrid.site.wind_height_m` is {measured_m:g}")
        speed = weather.wind_speed.to_numpy() * site.wind_speed_factor
        heights = turbines.hub_height_m.unique()
        if set(heights) != {measured_m}:
            self.notes.append(
                f"The wind averages {speed.mean():.2f} m/s at {measured_m:g} m. It is carried to each hub by a "
                f"logarithmic profile with a roughness of {site.roughness_m:g} m."
            )
        return {height: wind.at_height(speed, measured_m, height, site.roughness_m) for height in heights}

    def _turbine_factors(
        self, turbines: pd.DataFrame, speeds: Mapping[float, np.ndarray], curves: Mapping[str, pd.Series]
    ) -> dict[int, np.ndarray]:
        """Return each turbine's hourly output as a share of its rating."""
        factors = {}
        for item, row in turbines.iterrows():
            factors[item], notes = wind.turbine_output(row, curves, speeds[row.hub_height_m])
            self.notes += [note for note in notes if note not in self.notes]
        return factors

    def _panel_factors(self, file: TableFile, weather: pd.DataFrame, panels: pd.DataFrame) -> dict[int, np.ndarray]:
        """Return each panel's hourly output as a share of its rating."""
        if "pv_output" in weather:
            return dict.fromkeys(panels.index, weather.pv_output.to_numpy() / 1000)
        if "poa" in weather:
            plane = weather.assign(effective=weather.poa)
        elif self.site.latitude is None or self.site.longitude is None:
            raise file.error("its irradiance needs `hybrid.site.latitude` and `hybrid.site.longitude`")
        else:
            plane = solar.plane_irradiance(weather, self.site.latitude, self.site.longitude, self.array)
        if "temperature" not in weather:
            self.notes.append(
                f"The weather has no temperature, so the panels stand in air at {solar.ASSUMED_AIR_C} °C."
            )
        air_c = weather.get("temperature", solar.ASSUMED_AIR_C)
        return {item: solar.panel_output(row, plane, air_c, self.array) for item, row in panels.iterrows()}


def _lacks_column(file: TableFile, key: str, header: str) -> InputError:
    return file.error(
        f"the catalogue needs a column of {key}. Head it `{header}`, or name it in `hybrid.columns.{key}`"
    )


def by_date(table: pd.DataFrame, hours: pd.DatetimeIndex) -> pd.DataFrame:
    """Return the rows with the month, day and hour of ``hours``. A day that the table lacks repeats the day before."""

    def labels(times: pd.DatetimeIndex) -> pd.Index:
        return times.month * 10_000 + times.day * 100 + times.hour

    own = labels(pd.DatetimeIndex(table.index))
    rows = own.get_indexer(labels(hours))
    for days in (1, 2):
        rows = np.where(rows < 0, own.get_indexer(labels(hours - days * _DAY)), rows)
    return table.iloc[rows].set_axis(hours)
