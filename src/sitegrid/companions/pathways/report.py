"""The text and the tables of the report."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from sitegrid.companions.pathways.config import Pathways
from sitegrid.companions.pathways.figures.designs import largest_basin
from sitegrid.companions.pathways.figures.front import Results, has_new_thermal
from sitegrid.companions.pathways.tables import INDICATORS
from sitegrid.report.document import Document, Picture, Section, Table
from sitegrid.report.tables import PAPER


class _Format(NamedTuple):
    """How a table shows an indicator. ``factor`` converts it to the unit at the end of ``heading``."""

    heading: str
    factor: float
    decimals: int


_COSTS_AND_SHARES = {
    "npv_eur": _Format("present_cost_bn_eur", 1e-9, 3),
    "npv_eur_per_mwh": _Format("cost_eur_per_mwh", 1, 2),
    "res_share": _Format("wind_and_solar_percent", 100, 2),
    "res_hydro_share": _Format("with_hydro_percent", 100, 2),
    "conventional_share": _Format("thermal_percent", 100, 2),
}
_ENERGY_AND_LIMITS = {
    "excess_mwh": _Format("excess_gwh", 1e-3, 1),
    "import_mwh": _Format("imports_gwh", 1e-3, 0),
    "market_eur": _Format("purchases_meur", 1e-6, 0),
    "worst_import_share": _Format("imports_in_the_worst_year_percent", 100, 2),
    "target_year_share": _Format("share_in_the_target_year_percent", 100, 2),
    "unmet_heat_mwh": _Format("unmet_heat_gwh", 1e-3, 0),
    "final_reservoir_mwh": _Format("left_in_reservoirs_gwh", 1e-3, 0),
}
_CAPACITIES = {
    "max_capacity_mw": _Format("most_installed_mw", 1, 0),
    "end_capacity_mw": _Format("installed_at_the_end_mw", 1, 0),
    "new_thermal_max_mw": _Format("new_thermal_mw", 1, 0),
}
_LOAD_FACTORS = {
    "min_load_factor": _Format("least_percent", 100, 1),
    "max_load_factor": _Format("most_percent", 100, 1),
    "mean_load_factor": _Format("mean_percent", 100, 1),
    "end_load_factor": _Format("at_the_end_percent", 100, 1),
    "new_thermal_load_factor": _Format("new_thermal_percent", 100, 1),
}
_VEHICLES = {"peak_load_mw": _Format("peak_load_mw", 1, 0), "v2g_mwh": _Format("given_back_gwh", 1e-3, 0)}
_FORMATS = _COSTS_AND_SHARES | _ENERGY_AND_LIMITS | _CAPACITIES | _LOAD_FACTORS | _VEHICLES
_COMPARED_WITH_PUBLISHED = ("npv_eur", "npv_eur_per_mwh", "res_share", "import_mwh")
_CHARGING_NAMES = {"uncontrolled": "uncontrolled charging", "smart": "smart charging", "v2g": "vehicle-to-grid"}
_MAX_COST_STEPS = 12

_WHY_RESULTS_DIFFER = (
    "The published values cannot be expected to match. A result depends on every cost and hourly series, and on rules "
    "that a paper may leave open. Prebeg et al. give neither their costs, their series nor their number of vehicles, "
    "and no formula for the present cost, the reservoirs or the centile rule. Only the capacity of new thermal plants "
    "follows from their variables alone."
)
_COST_PER_MWH = (
    "Prebeg et al. divide the present cost by the energy produced. sitegrid divides it by the discounted demand, with "
    "driving, which includes what is imported. That demand is the same in every design, so here the cost per MWh is "
    "proportional to the present cost."
)
_ASSUMPTIONS = (
    "One year of weather and river flow repeats. There is no grid, reserve, ramp limit, outage or export.",
    "Imports are the last resort in the dispatch, and are paid at the market price. Excess energy is worth nothing.",
    "A reservoir releases its mean daily inflow in each day's hours of highest load. It releases more only to avoid "
    "spill or imports.",
    "Stores follow the centile rule. On the days with the highest peaks, called forced days, they must be filled "
    "before the peak, and the day is optimised with no value on what is left at midnight. On other days they charge "
    "only from surplus, and discharge only to avoid imports.",
    "Annuities stop with the last year. The costs do not include the vehicles or their chargers.",
)


def document(results: Results, settings: Pathways, pngs: Mapping[str, str], data_notes: Sequence[str]) -> Document:
    """Return the report. ``pngs`` has the path of each of ``catalogue.FIGURES``."""
    horizon, search = settings.horizon, settings.search
    findings = [_front_finding(results["front"], settings)]
    sections = {"The front": _front_section(results, pngs)}
    if results["designs"].columns.str.startswith(PAPER).any():
        sections["Comparison with published results"] = _published_section(results["designs"])
    sections["Chosen designs"] = _designs_section(results["designs"])
    sections["Over the years"] = [
        Picture(pngs["build_out"], "Capacity and generation. Energy above the line is excess, or charges the stores."),
        Picture(pngs["operation"], "Imports and load factors."),
    ]
    sections["The last year"] = _last_year_section(results, pngs)
    if results["charging"].charging.nunique() > 1:
        findings.append(_charging_finding(results["charging"]))
        sections["Charging"] = _charging_section(results["charging"], settings, pngs)
    return Document(
        title="Pathways",
        subtitle=f"Cost against the share of wind and solar, {horizon.first_year}-{horizon.last_year}",
        findings=findings,
        sections=sections,
        alerts=_alerts(results["years"]),
        data_notes=data_notes,
        assumptions=_ASSUMPTIONS,
        method=f"NSGA-II with seed {search.seed}, and up to {search.generations} generations of {search.population} "
        "designs. It is a heuristic: better designs may exist.",
        packages=("pymoo", "numba"),
    )


def price_of_points(front: pd.DataFrame) -> pd.DataFrame:
    """Return the cheapest design that reaches each of several round shares of wind and solar.

    The column `each_further_point_meur` is the cost of one percentage point between the previous row and this one.
    """
    share_percent = 100 * front.res_share
    lowest, highest = share_percent.min(), share_percent.max()
    step = max(np.ceil((highest - lowest) / _MAX_COST_STEPS), 1)
    round_shares = np.arange(np.ceil(lowest / step) * step, highest, step)
    cheapest = [front.npv_eur[share_percent >= share].idxmin() for share in (lowest, *round_shares, highest)]
    rows = front.loc[pd.Index(cheapest).unique()]
    return rows.assign(each_further_point_meur=rows.npv_eur.diff() / 1e6 / (100 * rows.res_share.diff()))


def _indicator_table(rows: pd.DataFrame, labels: Sequence[str], indicators: Sequence[str], caption: str) -> Table:
    """Return a table of the label columns and the indicators, with any published values. Empty columns are dropped."""
    frame = rows[list(labels)].copy()
    decimals = {}
    for name in indicators:
        shown = _FORMATS[name]
        decimals[shown.heading] = shown.decimals
        for prefix in ("", PAPER):
            if prefix + name in rows and rows[prefix + name].notna().any():
                frame[prefix + shown.heading] = rows[prefix + name].astype(float) * shown.factor
    return Table(frame, caption, decimals)


def _front_section(results: Results, pngs: Mapping[str, str]) -> Section:
    front = results["front"]
    steps = price_of_points(front)
    caption = "The cheapest design for each share."
    costs = _indicator_table(steps, [], ["res_share", "npv_eur", "npv_eur_per_mwh"], caption)
    frame = costs.frame.assign(each_further_point_meur=steps.each_further_point_meur)
    section: list[str | Picture | Table] = [
        Picture(pngs["front"], f"The {len(front):,} feasible designs that no other beats in both cost and share."),
        Table(frame, caption, {**costs.decimals, "each_further_point_meur": 1}),
        Picture(pngs["cost_per_mwh"], "The cost per MWh against the conventional share and the renewable share."),
        _COST_PER_MWH,
    ]
    if has_new_thermal(results):
        caption = "The highest capacity and the mean load factor of the thermal plants that the search sizes."
        section.append(Picture(pngs["new_thermal"], f"{caption} In Prebeg et al., these are the new gas plants."))
    return section


def published_comparison(designs: pd.DataFrame) -> pd.DataFrame:
    """Return two rows for each design that has published results: the published indicators, and then sitegrid's."""
    published = designs.filter(regex=f"^{PAPER}").dropna(how="all")
    published.columns = published.columns.str.removeprefix(PAPER)
    own = designs.loc[published.index, list(INDICATORS)]
    both = pd.concat({"published": published, "sitegrid": own}, names=["result"]).reset_index("result")
    return both.join(designs.design).sort_index(kind="stable").reset_index(drop=True)


