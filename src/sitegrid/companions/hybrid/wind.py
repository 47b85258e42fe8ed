"""From wind speed to the output of each turbine (the paper's cfW), and to the longest calms."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from atlite.resource import windturbines

from sitegrid.companions.hybrid.catalogue import row_error, tables_in
from sitegrid.core.errors import listing
from sitegrid.inputs.tables.columns import Column
from sitegrid.inputs.tables.names import keyword
from sitegrid.inputs.tables.reader import read_table
from sitegrid.inputs.tables.table_file import TableFile
from sitegrid.resource.turbines import Turbine, hub_speed, load_turbine

_COLUMNS = (
    Column("curve", "text", "", aliases=("name", "turbine")),
    Column("wind_speed_m_s", high=70, aliases=("speed_m_s", "wind_m_s", "wind_speed", "speed")),
    Column("power_kw", low=-np.inf),
)
_AIR_KG_M3 = 1.225
# Haessig's fit to a 900 kW turbine with a 52 m rotor, in the Ushant study of Microgrids.JuMP.
_POWER_COEFFICIENT, _SHARPNESS = 0.521, 3.1
_USUAL_CUT_OUT_M_S = 25
_PLAUSIBLE_PEAK = (0.7, 1.6)
"""The range of a curve's peak, as a share of the rating. Small turbines are rated at 11 m/s, and give more above it."""


def read_power_curves(files: Sequence[TableFile]) -> dict[str, pd.Series]:
    """Return each curve as kW by wind speed. Its name comes from the column `curve`, the sheet or the file."""
    curves: dict[str, pd.Series] = {}
    tables = [table for file in files for table in tables_in(file, _COLUMNS).items()]
    for file, title in tables:
        table = read_table(file, _COLUMNS, unique=("curve", "wind_speed_m_s"))
        if table.empty:
            raise file.error("has no rows below the header")
        # A name that is written once above its rows holds for all of them.
        names = table.curve.mask(table.curve == "").ffill().fillna(title)
        for name, rows in table.groupby(names.map(keyword)):
            if name in curves:
                raise file.error(f"the curve {names[rows.index[0]]!r} is given twice", rows.index[0])
            if len(rows) < 3 or rows.power_kw.max() <= 0:
                raise file.error("a curve needs three points or more, and some power", rows.index[0])
            curves[name] = rows.set_index("wind_speed_m_s").power_kw.clip(lower=0).sort_index()
    return curves


def generic_output(speed_m_s: np.ndarray, power_kw: float, rotor_diameter_m: float) -> np.ndarray:
    """Return output as a share of the rating: the smooth minimum of 1 and of the power that the rotor captures."""
    rotor_area_m2 = np.pi * rotor_diameter_m**2 / 4
    captured_kw = _POWER_COEFFICIENT * _AIR_KG_M3 / 2 * rotor_area_m2 * speed_m_s**3 / 1000
    share = captured_kw / power_kw
    return np.maximum(0, -np.logaddexp(-_SHARPNESS, -_SHARPNESS * share) / _SHARPNESS)


def _tabulated(row: pd.Series, curves: Mapping[str, pd.Series]) -> Turbine:
    """Return an item's power curve from the user's curves, or else from atlite's."""
    curve = curves.get(keyword(row.curve))
    if curve is not None:
        if not _PLAUSIBLE_PEAK[0] <= curve.max() / row.power_kw <= _PLAUSIBLE_PEAK[1]:
            raise row_error(row, f"is rated {row.power_kw:g} kW, but its curve peaks at {curve.max():g} kW")
        return Turbine(curve.index.to_numpy(float), curve.to_numpy() / row.power_kw, row.hub_height_m)
    if row.curve not in windturbines:
        raise row_error(
            row,
            f"has the curve {row.curve!r}, which is neither in `hybrid.inputs.power_curves` "
            f"({listing(curves) or 'none given'}) nor one of atlite's, such as Vestas_V47_660kW",
        )
    return load_turbine(row.curve, "curve")


def at_height(speed_m_s: np.ndarray, measured_m: float, height_m: float, roughness_m: float) -> np.ndarray:
    """Carry wind speeds from the height of measurement to another, by the logarithmic profile."""
    at_new, at_measured = hub_speed(np.ones(2), np.array(roughness_m), np.array([height_m, measured_m]))
    return np.asarray(speed_m_s * (at_new / at_measured))


def turbine_output(row: pd.Series, curves: Mapping[str, pd.Series], speed: np.ndarray) -> tuple[np.ndarray, list[str]]:
    """Return output as a share of the rating at these hub speeds in m/s, and notes on what was assumed."""
    name, cut_out = row["name"], row.cut_out_m_s
    if not row.curve:
        running = speed <= (_USUAL_CUT_OUT_M_S if np.isnan(cut_out) else cut_out)
        note = f"{name} has no measured power curve, so a generic one follows from its rotor and rating."
        return generic_output(speed, row.power_kw, row.rotor_diameter_m) * running, [note]
    turbine = _tabulated(row, curves)
    last = np.flatnonzero(turbine.output)[-1]
    end = turbine.speeds_m_s[last]
    if not np.isnan(cut_out):
        return np.where(speed > end, turbine.output[last], turbine(speed)) * (speed <= cut_out), []
    cut_short = last == len(turbine.output) - 1 and end < _USUAL_CUT_OUT_M_S and (speed > end).any()
    note = f"The curve of {name} ends at {end:g} m/s, so it stands still above that. `cut_out_m_s` would extend it."
    return turbine(speed), [note] if cut_short else []


def longest_calms(speed_m_s: pd.Series, cut_in_m_s: float) -> tuple[int, ...]:
    """Return the hours of the longest run below cut-in speed in each month. A run counts in the month of its end."""
    edges = np.diff(np.r_[0, speed_m_s.to_numpy() < cut_in_m_s, 0])
    starts, ends = np.flatnonzero(edges > 0), np.flatnonzero(edges < 0)
    longest = np.zeros(12, int)
    np.maximum.at(longest, pd.DatetimeIndex(speed_m_s.index).month[ends - 1] - 1, ends - starts)
    return tuple(longest.tolist())
