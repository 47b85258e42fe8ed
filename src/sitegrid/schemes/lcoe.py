"""LCOE: the sites with the lowest cost per MWh, each standing alone."""

from sitegrid.schemes.task import Selection, SitingTask


def select(task: SitingTask) -> Selection:
    """If all sites cost the same and have no wakes, these are the sites with the highest output."""
    score = -task.sites.lcoe_eur_per_mwh if "lcoe_eur_per_mwh" in task.sites else task.sites.mean_factor
    return Selection(task.within_floors(task.problem.best_by(score), score))
