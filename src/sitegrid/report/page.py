"""The content of the siting study's report."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from sitegrid.config.study import Study
from sitegrid.core.countries import NO_COUNTRY
from sitegrid.core.economics import HOURS_PER_YEAR
from sitegrid.datasets.catalogue import SYNTHETIC_WEATHER
from sitegrid.report import assumptions, catalogue, grid, operation, plan, sites, value, worth
from sitegrid.report.document import Document, Opening, Picture, Section, Skipped, Table
from sitegrid.report.finding import findings
from sitegrid.report.summary import (
    above_prod,
    base_runs,
    costs_by_scheme,
    in_table_order,
    quota_words,
    runs_by_selection,
)
from sitegrid.schemes.table import SCHEMES, starts_of

_AUTHORS = "Radu et al."
_PAPER_TITLE = "Assessing the Impact of Offshore Wind Siting Strategies on the Design of the European Power System"
_PACKAGES = ("pypsa", "linopy", "highspy", "atlite", "numba", "numpy", "pandas", "xarray", "geopandas")
_WIDE_FIGURES = (1, 2, 4, 5, 10, 11)
_NO_YEAR_KEPT_BACK = "No year was kept back, so VALUE is untested: every cost is in the weather that it chose on."
# Below this share of the cost, lost load is the solver's rounding or a rare peak.
_NOTABLE_LOST_LOAD = 0.01


def siting_document(
    study: Study,
    results: Mapping[str, pd.DataFrame],
    tables: Mapping[str, pd.DataFrame],
    figures: Mapping[str, Path],
    data_notes: Sequence[str],
    site_map: Mapping[str, Any] | None = None,
) -> Document:
    """Return the report of a siting study.

    ``results`` holds the tables ``summary``, ``costs``, ``farms``, ``lines``, ``sitings`` and ``quotas``. With a
    user's network it also holds ``as_given``, with VALUE ``bounds``, ``savings`` and ``sites``, and with operated
    designs ``operation``. If sites differ in costs or wakes, it holds ``assessment``. ``tables`` and ``figures`` hold
    the paper's, by their names in the catalogue.
    """
    summary = results["summary"]
    schemes = _schemes_used(study, summary)
    descriptions = [f"{name} {SCHEMES[name].description}." for name in schemes]
    if "weather" in study.synthetic_inputs():
        data_notes = [SYNTHETIC_WEATHER, *data_notes]
    packages = list(_PACKAGES)
    if study.solver == "gurobi":
        packages.append("gurobipy")
    years = ", ".join(str(year) for year in study.time.years)
    sections = {"Figures": _figures_section(study, figures), "Costs": _costs_section(study, results)}
    if "operation" in results:
        sections["Other weather"] = operation.section(summary, results["operation"], figures[operation.WORST_WEEK])
    if "sites" in results:
        sections["What each site is worth"] = worth.section(results["sites"])
    if "assessment" in results:
        sections["Sites"] = sites.site_tables(study, _runs_to_break_down(summary), results)
    if study.inputs.hubs and (hub_tables := grid.hub_tables(summary, results["lines"])):
        sections["Hubs"] = hub_tables
    sections["Tables"] = _tables_section(study, results, tables)
    countries = ", ".join(country for country in study.countries if country != NO_COUNTRY)
    return Document(
        title="Offshore wind siting",
        subtitle=" · ".join(filter(None, [countries, f"weather of {years}", assumptions.name(study)])),
        synthetic_remark=f"These inputs are made up: {', '.join(study.synthetic_inputs())}.",
        findings=all_findings(study, results),
        context=" ".join([*descriptions, *_cautions(study, summary, results["costs"])]),
        sections=sections,
        opening=Opening(plan.sentences(study, results), site_map, plan.table(study, results)),
        data_notes=data_notes,
        assumptions=assumptions.model_assumptions(study, schemes),
        method=_method(study, summary),
        packages=packages,
    )


def _others_see_all_years(study: Study) -> bool:
    return study.siting_years() == study.time.years


def all_findings(study: Study, results: Mapping[str, pd.DataFrame]) -> list[str]:
    """Return the paragraphs of the finding. VALUE's result in the years kept back comes first."""
    summary = results["summary"]
    on_paper_sites = sites.paper_sites_finding(sites.paper_sites_table(study, summary))
    on_grid = grid.hub_finding(grid.hub_table(summary, results["lines"])) if study.inputs.hubs else []
    if "as_given" in results:
        on_grid += grid.as_given_finding(study, summary, results["as_given"])
    if "savings" not in results:
        return findings(summary) + on_paper_sites + on_grid
    kept_back = study.value_years()[1]
    operated = {run.partitioned for run, year in study.operations() if run.scheme == value.VALUE and year in kept_back}
    paragraphs = value.value_findings(results["bounds"], results["savings"], _others_see_all_years(study), operated)
    if not kept_back:
        paragraphs[0] = _NO_YEAR_KEPT_BACK
    # A ranking over all years would flatter VALUE, because it includes the years that VALUE priced.
    is_compared = (results["savings"].weather_year == value.SUM).any()
    return paragraphs + on_paper_sites + findings(summary, apart_from=value.VALUE if is_compared else None) + on_grid


def _schemes_used(study: Study, summary: pd.DataFrame) -> list[str]:
    """Return the schemes that were sized, and those that they started from."""
    names = set(summary.scheme)
    for name in summary.scheme.unique():
        names.update(starts_of(name, study))
    return in_table_order(names)


