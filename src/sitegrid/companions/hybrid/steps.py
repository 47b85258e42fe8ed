"""The time steps of the three operating cases, which use the same equipment and obey the same limits.

- The *expected* case has the mean load of each interval. Only its fuel is paid for.
- The *adequacy* case has the highest load of each interval, times the reserve factor.
- A *calm* has the load of the adequacy case but no wind. There is one from the start of each month.
"""

import math

import numpy as np
import pandas as pd

from sitegrid.companions.hybrid.problem import DesignProblem


def intervals(problem: DesignProblem) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Divide the year into the intervals of the chosen time base. Return their table and their capacity factors.

    The table has each interval's mean and highest load, the ``hours`` of the year that it stands for, its month, its
    length, and the interval ``following`` it. Each typical day is a cycle, and so is the chronological year.
    """
    year, time = problem.year, problem.settings.time
    month = year.hours.month.to_numpy()
    if time.base == "typical_days":
        labels = month * 24 + year.hours.hour // time.interval_hours
    else:
        labels = np.arange(len(month)) // time.interval_hours
    _, interval_of_hour = np.unique(labels, return_inverse=True)
    load_kw = year.load_kw.groupby(interval_of_hour)
    table = pd.DataFrame({"load_kw": load_kw.mean(), "peak_kw": load_kw.max(), "hours": load_kw.size().astype(float)})
    table["month"] = pd.Series(month).groupby(interval_of_hour).first()
    if time.base == "typical_days":
        table["length_h"] = float(time.interval_hours)
        table["following"] = table.index.to_series().groupby(table.month).transform(lambda day: np.roll(day, -1))
    else:
        table["length_h"] = table.hours
        table["following"] = np.roll(table.index, -1)
    return table, year.factors.groupby(interval_of_hour).mean()


def operating_steps(problem: DesignProblem, table: pd.DataFrame, always_adequacy: bool = False) -> pd.DataFrame:
    """Return a row for each interval of each case. ``table`` comes from ``intervals``.

    A step has its demand, whether the wind blows, and the ``previous`` step, from which it takes over the battery's
    reserve. Only the steps of the expected case stand for any ``hours`` of the year.
    """
    expected = pd.DataFrame(
        {
            "interval": table.index,
            "demand_kw": table.load_kw,
            "hours": table.hours,
            "windy": True,
            "previous": np.argsort(table.following.to_numpy()),
        }
    )
    adequacy = expected.assign(
        demand_kw=problem.settings.reliability.reserve_factor * table.peak_kw,
        hours=0.0,
        previous=expected.previous + len(expected),
    )
    calm_hours = problem.calm_hours()
    cases = [expected]
    # Otherwise the adequacy case would only repeat the expected one.
    if always_adequacy or any(calm_hours) or (adequacy.demand_kw > expected.demand_kw).any():
        cases.append(adequacy)
    for month, first_interval in _month_starts(table).items():
        length = math.ceil(calm_hours[month - 1] / problem.settings.time.interval_hours)
        if length:
            first_step = sum(len(case) for case in cases)
            cases.append(_calm_steps(adequacy, table, first_interval, length, first_step))
    steps = pd.concat(cases, ignore_index=True).rename_axis("step")
    return steps.assign(length_h=table.length_h.to_numpy()[steps.interval])


def _calm_steps(
    adequacy: pd.DataFrame, table: pd.DataFrame, first_interval: int, length: int, first_step: int
) -> pd.DataFrame:
    """Return ``length`` steps without wind and one with wind. They start from the reserve of the adequacy case."""
    positions = [first_interval]
    for _ in range(length):
        positions.append(table.following.iloc[positions[-1]])
    previous = [adequacy.previous.iloc[first_interval], *range(first_step, first_step + length)]
    return adequacy.iloc[positions].assign(windy=np.arange(length + 1) == length, previous=previous)


def _month_starts(table: pd.DataFrame) -> dict[int, int]:
    """Return each month's first interval. If the year begins in mid-month, that month starts near the year's end."""
    starts = table[table.month != table.month.shift()]
    return dict(zip(starts.month, starts.index, strict=True))
