"""The zones of a study, and the tables that name them: buses, links and hubs.

A zone is a bus. A country without zones has one bus, which has the country's code as its name.
"""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
import pandas as pd

from sitegrid.core.countries import code_of_country
from sitegrid.core.errors import listing
from sitegrid.inputs.tables.choices import warn
from sitegrid.inputs.tables.columns import Column, position_columns
from sitegrid.inputs.tables.names import name_key
from sitegrid.inputs.tables.reader import read_table
from sitegrid.inputs.tables.row_checks import known_names, refuse_half_positions, refuse_repeats, refuse_rows
from sitegrid.inputs.tables.table_file import TableFile

BUS = Column("bus", "text", "", aliases=("zone",), is_incidental=True)
"""The optional column in which a row names its zone."""
_WEIGHT = Column("weight", default=np.nan, aliases=("load_share", "load_weight"), is_incidental=True)


def read_buses(file: TableFile, countries: Sequence[str] = ()) -> pd.DataFrame:
    """Read the buses of these countries in their order, or else of all, indexed by name.

    Each bus gets its ``share`` of its country, which is NaN if no weights are stated. A country's ``co2_1990_mt``
    is the sum over its buses.
    """
    columns = [Column("country", "country"), BUS, _WEIGHT, Column("co2_1990_mt", default=np.nan)]
    table = read_table(file, [*columns, *position_columns(np.nan)], unique=["country", "bus"])
    refuse_half_positions(file, table)
    is_one_of_several = table.country.duplicated(keep=False)
    if not is_one_of_several.any() and table.bus[table.bus != ""].duplicated().any():
        warn(file, "The column of zones is not used, since it names no buses: several countries have the same zone.")
        table["bus"] = ""
    refuse_rows(
        file, table, is_one_of_several & (table.bus == ""), "{country} has several zones, so each needs a `bus`"
    )
    table["bus"] = table.bus.mask(table.bus == "", table.country)
    refuse_repeats(file, table.bus.map(name_key).to_frame(), table[["bus"]])
    is_other_country = table.bus.str.upper().isin(table.country) & (table.bus.str.upper() != table.country)
    refuse_rows(file, table, is_other_country, "the zone {bus} of {country} has the name of another country")

    weights = table.weight.groupby(table.country)
    is_half_stated = table.weight.isna() & (weights.transform("count") > 0)
    refuse_rows(file, table, is_half_stated, "`weight` is empty, but other zones of {country} have one")
    refuse_rows(file, table, is_one_of_several & (weights.transform("max") == 0), "the weights of {country} are all 0")
    table["share"] = (table.weight / weights.transform("sum")).where(is_one_of_several, 1.0)
    table["co2_1990_mt"] = _emissions_counted_once(file, table)

    absent = [country for country in countries if country not in set(table.country)]
    if absent:
        raise file.error(f"there is no row for {listing(absent)}")
    if len(countries):
        table = table.set_index("country").loc[list(countries)].reset_index()
    return table.set_index("bus").drop(columns="weight")


def _emissions_counted_once(file: TableFile, table: pd.DataFrame) -> pd.Series:
    """Return the emissions by row. A figure that all zones of a country repeat is the country's, and counts once."""
    emissions_mt = table.co2_1990_mt.copy()
    for country, stated in table.co2_1990_mt.dropna().groupby(table.country):
        emissions_mt[table.country == country] = emissions_mt[table.country == country].fillna(0)
        if len(stated) > 1 and stated.nunique() == 1 and stated.iloc[0]:
            emissions_mt[stated.index[1:]] = 0
            warn(
                file,
                f"The zones of {country} all state a `co2_1990_mt` of {stated.iloc[0]:g}, which is taken for the whole "
                "country. To be plain, state the country's figure in one of its rows.",
            )
    return emissions_mt


def places(file: TableFile, names: pd.Series, buses: pd.DataFrame | None) -> pd.Series:
    """Return each name as the zone of ``buses`` that it is, or else as the code of a country."""
    zones = {} if buses is None else {name_key(bus): bus for bus in buses.index}
    found = names.map(name_key).map(zones).astype(object)
    for line, name in names[found.isna()].items():
        try:
            found[line] = code_of_country(name)
        except ValueError as error:
            if buses is None or (buses.index == buses.country).all():
                raise file.error(str(error), line) from None
            known_names(file, names[[line]], buses.index, "a country, or a zone of `inputs.buses`")
    return found.astype(str)


def single_buses(file: TableFile, names: pd.Series, buses: pd.DataFrame | None) -> pd.Series:
    """Return the bus that each name means. A country's code means its only bus, and stays as it is if it has none."""
    found = places(file, names, buses)
    if buses is None:
        return found
    for line, country in found[~found.isin(buses.index)].items():
        zones = buses.index[buses.country == country]
        if len(zones) > 1:
            raise file.error(f"{country} has several zones, so name one of {listing(zones)}", line)
        with suppress(IndexError):
            found[line] = zones[0]
    return found


def read_links(file: TableFile, buses: pd.DataFrame | None = None) -> pd.DataFrame:
    """Read the lines between countries or zones. A border has at most one row for each technology."""
    ends = [Column("from", "text"), Column("to", "text")]
    sizes = [Column("capacity_gw"), Column("length_km", default=np.nan), Column("max_gw", default=np.nan)]
    table = read_table(file, [*ends, Column("technology", "keyword"), *sizes])
    for end in ("from", "to"):
        table[end] = single_buses(file, table[end], buses)
    refuse_rows(file, table, table["from"] == table["to"], "the link starts and ends in the same country or zone")
    refuse_rows(file, table, table.capacity_gw > table.max_gw, "`capacity_gw` is above `max_gw`")
    borders = [frozenset(pair) for pair in zip(table["from"], table["to"], strict=True)]
    repeats = table.assign(border=borders).duplicated(["border", "technology"])
    refuse_rows(file, table, repeats, "this border appears twice; one row covers both directions")
    return table


def read_hubs(file: TableFile, buses: pd.DataFrame | None = None) -> pd.DataFrame:
    """Read the cables that hubs may have: a row for each site and zone."""
    ends = [Column("site", "text", aliases=("hub", "from")), Column("bus", "text", aliases=("zone", "to"))]
    sizes = [Column(name, default=np.nan) for name in ("capacity_gw", "max_gw", "sea_km", "inland_km")]
    table = read_table(file, [*ends, *sizes], unique=["site", "bus"])
    refuse_rows(file, table, table.capacity_gw > table.max_gw, "`capacity_gw` is above `max_gw`")
    if buses is not None:
        table["bus"] = known_names(file, single_buses(file, table.bus, buses), buses.index, "a bus of the study")
        refuse_repeats(file, table[["site", "bus"]])
    return table
