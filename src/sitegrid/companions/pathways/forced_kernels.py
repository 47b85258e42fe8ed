"""The optimisation of a forced day (equation 4), solved exactly as a network flow with losses.

The network has a node for the grid in each hour, and a node for each store in each hour. Energy enters it at the price
of the next step of an hour's merit order, or at no cost from the content of a store. On its way into and out of stores,
energy is only ever lost. For such a network the method of successive cheapest paths is exact.

The method first meets each store's target. Then it takes the hours from the highest load to the lowest, and serves each
from the stores for as long as that is cheaper than the plant that it displaces.

The *value* of a node is the lowest price of one more MWh there, and its ``via`` says where that MWh comes from. Values
never fall, so an old value is a lower bound. A path that costs no more than the old value is therefore still the
cheapest, and needs no new search.
"""

from typing import Any

import numpy as np

from sitegrid.companions.pathways.record_kernels import HOURS, NEGLIGIBLE, inner

# Free energy gets a tiny price, so that the path with the least loss is still the cheapest.
_SURPLUS_PRICE = 1e-13
_CONTENT_PRICE = 1e-11
_LEAST_PRICE = 1e-9
_CHEAPER = 1 - 1e-12
"""A price counts as cheaper than another only if it is below this share of it. That ignores rounding errors."""
_MAX_STEPS = 100_000
# The values of a store's `via`. At a `_SOURCE` the path begins. The grid's `via` is the number of a store or `_SOURCE`.
_SOURCE, _FROM_GRID, _FROM_EARLIER_HOUR, _FROM_LATER_HOUR = -1, 0, 1, 2


@inner
def _merit_order_step(grid: Any, units: Any, hour: int, shift: float) -> tuple[float, float, float]:
    """Return the price, the bottom and the top of the step of the merit order at the hour's load plus ``shift``."""
    load, top = grid.working_load[hour] + shift, 0.0
    if load <= 0:
        return _SURPLUS_PRICE, -np.inf, top
    for unit in units:
        bottom, top = top, top + unit.headroom[hour]
        if load <= top:
            return max(unit.price, _LEAST_PRICE), bottom, top
    return grid.import_price[hour], top, np.inf


@inner
def _change_load(grid: Any, units: Any, hour: int, change: float) -> None:
    """Change the hour's load, and update the price and the amount of the next energy from the merit order."""
    grid.working_load[hour] += change
    grid.offer[hour], _, top = _merit_order_step(grid, units, hour, NEGLIGIBLE)
    grid.offer_mw[hour] = top - grid.working_load[hour]


@inner
def _charging_arc(store: Any, hour: int) -> tuple[float, float]:
    """Return the MWh from the grid that add one MWh to the store, and how many MWh can be added in this way.

    If the store is discharging in this hour, the way to add energy is to discharge less.
    """
    if store.discharge[hour] > NEGLIGIBLE:
        return store.discharge_efficiency, store.discharge[hour] / store.discharge_efficiency
    spare = store.charge_limit[hour] - store.charge[hour]
    factor = 1 / store.charge_efficiency if spare > NEGLIGIBLE else np.inf
    return factor, spare * store.charge_efficiency


@inner
def _discharging_arc(store: Any, hour: int) -> tuple[float, float]:
    """Return the MWh from the store that give one MWh to the grid, and how many MWh can be given in this way.

    If the store is charging in this hour, the way to give energy is to charge less.
    """
    if store.charge[hour] > NEGLIGIBLE:
        return store.charge_efficiency, store.charge[hour]
    spare = store.discharge_limit[hour] - store.discharge[hour]
    factor = 1 / store.discharge_efficiency if spare > NEGLIGIBLE else np.inf
    return factor, spare


@inner
def _update_values_through_store(grid: Any, store: Any, number: int) -> bool:
    """Update the values along all paths through one store. Return whether the value of any grid node fell."""
    carried = np.inf
    for hour in range(HOURS):
        value, via = store.value[hour], store.via[hour]
        if carried < value * _CHEAPER:
            value, via = carried, _FROM_EARLIER_HOUR
        price_in_store = grid.value[hour] * _charging_arc(store, hour)[0]
        if price_in_store < value * _CHEAPER:
            value, via = price_in_store, _FROM_GRID
        store.value[hour], store.via[hour] = value, via
        carried = value if store.room[hour] > NEGLIGIBLE else np.inf
    any_fell = False
    carried = np.inf
    for hour in range(HOURS - 1, -1, -1):
        if store.level[hour] > NEGLIGIBLE and carried < store.value[hour] * _CHEAPER:
            store.value[hour], store.via[hour] = carried, _FROM_LATER_HOUR
        carried = store.value[hour]
        price_in_grid = carried * _discharging_arc(store, hour)[0]
        if price_in_grid < grid.value[hour] * _CHEAPER:
            grid.value[hour], grid.via[hour] = price_in_grid, number
            any_fell = True
    return any_fell


