"""Independent, seeded runs of Algorithm 1, spread over threads."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from sitegrid.config.stages import Algorithm1
from sitegrid.core.errors import InputError
from sitegrid.siting.bitsets import Coverage
from sitegrid.siting.kernel import anneal
from sitegrid.siting.problem import Indices, SitingProblem


def local_search(
    coverage: Coverage,
    threshold: int,
    problem: SitingProblem,
    start: Indices,
    settings: Algorithm1,
    seed: int,
    threads: int,
) -> Indices:
    """The best selection of all runs. Each run has its own random stream, so threads do not change it."""
    order, blocks = _layout(problem, start)
    if not len(blocks):
        return start
    possible = int(np.minimum(blocks[:, 1] - blocks[:, 0], blocks[:, 2] - blocks[:, 1]).sum())
    if settings.radius > possible:
        raise InputError(
            f"The search's `radius` is {settings.radius}, but the quotas allow only {possible} swaps at once."
        )
    temperatures = settings.temperature * np.exp(
        -settings.cooling * np.arange(settings.iterations) / max(settings.iterations, 1)
    )

    def run(rng: np.random.Generator) -> tuple[int, Indices]:
        arguments = (start, order, blocks, temperatures, settings.neighbours, settings.radius)
        return anneal(rng, coverage.bits, threshold, *arguments)

    with ThreadPoolExecutor(threads) as pool:
        results = pool.map(run, np.random.default_rng(seed).spawn(settings.runs))
        _, best = max(results, key=lambda result: result[0])
    chosen = [best[first:middle] for first, middle, _ in blocks]
    return np.sort(np.concatenate([np.setdiff1d(start, order), *chosen]))


def _layout(problem: SitingProblem, start: Indices) -> tuple[Indices, Indices]:
    """The sites of the regions that can swap, selected ones first, and each region's place among them."""
    order: list[int] = []
    blocks = []
    for free, count in problem.choices():
        if 0 < count < len(free):
            blocks.append((len(order), len(order) + count, len(order) + len(free)))
            order.extend(free[np.argsort(~np.isin(free, start), kind="stable")])
    return np.array(order, np.int64), np.array(blocks, np.int64).reshape(-1, 3)
