"""How weather files were understood, for `sitegrid inspect weather`."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from sitegrid.core.errors import listing
from sitegrid.core.timeline import HOUR, chunked, describe_span, describe_step, spans, usual_step
from sitegrid.inputs.weather import era5
from sitegrid.inputs.weather.fields import Field
from sitegrid.inputs.weather.gridded import open_grid
from sitegrid.inputs.weather.reader import RUNOFF, SOLAR, Weather
from sitegrid.inputs.weather.tracks import HOUR_ENDING, HOUR_STARTING, Track

_USES = {"offshore wind": ("wnd100m",), "onshore wind": ("wnd100m", "roughness"), "PV": SOLAR, "hydro": RUNOFF}


def describe_weather(weather: Weather) -> Iterator[tuple[str, str]]:
    """Yield a heading and a text for each fact about the files, and for each choice made in reading them.

    Every value that a study may use is read, so this ends with the error that a study would meet.
    """
    times = weather.times()
    grid = weather.grid
    step = usual_step(times)
    held = [name for name in era5.VARIABLES if not weather.times(name).empty]
    yield "span", describe_span(times[0], times[-1])
    yield "step", f"{describe_step(step)}. A study needs every hour." if step > HOUR else describe_step(step)
    yield "zone", "UTC"
    yield "extent", f"{grid}; {grid.nx} x {grid.ny} cells"
    yield "units", ", ".join(f"{name} in {era5.VARIABLES[name].units}" for name in held)
    yield "gaps", _gaps(times, step)
    for field in weather.fields.values():
        for text in dict.fromkeys(_reading_of(field, track) for track in field.tracks):
            yield "read", text
    yield from _other_choices(weather, held)
    for use, variables in _USES.items():
        yield use, _fitness(weather, variables, times)

    names = [name for name in ("wnd100m", "roughness", *SOLAR, *RUNOFF) if name in held]
    required = ["wnd100m"] if "wnd100m" in held else []
    reader = weather.reader(np.arange(grid.nx * grid.ny), hour_starting=False)
    total_m_s = 0.0
    for span in chunked(times, grid.nx * grid.ny):
        values = reader.read(names, span, required)
        if required:
            total_m_s += values["wnd100m"].sum(dtype=float)
    for warning in weather.warnings:
        yield "note", warning
    weather.require(["wnd100m"], times)
    yield "mean wind", f"{total_m_s / (len(times) * grid.nx * grid.ny):.2f} m/s at 100 m"


def _gaps(times: pd.DatetimeIndex, step: pd.Timedelta) -> str:
    if step.days >= 28:
        return listing(pd.period_range(times[0], times[-1], freq="M").difference(times.to_period("M"))) or "none"
    missing = pd.date_range(times[0], times[-1], freq=step).difference(times)
    return listing((describe_span(*gap) for gap in spans(missing)), 4) or "none"


def _reading_of(field: Field, track: Track) -> str:
    """Return how a variable of a file is read: as what, from which unit, and for which hour."""
    unit = era5.QUANTITIES[field.name].unit
    choices = [track.variable if track.variable == field.name else f"{track.variable} as {field.name}"]
    if not track.stated_unit:
        choices.append(f"states no unit, taken as {unit}")
    elif field.conversion(track) == (1, 0):
        choices.append(f"in {unit}")
    else:
        choices.append(f"converted from {track.stated_unit} to {unit}")
    if field.is_daily_sum:
        choices.append("a sum since 00:00 (ERA5-Land), taken apart into hours")
    if not track.time_dimension:
        choices.append("the same at all times")
    elif track.centre_minutes == HOUR_ENDING:
        choices.append("for the hour that ends at its time (ERA5)")
    elif track.centre_minutes == HOUR_STARTING:
        choices.append("for the hour that starts at its time (the file's time bounds)")
    elif track.source == "sarah":
        choices.append("for the hour that starts at its time (SARAH)")
    return "; ".join(choices)


def _other_choices(weather: Weather, held: list[str]) -> Iterator[tuple[str, str]]:
    """Yield what is made from other fields, what stands in for missing values, and what is not used."""
    fields = weather.fields.values()
    tracks = [track for field in fields for track in field.tracks]
    for name in held:
        sources = era5.VARIABLES[name].fields
        if sources and set(sources) <= set(weather.fields):
            yield "derived", f"{name} from {' and '.join(sources)}"
    if "influx_direct" in held:
        is_stored = set(era5.SUN) <= set(held)
        yield "sun", "as stored, where it fits the times and places" if is_stored else "worked out for each hour"
    if any(track.centre_minutes == HOUR_ENDING for track in tracks):
        yield "last hour", "in a study, its radiation repeats the day before and its runoff the hour before"
    if any(track.source == "sarah" for track in tracks):
        yield "SARAH", "cells without light, as north of 65 degrees, are left out of a country's PV"
    if "wnd100m" in held and not weather.gives("roughness", weather.times()):
        yield "roughness", "offshore sites take the open sea's 0.0002 m"
    if any(field.records.preliminary.any() for field in fields):
        yield "expver", "preliminary ERA5T (5) is used only where final ERA5 (1) has no value"
    elif any(field.records.priority.any() for field in fields):
        yield "overlap", "where two files hold the same hour, the first is used"
    unused: set[str] = set()
    for part in weather.parts:
        with open_grid(part.path, part.name) as dataset:
            unused |= {str(name) for name, variable in dataset.data_vars.items() if "x" in variable.dims}
    unused -= {track.variable for track in tracks}
    if unused:
        yield "not used", listing(sorted(unused), 20)


def _fitness(weather: Weather, variables: tuple[str, ...], times: pd.DatetimeIndex) -> str:
    """Return whether the files have all of ``variables``, or else what to request."""
    absent = [name for name in variables if name not in era5.SUN and not weather.gives(name, times)]
    if not absent:
        return "has every variable"
    fields = dict.fromkeys(field for name in absent for field in era5.VARIABLES[name].fields)
    request = [era5.CDS_NAMES[field] for field in fields if field not in weather.fields]
    return f"lacks {listing(absent)}; request {listing(request) or 'the rest of the span'}"
