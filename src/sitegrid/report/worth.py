"""What each site is worth, and in how many of the study's cases it pays."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from sitegrid.core.errors import listing
from sitegrid.report.document import Section, Table
from sitegrid.report.summary import quota_words, with_first
from sitegrid.report.wording import counted

_MOST_NAMES = 30
_MOST_ROWS = 25
_SHOWN = ["energy", "firm_capacity", "floor", "farm_cost", "cable_cost", "loss_cost", "neighbour_cost"]


def with_share_of_cases(worth: pd.DataFrame, outcomes: Sequence[Mapping[str, Any]]) -> pd.DataFrame:
    """Return the table ``value/sites.csv``. A case is a run of VALUE's sites, under the same rule on quotas."""
    parts = []
    for partitioned, sites in worth.groupby("partitioned", sort=False):
        cases = [
            run["sites_that_pay"] for run in outcomes if run["partitioned"] == partitioned and "sites_that_pay" in run
        ]
        times_paid = sites.site.map(Counter(site for case in cases for site in case))
        parts.append(sites.assign(cases=len(cases), pays_share=times_paid / len(cases)))
    return with_first(pd.concat(parts), ["site", "partitioned", "selected"])


def section(worth: pd.DataFrame) -> Section:
    """Return the report's part on the table ``value/sites.csv``."""
    items: list[str | Table] = [
        "A site pays if what its new turbines earn covers their cost and what they take from their neighbours. They "
        "earn what their output and their firm capacity save the system, at the prices of the system that VALUE's "
        "sites give. `value/sites.csv` has every candidate."
    ]
    for partitioned, sites in worth[worth.assessed_gw > 0].groupby("partitioned", sort=False):
        sites = sites.sort_values("net_eur_per_mwh", ascending=False)
        always, never = sites.site[sites.pays_share == 1], sites.site[sites.pays_share == 0]
        items.append(
            f"{quota_words(partitioned).capitalize()}, in {counted(sites.cases.iloc[0], 'case')} of years, costs and "
            f"wake strengths. Of {counted(len(sites), 'site')} with room to build, these always pay: "
            f"{listing(always, _MOST_NAMES) or 'none'}. These never do: {listing(never, _MOST_NAMES) or 'none'}."
        )
        best = sites.head(_MOST_ROWS)
        parts = [f"{name}_eur_per_mwh" for name in _SHOWN]
        parts = [name for name in parts if best[name].abs().max() >= 0.005]
        first = ["site", "selected", "net_eur_per_mwh", "pays_in_percent", "rule_out_estimate_meur", "assessed_gw"]
        table = best.assign(pays_in_percent=100 * best.pays_share)[[*first, *parts]]
        caption = (
            f"The sites with the highest net value {quota_words(partitioned)}, on the periods priced. The cost of "
            "ruling one out is an estimate from prices, summed over those periods. Rule it out in the config for the "
            "exact figure."
        )
        items.append(Table(table, caption, dict.fromkeys(parts, 1) | {"net_eur_per_mwh": 1, "pays_in_percent": 0}))
    return items
