"""What the report says of the grid: what hubs save, and how the selections compare with the user's network as given."""

import pandas as pd

from sitegrid.config.study import Study
from sitegrid.config.sweeps import RADIAL
from sitegrid.report.document import Table
from sitegrid.report.summary import base_runs, quota_words, runs_by_selection
from sitegrid.report.value import difference_in_words

_HUB_CABLE = "hub_cable"


def hub_table(summary: pd.DataFrame, lines: pd.DataFrame) -> pd.DataFrame:
    """Return each selection's mean cost with hubs and with radial connections, or an empty table without hubs."""
    radial = summary[summary.variant == RADIAL]
    radial_meur = radial.system_cost_meur.set_axis(radial.run.str.removesuffix(f"-{RADIAL}"))
    compared = summary[summary.run.isin(radial_meur.index)]
    cables = lines[lines.technology == _HUB_CABLE]
    rows = []
    for (partitioned, scheme), runs in runs_by_selection(compared):
        own_cables = cables[cables.run.isin(runs.run)]
        with_hubs_meur, without_meur = runs.system_cost_meur.mean(), radial_meur[runs.run].mean()
        row = {
            "partitioned": partitioned,
            "scheme": scheme,
            "with_hubs_meur": with_hubs_meur,
            "radial_meur": without_meur,
        }
        row["saving_meur"] = without_meur - with_hubs_meur
        row["saving_percent"] = 100 * row["saving_meur"] / abs(without_meur) if without_meur else 0.0
        row["new_cables_gw"] = (own_cables.built_gw - own_cables.existing_gw).sum() / len(runs)
        row["trade_through_hubs_twh"] = own_cables.backward_twh.sum() / len(runs)
        rows.append(row)
    return pd.DataFrame(rows)


def hub_finding(table: pd.DataFrame) -> list[str]:
    """Return a paragraph that compares the cheapest selection with hubs and the cheapest without."""
    if table.empty:
        return []
    sentences = []
    for partitioned, rows in table.sort_values("partitioned", ascending=False).groupby("partitioned", sort=False):
        saving_meur = rows.radial_meur.min() - rows.with_hubs_meur.min()
        difference = difference_in_words(100 * saving_meur / (abs(rows.radial_meur.min()) or 1))
        sentences.append(
            f"{quota_words(partitioned).capitalize()}, the cheapest selection with hubs costs {difference} the "
            f"cheapest with radial connections ({abs(saving_meur):,.0f} million EUR a run)."
        )
    return [" ".join(sentences)]


def hub_tables(summary: pd.DataFrame, lines: pd.DataFrame) -> list[str | Table]:
    """Return the section on hubs, which is empty if no run compares them."""
    table = hub_table(summary, lines)
    caption = (
        "What hubs save, as the mean over the runs of the base case. With radial connections each hub may build only "
        "the cable to its own zone, and the rest of the system is sized again. The sites stay those chosen with hubs. "
        "Trade is what flows from the zones into the hubs. lines.csv has each cable."
    )
    return [Table(table, caption)] if len(table) else []


def as_given_finding(study: Study, summary: pd.DataFrame, as_given: pd.DataFrame) -> list[str]:
    """Return a paragraph that sets the cheapest selection beside the user's network unchanged."""
    given = as_given.iloc[0]
    sentence = (
        f"As given, with all its own candidates allowed, the network costs {given.system_cost_meur:,.0f} million EUR "
        f"and has {given.candidates_gw:,.1f} GW of them."
    )
    runs = pd.concat([base_runs(summary, several_years) for several_years in (False, True)])
    runs = runs[runs.capex_multiplier == 1]
    sizing = study.sizing
    adds_rules = sizing.co2_share is not None or sizing.reserve_margin is not None or sizing.min_offshore_gw
    if len(runs) and given.system_cost_meur:
        saving = (given.system_cost_meur - runs.system_cost_meur.min()) / abs(given.system_cost_meur)
        condition = ", under the further rules of `sizing`" if adds_rules else ""
        sentence += f" The cheapest selection costs {difference_in_words(100 * saving)} that{condition}."
    return [sentence]
