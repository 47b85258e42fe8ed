"""PROD: the sites with the highest mean capacity factors (the paper's problem 1)."""

from sitegrid.schemes.task import Selection, SitingTask


def select(task: SitingTask) -> Selection:
    return Selection(task.problem.best_by(task.sites.mean_factor))