@inner
def _find_cheapest_paths(grid: Any, stores: Any) -> None:
    """Set the ``value`` and the ``via`` of every node, by the method of Bellman and Ford."""
    for hour in range(HOURS):
        grid.value[hour], grid.via[hour] = grid.offer[hour], _SOURCE
    for store in stores:
        for hour in range(HOURS):
            store.value[hour] = _CONTENT_PRICE if store.free[hour] > NEGLIGIBLE else np.inf
            store.via[hour] = _SOURCE
    # The stores take turns. Whenever one lowers a value, all the others must be visited again.
    number = 0
    stores_to_visit = len(stores)
    for _ in range(_MAX_STEPS):
        if _update_values_through_store(grid, stores[number], number):
            stores_to_visit = len(stores)
        stores_to_visit -= 1
        if stores_to_visit == 0:
            return
        number = number + 1 if number + 1 < len(stores) else 0
    raise ArithmeticError("The values of a forced day did not settle.")


@inner
def _find_direct_path(grid: Any, store: Any, hour: int) -> bool:
    """Look for a path to the store's node that costs no more than the node's value and uses no other store.

    Free content is preferred, and then the hour of lowest load. If there is such a path, set ``via`` along it and
    return True.
    """
    first = last = hour
    while first > 0 and store.room[first - 1] > NEGLIGIBLE:
        first -= 1
    while last < HOURS - 1 and store.level[last] > NEGLIGIBLE:
        last += 1
    source, via, lowest_load = -1, _FROM_GRID, np.inf
    for other in range(first, last + 1):
        if store.free[other] > NEGLIGIBLE and store.value[hour] >= _CONTENT_PRICE * _CHEAPER:
            source, via = other, _SOURCE
            break
        price_in_store = grid.offer[other] * _charging_arc(store, other)[0]
        if price_in_store * _CHEAPER <= store.value[hour] and grid.working_load[other] < lowest_load:
            source, lowest_load = other, grid.working_load[other]
    if source < 0:
        return False
    for other in range(min(source, hour), max(source, hour) + 1):
        store.via[other] = _FROM_EARLIER_HOUR if source < hour else _FROM_LATER_HOUR
    store.via[source], grid.via[source] = via, _SOURCE
    return True


@inner
def _walk_path(grid: Any, units: Any, stores: Any, number: int, hour: int, amount: float, send: bool) -> float:
    """Walk from a store's node back to the source of its cheapest path.

    Without ``send``, change nothing and return how much of ``amount`` the path can carry. With ``send``, move all of
    ``amount`` along the path. ``gain`` is the energy needed at the current node for each MWh at the end of the path.
    """
    gain = 1.0
    for _ in range(_MAX_STEPS):
        store = stores[number]
        flow = amount * gain if send else 0.0
        limit = np.inf
        via = store.via[hour]
        while via == _FROM_EARLIER_HOUR or via == _FROM_LATER_HOUR:  # noqa: SIM109
            if via == _FROM_EARLIER_HOUR:
                arc, sign = hour - 1, 1
                limit = min(limit, store.room[arc])
            else:
                arc, sign = hour, -1
                limit = min(limit, store.level[arc])
            store.level[arc] += sign * flow
            store.room[arc] -= sign * flow
            hour -= sign
            via = store.via[hour]
        if via == _SOURCE:
            factor, available = 1.0, store.free[hour]
        else:
            factor, available = _charging_arc(store, hour)
        if not send:
            amount = min(amount, min(limit, available) / gain)
        if via == _SOURCE:
            store.free[hour] -= flow
            return amount
        gain *= factor
        flow *= factor
        if store.discharge[hour] > NEGLIGIBLE:
            store.discharge[hour] -= flow
        else:
            store.charge[hour] += flow
        number = grid.via[hour]
        if number == _SOURCE:
            if not send:
                return min(amount, grid.offer_mw[hour] / gain)
            _change_load(grid, units, hour, flow)
            return amount
        factor, available = _discharging_arc(stores[number], hour)
        if not send:
            amount = min(amount, available / gain)
        _deliver_from_store(stores[number], hour, flow)
        gain *= factor
    raise ArithmeticError("A path on a forced day has no end.")


