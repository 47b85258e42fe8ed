"""What VALUE saves, on the years that it priced and on those kept back from it."""

from collections.abc import Sequence

import pandas as pd

from sitegrid.config.study import Study
from sitegrid.config.sweeps import years_of
from sitegrid.core.errors import listing
from sitegrid.report.finding import TIE
from sitegrid.report.summary import base_runs, quota_words

_SCHEMES = ["PROD", "COMP", "VALUE"]
_GROUPS = ("priced", "kept back")


def above_bound(priced: pd.DataFrame) -> pd.DataFrame:
    """The most that any other selection could save, as a share of each scheme's cost on the periods priced."""
    share = (1 - priced.lower_bound_meur / priced.cost_meur).where(priced.cost_meur > 0)
    return priced.assign(most_to_save_percent=100 * share)


def savings(summary: pd.DataFrame, priced: Sequence[int], kept_back: Sequence[int]) -> pd.DataFrame:
    """VALUE against the cheaper proxy in each base run, and then summed over the one-year runs of each group."""
    runs = pd.concat([base_runs(summary, several_years=False), base_runs(summary, several_years=True)])
    cost = runs.pivot(index=["partitioned", "weather_year"], columns="scheme", values="system_cost_meur")
    cost = cost.reindex(columns=_SCHEMES).dropna(subset="VALUE").dropna(subset=_SCHEMES[:2], how="all").reset_index()

    def group(label: str) -> str:
        years = set(years_of(label))
        return next(
            (name for name, own in zip(_GROUPS, (priced, kept_back), strict=True) if years <= set(own)), "other"
        )

    rows = []
    for partitioned, cases in cost.assign(years=cost.weather_year.map(group)).groupby("partitioned"):
        rows += cases.to_dict("records")
        single = cases[~cases.weather_year.str.contains("-")]
        for name, part in [*((name, single[single.years == name]) for name in _GROUPS), ("all", single)]:
            total = part[_SCHEMES].sum(skipna=False)
            if len(part) and total[_SCHEMES[:2]].notna().any():
                rows.append({"partitioned": partitioned, "weather_year": "sum", "years": name, **total})
    table = pd.DataFrame(rows, columns=["partitioned", "years", "weather_year", *_SCHEMES])
    proxy = table[_SCHEMES[:2]].min(axis=1)
    table = table.assign(saving_meur=proxy - table.VALUE, saving_percent=100 * (1 - table.VALUE / proxy))
    return table.rename(columns={scheme: f"{scheme}_meur" for scheme in _SCHEMES})


def _saving(percent: float) -> str:
    if abs(percent) <= 100 * TIE:
        return "costs the same"
    return f"saves {percent:.2f} %" if percent > 0 else f"costs {-percent:.2f} % more"


def value_findings(bounds: pd.DataFrame, saved: pd.DataFrame) -> list[str]:
    paragraphs = []
    for partitioned, schemes in bounds.sort_values("partitioned", ascending=False).groupby("partitioned", sort=False):
        rows = saved[saved.partitioned == partitioned]
        sums = rows[rows.weather_year == "sum"].set_index("years").saving_percent
        parts = []
        for group, name in zip(_GROUPS, ("priced years", "years kept back"), strict=True):
            if group in sums:
                years = rows.weather_year[(rows.years == group) & rows.weather_year.str.isdigit()]
                parts.append(f"{_saving(sums[group])} in the {name} ({listing(years, len(years))})")
        text = f"VALUE {quota_words(partitioned)}: "
        if parts:
            text += f"against the cheaper proxy that was run, it {', and '.join(parts)}. "
        if "kept back" not in sums:
            text += f"{'N' if parts else 'n'}o run compares it in a year kept back, so its saving is untested. "
        most = schemes.set_index("scheme").most_to_save_percent.clip(lower=0)
        left = ", ".join(f"{most[scheme]:.2f} % against {scheme}" for scheme in _SCHEMES)
        paragraphs.append(f"{text}With one system for all periods priced, no selection can save more than {left}.")
    return paragraphs


def value_assumption(study: Study) -> str:
    (priced, kept_back), composites = study.value_years(), study.value_composites()
    periods = listing(priced, len(priced))
    if composites:
        periods = f"{composites} composite year{'s' * (composites > 1)} of weeks drawn from {periods}"
    unseen = f" It does not see {listing(kept_back, len(kept_back))}." if kept_back else ""
    return f"VALUE is chosen on {periods}, sized at once, at the base costs and CO2 budget.{unseen}"
