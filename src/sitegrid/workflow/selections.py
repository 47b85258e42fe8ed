"""What the jobs that select sites share: posing the task, calling the scheme, and saving its answer."""

from importlib import import_module

import geopandas as gpd
import numpy as np

from sitegrid.config.stages import Siting
from sitegrid.core.errors import InputError, listing
from sitegrid.core.files import write_text
from sitegrid.core.store import load_table, save_table
from sitegrid.schemes.coverage import load_coverage
from sitegrid.schemes.table import SCHEMES
from sitegrid.schemes.task import Selection, SitingTask, SizingModel, siting_problem
from sitegrid.siting.problem import SitingProblem
from sitegrid.workflow.job import Job, tell
from sitegrid.workflow.job_inputs import candidate_sites, floors_on_sites


def select_and_save(job: Job, sizing: SizingModel | None = None) -> tuple[Selection, SitingProblem]:
    """Run the scheme that the job's wildcards name, and write its sites as CSV and GeoJSON."""
    scheme = SCHEMES[job.wildcards.scheme]
    sites = candidate_sites(job)
    quotas = load_table(job.input.quotas, "country").quota
    starts = {
        name: sites.index.get_indexer(load_table(path, "site").index)
        for name, path in zip(job.params.starts, job.input.starts, strict=True)
    }
    task = SitingTask(
        sites=sites,
        problem=siting_problem(sites, quotas, job.wildcards.partitioning == "partitioned", **job.params.choices),
        profiles_path=job.input.profiles,
        settings=Siting(**job.params.siting),
        threads=job.threads,
        years=job.params.siting_years,
        floors_gw=floors_on_sites(job, job.params.floors_gw),
        coverage=load_coverage(job.input.coverage) if scheme.needs_coverage else None,
        sizing=sizing,
        starts=starts,
    )
    selection: Selection = import_module(scheme.module).select(task)
    if not task.problem.allows(selection.sites):
        raise InputError(f"The scheme {job.wildcards.scheme} broke a quota or left out a legacy site.")

    selected = task.within_floors(selection.sites, sites.mean_factor)
    swapped_in = sites.index[np.setdiff1d(selected, selection.sites)]
    if len(swapped_in):
        tell(f"To meet `sizing.min_offshore_gw`, {job.wildcards.scheme} also takes {listing(swapped_in, 3)}.")

    table = sites.iloc[selected].reset_index().assign(data=job.params.data)
    save_table(table, job.output.sites)
    points = gpd.GeoDataFrame(table, geometry=gpd.points_from_xy(table.lon, table.lat), crs=4326)
    points.loc[table.lon.isna(), "geometry"] = None
    write_text(points.to_json(drop_id=True, ensure_ascii=False), job.output.shapes)
    return selection, task.problem
