"""Estimate from prices what forcing a site in, or ruling it out, would cost the system."""

import numpy as np
import pandas as pd

from sitegrid.siting.problem import Indices, SitingProblem


def with_swap_estimates(worth: pd.DataFrame, selected: Indices, problem: SitingProblem) -> pd.DataFrame:
    """Add the estimates, in million EUR, to a table from ``site_worth``.

    A site that is forced in takes the place of the selected site in its region that gains least. One that is ruled
    out gives its place to the other site that would gain most. A site that would lose is left unbuilt, and gains 0.
    The prices are taken not to respond. An estimate is blank where the swap is not allowed.
    """
    gain = worth.net_meur.clip(lower=0).to_numpy()
    is_selected = np.isin(np.arange(len(worth)), selected)
    force_in, rule_out = np.where(is_selected, 0, np.nan), np.where(is_selected, np.nan, 0)
    for free, _ in problem.choices():
        inside, outside = free[is_selected[free]], free[~is_selected[free]]
        rule_out[inside] = gain[inside] - gain[outside].max(initial=0)
        if len(inside):
            force_in[outside] = gain[inside].min() - gain[outside]
    return worth.assign(selected=is_selected, force_in_estimate_meur=force_in, rule_out_estimate_meur=rule_out)
