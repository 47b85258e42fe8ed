"""Why there is no plan, in the planner's terms."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, get_args

import pandas as pd
import xarray as xr

from sitegrid.companions.regional.model import Limit, Program
from sitegrid.companions.regional.problem import Problem
from sitegrid.companions.regional.solving import try_to_solve
from sitegrid.core.economics import HOURS_PER_YEAR
from sitegrid.core.errors import listing

_NOISE = 1e-6
_SHOWN = 4


def explain_infeasibility(problem: Problem, options: Mapping[str, Any]) -> str:
    """Causes that arithmetic shows, or else the limits that would have to give, and by how much."""
    warnings, problem = problem.warnings(), problem.as_formulated()
    lines = ["No plan meets all the limits."]
    if causes := plain_causes(problem):
        lines += causes
    elif remedies := [text for limit in _limits(problem) for text in _remedies(problem, [limit], options)]:
        lines += ["Any one of these changes would allow one:" if remedies[1:] else "This would allow one:", *remedies]
    elif remedies := _remedies(problem, _limits(problem), options):
        lines += ["No single limit is to blame. These changes together would allow one:", *remedies]
    else:
        lines.append("Even without targets and budgets, the regions' output cannot be balanced over these links.")
    if problem.printed:
        lines.append("The printed formulation allows no fossil power, so renewables must meet all of the demand.")
    return "\n  ".join([*lines, *warnings])


def plain_causes(problem: Problem) -> list[str]:
    """Each of these rules a plan out by itself."""
    checks = (_shares_do_not_add_up, _target_is_out_of_reach, _too_much_exists, _trajectory_is_out_of_reach)
    return [cause for check in checks for cause in check(problem)]


def _needed_mwh(problem: Problem) -> xr.DataArray:
    return problem.demand_mwh if problem.printed else problem.target_mwh


def _reachable_mw(problem: Problem) -> xr.DataArray:
    return xr.where(problem.can_be_finished, problem.potential_mw, problem.existing_mw)


def _first_above(amount: xr.DataArray, limit: xr.DataArray) -> int | None:
    """The first year in which ``amount`` is clearly above ``limit``."""
    years = amount.year[amount > limit * (1 + 1e-9) + _NOISE]
    return int(years[0]) if len(years) else None


def _amount(value: Any) -> str:
    return f"{float(value):,.0f}" if value >= 1000 else f"{float(value):.4g}"


def _shares_do_not_add_up(problem: Problem) -> Iterator[str]:
    count, policy = len(problem.sources), problem.policy
    if not (_needed_mwh(problem).any() or problem.existing_mw.any()):
        return
    for key, sign in (("min_source_share", 1), ("max_source_share", -1)):
        share = getattr(policy, key)
        if sign * (count * share - 1) > 1e-9:
            yield (
                f"`regional.{key}` is {share:g}, so the shares of the {count} source{'s' * (count > 1)} add up to "
                f"at {'least' if sign > 0 else 'most'} {count * share:g}, and not to 1."
            )


def _target_is_out_of_reach(problem: Problem) -> Iterator[str]:
    islands = problem.islands()
    # As printed, an island is balanced over the whole horizon, so its single years prove nothing.
    for regions in [list(problem.regions), *(islands if len(islands) > 1 and not problem.printed else [])]:
        needed = _needed_mwh(problem) * problem.share.sel(region=regions).sum()
        whole, in_time = (
            (capacity_mw * problem.mwh_per_mw).sel(region=regions).sum(["region", "source"])
            for capacity_mw in (problem.potential_mw, _reachable_mw(problem))
        )
        if (year := _first_above(needed, in_time)) is None:
            continue
        where = "" if len(regions) == len(problem.regions) else f" in {listing(regions)}"
        need = f"In {year} renewables must make {_amount(needed.sel(year=year))} MWh{where}"
        if _first_above(needed.sel(year=[year]), whole):
            yield f"{need}, but the whole potential gives only {_amount(whole)} MWh."
        else:
            late = problem.construction_years[~problem.can_be_finished.sel(year=year)].to_series()
            ready = listing(f"{source} in {problem.years[0] + years - 1}" for source, years in late.items())
            yield (
                f"{need}, but what exists or can be finished by then gives only {_amount(in_time.sel(year=year))} MWh. "
                f"The first new plants are ready later: {ready}."
            )
        if not where:
            return


def _too_much_exists(problem: Problem) -> Iterator[str]:
    existing = (problem.existing_mw * problem.mwh_per_mw).sum()
    if year := _first_above(existing.broadcast_like(problem.demand_mwh), problem.demand_mwh):
        yield (
            f"Existing plants make {_amount(existing)} MWh a year, but demand in {year} is only "
            f"{_amount(problem.demand_mwh.sel(year=year))} MWh, and the model curtails nothing."
        )


def _trajectory_is_out_of_reach(problem: Problem) -> Iterator[str]:
    for source in problem.sources:
        least, most = problem.min_mw.sel(source=source), problem.max_mw.sel(source=source)
        reachable = _reachable_mw(problem).sel(source=source).sum("region")
        if year := _first_above(least, reachable):
            yield (
                f"The trajectory of {source} asks for {_amount(least.sel(year=year))} MW in {year}, but potential and "
                f"construction time allow only {_amount(reachable.sel(year=year))} MW."
            )
        existing = problem.existing_mw.sel(source=source).sum()
        if year := _first_above(existing.broadcast_like(most), most):
            yield (
                f"The trajectory of {source} allows {_amount(most.sel(year=year))} MW in {year}, but "
                f"{_amount(existing)} MW exist, and no plant retires."
            )


def _limits(problem: Problem) -> list[Limit]:
    """Those that are set. As printed, the target has no effect."""
    policy = problem.policy
    is_set = {
        "budget": (problem.budget < float("inf")).any(),
        "target": problem.renewable_share.any() and not problem.printed,
        "source_shares": policy.min_source_share > 0 or policy.max_source_share < 1,
        "potential_use": policy.min_potential_use,
        "trajectories": problem.min_mw.any() or (problem.max_mw < float("inf")).any(),
    }
    return [limit for limit in get_args(Limit) if is_set[limit]]


def _remedies(problem: Problem, limits: Sequence[Limit], options: Mapping[str, Any]) -> list[str]:
    """The least easing of ``limits`` that allows a plan. Empty if none does."""
    if not limits or not try_to_solve(program := Program(problem, ease=limits), options):
        return []
    missed = {limit: excess.solution.to_series() for limit, excess in program.excess.items()}
    return [
        f"- {_remedy(program, limit, excess[excess > _NOISE])}."
        for limit, excess in missed.items()
        if (excess > _NOISE).any()
    ]


def _remedy(program: Program, limit: Limit, excess: pd.Series) -> str:
    """Budgets and targets are given for every year and rounded to the safe side, so that the advice can be followed."""
    problem = program.problem
    if limit == "budget":
        amounts = (f"{math.ceil(round(extra * program.money_unit, 3)):,} in {year}" for year, extra in excess.items())
        return f"Raise the budget, of which a region may spend only its share, by {', '.join(amounts)}"
    if limit == "target":
        reached = (problem.target_mwh.to_series() - HOURS_PER_YEAR * excess) / problem.demand_mwh.to_series()
        shares = (f"{max(math.floor(round(1e6 * reached[year], 3)), 0) / 1e6:g} in {year}" for year in excess.index)
        return f"Lower the renewable share to {', '.join(shares)}"
    if limit == "potential_use":
        short = (f"{region} falls {_amount(mw)} MW short" for region, mw in excess.items())
        return f"Lower `regional.min_potential_use`: {listing(short, _SHOWN)}"
    misses = listing((f"{key[0]} by {_amount(mw)} MW in {key[1]}" for key, mw in excess.items()), _SHOWN)
    if limit == "source_shares":
        return f"Widen `regional.min_source_share` or `regional.max_source_share`, which are missed for {misses}"
    return f"Widen the trajectories, which are missed for {misses}"
