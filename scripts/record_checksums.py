from pathlib import Path

import pandas as pd

from sitegrid.files import sha256
from sitegrid.store import save_table
from sitegrid.workflow.job import Job, run


def main(job: Job) -> None:
    rows = [
        {
            "file": name,
            "sha256": sha256(path),
            "bytes": Path(path).stat().st_size,
            "url": job.params.urls.get(name, ""),
        }
        for name, path in zip(job.params.names, job.input.files, strict=True)
    ]
    save_table(pd.DataFrame(rows), job.output.checksums)


run(main, snakemake)  # type: ignore[name-defined]
