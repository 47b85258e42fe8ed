"""The outer level of the model (equation 3): a search over the variables with NSGA-II and constraint domination."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pandas as pd
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.core.repair import Repair
from pymoo.operators.mutation.pm import PM
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

from sitegrid.companions.pathways.checkpoint import Checkpoint, Design
from sitegrid.companions.pathways.config import Limits
from sitegrid.companions.pathways.model import Model
from sitegrid.companions.pathways.tables import INDICATORS
from sitegrid.core.errors import SolverError

_PROGRESS_EVERY_S = 10


def objectives(designs: pd.DataFrame) -> np.ndarray:
    """Return the paper's NPV, NPVe and negative RESsh for each design. All three are minimised."""
    return np.column_stack([designs.npv_eur, designs.npv_eur_per_mwh, -designs.res_share])


def violations(designs: pd.DataFrame, limits: Limits) -> np.ndarray:
    """Return by how much each design exceeds the import limit, and by how much it misses the target share.

    A value of 0 or less means that the limit is met.
    """
    shortfall = (limits.target_share - designs.target_year_share).fillna(0)
    return np.column_stack([designs.worst_import_share - limits.import_share, shortfall])


def is_feasible(designs: pd.DataFrame, limits: Limits) -> np.ndarray:
    """Return whether each design meets both limits."""
    return np.asarray((violations(designs, limits) <= 0).all(axis=1))


class _RoundToSteps(Repair):
    """Rounds each variable to a whole number of steps above `low`. A variable without a step keeps six decimals."""

    def __init__(self, variables: pd.DataFrame) -> None:
        super().__init__()
        self.low = variables.low.to_numpy()
        self.high = variables.high.to_numpy()
        self.step = variables.step.to_numpy()

    def _do(self, problem: Any, designs: np.ndarray, **_: Any) -> np.ndarray:
        step = np.where(self.step > 0, self.step, 1e-6)
        max_count = np.floor((self.high - self.low) / step + 1e-9)
        count = np.minimum(np.round((designs - self.low) / step), max_count)
        return np.asarray((self.low + count * step).round(9).clip(self.low, self.high))


class _MutationWithBounds(PM):
    """Polynomial mutation that also moves about one variable of each design to its lower or upper bound.

    Costs are nearly linear in each growth rate, so most rates of a good design lie at a bound. Small mutations alone
    take hundreds of generations to get there, and the cheap end of the front would then depend on the seed.
    """

    def _do(self, problem: Any, designs: np.ndarray, *args: Any, random_state: Any = None, **kwargs: Any) -> np.ndarray:
        stepped = super()._do(problem, designs, *args, random_state=random_state, **kwargs)
        draw = random_state.random(designs.shape) * max(problem.n_var, 10)
        return np.where(draw < 0.5, problem.xl, np.where(draw < 1, problem.xu, stepped))


class _SearchProblem(Problem):
    """The problem as pymoo sees it. It evaluates in parallel the designs that the checkpoint does not have yet."""

    def __init__(self, model: Model, pool: ThreadPoolExecutor, checkpoint: Checkpoint) -> None:
        variables = model.system.variables
        bounds = {"xl": variables.low.to_numpy(), "xu": variables.high.to_numpy()}
        super().__init__(n_var=len(variables), n_obj=3, n_ieq_constr=2, **bounds)
        self.model = model
        self.pool = pool
        self.checkpoint = checkpoint
        self.tried: dict[Design, None] = {}
        """The designs that were proposed, in order and without repeats."""

    def _indicators(self, design: Design) -> list[float]:
        return list(self.model.evaluate(np.array(design)).indicators.values())

    def table(self, designs: list[Design]) -> pd.DataFrame:
        """Return a row with the indicators and the variables of each of these evaluated designs."""
        rows = [[*self.checkpoint.results[design], *design] for design in designs]
        return pd.DataFrame(np.array(rows), columns=[*INDICATORS, *self.model.system.variables.variable])

    def _evaluate(self, x: np.ndarray, out: dict[str, np.ndarray], *_: Any, **__: Any) -> None:
        designs = list(map(tuple, x.tolist()))
        new = [design for design in designs if design not in self.checkpoint.results]
        for design, found in zip(new, self.pool.map(self._indicators, new), strict=True):
            self.checkpoint.results[design] = found
            self.checkpoint.save_if_due()
        self.tried |= dict.fromkeys(designs)
        table = self.table(designs)
        out["F"] = objectives(table)
        out["G"] = violations(table, self.model.settings.limits)


