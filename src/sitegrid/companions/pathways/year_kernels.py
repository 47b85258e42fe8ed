"""The inner level of the model: the dispatch of every hour of a year, one day at a time."""

from typing import Any

from sitegrid.companions.pathways.levelling_kernels import avoid_imports, charge_smartly, release_water, sort_hours
from sitegrid.companions.pathways.record_kernels import (
    CHARGING,
    DAYS,
    DEMAND,
    FIRST_BASIN,
    HOURS,
    MARKET,
    NO_BASIN,
    RIVER,
    SOLAR,
    WIND,
    inner,
    kernel,
)
from sitegrid.companions.pathways.store_kernels import dispatch_stores


@inner
def _total(hourly: Any) -> float:
    """Return the sum of the first 24 values."""
    total = 0.0
    for hour in range(HOURS):
        total += hourly[hour]
    return total


@inner
def _update_supply(series: Any, weights: Any, last_weights: Any, supply: Any) -> None:
    """Set each row of the supply to the weighted sum of the series, if its weights have changed since last time."""
    for row in range(len(weights)):
        changed = False
        for source in range(len(series)):
            changed |= weights[row, source] != last_weights[row, source]
            last_weights[row, source] = weights[row, source]
        if changed:
            for hour in range(DAYS * HOURS):
                supply[row, hour] = 0.0
            for source in range(len(series)):
                weight = weights[row, source]
                if weight > 0:
                    for hour in range(DAYS * HOURS):
                        supply[row, hour] += weight * series[source, hour]


@inner
def _start_day(grid: Any, series: Any, supply: Any, start: int) -> float:
    """Set the load to demand plus uncontrolled charging, less wind, solar and unregulated hydro.

    Return the energy that smart charging must still add on this day.
    """
    driving = grid.driving_mwh * _total(series[CHARGING, start:])
    credited = min(grid.credit_mwh, driving)
    grid.credit_mwh -= credited
    uncontrolled = 0.0
    if driving > 0:
        uncontrolled = grid.driving_mwh * (1 - grid.smart_share) * (1 - credited / driving)
    for hour in range(HOURS):
        grid.demand[hour] = grid.demand_scale * series[DEMAND, start + hour]
        grid.vehicles[hour] = uncontrolled * series[CHARGING, start + hour]
        grid.import_price[hour] = max(series[MARKET, start + hour], grid.highest_price + 1)
        grid.wind[hour] = supply[WIND, start + hour]
        grid.solar[hour] = supply[SOLAR, start + hour]
        grid.river[hour] = supply[RIVER, start + hour]
        grid.smart[hour] = 0.0
    for hour in range(HOURS):
        grid.load[hour] = (
            grid.demand[hour] + grid.vehicles[hour] - grid.wind[hour] - grid.solar[hour] - grid.river[hour]
        )
    return (driving - credited) * grid.smart_share


@inner
def _run_at_minimum(grid: Any, unit: Any, heat: Any) -> None:
    """Run a thermal unit at its minimum output, or higher if its heat load requires that, and lower the load."""
    capacity, minimum, share = unit.capacity_mw, unit.min_mw, unit.heat_share
    heat_led_mwh = 0.0
    for hour in range(HOURS):
        for_heat = min(share * heat[hour], capacity)
        heat_led_mwh += for_heat
        unit.output[hour] = max(for_heat, minimum)
        unit.headroom[hour] = capacity - unit.output[hour]
    for hour in range(HOURS):
        grid.load[hour] -= unit.output[hour]
    grid.heat_mwh += heat_led_mwh * unit.heat_per_mwh


@inner
def _limit_store(grid: Any, basins: Any, store: Any) -> None:
    """Set the store's power limits. It cannot use chargers that charge for driving, or turbines that a river uses."""
    for hour in range(HOURS):
        store.charge_limit[hour] = max(store.charge_mw[hour] - store.is_fleet * grid.smart[hour], 0.0)
        store.discharge_limit[hour] = store.discharge_mw[hour]
    if store.basin != NO_BASIN:
        basin = basins[store.basin]
        for hour in range(HOURS):
            free_turbines = basin.capacity_mw - basin.output[hour]
            store.discharge_limit[hour] = max(min(store.discharge_mw[hour], free_turbines), 0.0)


