"""Retrieve a year of ERA5 from the Climate Data Store, unless resources/downloads/ already holds it.

Reads
-----
- ``like``: a weather file whose grid to use. Without one, the grid covers the study's bounds

Writes
------
- An atlite cutout, in resources/downloads/cds/, where it stays
- ``link``: a link to it
"""

from sitegrid.core.geometry import Grid
from sitegrid.core.timeline import study_hours
from sitegrid.inputs.remote.cds import retrieve_cutout
from sitegrid.inputs.weather.reader import read_grid
from sitegrid.workflow.cds_store import cds_path, find_cds_year
from sitegrid.workflow.downloads import link, lock_for
from sitegrid.workflow.job import Job, run_job, show_status


def main(job: Job) -> None:
    grid = read_grid(job.input.like[0]) if job.input.like else Grid.covering(*job.params.area)
    year, months = int(job.wildcards.year), job.params.months
    stored = find_cds_year(grid, year, months)
    if stored is None:
        stored = cds_path(grid, year, months)
        with lock_for(stored):
            # Another study may have retrieved it while this one waited for the lock.
            if not stored.exists():
                retrieve_cutout(grid, study_hours([year], months), stored, progress=show_status)
    link(stored, job.output.link)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
