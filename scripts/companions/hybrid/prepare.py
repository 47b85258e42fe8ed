"""Write one built-in input of the hybrid example, in the format that users supply.

Reads
-----
Nothing. The load is made up, and the weather year comes with pvlib.

Writes
------
- ``table``: the load or the weather, as the wildcard ``key`` says
"""

import shutil

from sitegrid.companions.hybrid.example import bundled_weather, synthetic_load
from sitegrid.core.files import atomic
from sitegrid.core.store import save_table
from sitegrid.workflow.job import Job, run_job


def main(job: Job) -> None:
    if job.wildcards.key == "load":
        save_table(synthetic_load(), job.output.table)
    else:
        with atomic(job.output.table) as scratch:
            shutil.copyfile(bundled_weather(), scratch)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