def _published_section(designs: pd.DataFrame) -> Section:
    caption = "The listed designs as published, and as evaluated here. Imports are summed over all years."
    return [
        _indicator_table(published_comparison(designs), ["design", "result"], _COMPARED_WITH_PUBLISHED, caption),
        _WHY_RESULTS_DIFFER,
        "The costs per MWh also differ by definition: the paper's is per MWh produced, and sitegrid's is per MWh of "
        "demand. The tables of the next section give all other published values in brackets.",
    ]


def _designs_section(designs: pd.DataFrame) -> Section:
    other_columns = ["origin", "feasible", "charging", "year_step", "data", *INDICATORS]
    variables = designs.set_index("design").drop(columns=other_columns)
    variables = variables.loc[:, ~variables.columns.str.startswith(PAPER)]
    variables_as_text = variables.T.map("{:,.6g}".format).rename_axis("variable").reset_index()
    costs = "Cost, and shares of generation and imports over all years."
    energy = "Energy over all years, and the two limits. Purchases are not inflated or discounted."
    factors = "Yearly load factors of the whole system, and the mean one of the thermal plants that the search sizes."
    return [
        _indicator_table(designs, ["design"], list(_COSTS_AND_SHARES), costs),
        _indicator_table(designs, ["design", "feasible"], list(_ENERGY_AND_LIMITS), energy),
        _indicator_table(designs, ["design"], list(_CAPACITIES), "Installed power."),
        _indicator_table(designs, ["design"], list(_LOAD_FACTORS), factors),
        Table(variables_as_text, "The variables. Growth is in MW a year."),
    ]


