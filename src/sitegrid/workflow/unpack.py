"""Turning a job's inputs and params into the library's arguments."""

import pandas as pd

from sitegrid.core.geometry import ERA5, Grid
from sitegrid.core.timeline import study_hours
from sitegrid.inputs.tables.table_file import TableFile
from sitegrid.workflow.job import Job


def given(job: Job, key: str) -> bool:
    return bool(job.input.get(key))


def table_file(job: Job, key: str) -> TableFile:
    return table_files(job, key)[0]


def table_files(job: Job, key: str) -> list[TableFile]:
    return [TableFile(path, f"inputs.{key}", **job.params.hints[key]) for path in job.input[key]]


def lattice(job: Job) -> Grid:
    """The weather's grid, or ERA5's in a study without weather."""
    if not given(job, "weather"):
        return ERA5
    # Imported here, to spare the jobs without weather its cost.
    from sitegrid.inputs.weather.reader import Weather

    return Weather.load(job.input.weather).grid


def hours(job: Job) -> pd.DatetimeIndex:
    return study_hours(**job.params.span)