@inner
def _deliver_from_store(store: Any, hour: int, amount: float) -> None:
    """Give ``amount`` to the grid, by charging less or by discharging more."""
    if store.charge[hour] > NEGLIGIBLE:
        store.charge[hour] -= amount
    else:
        store.discharge[hour] += amount


@inner
def _send_along_path(grid: Any, units: Any, stores: Any, number: int, hour: int, amount: float) -> float:
    """Send as much of ``amount`` to a store's node as its cheapest path can carry, and return what was sent."""
    # The first turn measures and the second sends. With two separate calls, the walk would be compiled twice.
    for turn in range(2):
        amount = _walk_path(grid, units, stores, number, hour, amount, turn == 1)
    return amount


@inner
def _meet_target(grid: Any, units: Any, stores: Any, number: int, hour: int) -> None:
    """Send the store's target content to its node in this hour, along the cheapest paths."""
    store = stores[number]
    missing_mwh = store.target_mwh
    values_are_current = False
    while missing_mwh > NEGLIGIBLE and store.value[hour] < np.inf:
        if _find_direct_path(grid, store, hour) or values_are_current:
            missing_mwh -= _send_along_path(grid, units, stores, number, hour, missing_mwh)
            values_are_current = False
        else:
            _find_cheapest_paths(grid, stores)
            values_are_current = True


@inner
def _displace_plants(grid: Any, units: Any, stores: Any, hour: int) -> None:
    """Serve an hour from the stores for as long as that is cheaper than its most expensive running plant."""
    values_are_current = False
    for _ in range(_MAX_STEPS):
        best, price = 0, np.inf
        for number in range(len(stores)):
            price_in_grid = stores[number].value[hour] * _discharging_arc(stores[number], hour)[0]
            if price_in_grid < price:
                best, price = number, price_in_grid
        if price >= grid.offer[hour] * _CHEAPER:
            return
        saving, bottom, _top = _merit_order_step(grid, units, hour, -NEGLIGIBLE)
        if price >= saving * _CHEAPER:
            return
        if not _find_direct_path(grid, stores[best], hour):
            if not values_are_current:
                _find_cheapest_paths(grid, stores)
                values_are_current = True
                continue
            # If several stores have the same price, this takes the one whose path does not pass through this hour.
            best = grid.via[hour]
            if best == _SOURCE:
                return
        factor, available = _discharging_arc(stores[best], hour)
        wanted = min(available, grid.working_load[hour] - bottom)
        amount = _send_along_path(grid, units, stores, best, hour, factor * wanted) / factor
        _deliver_from_store(stores[best], hour, amount)
        _change_load(grid, units, hour, -amount)
        values_are_current = False
    raise ArithmeticError("An hour of a forced day did not settle.")


@inner
def plan_forced_day(grid: Any, units: Any, stores: Any) -> None:
    """Set the charge and discharge of the stores so that the day costs least and every target is met.

    The plan does not track content that it leaves unused. The caller finds the true content by running the stores.
    """
    peak = grid.peak_hour
    for hour in range(HOURS):
        grid.working_load[hour] = 0.0
        _change_load(grid, units, hour, grid.load[hour])
    for store in stores:
        for hour in range(HOURS):
            store.charge[hour] = store.discharge[hour] = store.free[hour] = store.level[hour] = 0.0
            store.room[hour] = min(store.storage[hour], store.storage[min(hour + 1, HOURS - 1)])
        store.free[0] = min(store.content_mwh, store.storage[0])
        # The target is modelled as a demand in the hour before the peak, and as the same free energy in the peak hour.
        if peak > 0:
            store.free[peak] = store.target_mwh
            store.room[peak - 1] -= store.target_mwh
    _find_cheapest_paths(grid, stores)
    if peak > 0:
        for number in range(len(stores)):
            _meet_target(grid, units, stores, number, peak - 1)
    for hour in grid.order:
        _displace_plants(grid, units, stores, hour)
