"""Record what a companion model's results were made from.

Reads
-----
- ``files``: every outside file of the model

Writes
------
- ``config``: the config with every default filled in
- ``checksums``: the SHA-256 of each file
- ``format``: the format version of the results
- ``provenance``: all of it, for the report
"""

import pandas as pd

from sitegrid.core.files import write_json, write_text
from sitegrid.core.store import save_table
from sitegrid.report.document import config_text
from sitegrid.workflow.job import Job, run_job
from sitegrid.workflow.results import checksum_rows, write_format


def main(job: Job) -> None:
    checksums = checksum_rows(dict(zip(job.params.names, job.input.files, strict=True)), job.params.urls)
    config = config_text(job.params.config)
    provenance = {
        "name": job.params.config["name"],
        "data": job.params.data,
        "notes": job.params.config[job.wildcards.model]["notes"],
        "config": config,
        "credits": job.params.credits,
        "checksums": checksums,
    }
    save_table(pd.DataFrame(checksums), job.output.checksums)
    write_text(config, job.output.config)
    write_format(job.output.format)
    write_json(provenance, job.output.provenance)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
