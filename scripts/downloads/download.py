"""Fetch one file and verify it, unless resources/downloads/ already holds it.

Reads
-----
- The address ``url``, or the folder SITEGRID_MIRROR if that is set

Writes
------
- The file, in resources/downloads/, where it stays
- ``link``: a link to it
"""

from sitegrid.datasets.catalogue import Pin
from sitegrid.workflow.downloads import link, stored_download
from sitegrid.workflow.job import Job, run_job, show_status


def main(job: Job) -> None:
    pin = Pin(job.params.url, job.params.sha256, size_mb=None)
    stored = stored_download(job.wildcards.name, pin, progress=show_status)
    link(stored, job.output.link)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
