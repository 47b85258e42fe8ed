"""Each design in the years in which it was operated: the table ``operation.csv``, and the report's part on it."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from sitegrid.config.sweeps import Run
from sitegrid.report.document import Picture, Section, Table
from sitegrid.report.summary import with_first

WORST_WEEK = "worst-week"
_FIRST_COLUMNS = ["run", "weather_year", "system_cost_meur", "scheme", "partitioned", "sized_on"]
_UNSERVED_GWH = 1e-3


def operation_table(outcomes: Sequence[Mapping[str, Any]], summary: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each design and year. Its regret is against the same run sized for that year, if any."""
    sized_meur = summary.set_index("run").system_cost_meur
    rows = []
    for outcome in outcomes:
        design = Run(**outcome["design"])
        for_that_year = design.model_copy(update={"weather_year": outcome["weather_year"]})
        row = {"run": design.name, "scheme": design.scheme, "partitioned": design.partitioned}
        row |= {key: value for key, value in outcome.items() if key not in ("design", "worst_week")}
        regret_meur = outcome["system_cost_meur"] - sized_meur.get(for_that_year.name, float("nan"))
        rows.append(row | {"sized_on": design.weather_year, "regret_meur": regret_meur})
    return with_first(pd.DataFrame(rows), _FIRST_COLUMNS)


def worst_year(operation: pd.DataFrame) -> pd.Series:
    """Return the row with the most unserved energy, or else the dearest."""
    return operation.loc[operation["unserved_gwh" if falls_short(operation) else "system_cost_meur"].idxmax()]


def falls_short(operation: pd.DataFrame) -> bool:
    return bool(operation.unserved_gwh.max() > _UNSERVED_GWH)


def section(summary: pd.DataFrame, operation: pd.DataFrame, worst_week: Path) -> Section:
    """Return each design's mean and worst year, and the figure of the worst week."""
    rows = []
    for run, years in operation.groupby("run", sort=False):
        design = summary.set_index("run").loc[run]
        dearest = years.loc[years.system_cost_meur.idxmax()]
        rows.append(
            {
                "scheme": design.scheme,
                "partitioned": bool(design.partitioned),
                "sized_on": design.weather_year,
                "capex_multiplier": design.capex_multiplier,
                "variant": design.variant,
                "operated_in": ", ".join(years.weather_year),
                "mean_cost_meur": years.system_cost_meur.mean(),
                "worst_year": dearest.weather_year,
                "its_cost_meur": dearest.system_cost_meur,
                "most_unserved_gwh": years.unserved_gwh.max(),
                "most_hours_short": years.unserved_hours.max(),
                "most_co2_above_budget_mt": (years.co2_mt - years.co2_budget_mt).clip(lower=0).max(),
                "mean_regret_meur": years.regret_meur.mean(skipna=False),
            }
        )
    table = pd.DataFrame(rows).dropna(axis=1, how="all")
    if (table.capex_multiplier == 1).all():
        table = table.drop(columns="capex_multiplier")
    return [
        "A design is a power system sized once. Here it runs in other years with nothing added. Its cost includes the "
        "fixed costs, unserved demand, and a charge for emissions above the budget. Regret is the cost above that of a "
        "system sized for the very year. It can be negative, since that system had a reserve margin to meet.",
        Table(table, "Each design's mean year and worst year."),
        Picture(
            worst_week,
            "The plan's worst week: that with the most unserved energy or, if all is served, with the most load beyond "
            "the wind in its dearest year. Storage includes reservoirs, and is below 0 while it charges.",
        ),
    ]
