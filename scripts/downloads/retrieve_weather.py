from sitegrid.core.geometry import Grid
from sitegrid.core.timeline import study_hours
from sitegrid.inputs.remote.cds import retrieve_cutout
from sitegrid.inputs.weather.reader import read_grid
from sitegrid.workflow.job import Job, run


def main(job: Job) -> None:
    grid = read_grid(job.input.like[0]) if job.input.like else Grid.covering(*job.params.area)
    retrieve_cutout(grid, study_hours([int(job.wildcards.year)], job.params.months), job.output.cutout)


run(main, snakemake)  # type: ignore[name-defined]
