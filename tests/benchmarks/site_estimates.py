"""The error of the estimates in value/sites.csv, against sizing the system again with each swap. All is synthetic.

Three countries have a year in daily periods, without wakes. Each swap is the one that the estimate assumes.
"""

import logging
import warnings
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from europe import QUOTAS, Europe

from sitegrid import optimize
from sitegrid.config.stages import Sizing
from sitegrid.schemes.task import siting_problem
from sitegrid.schemes.value.pricing import price
from sitegrid.schemes.value.scheme import select_by_value
from sitegrid.schemes.value.swaps import with_swap_estimates

COUNTRIES = ["GB", "NL", "DE"]
SWAPS_OF_EACH_KIND = 8


def main():
    warnings.simplefilter("ignore")
    logging.disable(logging.WARNING)
    europe, settings = Europe(), Sizing(co2_share=0.3)
    # Nine periods of three hours are a day and an eighth, so the sample holds every time of day.
    system = replace(europe.system(europe.candidates.index, slice(None, None, 9), COUNTRIES), step_hours=27)
    problem = siting_problem(system.sites, QUOTAS.quota[COUNTRIES], partitioned=True)
    solve = partial(optimize, solver="staged", threads=1)
    starts = {"PROD": problem.best_by(system.site_factors.mean())}
    chosen = select_by_value(system, settings, problem, starts, solve, rounds=3)
    worth = with_swap_estimates(chosen.worth(), chosen.sites, problem).reset_index()

    rng, rows = np.random.default_rng(0), []
    is_free = ~problem.legacy
    for kind, is_selected in (("rule_out", True), ("force_in", False)):
        column = f"{kind}_estimate_meur"
        options = np.flatnonzero(is_free & (worth.selected == is_selected) & worth[column].notna())
        for site in rng.choice(options, SWAPS_OF_EACH_KIND, replace=False):
            others = worth.net_meur[
                is_free & (problem.regions == problem.regions[site]) & (worth.selected != is_selected)
            ]
            swapped = np.setxor1d(chosen.sites, [site, others.idxmax() if is_selected else others.idxmin()])
            exact_meur = price(system, settings, problem, swapped, solve).cost - chosen.costs_meur["VALUE"]
            rows.append({"kind": kind, "estimate_meur": worth[column][site], "exact_meur": exact_meur})
    table = pd.DataFrame(rows)
    print(table.round(2).to_string())
    for kind, swaps in table.groupby("kind"):
        errors = swaps.estimate_meur - swaps.exact_meur
        print(
            f"{kind}: the exact cost is {swaps.exact_meur.mean():.2f} million EUR on average. The estimate is off by "
            f"{errors.mean():+.2f} on average, and by {errors.abs().max():.2f} at most."
        )


if __name__ == "__main__":
    main()
