"""Wakes and site costs on a synthetic system of the paper's size: 27 buses, 2,472 candidates and 353 sites.

python tests/benchmarks/wakes.py speed      sizing and VALUE, against the same without wakes and under `paper`
python tests/benchmarks/wakes.py memory     the wakes of 25,000 candidates
python tests/benchmarks/wakes.py savings quotas|no-quotas
                                            all four schemes, in two years that none of them has seen

The first two fail if a ratio or the memory is over its limit. The third only reports.
"""

import logging
import sys
import time
import tracemalloc
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
from europe import PERIODS_PER_YEAR, QUOTAS, Europe
from value_siting import select_prod_and_comp

from sitegrid import farm_output
from sitegrid.config.assumptions import DISCOUNT_RATE, WAKE_STRENGTH
from sitegrid.config.stages import Sizing, Value
from sitegrid.resource.surroundings import mean_factor_alone
from sitegrid.schemes.task import siting_problem
from sitegrid.schemes.value.sample import composite_periods
from sitegrid.schemes.value.scheme import select_by_value
from sitegrid.schemes.value.with_wakes import select_with_wakes
from sitegrid.sizing.size import size_system
from sitegrid.sizing.solver import Solver
from sitegrid.sizing.wakes.mixing import LayoutMixer
from sitegrid.sizing.wakes.rounds import settle_layout
from sitegrid.sizing.wakes.sites import WakeSites

# With the paper's CO2 budget, wakes would leave the sites too little output, and that shortage would set the cost.
PLANNING = Sizing(discount_rate=DISCOUNT_RATE, co2_share=0.2)
PRICED_YEARS, KEPT_BACK_YEARS = 8, 2
MOST_TIMES_AS_LONG = 3
MOST_GB = 2


def three_selections(system, problem):
    wakes = system.wakes
    alone = mean_factor_alone(system.sites, [wakes.speeds_m_s], wakes.curves, wakes.strength)
    return select_prod_and_comp(system, problem) | {"LCOE": problem.best_by(alone / system.sites.yearly_eur_per_kw)}


def timed(label, function, *arguments):
    began = time.perf_counter()
    result = function(*arguments)
    seconds = time.perf_counter() - began
    print(f"{label}: {seconds:.0f} s", flush=True)
    return result, seconds


def print_bound(found):
    above = ", ".join(f"{name} {cost / found.lower_bound_meur - 1:.2%}" for name, cost in found.costs_meur.items())
    print(f"Above the bound of {found.lower_bound_meur:.0f} on the periods priced: {above}.", flush=True)


def speed():
    """One year in periods of three hours, with quotas, on two threads."""
    solver = Solver("staged", {}, threads=2)
    europe = Europe()
    paper, planning = europe.system(europe.candidates.index), europe.planning_system(europe.candidates.index)
    problem = siting_problem(paper.sites, QUOTAS.quota, partitioned=True)
    starts = three_selections(planning, problem)
    # This compiles the solver, or loads it.
    size_system(europe.system(europe.best_sites(), slice(40)), Sizing(), solver)

    selected = planning.of_sites(starts["LCOE"])
    _, without_s = timed("Sizing without wakes", size_system, replace(selected, wakes=None), PLANNING, solver)
    _, with_s = timed("Sizing with wakes", size_system, selected, PLANNING, solver)
    print(f"Sizing with wakes takes {with_s / without_s:.2f} times as long.", flush=True)

    rounds = Value().rounds
    paper_starts = select_prod_and_comp(paper, problem)
    _, paper_s = timed(
        "VALUE under paper", select_by_value, paper, Sizing(), problem, paper_starts, solver.optimize, rounds
    )
    found, planning_s = timed(
        "VALUE under planning", select_with_wakes, planning, PLANNING, problem, starts, solver, rounds
    )
    print_bound(found)
    print(f"VALUE under planning takes {planning_s / paper_s:.2f} times as long.")
    return max(with_s / without_s, planning_s / paper_s) <= MOST_TIMES_AS_LONG


