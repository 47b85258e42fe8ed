"""report.html: one file that needs no network."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from sitegrid.config.study import Study
from sitegrid.datasets.catalogue import SYNTHETIC_WEATHER
from sitegrid.report import catalogue
from sitegrid.report.document import render
from sitegrid.report.finding import findings
from sitegrid.report.summary import above_prod, base_runs, quota_words
from sitegrid.report.typeset import typeset
from sitegrid.report.value import value_assumption, value_findings

# Below this share of the cost, lost load is the solver's rounding or a rare peak.
_NOTABLE_LOST_LOAD = 0.01


def cost_comparison(summary: pd.DataFrame) -> pd.DataFrame:
    """A row for each case, with each scheme's cost, and the others' against PROD's."""
    keys = ["partitioned", "weather_year", "capex_multiplier", "variant"]
    summary = summary.fillna({"variant": ""})
    cost = summary.pivot(index=keys, columns="scheme", values="system_cost_meur")
    table = cost[list(summary.scheme.unique())].add_suffix("_meur").rename_axis(columns=None)
    table = table.join(above_prod(summary, keys).add_suffix("_above_PROD_percent")).reset_index()
    return table if (table.variant != "").any() else table.drop(columns="variant")


def _compared_runs(summary: pd.DataFrame) -> pd.DataFrame:
    options = (base_runs(summary, several_years=False), base_runs(summary, several_years=True), summary)
    return next(runs for runs in options if len(runs))


def cost_breakdown(summary: pd.DataFrame, costs: pd.DataFrame) -> pd.DataFrame:
    """The cost of each technology under each siting, as the mean of its base runs."""
    runs = _compared_runs(summary)
    siting = (runs.scheme + " " + runs.partitioned.map(quota_words) + "_meur").set_axis(runs.run)
    rows = costs.assign(siting=costs.run.map(siting), cost=costs.fixed_cost_meur + costs.variable_cost_meur)
    table = rows.pivot_table("cost", "technology", "siting", sort=False)[list(siting.unique())]
    table.loc["total"] = table.sum()
    return table.rename_axis(columns=None).reset_index()


def cautions(study: Study, summary: pd.DataFrame, costs: pd.DataFrame) -> list[str]:
    """What a reader should know before trusting the finding."""
    notes = []
    if len(study.time.months) < 12:
        notes.append(f"Costs and energy cover {len(study.time.months)} of each year's 12 months, not whole years.")
    lost = (
        costs[costs.kind == "lost_load"].set_index("run").variable_cost_meur / summary.set_index("run").system_cost_meur
    )
    if count := int((lost > _NOTABLE_LOST_LOAD).sum()):
        notes.append(
            f"In {count} of {len(summary)} runs unserved demand makes more than {_NOTABLE_LOST_LOAD:.0%} of the cost "
            f"(up to {lost.max():.0%}). Their costs depend on the price assumed for it."
        )
    if count := int((summary.co2_mt >= 0.9999 * summary.co2_budget_mt).sum()):
        notes.append(f"The CO2 budget binds in {count} of {len(summary)} runs.")
    return notes


def model_assumptions(study: Study) -> list[str]:
    sizing = study.sizing
    budget = "no CO2 budget" if sizing.co2_share is None else f"a CO2 budget of {sizing.co2_share:.0%} of 1990"
    margin = (
        "no reserve margin" if sizing.reserve_margin is None else f"a reserve margin of {sizing.reserve_margin:.0%}"
    )
    return [
        f"Each country is one bus, sized and run with perfect foresight in periods of {study.time.step_hours} hours. "
        f"Links are {'lossy' if sizing.link_losses else 'lossless'}.",
        f"Only new capacity has a fixed cost, at a discount rate of {sizing.discount_rate:.1%}. Grid connection adds "
        f"{sizing.connection_share:.0%} to offshore CAPEX. Costs are those of "
        f"{study.inputs.technologies.path or study.inputs.technologies.url}.",
        f"The base case has {budget}, a CO2 price of {sizing.co2_price_eur_per_t:g} EUR/t, {margin}, and lost load at "
        f"{sizing.lost_load_eur_per_mwh:,.0f} EUR/MWh.",
        "PROD and COMP choose on all the study's years, so no year is an independent test of them.",
        *([value_assumption(study)] if study.uses_value() else []),
    ]


def all_findings(results: Mapping[str, pd.DataFrame]) -> list[str]:
    on_value = value_findings(results["bounds"], results["savings"]) if "bounds" in results else []
    return findings(results["summary"]) + on_value


def render_page(
    study: Study,
    results: Mapping[str, pd.DataFrame],
    tables: Mapping[str, pd.DataFrame],
    figures: Mapping[str, Path],
    notes: Sequence[str],
    provenance: Mapping[str, Any],
) -> str:
    """``results`` holds the summary, costs, sitings, quotas and checksums, and VALUE's bounds and savings."""
    summary, costs = results["summary"], results["costs"]
    weather_notes = [SYNTHETIC_WEATHER] * ("weather" in study.synthetic_inputs())
    return render(
        "page.html.j2",
        study=study,
        name=study.name,
        synthetic=bool(study.synthetic_inputs()),
        findings=all_findings(results),
        value={name: typeset(results[name]) for name in ("bounds", "savings") if name in results},
        cautions=cautions(study, summary, costs),
        figures=catalogue.figures(study),
        images=figures,
        comparison=typeset(cost_comparison(summary)),
        breakdown=typeset(cost_breakdown(summary, costs)),
        breakdown_years=sorted(_compared_runs(summary).weather_year.unique()),
        sitings=typeset(results["sitings"]),
        own_quotas=typeset(results["quotas"])
        if study.inputs.sites and study.inputs.eez and study.inputs.depth
        else None,
        tables=catalogue.tables(study),
        typeset_tables={name: typeset(table) for name, table in tables.items()},
        notes=[*weather_notes, *notes, *study.report.notes],
        assumptions=model_assumptions(study),
        solvers=sorted(summary.solver.unique()),
        largest_gap=summary.gap.max(),
        checksums=results["checksums"].fillna("").to_dict("records"),
        **provenance,
    )
