"""Explaining why no plant is feasible, by finding the limits that conflict."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from sitegrid.companions.hybrid.design import Optimiser, first_cost_ceiling
from sitegrid.companions.hybrid.finance import Finances, unit_costs
from sitegrid.companions.hybrid.problem import SOURCES, DesignProblem
from sitegrid.core.errors import listing

_FEASIBILITY_GAP = 0.5
"""The MIP gap of the runs that only ask whether any plant is feasible."""


@dataclass(frozen=True)
class Limit:
    """A setting, or a column of the catalogue, that can make a problem infeasible."""

    key: str
    description: str
    remove: Callable[[DesignProblem], DesignProblem]
    """Returns the problem without this limit."""


def explain_infeasibility(problem: DesignProblem, optimiser: Optimiser) -> str:
    """Return a message that names the limits that conflict, and says how far the owner's limits would have to move.

    The limits are removed one by one. A limit whose removal makes the problem feasible is part of the conflict, and
    is put back.
    """
    relaxed = replace(problem, settings=problem.settings.model_copy(update={"mip_gap": _FEASIBILITY_GAP}))
    conflict = []
    for limit in _active_limits(problem):
        without_limit = limit.remove(relaxed)
        if optimiser.choose_if_feasible(without_limit):
            conflict.append(limit)
        else:
            relaxed = without_limit
    if not conflict:
        return f"No plant can be made from this catalogue: {_what_the_catalogue_lacks(problem)}."
    names = " together with ".join(limit.description for limit in reversed(conflict))
    return " ".join([f"No plant can meet the load within {names}.", *_remedies(problem, optimiser, conflict)])


def _active_limits(problem: DesignProblem) -> list[Limit]:
    """List every limit that is set. If there are several conflicts, the one among the later limits is reported."""
    items = problem.items
    limits = _setting_limit(problem, "reliability", "reserve_factor", off=1)
    longest_calm_h = max(problem.calm_hours())
    if longest_calm_h:
        description = f"the longest calm ({longest_calm_h} h, `hybrid.reliability.calm_hours`)"
        limits.append(Limit("calm", description, lambda other: other.changed(reliability={"calm_hours": [0] * 12})))
    if items.dc_voltage_v.nunique() > 1:
        limits.append(_column_limit("dc_voltage_v", "the rule of one DC voltage", off=np.nan))
    names_with_minimum = items.name[items.min_count > 0].unique()
    if len(names_with_minimum):
        limits.append(_column_limit("min_count", f"the `min_count` of {listing(names_with_minimum)}", off=0))
    for key in ("max_turbine_types", "max_hub_heights", "max_panel_types"):
        limits += _setting_limit(problem, "choice", key)
    for kind, rows in items[np.isfinite(items.max_count)].groupby("kind"):
        description = f"the `max_count` of {listing(rows.name.unique())}"
        limits.append(Limit("max_count", description, partial(_remove_max_count, kind=kind)))
    for key in ("land_m2", "payback_years", "investment"):
        limits += _setting_limit(problem, "limits", key)
    return limits


def _setting_limit(problem: DesignProblem, section: str, key: str, off: object = None) -> list[Limit]:
    """Return a list with the limit of this setting, or an empty list if the setting has the value ``off``."""
    value = getattr(getattr(problem.settings, section), key)
    if value == off:
        return []
    description = f"`hybrid.{section}.{key}` ({value:,.10g})"
    return [Limit(key, description, lambda other: other.changed(**{section: {key: off}}))]


def _column_limit(column: str, description: str, off: float) -> Limit:
    """Return the limit that is removed by setting a column of the catalogue to ``off``."""
    return Limit(column, description, lambda problem: replace(problem, items=problem.items.assign(**{column: off})))


def _remove_max_count(problem: DesignProblem, kind: str) -> DesignProblem:
    """Remove the `max_count` of one kind of equipment. An item that costs nothing keeps a wide bound."""
    items = problem.items
    has_cost = items.price + items.om_per_year > 0
    widened = np.where(has_cost, np.inf, 1000 * items.max_count)
    return replace(problem, items=items.assign(max_count=items.max_count.mask(items.kind == kind, widened)))


def _what_the_catalogue_lacks(problem: DesignProblem) -> str:
    """Say why no plant is feasible even without any limit."""
    sources = problem.of_kind(*SOURCES)
    total_factor = problem.year.factors[sources.index].sum(axis=1)
    if not total_factor.any():
        return "it has no diesel set, and no turbine or panel that gives any power"
    without_power = problem.year.hours[(total_factor == 0) & (problem.year.load_kw > 0)]
    if problem.of_kind("bank", "diesel").empty and len(without_power):
        return (
            f"it has no diesel set and no bank, and no turbine or panel gives power in {len(without_power):,} hours, "
            f"the first at {without_power[0]:%Y-%m-%d %H:%M}"
        )
    return "none meets the load in every hour at a conceivable cost. Offer a diesel set"


def _remedies(problem: DesignProblem, optimiser: Optimiser, conflict: Sequence[Limit]) -> list[str]:
    """Say how far each limit on investment, land or payback would have to move if nothing else changed."""
    items, economics = problem.items, problem.settings.economics
    use_per_unit = {"investment": unit_costs(items, economics).investment, "land_m2": items.area_m2}
    remedies = []
    for limit in conflict:
        if limit.key in use_per_unit:
            per_unit = use_per_unit[limit.key]
            # With this weight the optimiser minimises the limited quantity, and cost only breaks ties.
            scale = max(getattr(problem.settings.limits, limit.key), per_unit.max())
            weight = 1e4 * first_cost_ceiling(problem) / scale
            design = optimiser.choose_if_feasible(limit.remove(problem), surcharge=weight * per_unit)
            if design:
                remedies.append(f"A plant needs `{limit.key}` of about {np.ceil(per_unit @ design.counts):,.0f}.")
        elif limit.key == "payback_years":
            design = optimiser.choose_if_feasible(limit.remove(problem))
            if design:
                finances = Finances(items, design.counts, economics, problem.year.load_kw.sum(), design.fuel_l)
                years = finances.figures()["payback_years"]
                ending = "never pays back" if years is None else f"pays back in {years:.1f} years"
                remedies.append(f"The plant of least cost {ending}.")
    return remedies
