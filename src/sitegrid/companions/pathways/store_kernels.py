"""A day of the stores: the centile rule's targets, and merit order on other days."""

from typing import Any

from sitegrid.companions.pathways.forced_kernels import plan_forced_day
from sitegrid.companions.pathways.record_kernels import HOURS, NEGLIGIBLE, inner, kernel

WORKING_HOURS = 8


@inner
def _target(store: Any, peak: int) -> float:
    """The working volume, or as much as the store can charge before the peak hour."""
    reach = store.content_mwh
    for hour in range(peak):
        reach = min(reach + store.charge_limit[hour] * store.charge_efficiency, store.storage[hour])
    return min(min(reach, store.storage[peak]), WORKING_HOURS * store.charge_mw[peak] * store.charge_efficiency)


@inner
def _find_shortage(grid: Any, units: Any) -> None:
    """Put into ``grid.lowered`` what would be imported."""
    for hour in range(HOURS):
        grid.lowered[hour] = grid.load[hour]
    for unit in units:
        for hour in range(HOURS):
            grid.lowered[hour] -= unit.headroom[hour]


@inner
def _run(grid: Any, store: Any) -> None:
    """Follow the plan as far as content and room allow, and take any surplus. ``grid.load`` holds the plan already."""
    content = store.content_mwh
    for hour in range(HOURS):
        kept = min(content, store.storage[hour])
        store.leaving[hour], content = content - kept, kept
        load = grid.load[hour] - store.charge[hour] + store.discharge[hour]
        wanted = store.discharge[hour] if grid.forced else min(grid.lowered[hour], store.discharge_limit[hour])
        offered = min(max(store.charge[hour], -load), store.charge_limit[hour])
        charge = discharge = 0.0
        if wanted > NEGLIGIBLE:
            discharge = min(wanted, content * store.efficiency)
            content = max(content - discharge / store.efficiency, 0.0)
            grid.lowered[hour] -= discharge
        elif offered > NEGLIGIBLE:
            charge = min(offered, (store.storage[hour] - content) / store.charge_efficiency)
            content = min(content + charge * store.charge_efficiency, store.storage[hour])
        store.charge[hour], store.discharge[hour], store.content[hour] = charge, discharge, content
        grid.load[hour] = load + charge - discharge
    store.content_mwh = content


@kernel
def dispatch_stores(grid: Any, units: Any, stores: Any) -> None:
    """Run the stores against ``grid.load``, and add their net charge to it. ``units`` are in merit order."""
    grid.forced = 0
    for store in stores:
        store.start_mwh = store.content_mwh
        store.target_mwh = _target(store, grid.peak_hour) if store.forced else 0.0
        grid.forced |= store.forced
        for hour in range(HOURS):
            store.charge[hour] = store.discharge[hour] = 0.0
    if grid.forced:
        plan_forced_day(grid, units, stores)
        for hour in range(HOURS):
            grid.load[hour] = grid.lowered[hour]
    else:
        _find_shortage(grid, units)
    for store in stores:
        _run(grid, store)
