"""The study's result in plain words."""

import pandas as pd

from sitegrid.core.errors import listing
from sitegrid.report.summary import base_runs

TIE = 5e-5
"""Costs that differ by less than this share are called equal: solvers are not more exact."""


def findings(summary: pd.DataFrame) -> list[str]:
    """A paragraph for each partitioning, on the one-year runs and then on each longer run."""
    single, several = base_runs(summary, several_years=False), base_runs(summary, several_years=True)
    paragraphs = []
    for partitioned in (True, False):
        groups = [single[single.partitioned == partitioned]]
        groups += [runs for _, runs in several[several.partitioned == partitioned].groupby("weather_year")]
        if sentences := [_compare(runs) for runs in groups if len(runs)]:
            paragraphs.append(f"{'With' if partitioned else 'Without'} country quotas: " + " ".join(sentences))
    return paragraphs or [
        "Every run varies a cost or the CO2 budget, so there is no base case. The runs are listed below."
    ]


def _compare(runs: pd.DataFrame) -> str:
    cost = runs.pivot(index="weather_year", columns="scheme", values="system_cost_meur")
    capex = runs.capex_multiplier.iloc[0]
    terms = "" if capex == 1 else f" at {capex:.0%} of the offshore CAPEX"
    if cost.shape[1] == 1 or cost.dropna().empty:
        costs = (
            f"{run.scheme} costs {run.system_cost_meur:,.0f} million EUR in {run.weather_year}"
            for run in runs.itertuples()
        )
        return f"{listing(costs, len(runs))}{terms}; no other scheme was run to compare."
    cost = cost.dropna()
    years = list(cost.index)
    when = f"over the {len(years)} weather years" if len(years) > 1 else f"in {years[0]}"
    if "-" in years[0]:
        when = f"when sized once for all of {years[0]}"
    totals = cost.sum().sort_values(kind="stable")
    best, second = totals.index[:2]
    saving = totals[second] - totals[best]
    if saving <= TIE * totals[second]:
        sentence = f"{best} and {second} cost the same {when}{terms}."
    else:
        amount = f"{saving / len(years):,.0f} million EUR{' per weather year' * (len(years) > 1)}"
        sentence = f"{best} is cheapest {when}{terms}, {100 * saving / totals[second]:.2f} % below {second} ({amount})."
    if len(years) > 1:
        runner_up = cost.apply(lambda row: row.nsmallest(2).iloc[1], axis=1)
        winner = cost.idxmin(axis=1).where(runner_up - cost.min(axis=1) > TIE * runner_up, "")
        parts = [
            f"{f'{scheme} wins' if scheme else 'they tie'} in {listing(won.index, len(won))}"
            for scheme, won in sorted(winner.groupby(winner), key=lambda group: (not group[0], -len(group[1])))
        ]
        detail = "; ".join(parts)
        sentence += f" {detail[0].upper()}{detail[1:]}."
    return sentence
