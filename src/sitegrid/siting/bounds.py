"""What no selection can exceed."""

import numpy as np

from sitegrid.siting.bitsets import Coverage
from sitegrid.siting.problem import Indices, Problem


def count_range(coverage: Coverage, problem: Problem) -> tuple[Indices, Indices]:
    """The least and the greatest count that the quotas allow in each window, taken alone."""
    least = coverage.counts(np.flatnonzero(problem.legacy))
    most = least.copy()
    for free, count in problem.choices():
        covering = coverage.counts(free)
        least += np.maximum(count - (len(free) - covering), 0)
        most += np.minimum(covering, count)
    return least, most


def counting_bound(coverage: Coverage, threshold: int, problem: Problem) -> int:
    """The windows that some selection covers. No one selection need cover them all."""
    return int(np.count_nonzero(count_range(coverage, problem)[1] >= threshold))
