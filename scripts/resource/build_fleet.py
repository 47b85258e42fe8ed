"""Sum the existing plants by zone and technology, and give pumped hydro its storage.

Reads
-----
- ``plants``: the existing plants
- ``hydro``: hours of pumped storage by country
- ``buses``: the zones of each country, and their weights

Writes
------
- ``fleet``: capacity, storage and limits on building
- ``notes``: what the readers warned of, for the report
"""

import pandas as pd

from sitegrid.core.store import save_table
from sitegrid.inputs.tables.system import read_hydro, read_plants
from sitegrid.inputs.tables.zones import read_buses
from sitegrid.resource.hydro import size_pumped_storage
from sitegrid.sizing.grid import fleet_by_bus
from sitegrid.sizing.system import FLEET_COLUMNS
from sitegrid.workflow.job import Job, run_job, warnings_as_notes
from sitegrid.workflow.job_inputs import given, table_file


def main(job: Job) -> None:
    fleet = pd.DataFrame(columns=[*FLEET_COLUMNS, "bus"])
    # Plants may name the zones of countries outside the study.
    all_buses = read_buses(table_file(job, "buses"))
    with warnings_as_notes(job.output.notes):
        if given(job, "plants"):
            durations = pd.Series(dtype=float)
            if given(job, "hydro"):
                durations = read_hydro(table_file(job, "hydro")).phs_hours
            plants = read_plants(table_file(job, "plants"), job.params.year, all_buses)
            plants = size_pumped_storage(plants, durations, job.params.phs_hours)
            fleet = fleet_by_bus(plants, all_buses[all_buses.country.isin(job.params.countries)])
    save_table(fleet, job.output.fleet)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
