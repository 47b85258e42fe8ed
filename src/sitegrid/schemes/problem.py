"""The schemes on a study's tables of sites and quotas."""

import math

import pandas as pd

from sitegrid.siting.problem import SitingProblem


def study_problem(sites: pd.DataFrame, quotas: pd.Series, partitioned: bool) -> SitingProblem:
    """One region for each country, or one for all with the same total."""
    legacy = sites.legacy.to_numpy(bool)
    if partitioned:
        return SitingProblem.checked(len(sites), quotas.to_numpy(), quotas.index.get_indexer(sites.country), legacy)
    return SitingProblem.checked(len(sites), quotas.sum(), None, legacy)


def threshold(selected: int, share: float) -> int:
    """The sites that must cover a window: c."""
    return max(math.ceil(round(share * selected, 9)), 1)
