"""Compare VALUE with the cheapest selection of PROD or COMP, on a synthetic system of the paper's size.

All three choose on eight years, of which VALUE prices one composite. Each selection is then sized in two further
years, which none of them has seen. Without quotas, the selections that PROD and COMP make with quotas are allowed
too, so they are sized as well. Time is processor time, which other jobs on the machine disturb least.

The benchmark fails if VALUE is dearer than such a selection, or takes longer than eight sizing runs. Without quotas
it also fails if VALUE saves under 5 % against the selections that PROD and COMP make without quotas.
"""

import logging
import sys
import time
import warnings
from functools import partial

import numpy as np
import pandas as pd
from europe import PERIODS_PER_YEAR, QUOTAS, SITE_GW, Europe

from sitegrid import optimize, select_sites
from sitegrid.config.stages import Sizing, Value
from sitegrid.report.summary import quota_words
from sitegrid.report.value import savings
from sitegrid.schemes.coverage import coverage_threshold
from sitegrid.schemes.task import siting_problem
from sitegrid.schemes.value import scheme as value_scheme
from sitegrid.schemes.value.sample import composite_periods
from sitegrid.sizing.build import build_network

PRICED_YEARS, KEPT_BACK_YEARS = 8, 2
FIRST_YEAR = 2001
SETTINGS = Sizing()


def select_prod_and_comp(system, problem):
    factors, selected = system.site_factors.to_numpy().T, problem.quotas.sum()
    prod = problem.best_by(factors.mean(axis=1))
    coverage = SITE_GW * factors >= 0.3 * system.load_gw.sum(axis=1).to_numpy() / selected
    threshold = coverage_threshold(selected, 0.5)
    comp = select_sites(coverage, threshold, problem.quotas, problem.regions, problem.legacy, start=prod)
    return {"PROD": prod, "COMP": comp.sites}


def select_value(system, problem, starts, solve):
    """Return VALUE's sites, and the time that it took in units of one sizing run."""
    seconds, price = [], value_scheme.price

    def timed_price(*arguments):
        began = time.process_time()
        found = price(*arguments)
        seconds.append(time.process_time() - began)
        return found

    value_scheme.price, began = timed_price, time.process_time()
    composite = system.at(composite_periods(system, 1, SETTINGS.peak_share))
    found = value_scheme.select_by_value(composite, SETTINGS, problem, starts, solve, Value().rounds)
    # The first two calls are plain sizing runs of PROD and COMP over the same periods.
    sizing_runs = (time.process_time() - began) / np.mean(seconds[:2])
    value_scheme.price = price
    above = ", ".join(f"{name} {cost / found.lower_bound_meur - 1:.2%}" for name, cost in found.costs_meur.items())
    print(f"Above the bound of {found.lower_bound_meur:.0f} on the periods priced: {above}.", flush=True)
    return found.sites, sizing_runs


def size_in_kept_back_years(europe, selections, partitioned, solve):
    """Return a row of the summary for each selection in each year kept back."""
    rows = []
    for year in range(PRICED_YEARS, PRICED_YEARS + KEPT_BACK_YEARS):
        periods = slice(year * PERIODS_PER_YEAR, (year + 1) * PERIODS_PER_YEAR)
        for scheme, sites in selections.items():
            network = build_network(europe.system(europe.candidates.index[sites], periods), SETTINGS)
            solve(network)
            cost_meur = network.objective
            print(f"Year {year + 1}, {scheme} {quota_words(partitioned)}: {cost_meur:.0f} million EUR", flush=True)
            run = {"scheme": scheme, "partitioned": partitioned, "weather_year": str(FIRST_YEAR + year)}
            rows.append(run | {"capex_multiplier": 1.0, "variant": "", "system_cost_meur": cost_meur})
    return rows


def compare(cases, threads):
    """Run VALUE in each of the ``cases``, True for quotas and False for none. Return whether it did well enough."""
    solve = partial(optimize, solver="staged", solver_options={"fallback": False}, threads=threads)
    europe = Europe(PRICED_YEARS + KEPT_BACK_YEARS)
    system = europe.system(europe.candidates.index, slice(PRICED_YEARS * PERIODS_PER_YEAR))
    rows, sizing_runs = [], {}
    # PROD and COMP with quotas are rivals in both cases.
    for partitioned in sorted({True, *cases}, reverse=True):
        problem = siting_problem(system.sites, QUOTAS.quota, partitioned)
        selections = select_prod_and_comp(system, problem)
        if partitioned in cases:
            selections["VALUE"], sizing_runs[partitioned] = select_value(system, problem, selections, solve)
        rows += size_in_kept_back_years(europe, selections, partitioned, solve)

    years = range(FIRST_YEAR, FIRST_YEAR + PRICED_YEARS + KEPT_BACK_YEARS)
    saved = savings(pd.DataFrame(rows), years[:PRICED_YEARS], years[PRICED_YEARS:])
    totals = saved[(saved.years == "kept back") & (saved.weather_year == "sum")]
    for total in totals.itertuples():
        print(
            f"VALUE {quota_words(total.partitioned)} saves {total.saving_against_best_percent:.2f} % against "
            f"{total.best_rival} in the years kept back ({total.saving_percent:.2f} % under the same rule on quotas), "
            f"in the time of {sizing_runs[total.partitioned]:.1f} sizing runs."
        )
    never_dearer = (totals.saving_against_best_percent >= 0).all()
    saves_enough = (totals.saving_percent[~totals.partitioned] >= 5).all()
    return never_dearer and saves_enough and max(sizing_runs.values()) <= 8


def main():
    """With --quotas or --no-quotas only that case runs, on one thread, so that the two can run side by side."""
    warnings.simplefilter("ignore")
    logging.basicConfig(level=logging.ERROR, stream=sys.stdout, format="%(message)s", force=True)
    value_scheme.logger.setLevel(logging.INFO)
    cases = [partitioned for partitioned, flag in ((True, "--quotas"), (False, "--no-quotas")) if flag in sys.argv]
    if cases:
        return compare(cases, threads=1)
    return compare([True, False], threads=2)


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