def _last_year_section(results: Results, pngs: Mapping[str, str]) -> Section:
    caption = "The supply on each day. Energy above the line is excess, or charges the stores."
    if results["years"].driving_mwh.any():
        caption += " On the right, the vehicles feed the grid above the axis, and charge below it."
    section = [Picture(pngs["last_year"], caption)]
    basin = largest_basin(results)
    if basin is not None:
        caption = f"The largest reservoir, {basin}. The plants of a basin run as one reservoir."
        section.append(Picture(pngs["reservoir"], f"{caption} Its level is the energy stored at the end of each day."))
    section.append(Picture(pngs["week"], "The week of the highest peak. Stores charge below the axis."))
    return section


def _charging_section(charging: pd.DataFrame, settings: Pathways, pngs: Mapping[str, str]) -> Section:
    chosen = charging[charging.design.fillna("") != ""].sort_values("number", kind="stable")
    shown = ["npv_eur", "res_share", "peak_load_mw", "import_mwh", "worst_import_share", "excess_mwh", "v2g_mwh"]
    caption = "The peak is that of demand plus charging for driving."
    return [
        f"The front was searched with {_CHARGING_NAMES[settings.vehicles.charging]}. Here its designs stay as they "
        "are, and only the charging changes. To see what would be built instead, search with another "
        "vehicles.charging.",
        Picture(pngs["charging"], "Designs along the front under each way of charging."),
        _indicator_table(chosen, ["design", "charging", "feasible"], shown, caption),
    ]


def _front_finding(front: pd.DataFrame, settings: Pathways) -> str:
    """Say what the cheapest design costs, and how much more the highest share costs."""
    cheapest, highest = front.iloc[0], front.iloc[-1]
    years = f"{settings.horizon.first_year}-{settings.horizon.last_year}"
    text = (
        f"The cheapest design found costs {cheapest.npv_eur / 1e9:,.2f} bn EUR ({cheapest.npv_eur_per_mwh:.2f} "
        f"EUR/MWh), and takes {cheapest.res_share:.1%} of its energy from wind and solar in {years}. "
    )
    if len(front) == 1:
        return text + "No feasible design found has a higher share, so there is no trade-off."
    extra_eur = highest.npv_eur - cheapest.npv_eur
    extra_points = 100 * (highest.res_share - cheapest.res_share)
    return text + (
        f"The highest share found, {highest.res_share:.1%}, costs {extra_eur / 1e6:,.0f} million EUR more "
        f"({extra_eur / max(cheapest.npv_eur, 1):.1%}): on average {extra_eur / 1e6 / extra_points:,.1f} million EUR "
        "for each further point."
    )


def _charging_finding(charging: pd.DataFrame) -> str:
    """Say what smart charging and vehicle-to-grid change in the design with the highest share."""
    by_mode = charging[charging.number == charging.number.max()].set_index("charging")

    def describe_change(before: str, after: str) -> str:
        extra_eur = by_mode.npv_eur[after] - by_mode.npv_eur[before]
        verb = "costs" if extra_eur > 0 else "saves"
        import_gwh = by_mode.import_mwh / 1e3
        return (
            f"{verb} {abs(extra_eur) / 1e6:,.1f} million EUR, and takes imports from {import_gwh[before]:,.0f} to "
            f"{import_gwh[after]:,.0f} GWh"
        )

    return (
        "In the design with the highest share, smart instead of uncontrolled charging "
        f"{describe_change('uncontrolled', 'smart')}. Adding vehicle-to-grid {describe_change('smart', 'v2g')}."
    )


def _alerts(years: pd.DataFrame) -> list[str]:
    """Warn of years that were interpolated, and of heat demand that is not met."""
    alerts = []
    if not years.dispatched.all():
        count = years[years.dispatched].year.nunique()
        alerts.append(
            f"Only {count} of the {years.year.nunique()} years were dispatched (horizon.year_step). Operation in the "
            "others is interpolated, so a year that breaks the import limit may be missed."
        )
    if years.unmet_heat_mwh.any():
        alerts.append(
            f"The district-heating plants cannot meet all heat: up to {years.unmet_heat_mwh.max() / 1e3:,.0f} GWh a "
            "year are left to boilers, which are not in the cost."
        )
    return alerts
