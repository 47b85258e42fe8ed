"""Record which input files the study used, so that a reader can check that they have the same ones.

Reads
-----
- ``files``: every input file

Writes
------
- ``checksums``: the SHA-256 and size of each file, and the address of each download
"""

import pandas as pd

from sitegrid.core.store import save_table
from sitegrid.workflow.job import Job, run_job
from sitegrid.workflow.results import checksum_rows


def main(job: Job) -> None:
    files = dict(zip(job.params.names, job.input.files, strict=True))
    rows = checksum_rows(files, job.params.urls)
    save_table(pd.DataFrame(rows), job.output.checksums)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
