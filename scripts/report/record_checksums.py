import pandas as pd

from sitegrid.core.store import save_table
from sitegrid.workflow.job import Job, run_job
from sitegrid.workflow.results import checksum_rows


def main(job: Job) -> None:
    files = dict(zip(job.params.names, job.input.files, strict=True))
    save_table(pd.DataFrame(checksum_rows(files, job.params.urls)), job.output.checksums)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
