from sitegrid.inputs.remote.download import fetch
from sitegrid.workflow.job import Job, run, tell


def main(job: Job) -> None:
    fetch(job.params.url, job.output.file, job.params.sha256, progress=tell)


run(main, snakemake)  # type: ignore[name-defined]
