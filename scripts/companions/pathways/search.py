from sitegrid.companions.pathways.checkpoint import Checkpoint
from sitegrid.companions.pathways.config import Pathways
from sitegrid.companions.pathways.model import Model
from sitegrid.companions.pathways.results import labelled
from sitegrid.companions.pathways.search import front, search
from sitegrid.companions.pathways.system import read_system
from sitegrid.core.store import save_table
from sitegrid.workflow.job import Job, run_job, show_status
from sitegrid.workflow.job_inputs import table_files


def main(job: Job) -> None:
    settings = Pathways(**job.params.settings, search=job.params.search)
    model = Model(read_system(table_files(job)), settings)
    checkpoint = Checkpoint(job.params.checkpoint, model.fingerprint() + job.params.code)
    tried = search(model, job.threads, checkpoint, show_status)
    save_table(labelled(front(tried, settings.limits), settings, job.params.data), job.output.front)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
