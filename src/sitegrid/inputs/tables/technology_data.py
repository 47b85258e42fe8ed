"""Costs in the layout of PyPSA's technology-data, which has a row for each technology and parameter."""

import math
import re
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from sitegrid.inputs.tables.choices import chose
from sitegrid.inputs.tables.columns import Column, count_known
from sitegrid.inputs.tables.names import keyword
from sitegrid.inputs.tables.reader import read_table
from sitegrid.inputs.tables.sheets import read_sheet
from sitegrid.inputs.tables.table_file import TableFile

_COLUMNS = [
    Column("technology", "keyword"),
    Column("parameter", "keyword"),
    Column("value", default=np.nan, low=-np.inf),
    Column("unit", "text", ""),
    # These are read only so that they are not reported as columns that may matter.
    *(Column(name, "text", "", is_incidental=True) for name in ("currency_year", "year", "scenario")),
]
_PREFIXES = {"k": 1e3, "m": 1e6, "g": 1e9}
_PLANTS = {
    "offshore": ("offshore", ["offwind"], None),
    "onshore": ("onshore", ["onwind"], None),
    "pv": ("pv", ["solar_utility", "solar"], None),
    "pv_rooftop": ("pv", ["solar_rooftop"], None),
    "ocgt": ("thermal", ["ocgt"], "gas"),
    "ccgt": ("thermal", ["ccgt"], "gas"),
    "nuclear": ("thermal", ["nuclear"], "uranium"),
    **{name: ("thermal", [name], name) for name in ("coal", "lignite", "oil", "biomass")},
    "ror": ("ror", ["ror"], None),
    "reservoir": ("reservoir", ["hydro"], None),
    "phs": ("storage", ["phs"], None),
    "battery": ("storage", ["battery_inverter"], None),
}
"""For each of our technologies: its kind, its names in the file with the best first, and the name of its fuel."""
_LINES = {"ac": "hvac_overhead", "dc": "hvdc_submarine"}


def is_technology_data(file: TableFile) -> bool:
    """Whether a table has the columns `technology`, `parameter` and `value`."""
    sheet = read_sheet(file, lambda row: count_known(row, _COLUMNS))
    return {"technology", "parameter", "value"} <= set(sheet.keywords)


class _Costs:
    """Looks values up, and converts them to EUR, kW and kWh. What the file lacks is NaN."""

    def __init__(self, file: TableFile) -> None:
        self.file = file
        self.table = read_table(file, _COLUMNS)

    def has(self, technology: str) -> bool:
        return bool((self.table.technology == technology).any())

    def _row(self, technology: str, parameter: str) -> Any:
        rows = self.table[(self.table.technology == technology) & (self.table.parameter == parameter)]
        if rows.value.nunique() > 1:
            reason = f"{technology} has several values of {parameter}. Keep the rows of one year and scenario"
            raise self.file.error(reason, rows.index[1])
        faulty = rows.index[~(rows.value >= 0)]
        if len(faulty):
            raise self.file.error(f"the {parameter} of {technology} must be a number of 0 or more", faulty[0])
        return None if rows.empty else rows.iloc[0]

    def _wrong_unit(self, row: Any, example: str) -> Exception:
        reason = f"the {row.parameter} of {row.technology} is in {row.unit!r}, but must be in a unit like {example}"
        return self.file.error(reason, row.name)

    def money(self, technology: str, parameter: str, per: str = "kW") -> float:
        """Return a cost in EUR for each ``per``, which is kW, kWh, MWh or kW/km."""
        row = self._row(technology, parameter)
        if row is None:
            return math.nan
        unit = re.match(r"(?i)(?:EUR|€)(?:\d{4})?\s*/\s*\(?([kmg])w(h?)[\w ]*?(?:[/*·]\s*(km))?\)?(?:,.*)?$", row.unit)
        if not unit or bool(unit[2]) != ("h" in per) or bool(unit[3]) != ("km" in per):
            raise self._wrong_unit(row, f"EUR/{per}")
        return float(row.value * _PREFIXES[per[0].lower()] / _PREFIXES[unit[1].lower()])

    def upkeep_share(self, technology: str) -> float:
        """Return the yearly fixed cost as a share of the investment."""
        row = self._row(technology, "fom")
        if row is not None and "%" not in row.unit:
            raise self._wrong_unit(row, "%/year")
        return math.nan if row is None else float(row.value / 100)

    def efficiency(self, technology: str) -> float:
        row = self._row(technology, "efficiency")
        if row is None:
            return math.nan
        share = float(row.value / 100 if "%" in row.unit else row.value)
        if not 0 < share <= 1:
            raise self.file.error(f"the efficiency of {technology} must be above 0 and at most 1", row.name)
        return share

    def lifetime(self, technology: str) -> float:
        row = self._row(technology, "lifetime")
        if row is not None and not row.value:
            raise self.file.error(f"the lifetime of {technology} is 0", row.name)
        return math.nan if row is None else float(row.value)

    def co2_t_per_mwh(self, technology: str) -> float:
        row = self._row(technology, "co2_intensity")
        if row is not None and not re.match(r"t_?(co2_?)?_?mwh", keyword(row.unit)):
            raise self._wrong_unit(row, "tCO2/MWh_th")
        return math.nan if row is None else float(row.value)


