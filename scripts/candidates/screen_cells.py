"""Find the cells of the weather's grid that may hold a wind farm.

A cell must lie in an exclusive economic zone, and within the limits on depth, latitude and distance from shore. A
cell with existing farms is always kept.

Reads
-----
- ``eez``, ``land``: the shapes of the zones and of the land
- ``depth``: a raster of elevation or depth
- ``farms``: existing farms
- ``targets``: capacity targets, which tell the countries to screen
- ``weather``: the index of the weather, for its grid

Writes
------
- ``candidates``: a row for each cell, with its country, potential and existing capacity
- ``notes``: the sea areas that have no country or several, for the report
"""

import pandas as pd

from sitegrid.config.stages import TOTAL, Candidates
from sitegrid.core.errors import InputError
from sitegrid.core.store import save_table
from sitegrid.inputs.geography.sea_areas import read_sea_zones
from sitegrid.inputs.geography.shapes import read_shapes
from sitegrid.inputs.tables.system import read_farms, read_targets
from sitegrid.resource.screening import screen_cells
from sitegrid.workflow.job import Job, run_job, warnings_as_notes
from sitegrid.workflow.job_inputs import given, table_file, weather_grid


def coastal_countries(job: Job) -> list[str]:
    targets = read_targets(table_file(job, "targets")) if given(job, "targets") else pd.Series()
    wanted = {*targets.index[targets > 0], *job.params.with_quota}
    countries = [country for country in job.params.countries if country in wanted or TOTAL in wanted]
    if not countries:
        raise InputError("None of `countries` has a target in `inputs.targets` or a quota in `siting.quotas`.")
    return countries


def main(job: Job) -> None:
    settings = Candidates(**job.params.settings)
    no_farms = pd.DataFrame(columns=["lon", "lat", "capacity_gw"], dtype=float)
    countries = settings.countries or coastal_countries(job)
    with warnings_as_notes(job.output.notes):
        zones = read_sea_zones(job.input.eez[0], countries, job.params.bounds)
    cells = screen_cells(
        weather_grid(job),
        zones,
        read_shapes(job.input.land[0]),
        job.input.depth[0],
        read_farms(table_file(job, "farms")) if given(job, "farms") else no_farms,
        countries,
        job.params.bounds,
        settings,
    )
    save_table(cells.reset_index(), job.output.candidates)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
