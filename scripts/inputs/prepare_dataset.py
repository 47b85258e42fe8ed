from sitegrid.core.files import write_json
from sitegrid.datasets.adapters import prepare
from sitegrid.datasets.request import Request
from sitegrid.workflow.job import Job, run


def main(job: Job) -> None:
    request = Request(dict(zip(job.params.names, job.input.files, strict=True)), **job.params.scope)
    prepare(job.params.dataset, job.wildcards.key, request, job.output.file)
    write_json(request.notes, job.output.notes)


run(main, snakemake)  # type: ignore[name-defined]
