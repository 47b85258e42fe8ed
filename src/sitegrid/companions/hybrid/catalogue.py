"""The equipment on offer, from CSV files and workbooks."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from sitegrid.companions.hybrid.problem import FEEDS
from sitegrid.core.errors import InputError, listing
from sitegrid.inputs.tables.columns import Column, count_known
from sitegrid.inputs.tables.names import keyword
from sitegrid.inputs.tables.reader import read_table
from sitegrid.inputs.tables.sheets import read_sheet
from sitegrid.inputs.tables.table_file import TableFile
from sitegrid.inputs.tables.workbooks import workbook_sheets

_OTHER_NAMES = {
    "turbine": ("wind_turbine", "wind"),
    "panel": ("pv_panel", "solar_panel", "pv_module", "pv"),
    "diesel": ("diesel_set", "diesel_generator", "genset", "generator"),
    "bank": ("battery_bank", "battery", "batteries"),
    "inverter": (),
    "rectifier": (),
    "converter": ("pv_converter",),
    "transformer": (),
}
_SINGULARS = {name: kind for kind, names in _OTHER_NAMES.items() for name in (kind, *names)}
KINDS = _SINGULARS | {f"{name}s": kind for name, kind in _SINGULARS.items()}
"""Each kind of equipment, by every word for it in the singular and the plural."""
ON_DC_BUS = ("bank", "inverter", *FEEDS)
_BUSBAR_TOLERANCE = 0.1


def columns(currency: str = "EUR") -> list[Column]:
    """Return the columns of a catalogue whose prices are in this currency."""
    money = keyword(currency)
    return [
        Column("kind", "keyword", ""),
        Column("name", "text", aliases=("model",)),
        Column("price", aliases=(f"price_{money}",)),
        Column("om_per_year", aliases=(f"om_{money}_per_year", "o_m_per_year")),
        Column("life_years", low=0.1, high=200, aliases=("lifetime_years",)),
        Column("power_kw", default=np.nan, aliases=("rated_power_kw",)),
        Column("area_m2", default=0, aliases=("area_m²",)),
        Column("min_count", default=0),
        Column("max_count", default=np.inf),
        Column("hub_height_m", default=np.nan, low=2, high=300),
        Column("curve", "text", ""),
        Column("rotor_diameter_m", default=np.nan, low=0.1, high=400),
        Column("cut_out_m_s", default=np.nan, low=5, high=70),
        Column("power_change_per_k", default=-0.004, low=-0.02, high=0),
        Column("noct_c", default=45, low=20, high=80),
        Column("fuel_l_per_kwh", default=np.nan, low=0.01, high=2),
        Column("capacity_ah", default=np.nan),
        Column("energy_kwh", default=np.nan),
        Column("available_share", default=1, low=0.01, high=1),
        Column("min_charge_share", default=0, high=0.99),
        Column("c_rate", default=np.inf, low=0.001),
        Column("dc_voltage_v", default=np.nan, low=1, aliases=("voltage_v",)),
        Column("ac_voltage_v", default=np.nan, low=1),
    ]


def tables_in(file: TableFile, known: Sequence[Column]) -> dict[TableFile, str]:
    """Return each sheet of a workbook that has some of the required columns, or else the file, with its name."""
    sheets = workbook_sheets(file)
    required = [column for column in known if column.default is None]
    tables: dict[TableFile, str] = {}
    if len(sheets) > 1:
        for sheet in sheets:
            header = read_sheet(sheet, lambda row: count_known(row, known)).header
            if count_known(header, required) > 1:
                tables[sheet] = sheet.sheet
    return tables or {file: Path(file.path).stem}


def read_catalogue(files: Sequence[TableFile], busbar_voltage_v: float = 400, currency: str = "EUR") -> pd.DataFrame:
    """Return a row for each item, with the file and line that it came from as its ``place``.

    A battery bank's ``energy_kwh`` is its usable energy, the paper's cap[b].
    """
    known = columns(currency)
    tables = []
    for file in files:
        tables += [_read_part(part, title, known) for part, title in _parts(file, known).items()]
    items = pd.concat(tables, ignore_index=True).rename_axis("item")
    _check_sizes(items)
    _check_counts(items)
    items = _in_model_terms(items)
    _refuse(items, items.duplicated(["kind", "name", "hub_height_m"]), "appears twice")
    _check_voltages(items, busbar_voltage_v)
    if not items.kind.isin(["turbine", "panel", "diesel"]).any():
        raise InputError(f"{listing(files)}: the catalogue has no turbine, panel or diesel set.")
    return items


def _parts(file: TableFile, known: Sequence[Column]) -> dict[TableFile, str]:
    """Return the tables of one file. A sheet that is named after a kind is one, whatever columns it lacks."""
    parts = tables_in(file, known)
    named: dict[TableFile, str] = {
        sheet: sheet.sheet for sheet in workbook_sheets(file) if keyword(sheet.sheet) in KINDS
    }
    if named and file in parts:
        return named
    return parts | named


def _read_part(file: TableFile, title: str, known: Sequence[Column]) -> pd.DataFrame:
    """Read one file or sheet. Its ``title`` gives the kind of the rows that state none."""
    table = read_table(file, known, strict=True)
    written = table.kind.mask(table.kind == "", KINDS.get(keyword(title), ""))
    unknown = ~written.isin(KINDS)
    if unknown.any():
        line = unknown.idxmax()
        given = f"is {written[line]!r}" if written[line] else "is missing"
        raise file.error(f"`kind` {given}; it must be one of {listing(_OTHER_NAMES)}", line)
    table = table.astype({column.name: float for column in known if column.kind == "number"})
    return table.assign(kind=written.map(KINDS), place=[f"{file}, line {line}" for line in table.index])


def row_error(row: pd.Series, reason: str) -> InputError:
    """Return an error that names an item and its place in the catalogue."""
    return InputError(f"{row.place}: the {row.kind} {row['name']!r} {reason}")


def _refuse(items: pd.DataFrame, faulty: pd.Series, reason: str) -> None:
    if faulty.any():
        raise row_error(items.loc[faulty.idxmax()], reason)


def _check_sizes(items: pd.DataFrame) -> None:
    """Refuse an item that lacks a size which its kind needs."""
    bank, turbine = items.kind == "bank", items.kind == "turbine"
    _refuse(items, ~bank & ~(items.power_kw > 0), "needs a `power_kw` above 0")
    _refuse(items, turbine & items.hub_height_m.isna(), "needs a `hub_height_m`")
    no_curve = (items.curve == "") & items.rotor_diameter_m.isna()
    _refuse(items, turbine & no_curve, "needs a `curve`, or a `rotor_diameter_m` for the generic curve")
    _refuse(items, (items.kind == "diesel") & items.fuel_l_per_kwh.isna(), "needs a `fuel_l_per_kwh`")
    from_charge = items.capacity_ah * items.dc_voltage_v / 1000
    sized = items.energy_kwh.fillna(from_charge) > 0
    _refuse(items, bank & ~sized, "needs a `capacity_ah` above 0 with a `dc_voltage_v`, or an `energy_kwh`")
    differ = (from_charge / items.energy_kwh - 1).abs() > 0.1
    _refuse(items, bank & differ, "has an `energy_kwh` more than 10 % from `capacity_ah` x `dc_voltage_v`")


def _check_counts(items: pd.DataFrame) -> None:
    _refuse(items, items.min_count > items.max_count, "has a `min_count` above its `max_count`")
    free = (items.price + items.om_per_year == 0) & np.isinf(items.max_count)
    _refuse(items, free, "costs nothing, so it needs a `max_count`")


def _in_model_terms(items: pd.DataFrame) -> pd.DataFrame:
    """Keep for each kind only the columns that the model reads for it. A bank's `power_kw` limits its C-rate."""
    bank = items.kind == "bank"
    energy_kwh = items.available_share * items.energy_kwh.fillna(items.capacity_ah * items.dc_voltage_v / 1000)
    by_power = (items.power_kw / energy_kwh).where(bank & (items.power_kw > 0), np.inf)
    return items.assign(
        energy_kwh=energy_kwh.where(bank),
        c_rate=np.minimum(items.c_rate, by_power),
        power_kw=items.power_kw.mask(bank),
        hub_height_m=items.hub_height_m.where(items.kind == "turbine"),
        dc_voltage_v=items.dc_voltage_v.where(items.kind.isin(ON_DC_BUS)),
    ).drop(columns=["capacity_ah", "available_share"])


