"""The load of several files and areas, joined into one series for each country."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import pandas as pd

from sitegrid.core.errors import InputError, listing
from sitegrid.inputs.series.demand_areas import BIDDING_ZONES
from sitegrid.inputs.series.gaps import GapCause, GapRules, without_gaps
from sitegrid.inputs.series.outliers import Outliers
from sitegrid.inputs.series.reader import Reading
from sitegrid.inputs.tables.choices import warn
from sitegrid.inputs.tables.table_file import TableFile

ASSUMED_MW = "MW (assumed: the file states none)"
_DOUBTFUL_PEAK_MW = 200
"""A country whose load peaks below this is more likely to be given in GW."""
_AGREEMENT = 0.01
"""Two files may differ by this share in an hour that both hold."""


@dataclass
class Load:
    """The load that some files hold, before any gap is filled, and how the files were understood."""

    file: TableFile
    """The first of the files. They all have the same settings."""
    origin: str
    series: dict[str, pd.Series] = field(default_factory=dict)
    """MW by hour, for each country or bidding zone."""
    left_out: set[str] = field(default_factory=set)
    """The areas and columns that were not asked for, or are not countries."""
    layouts: set[str] = field(default_factory=set)
    zones: set[str] = field(default_factory=set)
    units: set[str] = field(default_factory=set)
    steps: set[pd.Timedelta] = field(default_factory=set)
    outliers: list[Outliers] = field(default_factory=list)
    gap_causes: list[GapCause] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def add(self, file: TableFile, reading: Reading) -> None:
        """Add the areas of one table. Of several columns for one area, the later ones fill the gaps of the first."""
        self.zones.add(reading.zone)
        self.outliers += reading.outliers
        self.gap_causes += reading.gap_causes
        self.steps |= reading.steps.common()
        sources: dict[str, list[pd.Series]] = {}
        for hourly in reading.columns:
            self.units.add(hourly.written_unit.symbol if hourly.unit_is_stated else ASSUMED_MW)
            sources.setdefault(hourly.column.name, []).append(hourly.values)
        for area, (best, *others) in sources.items():
            load_mw = best
            for other in others:
                load_mw = load_mw.fillna(other)
            added = load_mw.count() - best.count()
            if added:
                self.note(f"{added:,} hours of {area} come from OPSD's other sources, whose level may differ.")
            self.series[area] = self._joined(file, area, load_mw)

    def _joined(self, file: TableFile, area: str, load_mw: pd.Series) -> pd.Series:
        """Join an area's load to what earlier files gave for it. They must agree where they overlap."""
        if area not in self.series:
            return load_mw
        earlier, later = self.series[area].align(load_mw)
        differs = (earlier - later).abs() > _AGREEMENT * earlier
        if differs.any():
            hour = differs.idxmax()
            raise file.error(
                f"{area} at {hour:%Y-%m-%d %H:%M} UTC is {later[hour]:g} MW, but was already read as {earlier[hour]:g}"
            )
        return earlier.fillna(later)

    def keep_countries(self, wanted: Sequence[str]) -> None:
        """Sum the bidding zones, and keep the ``wanted`` areas in their order, or else all countries."""
        for country, zones in BIDDING_ZONES.items():
            parts = {zone: self.series[zone] for zone in zones if zone in self.series}
            self.series = {
                area: load_mw for area, load_mw in self.series.items() if area not in zones or area in wanted
            }
            if country in self.series:
                continue
            if len(parts) == len(zones):
                self.series[country] = sum(parts.values())
            else:
                self.left_out |= set(parts) - set(wanted)
        absent = [country for country in wanted if country not in self.series]
        if absent or not self.series:
            found = sorted({*self.series, *self.left_out})
            message = f"there is no column for {listing(absent) or 'a country'}. Found: {listing(found, 40)}"
            if any(re.search(r"\||^[A-Z]{2}(\d|[-_][A-Z]+)$", area) for area in found):
                message += ". A bidding zone or a control area is not a country: export the country"
            raise InputError(f"{self.origin}: {message}")
        self.series = {country: self.series[country] for country in wanted or self.series}
        if self.left_out and not wanted:
            self.note(f"These name no country, and are left out: {listing(sorted(self.left_out), 40)}.")
        peak_mw = pd.Series([load_mw.max() for load_mw in self.series.values()]).max()
        if ASSUMED_MW in self.units and peak_mw < _DOUBTFUL_PEAK_MW:
            self.note(
                f"The load states no unit and is taken as MW, but it peaks at only {peak_mw:g}. If it is in GW, set "
                f"{self.file.setting('unit')}."
            )

    def note(self, text: str) -> None:
        """Warn of something once, however many of the files show it."""
        if text not in self.notes:
            self.notes.append(text)
            warn(self.origin, text)

    def hours(self) -> pd.DatetimeIndex:
        """Return every hour from the first to the last that has any value, be it a zero or a spike."""
        known = [load_mw for load_mw in self.series.values() if load_mw.count()]
        if not known:
            raise InputError(f"{self.origin}: there is no value of load for {listing(self.series)}")
        ends = [load_mw.first_valid_index() for load_mw in known] + [load_mw.last_valid_index() for load_mw in known]
        for found in self.outliers:
            ends += [found.hours[0], found.hours[-1]]
        return pd.date_range(min(ends), max(ends), freq="h", name="time")

    def on(self, hours: pd.DatetimeIndex, max_gap_hours: int, setting: str) -> pd.DataFrame:
        """Return the load in MW in these hours. Gaps up to the length that ``setting`` gave are interpolated."""
        for found in self.outliers:
            found.report(hours)
        rules = GapRules(self.file, max_gap_hours, setting, self.gap_causes, self.origin)
        return without_gaps(self.series, hours, rules)
