"""Units of power, wherever a table states them."""

import re

from sitegrid.inputs.tables.table_file import TableFile

IN_MW = {"kw": 1e-3, "mw": 1.0, "gw": 1e3, "tw": 1e6}
# TW is left to Taiwan.
_UNIT = r"[kmg]wh?|twh"
_UNIT_CELL = re.compile(
    rf"(?i)({_UNIT}|m?(eur|usd|gbp|[€$£])|m?t|mtco2)(\s*(/|per).*)?"
    r"|p\.?u\.?|%|°\s*[new]?|deg(rees?)?([ _]\w+)?|k?m|m/s|h|hours|years|utc"
)


def split_unit(name: str) -> tuple[str, str]:
    """("DE", "gw") for "DE (GW)", "DE [GW]", "DE in GW" or "DE_gw". The unit is empty if there is none."""
    match = re.fullmatch(rf"(?i)(.+?)(?:[\s_,/]+in)?(?:[\s_,/]*[(\[](?:in )?|[\s_,/]+)({_UNIT}|%)[)\]]?", name.strip())
    return (match[1], match[2].lower()) if match else (name, "")


def unit_row(header: list[str], cells: list[str]) -> list[str] | None:
    """The units, if this row under a header holds them and no numbers."""
    bare = [cell.strip().strip("()[]") for cell in cells]
    # MT, MW and TW are countries too.
    if any(name.lower() == "country" and len(cell) == 2 for name, cell in zip(header, bare, strict=False)):
        return None
    units = [cell.lower() if _UNIT_CELL.fullmatch(cell) else "" for cell in bare]
    bracketed = all(re.fullmatch(r"\(.*\)|\[.*\]|", cell.strip()) for cell in cells) and any(bare)
    if any(re.match(r"[-+−]?[.,]?\d", cell) for cell in bare) or not (bracketed or any(units)):
        return None
    return [cell.lower() for cell in bare] if bracketed else units


def title_unit(title: str) -> str:
    """The unit of a title such as "Load in GW" or "Load (GW)". "The 30 GW plan" has none."""
    found = set(re.findall(rf"(?:[(\[]|\bin |\bunits?\W+)({_UNIT})\b", title.lower()))
    return found.pop() if len(found) == 1 else ""


def agreed_unit(file: TableFile, name: str, *stated: str | None) -> str:
    """The one unit that a column's header, its row of units and the setting give. Empty if none does."""
    units = [unit.lower() for unit in stated if unit]
    if len({unit.removesuffix("h") for unit in units}) > 1:
        both = " and in ".join(map(spelt, dict.fromkeys(units)))
        raise file.error(f"the column {name!r} is said to be in {both}; correct the file or {file.setting('unit')}")
    return units[0] if units else ""


def spelt(unit: str) -> str:
    return unit.upper().replace("K", "k").replace("H", "h")
