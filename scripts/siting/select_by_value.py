"""Select sites under a scheme that sizes the system, such as VALUE.

The scheme sees only the priced years, or composite years made from them.

Reads
-----
- ``profiles``, ``assessment``: the wind of every candidate and, if the study has them, its costs and surroundings
- ``quotas``: the number of sites for each country
- ``starts``: other schemes' sites
- ``cables``: the cables of the hubs
- ``network``: the user's own network, or else these:
- ``technologies``, ``fleet``, ``buses``, ``links``: the costs, the existing plants and the grid
- ``demand``, ``onshore``, ``pv``, ``hydro``: the national series

Writes
------
- ``sites``: the selected sites, as CSV
- ``shapes``: the same as GeoJSON
- ``costs``: the system cost of the selection and of each start, and a lower bound on any selection
- ``worth``: what each candidate is worth at the prices of the selection
"""

import pandas as pd

from sitegrid.core.store import save_table
from sitegrid.schemes.task import SizingModel
from sitegrid.schemes.value.sample import composite_periods
from sitegrid.schemes.value.swaps import with_swap_estimates
from sitegrid.sizing.system import System
from sitegrid.workflow.job import Job, run_job
from sitegrid.workflow.selections import select_and_save
from sitegrid.workflow.systems import load_system, sizing_settings, study_solver


def main(job: Job) -> None:
    settings = sizing_settings(job)
    system = load_system(job, job.params.years)
    if job.params.composites and isinstance(system, System):
        system = system.at(composite_periods(system, job.params.composites, settings.peak_share))

    selection, problem = select_and_save(job, SizingModel(system, settings, study_solver(job)))

    costs = {
        "partitioned": job.wildcards.partitioning == "partitioned",
        "scheme": list(selection.costs_meur),
        "cost_meur": list(selection.costs_meur.values()),
        "lower_bound_meur": selection.lower_bound_meur,
        "hours": system.hours,
    }
    save_table(pd.DataFrame(costs), job.output.costs)
    worth = pd.DataFrame(index=system.sites.index)
    if selection.worth:
        worth = with_swap_estimates(selection.worth(), selection.sites, problem)
    save_table(worth.reset_index().assign(partitioned=costs["partitioned"]), job.output.worth)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
