"""Find which regions are neighbours, and how far apart they are.

Reads
-----
- ``regions``: the regions, with any positions
- ``shapes``, ``links``: their polygons and the links between them, where these are given

Writes
------
- ``links``: each pair of neighbours with its distance
- ``centres``: the position of each region
- ``shapes``: one polygon for each region, if shapes are given
"""

from sitegrid.companions.regional.geography import read_geography
from sitegrid.companions.regional.reading import read_regions
from sitegrid.core.files import atomic
from sitegrid.core.store import save_table
from sitegrid.workflow.job import Job, run_job
from sitegrid.workflow.job_inputs import table_files


def main(job: Job) -> None:
    files = {key: found[0] for key, found in table_files(job).items()}
    regions = read_regions(files["regions"])
    shapes_path = files["shapes"].path if "shapes" in files else None
    geography = read_geography(regions, shapes_path, files.get("links"))

    save_table(geography.links.assign(data=job.params.data), job.output.links)
    save_table(geography.centres.reset_index(), job.output.centres)
    if geography.shapes is not None:
        with atomic(job.output.shapes) as scratch:
            geography.shapes.reset_index().to_file(scratch)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
