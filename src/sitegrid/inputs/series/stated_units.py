"""Finding the unit of a column of values, wherever the file states it."""

import re

from sitegrid.core.countries import find_country
from sitegrid.core.errors import listing
from sitegrid.inputs.series.layout import ValueColumn
from sitegrid.inputs.tables.sheets import Sheet
from sitegrid.inputs.tables.units import (
    UNITS,
    Unit,
    agreed_unit,
    find_unit,
    in_brackets,
    place_name,
    spelling_key,
    split_unit,
    symbols_of,
)

_UNIT_HEADERS = ("unit", "units", "value_unit", "value_units")
_NOT_A_UNIT = (
    r"(?i)(at )?[\d.,/ ]+(m|k?v)|[ihn]|(19|20)\d\d"
    r"|system|electricity|national|forecast|(north|south|east|west)\w*|[a-z]{4,}ed"
)
"""What else is found in brackets: a height, a voltage, the plane in PVGIS's G(i), a year, or a qualifier."""


def stated_unit(sheet: Sheet, column: ValueColumn) -> Unit | None:
    """Return the unit that the file or the setting gives a column. A unit that is not known is refused."""
    kind = column.quantity.unit.kind
    header = sheet.header[column.position]
    in_header = _header_unit(header, column)
    beside = _texts_beside(sheet, column.position)
    above = _text_above(sheet, column.position)
    if kind == "share":
        # Some tables head their factors "MW". The check of the range catches true power.
        units = [column.stated_unit, in_header, *(find_unit(text, kind) for text in (*beside, above))]
        return next(filter(None, units), None) or _per_stated_capacity(sheet.title, above)
    setting = find_unit(sheet.file.unit or "", kind)
    units = [column.stated_unit, in_header, *(find_unit(text, kind) for text in beside), setting]
    unit = agreed_unit(sheet.file, header, *units) or find_unit(above, kind)
    if unit is None:
        _refuse_unknown_unit(sheet, column, [*beside, above])
    if unit is None and kind == "power":
        return _title_unit(sheet.title)
    return unit


def _header_unit(header: str, column: ValueColumn) -> Unit | None:
    kind = column.quantity.unit.kind
    # The country GW and the site "Bank W" state no unit.
    if place_name(header).upper() == header.upper() == column.name.upper():
        return None
    unit = split_unit(header, kind)[1] or find_unit(header, kind)
    inside = re.search(r"(?i)(?<![^\W_])[kmg]wh?(?![^\W_])", header)
    if unit is None and inside and kind == "power" and not in_brackets(header) and inside[0].upper() != column.name:
        return find_unit(inside[0], kind)
    # No load is given in terawatts, so TW is Taiwan.
    return None if unit is UNITS["TW"] else unit


def _texts_beside(sheet: Sheet, position: int) -> list[str]:
    """Return what the row of units says of a column, and what a column of units says right after it."""
    texts = [sheet.units[position]]
    for neighbour in (position + 1, position - 1):
        if 0 <= neighbour < len(sheet.header) and sheet.keywords[neighbour] in _UNIT_HEADERS:
            cells = sheet.preview[neighbour].unique()
            return texts + [cell for cell in cells if not re.search(r"\d$", cell)]
    return texts


def _text_above(sheet: Sheet, position: int) -> str:
    """Return the unit that the text above the header gives for one column.

    It may say "electricity in kW", list "T2M  Air temperature (C)", or have a field "GHI Units".
    """
    header = sheet.header[position]
    if not header or header not in sheet.title:
        return ""
    name = re.escape(header)
    in_sentence = re.search(rf"(?m)^\W*(?i:units?)\b.*(?<!\w){name} in ([^,;\t|\"\n]+)", sheet.title)
    in_list = re.search(rf"(?m)^\W*{name}(?::|\s\s|\t).*\(([^()\n]+)\)\W*$", sheet.title)
    match = in_sentence or in_list
    return match[1].strip() if match else sheet.fields.get(f"{sheet.keywords[position]}_units", "")


def _title_unit(title: str) -> Unit | None:
    """Return the unit of power in a title such as "Load in GW" or "Load (GW)". "The 30 GW plan" states none."""
    words = re.findall(r"(?i)(?:[(\[]|\bin |\bunits?\W+)([a-z]+(?:[ -]hours?)?(?:/[a-z]+)?)\b", title)
    units = {find_unit(word, "power") for word in words} - {None, UNITS["TW"], UNITS["W"]}
    return units.pop() if len(units) == 1 else None


def _per_stated_capacity(title: str, unit_text: str) -> Unit | None:
    """Return the unit of output in kW, where the comments state the plant's capacity as renewables.ninja's do."""
    capacity = re.search(r'"capacity"+:\s*"*(\d+(?:\.\d+)?)', title)
    if capacity and find_unit(unit_text, "power") is UNITS["kW"] and float(capacity[1]) > 0:
        return Unit(f"kW of a capacity of {capacity[1]} kW", "share", 1 / float(capacity[1]))
    return None


def _refuse_unknown_unit(sheet: Sheet, column: ValueColumn, texts: list[str]) -> None:
    """Refuse a column without a known unit if its header or one of these texts seems to state another."""
    header, kind = sheet.header[column.position], column.quantity.unit.kind
    if header.upper() != column.name.upper():
        name, other_unit = split_unit(header, "share", "apparent or reactive power")
        texts = [*texts, *in_brackets(header), header.removeprefix(name).strip(" _") if other_unit else ""]
    for text in texts:
        if spelling_key(text) and not re.fullmatch(_NOT_A_UNIT, text) and not find_country(text):
            reason = f"the unit {text!r} of {header!r} is not one of {listing(symbols_of(kind))}"
            if kind == "power":
                reason += f". If that is not its unit, set {sheet.file.setting('unit')}"
            raise sheet.file.error(reason)
