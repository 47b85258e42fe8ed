from sitegrid.config.pathways import Pathways
from sitegrid.pathways.checkpoint import Checkpoint
from sitegrid.pathways.model import Model
from sitegrid.pathways.results import labelled
from sitegrid.pathways.search import front, search
from sitegrid.pathways.system import read_system
from sitegrid.store import save_table
from sitegrid.workflow.companion import table_files
from sitegrid.workflow.job import Job, run, tell


def main(job: Job) -> None:
    settings = Pathways(**job.params.settings, search=job.params.search)
    model = Model(read_system(table_files(job)), settings)
    checkpoint = Checkpoint(job.params.checkpoint, model.fingerprint() + job.params.code)
    tried = search(model, job.threads, checkpoint, tell)
    save_table(labelled(front(tried, settings.limits), settings, job.params.data), job.output.front)


run(main, snakemake)  # type: ignore[name-defined]
