"""Naming the limits that leave no plant feasible."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from sitegrid.companions.hybrid.design import Design, Optimiser, first_ceiling
from sitegrid.companions.hybrid.finance import Account, unit_costs
from sitegrid.companions.hybrid.problem import SOURCES, Problem
from sitegrid.core.errors import SolverError, listing

_ANY_PLANT = 0.5
"""A gap for runs that only ask whether there is a plant."""


@dataclass(frozen=True)
class Limit:
    key: str
    words: str
    lift: Callable[[Problem], Problem]


def _setting(problem: Problem, section: str, key: str, off: object = None) -> list[Limit]:
    if (value := getattr(getattr(problem.settings, section), key)) == off:
        return []
    words = f"`hybrid.{section}.{key}` ({value:,.10g})"
    return [Limit(key, words, lambda other: other.changed(**{section: {key: off}}))]


def _column(name: str, off: float, words: str) -> Limit:
    return Limit(name, words, lambda problem: replace(problem, items=problem.items.assign(**{name: off})))


def _lift_max_count(problem: Problem, kind: str) -> Problem:
    """What costs nothing must keep some bound."""
    items = problem.items
    lifted = np.where(items.price + items.om_per_year > 0, np.inf, 1000 * items.max_count)
    return replace(problem, items=items.assign(max_count=items.max_count.mask(items.kind == kind, lifted)))


def limits_of(problem: Problem) -> list[Limit]:
    """Every limit in force. Where several sets of them conflict, the later ones are named."""
    items, limits = problem.items, _setting(problem, "reliability", "reserve_factor", 1)
    if longest := max(problem.calm_hours()):
        words = f"the longest calm ({longest} h, `hybrid.reliability.calm_hours`)"
        limits.append(Limit("calm", words, lambda other: other.changed(reliability={"calm_hours": [0] * 12})))
    if items.dc_voltage_v.nunique() > 1:
        limits.append(_column("dc_voltage_v", np.nan, "the rule of one DC voltage"))
    if (items.min_count > 0).any():
        limits.append(
            _column("min_count", 0, f"the `min_count` of {listing(items.name[items.min_count > 0].unique())}")
        )
    for key in ("max_turbine_types", "max_hub_heights", "max_panel_types"):
        limits += _setting(problem, "choice", key)
    for kind, rows in items[np.isfinite(items.max_count)].groupby("kind"):
        words = f"the `max_count` of {listing(rows.name.unique())}"
        limits.append(Limit("max_count", words, partial(_lift_max_count, kind=kind)))
    for key in ("land_m2", "payback_years", "investment"):
        limits += _setting(problem, "limits", key)
    return limits


def _attempt(optimiser: Optimiser, problem: Problem, surcharge: pd.Series | None = None) -> Design | None:
    try:
        return optimiser.choose(problem, surcharge)
    except SolverError as error:
        if error.infeasible:
            return None
        raise


def explain_infeasibility(problem: Problem, optimiser: Optimiser) -> str:
    """Lift the limits one by one, and keep each whose lifting makes a plant feasible. Those kept conflict."""
    relaxed = replace(problem, settings=problem.settings.model_copy(update={"mip_gap": _ANY_PLANT}))
    conflict = []
    for limit in limits_of(problem):
        if _attempt(optimiser, lifted := limit.lift(relaxed)):
            conflict.append(limit)
        else:
            relaxed = lifted
    if not conflict:
        return f"No plant can be made from this catalogue: {_lack(problem)}."
    names = " together with ".join(limit.words for limit in reversed(conflict))
    return " ".join([f"No plant can meet the load within {names}.", *_remedies(problem, optimiser, conflict)])


def _lack(problem: Problem) -> str:
    sources = problem.of_kind(*SOURCES)
    output = problem.year.factors[sources.index].sum(axis=1)
    if not output.any():
        return "it has no diesel set, and no turbine or panel that gives any power"
    dark = problem.year.hours[(output == 0) & (problem.year.load_kw > 0)]
    if problem.of_kind("bank", "diesel").empty and len(dark):
        return (
            f"it has no diesel set and no bank, and no turbine or panel gives power in {len(dark):,} hours, the first "
            f"at {dark[0]:%Y-%m-%d %H:%M}"
        )
    return "none meets the load in every hour at a conceivable cost. Offer a diesel set"


def _remedies(problem: Problem, optimiser: Optimiser, conflict: Sequence[Limit]) -> list[str]:
    """How far each of the owner's limits would have to move, with all else as it is."""
    items, economics = problem.items, problem.settings.economics
    measures = {"investment": unit_costs(items, economics).investment, "land_m2": items.area_m2}
    remedies = []
    for limit in conflict:
        if limit.key in measures:
            per_unit = measures[limit.key]
            # Cost only breaks ties.
            weight = 1e4 * first_ceiling(problem) / max(getattr(problem.settings.limits, limit.key), per_unit.max())
            if design := _attempt(optimiser, limit.lift(problem), weight * per_unit):
                remedies.append(f"A plant needs `{limit.key}` of about {np.ceil(per_unit @ design.counts):,.0f}.")
        elif limit.key == "payback_years" and (design := _attempt(optimiser, limit.lift(problem))):
            account = Account(items, design.counts, economics, problem.year.load_kw.sum(), design.fuel_l)
            years = account.figures()["payback_years"]
            ending = "never pays back" if years is None else f"pays back in {years:.1f} years"
            remedies.append(f"The plant of least cost {ending}.")
    return remedies
