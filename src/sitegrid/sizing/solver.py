"""A study's solver, which says why a network is infeasible."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from typing import Any

import pypsa

from sitegrid.core.errors import SolverError
from sitegrid.sizing.diagnosis import explain_infeasibility
from sitegrid.sizing.optimize import build_model, optimize
from sitegrid.solvers.solve import solve


@dataclass(frozen=True)
class Solver:
    """The arguments of ``sitegrid.optimize`` that stay the same for every network of a study."""

    name: str = "highs"
    options: Mapping[str, Any] = field(default_factory=dict)
    threads: int | None = None
    log_to_console: bool = False

    def optimize(self, network: pypsa.Network, **options: Any) -> None:
        """Build the network's model, solve it, and write the results to the network."""
        with _explained(network):
            optimize(
                network,
                self.name,
                solver_options=self.options,
                threads=self.threads,
                log_to_console=self.log_to_console,
                **options,
            )

    def build_model(self, network: pypsa.Network) -> None:
        """Build ``network.model``, to be changed and solved several times."""
        build_model(network, self.name, self.options)

    def solve_model(self, network: pypsa.Network) -> float:
        """Solve ``network.model`` as it stands, and return the relative gap. The results stay in the model."""
        with _explained(network):
            outcome = solve(network.model, self.name, self.options, self.threads, self.log_to_console)
        network.meta = {**network.meta, "solution": asdict(outcome)}
        return outcome.gap or 0.0


@contextmanager
def _explained(network: pypsa.Network) -> Iterator[None]:
    try:
        yield
    except SolverError as error:
        # The network has a model only if it reached the solver, which gives no reason.
        unexplained = error.infeasible and network.model.status != "initialized"
        reason = f" {explain_infeasibility(network)}" if unexplained else ""
        raise SolverError(f"{error}{reason}", error.condition) from None
