"""What VALUE saves, in the years kept back from it and in those that it priced.

A rival is the selection of another scheme that VALUE could have made too. With quotas, these are the selections
with quotas. Without quotas they are all selections, because one that meets the quotas also meets their total.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Any

import pandas as pd

from sitegrid.config.study import Study
from sitegrid.config.sweeps import partitioning, years_of
from sitegrid.core.errors import listing
from sitegrid.report.document import Table
from sitegrid.report.finding import TIE
from sitegrid.report.summary import base_runs, costs_by_scheme, in_table_order, quota_words
from sitegrid.report.wording import counted
from sitegrid.schemes.table import SCHEMES

VALUE = "VALUE"
SUM = "sum"
"""The ``weather_year`` of a row that adds up one-year runs."""
_KEPT_BACK = "kept back"
_PRICED = "priced"
_CASE_COLUMNS = ["partitioned", "years", "weather_year"]
_SAVING_COLUMNS = [
    "saving_meur",
    "saving_percent",
    "best_rival",
    "best_rival_meur",
    "saving_against_best_meur",
    "saving_against_best_percent",
]


def above_bound(priced: pd.DataFrame) -> pd.DataFrame:
    """Add the most that any other selection could save, as a share of each scheme's cost on the periods priced."""
    share = 1 - priced.lower_bound_meur / priced.cost_meur
    return priced.assign(most_to_save_percent=100 * share.where(priced.cost_meur > 0))


def savings(summary: pd.DataFrame, priced_years: Sequence[int], kept_back_years: Sequence[int]) -> pd.DataFrame:
    """Return VALUE's saving in each base run, and summed over the one-year runs of each group of years.

    ``saving_meur`` and ``saving_percent`` are against the cheapest other scheme under the same rule on quotas. The
    columns ``saving_against_best_...`` are against the cheapest of all rivals, which ``best_rival`` names.
    """
    runs = pd.concat([base_runs(summary, several_years=False), base_runs(summary, several_years=True)])
    costs = {}
    for partitioned in (False, True):
        same_quotas = runs[runs.partitioned == partitioned]
        costs[partitioned] = costs_by_scheme(same_quotas, ["weather_year"]).reindex(columns=list(SCHEMES))

    rows = []
    for partitioned, own_costs in costs.items():
        is_compared = own_costs[VALUE].notna() & own_costs.drop(columns=VALUE).notna().any(axis=1)
        groups = {year: _group_of(year, priced_years, kept_back_years) for year in own_costs.index[is_compared]}
        for year, group in groups.items():
            case = {"partitioned": partitioned, "years": group, "weather_year": year}
            rows.append(case | _compare(costs, partitioned, [year]))

        single_years = [year for year in groups if year.isdigit()]
        for group in (_PRICED, _KEPT_BACK, "all"):
            years = [year for year in single_years if group in (groups[year], "all")]
            comparison = _compare(costs, partitioned, years)
            if comparison:
                rows.append({"partitioned": partitioned, "years": group, "weather_year": SUM} | comparison)
    cost_columns = [f"{scheme}_meur" for scheme in SCHEMES]
    return pd.DataFrame(rows, columns=_CASE_COLUMNS + cost_columns + _SAVING_COLUMNS)


def _group_of(weather_year: str, priced_years: Sequence[int], kept_back_years: Sequence[int]) -> str:
    """Say whether all years of a run were priced, all were kept back, or neither."""
    years = set(years_of(weather_year))
    if years <= set(priced_years):
        return _PRICED
    if years <= set(kept_back_years):
        return _KEPT_BACK
    return "other"


def _compare(costs: dict[bool, pd.DataFrame], partitioned: bool, years: list[str]) -> dict[str, Any]:
    """Return the costs and the savings over the ``years``, or nothing if no other scheme was run in all of them.

    A scheme makes one selection for all years. So the rivals are ranked by their totals, and not year by year.
    """
    totals = costs[partitioned].reindex(years).sum(skipna=False)
    same_quotas = totals.drop(VALUE).dropna()
    if not years or same_quotas.empty:
        return {}
    rivals = same_quotas.add_suffix(f"-{partitioning(partitioned)}")
    if not partitioned:
        with_quotas = costs[True].reindex(years).sum(skipna=False).drop(VALUE).dropna()
        rivals = pd.concat([rivals, with_quotas.add_suffix(f"-{partitioning(True)}")])
    return {
        **totals.add_suffix("_meur"),
        "saving_meur": same_quotas.min() - totals[VALUE],
        "saving_percent": 100 * (1 - totals[VALUE] / same_quotas.min()),
        "best_rival": rivals.idxmin(),
        "best_rival_meur": rivals.min(),
        "saving_against_best_meur": rivals.min() - totals[VALUE],
        "saving_against_best_percent": 100 * (1 - totals[VALUE] / rivals.min()),
    }


