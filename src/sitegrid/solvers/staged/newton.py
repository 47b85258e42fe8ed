"""The Newton system: a diagonal, negative at the columns and positive at the rows, plus A and its transpose."""

import numpy as np

from sitegrid.solvers.staged.layout import Layout
from sitegrid.solvers.staged.ring import Ring
from sitegrid.solvers.staged.sparse_kernels import backward_tiles, factor_tiles, forward_tiles, multiply_tiles
from sitegrid.solvers.staged.team import Team


class Newton:
    def __init__(self, layout: Layout, team: Team) -> None:
        self.layout, self.team, self.plan = layout, team, layout.sparse
        self.shares = team.shares(layout.tiles)
        self.coefficients, self.corner = layout.coefficients()
        kept, padded = int(self.plan.first_edge[-1]), layout.tiles * layout.width
        self.entries = np.empty((layout.tiles, kept, layout.width))
        self.rest = np.empty((padded, layout.entries - kept))
        self.left = np.empty((padded, self.plan.near - self.plan.eliminated))
        self.ring = Ring(layout.dense, layout.periods, layout.border, self.rest, team)
        self.corners = np.empty((team.size, layout.border, layout.border))
        self.parts = np.empty((team.size, layout.border))
        self.states = slice(self.plan.local - layout.dense.states, self.plan.local)

    def factor(self, diagonal: np.ndarray) -> None:
        tiles, border = self.layout.split(diagonal)
        arrays = self.coefficients, tiles, self.layout.sign, self.entries, self.rest
        self.team.run(lambda k: factor_tiles(*self.shares[k], self.plan, *arrays, self.corners[k]))
        upper = self.corners.sum(axis=0)
        corner = self.corner + upper + upper.T
        corner[np.diag_indices(len(border))] = border + upper.diagonal()
        self.ring.factor(corner)

    def solve(self, given: np.ndarray, out: np.ndarray) -> None:
        (tiles, border), (out_tiles, out_border) = self.layout.split(given), self.layout.split(out)
        arrays = self.plan, self.entries
        self.team.run(lambda k: forward_tiles(*self.shares[k], *arrays, tiles, out_tiles, self.left, self.parts[k]))
        out_border[:] = self.ring.solve(self.left, border + self.parts.sum(axis=0))
        self.team.run(lambda k: backward_tiles(*self.shares[k], *arrays, self.left, out_border, out_tiles))

    def _rolled(self, tiles: np.ndarray, step: int) -> np.ndarray:
        """Each period gets the values of the one before it, or with a step of -1 of the one after it."""
        rolled = np.empty(tiles.shape)
        source, target = (tiles, rolled) if step > 0 else (rolled, tiles)
        last = (self.layout.periods - 1) % self.layout.width
        for earlier, later in (
            (source[:, :, :-1], target[:, :, 1:]),
            (source[:-1, :, -1], target[1:, :, 0]),
            (source[-1, :, last], target[0, :, 0]),
        ):
            np.copyto(*((later, earlier) if step > 0 else (earlier, later)))
        rolled[-1, :, last + 1 :] = 0
        return rolled

    def multiply(self, given: np.ndarray, out: np.ndarray) -> None:
        """The product with the system less its diagonal: A x at the rows, and A'y at the columns."""
        (tiles, border), (out_tiles, out_border) = self.layout.split(given), self.layout.split(out)
        ghosts = self._rolled(tiles[:, self.states], -1)
        out_ghosts = np.empty(ghosts.shape)
        arrays = self.plan, self.coefficients, tiles, ghosts, border, out_tiles, out_ghosts
        self.team.run(lambda k: multiply_tiles(*self.shares[k], *arrays, self.parts[k]))
        out_tiles[:, self.states] += self._rolled(out_ghosts, 1)
        out_border[:] = self.parts.sum(axis=0) + self.corner @ border
