import pandas as pd

from sitegrid.core.store import save_table
from sitegrid.workflow.job import Job, run
from sitegrid.workflow.results import checksum_rows


def main(job: Job) -> None:
    files = dict(zip(job.params.names, job.input.files, strict=True))
    save_table(pd.DataFrame(checksum_rows(files, job.params.urls)), job.output.checksums)


run(main, snakemake)  # type: ignore[name-defined]
