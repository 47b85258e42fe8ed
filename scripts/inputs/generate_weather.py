"""Make up a year of weather, from a seed.

Reads
-----
- No file

Writes
------
- ``cutout``: hourly wind, sun, temperature and runoff, as an atlite cutout
"""

from sitegrid.core.geometry import Grid
from sitegrid.core.timeline import study_hours
from sitegrid.datasets.synthetic_weather import write_cutout
from sitegrid.workflow.job import Job, run_job


def main(job: Job) -> None:
    grid = Grid.covering(job.params.bounds, job.params.resolution_deg)
    write_cutout(grid, study_hours([int(job.wildcards.year)], job.params.months), job.params.seed, job.output.cutout)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
