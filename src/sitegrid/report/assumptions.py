"""The assumptions of a siting study's model, in words."""

from collections.abc import Sequence

from sitegrid.config.stages import TOTAL
from sitegrid.config.study import Study
from sitegrid.core.errors import listing
from sitegrid.report.value import VALUE, value_assumption

_NAMES = {"paper": "the paper's assumptions", "planning": "planning assumptions"}


def name(study: Study) -> str:
    """Return the words for the set of assumptions that the study's sites have."""
    return (
        "the network's own costs and series" if study.inputs.candidates_are_generators() else _NAMES[study.assumptions]
    )


def model_assumptions(study: Study, schemes: Sequence[str]) -> list[str]:
    """Return the assumptions of the sizing model, of the sites and of the ``schemes``."""
    defaults = f"The defaults are those of `assumptions: {study.assumptions}`. The config below has every value used."
    system = _own_network(study) if study.inputs.network else _system(study)
    sites = [] if study.inputs.candidates_are_generators() else [*_site_costs(study), *_landing(study), *_output(study)]
    return [defaults, *system, *_floors(study), *sites, *_choice(study, schemes)]


def _budget_and_margin(study: Study) -> tuple[str, str]:
    sizing = study.sizing
    budget = "no CO2 budget"
    if sizing.co2_share is not None:
        budget = f"a CO2 budget of {sizing.co2_share:.0%} of 1990"
    margin = "no reserve margin"
    if sizing.reserve_margin is not None:
        margin = f"a reserve margin of {sizing.reserve_margin:.0%}"
    return budget, margin


def _own_network(study: Study) -> list[str]:
    budget, margin = _budget_and_margin(study)
    carriers = listing(study.siting.carriers)
    candidates = (
        f"The candidates are its extendable generators with a carrier like {carriers}, drawn at their buses and "
        "with their own costs and series. sitegrid adds no wakes to those. One with existing capacity is always "
        "selected, and one that is not selected stays at zero."
    )
    if not study.inputs.candidates_are_generators():
        candidates = (
            f"Its generators with a carrier like {carriers} keep their existing capacity and cannot grow. The study's "
            f"sites take their place, at an assumed discount rate of {study.sizing.discount_rate:.1%}. Their wind is "
            "averaged over the hours of each snapshot, whose time is taken as UTC."
        )
    assumptions = [
        f"The power system is the network {study.inputs.sources()['network'].path}, with its own snapshots, weights, "
        f"costs and constraints. Rules that its workflow adds only when it solves are not in that file. sitegrid adds "
        f"{budget} and {margin}.",
        candidates,
    ]
    if not study.time.step_hours:
        assumptions.append("COMP counts every snapshot as one window, whatever its weight.")
    return assumptions


def _system(study: Study) -> list[str]:
    sizing = study.sizing
    budget, margin = _budget_and_margin(study)
    connection = ""
    if sizing.connection_share or not study.site_costs.enabled:
        connection = f" Grid connection adds {sizing.connection_share:.0%} to offshore CAPEX."
    return [
        f"Each country or zone is one bus, sized and run with perfect foresight in periods of "
        f"{study.time.step_hours} hours. Links are {'lossy' if sizing.link_losses else 'lossless'}.",
        f"Only new capacity has a fixed cost, at an assumed discount rate of {sizing.discount_rate:.1%}.{connection} "
        f"Costs are those of {study.inputs.technologies.path or study.inputs.technologies.url}.",
        f"The base case has {budget}, a CO2 price of {sizing.co2_price_eur_per_t:g} EUR/t, {margin}, and lost load at "
        f"{sizing.lost_load_eur_per_mwh:,.0f} EUR/MWh.",
    ]


def _floors(study: Study) -> list[str]:
    floors = [f"{gw:g} GW in {'total' if key == TOTAL else key}" for key, gw in study.sizing.min_offshore_gw.items()]
    return (
        [f"Offshore capacity, existing farms included, is at least {listing(floors, len(floors))}."] if floors else []
    )


