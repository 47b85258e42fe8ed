import pandas as pd

from sitegrid.core.store import load_table, save_table
from sitegrid.report.value import above_bound, savings
from sitegrid.workflow.job import Job, run_job


def main(job: Job) -> None:
    tables = {
        job.output.bounds: above_bound(pd.concat(map(load_table, job.input.priced), ignore_index=True)),
        job.output.savings: savings(load_table(job.input.summary), *job.params.years),
    }
    for path, table in tables.items():
        save_table(table.assign(data=job.params.data), path, "%.10g")


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
