"""Place the buses and measure the links.

Reads
-----
- ``buses``: 1990 emissions and, optionally, a position for each country
- ``links``: interconnectors
- ``land``: country shapes, for buses without a position

Writes
------
- ``buses``, ``links``: the same tables, with every position and length filled in
"""

import pandas as pd

from sitegrid.core.store import save_table
from sitegrid.inputs.geography.shapes import country_shapes, read_shapes
from sitegrid.inputs.tables.system import read_buses, read_links
from sitegrid.sizing.system import LINK_COLUMNS, measure_links, place_buses
from sitegrid.workflow.job import Job, run_job
from sitegrid.workflow.job_inputs import given, table_file


def main(job: Job) -> None:
    buses = read_buses(table_file(job, "buses"), job.params.countries)
    if unplaced := list(buses.index[buses.lon.isna()]):
        land = read_shapes(job.input.land[0])
        buses = place_buses(buses, country_shapes(land, unplaced, job.params.bounds, "inputs.land"))
    links = pd.DataFrame(columns=LINK_COLUMNS)
    if given(job, "links"):
        links = measure_links(read_links(table_file(job, "links")), buses)
    save_table(buses.reset_index(), job.output.buses)
    save_table(links, job.output.links)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
