"""The daily optimisation, equation 4, solved exactly as a network flow with losses.

The nodes are the hours, and each store in each hour. Energy enters at the price of the next step of an hour's merit
order, or free from what a store holds; it then only loses, on its way into and out of stores. So the method of
successive cheapest paths is exact. It meets each target, then lowers each hour's load, the highest first, for as long
as a path is cheaper than the plant that it displaces. A node's value never falls, so an old one is a lower bound, and
a path that attains it needs no new search.
"""

from typing import Any

import numpy as np

from sitegrid.companions.pathways.record_kernels import HOURS, NEGLIGIBLE, inner

# Free energy has a trace of a price, so that the path with the least loss is still the cheapest.
_SURPLUS_PRICE, _CONTENT_PRICE, _LEAST_PRICE = 1e-13, 1e-11, 1e-9
_CHEAPER = 1 - 1e-12
_MOST_STEPS = 100_000
# Where a store's node gets its energy. An hour's `via` is a store, or `_OWN`.
_OWN, _HOUR, _EARLIER, _LATER = -1, 0, 1, 2


@inner
def _step(grid: Any, units: Any, hour: int, shift: float) -> tuple[float, float, float]:
    """The price, bottom and top of the step of the merit order that lies ``shift`` from the hour's load."""
    load, top = grid.lowered[hour] + shift, 0.0
    if load <= 0:
        return _SURPLUS_PRICE, -np.inf, top
    for unit in units:
        bottom, top = top, top + unit.headroom[hour]
        if load <= top:
            return max(unit.price, _LEAST_PRICE), bottom, top
    return grid.import_price[hour], top, np.inf


@inner
def _move(grid: Any, units: Any, hour: int, change: float) -> None:
    grid.lowered[hour] += change
    grid.offer[hour], _, top = _step(grid, units, hour, NEGLIGIBLE)
    grid.offer_mw[hour] = top - grid.lowered[hour]


@inner
def _way_in(store: Any, hour: int) -> tuple[float, float]:
    """The MWh from the grid for each one in the store, and how many it can take so. Discharging less comes first."""
    if store.discharge[hour] > NEGLIGIBLE:
        return store.efficiency, store.discharge[hour] / store.efficiency
    spare = store.charge_limit[hour] - store.charge[hour]
    return 1 / store.charge_efficiency if spare > NEGLIGIBLE else np.inf, spare * store.charge_efficiency


@inner
def _way_out(store: Any, hour: int) -> tuple[float, float]:
    """The MWh from the store for each one in the grid, and how many it can give so. Charging less comes first."""
    if store.charge[hour] > NEGLIGIBLE:
        return store.charge_efficiency, store.charge[hour]
    spare = store.discharge_limit[hour] - store.discharge[hour]
    return 1 / store.efficiency if spare > NEGLIGIBLE else np.inf, spare


@inner
def _value_store(grid: Any, store: Any, number: int) -> bool:
    """Carry the hours' values through one store and back. Whether that lowered any hour's."""
    carried = np.inf
    for hour in range(HOURS):
        value, via = store.value[hour], store.via[hour]
        if carried < value * _CHEAPER:
            value, via = carried, _EARLIER
        bought = grid.value[hour] * _way_in(store, hour)[0]
        if bought < value * _CHEAPER:
            value, via = bought, _HOUR
        store.value[hour], store.via[hour] = value, via
        carried = value if store.room[hour] > NEGLIGIBLE else np.inf
    lowered, carried = False, np.inf
    for hour in range(HOURS - 1, -1, -1):
        if store.level[hour] > NEGLIGIBLE and carried < store.value[hour] * _CHEAPER:
            store.value[hour], store.via[hour] = carried, _LATER
        carried = store.value[hour]
        sold = carried * _way_out(store, hour)[0]
        if sold < grid.value[hour] * _CHEAPER:
            grid.value[hour], grid.via[hour], lowered = sold, number, True
    return lowered


@inner
def _value_nodes(grid: Any, stores: Any) -> None:
    """The least price of one more MWh at each node, and the way that it comes, by Bellman and Ford's method."""
    for hour in range(HOURS):
        grid.value[hour], grid.via[hour] = grid.offer[hour], _OWN
    for store in stores:
        for hour in range(HOURS):
            store.value[hour], store.via[hour] = _CONTENT_PRICE if store.free[hour] > NEGLIGIBLE else np.inf, _OWN
    number, waiting = 0, len(stores)
    for _ in range(_MOST_STEPS):
        waiting = len(stores) - 1 if _value_store(grid, stores[number], number) else waiting - 1
        if waiting == 0:
            return
        number = number + 1 if number + 1 < len(stores) else 0
    raise ArithmeticError("The values of a forced day did not settle.")


@inner
def _nearby_source(grid: Any, store: Any, hour: int) -> bool:
    """Point the way to a source that attains the node's value without another store: that of the lowest load."""
    first = last = hour
    while first > 0 and store.room[first - 1] > NEGLIGIBLE:
        first -= 1
    while last < HOURS - 1 and store.level[last] > NEGLIGIBLE:
        last += 1
    source, via, lowest = -1, _HOUR, np.inf
    for other in range(first, last + 1):
        if store.free[other] > NEGLIGIBLE and store.value[hour] >= _CONTENT_PRICE * _CHEAPER:
            source, via = other, _OWN
            break
        if (
            grid.offer[other] * _way_in(store, other)[0] * _CHEAPER <= store.value[hour]
            and grid.lowered[other] < lowest
        ):
            source, lowest = other, grid.lowered[other]
    if source < 0:
        return False
    for other in range(min(source, hour), max(source, hour) + 1):
        store.via[other] = _EARLIER if source < hour else _LATER
    store.via[source], grid.via[source] = via, _OWN
    return True


