"""Solve the Newton system more accurately than its factors can, by the generalised conjugate residual method.

Near a degenerate optimum, rounding spoils the factors in a few directions, most of all at the cuts and the border.
Plain iterative refinement then stalls. A Krylov method needs about one more step for each such direction.
"""

from collections.abc import Callable

import numpy as np

from sitegrid.solvers.staged.lanes import empty_batches
from sitegrid.solvers.staged.newton import NewtonSystem

_MAX_STEPS = 12
# Each step keeps two vectors. The method stops early where they would take more memory than this.
_MAX_BYTES = 1e9
# The method gives up if so many steps together have not halved the error.
_STEPS_WITHOUT_PROGRESS = 4


def solve_accurately(
    newton: NewtonSystem, diagonal: np.ndarray, side: np.ndarray, error_of: Callable[[np.ndarray], float]
) -> tuple[np.ndarray, float, int]:
    """Return a solution, its error and the number of steps. ``side`` is overwritten with the solution's residual.

    ``error_of`` measures a residual, and the method stops once that is at most 1.
    """
    solution = np.zeros_like(side)
    earlier: list[tuple[np.ndarray, np.ndarray]] = []
    errors = [error_of(side)]
    for _ in range(int(np.clip(_MAX_BYTES / (2 * side.nbytes), 2, _MAX_STEPS))):
        step, effect = empty_batches(len(side)), empty_batches(len(side))
        step[:] = side
        newton.solve(step)
        newton.multiply(step, effect)
        effect += diagonal * step
        newton.layout.split(effect)[1][newton.is_left_out] = 0
        for earlier_step, earlier_effect in earlier:
            overlap = np.vdot(effect, earlier_effect)
            step -= overlap * earlier_step
            effect -= overlap * earlier_effect
        length = np.sqrt(np.vdot(effect, effect))
        if not 0 < length < np.inf:
            break
        step /= length
        effect /= length
        earlier.append((step, effect))
        share = np.vdot(side, effect)
        solution += share * step
        side -= share * effect
        errors.append(error_of(side))
        has_stalled = len(errors) > _STEPS_WITHOUT_PROGRESS and errors[-1] > errors[-1 - _STEPS_WITHOUT_PROGRESS] / 2
        if errors[-1] <= 1 or has_stalled:
            break
    return solution, errors[-1], len(earlier)
