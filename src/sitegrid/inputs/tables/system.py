"""The tables of a siting study, which describe the sites and the power system."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from sitegrid.config.base import family
from sitegrid.core.errors import listing
from sitegrid.inputs.tables.columns import Column, position_columns
from sitegrid.inputs.tables.reader import read_table
from sitegrid.inputs.tables.row_checks import refuse_half_positions, refuse_rows
from sitegrid.inputs.tables.table_file import TableFile

KINDS = ("offshore", "onshore", "pv", "ror", "reservoir", "thermal", "storage", "line")
_COUNTRY = Column("country", "country")
_TECHNOLOGY = Column("technology", "keyword")
_POSITIVE = 1e-6


def read_sites(file: TableFile) -> pd.DataFrame:
    """Read the user's own candidate sites, indexed by name."""
    columns = [
        Column("site", "text"),
        _COUNTRY,
        *position_columns(),
        Column("potential_gw", low=_POSITIVE),
        Column("legacy_gw", default=0.0),
    ]
    table = read_table(file, columns, unique=["site"])
    overfull = table.legacy_gw > table.potential_gw * (1 + 1e-9)
    refuse_rows(file, table, overfull, "{site} has more legacy capacity than potential")
    return table.set_index("site")


def read_farms(file: TableFile) -> pd.DataFrame:
    """Read the position and capacity of each existing offshore farm."""
    return read_table(file, [*position_columns(), Column("capacity_gw")])


def read_targets(file: TableFile) -> pd.Series:
    """Read each country's target for offshore wind, in GW."""
    table = read_table(file, [_COUNTRY, Column("target_gw")], unique=["country"])
    return table.set_index("country").target_gw


def read_plants(file: TableFile) -> pd.DataFrame:
    """Read the existing plants and the limits on building. A country and technology may have several rows."""
    optional = [Column(name, default=np.nan) for name in ("storage_gwh", "max_gw", "max_gwh")]
    return read_table(file, [_COUNTRY, _TECHNOLOGY, Column("capacity_gw"), *optional])


def read_hydro(file: TableFile) -> pd.DataFrame:
    """Read each country's yearly hydro output, flood threshold and hours of pumped storage."""
    columns = [
        _COUNTRY,
        Column("output_twh", default=np.nan),
        Column("flood_quantile", default=np.nan, low=_POSITIVE, high=1),
        Column("phs_hours", default=np.nan, low=_POSITIVE),
    ]
    return read_table(file, columns, unique=["country"]).set_index("country")


def read_buses(file: TableFile, countries: Sequence[str]) -> pd.DataFrame:
    """Read the 1990 emissions and the bus position of each of these countries, in their order."""
    columns = [_COUNTRY, Column("co2_1990_mt", default=np.nan), *position_columns(np.nan)]
    table = read_table(file, columns, unique=["country"])
    refuse_half_positions(file, table)
    table = table.set_index("country")
    absent = [country for country in countries if country not in table.index]
    if absent:
        raise file.error(f"there is no row for {listing(absent)}")
    return table.loc[list(countries)]


def read_links(file: TableFile) -> pd.DataFrame:
    """Read the interconnectors. A border has at most one row for each technology."""
    ends = [Column("from", "country"), Column("to", "country")]
    sizes = [Column("capacity_gw"), Column("length_km", default=np.nan), Column("max_gw", default=np.nan)]
    table = read_table(file, [*ends, _TECHNOLOGY, *sizes])
    refuse_rows(file, table, table["from"] == table["to"], "the link starts and ends in the same country")
    refuse_rows(file, table, table.capacity_gw > table.max_gw, "`capacity_gw` is above `max_gw`")
    borders = [frozenset(pair) for pair in zip(table["from"], table["to"], strict=True)]
    repeats = table.assign(border=borders).duplicated(["border", "technology"])
    refuse_rows(file, table, repeats, "this border appears twice; one row covers both directions")
    return table


def read_technologies(file: TableFile) -> pd.DataFrame:
    """Read the costs and technical data, indexed by technology."""
    running_costs = ("fom_meur_per_gw_year", "vom_eur_per_mwh", "fuel_eur_per_mwh_th", "co2_t_per_mwh_th")
    shares = ("min_output", "min_level", "standing_loss_per_hour")
    columns = [
        _TECHNOLOGY,
        Column("kind", "keyword"),
        *(Column(name, default=np.nan) for name in ("capex_meur_per_gw", "energy_capex_meur_per_gwh")),
        Column("lifetime_years", default=np.nan, low=_POSITIVE),
        *(Column(name, default=0.0) for name in running_costs),
        *(Column(name, default=1.0, low=_POSITIVE, high=1) for name in ("efficiency", "charge_efficiency")),
        *(Column(name, default=1.0, high=1) for name in ("ramp_up_per_hour", "ramp_down_per_hour")),
        *(Column(name, default=0.0, high=1) for name in shares),
        Column("charge_ratio", default=1.0),
    ]
    table = read_table(file, columns, unique=["technology"])
    refuse_rows(file, table, ~table.kind.isin(KINDS), "the kind {kind!r} is not one of " + listing(KINDS))
    for kind in ("offshore", "ror", "reservoir"):
        misnamed = (table.kind == kind) != (table.technology == kind)
        refuse_rows(file, table, misnamed, f"the kind {kind} and the technology {kind} go only with each other")
    for kind in ("onshore", "pv"):
        misnamed = (table.kind == kind) != (table.technology.map(family) == kind)
        refuse_rows(file, table, misnamed, f"the kind {kind} goes only with the technologies {kind} and {kind}_NAME")
    if "offshore" not in set(table.technology):
        raise file.error("there is no row for the technology offshore")
    return table.set_index("technology")
