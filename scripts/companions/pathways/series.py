from sitegrid.companions.pathways.built_in import series
from sitegrid.companions.pathways.catalogue import FILES
from sitegrid.core.store import save_table
from sitegrid.workflow.job import Job, run_job


def main(job: Job) -> None:
    files = dict(zip(FILES[job.params.dataset], job.input.files, strict=True))
    save_table(series(job.params.dataset, files), job.output.series)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