@inner
def _run_in_merit_order(grid: Any, units: Any, basins: Any, stores: Any) -> None:
    """Meet the remaining load from the thermal units, then from extra water, and last from imports."""
    for hour in range(HOURS):
        grid.imports[hour] = max(grid.load[hour], 0.0)
        grid.excess[hour] = max(-grid.load[hour], 0.0)
    for unit in units:
        for hour in range(HOURS):
            extra = min(grid.imports[hour], unit.headroom[hour])
            unit.output[hour] += extra
            grid.imports[hour] -= extra
    # The basins with the most hours of storage are at the end of the list. They can best spare water, so they go first.
    for number in range(len(basins) - 1, -1, -1):
        if _total(grid.imports) == 0:
            break
        basin = basins[number]
        for hour in range(HOURS):
            basin.limit[hour] = basin.capacity_mw
        for store in stores:
            if store.basin == number:
                for hour in range(HOURS):
                    basin.limit[hour] -= store.discharge[hour]
        avoid_imports(grid, basin)


@inner
def _add_to_totals(grid: Any, units: Any, basins: Any, stores: Any, market_price: Any) -> None:
    """Add the day to the year's totals. Excess is curtailed from wind and solar first, and then from rivers."""
    peak, paid = grid.peak_mw, 0.0
    for hour in range(HOURS):
        peak = max(peak, grid.demand[hour] + grid.vehicles[hour])
        paid += grid.imports[hour] * market_price[hour]
    grid.peak_mw = peak
    grid.market_eur += paid
    grid.import_mwh += _total(grid.imports)
    grid.forced_days += grid.forced
    excess = _total(grid.excess)
    if excess > 0:
        grid.excess_mwh += excess
        for hour in range(HOURS):
            wind_and_solar = grid.wind[hour] + grid.solar[hour]
            curtailed = min(grid.excess[hour], wind_and_solar)
            if curtailed > 0:
                grid.curtailed_wind_mwh += curtailed * grid.wind[hour] / wind_and_solar
                grid.curtailed_solar_mwh += curtailed * grid.solar[hour] / wind_and_solar
            grid.curtailed_river_mwh += min(grid.excess[hour] - curtailed, grid.river[hour])
    for unit in units:
        unit.output_mwh += _total(unit.output)
    for basin in basins:
        basin.output_mwh += _total(basin.output)
        basin.spill_mwh += _total(basin.spill)
    for store in stores:
        store.charge_mwh += _total(store.charge)
        store.discharge_mwh += _total(store.discharge)
        grid.credit_mwh += store.is_fleet * _total(store.leaving)


@kernel
def dispatch_days(
    first: int,
    last: int,
    grid: Any,
    units: Any,
    basins: Any,
    stores: Any,
    series: Any,
    weights: Any,
    last_weights: Any,
    supply: Any,
    daily_peaks: Any,
    peak_hours: Any,
) -> None:
    """Dispatch the days from ``first`` up to but not including ``last``.

    The records then hold the hours of the final day. ``units`` must be in merit order. ``supply`` and ``last_weights``
    are work arrays, which the caller keeps from one year to the next.
    """
    _update_supply(series, weights, last_weights, supply)
    for day in range(first, last):
        start = day * HOURS
        smart = _start_day(grid, series, supply, start)
        for unit in units:
            _run_at_minimum(grid, unit, series[unit.heat_row, start:])
        if smart > 0:
            charge_smartly(grid, smart)
        sort_hours(grid)
        for number in range(len(basins)):
            basin = basins[number]
            for hour in range(HOURS):
                basin.inflow[hour] = supply[FIRST_BASIN + number, start + hour]
            release_water(grid, basin)
        for hour in range(HOURS):
            grid.residual[hour] = grid.load[hour]
        grid.peak_hour = peak_hours[day]
        for store in stores:
            store.forced = daily_peaks[day] >= store.threshold_mw
            _limit_store(grid, basins, store)
        dispatch_stores(grid, units, stores)
        _run_in_merit_order(grid, units, basins, stores)
        _add_to_totals(grid, units, basins, stores, series[MARKET, start:])
