"""Turning a job's inputs and params into the library's arguments."""

import pandas as pd

from sitegrid.inputs.sheets import TableFile
from sitegrid.timeline import study_hours
from sitegrid.workflow.job import Job


def given(job: Job, key: str) -> bool:
    return bool(job.input.get(key))


def table_file(job: Job, key: str) -> TableFile:
    return TableFile(job.input[key][0], f"inputs.{key}", **job.params.hints[key])


def hours(job: Job) -> pd.DatetimeIndex:
    return study_hours(**job.params.span)
