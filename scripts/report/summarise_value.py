"""Compare VALUE with the other schemes, and with the lower bound on the cost of any selection.

Reads
-----
- ``priced``: the costs and the lower bound on the periods that VALUE priced, with and without quotas
- ``summary``: the cost of each sizing run

Writes
------
- ``bounds``: the most that any selection could save on the periods priced
- ``savings``: what VALUE saves in the years kept back, and in the years priced
"""

import pandas as pd

from sitegrid.core.store import load_table, save_table
from sitegrid.report.value import above_bound, savings
from sitegrid.workflow.job import Job, run_job


def main(job: Job) -> None:
    priced = pd.concat([load_table(path) for path in job.input.priced], ignore_index=True)
    bounds = above_bound(priced)
    save_table(bounds.assign(data=job.params.data), job.output.bounds, float_format="%.10g")

    priced_years, kept_back_years = job.params.years
    saved = savings(load_table(job.input.summary), priced_years, kept_back_years)
    save_table(saved.assign(data=job.params.data), job.output.savings, float_format="%.10g")


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
