"""Small siting instances, and their answers by plain counting."""

from itertools import combinations, product

import numpy as np

from sitegrid.schemes.coverage import coverage_threshold as threshold
from sitegrid.siting.bitsets import Coverage
from sitegrid.siting.open_choices import OpenChoices
from sitegrid.siting.problem import SitingProblem


def instance(seed, sites=14, windows=150):
    rng = np.random.default_rng(seed)
    matrix = rng.normal(size=(sites, 3)) @ rng.normal(size=(3, windows)) > rng.normal(0, 0.5, (sites, 1))
    regions = np.arange(sites) % (1 + seed % 3)
    legacy = np.arange(sites) < seed % 4
    quotas = np.array([legacy[regions == r].sum() + rng.integers(1, sites // 4 + 1) for r in range(regions.max() + 1)])
    return matrix, threshold(quotas.sum(), 0.5), quotas, regions, legacy


def every_selection(quotas, regions, legacy):
    options = [combinations(np.flatnonzero(regions == region), quota) for region, quota in enumerate(quotas)]
    selections = (sorted(site for part in parts for site in part) for parts in product(*options))
    return [sites for sites in selections if legacy[sites].sum() == legacy.sum()]


def recount(matrix, sites, needed):
    return int((matrix[sites].sum(axis=0) >= needed).sum())


def open_choices(matrix, needed, quotas, regions=None, legacy=None):
    return OpenChoices.of(
        Coverage.from_matrix(matrix), needed, SitingProblem.checked(len(matrix), quotas, regions, legacy)
    )
