"""Write one input from a built-in data set, in the format that users supply.

Reads
-----
- ``files``: the public or bundled files that the data set is made from

Writes
------
- ``file``: a table, a series, shapes or a raster
- ``notes``: its stand-ins and assumptions, for the report
"""

from sitegrid.core.files import write_json
from sitegrid.datasets.adapters import prepare
from sitegrid.datasets.request import Request
from sitegrid.workflow.job import Job, run_job


def main(job: Job) -> None:
    request = Request(dict(zip(job.params.names, job.input.files, strict=True)), **job.params.scope)
    prepare(job.params.dataset, job.wildcards.key, request, job.output.file)
    write_json(request.notes, job.output.notes)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
