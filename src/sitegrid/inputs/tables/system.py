"""The columns of each table that describes sites or the power system."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from sitegrid.config.base import family
from sitegrid.core.errors import listing
from sitegrid.inputs.tables.reader import Column, read_table
from sitegrid.inputs.tables.sheets import TableFile

KINDS = ("offshore", "onshore", "pv", "ror", "reservoir", "thermal", "storage", "line")
_COUNTRY = Column("country", "country")
_TECHNOLOGY = Column("technology", "keyword")
_POSITIVE = 1e-6


def _position(default: float | None = None) -> list[Column]:
    return [
        Column("lon", default=default, low=-180, high=180, aliases=("longitude", "long", "lng")),
        Column("lat", default=default, low=-90, high=90, aliases=("latitude",)),
    ]


def read_sites(file: TableFile) -> pd.DataFrame:
    columns = [Column("site", "text"), _COUNTRY, *_position(), Column("potential_gw", low=_POSITIVE)]
    table = read_table(file, [*columns, Column("legacy_gw", default=0.0)], unique=["site"])
    if (overfull := table.legacy_gw > table.potential_gw * (1 + 1e-9)).any():
        line = overfull.idxmax()
        raise file.error(f"{table.site[line]} has more legacy capacity than potential", line)
    return table.set_index("site")


def read_farms(file: TableFile) -> pd.DataFrame:
    return read_table(file, [*_position(), Column("capacity_gw")])


def read_targets(file: TableFile) -> pd.Series:
    return read_table(file, [_COUNTRY, Column("target_gw")], unique=["country"]).set_index("country").target_gw


def read_plants(file: TableFile) -> pd.DataFrame:
    optional = [Column(name, default=np.nan) for name in ("storage_gwh", "max_gw", "max_gwh")]
    return read_table(file, [_COUNTRY, _TECHNOLOGY, Column("capacity_gw"), *optional])


def read_hydro(file: TableFile) -> pd.DataFrame:
    columns = [
        _COUNTRY,
        Column("output_twh", default=np.nan),
        Column("flood_quantile", default=np.nan, low=_POSITIVE, high=1),
        Column("phs_hours", default=np.nan, low=_POSITIVE),
    ]
    return read_table(file, columns, unique=["country"]).set_index("country")


def read_buses(file: TableFile, countries: Sequence[str]) -> pd.DataFrame:
    columns = [_COUNTRY, Column("co2_1990_mt", default=np.nan), *_position(np.nan)]
    table = read_table(file, columns, unique=["country"])
    if (half := table.lon.isna() != table.lat.isna()).any():
        raise file.error("give both `lon` and `lat`, or neither", half.idxmax())
    if absent := [country for country in countries if country not in set(table.country)]:
        raise file.error(f"there is no row for {listing(absent)}")
    return table.set_index("country").loc[list(countries)]


def read_links(file: TableFile) -> pd.DataFrame:
    ends = [Column("from", "country"), Column("to", "country")]
    sizes = [Column("capacity_gw"), Column("length_km", default=np.nan), Column("max_gw", default=np.nan)]
    table = read_table(file, [*ends, _TECHNOLOGY, *sizes])
    if (loops := table["from"] == table["to"]).any():
        raise file.error("the link starts and ends in the same country", loops.idxmax())
    if (overfull := table.capacity_gw > table.max_gw).any():
        raise file.error("`capacity_gw` is above `max_gw`", overfull.idxmax())
    borders = [(frozenset(row[:2]), row[2]) for row in table[["from", "to", "technology"]].to_numpy()]
    if (repeats := pd.Series(borders, table.index, dtype=object).duplicated()).any():
        raise file.error("this border stands twice; one row covers both directions", repeats.idxmax())
    return table


def read_technologies(file: TableFile) -> pd.DataFrame:
    costs = ("fom_meur_per_gw_year", "vom_eur_per_mwh", "fuel_eur_per_mwh_th", "co2_t_per_mwh_th")
    shares = ("min_output", "min_level", "standing_loss_per_hour")
    columns = [
        _TECHNOLOGY,
        Column("kind", "keyword"),
        *(Column(name, default=np.nan) for name in ("capex_meur_per_gw", "energy_capex_meur_per_gwh")),
        Column("lifetime_years", default=np.nan, low=_POSITIVE),
        *(Column(name, default=0.0) for name in costs),
        *(Column(name, default=1.0, low=_POSITIVE, high=1) for name in ("efficiency", "charge_efficiency")),
        *(Column(name, default=1.0, high=1) for name in ("ramp_up_per_hour", "ramp_down_per_hour")),
        *(Column(name, default=0.0, high=1) for name in shares),
        Column("charge_ratio", default=1.0),
    ]
    table = read_table(file, columns, unique=["technology"])
    if (strange := ~table.kind.isin(KINDS)).any():
        line = strange.idxmax()
        raise file.error(f"the kind {table.kind[line]!r} is not one of {listing(KINDS)}", line)
    for kind in ("offshore", "ror", "reservoir"):
        if (misnamed := (table.kind == kind) != (table.technology == kind)).any():
            raise file.error(f"the kind {kind} and the technology {kind} go only with each other", misnamed.idxmax())
    for kind in ("onshore", "pv"):
        if (misnamed := (table.kind == kind) != table.technology.map(family).eq(kind)).any():
            raise file.error(
                f"the kind {kind} goes only with the technologies {kind} and {kind}_NAME", misnamed.idxmax()
            )
    if "offshore" not in set(table.technology):
        raise file.error("there is no row for the technology offshore")
    return table.set_index("technology")