@inner
def _follow(grid: Any, units: Any, stores: Any, number: int, hour: int, amount: float, send: bool) -> float:
    """Walk from a store's node to its source. Returns how much of ``amount`` fits, or with ``send`` moves it all."""
    gain = 1.0
    for _ in range(_MOST_STEPS):
        store, flow = stores[number], amount * gain if send else 0.0
        limit, via = np.inf, store.via[hour]
        while via == _EARLIER or via == _LATER:  # noqa: SIM109
            arc, sign = (hour - 1, 1) if via == _EARLIER else (hour, -1)
            limit = min(limit, store.room[arc] if via == _EARLIER else store.level[arc])
            store.level[arc] += sign * flow
            store.room[arc] -= sign * flow
            hour -= sign
            via = store.via[hour]
        factor, most = (1.0, store.free[hour]) if via == _OWN else _way_in(store, hour)
        amount = amount if send else min(amount, min(limit, most) / gain)
        if via == _OWN:
            store.free[hour] -= flow
            return amount
        gain *= factor
        flow *= factor
        if store.discharge[hour] > NEGLIGIBLE:
            store.discharge[hour] -= flow
        else:
            store.charge[hour] += flow
        number = grid.via[hour]
        if number == _OWN:
            if not send:
                return min(amount, grid.offer_mw[hour] / gain)
            _move(grid, units, hour, flow)
            return amount
        factor, most = _way_out(stores[number], hour)
        amount = amount if send else min(amount, most / gain)
        _release(stores[number], hour, flow)
        gain *= factor
    raise ArithmeticError("A path on a forced day has no end.")


@inner
def _release(store: Any, hour: int, amount: float) -> None:
    if store.charge[hour] > NEGLIGIBLE:
        store.charge[hour] -= amount
    else:
        store.discharge[hour] += amount


@inner
def _send(grid: Any, units: Any, stores: Any, number: int, hour: int, amount: float) -> float:
    # A loop, so that the walk is compiled once for both uses.
    for turn in range(2):
        amount = _follow(grid, units, stores, number, hour, amount, turn == 1)
    return amount


@inner
def _fill(grid: Any, units: Any, stores: Any, number: int, hour: int) -> None:
    """Bring a store's target to its node in this hour."""
    store, lacking, fresh = stores[number], stores[number].target_mwh, False
    while lacking > NEGLIGIBLE and store.value[hour] < np.inf:
        if _nearby_source(grid, store, hour) or fresh:
            lacking -= _send(grid, units, stores, number, hour, lacking)
            fresh = False
        else:
            _value_nodes(grid, stores)
            fresh = True


@inner
def _lower_hour(grid: Any, units: Any, stores: Any, hour: int) -> None:
    """Serve an hour from the stores for as long as that is cheaper than its dearest running plant."""
    fresh = False
    for _ in range(_MOST_STEPS):
        best, price = 0, np.inf
        for number in range(len(stores)):
            sold = stores[number].value[hour] * _way_out(stores[number], hour)[0]
            if sold < price:
                best, price = number, sold
        if price >= grid.offer[hour] * _CHEAPER:
            return
        saving, bottom, _top = _step(grid, units, hour, -NEGLIGIBLE)
        if price >= saving * _CHEAPER:
            return
        if not _nearby_source(grid, stores[best], hour):
            if not fresh:
                _value_nodes(grid, stores)
                fresh = True
                continue
            # Of stores that tie, the one whose path does not pass through this hour.
            best = grid.via[hour]
            if best == _OWN:
                return
        factor, most = _way_out(stores[best], hour)
        amount = _send(grid, units, stores, best, hour, factor * min(most, grid.lowered[hour] - bottom)) / factor
        _release(stores[best], hour, amount)
        _move(grid, units, hour, -amount)
        fresh = False
    raise ArithmeticError("An hour of a forced day did not settle.")


@inner
def plan_forced_day(grid: Any, units: Any, stores: Any) -> None:
    """Set the stores' charge and discharge at least cost. Free energy that the plan leaves unused is not followed."""
    peak = grid.peak_hour
    for hour in range(HOURS):
        grid.lowered[hour] = 0.0
        _move(grid, units, hour, grid.load[hour])
    for store in stores:
        for hour in range(HOURS):
            store.charge[hour] = store.discharge[hour] = store.free[hour] = store.level[hour] = 0.0
            store.room[hour] = min(store.storage[hour], store.storage[min(hour + 1, HOURS - 1)])
        store.free[0] = min(store.content_mwh, store.storage[0])
        # The target is a demand just before the peak, and as much free energy at its start.
        if peak > 0:
            store.free[peak] = store.target_mwh
            store.room[peak - 1] -= store.target_mwh
    _value_nodes(grid, stores)
    for number in range(len(stores) if peak > 0 else 0):
        _fill(grid, units, stores, number, peak - 1)
    for hour in grid.order:
        _lower_hour(grid, units, stores, hour)
