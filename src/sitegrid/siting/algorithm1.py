"""The paper's search: independent, seeded runs of its Algorithm 1, spread over threads."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from sitegrid.config.stages import Algorithm1
from sitegrid.core.errors import InputError
from sitegrid.siting.algorithm1_kernels import anneal
from sitegrid.siting.open_choices import OpenChoices
from sitegrid.siting.problem import Indices


def run_algorithm_1(choices: OpenChoices, start: Indices, settings: Algorithm1, seed: int, threads: int) -> Indices:
    """Return the best selection of all runs. Each run has its own random stream, so threads do not change it."""
    if not choices.by_region:
        return start
    possible_swaps = sum(min(count, len(free) - count) for free, count in choices.by_region)
    if settings.radius > possible_swaps:
        raise InputError(
            f"The search's `radius` is {settings.radius}, but the quotas allow only {possible_swaps} swaps at once."
        )
    order, blocks = _order_sites(choices, start)
    exponents = -settings.cooling * np.arange(settings.iterations) / max(settings.iterations, 1)
    temperatures = settings.temperature * np.exp(exponents)
    bits, threshold = choices.coverage.bits, choices.threshold

    def run(rng: np.random.Generator) -> tuple[int, Indices]:
        return anneal(rng, bits, threshold, start, order, blocks, temperatures, settings.neighbours, settings.radius)

    with ThreadPoolExecutor(threads) as pool:
        gains_and_orders = pool.map(run, np.random.default_rng(seed).spawn(settings.runs))
        _, best_order = max(gains_and_orders, key=lambda gain_and_order: gain_and_order[0])
    chosen = [best_order[first:middle] for first, middle, _ in blocks]
    return choices.with_fixed_sites(np.concatenate(chosen))


def _order_sites(choices: OpenChoices, start: Indices) -> tuple[Indices, Indices]:
    """Return the ``order`` and the ``blocks`` that ``algorithm1_kernels`` describes, for the selection ``start``."""
    order: list[int] = []
    blocks = []
    for free, count in choices.by_region:
        first = len(order)
        blocks.append((first, first + count, first + len(free)))
        is_selected = np.isin(free, start)
        order.extend(free[is_selected])
        order.extend(free[~is_selected])
    return np.array(order, np.int64), np.array(blocks, np.int64)
