"""The summary table of the sizing runs, and the ways in which the report selects and compares its rows."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from sitegrid.report.catalogue import base_multiplier
from sitegrid.schemes.table import SCHEMES

_FIRST_COLUMNS = (
    "scheme",
    "partitioned",
    "weather_year",
    "capex_multiplier",
    "system_cost_meur",
    "solver",
    "gap",
    "network",
)
_LAST_COLUMNS = ("co2_mt", "co2_budget_mt", "hours", "variant", "run", "data")


def summarise(outcomes: Sequence[Mapping[str, Any]]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the tables ``summary.csv``, with a row for each run, and ``costs.csv``, with one for each technology."""
    rows = []
    breakdowns = []
    for outcome in outcomes:
        breakdown = pd.DataFrame(outcome["breakdown"])
        row = {key: outcome[key] for key in _FIRST_COLUMNS}
        row |= _technology_columns(breakdown.set_index("technology"))
        row |= {key: outcome[key] for key in _LAST_COLUMNS}
        rows.append(row)
        breakdowns.append(breakdown.assign(run=outcome["run"], data=outcome["data"]))
    costs = pd.concat(breakdowns, ignore_index=True)
    return pd.DataFrame(rows), with_first(costs, ["run", "technology", "kind"])


def all_rows(outcomes: Sequence[Mapping[str, Any]], key: str, columns: list[str]) -> pd.DataFrame:
    """Return the table ``farms.csv`` or ``lines.csv``: the rows of every run. Without any, it still has ``columns``."""
    rows = [{"run": outcome["run"], **row, "data": outcome["data"]} for outcome in outcomes for row in outcome[key]]
    return pd.DataFrame(rows) if rows else pd.DataFrame(columns=["run", *columns, "data"])


def _technology_columns(breakdown: pd.DataFrame) -> dict[str, float]:
    """Return one run's capacities, and then its outputs, under their names in the summary."""
    columns = {}
    for name, technology in breakdown.iterrows():
        if technology.kind == "line":
            columns[f"{name}_twkm"] = technology.capacity_twkm
        elif technology.kind != "lost_load":
            columns[f"{name}_gw"] = technology.capacity_gw
        if technology.kind == "storage":
            columns[f"{name}_gwh"] = technology.storage_gwh
    columns.update(breakdown.output_twh.add_suffix("_twh"))
    columns["offshore_curtailed_twh"] = breakdown.curtailed_twh["offshore"]
    return columns


def with_first(table: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    """Return the table with the given columns moved to the front."""
    return table[[*columns, *table.columns.drop(columns)]]


def plain_runs(summary: pd.DataFrame) -> pd.DataFrame:
    """Return the runs that vary nothing but the offshore CAPEX."""
    return summary[summary.variant.fillna("") == ""]


def base_runs(summary: pd.DataFrame, several_years: bool) -> pd.DataFrame:
    """Return the runs of the base case: either those over one year, or those over several years."""
    runs = plain_runs(summary)
    runs = runs[runs.weather_year.str.isdigit() != several_years]
    if runs.empty:
        return runs
    runs = runs[runs.capex_multiplier == base_multiplier(list(runs.capex_multiplier))]
    return runs.sort_values(["partitioned", "weather_year"], kind="stable")


def cheapest_base_run(summary: pd.DataFrame) -> pd.Series:
    """Return the cheapest run of the base case in its first year. Runs with quotas come first, and other runs last."""
    groups = [base_runs(summary, several_years=False), base_runs(summary, several_years=True), summary]
    runs = next(group for group in groups if len(group))
    order = runs.sort_values(["partitioned", "weather_year", "system_cost_meur"], ascending=[False, True, True])
    return order.iloc[0]


def in_table_order(schemes: Iterable[str]) -> list[str]:
    """Return the given schemes, each once, in the order of the table of schemes."""
    return sorted(set(schemes), key=list(SCHEMES).index)


def runs_by_selection(runs: pd.DataFrame) -> list[tuple[tuple[bool, str], pd.DataFrame]]:
    """Group the runs by ``partitioned``, and then by ``scheme`` in the order of the table of schemes."""
    scheme = runs.scheme.astype(pd.CategoricalDtype(list(SCHEMES)))
    return list(runs.groupby([runs.partitioned, scheme], observed=True))


def costs_by_scheme(runs: pd.DataFrame, case: list[str]) -> pd.DataFrame:
    """Return the system costs in million EUR, with a column for each scheme and a row for each case.

    ``case`` names the columns of ``runs`` that tell the cases apart. A cost is NaN where the scheme was not run.
    """
    costs = runs.pivot(index=case, columns="scheme", values="system_cost_meur")
    return costs[in_table_order(costs.columns)].rename_axis(columns=None)


def above_prod(runs: pd.DataFrame, case: list[str]) -> pd.DataFrame:
    """Return by how many per cent each other scheme costs more than PROD, laid out as in ``costs_by_scheme``."""
    costs = costs_by_scheme(runs, case)
    if "PROD" not in costs:
        return pd.DataFrame(index=costs.index)
    ratios = costs.drop(columns="PROD").div(costs.PROD, axis=0)
    return (100 * (ratios - 1)).dropna(axis=1, how="all")


def quota_words(partitioned: bool) -> str:
    """Return the words by which the report tells the two kinds of selection apart."""
    return "with quotas" if partitioned else "without quotas"
