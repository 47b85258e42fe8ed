"""Turning a job's inputs and params into the library's arguments."""

from collections.abc import Mapping

import pandas as pd

from sitegrid.config.stages import TOTAL
from sitegrid.core.geometry import ERA5, Grid
from sitegrid.core.snapshots import Snapshots
from sitegrid.core.store import load_table
from sitegrid.core.timeline import study_hours
from sitegrid.inputs.tables.columns import Column
from sitegrid.inputs.tables.system import COST_COLUMNS, WAKE_COLUMNS
from sitegrid.inputs.tables.table_file import TableFile
from sitegrid.resource.profiles import profile_sites
from sitegrid.workflow.job import Job


def given(job: Job, key: str) -> bool:
    """Whether the job has an input of this name."""
    return bool(job.input.get(key))


def table_files(job: Job) -> dict[str, list[TableFile]]:
    """The tables of a rule that has the param ``tables=plan.tables(...)``, by their key under `inputs`."""
    return {key: [TableFile(**settings) for settings in tables] for key, tables in job.params.tables.items()}


def table_file(job: Job, key: str) -> TableFile:
    """The one table of an input."""
    return table_files(job)[key][0]


def weather_grid(job: Job) -> Grid:
    """The grid of the study's weather, or ERA5's in a study without weather."""
    if not given(job, "weather"):
        return ERA5
    # Imported here, to spare the jobs without weather its cost.
    from sitegrid.inputs.weather.reader import Weather

    return Weather.load(job.input.weather).grid


def hours(job: Job) -> pd.DatetimeIndex:
    """Every hour of the study."""
    snapshots = network_snapshots(job)
    return snapshots.hours if snapshots else study_hours(**job.params.span)


def network_snapshots(job: Job) -> Snapshots | None:
    """The snapshots of the user's network, if the study has one."""
    if not given(job, "snapshots"):
        return None
    table = load_table(job.input.snapshots[0])
    return Snapshots(pd.DatetimeIndex(table.start), table.length_h.to_numpy(int), table.weight_h.to_numpy(float))


def other_farms_gw(job: Job) -> pd.Series:
    """Each country's offshore capacity in the user's network that is no part of a candidate."""
    return (
        load_table(job.input.other_farms[0], "country").capacity_gw
        if given(job, "other_farms")
        else pd.Series(dtype=float)
    )


def floors_on_sites(job: Job, floors_gw: Mapping[str, float]) -> dict[str, float]:
    """What the floors on offshore capacity ask of the sites, beyond those other farms."""
    other_gw = other_farms_gw(job)
    counted_gw = other_gw.to_dict() | {TOTAL: other_gw.sum()}
    return {key: max(float(floor_gw - counted_gw.get(key, 0)), 0.0) for key, floor_gw in floors_gw.items()}


def site_columns(job: Job) -> list[Column]:
    """The optional columns of the user's sites that the study uses."""
    return [*(COST_COLUMNS if job.params.for_costs else ()), *(WAKE_COLUMNS if job.params.for_wakes else ())]


def candidate_sites(job: Job) -> pd.DataFrame:
    """The candidates of the job's profiles, with the columns of their assessment if the job has one."""
    sites = profile_sites(job.input.profiles)
    if not given(job, "assessment"):
        return sites
    assessment = load_table(job.input.assessment[0], "site").drop(columns="data")
    return sites.drop(columns=assessment.columns, errors="ignore").join(assessment)
