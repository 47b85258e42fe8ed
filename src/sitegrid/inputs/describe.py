"""Describing how a table or a series was understood, for `sitegrid inspect`."""

from collections.abc import Callable, Iterator, Sequence, Sized

import pandas as pd

from sitegrid.core.errors import listing
from sitegrid.core.timeline import describe_span, describe_step, spans
from sitegrid.inputs.series.demand import read_load, read_load_of_zones
from sitegrid.inputs.series.reader import FACTOR, RIVER_FACTOR, RIVER_POWER, read_named_columns
from sitegrid.inputs.tables import system, zones
from sitegrid.inputs.tables.choices import Record, recording
from sitegrid.inputs.tables.table_file import TableFile

Facts = Iterator[tuple[str, str]]
"""A heading and its text, line by line."""

_QUANTITIES = {"ror_series": RIVER_FACTOR, "inflow_series": RIVER_POWER}
_TABLE_READERS: dict[str, Callable[..., Sized]] = {
    "sites": system.read_sites,
    "farms": system.read_farms,
    "landfalls": system.read_landfalls,
    "power_curve": system.read_power_curve,
    "targets": system.read_targets,
    "plants": system.read_plants,
    "hydro": system.read_hydro,
    "buses": zones.read_buses,
    "links": zones.read_links,
    "hubs": zones.read_hubs,
    "technologies": system.read_technologies,
}


def _gaps(missing: pd.DatetimeIndex) -> str:
    """Describe the number of gaps that these hours form, and the longest."""
    gaps = sorted(spans(missing), key=lambda gap: gap[1] - gap[0], reverse=True)
    if len(gaps) > 1:
        return f"{len(gaps)}, of {len(missing):,} h in all; the longest is {describe_span(*gaps[0])}"
    return describe_span(*gaps[0]) if gaps else "none"


def _choices(record: Record) -> Facts:
    """List what the readers chose, and then what they warned of."""
    for heading, texts in record.choices.items():
        yield heading, listing(texts, 40)
    for _, text in record.warnings:
        yield "note", text


def describe_demand(files: Sequence[TableFile], countries: Sequence[str], buses: TableFile | None = None) -> Facts:
    """Describe how files of load were read, and the level and the gaps of each country, or each zone of ``buses``."""
    zone_table = zones.read_buses(buses, countries) if buses else None
    with recording() as record:
        load = read_load(files, countries) if zone_table is None else read_load_of_zones(files, zone_table)
        hours = load.hours()
        for found in load.outliers:
            found.report(hours)
    yield "layout", listing(sorted(load.layouts))
    yield "span", describe_span(hours[0], hours[-1])
    yield "step", listing(map(describe_step, sorted(load.steps)))
    yield "zone", listing(sorted(load.zones))
    yield "units", listing(sorted(load.units))
    yield "countries", ", ".join(load.series)
    for country, hourly in load.series.items():
        level = f"mean {hourly.mean():,.1f} MW, peak {hourly.max():,.1f} MW" if hourly.count() else "no values"
        yield country, f"{level}; gaps: {_gaps(hours.difference(hourly.dropna().index))}"
    if load.left_out:
        yield "not used", listing(sorted(load.left_out), 40)
    yield from _choices(record)


def describe_series(file: TableFile, key: str, names: Sequence[str]) -> Facts:
    """Describe how the series of these sites or countries were read from the input ``key``."""
    quantity = _QUANTITIES.get(key, FACTOR)
    with recording() as record:
        reading = read_named_columns(file, names, quantity)
    known = pd.concat(reading.by_name(), axis="columns").index
    hours = pd.date_range(known[0], known[-1], freq="h")
    yield "span", describe_span(hours[0], hours[-1])
    yield "step", listing(map(describe_step, sorted(reading.steps.common())))
    yield "zone", reading.zone
    for name, hourly in reading.by_name().items():
        level = f"mean {hourly.mean():,.3f}, peak {hourly.max():,.3f} {quantity.unit.symbol}"
        yield name, f"{level}; gaps: {_gaps(hours.difference(hourly.dropna().index))}"
    yield from _choices(record)


def describe_table(file: TableFile, key: str, buses: TableFile | None = None) -> Facts:
    """Describe how the table of the input ``key`` was read. It may name the zones of the table ``buses``."""
    options = {"buses": zones.read_buses(buses)} if buses else {}
    with recording() as record:
        table = _TABLE_READERS[key](file, **options)
    yield "rows", f"{len(table):,}"
    yield from _choices(record)
