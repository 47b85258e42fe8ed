"""Make the 16 regions of Iran from its census of 2016, in the formats that users supply.

Reads
-----
- ``census``: the population of each county
- ``counties``: the shapes of the counties
- ``provinces``: the region to which each province belongs

Writes
------
- ``regions``: each region's share of the population, and its centre of population
- ``shapes``: the polygons of the regions
"""

from sitegrid.companions.regional.iran import census_regions
from sitegrid.core.files import atomic
from sitegrid.core.store import save_table
from sitegrid.workflow.job import Job, run_job


def main(job: Job) -> None:
    regions = census_regions(job.input.census[0], job.input.counties[0], job.input.provinces)
    save_table(regions.drop(columns="geometry"), job.output.regions)
    with atomic(job.output.shapes) as scratch:
        regions[["region", "geometry"]].to_file(scratch)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
