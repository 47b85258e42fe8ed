"""The inner level: every hour of a year, a day at a time."""

from typing import Any

from sitegrid.companions.pathways.levelling_kernels import avoid_imports, charge_smartly, release_water, sort_hours
from sitegrid.companions.pathways.record_kernels import (
    CHARGING,
    DAYS,
    DEMAND,
    FIRST_BASIN,
    HOURS,
    MARKET,
    RIVER,
    SOLAR,
    WIND,
    inner,
    kernel,
)
from sitegrid.companions.pathways.store_kernels import dispatch_stores


@inner
def _total(hourly: Any) -> float:
    total = 0.0
    for hour in range(HOURS):
        total += hourly[hour]
    return total


@inner
def _mix(series: Any, weights: Any, mixed: Any, supply: Any) -> None:
    """Make each row of the supply the weighted sum of the series, unless ``mixed`` shows that it already is."""
    for row in range(len(weights)):
        changed = False
        for source in range(len(series)):
            changed |= weights[row, source] != mixed[row, source]
            mixed[row, source] = weights[row, source]
        if changed:
            for hour in range(DAYS * HOURS):
                supply[row, hour] = 0.0
            for source in range(len(series)):
                weight = weights[row, source]
                if weight > 0:
                    for hour in range(DAYS * HOURS):
                        supply[row, hour] += weight * series[source, hour]


@inner
def _open_day(grid: Any, series: Any, supply: Any, start: int) -> float:
    """Load less unregulated output. Returns what smart charging must still add."""
    driving = grid.driving_mwh * _total(series[CHARGING, start:])
    credited = min(grid.credit_mwh, driving)
    grid.credit_mwh -= credited
    uncontrolled = grid.driving_mwh * (1 - grid.smart_share) * (1 - credited / driving) if driving > 0 else 0.0
    for hour in range(HOURS):
        grid.demand[hour] = grid.demand_scale * series[DEMAND, start + hour]
        grid.vehicles[hour] = uncontrolled * series[CHARGING, start + hour]
        grid.import_price[hour] = max(series[MARKET, start + hour], grid.dearest_price + 1)
        grid.wind[hour], grid.solar[hour] = supply[WIND, start + hour], supply[SOLAR, start + hour]
        grid.river[hour], grid.smart[hour] = supply[RIVER, start + hour], 0.0
    for hour in range(HOURS):
        grid.load[hour] = (
            grid.demand[hour] + grid.vehicles[hour] - grid.wind[hour] - grid.solar[hour] - grid.river[hour]
        )
    return (driving - credited) * grid.smart_share


@inner
def _run_at_minimum(grid: Any, unit: Any, heat: Any) -> None:
    capacity, least, share, led = unit.capacity_mw, unit.min_mw, unit.heat_share, 0.0
    for hour in range(HOURS):
        for_heat = min(share * heat[hour], capacity)
        led += for_heat
        unit.output[hour] = max(for_heat, least)
        unit.headroom[hour] = capacity - unit.output[hour]
    for hour in range(HOURS):
        grid.load[hour] -= unit.output[hour]
    grid.heat_mwh += led * unit.heat_per_mwh


@inner
def _limit_store(grid: Any, basins: Any, store: Any) -> None:
    """Chargers that fill the cars for driving, and turbines that release a river, are not free for the store."""
    for hour in range(HOURS):
        store.charge_limit[hour] = max(store.charge_mw[hour] - store.is_fleet * grid.smart[hour], 0.0)
        store.discharge_limit[hour] = store.discharge_mw[hour]
    if store.basin >= 0:
        basin = basins[store.basin]
        for hour in range(HOURS):
            store.discharge_limit[hour] = max(
                min(store.discharge_mw[hour], basin.capacity_mw - basin.output[hour]), 0.0
            )


@inner
def _run_in_merit_order(grid: Any, units: Any, basins: Any, stores: Any) -> None:
    for hour in range(HOURS):
        grid.imports[hour], grid.excess[hour] = max(grid.load[hour], 0.0), max(-grid.load[hour], 0.0)
    for unit in units:
        for hour in range(HOURS):
            more = min(grid.imports[hour], unit.headroom[hour])
            unit.output[hour] += more
            grid.imports[hour] -= more
    # The largest reservoirs come last, and can best spare the water.
    for number in range(len(basins) - 1, -1, -1):
        if _total(grid.imports) == 0:
            break
        basin = basins[number]
        for hour in range(HOURS):
            basin.limit[hour] = basin.capacity_mw
        for store in stores:
            for hour in range(HOURS if store.basin == number else 0):
                basin.limit[hour] -= store.discharge[hour]
        avoid_imports(grid, basin)


@inner
def _close_day(grid: Any, units: Any, basins: Any, stores: Any, market: Any) -> None:
    """Add the day to the year's sums. Excess counts against wind and solar first, then against rivers."""
    peak, paid = grid.peak_mw, 0.0
    for hour in range(HOURS):
        peak = max(peak, grid.demand[hour] + grid.vehicles[hour])
        paid += grid.imports[hour] * market[hour]
    grid.peak_mw = peak
    grid.market_eur += paid
    grid.import_mwh += _total(grid.imports)
    grid.forced_days += grid.forced
    excess = _total(grid.excess)
    if excess > 0:
        grid.excess_mwh += excess
        for hour in range(HOURS):
            variable = grid.wind[hour] + grid.solar[hour]
            cut = min(grid.excess[hour], variable)
            if cut > 0:
                grid.cut_wind_mwh += cut * grid.wind[hour] / variable
                grid.cut_solar_mwh += cut * grid.solar[hour] / variable
            grid.cut_river_mwh += min(grid.excess[hour] - cut, grid.river[hour])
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
    mixed: Any,
    supply: Any,
    peaks: Any,
    peak_hours: Any,
) -> None:
    """Run the days from ``first`` to before ``last``. The records then hold the hours of the last one."""
    _mix(series, weights, mixed, supply)
    for day in range(first, last):
        start = day * HOURS
        smart = _open_day(grid, series, supply, start)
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
            store.forced = peaks[day] >= store.threshold_mw
            _limit_store(grid, basins, store)
        dispatch_stores(grid, units, stores)
        _run_in_merit_order(grid, units, basins, stores)
        _close_day(grid, units, basins, stores, series[MARKET, start:])
