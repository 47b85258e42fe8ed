"""Copy one of the workflow's own tables into the study's folder.

Rules read the copy. Its path and date stay the same when sitegrid is moved or installed again, so they do not run
again.

Reads
-----
- The file ``name`` in the install

Writes
------
- ``file``: the same bytes
"""

import shutil
from pathlib import Path

from sitegrid.core.files import atomic
from sitegrid.workflow.job import Job, run_job


def main(job: Job) -> None:
    workflow_folder = Path(__file__).parents[2]
    with atomic(job.output.file) as scratch:
        shutil.copyfile(workflow_folder / job.wildcards.name, scratch)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
