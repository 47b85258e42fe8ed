"""Write the built-in hourly series of the pathways model, in the format that users supply.

Reads
-----
- ``files``: the downloads of the data set. The synthetic data set has none

Writes
------
- ``series``: one year of demand, weather, inflow and heat
"""

from sitegrid.companions.pathways.built_in import series
from sitegrid.companions.pathways.catalogue import FILES
from sitegrid.core.store import save_table
from sitegrid.workflow.job import Job, run_job


def main(job: Job) -> None:
    paths = dict(zip(FILES[job.params.dataset], job.input.files, strict=True))
    table = series(job.params.dataset, paths)
    save_table(table, job.output.series)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
