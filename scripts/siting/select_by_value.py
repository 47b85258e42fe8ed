from functools import partial

import pandas as pd

from sitegrid.config.stages import Sizing
from sitegrid.core.store import load_table, save_table
from sitegrid.resource.profiles import profile_blocks, profile_sites
from sitegrid.schemes.problem import study_problem
from sitegrid.schemes.value.sample import composite_periods
from sitegrid.schemes.value.search import select_by_value
from sitegrid.workflow.job import Job, run
from sitegrid.workflow.selections import save_selection
from sitegrid.workflow.systems import load_system, solve


def main(job: Job) -> None:
    sites, years, settings = profile_sites(job.input.profiles), job.params.years, Sizing(**job.params.settings)
    partitioned = job.wildcards.partitioning == "partitioned"
    system = load_system(job, years, sites, pd.concat(profile_blocks(job.input.profiles, years)))
    if job.params.composites:
        system = system.at(composite_periods(system, job.params.composites, settings.peak_share))
    problem = study_problem(sites, load_table(job.input.quotas, "country").quota, partitioned)
    starts = {name: sites.index.get_indexer(load_table(job.input[name], "site").index) for name in ("PROD", "COMP")}
    found = select_by_value(system, settings, problem, starts, partial(solve, job), job.params.rounds)
    costs = pd.DataFrame({"partitioned": partitioned, "scheme": list(found.costs), "cost_meur": found.costs.values()})
    save_table(costs.assign(lower_bound_meur=found.lower_bound, hours=system.hours), job.output.costs)
    save_selection(job, sites.iloc[found.sites])


run(main, snakemake)  # type: ignore[name-defined]
