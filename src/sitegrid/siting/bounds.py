"""What no selection can exceed."""

import numpy as np

from sitegrid.siting.bitsets import Coverage
from sitegrid.siting.problem import Problem


def counting_bound(coverage: Coverage, threshold: int, problem: Problem) -> int:
    """The windows that some selection covers. No one selection need cover them all."""
    most = coverage.counts(np.flatnonzero(problem.legacy))
    for free, count in problem.choices():
        most += np.minimum(coverage.counts(free), count)
    return int(np.count_nonzero(most >= threshold))
