"""The tables of a siting study, which describe the sites and the power system."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from sitegrid.config.base import family
from sitegrid.core.errors import listing
from sitegrid.inputs.tables.choices import warn
from sitegrid.inputs.tables.columns import Column, position_columns
from sitegrid.inputs.tables.reader import read_table
from sitegrid.inputs.tables.row_checks import refuse_rows
from sitegrid.inputs.tables.table_file import TableFile
from sitegrid.inputs.tables.technology_data import is_technology_data, read_technology_data
from sitegrid.inputs.tables.zones import BUS, places

KINDS = ("offshore", "onshore", "pv", "ror", "reservoir", "thermal", "storage", "line")
_COUNTRY = Column("country", "country")
_TECHNOLOGY = Column("technology", "keyword")
_POSITIVE = 1e-6
_OPENING_HEADERS = (
    *("datein", "year_in", "commissioned", "commissioning", "commissioning_year", "commissioning_date"),
    *("year_commissioned", "start_year", "start_date", "first_year", "build_year", "operating_year"),
)
_CLOSING_HEADERS = (
    *("dateout", "year_out", "decommissioned", "decommissioning", "decommissioning_year", "decommissioning_date"),
    *("year_decommissioned", "end_year", "end_date", "close_year", "closure_year", "shutdown"),
    *("retired", "retired_year", "retirement_year", "retirement_date"),
)
_DATE_IN = Column("date_in", "text", "", aliases=_OPENING_HEADERS, is_incidental=True)
_DATE_OUT = Column("date_out", "text", "", aliases=_CLOSING_HEADERS, is_incidental=True)
COST_COLUMNS = (
    Column("depth_m", default=np.nan, low=-np.inf, aliases=("water_depth_m", "mean_depth_m")),
    Column("sea_km", default=np.nan, low=-np.inf, is_incidental=True),
    Column("inland_km", default=np.nan, low=-np.inf, is_incidental=True),
    Column("capex_eur_per_kw", default=np.nan, low=-np.inf),
)
"""What a table of sites may state of their costs. The values are checked later, where the message can name the site."""
WAKE_COLUMNS = (Column("area_km2", default=np.nan, low=-np.inf, aliases=("area_km²", "area_sqkm"), is_incidental=True),)
"""What it may state for the wake model."""


def read_sites(file: TableFile, further_columns: Sequence[Column] = (*COST_COLUMNS, *WAKE_COLUMNS)) -> pd.DataFrame:
    """Read the user's own candidate sites, indexed by name. Further columns without any value are left out."""
    columns = [
        Column("site", "text"),
        _COUNTRY,
        *position_columns(),
        Column("potential_gw", low=_POSITIVE),
        Column("legacy_gw", default=0.0),
    ]
    further_columns = [*further_columns, Column("typical_farm_gw", default=np.nan, low=_POSITIVE, is_incidental=True)]
    table = read_table(file, [*columns, BUS, *further_columns], unique=["site"])
    if (table.bus == "").all():
        table = table.drop(columns="bus")
    table = table.drop(columns=[column.name for column in further_columns if table[column.name].isna().all()])
    overfull = table.legacy_gw > table.potential_gw * (1 + 1e-9)
    refuse_rows(file, table, overfull, "{site} has more legacy capacity than potential")
    return table.set_index("site")


def read_farms(file: TableFile) -> pd.DataFrame:
    """Read the position and capacity of each existing offshore farm."""
    return read_table(file, [*position_columns(), Column("capacity_gw")])


def read_landfalls(file: TableFile) -> pd.DataFrame:
    """Read the points at which each country's export cables may land. One that names a zone serves only that zone."""
    return read_table(file, [_COUNTRY, BUS, *position_columns()])


def read_power_curve(file: TableFile) -> pd.Series:
    """Read one turbine's output in MW, indexed by the wind speed at its hub in m/s."""
    columns = [
        Column("speed_m_s", high=100, aliases=("wind_speed_m_s", "windspeed_m_s", "wind_m_s")),
        Column("power_mw", high=100, aliases=("output_mw", "power_output_mw")),
    ]
    return read_table(file, columns).set_index("speed_m_s").power_mw


def read_targets(file: TableFile) -> pd.Series:
    """Read each country's target for offshore wind, in GW."""
    table = read_table(file, [_COUNTRY, Column("target_gw")], unique=["country"])
    return table.set_index("country").target_gw