def _landing(study: Study) -> list[str]:
    rule = "its connection is cheapest" if study.site_costs.enabled else "the bus is nearest"
    place = "at home or abroad" if study.connections.abroad else "in its own country"
    assumptions = [f"A site lands where {rule}, {place}, unless its row names a bus."]
    if study.inputs.hubs:
        assumptions.append(
            "A hub has DC cables, which the model sizes and which may be built even if its site is not selected. Half "
            "the cost of the DC stations is assumed to lie at sea and to grow with the farm, and half on land and to "
            "grow with each cable. Switchgear at sea is assumed to cost nothing, and each cable to lose as much as a "
            "radial connection of its length."
        )
    return assumptions


def _site_costs(study: Study) -> list[str]:
    costs = study.site_costs
    if not costs.enabled:
        return ["Every offshore site costs the same, whatever its depth and its distance from shore."]
    fixed, floating, export, inland = costs.fixed, costs.floating, costs.export, costs.inland
    return [
        "Each offshore site has its own cost, in EUR of 2025. Apart from those called assumed here, the default prices "
        "are technology-data's: those of the study's own such file, or else those for 2030. They have not been tested "
        "against built projects.",
        f"Fixed foundations reach {costs.max_fixed_depth_m:g} m. Such a farm costs {fixed.capex_eur_per_kw:,g} EUR/kW "
        f"at {fixed.reference_depth_m:g} m, and an assumed {fixed.capex_eur_per_kw_per_m:g} more for each metre. A "
        f"floating farm costs {floating.capex_eur_per_kw:,g} EUR/kW at {floating.reference_depth_m:g} m, with an "
        f"assumed {floating.capex_eur_per_kw_per_m:g} more for each metre, an assumed upkeep of "
        f"{floating.upkeep_eur_per_kw_year:g} EUR/kW a year and an assumed life of {floating.lifetime_years:g} years.",
        f"Assumed for export: routes of {costs.route_factor:g} times the straight distance, {export.land_km:g} km of "
        f"cable on land, AC for sea routes up to {export.ac_max_route_km:g} km, and losses of "
        f"{min(export.losses.values()):.1%} to {max(export.losses.values()):.1%}. Cables land on the mainland or on an "
        f"island of at least {costs.min_island_km2:,g} km², unless landfalls are given. A site pays for a line from "
        f"there to its bus beyond the first {inland.free_km:g} km.",
    ]


def _output(study: Study) -> list[str]:
    offshore = study.offshore
    assumptions = []
    if offshore.availability < 1:
        assumptions.append(f"Offshore turbines have an assumed availability of {offshore.availability:.0%}.")
    if not study.uses_wakes():
        return [*assumptions, "Farms take no wind from each other."]
    turbine = "the study's own" if study.inputs.power_curve else offshore.turbine or "that of each site's wind class"
    assumptions.append(
        f"Wakes have a strength of {offshore.wake_strength:g} in the base case, and ignore the wind's direction. The "
        "default of 0.65 is fitted to one small farm, Horns Rev 1, and has not been checked on clusters of many GW. "
        f"The turbine is {turbine}. A site without a stated area has {study.candidates.density_mw_per_km2:g} MW/km²."
    )
    if study.inputs.site_series:
        assumptions.append(
            "The sites' series are taken to hold no losses. They are turned into wind speeds through that turbine's "
            "curve, whichever turbine they were made with."
        )
    return assumptions


def _choice(study: Study, schemes: Sequence[str]) -> list[str]:
    hidden = [year for year in study.time.years if year not in study.siting_years()]
    if hidden:
        assumptions = [f"No scheme sees {listing(hidden, len(hidden))} when it chooses its sites."]
    else:
        others = ", ".join(scheme for scheme in schemes if scheme != VALUE)
        assumptions = [f"No year is an independent test of a scheme that chooses on all the study's years ({others})."]
        if len(study.time.years) == 1:
            assumptions = ["The study has one weather year, so no year was kept back to test the schemes."]
    if VALUE in schemes:
        assumptions.append(value_assumption(study))
    return assumptions
