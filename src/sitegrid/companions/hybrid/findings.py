"""The warnings and the findings at the top of the report. Unserved energy is always named first."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from sitegrid.companions.hybrid.config import Plant
from sitegrid.report.wording import counted

Summary = Mapping[str, Any]
"""The content of summary.json, or one of the groups of figures in it."""

_SIZE_UNITS = {
    "turbine_kw": "kW of wind",
    "panel_kw": "kW of PV",
    "diesel_kw": "kW of diesel",
    "bank_kwh": "kWh of battery",
}


def alerts(summary: Summary, settings: Plant, sweep: pd.DataFrame) -> list[str]:
    """Return a warning for everything that makes a design unfit to be built as it is."""
    warnings = []
    if not summary["build"]:
        warnings.append(f"No plant is built. {summary['reason']}")
    elif summary["unserved_hours"]:
        warnings.append(
            f"Unserved energy: this plant leaves {_describe_unserved(summary)} unserved when it is run hour by hour. "
            "Do not build it as it stands. Averaging over time hid its worst hours: set `hybrid.time.base` to "
            "chronological and `hybrid.time.interval_hours` to 1."
        )
    elif summary["load_following"]["unserved_hours"]:
        warnings.append(
            "Unserved energy: none if the controller foresees the year, and saves the battery for the peaks. One "
            f"without a forecast leaves {_describe_unserved(summary['load_following'])} unserved. More diesel would "
            "close that gap."
        )
    limit_years = settings.limits.payback_years
    if summary["build"] and limit_years:
        payback_years = summary["payback_years"] or math.inf
        if payback_years > limit_years * 1.0001:
            warnings.append(f"Run hour by hour, the plant misses the limit of {limit_years:g} years on its payback.")
    short_designs = int((sweep.unserved_mwh > 0).sum())
    if len(sweep) > 1 and short_designs:
        verb = "leaves" if short_designs == 1 else "leave"
        warnings.append(f"{short_designs} of the {len(sweep)} designs in the sweep {verb} energy unserved.")
    return warnings


def findings(summary: Summary) -> list[str]:
    """Return the paragraphs on unserved energy, the plant, its return on investment, and diesel alone."""
    currency = summary["currency"]
    if summary["build"]:
        unserved = "none. The plant can meet the load in every hour"
        if summary["unserved_hours"]:
            unserved = _describe_unserved(summary)
        paragraphs = [
            f"Unserved energy in the hourly replay: {unserved}.",
            f"The plant has {_describe_sizes(summary)}, for an investment of {summary['investment']:,.0f} {currency}. "
            f"What it serves costs {summary['lcoe_per_mwh']:,.3f} {currency}/MWh. Wind and sun meet "
            f"{100 * summary['renewable_share']:.0f} % of demand, and it burns {summary['fuel_l']:,.0f} L of fuel a "
            "year.",
            _describe_return(summary),
        ]
    else:
        paragraphs = ["Building nothing has a net present value of 0."]
    diesel = summary["diesel_alone"]
    if diesel:
        paragraphs.append(
            f"Diesel alone costs {diesel['lcoe_per_mwh']:,.2f} {currency}/MWh, and burns {diesel['fuel_l']:,.0f} L."
        )
    return paragraphs


def _describe_unserved(figures: Summary) -> str:
    """Return a phrase such as "2.5 % of demand (1,200 kWh, in 14 hours)"."""
    percent = 100 * figures["unserved_share"]
    if percent >= 1:
        share = f"{percent:.1f}"
    elif percent >= 0.01:
        share = f"{percent:.2f}"
    else:
        share = "under 0.01"
    hours = counted(figures["unserved_hours"], "hour")
    return f"{share} % of demand ({1000 * figures['unserved_mwh']:,.0f} kWh, in {hours})"


def _describe_sizes(summary: Summary) -> str:
    """Return a phrase such as "900 kW of wind, 50.0 kW of PV and 400 kW of diesel"."""
    phrases = []
    for key, unit in _SIZE_UNITS.items():
        if summary[key]:
            decimals = 0 if summary[key] >= 100 else 1
            phrases.append(f"{summary[key]:,.{decimals}f} {unit}")
    if len(phrases) == 1:
        return phrases[0]
    return f"{', '.join(phrases[:-1])} and {phrases[-1]}"


def _describe_return(summary: Summary) -> str:
    """Return the sentences on the net present value and the payback."""
    if summary["npv"] is None:
        return "There is no tariff and no diesel plant to compare with, so there is no net present value or payback."
    years, year = summary["payback_years"], summary["discounted_payback_year"]
    simple = "It never pays back" if years is None else f"It pays back in {years:.1f} years"
    discounted = "not within the project" if year is None else f"in year {year}"
    return (
        f"At {summary['tariff_per_kwh']:,.3f} {summary['currency']}/kWh, its net present value is "
        f"{summary['npv']:z,.0f} {summary['currency']}. {simple}; with discounting and replacements, {discounted}."
    )
