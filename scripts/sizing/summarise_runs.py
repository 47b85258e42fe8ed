"""Gather the sizing runs into four tables.

Reads
-----
- ``outcomes``: the cost, emissions, capacities and farms of each run

Writes
------
- ``summary``: a row for each run
- ``costs``: a row for each run and technology
- ``farms``: a row for each run and site
- ``lines``: a row for each run and line or cable
"""

from sitegrid.core.files import read_json
from sitegrid.core.store import save_table
from sitegrid.report.summary import all_rows, summarise
from sitegrid.sizing.system import LINE_COLUMNS
from sitegrid.workflow.job import Job, run_job


def main(job: Job) -> None:
    outcomes = [read_json(path) for path in job.input.outcomes]
    summary, costs = summarise(outcomes)
    save_table(summary, job.output.summary, "%.10g")
    save_table(costs, job.output.costs, "%.10g")
    save_table(all_rows(outcomes, "farms", ["site"]), job.output.farms, "%.10g")
    save_table(all_rows(outcomes, "lines", LINE_COLUMNS), job.output.lines, "%.10g")


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
