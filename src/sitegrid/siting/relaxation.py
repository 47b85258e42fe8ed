"""The paper's start: problem 2 with the sites binary and the windows continuous."""

import logging

import highspy
import numpy as np
from scipy import sparse

from sitegrid.errors import SolverError
from sitegrid.siting.bitsets import Coverage
from sitegrid.siting.bounds import count_range
from sitegrid.siting.problem import Indices, Problem

logger = logging.getLogger(__name__)


def solve_relaxation(
    coverage: Coverage,
    threshold: int,
    problem: Problem,
    incumbent: Indices,
    time_limit_s: float,
    mip_gap: float,
) -> Indices:
    """The best selection that HiGHS finds in time. ``incumbent`` makes sure that there is one.

    The matrix goes to HiGHS directly: at the paper's size it has tens of millions of entries, and a
    modelling layer would hold it dense.
    """
    free = np.flatnonzero(~problem.legacy)
    # A window that every selection covers adds a constant.
    open_windows = count_range(coverage, problem)[0] < threshold
    windows = int(open_windows.sum())
    if not windows or not len(free):
        return incumbent
    regions = len(problem.quotas)
    cover = sparse.vstack(
        [
            sparse.csr_array(coverage.rows(part)[:, open_windows])
            for part in np.array_split(free, len(free) // 256 + 1)
        ]
    ).T
    member = sparse.csc_array(
        (np.ones(len(free)), (problem.regions[free], np.arange(len(free)))), (regions, len(free))
    )
    matrix = sparse.block_array(
        [[cover, -threshold * sparse.eye_array(windows)], [member, None]], format="csc", dtype=float
    )
    wanted = np.array([count for _, count in problem.choices()], float)
    from_legacy = coverage.counts(np.flatnonzero(problem.legacy))[open_windows]
    columns = len(free) + windows
    is_site = np.arange(columns) < len(free)

    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("time_limit", float(time_limit_s))
    highs.setOptionValue("mip_rel_gap", float(mip_gap))
    highs.passModel(
        columns,
        windows + regions,
        matrix.nnz,
        highspy.MatrixFormat.kColwise,
        highspy.ObjSense.kMaximize,
        float(coverage.windows - windows),
        (~is_site).astype(float),
        np.zeros(columns),
        np.ones(columns),
        np.concatenate([-from_legacy, wanted]),
        np.concatenate([np.full(windows, np.inf), wanted]),
        matrix.indptr.astype(np.int32),
        matrix.indices.astype(np.int32),
        matrix.data,
        is_site.astype(np.int32),
    )
    known = np.concatenate(
        [np.isin(free, incumbent), np.minimum(coverage.counts(incumbent)[open_windows] / threshold, 1)]
    )
    highs.setSolution(columns, np.arange(columns, dtype=np.int32), known)
    highs.run()
    status = highs.getModelStatus()
    if status not in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kTimeLimit):
        raise SolverError(f"HiGHS ended the siting relaxation with: {highs.modelStatusToString(status)}.")
    if status == highspy.HighsModelStatus.kTimeLimit:
        logger.warning(
            "The relaxation reached its time limit, so another machine may start from other sites."
        )
    if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
        return incumbent
    value = np.zeros(len(problem.legacy))
    value[free] = highs.getSolution().col_value[: len(free)]
    return problem.best_by(value)
