"""The records on which the kernels work. Each holds a year's parameters, the current day's hours and the year's sums.

A record is one pointer with fixed offsets, which lets the compiler unroll and vectorise the loops over its hours.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from sitegrid.core import jit

HOURS = 24
DAYS = 365
NEGLIGIBLE = 1e-7
"""A power in MW, or an energy in MWh, that counts as zero."""
NO_BASIN = -1
DEMAND, CHARGING, MARKET = range(3)
"""The first rows of the series: demand, each hour's share of a year's charging, and the price of imports."""
WIND, SOLAR, RIVER, FIRST_BASIN = range(4)
"""The rows of the supply, in MW: wind, solar, unregulated hydro, and then the inflow of each basin."""

# No kernel allocates memory, so reference counting is switched off. It would take as long as the arithmetic.
kernel: Callable[..., Any] = partial(jit.kernel, no_cfunc_wrapper=True, **jit.WITHOUT_REFERENCE_COUNTS)
inner: Callable[..., Any] = partial(
    jit.inner, no_cfunc_wrapper=True, no_cpython_wrapper=True, **jit.WITHOUT_REFERENCE_COUNTS
)

_NUMBER = np.dtype("f8")
_INTEGER = np.dtype("i8")
_HOURLY = np.dtype(("f8", HOURS))
_HOURLY_INTEGER = np.dtype(("i8", HOURS))

GRID = np.dtype(
    [
        # The year's parameters.
        ("demand_scale", _NUMBER),  # The factor on the series of demand.
        ("driving_mwh", _NUMBER),
        ("smart_share", _NUMBER),  # The share of the charging for driving that is controlled.
        ("highest_price", _NUMBER),  # The variable cost of the most expensive unit, in EUR/MWh.
        # The year's running totals.
        ("credit_mwh", _NUMBER),  # Stored energy that has left with the vehicles and has not yet been driven.
        ("peak_mw", _NUMBER),
        ("import_mwh", _NUMBER),
        ("market_eur", _NUMBER),
        ("excess_mwh", _NUMBER),
        ("curtailed_wind_mwh", _NUMBER),
        ("curtailed_solar_mwh", _NUMBER),
        ("curtailed_river_mwh", _NUMBER),
        ("heat_mwh", _NUMBER),
        ("forced_days", _NUMBER),
        # The current day, in MW.
        ("smart_limit", _HOURLY),  # The power of the controlled chargers that are connected.
        ("demand", _HOURLY),
        ("vehicles", _HOURLY),  # All charging for driving.
        ("smart", _HOURLY),  # The controlled part of that charging.
        ("wind", _HOURLY),
        ("solar", _HOURLY),
        ("river", _HOURLY),
        ("import_price", _HOURLY),  # The price of imports in the merit order, in EUR/MWh.
        ("load", _HOURLY),  # The load that remains to be met. Each step of the dispatch updates it.
        ("residual", _HOURLY),  # That load as it was before the stores ran.
        ("imports", _HOURLY),
        ("excess", _HOURLY),
        ("working_load", _HOURLY),  # A copy of the load, which smart charging and the stores change as they plan.
        # The optimisation of a forced day. See forced_kernels.
        ("offer", _HOURLY),  # The price of one more MWh from the merit order.
        ("offer_mw", _HOURLY),  # The power that is available at that price.
        ("value", _HOURLY),  # The lowest price of one more MWh, from the merit order or from a store.
        ("peak_hour", _INTEGER),
        ("forced", _INTEGER),  # Whether the day is forced for any store.
        ("order", _HOURLY_INTEGER),  # The hours, from the highest load to the lowest.
        ("via", _HOURLY_INTEGER),  # The store that supplies the MWh at `value`, if any.
    ],
    align=True,
)
"""The power system as a whole."""

UNIT = np.dtype(
    [
        ("capacity_mw", _NUMBER),
        ("min_mw", _NUMBER),
        ("price", _NUMBER),  # The variable cost, in EUR/MWh.
        ("heat_share", _NUMBER),  # The MW of power that the unit must generate for each MW in its heat series.
        ("heat_per_mwh", _NUMBER),
        ("output_mwh", _NUMBER),  # The year's running total.
        ("headroom", _HOURLY),  # The capacity above the hour's minimum output, in MW.
        ("output", _HOURLY),
        ("heat_row", _INTEGER),  # The row of the series that holds the load of its heat network.
    ],
    align=True,
)
"""The thermal plants that have the same technology, minimum output and heat supply."""

BASIN = np.dtype(
    [
        ("capacity_mw", _NUMBER),
        ("storage_mwh", _NUMBER),
        ("budget_mwh", _NUMBER),  # The mean daily inflow.
        ("content_mwh", _NUMBER),
        # The year's running totals.
        ("output_mwh", _NUMBER),
        ("spill_mwh", _NUMBER),
        # The current day.
        ("inflow", _HOURLY),
        ("limit", _HOURLY),  # The highest output that is allowed.
        ("output", _HOURLY),
        ("spill", _HOURLY),
        ("content", _HOURLY),  # At the end of the hour, in MWh.
        ("slack", _HOURLY),  # The water that the rest of the day's plan does not need, in MWh.
    ],
    align=True,
)
"""The hydro plants of one river, which run as one reservoir."""

STORE = np.dtype(
    [
        ("charge_efficiency", _NUMBER),
        ("discharge_efficiency", _NUMBER),
        ("threshold_mw", _NUMBER),  # A day whose peak demand reaches this value is forced.
        ("content_mwh", _NUMBER),
        ("start_mwh", _NUMBER),  # The content at the start of the day.
        ("target_mwh", _NUMBER),  # The content that is required at the start of the peak hour.
        # The year's running totals.
        ("charge_mwh", _NUMBER),
        ("discharge_mwh", _NUMBER),
        # The size in each hour of the day. That of the fleet changes as vehicles come and go.
        ("storage", _HOURLY),
        ("charge_mw", _HOURLY),
        ("discharge_mw", _HOURLY),
        # The current day.
        ("charge_limit", _HOURLY),  # `charge_mw`, less the chargers that are in use for driving.
        ("discharge_limit", _HOURLY),  # `discharge_mw`, within the turbines that the river leaves free.
        ("charge", _HOURLY),
        ("discharge", _HOURLY),
        ("leaving", _HOURLY),  # The content that leaves with the vehicles, in MWh.
        ("content", _HOURLY),  # At the end of the hour, in MWh.
        # The optimisation of a forced day. See forced_kernels.
        ("free", _HOURLY),  # Energy that is available in this hour at no cost.
        ("level", _HOURLY),  # Energy that the plan carries to the next hour.
        ("room", _HOURLY),  # Energy that could still be carried to the next hour.
        ("value", _HOURLY),  # The lowest price of one more MWh in the store.
        ("basin", _INTEGER),  # The basin whose turbines the store uses, or NO_BASIN.
        ("is_fleet", _INTEGER),
        ("forced", _INTEGER),
        ("via", _HOURLY_INTEGER),  # Where the MWh at `value` comes from.
    ],
    align=True,
)
"""A storage plant, or the fleet of electric vehicles."""
