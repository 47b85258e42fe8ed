"""Using a day's energy to flatten the load: reservoirs shave the peaks, and smart charging fills the valleys."""

from typing import Any

import numpy as np

from sitegrid.companions.pathways.record_kernels import HOURS, NEGLIGIBLE, inner


@inner
def sort_hours(grid: Any) -> None:
    """Sort ``grid.order`` by falling load. Insertion sort is fast here, as the previous day's order is nearly right."""
    for place in range(1, HOURS):
        hour = grid.order[place]
        while place > 0 and grid.load[grid.order[place - 1]] < grid.load[hour]:
            grid.order[place] = grid.order[place - 1]
            place -= 1
        grid.order[place] = hour


@inner
def _shaving_level(load: Any, limit: Any, energy: float, level: float) -> float:
    """Return the level at which shaving the load, by at most ``limit`` in each hour, takes exactly ``energy``.

    ``level`` is a first guess. The energy is piecewise linear in the level, so Newton's method ends on the exact
    answer. A step that would leave the bracket is replaced by bisection.
    """
    low, high = -np.inf, np.inf
    for _ in range(200):
        surplus, slope = -energy, 0.0
        for hour in range(HOURS):
            above = load[hour] - level
            surplus += min(max(above, 0.0), limit[hour])
            slope += 1.0 if (above > 0) & (above < limit[hour]) else 0.0
        if abs(surplus) <= 1e-11 * energy + 1e-3 * NEGLIGIBLE:
            break
        if surplus > 0:
            low = level
        else:
            high = level
        level += surplus / max(slope, 1.0)
        if slope == 0 or not low < level < high:
            level = _bisect(load, limit, low, high)
    return level


@inner
def _bisect(load: Any, limit: Any, low: float, high: float) -> float:
    """Return the middle of the bracket, after narrowing it to the levels at which the shaved energy can change."""
    least, most = np.inf, -np.inf
    for hour in range(HOURS):
        least = min(least, load[hour] - limit[hour])
        most = max(most, load[hour])
    return (max(low, least) + min(high, most)) / 2


@inner
def charge_smartly(grid: Any, energy: float) -> None:
    """Put ``energy`` into the hours of lowest load, within the power of the connected chargers."""
    # Filling the valleys of the load is the same as shaving the peaks of its negative.
    mean = 0.0
    for hour in range(HOURS):
        grid.working_load[hour] = -grid.load[hour]
        mean += grid.working_load[hour] / HOURS
    level = _shaving_level(grid.working_load, grid.smart_limit, energy, mean - energy / HOURS)
    for hour in range(HOURS):
        grid.smart[hour] = min(max(grid.working_load[hour] - level, 0.0), grid.smart_limit[hour])
        grid.vehicles[hour] += grid.smart[hour]
        grid.load[hour] += grid.smart[hour]


@inner
def release_water(grid: Any, basin: Any) -> None:
    """Use the basin's daily budget of water in the hours of highest load.

    The basin releases less if it has too little water, and more if the reservoir would otherwise spill.
    """
    water, possible = basin.content_mwh, 0.0
    for hour in range(HOURS):
        basin.limit[hour] = min(max(grid.load[hour], 0.0), basin.capacity_mw)
        water += basin.inflow[hour]
        possible += basin.limit[hour]
    energy = max(min(basin.budget_mwh, water), water - basin.storage_mwh)
    level = -np.inf if energy >= possible else np.inf
    if 0 < energy < possible:
        # This guess is exact if the loads of any two hours differ by more than the capacity of the turbines.
        full_hours = min(int(energy / basin.capacity_mw), HOURS - 1)
        guess = grid.load[grid.order[full_hours]] - (energy - full_hours * basin.capacity_mw)
        level = _shaving_level(grid.load, basin.limit, energy, guess)
    content = basin.content_mwh
    for hour in range(HOURS):
        output = min(max(grid.load[hour] - level, 0.0), basin.limit[hour])
        spill = 0.0
        content += basin.inflow[hour] - output
        if content < 0:
            output = max(output + content, 0.0)
            content = 0.0
        elif content > basin.storage_mwh:
            extra = min(content - basin.storage_mwh, basin.limit[hour] - output)
            output += extra
            spill = content - basin.storage_mwh - extra
            content = basin.storage_mwh
        basin.output[hour] = output
        basin.spill[hour] = spill
        basin.content[hour] = content
        grid.load[hour] -= output
    basin.content_mwh = content


@inner
def avoid_imports(grid: Any, basin: Any) -> None:
    """Exceed the budget where power would be imported, with water that the rest of the day's plan does not need.

    The caller sets ``basin.limit`` to the capacity of the turbines that no store is using.
    """
    slack = np.inf
    for hour in range(HOURS - 1, -1, -1):
        slack = min(slack, basin.content[hour]) + basin.spill[hour]
        basin.slack[hour] = slack
    taken = 0.0
    for hour in range(HOURS):
        useful = min(grid.imports[hour], basin.limit[hour] - basin.output[hour])
        extra = max(min(useful, basin.slack[hour] - taken), 0.0)
        avoided_spill = min(taken + extra, basin.spill[hour])
        taken += extra - avoided_spill
        basin.output[hour] += extra
        basin.spill[hour] -= avoided_spill
        basin.content[hour] = max(basin.content[hour] - taken, 0.0)
        grid.imports[hour] -= extra
    basin.content_mwh = basin.content[HOURS - 1]
