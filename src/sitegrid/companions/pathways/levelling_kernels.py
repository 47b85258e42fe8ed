"""Spending a day's energy where it flattens the load: reservoirs on the peaks, smart charging in the valleys."""

from typing import Any

import numpy as np

from sitegrid.companions.pathways.record_kernels import HOURS, NEGLIGIBLE, inner


@inner
def sort_hours(grid: Any) -> None:
    """By falling load. The last order is nearly right, which suits insertion."""
    for place in range(1, HOURS):
        hour = grid.order[place]
        while place > 0 and grid.load[grid.order[place - 1]] < grid.load[hour]:
            grid.order[place] = grid.order[place - 1]
            place -= 1
        grid.order[place] = hour


@inner
def _waterline(load: Any, limit: Any, energy: float, line: float) -> float:
    """The line above which the load, capped at ``limit`` in each hour, sums to ``energy``. ``line`` is a guess.

    The sum is piecewise linear, so Newton's method ends on the exact answer. Bisection keeps it within the bracket.
    """
    low, high = -np.inf, np.inf
    for _ in range(200):
        surplus, slope = -energy, 0.0
        for hour in range(HOURS):
            above = load[hour] - line
            surplus += min(max(above, 0.0), limit[hour])
            slope += 1.0 if (above > 0) & (above < limit[hour]) else 0.0
        if abs(surplus) <= 1e-11 * energy + 1e-3 * NEGLIGIBLE:
            break
        low, high = (line, high) if surplus > 0 else (low, line)
        line += surplus / max(slope, 1.0)
        if slope == 0 or not low < line < high:
            line = _bisect(load, limit, low, high)
    return line


@inner
def _bisect(load: Any, limit: Any, low: float, high: float) -> float:
    least, most = np.inf, -np.inf
    for hour in range(HOURS):
        least, most = min(least, load[hour] - limit[hour]), max(most, load[hour])
    return (max(low, least) + min(high, most)) / 2


@inner
def charge_smartly(grid: Any, energy: float) -> None:
    """Put ``energy`` into the hours of lowest load, within the power of the connected chargers."""
    mean = 0.0
    for hour in range(HOURS):
        grid.lowered[hour] = -grid.load[hour]
        mean += grid.lowered[hour] / HOURS
    line = _waterline(grid.lowered, grid.smart_limit, energy, mean - energy / HOURS)
    for hour in range(HOURS):
        grid.smart[hour] = min(max(grid.lowered[hour] - line, 0.0), grid.smart_limit[hour])
        grid.vehicles[hour] += grid.smart[hour]
        grid.load[hour] += grid.smart[hour]


@inner
def release_water(grid: Any, basin: Any) -> None:
    """Spend the day's budget on the highest load: less if the water lacks, and more if it would spill."""
    water, possible = basin.content_mwh, 0.0
    for hour in range(HOURS):
        basin.limit[hour] = min(max(grid.load[hour], 0.0), basin.capacity_mw)
        water += basin.inflow[hour]
        possible += basin.limit[hour]
    energy = max(min(basin.budget_mwh, water), water - basin.storage_mwh)
    line = -np.inf if energy >= possible else np.inf
    if 0 < energy < possible:
        # Right already if the hours' loads lie further apart than the turbines' power.
        full = min(int(energy / basin.capacity_mw), HOURS - 1)
        guess = grid.load[grid.order[full]] - (energy - full * basin.capacity_mw)
        line = _waterline(grid.load, basin.limit, energy, guess)
    content = basin.content_mwh
    for hour in range(HOURS):
        output, spill = min(max(grid.load[hour] - line, 0.0), basin.limit[hour]), 0.0
        content += basin.inflow[hour] - output
        if content < 0:
            output, content = max(output + content, 0.0), 0.0
        elif content > basin.storage_mwh:
            more = min(content - basin.storage_mwh, basin.limit[hour] - output)
            output, spill, content = output + more, content - basin.storage_mwh - more, basin.storage_mwh
        basin.output[hour], basin.spill[hour], basin.content[hour] = output, spill, content
        grid.load[hour] -= output
    basin.content_mwh = content


@inner
def avoid_imports(grid: Any, basin: Any) -> None:
    """Exceed the budget where power would be imported, with water that the rest of the day's plan does not need.

    ``basin.limit`` is what the turbines can give in all.
    """
    slack = np.inf
    for hour in range(HOURS - 1, -1, -1):
        slack = basin.slack[hour] = min(slack, basin.content[hour]) + basin.spill[hour]
    taken = 0.0
    for hour in range(HOURS):
        more = max(min(min(grid.imports[hour], basin.limit[hour] - basin.output[hour]), basin.slack[hour] - taken), 0.0)
        saved = min(taken + more, basin.spill[hour])
        taken += more - saved
        basin.output[hour] += more
        basin.spill[hour] -= saved
        basin.content[hour] = max(basin.content[hour] - taken, 0.0)
        grid.imports[hour] -= more
    basin.content_mwh = basin.content[HOURS - 1]
