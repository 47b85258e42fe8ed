from sitegrid.companions.pathways.config import Pathways
from sitegrid.companions.pathways.model import Model
from sitegrid.companions.pathways.results import describe, labelled
from sitegrid.companions.pathways.system import read_system
from sitegrid.core.store import load_table, save_table
from sitegrid.workflow.job import Job, run_job
from sitegrid.workflow.job_inputs import table_files


def main(job: Job) -> None:
    settings = Pathways(**job.params.settings)
    model = Model(read_system(table_files(job)), settings)
    for name, table in describe(model, load_table(job.input.front), job.threads).items():
        save_table(labelled(table, settings, job.params.data), job.output[name], "%.12g")


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
