"""Sum the existing plants by country and technology, and give pumped hydro its storage.

Reads
-----
- ``plants``: the existing plants
- ``hydro``: hours of pumped storage by country

Writes
------
- ``fleet``: capacity, storage and limits on building
- ``notes``: what the readers warned of, for the report
"""

import pandas as pd

from sitegrid.core.store import save_table
from sitegrid.inputs.tables.system import read_hydro, read_plants
from sitegrid.resource.hydro import size_pumped_storage
from sitegrid.sizing.system import FLEET_COLUMNS, national_fleet
from sitegrid.workflow.job import Job, run_job, warnings_as_notes
from sitegrid.workflow.job_inputs import given, table_file


def main(job: Job) -> None:
    fleet = pd.DataFrame(columns=FLEET_COLUMNS)
    with warnings_as_notes(job.output.notes):
        if given(job, "plants"):
            durations = pd.Series(dtype=float)
            if given(job, "hydro"):
                durations = read_hydro(table_file(job, "hydro")).phs_hours
            plants = read_plants(table_file(job, "plants"), job.params.year)
            fleet = national_fleet(size_pumped_storage(plants, durations, job.params.phs_hours), job.params.countries)
    save_table(fleet, job.output.fleet)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
