"""COMP: the sites that together cover the most time windows (the paper's problem 2)."""

from sitegrid.schemes import prod
from sitegrid.schemes.coverage import coverage_threshold
from sitegrid.schemes.task import Selection, SitingTask
from sitegrid.siting.select import select_sites


def select(task: SitingTask) -> Selection:
    """Search from PROD's sites, or from the relaxation if the settings say so."""
    assert task.coverage is not None
    start = prod.select(task).sites
    search = task.settings.search
    best = select_sites(
        task.coverage,
        coverage_threshold(len(start), task.settings.threshold_share),
        task.problem.quotas,
        task.problem.regions,
        task.problem.legacy,
        start=start,
        relaxation=search.start == "relaxation",
        threads=task.threads,
        **search.model_dump(exclude={"start"}),
    )
    return Selection(best.sites)
