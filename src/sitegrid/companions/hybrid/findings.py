"""What the report says first, in words. Unserved energy comes before all else."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from sitegrid.companions.hybrid.config import Plant

Summary = Mapping[str, Any]


def _lack(figures: Summary) -> str:
    share, hours = 100 * figures["unserved_share"], figures["unserved_hours"]
    percent = f"{share:.1f}" if share >= 1 else f"{share:.2f}" if share >= 0.01 else "under 0.01"
    return f"{percent} % of demand ({1000 * figures['unserved_mwh']:,.0f} kWh, in {hours:,} hour{'s' * (hours != 1)})"


def alerts(summary: Summary, settings: Plant, sweep: pd.DataFrame) -> list[str]:
    """Whatever makes a design unfit to build as it stands."""
    found = []
    if not summary["build"]:
        found.append(f"No plant is built. {summary['reason']}")
    elif summary["unserved_hours"]:
        found.append(
            f"Unserved energy: this plant leaves {_lack(summary)} unserved when it is run hour by hour. Do not build "
            "it as it stands. Means over time hid its worst spells: set `hybrid.time.base` to chronological and "
            "`hybrid.time.interval_hours` to 1."
        )
    elif summary["load_following"]["unserved_hours"]:
        found.append(
            "Unserved energy: none if the controller foresees the year, and saves the battery for the peaks. One "
            f"without a forecast leaves {_lack(summary['load_following'])} unserved. More diesel would close that gap."
        )
    limit = settings.limits.payback_years
    if summary["build"] and limit and (summary["payback_years"] or float("inf")) > limit * 1.0001:
        found.append(f"Run hour by hour, the plant misses the limit of {limit:g} years on its payback.")
    if len(sweep) > 1 and (short := int((sweep.unserved_mwh > 0).sum())):
        found.append(f"{short} of the {len(sweep)} designs in the sweep leave{'s' * (short == 1)} energy unserved.")
    return found


def _plant(summary: Summary) -> str:
    sizes = {
        "turbine_kw": "kW of wind",
        "panel_kw": "kW of PV",
        "diesel_kw": "kW of diesel",
        "bank_kwh": "kWh of battery",
    }
    *first, last = [
        f"{size:,.{0 if size >= 100 else 1}f} {words}" for name, words in sizes.items() if (size := summary[name])
    ]
    return f"{', '.join(first)} and {last}" if first else last


def _return(summary: Summary) -> str:
    if summary["npv"] is None:
        return "There is no tariff and no diesel plant to compare with, so there is no net present value or payback."
    years, year = summary["payback_years"], summary["discounted_payback_year"]
    simple = "It never pays back" if years is None else f"It pays back in {years:.1f} years"
    discounted = "not within the project" if year is None else f"in year {year}"
    return (
        f"At {summary['tariff_per_kwh']:,.3f} {summary['currency']}/kWh, its net present value is "
        f"{summary['npv']:z,.0f} {summary['currency']}. {simple}; with discounting and replacements, {discounted}."
    )


def findings(summary: Summary) -> list[str]:
    money, diesel = summary["currency"], summary["diesel_alone"]
    alone = f"Diesel alone costs {diesel['lcoe_per_mwh']:,.2f} {money}/MWh" if diesel else ""
    if not summary["build"]:
        return ["Building nothing has a net present value of 0.", *[f"{alone}."] * bool(diesel)]
    served = f"{_lack(summary)}." if summary["unserved_hours"] else "none. The plant can meet the load in every hour."
    paragraphs = [
        f"Unserved energy in the hourly replay: {served}",
        f"The plant has {_plant(summary)}, for an investment of {summary['investment']:,.0f} {money}. What it serves "
        f"costs {summary['lcoe_per_mwh']:,.3f} {money}/MWh. Wind and sun meet {100 * summary['renewable_share']:.0f} % "
        f"of demand, and it burns {summary['fuel_l']:,.0f} L of fuel a year.",
        _return(summary),
    ]
    return paragraphs + ([f"{alone}, and burns {diesel['fuel_l']:,.0f} L."] if diesel else [])
