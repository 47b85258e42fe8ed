"""Explaining why no plan is feasible, in the planner's terms."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, get_args

import pandas as pd
import xarray as xr

from sitegrid.companions.regional.model import Limit, LinearProgram
from sitegrid.companions.regional.problem import PlanningProblem
from sitegrid.companions.regional.solving import try_to_solve
from sitegrid.core.economics import HOURS_PER_YEAR
from sitegrid.core.errors import listing
from sitegrid.report.wording import counted

_NEGLIGIBLE = 1e-6
_MAX_LISTED = 4


def explain_infeasibility(problem: PlanningProblem, options: Mapping[str, Any]) -> str:
    """Return a message with the causes that arithmetic shows, or else with the limits to relax and by how much."""
    formulated = problem.as_formulated()
    explanation = arithmetic_causes(formulated) or _describe_remedies(formulated, options)
    lines = ["No plan meets all the limits.", *explanation]
    if problem.printed:
        lines.append("The printed formulation allows no fossil power, so renewables must meet all of the demand.")
    return "\n  ".join([*lines, *problem.warnings()])


def arithmetic_causes(problem: PlanningProblem) -> list[str]:
    """Return the causes that can be found without a solver. Each of them alone makes the problem infeasible."""
    return [
        *_check_source_shares(problem),
        *_check_target(problem),
        *_check_existing_output(problem),
        *_check_trajectories(problem),
    ]


def _required_mwh(problem: PlanningProblem) -> xr.DataArray:
    """Return the energy that renewables must make in each year."""
    return problem.demand_mwh if problem.printed else problem.target_mwh


def _reachable_mw(problem: PlanningProblem) -> xr.DataArray:
    """Return the highest capacity that potential and construction time allow, by region, source and year."""
    return xr.where(problem.can_be_finished, problem.potential_mw, problem.existing_mw)


def _first_year_above(amount: xr.DataArray, limit: xr.DataArray) -> int | None:
    """Return the first year in which ``amount`` exceeds ``limit`` by more than a rounding error, if there is one."""
    amount, limit = xr.broadcast(amount, limit)
    years = amount.year[amount > limit * (1 + 1e-9) + _NEGLIGIBLE]
    return int(years[0]) if len(years) else None


def _format(value: Any) -> str:
    return f"{float(value):,.0f}" if value >= 1000 else f"{float(value):.4g}"


def _check_source_shares(problem: PlanningProblem) -> Iterator[str]:
    """Report bounds on the shares of the sources that cannot add up to 1."""
    if not (_required_mwh(problem).any() or problem.existing_mw.any()):
        return
    count = len(problem.sources)
    lowest, highest = problem.policy.min_source_share, problem.policy.max_source_share
    add_up_to = f"the shares of the {counted(count, 'source')} add up to"
    if count * lowest > 1 + 1e-9:
        yield f"`regional.min_source_share` is {lowest:g}, so {add_up_to} at least {count * lowest:g}, and not to 1."
    if count * highest < 1 - 1e-9:
        yield f"`regional.max_source_share` is {highest:g}, so {add_up_to} at most {count * highest:g}, and not to 1."


def _check_target(problem: PlanningProblem) -> Iterator[str]:
    """Report a target that the country cannot reach, or else each group of linked regions that cannot reach it."""
    national_cause = _why_target_is_missed(problem, list(problem.regions))
    islands = problem.islands()
    if national_cause:
        yield national_cause
    # The printed formulation balances an island only over the whole horizon, so a single year proves nothing there.
    elif len(islands) > 1 and not problem.printed:
        for regions in islands:
            cause = _why_target_is_missed(problem, regions)
            if cause:
                yield cause


def _why_target_is_missed(problem: PlanningProblem, regions: list[str]) -> str | None:
    """Say why these regions cannot make their share of the target. Return None if they can."""
    required_mwh = _required_mwh(problem) * problem.share.sel(region=regions).sum()
    potential_mwh = (problem.potential_mw * problem.mwh_per_mw).sel(region=regions).sum(["region", "source"])
    reachable_mwh = (_reachable_mw(problem) * problem.mwh_per_mw).sel(region=regions).sum(["region", "source"])
    year = _first_year_above(required_mwh, reachable_mwh)
    if year is None:
        return None
    need = f"In {year} renewables must make {_format(required_mwh.sel(year=year))} MWh"
    if len(regions) < len(problem.regions):
        need += f" in {listing(regions)}"
    if _first_year_above(required_mwh.sel(year=[year]), potential_mwh):
        return f"{need}, but the whole potential gives only {_format(potential_mwh)} MWh."
    too_slow = problem.construction_years[~problem.can_be_finished.sel(year=year)].to_series()
    ready = listing(f"{source} in {problem.years[0] + years - 1}" for source, years in too_slow.items())
    return (
        f"{need}, but what exists or can be finished by then gives only {_format(reachable_mwh.sel(year=year))} MWh. "
        f"The first new plants are ready later: {ready}."
    )


def _check_existing_output(problem: PlanningProblem) -> Iterator[str]:
    """Report existing plants that make more than the demand."""
    existing_mwh = (problem.existing_mw * problem.mwh_per_mw).sum()
    year = _first_year_above(existing_mwh, problem.demand_mwh)
    if year:
        yield (
            f"Existing plants make {_format(existing_mwh)} MWh a year, but demand in {year} is only "
            f"{_format(problem.demand_mwh.sel(year=year))} MWh, and the model curtails nothing."
        )


def _check_trajectories(problem: PlanningProblem) -> Iterator[str]:
    """Report trajectories that ask for more than can be built, or allow less than exists."""
    for source in problem.sources:
        min_mw = problem.min_mw.sel(source=source)
        reachable_mw = _reachable_mw(problem).sel(source=source).sum("region")
        year = _first_year_above(min_mw, reachable_mw)
        if year:
            yield (
                f"The trajectory of {source} asks for {_format(min_mw.sel(year=year))} MW in {year}, but potential and "
                f"construction time allow only {_format(reachable_mw.sel(year=year))} MW."
            )
        max_mw = problem.max_mw.sel(source=source)
        existing_mw = problem.existing_mw.sel(source=source).sum()
        year = _first_year_above(existing_mw, max_mw)
        if year:
            yield (
                f"The trajectory of {source} allows {_format(max_mw.sel(year=year))} MW in {year}, but "
                f"{_format(existing_mw)} MW exist, and no plant retires."
            )


def _describe_remedies(problem: PlanningProblem, options: Mapping[str, Any]) -> list[str]:
    """Relax each kind of limit alone, and if that is not enough, all together. Return lines that say what helps."""
    all_relaxed = LinearProgram(problem, relaxed=get_args(Limit))
    remedies = []
    for limit in get_args(Limit):
        # A limit that is not set adds no constraint, and so has no slack.
        if limit in all_relaxed.slacks:
            remedies += _smallest_relaxation(LinearProgram(problem, relaxed=[limit]), options)
    if len(remedies) == 1:
        return ["This would allow one:", *remedies]
    if remedies:
        return ["Any one of these changes would allow one:", *remedies]
    remedies = _smallest_relaxation(all_relaxed, options)
    if remedies:
        return ["No single limit is to blame. These changes together would allow one:", *remedies]
    return ["Even without targets and budgets, the regions' output cannot be balanced over these links."]


def _smallest_relaxation(program: LinearProgram, options: Mapping[str, Any]) -> list[str]:
    """Return a line for each relaxed limit that must move to allow a plan, or none if that does not help."""
    if not try_to_solve(program, options):
        return []
    lines = []
    for limit, slack in program.slacks.items():
        missed_by = slack.solution.to_series()
        missed_by = missed_by[missed_by > _NEGLIGIBLE]
        if len(missed_by):
            lines.append(f"- {_advice(program, limit, missed_by)}.")
    return lines


def _advice(program: LinearProgram, limit: Limit, missed_by: pd.Series) -> str:
    """Say how to change a limit. ``missed_by`` is in the units of the linear program.

    Budgets and targets are given for every year, and are rounded to the safe side, so that the advice can be followed.
    """
    problem = program.problem
    if limit == "budget":
        extra = (missed_by * program.money_unit).round(3)
        amounts = [f"{math.ceil(amount):,} in {year}" for year, amount in extra.items()]
        return f"Raise the budget, of which a region may spend only its share, by {', '.join(amounts)}"
    if limit == "target":
        reached = (problem.target_mwh.to_series() - HOURS_PER_YEAR * missed_by) / problem.demand_mwh.to_series()
        millionths = (1e6 * reached[missed_by.index]).round(3).clip(lower=0)
        shares = [f"{math.floor(value) / 1e6:g} in {year}" for year, value in millionths.items()]
        return f"Lower the renewable share to {', '.join(shares)}"
    if limit == "potential_use":
        shortfalls = [f"{region} falls {_format(mw)} MW short" for region, mw in missed_by.items()]
        return f"Lower `regional.min_potential_use`: {listing(shortfalls, _MAX_LISTED)}"
    misses = [f"{source} by {_format(mw)} MW in {year}" for (source, year), mw in missed_by.items()]
    bounds = "the trajectories"
    if limit == "source_shares":
        bounds = "`regional.min_source_share` or `regional.max_source_share`"
    return f"Widen {bounds}, which are missed for {listing(misses, _MAX_LISTED)}"
