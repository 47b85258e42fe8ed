"""Select sites under a scheme that does not size the system, such as PROD, COMP and LCOE.

The scheme itself is the module that its line in sitegrid.schemes.table names.

Reads
-----
- ``profiles``: the capacity factors of every candidate
- ``quotas``: the number of sites for each country
- ``coverage``, ``assessment``, ``starts``: the coverage matrix, the costs and other schemes' sites, if the
  scheme asks for them

Writes
------
- ``sites``: the selected sites, as CSV
- ``shapes``: the same as GeoJSON
"""

from sitegrid.workflow.job import Job, run_job
from sitegrid.workflow.selections import select_and_save


def main(job: Job) -> None:
    select_and_save(job)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
