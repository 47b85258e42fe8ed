"""Read and check the inputs of a hybrid plant, and convert the weather to capacity factors.

Reads
-----
- ``load``, ``weather``: a year at the site
- ``catalogue``, ``power_curves``: the equipment that can be bought

Writes
------
- ``site``: the hourly load, the capacity factors and the catalogue, as netCDF
- ``notes``: how the files were read, for the report
"""

from sitegrid.companions.hybrid.catalogue import read_catalogue
from sitegrid.companions.hybrid.config import Array, Columns, Period, Site
from sitegrid.companions.hybrid.example import NOTES
from sitegrid.companions.hybrid.problem import to_dataset
from sitegrid.companions.hybrid.reading import YearReader
from sitegrid.core.files import write_json
from sitegrid.core.store import save_dataset
from sitegrid.inputs.tables.choices import recording
from sitegrid.workflow.job import Job, run_job
from sitegrid.workflow.job_inputs import table_files


def main(job: Job) -> None:
    settings = job.params.settings
    files = table_files(job)
    reader = YearReader(
        Site(**settings["site"]),
        Period(**settings["time"]),
        Array(**settings["pv"]),
        Columns(**settings["columns"]),
        job.params.cut_in_m_s,
    )
    with recording() as record:
        items = read_catalogue(files["catalogue"], job.params.busbar_voltage_v, job.params.currency)
        year = reader.read(files, items)
    notes = [NOTES[key] for key in job.params.built_in]
    notes += reader.notes + record.sentences()

    save_dataset(to_dataset(year, items), job.output.site)
    write_json(notes, job.output.notes)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
