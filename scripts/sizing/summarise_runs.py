"""Gather the sizing runs into two tables.

Reads
-----
- ``outcomes``: the cost, emissions and capacities of each run

Writes
------
- ``summary``: a row for each run
- ``costs``: a row for each run and technology
"""

from sitegrid.core.files import read_json
from sitegrid.core.store import save_table
from sitegrid.report.summary import summarise
from sitegrid.workflow.job import Job, run_job


def main(job: Job) -> None:
    summary, costs = summarise([read_json(path) for path in job.input.outcomes])
    save_table(summary, job.output.summary, "%.10g")
    save_table(costs, job.output.costs, "%.10g")


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
