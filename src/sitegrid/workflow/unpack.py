"""Turning a job's inputs and params into the library's arguments."""

import pandas as pd

from sitegrid.files import read_json
from sitegrid.geometry import ERA5, Grid
from sitegrid.inputs.sheets import TableFile
from sitegrid.timeline import study_hours
from sitegrid.workflow.job import Job


def given(job: Job, key: str) -> bool:
    return bool(job.input.get(key))


def table_file(job: Job, key: str) -> TableFile:
    return TableFile(job.input[key][0], f"inputs.{key}", **job.params.hints[key])


def lattice(job: Job) -> Grid:
    """The weather's grid, or ERA5's in a study without weather."""
    return Grid(**read_json(job.input.weather)["grid"]) if given(job, "weather") else ERA5


def hours(job: Job) -> pd.DatetimeIndex:
    return study_hours(**job.params.span)
