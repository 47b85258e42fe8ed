from sitegrid.core.geometry import Grid
from sitegrid.core.timeline import study_hours
from sitegrid.datasets.synthetic_weather import write_cutout
from sitegrid.workflow.job import Job, run


def main(job: Job) -> None:
    grid = Grid.covering(job.params.bounds, job.params.resolution_deg)
    write_cutout(grid, study_hours([int(job.wildcards.year)], job.params.months), job.params.seed, job.output.cutout)


run(main, snakemake)  # type: ignore[name-defined]
