"""Check that the weather files share a grid and hold every hour of the study.

Reads
-----
- ``cutouts``: netCDF, GRIB or zip files
- ``snapshots``: those of the user's network, if the study has one

Writes
------
- ``weather``: an index of the files, which later rules open
- ``unpacked``: zip and GRIB files, rewritten as netCDF
"""

from pathlib import Path

from sitegrid.inputs.weather.reader import Weather
from sitegrid.workflow.job import Job, run_job
from sitegrid.workflow.job_inputs import hours


def main(job: Job) -> None:
    Path(job.output.unpacked).mkdir(parents=True, exist_ok=True)
    Weather.check(list(job.input.cutouts), hours(job), job.output.unpacked).save(job.output.weather)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
