"""What the report says of sites that differ in costs and wakes, and of the runs that test those assumptions."""

from collections.abc import Mapping

import pandas as pd

from sitegrid.config.study import Study
from sitegrid.config.sweeps import PAPER_SITES
from sitegrid.report.document import Table
from sitegrid.report.summary import base_runs, costs_by_scheme, in_table_order, quota_words, runs_by_selection
from sitegrid.report.value import VALUE, difference_in_words, rival_in_words, savings


def selection_table(runs: pd.DataFrame, farms: pd.DataFrame, assessment: pd.DataFrame) -> pd.DataFrame:
    """Return what each selection builds and loses, as the mean over its ``runs``.

    Depth, distance and cost are those of the new capacity. The wake loss is that of all farms.
    """
    places = assessment.set_index("site").filter(["depth_m", "sea_km", "capex_eur_per_kw"])
    places = places.rename(columns={"sea_km": "distance_km"})
    rows = []
    for (partitioned, scheme), own_runs in runs_by_selection(runs):
        own = farms[farms.run.isin(own_runs.run)].join(places, on="site")
        new_gw = own.built_gw - own.existing_gw
        row = {"partitioned": partitioned, "scheme": scheme, "new_gw": new_gw.sum() / len(own_runs)}
        row |= {f"mean_{name}": (own[name] * new_gw / new_gw.sum()).sum(min_count=1) for name in places}
        row["wake_loss_percent"] = 100 * own.wake_loss_twh.sum() / max(own.gross_twh.sum(), 1e-9)
        row["available_twh"] = own.available_twh.sum() / len(own_runs)
        row["curtailed_twh"] = own.curtailed_twh.sum() / len(own_runs)
        rows.append(row)
    return pd.DataFrame(rows)


def _tested_years(study: Study, runs: pd.DataFrame) -> list[str]:
    """Return the years kept back among those of the one-year ``runs``, or all their years if none is."""
    years = sorted(runs.weather_year.unique())
    kept_back = [year for year in years if int(year) not in study.siting_years()]
    return kept_back or years


def _as_base_runs(summary: pd.DataFrame, variant: str) -> pd.DataFrame:
    """Return the one-year runs that differ from the base case only by this variant."""
    runs = summary[(summary.variant.fillna("") == variant) & (summary.capex_multiplier == 1)]
    return base_runs(runs.assign(variant=""), several_years=False)


def wake_strength_table(study: Study, summary: pd.DataFrame) -> pd.DataFrame:
    """Return each scheme's mean cost at each wake strength that the sweeps hold, or an empty table."""
    variants = {run.wake_strength: run.variant for run in study.runs() if run.variant.startswith("wake_strength")}
    variants = {strength: variant for strength, variant in variants.items() if not variant.endswith(PAPER_SITES)}
    runs_by_strength = {strength: _as_base_runs(summary, variant) for strength, variant in variants.items()}
    runs_by_strength = {strength: runs for strength, runs in runs_by_strength.items() if len(runs)}
    if not runs_by_strength:
        return pd.DataFrame()
    years = _tested_years(study, pd.concat(runs_by_strength.values()))
    runs_by_strength[study.offshore.wake_strength] = _as_base_runs(summary, "")

    rows = []
    for strength, runs in runs_by_strength.items():
        runs = runs[runs.weather_year.isin(years)]
        saved = savings(runs, [], [int(year) for year in years]) if len(runs) else pd.DataFrame()
        for partitioned, own_runs in runs.groupby("partitioned"):
            costs = costs_by_scheme(own_runs, ["weather_year"]).dropna()
            row = {"partitioned": partitioned, "wake_strength": strength, "years": ", ".join(costs.index)}
            row |= costs.mean().add_suffix("_meur").to_dict()
            for total in saved[(saved.partitioned == partitioned) & (saved.years == "all")].itertuples():
                row["cheapest_other_selection"] = rival_in_words(total.best_rival)
                row[f"{VALUE}_saves_percent"] = total.saving_against_best_percent
            rows.append(row)
    return pd.DataFrame(rows).sort_values(["partitioned", "wake_strength"], ascending=[False, True])


def paper_sites_table(study: Study, summary: pd.DataFrame) -> pd.DataFrame:
    """Return the mean cost of the sites chosen under the paper's assumptions, beside that of the study's own."""
    with_paper_sites = _as_base_runs(summary, PAPER_SITES)
    with_paper_sites = with_paper_sites[with_paper_sites.weather_year.isin(_tested_years(study, with_paper_sites))]
    own_runs = _as_base_runs(summary, "")
    rows = []
    for partitioned, runs in with_paper_sites.groupby("partitioned"):
        paper_costs = costs_by_scheme(runs, ["weather_year"]).dropna()
        own_costs = costs_by_scheme(own_runs[own_runs.partitioned == partitioned], ["weather_year"])
        own_costs = own_costs.reindex(paper_costs.index).mean(skipna=False).dropna()
        for scheme in in_table_order(paper_costs):
            row = {"partitioned": partitioned, "years": ", ".join(paper_costs.index), "scheme": scheme}
            row["cost_meur"] = paper_costs[scheme].mean()
            if len(own_costs):
                row["cheapest_own_selection"] = own_costs.idxmin()
                row["its_cost_meur"] = own_costs.min()
                row["extra_cost_meur"] = row["cost_meur"] - own_costs.min()
                row["extra_cost_percent"] = 100 * (row["cost_meur"] / own_costs.min() - 1)
            rows.append(row)
    table = pd.DataFrame(rows)
    return table.sort_values("partitioned", ascending=False, kind="stable") if rows else table


def paper_sites_finding(table: pd.DataFrame) -> list[str]:
    """Return a paragraph on what the paper's assumptions cost, for the best of the selections made under them."""
    if "extra_cost_meur" not in table:
        return []
    sentences = []
    for partitioned, rows in table.dropna(subset="extra_cost_meur").groupby("partitioned", sort=False):
        best = rows.loc[rows.cost_meur.idxmin()]
        sentences.append(
            f"{quota_words(partitioned).capitalize()}, the best sites chosen under the paper's assumptions "
            f"({best.scheme}) cost {difference_in_words(-best.extra_cost_percent)} the best chosen under this study's "
            f"({best.cheapest_own_selection}), in {best.years}."
        )
    return [" ".join(sentences)]


def site_tables(study: Study, runs: pd.DataFrame, results: Mapping[str, pd.DataFrame]) -> list[str | Table]:
    """Return the tables of the section on sites. ``runs`` are those whose farms are summarised."""
    years = ", ".join(sorted(runs.weather_year.unique()))
    caption = (
        f"What each selection builds: the mean of the runs for {years}. Depth, distance and CAPEX are means over the "
        "new capacity. farms.csv has each site."
    )
    items: list[str | Table] = [Table(selection_table(runs, results["farms"], results["assessment"]), caption)]
    strengths = wake_strength_table(study, results["summary"])
    if not strengths.empty:
        caption = (
            f"Mean system cost if wakes are weaker or stronger. The sites stay those chosen at a strength of "
            f"{study.offshore.wake_strength:g}, and their capacities are sized again."
        )
        items.append(Table(strengths, caption, {"wake_strength": 2}))
    paper_sites = paper_sites_table(study, results["summary"])
    if not paper_sites.empty:
        caption = (
            "What the paper's assumptions cost. Each scheme chose these sites with one cost for all, no wakes and a "
            "free connection. They were then sized under this study's assumptions."
        )
        items.append(Table(paper_sites, caption))
    return items
