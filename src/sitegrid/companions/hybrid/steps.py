"""The time steps of the three operating cases, which share the equipment and obey the same limits."""

import math

import numpy as np
import pandas as pd

from sitegrid.companions.hybrid.problem import Problem


def intervals(problem: Problem) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The year on the chosen time base, and the mean factors of each of its intervals.

    An interval has its mean and highest load, its length, the ``hours`` of the year that it stands for, and the
    interval that follows it: each typical day is a cycle, and so is the chronological year.
    """
    year, time = problem.year, problem.settings.time
    month = year.hours.month.to_numpy()
    typical = time.base == "typical_days"
    position = np.arange(len(month))
    key = month * 24 + year.hours.hour // time.interval_hours if typical else position // time.interval_hours
    interval = np.unique(key, return_inverse=True)[1]
    load = year.load_kw.groupby(interval)
    table = pd.DataFrame({"load_kw": load.mean(), "peak_kw": load.max(), "hours": load.size().astype(float)})
    table["month"] = pd.Series(month).groupby(interval).first()
    table["length_h"] = float(time.interval_hours) if typical else table.hours
    cycles = table.index.to_series().groupby(table.month if typical else np.zeros(len(table)))
    table["following"] = cycles.transform(lambda cycle: np.roll(cycle, -1))
    return table, year.factors.groupby(interval).mean()


def operating_steps(problem: Problem, table: pd.DataFrame, always_adequacy: bool = False) -> pd.DataFrame:
    """A row for each interval of each case: its demand, the step whose reserve it inherits, and if the wind blows.

    Only the expected case stands for any ``hours``, so only its fuel is paid for.
    """
    expected = pd.DataFrame(
        {
            "case": "expected",
            "interval": table.index,
            "demand_kw": table.load_kw,
            "hours": table.hours,
            "windy": True,
            "previous": np.argsort(table.following.to_numpy()),
        }
    )
    stressed_kw = problem.settings.reliability.reserve_factor * table.peak_kw
    calms = problem.calm_hours()
    cases = [expected]
    # Otherwise the adequacy case would repeat the expected one.
    if always_adequacy or any(calms) or (stressed_kw > table.load_kw).any():
        previous = expected.previous + len(table)
        cases.append(expected.assign(case="adequacy", demand_kw=stressed_kw, hours=0.0, previous=previous))
    for month, first in _month_starts(table).items():
        if length := math.ceil(calms[month - 1] / problem.settings.time.interval_hours):
            run = [first]
            for _ in range(length):
                run.append(table.following.iloc[run[-1]])
            start = sum(map(len, cases))
            calm = cases[1].iloc[run].assign(case="calm", windy=np.arange(length + 1) == length)
            cases.append(calm.assign(previous=[calm.previous.iloc[0], *range(start, start + length)]))
    steps = pd.concat(cases, ignore_index=True).rename_axis("step")
    return steps.assign(length_h=table.length_h.to_numpy()[steps.interval])


def _month_starts(table: pd.DataFrame) -> dict[int, int]:
    """A year that begins in mid-month holds that month twice. It starts at the later place."""
    starts = table[table.month != table.month.shift()]
    return dict(zip(starts.month, starts.index, strict=True))
