"""Dispatching the stores for one day.

A day is *forced* for a store if its peak demand is at or above the store's centile of the year's daily peaks. The store
must then be filled before the peak hour, and ``forced_kernels`` optimises the day. On other days the stores charge only
from surplus, and discharge only to avoid imports.
"""

from typing import Any

from sitegrid.companions.pathways.forced_kernels import plan_forced_day
from sitegrid.companions.pathways.record_kernels import HOURS, NEGLIGIBLE, inner, kernel

WORKING_HOURS = 8
"""The working volume of a store is what it can charge in this many hours, or its capacity if that is less."""


@inner
def _target_content(store: Any, peak: int) -> float:
    """Return the store's working volume, or what it can hold by the peak hour if that is less."""
    reachable = store.content_mwh
    for hour in range(peak):
        reachable = min(reachable + store.charge_limit[hour] * store.charge_efficiency, store.storage[hour])
    reachable = min(reachable, store.storage[peak])
    return min(reachable, WORKING_HOURS * store.charge_mw[peak] * store.charge_efficiency)


@inner
def _find_shortage(grid: Any, units: Any) -> None:
    """Set ``grid.working_load`` to the load that the thermal units cannot meet."""
    for hour in range(HOURS):
        grid.working_load[hour] = grid.load[hour]
    for unit in units:
        for hour in range(HOURS):
            grid.working_load[hour] -= unit.headroom[hour]


@inner
def _run_store(grid: Any, store: Any) -> None:
    """Run one store through the day, as far as its content and its capacity allow.

    On a forced day it follows the plan, which ``grid.load`` already includes. On other days it covers the shortage in
    ``grid.working_load``. On every day it charges from any surplus.
    """
    content = store.content_mwh
    for hour in range(HOURS):
        kept = min(content, store.storage[hour])
        store.leaving[hour] = content - kept
        content = kept
        load = grid.load[hour] - store.charge[hour] + store.discharge[hour]
        shortage = min(grid.working_load[hour], store.discharge_limit[hour])
        wanted = store.discharge[hour] if grid.forced else shortage
        offered = min(max(store.charge[hour], -load), store.charge_limit[hour])
        charge = discharge = 0.0
        if wanted > NEGLIGIBLE:
            discharge = min(wanted, content * store.discharge_efficiency)
            content = max(content - discharge / store.discharge_efficiency, 0.0)
            grid.working_load[hour] -= discharge
        elif offered > NEGLIGIBLE:
            charge = min(offered, (store.storage[hour] - content) / store.charge_efficiency)
            content = min(content + charge * store.charge_efficiency, store.storage[hour])
        store.charge[hour] = charge
        store.discharge[hour] = discharge
        store.content[hour] = content
        grid.load[hour] = load + charge - discharge
    store.content_mwh = content


@kernel
def dispatch_stores(grid: Any, units: Any, stores: Any) -> None:
    """Run the stores against ``grid.load``, and add their net charge to it. ``units`` are in merit order."""
    grid.forced = 0
    for store in stores:
        store.start_mwh = store.content_mwh
        store.target_mwh = _target_content(store, grid.peak_hour) if store.forced else 0.0
        grid.forced |= store.forced
        for hour in range(HOURS):
            store.charge[hour] = store.discharge[hour] = 0.0
    if grid.forced:
        plan_forced_day(grid, units, stores)
        for hour in range(HOURS):
            grid.load[hour] = grid.working_load[hour]
    else:
        _find_shortage(grid, units)
    for store in stores:
        _run_store(grid, store)