def _investment(costs: _Costs, name: str, per: str = "kW") -> dict[str, float]:
    # One EUR/kW is one million EUR/GW.
    capex = costs.money(name, "investment", per)
    upkeep = capex * costs.upkeep_share(name)
    return {"capex_meur_per_gw": capex, "fom_meur_per_gw_year": upkeep, "lifetime_years": costs.lifetime(name)}


def _plant(costs: _Costs, kind: str, name: str, fuel: str | None) -> dict[str, Any]:
    row: dict[str, Any] = {"kind": kind, **_investment(costs, name), "vom_eur_per_mwh": costs.money(name, "vom", "MWh")}
    if fuel:
        source = name if not math.isnan(costs.money(name, "fuel", "MWh")) else fuel
        row["fuel_eur_per_mwh_th"] = costs.money(source, "fuel", "MWh")
        if math.isnan(row["fuel_eur_per_mwh_th"]):
            raise costs.file.error(f"{name} has no price for its fuel. Add a row for {fuel} with the parameter fuel")
        row["co2_t_per_mwh_th"] = np.fmax(costs.co2_t_per_mwh(name), costs.co2_t_per_mwh(fuel))
        row["efficiency"] = costs.efficiency(name)
    if kind == "storage":
        # The file's efficiency is that of the round trip, as PyPSA-Eur takes it.
        row["efficiency"] = row["charge_efficiency"] = math.sqrt(costs.efficiency(name))
    if name == "battery_inverter":
        row["energy_capex_meur_per_gwh"] = costs.money("battery_storage", "investment", "kWh")
        row["energy_lifetime_years"] = costs.lifetime("battery_storage")
    return row


def read_technology_data(file: TableFile) -> pd.DataFrame:
    """Return the technologies that sitegrid knows, in the columns of its own table. What the file lacks is NaN."""
    costs = _Costs(file)
    rows = {}
    for technology, (kind, names, fuel) in _PLANTS.items():
        with suppress(StopIteration):
            name = next(filter(costs.has, names))
            rows[technology] = _plant(costs, kind, name, fuel)
            chose("technologies", f"{name} as {technology}")
    for technology, name in _LINES.items():
        if costs.has(name):
            rows[technology] = {"kind": "line", **_investment(costs, name, "kW/km")}
            chose("technologies", f"{name} as {technology}")
    if "dc" in rows:
        converters = _investment(costs, "hvdc_inverter_pair")
        rows["dc"]["terminal_capex_meur_per_gw"] = converters["capex_meur_per_gw"]
        rows["dc"]["terminal_fom_meur_per_gw_year"] = converters["fom_meur_per_gw_year"]
    if "offshore" not in rows:
        raise file.error("there is no row for the technology offwind")
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("technology")


def read_site_prices(file: TableFile) -> dict[str, dict[str, float]]:
    """Return the keys of the config's section `site_costs` that the file gives."""
    costs = _Costs(file)
    fixed = _investment(costs, "offwind")
    prices = {
        "fixed": {
            "capex_eur_per_kw": fixed["capex_meur_per_gw"],
            "upkeep_eur_per_kw_year": fixed["fom_meur_per_gw_year"],
            "lifetime_years": fixed["lifetime_years"],
        },
        "floating": {"capex_eur_per_kw": costs.money("offwind_float", "investment")},
        "export": {
            "ac_stations_eur_per_kw": costs.money("offwind_ac_station", "investment"),
            "dc_stations_eur_per_kw": costs.money("offwind_dc_station", "investment"),
            "ac_cable_eur_per_kw_km": costs.money("offwind_ac_connection_submarine", "investment", "kW/km"),
            "dc_sea_cable_eur_per_kw_km": costs.money("offwind_dc_connection_submarine", "investment", "kW/km"),
            "dc_land_cable_eur_per_kw_km": costs.money("offwind_dc_connection_underground", "investment", "kW/km"),
        },
        "inland": {"capex_eur_per_kw_km": costs.money("hvac_overhead", "investment", "kW/km")},
    }
    return {part: {key: value for key, value in keys.items() if not math.isnan(value)} for part, keys in prices.items()}
