from sitegrid.companions.hybrid.catalogue import read_catalogue
from sitegrid.companions.hybrid.config import Array, Columns, Period, Site
from sitegrid.companions.hybrid.example import NOTES
from sitegrid.companions.hybrid.problem import to_dataset
from sitegrid.companions.hybrid.reading import YearReader
from sitegrid.core.files import write_json
from sitegrid.core.store import save_dataset
from sitegrid.workflow.job import Job, run_job
from sitegrid.workflow.job_inputs import table_files


def main(job: Job) -> None:
    files, given = table_files(job), job.params.settings
    items = read_catalogue(files["catalogue"], job.params.busbar_voltage_v, job.params.currency)
    sections = Site(**given["site"]), Period(**given["time"]), Array(**given["pv"]), Columns(**given["columns"])
    reader = YearReader(*sections, job.params.cut_in_m_s)
    save_dataset(to_dataset(reader.read(files, items), items), job.output.site)
    write_json([*(NOTES[key] for key in job.params.built_in), *reader.notes], job.output.notes)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
