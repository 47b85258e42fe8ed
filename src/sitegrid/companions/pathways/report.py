"""What the report says."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from sitegrid.companions.pathways.config import Pathways
from sitegrid.companions.pathways.figures import Results
from sitegrid.companions.pathways.tables import INDICATORS
from sitegrid.report.document import Document, Picture, Table
from sitegrid.report.tables import PAPER

_MODES = {"uncontrolled": "uncontrolled charging", "smart": "smart charging", "v2g": "vehicle-to-grid"}
_MOST_STEPS = 12
# Each indicator's heading with its unit, the factor to that unit, and its decimals.
_SHOWN = {
    "npv_eur": ("present_cost_bn_eur", 1e-9, 3),
    "npv_eur_per_mwh": ("cost_eur_per_mwh", 1, 2),
    "res_share": ("wind_and_solar_percent", 100, 2),
    "res_hydro_share": ("with_hydro_percent", 100, 2),
    "conventional_share": ("thermal_percent", 100, 2),
    "excess_mwh": ("excess_gwh", 1e-3, 1),
    "import_mwh": ("imports_gwh", 1e-3, 0),
    "market_eur": ("purchases_meur", 1e-6, 0),
    "worst_import_share": ("imports_in_the_worst_year_percent", 100, 2),
    "target_year_share": ("share_in_the_target_year_percent", 100, 2),
    "unmet_heat_mwh": ("unmet_heat_gwh", 1e-3, 0),
    "final_reservoir_mwh": ("left_in_reservoirs_gwh", 1e-3, 0),
    "max_capacity_mw": ("most_installed_mw", 1, 0),
    "end_capacity_mw": ("installed_at_the_end_mw", 1, 0),
    "new_thermal_max_mw": ("new_thermal_mw", 1, 0),
    "min_load_factor": ("least_percent", 100, 1),
    "max_load_factor": ("most_percent", 100, 1),
    "mean_load_factor": ("mean_percent", 100, 1),
    "end_load_factor": ("at_the_end_percent", 100, 1),
    "new_thermal_load_factor": ("new_thermal_percent", 100, 1),
    "peak_load_mw": ("peak_load_mw", 1, 0),
    "v2g_mwh": ("given_back_gwh", 1e-3, 0),
}
_GROUPS = {
    "Cost, and shares of generation and imports over all years.": list(_SHOWN)[:5],
    "Energy over all years, and the two limits. Purchases are not inflated or discounted.": list(_SHOWN)[5:12],
    "Installed power.": list(_SHOWN)[12:15],
    "Yearly load factors of the whole system, and the mean one of the thermal plants that the search sizes.": list(
        _SHOWN
    )[15:20],
}
_NO_MATCH = (
    "The published values cannot be expected to match. A result depends on every cost and hourly series, and on rules "
    "that a paper may leave open. Prebeg et al. give neither their costs, their series nor their number of vehicles, "
    "and no formula for the present cost, the reservoirs or the centile rule. Only the capacity of new thermal plants "
    "follows from their variables alone."
)
_ASSUMPTIONS = (
    "One year of weather and rivers repeats. There is no grid, reserve, ramp limit, outage or export.",
    "Imports are the last resort in the dispatch, and are paid at the market price. Excess is worth nothing.",
    "A reservoir spends its mean daily inflow on each day's highest load, and more only to avoid spill or imports.",
    "Stores follow the centile rule. On forced days they fill before the peak, and the day is optimised with no value "
    "on what is left at midnight. On other days they take only surplus, and give only to avoid imports.",
    "The energy supplied is the same in every design, so the cost per MWh is proportional to the present cost.",
    "Annuities stop with the last year. Neither the vehicles nor their chargers are paid for.",
)


def _table(rows: pd.DataFrame, keys: Sequence[str], indicators: Sequence[str], caption: str) -> Table:
    frame, decimals = rows[list(keys)].copy(), {}
    for name in indicators:
        heading, factor, decimals[heading] = _SHOWN[name]
        for prefix in ("", PAPER):
            if prefix + name in rows and rows[prefix + name].notna().any():
                frame[prefix + heading] = rows[prefix + name].astype(float) * factor
    return Table(frame, caption, decimals)


def price_of_points(front: pd.DataFrame) -> pd.DataFrame:
    """The least cost of at least each round share, and what each point costs since the row before."""
    low, high = 100 * front.res_share.min(), 100 * front.res_share.max()
    step = max(np.ceil((high - low) / _MOST_STEPS), 1)
    wanted = [low, *np.arange(np.ceil(low / step) * step, high, step), high]
    rows = front.loc[list(dict.fromkeys(front.npv_eur[100 * front.res_share >= share].idxmin() for share in wanted))]
    return rows.assign(each_further_point_meur=rows.npv_eur.diff() / rows.res_share.diff() / 1e8)


def _front_finding(front: pd.DataFrame, settings: Pathways) -> str:
    least, most, horizon = front.iloc[0], front.iloc[-1], settings.horizon
    text = (
        f"The cheapest design found costs {least.npv_eur / 1e9:,.2f} bn EUR ({least.npv_eur_per_mwh:.2f} EUR/MWh), and "
        f"takes {least.res_share:.1%} of its energy from wind and solar in {horizon.first_year}-{horizon.last_year}. "
    )
    if len(front) == 1:
        return text + "No feasible design found has a higher share, so there is no trade-off."
    extra, points = most.npv_eur - least.npv_eur, 100 * (most.res_share - least.res_share)
    return text + (
        f"The highest share found, {most.res_share:.1%}, costs {extra / 1e6:,.0f} million EUR more "
        f"({extra / max(least.npv_eur, 1):.1%}): on average {extra / 1e6 / points:,.1f} million EUR for each further "
        "point."
    )


def _charging_finding(rows: pd.DataFrame) -> str:
    by_mode = rows[rows.number == rows.number.max()].set_index("charging")

    def change(before: str, after: str) -> str:
        more = by_mode.npv_eur[after] - by_mode.npv_eur[before]
        imports = [f"{by_mode.import_mwh[mode] / 1e3:,.0f}" for mode in (before, after)]
        return (
            f"{'costs' if more > 0 else 'saves'} {abs(more) / 1e6:,.1f} million EUR, and takes imports from "
            f"{imports[0]} to {imports[1]} GWh"
        )

    return (
        "In the design with the highest share, smart instead of uncontrolled charging "
        f"{change('uncontrolled', 'smart')}. Adding vehicle-to-grid {change('smart', 'v2g')}."
    )


def _alerts(results: Results) -> list[str]:
    alerts, years = [], results["years"]
    if not years.dispatched.all():
        count = years[years.dispatched].year.nunique()
        alerts.append(
            f"Only {count} of the {years.year.nunique()} years were dispatched (horizon.year_step). Operation in the "
            "others is interpolated, so a year that breaks the import limit may be missed."
        )
    if (unmet := years[years.unmet_heat_mwh > 0]).size:
        alerts.append(
            f"The district-heating plants cannot meet all heat: up to {unmet.unmet_heat_mwh.max() / 1e3:,.0f} GWh a "
            "year are left to boilers, which are not in the cost."
        )
    return alerts


def document(results: Results, settings: Pathways, pngs: Mapping[str, str], data_notes: Sequence[str]) -> Document:
    front, designs, charging, search = results["front"], results["designs"], results["charging"], settings.search
    steps = price_of_points(front)
    prices = _table(steps, [], ["res_share", "npv_eur", "npv_eur_per_mwh"], "The cheapest design for each share.")
    prices.frame["each_further_point_meur"] = steps.each_further_point_meur
    variables = designs.columns[designs.columns.get_loc(INDICATORS[-1]) + 1 : designs.columns.get_loc("charging")]
    values = designs.set_index("design")[[name for name in variables if not name.startswith(PAPER)]]
    findings = [_front_finding(front, settings)]
    sections: dict[str, list[str | Picture | Table]] = {
        "The front": [
            Picture(pngs["front"], f"The {len(front):,} feasible designs that no other beats in both cost and share."),
            Table(prices.frame, prices.caption, {**prices.decimals, "each_further_point_meur": 1}),
        ],
        "Chosen designs": [
            *[_NO_MATCH] * any(name.startswith(PAPER) for name in designs),
            *(
                _table(designs, ["design", *["feasible"] * ("worst_import_share" in names)], names, caption)
                for caption, names in _GROUPS.items()
            ),
            Table(
                values.T.map("{:,.6g}".format).rename_axis("variable").reset_index(),
                "The variables. Growth is in MW a year.",
            ),
        ],
        "Over the years": [
            Picture(
                pngs["build_out"], "Capacity and generation. What stands above the line is excess, or goes into stores."
            ),
            Picture(pngs["operation"], "Imports and load factors."),
        ],
        "A week": [Picture(pngs["week"], "The week of the last year's highest peak. Stores charge below the axis.")],
    }
    if charging.charging.nunique() > 1:
        findings.append(_charging_finding(charging))
        named = charging[charging.design.fillna("") != ""].sort_values("number", kind="stable")
        shown = ["npv_eur", "res_share", "peak_load_mw", "import_mwh", "worst_import_share", "excess_mwh", "v2g_mwh"]
        sections["Charging"] = [
            f"The front was searched with {_MODES[settings.vehicles.charging]}. Here its designs stay as they are, and "
            "only the charging changes. To see what would be built instead, search with another vehicles.charging.",
            Picture(pngs["charging"], "Designs along the front under each way of charging."),
            _table(named, ["design", "charging", "feasible"], shown, "The peak is of demand and charging for driving."),
        ]
    horizon = settings.horizon
    return Document(
        title="Pathways",
        subtitle=f"Cost against the share of wind and solar, {horizon.first_year}-{horizon.last_year}",
        findings=findings,
        sections=sections,
        alerts=_alerts(results),
        data_notes=data_notes,
        assumptions=_ASSUMPTIONS,
        method=f"NSGA-II with seed {search.seed}, and up to {search.generations} generations of {search.population} "
        "designs. It is a heuristic: better designs may exist.",
        packages=("pymoo", "numba"),
    )