def _figures_section(study: Study, figures: Mapping[str, Path]) -> Section:
    """Return the paper's figures, and then a line for each that is skipped."""
    pictures = []
    skipped = []
    for item in catalogue.figures(study):
        label = f"Figure {item.number}"
        if item.skip_reason:
            skipped.append(Skipped(label, item.skip_reason))
        else:
            pictures.append(Picture(figures[item.name], item.caption, item.number in _WIDE_FIGURES, f"{label}."))
    return [f"Figures 1 to 9 and the tables are numbered as in {_AUTHORS}, “{_PAPER_TITLE}”.", *pictures, *skipped]


def _costs_section(study: Study, results: Mapping[str, pd.DataFrame]) -> Section:
    """Return the cost of every run, VALUE's saving and bound, and the cost by technology."""
    summary = results["summary"]
    items: list[str | Table] = [Table(_cost_comparison(summary), "System cost of every run.")]
    if "savings" in results:
        items += value.value_tables(results["bounds"], results["savings"], _others_see_all_years(study))
    runs = _runs_to_break_down(summary)
    years = ", ".join(sorted(runs.weather_year.unique()))
    caption = f"Cost by technology: the mean of the runs for {years}."
    items.append(Table(_cost_by_technology(runs, results["costs"]), caption))
    return items


def _tables_section(study: Study, results: Mapping[str, pd.DataFrame], tables: Mapping[str, pd.DataFrame]) -> Section:
    """Return the summary of the selections, and the paper's tables."""
    caption = (
        "The selections. No selection can cover more windows than the upper bound; the best one may cover far fewer. "
        "A selection that meets the bound is proven optimal in covered windows."
    )
    items: list[Table | Skipped] = [Table(results["sitings"], caption, authors=_AUTHORS)]
    if study.inputs.sites and study.inputs.eez and study.inputs.depth:
        caption = (
            "Candidates and quotas of the study's own sites. "
            "Table 1 counts grid cells instead, which the runs do not use."
        )
        items.append(Table(results["quotas"], caption))
    for item in catalogue.tables(study):
        label = f"Table {item.number}"
        if item.skip_reason:
            items.append(Skipped(label, item.skip_reason))
        else:
            items.append(Table(tables[item.name], f"{label}. {item.caption}", authors=_AUTHORS))
    return items


def _cost_comparison(summary: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each case, with each scheme's cost and its difference from PROD's."""
    case = ["partitioned", "weather_year", "capex_multiplier", "variant"]
    summary = summary.fillna({"variant": ""})
    costs = costs_by_scheme(summary, case).add_suffix("_meur")
    differences = above_prod(summary, case).add_suffix("_above_PROD_percent")
    table = costs.join(differences).reset_index()
    if (table.variant == "").all():
        return table.drop(columns="variant")
    return table


def _runs_to_break_down(summary: pd.DataFrame) -> pd.DataFrame:
    """Return the one-year base runs, or else the base runs over several years, or else all runs.

    If some years have a run of every selection, only those are kept, so that the selections can be compared.
    """
    for several_years in (False, True):
        runs = base_runs(summary, several_years)
        if not runs.empty:
            selections = len(runs_by_selection(runs))
            is_complete = runs.groupby("weather_year").run.transform("size") == selections
            return runs[is_complete] if is_complete.any() else runs
    return summary


def _cost_by_technology(runs: pd.DataFrame, costs: pd.DataFrame) -> pd.DataFrame:
    """Return the cost of each technology under each selection, as the mean over that selection's ``runs``."""
    columns = {}
    for (partitioned, scheme), own_runs in runs_by_selection(runs):
        rows = costs[costs.run.isin(own_runs.run)]
        cost_meur = rows.fixed_cost_meur + rows.variable_cost_meur
        columns[f"{scheme} {quota_words(partitioned)}_meur"] = cost_meur.groupby(rows.technology, sort=False).mean()
    table = pd.DataFrame(columns)
    table.loc["total"] = table.sum()
    return table.reset_index()


def _cautions(study: Study, summary: pd.DataFrame, costs: pd.DataFrame) -> list[str]:
    """Return what a reader should know before trusting the finding."""
    notes = []
    if study.inputs.network:
        hours = summary.hours.iloc[0]
        if abs(hours / HOURS_PER_YEAR - 1) > 0.01:
            notes.append(f"Costs and energy cover the {hours:,.0f} hours of the network's snapshots, not one year.")
    elif len(study.time.months) < 12:
        notes.append(f"Costs and energy cover {len(study.time.months)} of each year's 12 months, not whole years.")

    lost_load_meur = costs[costs.kind == "lost_load"].set_index("run").variable_cost_meur
    lost_load_share = lost_load_meur / summary.set_index("run").system_cost_meur
    runs_with_lost_load = (lost_load_share > _NOTABLE_LOST_LOAD).sum()
    if runs_with_lost_load:
        notes.append(
            f"In {runs_with_lost_load} of {len(summary)} runs unserved demand makes more than {_NOTABLE_LOST_LOAD:.0%} "
            f"of the cost (up to {lost_load_share.max():.0%}). Their costs depend on the price assumed for it."
        )

    runs_at_budget = (summary.co2_mt >= 0.9999 * summary.co2_budget_mt).sum()
    if runs_at_budget:
        notes.append(f"The CO2 budget binds in {runs_at_budget} of {len(summary)} runs.")
    return notes


def _method(study: Study, summary: pd.DataFrame) -> str:
    """Return two sentences that name the solvers, their largest gap and the seeds."""
    solvers = ", ".join(sorted(summary.solver.unique()))
    seeds = f"siting {study.siting.search.seed}"
    weather = study.inputs.weather
    if weather and weather.synthetic_seed is not None:
        seeds += f", weather {weather.synthetic_seed}"
    gap = f", with a relative gap of at most {summary.gap.max():.0e}" if summary.gap.notna().any() else ""
    return f"Solved by {solvers}{gap}. Seeds: {seeds}."
