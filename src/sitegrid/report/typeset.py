"""Turn a table into text for the page or for LaTeX, with plain headings, units and rounded numbers."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from sitegrid.report.tables import PAPER

_UNITS_AND_DECIMALS = {
    "gw": ("GW", 1),
    "gwh": ("GWh", 1),
    "twh": ("TWh", 1),
    "twkm": ("TW km", 1),
    "bn_eur": ("bn EUR", 2),
    "meur": ("million EUR", 0),
    "mt": ("Mt", 1),
    "percent": ("%", 2),
    "eur_per_mwh": ("EUR/MWh", 2),
    "eur_per_kw": ("EUR/kW", 0),
    "eur": ("EUR", 0),
    "mw": ("MW", 1),
    "kw": ("kW", 0),
    "mwh": ("MWh", 0),
    "kwh": ("kWh", 0),
    "t": ("t", 0),
    "m": ("m", 0),
    "km": ("km", 0),
}
_DECIMALS_WITHOUT_UNIT = {"flood_quantile": 2, "mean_factor": 3, "flow_multiplier": 1, "capex_multiplier": 2}
_WORDS = {
    "ocgt": "OCGT",
    "ccgt": "CCGT",
    "pv": "PV",
    "phs": "PHS",
    "ror": "run of river",
    "co2": "CO2",
    "capex": "CAPEX",
    "ac": "AC",
    "dc": "DC",
    "npv": "NPV",
    "lcoe": "LCOE",
    "ev": "EV",
    "v2g": "V2G",
}
_HEADINGS = {"partitioned": "Quotas", "weather_year": "Year"}
_LATEX_ESCAPES = {character: f"\\{character}" for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
}


@dataclass(frozen=True)
class Typeset:
    """A table as plain text. The page and ``latex`` each escape it in their own way."""

    names: list[str]
    """The heading of each column."""
    units: list[str]
    numeric: list[bool]
    """Whether each column holds numbers, which are aligned on the right."""
    rows: list[list[str]]
    remark: str
    """A sentence to add to the caption, or an empty string."""


def in_words(name: str) -> str:
    """Turn a name such as ``ocgt_share`` into a heading such as "OCGT share"."""
    text = " ".join(_WORDS.get(word, word) for word in name.split("_"))
    return text[:1].upper() + text[1:]


def typeset(table: pd.DataFrame, decimals: Mapping[str, int] | None = None, authors: str = "Radu et al.") -> Typeset:
    """Return the table as text, with the values that ``authors`` published in brackets after the study's own.

    The end of a column's name gives its unit and its decimal places. ``decimals`` overrides those, by column.
    """
    decimals = decimals or {}
    names, units, numeric, columns = [], [], [], []
    is_published = table.columns.str.startswith(PAPER)
    for name in table.columns[~is_published].drop("data", errors="ignore"):
        heading, unit, default_decimals = _describe_column(name)
        names.append(heading)
        units.append(unit)
        numeric.append(table[name].dtype.kind in "if")
        columns.append(_cells(table, name, decimals.get(name, default_decimals)))
    rows = [list(row) for row in zip(*columns, strict=True)]
    remark = f"The values of {authors} are in brackets." if is_published.any() else ""
    return Typeset(names, units, numeric, rows, remark)


def _describe_column(name: str) -> tuple[str, str, int]:
    """Return the heading, the unit and the decimal places that follow from a column's name."""
    for suffix, (unit, decimals) in _UNITS_AND_DECIMALS.items():
        if name.endswith(f"_{suffix}"):
            return in_words(name.removesuffix(f"_{suffix}")), unit, decimals
    return _HEADINGS.get(name, in_words(name)), "", _DECIMALS_WITHOUT_UNIT.get(name, 0)


def _cells(table: pd.DataFrame, name: str, decimals: int) -> list[str]:
    """Return one column as text, with any published values in brackets."""
    cells = [_cell(name, value, decimals) for value in table[name]]
    if PAPER + name not in table:
        return cells
    published = [_cell(name, value, decimals) for value in table[PAPER + name]]
    return [f"{ours} ({theirs})" if theirs else ours for ours, theirs in zip(cells, published, strict=True)]


def _cell(column: str, value: object, decimals: int) -> str:
    """Return one value as text."""
    if pd.isna(value):
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return f"{value:z,.{decimals}f}"
    if column == "technology":
        return in_words(str(value))
    return str(value)


def latex(table: Typeset, caption: str, label: str) -> str:
    """Return the table as a LaTeX float, which shrinks if it is wider than the line. It needs booktabs and graphicx."""
    environment = "table*" if len(table.names) > 6 else "table"
    caption = f"{caption} {table.remark}".strip()
    alignment = "".join("r" if is_number else "l" for is_number in table.numeric)
    header = [_latex_row(table.names)]
    if any(table.units):
        header.append(_latex_row([f"({unit})" if unit else "" for unit in table.units]))
    lines = [
        r"% Needs \usepackage{booktabs,graphicx}",
        rf"\begin{{{environment}}}",
        r"\centering\footnotesize",
        rf"\caption{{{_escape_latex(caption)}}}",
        rf"\label{{tab:{label}}}",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}{{{alignment}}}",
        r"\toprule",
        *header,
        r"\midrule",
        *map(_latex_row, table.rows),
        r"\bottomrule",
        r"\end{tabular}}",
        rf"\end{{{environment}}}",
    ]
    return "\n".join(lines) + "\n"


def _escape_latex(text: str) -> str:
    """Replace the characters that LaTeX would take for commands."""
    return text.translate(str.maketrans(_LATEX_ESCAPES))


def _latex_row(cells: list[str]) -> str:
    """Return one line of a LaTeX table."""
    return " & ".join(map(_escape_latex, cells)) + r" \\"
