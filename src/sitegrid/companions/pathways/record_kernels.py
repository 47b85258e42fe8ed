"""The records on which the kernels work. Each holds a year's parameters, the current day's hours, and the year's sums.

A record is one pointer with fixed offsets, so the compiler unrolls and vectorises the loops over its hours. The
kernels' cache is named after every ``*kernels.py``, which is why this file is one.
"""

from functools import partial

import numpy as np

from sitegrid.core import jit

HOURS = 24
DAYS = 365
NEGLIGIBLE = 1e-7
"""In MW or MWh."""
DEMAND, CHARGING, MARKET = range(3)
"""The first rows of the series: demand, the share of a year's charging in each hour, and the price of imports."""
WIND, SOLAR, RIVER, FIRST_BASIN = range(4)
"""The rows of the supply, in MW. Each basin's is its inflow."""

# No kernel allocates, so none needs to count references. That costs as much as the arithmetic.
kernel = partial(jit.kernel, _nrt=False, no_cfunc_wrapper=True)
inner = partial(jit.inner, _nrt=False, no_cfunc_wrapper=True, no_cpython_wrapper=True)


def _record(numbers: str, hourly: str, integers: str = "", hourly_integers: str = "") -> np.dtype:
    groups = [(numbers, "f8", ()), (hourly, "f8", HOURS), (integers, "i8", ()), (hourly_integers, "i8", HOURS)]
    return np.dtype([(name, kind, shape) for names, kind, shape in groups for name in names.split()], align=True)


GRID = _record(
    # `driving_mwh` is the year's, and `credit_mwh` what has left with the cars and not yet been driven.
    "demand_scale driving_mwh smart_share dearest_price credit_mwh "
    "peak_mw import_mwh market_eur excess_mwh cut_wind_mwh cut_solar_mwh cut_river_mwh heat_mwh forced_days",
    # `load` is what the plants above their minimum, imports or excess must still balance.
    "smart_limit demand vehicles smart wind solar river import_price load residual imports excess "
    "lowered offer offer_mw value",
    "peak_hour forced",
    # `order` has the hours by falling load. The others, and the last three above, belong to the daily optimisation.
    "order via",
)
UNIT = _record(
    # Thermal plants of one technology and heat network. Heat sets a minimum of `heat_share` times row `heat_row`.
    "capacity_mw min_mw price heat_share heat_per_mwh output_mwh",
    "headroom output",
    "heat_row",
)
BASIN = _record(
    "capacity_mw storage_mwh budget_mwh content_mwh output_mwh spill_mwh",
    # `content` is at the end of each hour.
    "inflow limit output spill content slack",
)
STORE = _record(
    # A day is forced from a peak demand of `threshold_mw`. `target_mwh` is due at the start of the peak hour.
    "charge_efficiency efficiency threshold_mw content_mwh start_mwh target_mwh charge_mwh discharge_mwh",
    "storage charge_mw discharge_mw charge_limit discharge_limit charge discharge leaving content "
    "free level room value",
    # `basin` is the one whose turbines it shares, or -1.
    "basin is_fleet forced",
    "via",
)
