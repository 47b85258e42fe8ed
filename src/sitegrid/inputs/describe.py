"""Describing how a file was understood, for `sitegrid inspect`."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from sitegrid.core.errors import listing
from sitegrid.core.timeline import HOUR, describe_span, describe_step, spans, usual_step
from sitegrid.inputs.series.demand import read_load
from sitegrid.inputs.tables.table_file import TableFile
from sitegrid.inputs.weather import era5
from sitegrid.inputs.weather.reader import RUNOFF, SOLAR, WIND, Weather

Facts = Iterator[tuple[str, str]]
"""A heading and its text, line by line."""

_USES = {"offshore wind": WIND, "PV": SOLAR, "hydro": RUNOFF}


def _gaps(missing: pd.DatetimeIndex) -> str:
    """Describe the number of gaps that these hours form, and the longest."""
    gaps = sorted(spans(missing), key=lambda gap: gap[1] - gap[0], reverse=True)
    if len(gaps) > 1:
        return f"{len(gaps)}, of {len(missing):,} h in all; the longest is {describe_span(*gaps[0])}"
    return describe_span(*gaps[0]) if gaps else "none"


def describe_demand(files: Sequence[TableFile], countries: Sequence[str]) -> Facts:
    """Describe how files of load were read, and the level and the gaps of each country."""
    load = read_load(files, countries)
    hours = load.hours()
    yield "layout", listing(sorted(load.layouts))
    yield "span", describe_span(hours[0], hours[-1])
    yield "step", listing(map(describe_step, sorted(load.steps)))
    yield "zone", listing(sorted(load.zones))
    yield "units", listing(sorted(load.units))
    yield "countries", ", ".join(load.series)
    for country, hourly in load.series.items():
        level = f"mean {hourly.mean():,.1f} MW, peak {hourly.max():,.1f} MW" if hourly.count() else "no values"
        yield country, f"{level}; gaps: {_gaps(hours.difference(hourly.dropna().index))}"
    yield from (("note", note) for note in load.notes)


def describe_weather(weather: Weather) -> Facts:
    """Describe what weather files hold and lack. The last fact raises an error if wind at 100 m is incomplete."""
    times, grid = weather.times(), weather.grid
    step = usual_step(times)
    held = [name for name in era5.VARIABLES if not weather.times(name).empty]
    yield "span", describe_span(times[0], times[-1])
    yield "step", f"{describe_step(step)}. A study needs every hour." if step > HOUR else describe_step(step)
    yield "zone", "UTC"
    yield "extent", f"{grid}; {grid.nx} x {grid.ny} cells"
    yield "units", ", ".join(f"{name} in {era5.VARIABLES[name].units}" for name in held)
    if step.days < 28:
        yield "gaps", _gaps(pd.date_range(times[0], times[-1], freq=step).difference(times))
    else:
        lacking = pd.period_range(times[0], times[-1], freq="M").difference(times.to_period("M"))
        yield "gaps", listing(lacking) or "none"
    if any(table.version.any() for table in weather.records.values()):
        yield "expver", "preliminary ERA5T (5) is used only where final ERA5 (1) has no value"
    for use, variables in _USES.items():
        absent = [name for name in variables if name not in era5.SUN and not times.isin(weather.times(name)).all()]
        fields = dict.fromkeys(field for name in absent for field in era5.VARIABLES[name].fields)
        request = listing(era5.CDS_NAMES[field] for field in fields if field not in weather.records)
        yield (
            use,
            f"lacks {listing(absent)}; request {request or 'the rest of the span'}" if absent else "has every variable",
        )
    chunks = weather.chunks(["wnd100m"], times, np.arange(grid.nx * grid.ny))
    total = sum(chunk.wnd100m.to_numpy().sum(dtype=float) for chunk in chunks)
    yield "mean wind", f"{total / (len(times) * grid.nx * grid.ny):.2f} m/s at 100 m"