def read_plants(file: TableFile, year: int | None = None, buses: pd.DataFrame | None = None) -> pd.DataFrame:
    """Read the existing plants and the limits on building. A country and technology may have several rows.

    If the table has the dates on which plants open and close, only the plants that run in ``year`` count. ``bus`` is
    the zone of ``buses`` that a row names, and is blank in a row for a whole country.
    """
    optional = [Column(name, default=np.nan) for name in ("storage_gwh", "max_gw", "max_gwh")]
    has_zones = buses is not None and (buses.index != buses.country).any()
    country = Column("country", "text", "") if has_zones else _COUNTRY
    table = read_table(file, [country, BUS, _TECHNOLOGY, Column("capacity_gw"), *optional, _DATE_IN, _DATE_OUT])
    if has_zones and buses is not None:
        table = _in_zones(file, table, buses)
    elif buses is not None and (table.bus != "").any():
        warn(file, "The zones of the plants are not used, since `inputs.buses` has one bus for each country.")
        table["bus"] = ""
    dates = [table.pop(column.name) for column in (_DATE_IN, _DATE_OUT)]
    if year is None:
        return table
    opens, closes = (_year_in(file, column) for column in dates)
    is_outside = (opens > year) | (closes < year)
    if is_outside.any():
        warn(
            file,
            f"Plants whose dates of opening and closing (`DateIn` and `DateOut`) put them outside {year} are not "
            f"used: {table.capacity_gw[is_outside].sum():g} GW, in line {listing(table.index[is_outside])}. To count "
            "every plant, remove those columns.",
        )
    # A limit on building holds whatever the dates of the plant in its row.
    table.loc[is_outside, ["capacity_gw", "storage_gwh"]] *= 0
    return table[~is_outside | table.max_gw.notna() | table.max_gwh.notna()]


def _in_zones(file: TableFile, table: pd.DataFrame, buses: pd.DataFrame) -> pd.DataFrame:
    """Fill in the country and the zone of each row, from whichever of the two it names."""
    refuse_rows(file, table, (table.country == "") & (table.bus == ""), "give its `country` or its `bus`")

    def country_of(found: pd.Series) -> pd.Series:
        return found.map(buses.country).fillna(found)

    stated = country_of(places(file, table.country[table.country != ""], buses))
    # A zone of a country that `inputs.buses` lacks is outside the study.
    is_outside = ~stated.isin(buses.country).reindex(table.index, fill_value=True)
    place = places(file, table.bus.mask(is_outside | (table.bus == ""), table.country), buses)
    is_elsewhere = (country_of(place)[stated.index] != stated).reindex(table.index, fill_value=False)
    refuse_rows(file, table, is_elsewhere, "the zone {bus} is not in {country}")
    return table.assign(country=country_of(place), bus=place.where(place.isin(buses.index), ""))


def _year_in(file: TableFile, dates: pd.Series) -> pd.Series:
    """Return the year in cells such as 2005, 2,005 and 31/12/2005, or NaN where there is none."""
    text = dates.astype(str).str.replace(r"^([12])[,. ](\d{3})$", r"\1\2", regex=True)
    years = text.str.extract(r"(?<!\d)((?:18|19|20|21)\d\d)(?:\d{4})?(?!\d)")[0].astype(float)
    unread = dates[years.isna() & text.str.contains("[1-8]")]
    if len(unread):
        lines = listing(unread.index)
        warn(file, f"Dates such as {unread.iloc[0]!r} have no year of four digits, and are not used: line {lines}.")
    return years


def read_hydro(file: TableFile) -> pd.DataFrame:
    """Read each country's yearly hydro output, flood threshold and hours of pumped storage."""
    columns = [
        _COUNTRY,
        Column("output_twh", default=np.nan),
        Column("flood_quantile", default=np.nan, low=_POSITIVE, high=1),
        Column("phs_hours", default=np.nan, low=_POSITIVE),
    ]
    return read_table(file, columns, unique=["country"]).set_index("country")


def read_technologies(file: TableFile) -> pd.DataFrame:
    """Read the costs and technical data, indexed by technology, from our table or from technology-data's."""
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
        Column("energy_lifetime_years", default=np.nan, low=_POSITIVE, is_incidental=True),
        Column("terminal_capex_meur_per_gw", default=0.0, is_incidental=True),
        Column("terminal_fom_meur_per_gw_year", default=0.0, is_incidental=True),
    ]
    if is_technology_data(file):
        table = read_technology_data(file).reindex(columns=[column.name for column in columns[1:]])
        return table.fillna({column.name: column.default for column in columns if column.default is not None})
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
