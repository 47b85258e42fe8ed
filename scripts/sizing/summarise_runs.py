"""Gather the sizing runs into three tables.

Reads
-----
- ``outcomes``: the cost, emissions, capacities and farms of each run

Writes
------
- ``summary``: a row for each run
- ``costs``: a row for each run and technology
- ``farms``: a row for each run and site
"""

from sitegrid.core.files import read_json
from sitegrid.core.store import save_table
from sitegrid.report.summary import all_farms, summarise
from sitegrid.workflow.job import Job, run_job


def main(job: Job) -> None:
    outcomes = [read_json(path) for path in job.input.outcomes]
    summary, costs = summarise(outcomes)
    save_table(summary, job.output.summary, "%.10g")
    save_table(costs, job.output.costs, "%.10g")
    save_table(all_farms(outcomes), job.output.farms, "%.10g")


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