def value_findings(
    bounds: pd.DataFrame, saved: pd.DataFrame, others_see_all_years: bool = True, operated: Collection[bool] = ()
) -> list[str]:
    """Return a paragraph on the years kept back, and one on the priced years if any were run.

    ``operated`` holds the rules on quotas under which a design of VALUE was operated in a year kept back.
    """
    kept_back = _sentences_on(saved, _KEPT_BACK, "In the years kept back")
    if kept_back:
        seen = "see all years" if others_see_all_years else "did not see those years either"
        kept_back.append(f"VALUE is compared with the cheapest allowed selection of the other schemes, which {seen}.")
    tested = saved[(saved.years == _KEPT_BACK) & (saved.weather_year == SUM)]
    for partitioned in sorted(set(bounds.partitioned) - {*tested.partitioned, *operated}, reverse=True):
        kept_back.append(
            f"VALUE {quota_words(partitioned)} is untested: no one-year run compares it in a year kept back."
        )
    priced = _sentences_on(saved, _PRICED, "In the years that VALUE priced")
    return [" ".join(sentences) for sentences in (kept_back, priced) if sentences]


def _sentences_on(saved: pd.DataFrame, group: str, opening: str) -> list[str]:
    """Give VALUE's results in one group of years. Those with and without quotas share a sentence if they can."""
    results_by_years = defaultdict(list)
    for partitioned in (True, False):
        rows = saved[(saved.partitioned == partitioned) & (saved.years == group)]
        years = ", ".join(year for year in rows.weather_year if year.isdigit())
        for total in rows[rows.weather_year == SUM].itertuples():
            difference = difference_in_words(total.saving_against_best_percent)
            rival = rival_in_words(total.best_rival)
            results_by_years[years].append(f"VALUE {quota_words(partitioned)} costs {difference} {rival}")
    return [f"{opening} ({years}), {', and '.join(results)}." for years, results in results_by_years.items()]


def difference_in_words(saving_percent: float) -> str:
    """Return the words between "VALUE costs" and the name of the rival."""
    if saving_percent > 100 * TIE:
        return f"{saving_percent:.2f} % less than"
    if saving_percent < -100 * TIE:
        return f"{-saving_percent:.2f} % more than"
    return "the same as"


def rival_in_words(siting: str) -> str:
    """Turn a name such as "PROD-partitioned" into "PROD with quotas"."""
    scheme, rule = siting.rsplit("-", 1)
    return f"{scheme} {quota_words(rule == partitioning(True))}"


def value_tables(bounds: pd.DataFrame, saved: pd.DataFrame, others_see_all_years: bool = True) -> list[str | Table]:
    """Return what the page shows of VALUE: its savings, its lower bound, and what that bound means."""
    items: list[str | Table] = []
    if not saved.empty:
        caption = (
            "What VALUE saves against the cheapest selection of another scheme. Without quotas, a selection with "
            "quotas is allowed too. A negative saving is a loss."
        )
        if others_see_all_years:
            caption += " The other schemes choose on all years, those kept back included."
        items.append(Table(_savings_to_show(saved), caption))
    caption = (
        "The cost of one system for all the periods that VALUE priced. No selection costs less there than the lower "
        "bound, which says nothing of other periods."
    )
    items.append(Table(bounds, caption))
    for partitioned, rows in bounds.groupby("partitioned"):
        most_percent = rows.set_index("scheme").most_to_save_percent.clip(lower=0)
        limits = ", ".join(f"{most_percent[name]:.2f} % against {name}" for name in in_table_order(rows.scheme))
        items.append(f"On those periods, no selection {quota_words(partitioned)} can save more than {limits}.")
    return items


def _savings_to_show(saved: pd.DataFrame) -> pd.DataFrame:
    """Return the comparison with the best rival, with the years kept back first."""
    table = saved[[*_CASE_COLUMNS, f"{VALUE}_meur"]].assign(
        cheapest_other_selection=saved.best_rival.map(rival_in_words),
        its_cost_meur=saved.best_rival_meur,
        saving_meur=saved.saving_against_best_meur,
        saving_percent=saved.saving_against_best_percent,
    )
    groups = [table[table.years == group] for group in (_KEPT_BACK, _PRICED, "other", "all")]
    # A sum over one year, or over one group of years, repeats an earlier row.
    return pd.concat(groups).drop_duplicates(["partitioned", f"{VALUE}_meur", "its_cost_meur"])


def value_assumption(study: Study) -> str:
    """Say on which periods VALUE is chosen, and which years it does not see."""
    priced_years, kept_back_years = study.value_years()
    composites = study.value_composites()
    periods = listing(priced_years, len(priced_years))
    if composites:
        periods = f"{counted(composites, 'composite year')} of weeks drawn from {periods}"
    text = f"VALUE is chosen on {periods}, sized at once, at the base costs and CO2 budget."
    if kept_back_years:
        text += f" It does not see {listing(kept_back_years, len(kept_back_years))}."
    return text