def search(model: Model, threads: int, checkpoint: Checkpoint, tell: Callable[[str], None]) -> pd.DataFrame:
    """Run the search, and return every design that it tried with its indicators. ``tell`` receives the progress."""
    settings = model.settings.search
    if checkpoint.results:
        tell(f"pathways: going on from {len(checkpoint.results):,} designs in the checkpoint.")
    operators = {"mutation": _MutationWithBounds(), "repair": _RoundToSteps(model.system.variables)}
    algorithm = NSGA2(pop_size=settings.population, seed=settings.seed, **operators)
    pool = ThreadPoolExecutor(threads)
    last_message_at = -np.inf
    problem = _SearchProblem(model, pool, checkpoint)
    try:
        algorithm.setup(problem, termination=("n_gen", settings.generations))
        for generation in range(1, settings.generations + 1):
            designs = algorithm.ask()
            if designs is None:
                # With few values to choose from, there may be no new design left.
                break
            algorithm.tell(infills=algorithm.evaluator.eval(problem, designs))
            if time.monotonic() - last_message_at >= _PROGRESS_EVERY_S or generation == settings.generations:
                state = _describe_progress(problem.table(list(problem.tried)), model.settings.limits)
                tell(f"pathways: generation {generation} of {settings.generations}, {state}.")
                last_message_at = time.monotonic()
    finally:
        pool.shutdown(cancel_futures=True)
        checkpoint.save()
    return problem.table(list(problem.tried))


def _describe_progress(tried: pd.DataFrame, limits: Limits) -> str:
    if not is_feasible(tried, limits).any():
        return f"{len(tried):,} designs tried, none feasible yet"
    best = front(tried, limits)
    shares = f"{best.res_share.min():.1%} to {best.res_share.max():.1%}"
    return f"{len(tried):,} designs tried, {len(best):,} on the front, with {shares} wind and solar"


def front(tried: pd.DataFrame, limits: Limits) -> pd.DataFrame:
    """Return the feasible designs that no other design dominates, cheapest first.

    Of designs with equal objectives, the first one tried is kept. A SolverError is raised if no design is feasible.
    """
    feasible = tried[is_feasible(tried, limits)]
    if feasible.empty:
        raise SolverError(_explain_infeasibility(tried, limits), "infeasible")
    # Otherwise two designs that differ only by rounding errors would both be kept, though one dominates when printed.
    rounded = np.char.mod("%.9e", objectives(feasible)).astype(float)
    distinct, first = np.unique(rounded, axis=0, return_index=True)
    best = first[NonDominatedSorting().do(distinct, only_non_dominated_front=True)]
    return feasible.iloc[best].sort_values("npv_eur").reset_index(drop=True)


def _explain_infeasibility(tried: pd.DataFrame, limits: Limits) -> str:
    """Say which limits the design that is closest to feasible misses, and by how much."""
    misses = violations(tried, limits)
    closest = np.maximum(misses, 0).sum(axis=1).argmin()
    design = tried.iloc[closest]
    lines = [f"None of the {len(tried):,} designs tried is feasible. In the closest:"]
    faults = [
        f"imports are {design.worst_import_share:.2%} of generation in {design.worst_import_year:.0f}, "
        f"{100 * misses[closest, 0]:.3g} points above `limits.import_share` ({limits.import_share:.2%})",
        f"wind, solar and hydro give {design.target_year_share:.2%} in {limits.target_year}, "
        f"{100 * misses[closest, 1]:.3g} points below `limits.target_share` ({limits.target_share:.2%})",
    ]
    for fault, miss in zip(faults, misses.T, strict=True):
        if miss[closest] > 0:
            within_limit = int((miss <= 0).sum())
            others = f"{within_limit:,} other designs meet" if within_limit else "no design meets"
            lines.append(f"  {fault}; {others} this limit.")
    return "\n".join([*lines, "Add plants for that year, widen the variables' bounds, or relax the limit."])