def memory():
    """A month of hours at 25,000 sites that are all built. The memory does not depend on the hours."""
    rng = np.random.default_rng(0)
    lon, lat = np.meshgrid(np.arange(200) / 4, 40 + np.arange(125) / 4)
    sites = pd.DataFrame({"lon": lon.ravel(), "lat": lat.ravel(), "capacity_gw": 1.3, "area_km2": 220.0})
    wind = pd.DataFrame(10 * rng.weibull(2.3, (744, len(sites))))
    tracemalloc.start()
    factors, _ = timed("Wakes", farm_output, wind, sites)
    beyond_gb = (tracemalloc.get_traced_memory()[1] - factors.memory_usage().sum()) / 1e9
    print(f"They need {beyond_gb:.2f} GB beyond the series.")
    return beyond_gb < MOST_GB


def in_days(system):
    """Return the system in periods of a day. The wakes are still worked out for every three hours."""

    def means(series):
        return series.groupby(np.arange(len(series)) // 8).mean().set_axis(series.index[::8])

    speeds = system.wakes.speeds_m_s
    return replace(
        system,
        step_hours=24,
        load_gw=means(system.load_gw),
        site_factors=means(system.site_factors),
        factors={kind: means(series) for kind, series in system.factors.items()},
        inflow_gw=means(system.inflow_gw),
        wakes=replace(system.wakes, speeds_m_s=speeds.reshape(len(speeds) // 8, 8, -1)),
    )


def savings(case):
    """All choose on eight years, of which VALUE prices one composite. It runs on one thread, beside the other case."""
    solver = Solver("staged", {}, threads=1)
    europe = Europe(PRICED_YEARS + KEPT_BACK_YEARS)
    seen = in_days(europe.planning_system(europe.candidates.index, slice(PRICED_YEARS * PERIODS_PER_YEAR)))
    problem = siting_problem(seen.sites, QUOTAS.quota, partitioned=case == "quotas")
    selections = three_selections(seen, problem)
    composite = seen.at(composite_periods(seen, 1, PLANNING.peak_share))
    found = select_with_wakes(composite, PLANNING, problem, selections, solver, Value().rounds)
    print_bound(found)
    selections["VALUE"] = found.sites

    years = []
    for year in range(PRICED_YEARS, PRICED_YEARS + KEPT_BACK_YEARS):
        periods = slice(year * PERIODS_PER_YEAR, (year + 1) * PERIODS_PER_YEAR)
        system = in_days(europe.planning_system(europe.candidates.index, periods))
        years.append((system, LayoutMixer(system, PLANNING, solver), {}))

    def kept_back_cost(scheme, strength):
        """The cost at which the rounds settle. Those at another strength start from the base case's result."""
        cost_meur = lost_gwh = 0
        for system, mixer, first_mixes in years:
            selected = system.of_sites(selections[scheme])
            sites = WakeSites(replace(selected, wakes=replace(selected.wakes, strength=strength)), PLANNING)
            mix = settle_layout(sites, mixer, PLANNING, first_mixes.get(scheme))
            first_mixes.setdefault(scheme, mix)
            cost_meur += mix.cost / len(years)
            output_gw = mixer.network.model["Generator-p"].solution.to_pandas()
            lost_gwh += 24 * output_gw.filter(like="lost_load").sum(axis=None) / len(years)
        print(f"Strength {strength}, {scheme}: {cost_meur:.0f} million EUR, {lost_gwh:.0f} GWh unserved.", flush=True)
        return cost_meur

    costs = {scheme: kept_back_cost(scheme, WAKE_STRENGTH) for scheme in selections}
    best_rival = min(costs.keys() - {"VALUE"}, key=costs.get)
    for strength in (1, 0.3):
        for scheme in (best_rival, "VALUE"):
            kept_back_cost(scheme, strength)
    return True


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    logging.basicConfig(level=logging.ERROR, stream=sys.stdout, format="%(asctime)s %(message)s", force=True)
    for name in ("sitegrid.schemes", "sitegrid.sizing.wakes"):
        logging.getLogger(name).setLevel(logging.INFO)
    parts = {"speed": speed, "memory": memory, "savings": savings}
    sys.exit(0 if parts[sys.argv[1]](*sys.argv[2:]) else 1)
