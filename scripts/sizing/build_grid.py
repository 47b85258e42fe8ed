"""Place the buses and measure the links.

Reads
-----
- ``buses``: the zones of each country, with their positions and weights, and its 1990 emissions
- ``links``: interconnectors
- ``land``: country shapes, for buses without a position

Writes
------
- ``buses``, ``links``: the same tables, with every position and length filled in
- ``notes``: what the readers warned of, for the report
"""

import pandas as pd

from sitegrid.core.store import save_table
from sitegrid.inputs.geography.shapes import country_shapes, read_shapes
from sitegrid.inputs.tables.zones import read_buses, read_links
from sitegrid.sizing.grid import countries_to_place, measure_links, place_buses
from sitegrid.sizing.system import LINK_COLUMNS
from sitegrid.workflow.job import Job, run_job, warnings_as_notes
from sitegrid.workflow.job_inputs import given, table_file


def main(job: Job) -> None:
    links = pd.DataFrame(columns=LINK_COLUMNS)
    with warnings_as_notes(job.output.notes):
        buses = read_buses(table_file(job, "buses"), job.params.countries)
        if given(job, "links"):
            # Links may name the zones of countries outside the study.
            links = read_links(table_file(job, "links"), read_buses(table_file(job, "buses")))
    if unplaced := countries_to_place(buses):
        land = read_shapes(job.input.land[0])
        buses = place_buses(buses, country_shapes(land, unplaced, job.params.bounds, "inputs.land"))
    if len(links):
        links = measure_links(links, buses)
    save_table(buses.reset_index(), job.output.buses)
    save_table(links, job.output.links)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
