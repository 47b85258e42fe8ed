"""Say in plain words which scheme is cheapest, by how much, and in which years."""

import numpy as np
import pandas as pd

from sitegrid.report.summary import base_runs, costs_by_scheme, in_table_order

TIE = 5e-5
"""Costs that differ by less than this share are called equal, because the solvers are not more exact."""


def findings(summary: pd.DataFrame, apart_from: str | None = None) -> list[str]:
    """Return a paragraph on the base runs with quotas, and one on those without.

    Each covers the one-year runs and then each longer run. The scheme ``apart_from`` is left out of the ranking.
    """
    one_year = base_runs(summary, several_years=False)
    several_years = base_runs(summary, several_years=True)
    groups = [one_year] + [runs for _, runs in several_years.groupby("weather_year")]
    paragraphs = []
    for partitioned, heading in ((True, "With country quotas"), (False, "Without country quotas")):
        if apart_from:
            heading += f", apart from {apart_from}"
        sentences = []
        for group in groups:
            runs = group[(group.partitioned == partitioned) & (group.scheme != apart_from)]
            if not runs.empty:
                sentences.append(_compare(runs))
        if sentences:
            paragraphs.append(f"{heading}: {' '.join(sentences)}")
    if not paragraphs:
        return ["Every run varies a cost or the CO2 budget, so there is no base case. The report lists the runs."]
    return paragraphs


def _compare(runs: pd.DataFrame) -> str:
    """Compare the schemes over the years in which all of them were run."""
    capex = runs.capex_multiplier.iloc[0]
    at_capex = "" if capex == 1 else f" at {capex:.0%} of the offshore CAPEX"
    costs = costs_by_scheme(runs, ["weather_year"]).dropna()
    if costs.empty or len(costs.columns) == 1:
        parts = [
            f"{run.scheme} costs {run.system_cost_meur:,.0f} million EUR in {run.weather_year}"
            for run in runs.itertuples()
        ]
        return f"{', '.join(parts)}{at_capex}; no other scheme was run to compare."

    years = list(costs.index)
    if len(years) > 1:
        ranking = _cheapest_scheme(costs, f"over the {len(years)} weather years{at_capex}")
        return f"{ranking} {_winners_by_year(costs)}"
    if not years[0].isdigit():
        return _cheapest_scheme(costs, f"when sized once for all of {years[0]}{at_capex}")
    return _cheapest_scheme(costs, f"in {years[0]}{at_capex}")


def _cheapest_scheme(costs: pd.DataFrame, when: str) -> str:
    """Say which scheme has the lowest total over the rows of ``costs``, and how far it is below the next."""
    totals = costs.sum().sort_values(kind="stable")
    best, second = totals.index[:2]
    saving_meur = totals[second] - totals[best]
    if saving_meur <= TIE * totals[second]:
        return f"{best} and {second} cost the same {when}."
    amount = f"{saving_meur / len(costs):,.0f} million EUR"
    if len(costs) > 1:
        amount += " per weather year"
    return f"{best} is cheapest {when}, {100 * saving_meur / totals[second]:.2f} % below {second} ({amount})."


def _winners_by_year(costs: pd.DataFrame) -> str:
    """Say in which years each scheme is cheapest. The scheme that wins most often comes first, and ties last."""
    lowest, second_lowest = np.sort(costs, axis=1)[:, :2].T
    is_tie = second_lowest - lowest <= TIE * second_lowest
    winners = costs.idxmin(axis=1)[~is_tie]

    parts = []
    for scheme in sorted(in_table_order(winners), key=list(winners).count, reverse=True):
        years_won = winners.index[winners == scheme]
        parts.append(f"{scheme} wins in {', '.join(years_won)}")
    if is_tie.any():
        subject = "they" if parts else "They"
        parts.append(f"{subject} tie in {', '.join(costs.index[is_tie])}")
    return "; ".join(parts) + "."
