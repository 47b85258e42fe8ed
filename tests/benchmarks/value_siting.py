"""VALUE against the cheaper of PROD and COMP, on a synthetic system of the paper's size.

All three choose on eight years, of which VALUE prices one composite. Each is then sized in each kept-back year.
Targets: at least 5 % cheaper without quotas and not dearer with them, in at most the time of eight sizing runs.
Time is processor time, which other jobs on the machine disturb least.
"""

import logging
import sys
import time
import warnings
from functools import partial

import numpy as np
from europe import PERIODS_PER_YEAR, QUOTAS, SITE_GW, Europe

from sitegrid import optimize, select_sites
from sitegrid.config.stages import Sizing, Value
from sitegrid.schemes.coverage import coverage_threshold as threshold
from sitegrid.schemes.task import siting_problem
from sitegrid.schemes.value import search
from sitegrid.schemes.value.sample import composite_periods
from sitegrid.sizing.network import build_network

PRICED_YEARS, KEPT_BACK_YEARS = 8, 2
SETTINGS = Sizing()


def proxies(system, problem):
    factors, selected = system.site_factors.to_numpy().T, problem.quotas.sum()
    prod = problem.best_by(factors.mean(axis=1))
    coverage = SITE_GW * factors >= 0.3 * system.load_gw.sum(axis=1).to_numpy() / selected
    comp = select_sites(coverage, threshold(selected, 0.5), problem.quotas, problem.regions, problem.legacy, start=prod)
    return {"PROD": prod, "COMP": comp.sites}


def compare(partitioned, threads):
    solve = partial(optimize, solver="staged", solver_options={"fallback": False}, threads=threads)
    europe = Europe(PRICED_YEARS + KEPT_BACK_YEARS)
    everything = europe.system(europe.candidates.index, slice(PRICED_YEARS * PERIODS_PER_YEAR))
    problem = siting_problem(everything.sites, QUOTAS.quota, partitioned)
    selections = proxies(everything, problem)

    seconds, price = [], search.price

    def timed_price(*arguments):
        began = time.process_time()
        found = price(*arguments)
        seconds.append(time.process_time() - began)
        return found

    search.price, began = timed_price, time.process_time()
    everything = everything.at(composite_periods(everything, 1, SETTINGS.peak_share))
    found = search.select_by_value(everything, SETTINGS, problem, selections, solve, Value().rounds)
    # The first two calls are plain sizing runs of PROD and COMP over the same periods.
    runs = (time.process_time() - began) / np.mean(seconds[:2])
    search.price, selections["VALUE"] = price, found.sites
    above = ", ".join(f"{name} {cost / found.lower_bound_meur - 1:.2%}" for name, cost in found.costs_meur.items())
    print(f"Above the bound of {found.lower_bound_meur:.0f} on the periods priced: {above}.", flush=True)

    totals = dict.fromkeys(selections, 0.0)
    for year in range(PRICED_YEARS, PRICED_YEARS + KEPT_BACK_YEARS):
        for name, sites in selections.items():
            periods = slice(year * PERIODS_PER_YEAR, (year + 1) * PERIODS_PER_YEAR)
            solve(network := build_network(europe.system(europe.candidates.index[sites], periods), SETTINGS))
            totals[name] += network.objective
            print(f"Kept-back year {year + 1}, {name}: {network.objective:.0f} million EUR", flush=True)
    saving, target = 1 - totals["VALUE"] / min(totals["PROD"], totals["COMP"]), 0 if partitioned else 0.05
    print(f"Saving {saving:.2%} (target {target:.0%}), in the time of {runs:.1f} sizing runs (target 8).", flush=True)
    return saving >= target and runs <= 8


def main():
    """With --quotas or --no-quotas only that case runs, on one thread, so that the two can run side by side."""
    warnings.simplefilter("ignore")
    logging.basicConfig(level=logging.ERROR, stream=sys.stdout, format="%(message)s", force=True)
    search.logger.setLevel(logging.INFO)
    cases = [partitioned for partitioned, flag in ((True, "--quotas"), (False, "--no-quotas")) if flag in sys.argv]
    met = [compare(partitioned, 1 if cases else 2) for partitioned in cases or (True, False)]
    return all(met)


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
