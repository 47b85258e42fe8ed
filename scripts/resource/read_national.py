"""Read the user's own capacity factors of onshore wind or PV.

Reads
-----
- ``onshore_series`` or ``pv_series``: a table with a column for each country or zone
- ``buses``: the zones of each country

Writes
------
- ``series``: capacity factors by period and bus
- ``notes``: what the readers warned of, for the report
"""

import xarray as xr

from sitegrid.core.store import by_bus, load_table, save_dataset
from sitegrid.core.timeline import to_periods
from sitegrid.inputs.series.by_zone import factors_by_zone, zones_and_countries
from sitegrid.inputs.series.reader import FACTOR, read_series
from sitegrid.workflow.job import Job, run_job, warnings_as_notes
from sitegrid.workflow.job_inputs import hours, table_file


def main(job: Job) -> None:
    file = table_file(job, f"{job.wildcards.kind}_series")
    buses = load_table(job.input.buses, "bus")
    with warnings_as_notes(job.output.notes):
        # Sizing says so if a zone with such plants has no column.
        hourly = read_series(file, zones_and_countries(buses), hours(job), FACTOR, require_all=False)
    factors = by_bus(to_periods(factors_by_zone(hourly, buses), job.params.step_hours), "1")
    save_dataset(xr.Dataset({"capacity_factor": factors}), job.output.series)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
