"""Tables as people read them: plain headings, rounded numbers, and LaTeX."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from sitegrid.report.tables import PAPER

_UNITS = {
    "gw": ("GW", 1),
    "gwh": ("GWh", 1),
    "twh": ("TWh", 1),
    "twkm": ("TW km", 1),
    "bn_eur": ("bn EUR", 2),
    "meur": ("million EUR", 0),
    "mt": ("Mt", 1),
    "percent": ("%", 2),
    "eur_per_mwh": ("EUR/MWh", 2),
    "eur": ("EUR", 0),
    "mw": ("MW", 1),
    "kw": ("kW", 0),
    "mwh": ("MWh", 0),
    "kwh": ("kWh", 0),
    "t": ("t", 0),
}
_DECIMALS = {"flood_quantile": 2, "mean_factor": 3, "flow_multiplier": 1, "capex_multiplier": 2}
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
_LATEX = {character: f"\\{character}" for character in "&%$#_{}"} | {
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
    """Plain text throughout. The page and ``latex`` each escape it."""

    names: list[str]
    units: list[str]
    numeric: list[bool]
    rows: list[list[str]]
    remark: str


def in_words(name: str) -> str:
    text = " ".join(_WORDS.get(word, word) for word in name.split("_"))
    return text[:1].upper() + text[1:]


def typeset(table: pd.DataFrame, places: Mapping[str, int] | None = None, authors: str = "Radu et al.") -> Typeset:
    """A published value goes in brackets after the study's own. ``places`` overrides a column's decimals."""
    shown = [name for name in table if not name.startswith(PAPER) and name != "data"]
    names, units, numeric, columns = [], [], [], []
    for name in shown:
        suffix = next((suffix for suffix in _UNITS if name.endswith(f"_{suffix}")), "")
        unit, decimals = _UNITS.get(suffix, ("", _DECIMALS.get(name, 0)))
        decimals = (places or {}).get(name, decimals)
        cells = [_cell(name, value, decimals) for value in table[name]]
        if PAPER + name in table:
            published = (_cell(name, value, decimals) for value in table[PAPER + name])
            cells = [f"{ours} ({theirs})" if theirs else ours for ours, theirs in zip(cells, published, strict=True)]
        names.append(_HEADINGS.get(name) or in_words(name.removesuffix(f"_{suffix}")))
        units.append(unit)
        numeric.append(table[name].dtype.kind in "if")
        columns.append(cells)
    compared = any(name.startswith(PAPER) for name in table)
    remark = f"The values of {authors} are in brackets." if compared else ""
    return Typeset(names, units, numeric, [list(row) for row in zip(*columns, strict=True)], remark)


def _cell(name: str, value: object, decimals: int) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return f"{value:z,.{decimals}f}"
    return in_words(str(value)) if name == "technology" else str(value)


def latex(table: Typeset, caption: str, label: str) -> str:
    """A float for an article, shrunk to the line if it is wider. It needs booktabs and graphicx."""

    def escape(text: str) -> str:
        return "".join(_LATEX.get(character, character) for character in text)

    def line(cells: list[str]) -> str:
        return " & ".join(map(escape, cells)) + r" \\"

    environment = "table*" if len(table.names) > 6 else "table"
    lines = [
        r"% Needs \usepackage{booktabs,graphicx}",
        rf"\begin{{{environment}}}",
        r"\centering\footnotesize",
        rf"\caption{{{escape(f'{caption} {table.remark}'.strip())}}}",
        rf"\label{{tab:{label}}}",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}{{{''.join('r' if number else 'l' for number in table.numeric)}}}",
        r"\toprule",
        line(table.names),
        *([line([f"({unit})" if unit else "" for unit in table.units])] if any(table.units) else []),
        r"\midrule",
        *map(line, table.rows),
        r"\bottomrule",
        r"\end{tabular}}",
        rf"\end{{{environment}}}",
    ]
    return "\n".join(lines) + "\n"
