"""One row for each sizing run, and the comparisons drawn from them."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from sitegrid.report.catalogue import base_multiplier

KEYS = ["scheme", "partitioned", "weather_year", "capex_multiplier"]


def summarise(outcomes: Sequence[Mapping[str, Any]]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The summary, and the breakdown of each run by technology."""
    rows, breakdowns = [], []
    for outcome in outcomes:
        table = pd.DataFrame(outcome["breakdown"]).set_index("technology")
        row = {key: outcome[key] for key in (*KEYS, "system_cost_meur", "solver", "gap", "network")}
        for name, technology in table.iterrows():
            if technology.kind == "line":
                row[f"{name}_twkm"] = technology.capacity_twkm
            elif technology.kind != "lost_load":
                row[f"{name}_gw"] = technology.capacity_gw
            if technology.kind == "storage":
                row[f"{name}_gwh"] = technology.storage_gwh
        row |= {f"{name}_twh": output for name, output in table.output_twh.items()}
        row["offshore_curtailed_twh"] = table.curtailed_twh["offshore"]
        rows.append(row | {key: outcome[key] for key in ("co2_mt", "co2_budget_mt", "hours", "variant", "run", "data")})
        breakdowns.append(table.reset_index().assign(run=outcome["run"], data=outcome["data"]))
    costs = pd.concat(breakdowns, ignore_index=True)
    first = ["run", "technology", "kind"]
    return pd.DataFrame(rows), costs[first + [name for name in costs if name not in first]]


def plain_runs(summary: pd.DataFrame) -> pd.DataFrame:
    """The runs that vary nothing but the offshore CAPEX."""
    return summary[summary.variant.fillna("") == ""]


def base_runs(summary: pd.DataFrame, several_years: bool) -> pd.DataFrame:
    """The one-year or the multi-year runs at the base CAPEX."""
    runs = plain_runs(summary)
    runs = runs[runs.weather_year.str.contains("-") == several_years]
    if runs.empty:
        return runs
    runs = runs[runs.capex_multiplier == base_multiplier(list(runs.capex_multiplier))]
    return runs.sort_values(["partitioned", "weather_year"], kind="stable")


def above_prod(runs: pd.DataFrame, cases: list[str]) -> pd.DataFrame:
    """By case, each other scheme's cost above PROD's in per cent. NaN where either was not run."""
    cost = runs.pivot(index=cases, columns="scheme", values="system_cost_meur")
    others = cost.drop(columns="PROD") if "PROD" in cost else cost[[]]
    return (100 * (others.div(cost.get("PROD", 1), axis=0) - 1)).dropna(axis=1, how="all")


def quota_words(partitioned: bool) -> str:
    return "with quotas" if partitioned else "without quotas"
