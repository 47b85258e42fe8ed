"""Choose the hybrid plant again at other fuel prices and discount rates.

Reads
-----
- ``site``: the hourly load, the capacity factors and the catalogue

Writes
------
- ``rows``: a row of sweep.csv for each fuel price and discount rate
"""

from sitegrid.companions.hybrid.config import Plant
from sitegrid.companions.hybrid.design import Optimiser
from sitegrid.companions.hybrid.problem import from_dataset
from sitegrid.companions.hybrid.sweep import sweep
from sitegrid.core.files import write_json
from sitegrid.core.store import open_dataset
from sitegrid.workflow.job import Job, run_job


def main(job: Job) -> None:
    with open_dataset(job.input.site) as site:
        problem = from_dataset(site, Plant(**job.params.settings))
    optimiser = Optimiser(job.params.solver_options)
    rows = sweep(problem, optimiser, job.params.changes)
    write_json(rows, job.output.rows)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
