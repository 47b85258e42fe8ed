"""Convert the technology table to the costs of the model, in million EUR, GW and GWh."""

from collections.abc import Iterable

import pandas as pd

from sitegrid.config.stages import Sizing
from sitegrid.core.economics import HOURS_PER_YEAR, fixed_cost, marginal_cost
from sitegrid.core.errors import InputError, listing

MEUR_PER_GWH = 1e-3
"""One EUR/MWh in the model's units."""

_COLUMNS_OF_COST_ITEM = {
    "capex": ["capex_meur_per_gw", "energy_capex_meur_per_gwh", "terminal_capex_meur_per_gw"],
    "fom": ["fom_meur_per_gw_year", "terminal_fom_meur_per_gw_year"],
    "vom": ["vom_eur_per_mwh"],
    "fuel": ["fuel_eur_per_mwh_th"],
}
_SITE_COLUMN_OF_COST_ITEM = {"capex": "annuity_eur_per_kw", "fom": "upkeep_eur_per_kw"}


def require_technologies(technologies: pd.DataFrame, names: Iterable[str], key: str) -> None:
    """Raise an ``InputError`` if the table lacks any of the ``names``, which come from the config's ``key``."""
    unknown = sorted(set(names) - set(technologies.index))
    if unknown:
        known = listing(technologies.index, 20)
        raise InputError(f"`{key}` names {listing(unknown)}, which `inputs.technologies` lacks. It has {known}.")


def scale_costs(technologies: pd.DataFrame, changes: Iterable[tuple[str, str, float]]) -> pd.DataFrame:
    """Return the table with a run's multipliers applied. Each change is a technology, a cost item and a factor."""
    scaled = technologies.copy()
    for technology, item, factor in changes:
        require_technologies(technologies, [technology], "sweeps")
        scaled.loc[technology, _COLUMNS_OF_COST_ITEM[item]] *= factor
    return scaled


def scale_site_costs(sites: pd.DataFrame, changes: Iterable[tuple[str, str, float]]) -> pd.DataFrame:
    """Return sites or cables with the multipliers on offshore wind applied to their own costs, if they have any."""
    scaled = sites.copy()
    for technology, item, factor in changes:
        column = _SITE_COLUMN_OF_COST_ITEM.get(item)
        if technology == "offshore" and column in scaled:
            scaled[column] *= factor
    return scaled


def site_capital_costs(sites: pd.DataFrame, offshore: pd.Series, settings: Sizing, hours: float) -> pd.Series:
    """Return the cost of a new GW at each site over the ``hours``: its own, or else that of the row ``offshore``."""
    if "annuity_eur_per_kw" not in sites:
        return pd.Series(offshore.capital_cost, sites.index, float)
    return costs_over_run(sites, settings, hours)


def costs_over_run(assets: pd.DataFrame, settings: Sizing, hours: float) -> pd.Series:
    """Return the cost of a new GW of each site or cable over the ``hours``, from its annuity and its upkeep."""
    # One EUR/kW is one million EUR/GW.
    yearly = assets.annuity_eur_per_kw * (1 + settings.connection_share) + assets.upkeep_eur_per_kw
    return yearly * hours / HOURS_PER_YEAR


def model_costs(technologies: pd.DataFrame, settings: Sizing, hours: float) -> pd.DataFrame:
    """Return the table with the columns that the network needs (equation 4a).

    They are ``extendable``, ``capital_cost`` for each GW and ``energy_capital_cost`` for each GWh over the ``hours``
    of the run, and ``marginal_cost`` for each GWh of output. A line's ``capital_cost`` is for each km, and its
    ``terminal_capital_cost`` for its two ends.
    """
    require_technologies(technologies, settings.extendable, "sizing.extendable")
    table = technologies.assign(extendable=technologies.index.isin(settings.extendable))
    table[["capital_cost", "energy_capital_cost", "terminal_capital_cost"]] = 0.0
    for name, row in table[table.extendable].iterrows():
        if row.kind in ("ror", "reservoir"):
            raise InputError(f"`sizing.extendable` cannot hold {name}: its water would not grow with it.")
        needed = ["capex_meur_per_gw", "lifetime_years"]
        if row.kind == "storage":
            needed.append("energy_capex_meur_per_gwh")
        blank = [column for column in needed if pd.isna(row[column])]
        if blank:
            raise InputError(
                f"`sizing.extendable` holds {name}, but `inputs.technologies` gives it no {listing(blank)}."
            )
        capex = row.capex_meur_per_gw
        if row.kind == "offshore":
            capex *= 1 + settings.connection_share
        annuity_terms = (row.lifetime_years, settings.discount_rate, hours)
        table.loc[name, "capital_cost"] = fixed_cost(capex, row.fom_meur_per_gw_year, *annuity_terms)
        if row.kind == "storage":
            life = row.lifetime_years if pd.isna(row.energy_lifetime_years) else row.energy_lifetime_years
            energy_cost = fixed_cost(row.energy_capex_meur_per_gwh, 0, life, settings.discount_rate, hours)
            table.loc[name, "energy_capital_cost"] = energy_cost
        if row.kind == "line":
            terminal_cost = fixed_cost(
                row.terminal_capex_meur_per_gw, row.terminal_fom_meur_per_gw_year, *annuity_terms
            )
            table.loc[name, "terminal_capital_cost"] = terminal_cost
    table["marginal_cost"] = MEUR_PER_GWH * marginal_cost(
        table.vom_eur_per_mwh,
        table.fuel_eur_per_mwh_th,
        table.co2_t_per_mwh_th,
        settings.co2_price_eur_per_t,
        table.efficiency,
    )
    return table