def _check_voltages(items: pd.DataFrame, busbar_voltage_v: float) -> None:
    """Refuse an item whose voltage fits no plant (the paper's block 3). An item without a voltage fits any."""
    off = (items.ac_voltage_v / busbar_voltage_v - 1).abs() > _BUSBAR_TOLERANCE + 1e-9
    reason = f"has an `ac_voltage_v` that does not match the {busbar_voltage_v:g} V of `hybrid.choice.busbar_voltage_v`"
    _refuse(items, (items.kind == "inverter") & off, reason)

    def fits(kind: str, voltage: float) -> bool:
        offered = items.dc_voltage_v[items.kind == kind]
        return bool(offered.empty or (offered.isna() | (offered == voltage)).any())

    feeds = [stage for stage, source in FEEDS.items() if (items.kind == source).any()]
    for _, row in items[items.dc_voltage_v.notna()].sort_values("kind", kind="stable").iterrows():
        needed = [["inverter"]]
        if feeds and row.kind not in FEEDS:
            needed.append(feeds)
        for partners in needed:
            if not any(fits(kind, row.dc_voltage_v) for kind in partners):
                offered = sorted(set(items.dc_voltage_v[items.kind.isin(partners)]))
                raise row_error(
                    row,
                    f"is for {row.dc_voltage_v:g} V DC, but no {' or '.join(partners)} has that `dc_voltage_v`. They "
                    f"have {listing(f'{voltage:g} V' for voltage in offered)}.",
                )
