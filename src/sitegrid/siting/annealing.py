"""The default search, population annealing.

Several annealing chains cool together, in rounds. After each round, copies of the better half replace the worse half.
"""

from concurrent.futures import ThreadPoolExecutor
from heapq import nlargest
from itertools import repeat

import numpy as np
from numpy.typing import NDArray

from sitegrid.siting.bitsets import pack
from sitegrid.siting.chain import Chain, SharedData, Strategy
from sitegrid.siting.open_choices import OpenChoices
from sitegrid.siting.problem import Indices

# Guidance helps where many swaps gain nothing, but misleads where few windows are near the threshold. So only half of
# the chains use it. The number of chains does not depend on the number of threads, and so neither does the result.
_STRATEGIES = (
    Strategy(guidance=3, random_share=0.03),
    Strategy(guidance=3, random_share=0.03),
    Strategy(guidance=2, random_share=0.03),
    Strategy(guidance=2, random_share=0.03),
    Strategy(guidance=0, random_share=0.3),
    Strategy(guidance=0, random_share=0.3),
    Strategy(guidance=0, random_share=0.03),
    Strategy(guidance=0, random_share=0.03),
)
_CLIMBING_STRATEGY = Strategy(guidance=2, random_share=0.3)
_CHAINS = len(_STRATEGIES)
_ROUNDS = 6
_TEMPERATURES_PER_ROUND = 5
# Guided chains lead at high temperatures even where they end behind. So they compete with the others only from here on.
_FIRST_JOINT_ROUND = 4

_SAMPLED_SWAPS = 512
_FIRST_TEMPERATURE_PER_SPREAD = 0.25
_LOWEST_FIRST_TEMPERATURE = 0.4
_COOLING_FACTOR = 30
# Gains are whole numbers, so at this temperature hardly any loss is accepted.
_FINAL_TEMPERATURE = 0.1


def anneal_population(
    choices: OpenChoices, start: Indices, seed: int, effort: float, threads: int
) -> tuple[Indices, int]:
    """Return the best selection seen and the number of swaps scored. It is ``start`` unless another covers more."""
    if choices.covered(start) == choices.counting_bound:
        return start, 0
    rng = np.random.default_rng(seed)
    first_chain = Chain.at(SharedData.of(choices, rng), start)
    work_per_temperature = _work_of_search(choices) / (_CHAINS * _ROUNDS * _TEMPERATURES_PER_ROUND)
    spread = typical_gain_spread(first_chain, work_per_temperature, rng)
    schedule = temperatures(spread).reshape(_ROUNDS, _TEMPERATURES_PER_ROUND)

    def run_round(
        parent: Chain, strategy: Strategy, round_temperatures: NDArray[np.float64], rng: np.random.Generator
    ) -> Chain:
        chain = parent.fork()
        for temperature in round_temperatures:
            chain.run(temperature, strategy, effort * work_per_temperature, rng)
        return chain

    parents = [first_chain] * _CHAINS
    best_chain = first_chain
    swaps = 0
    with ThreadPoolExecutor(threads) as pool:
        for round_number, round_temperatures in enumerate(schedule, start=1):
            chains = list(pool.map(run_round, parents, _STRATEGIES, repeat(round_temperatures), rng.spawn(_CHAINS)))
            swaps += sum(chain.swaps for chain in chains)
            best_chain = max(best_chain, *chains, key=_best_covered)
            if best_chain.best_covered == choices.counting_bound:
                break
            if round_number < _FIRST_JOINT_ROUND:
                guided, unguided = chains[: _CHAINS // 2], chains[_CHAINS // 2 :]
                parents = _better_half_twice(guided) + _better_half_twice(unguided)
            else:
                parents = _better_half_twice(chains)
    return choices.with_fixed_sites(best_chain.best), swaps


def _best_covered(chain: Chain) -> int:
    return chain.best_covered


def _better_half_twice(chains: list[Chain]) -> list[Chain]:
    better_half = nlargest(len(chains) // 2, chains, key=_best_covered)
    return better_half + better_half


def typical_gain_spread(start: Chain, work: float, rng: np.random.Generator) -> float:
    """Return the spread of gains at the start or after a short climb, whichever is larger.

    If the start covers almost nothing, hardly any swap changes that. Its spread then says nothing about the better
    selections among which the search will spend its time.
    """
    climbed = start.fork()
    climbed.run(_FINAL_TEMPERATURE, _CLIMBING_STRATEGY, work, rng)
    return max(gain_spread(start, rng), gain_spread(climbed, rng))


def gain_spread(chain: Chain, rng: np.random.Generator) -> float:
    """Return the standard deviation of the windows gained by random swaps from the chain's selection."""
    choices, free_sites = chain.shared.choices, chain.shared.free_sites
    regions = choices.problem.regions
    unselected = free_sites[~np.isin(free_sites, chain.selected)]
    leaving = rng.choice(chain.selected, _SAMPLED_SWAPS)
    region_start, region_end = np.searchsorted(regions[unselected], [regions[leaving], regions[leaving] + 1])
    entering = unselected[rng.integers(region_start, region_end)]

    old, new = choices.coverage.bits[leaving], choices.coverage.bits[entering]
    one_short, just_covered = pack(np.stack([chain.margins == -1, chain.margins == 0]))
    won = np.bitwise_count(one_short & new & ~old).sum(axis=1, dtype=int)
    lost = np.bitwise_count(just_covered & old & ~new).sum(axis=1, dtype=int)
    return float(np.std(won - lost))


def temperatures(spread: float) -> NDArray[np.float64]:
    """Return temperatures that fall geometrically from a share of the spread. The last is the same for any spread."""
    first = max(_FIRST_TEMPERATURE_PER_SPREAD * spread, _LOWEST_FIRST_TEMPERATURE)
    last_but_one = max(first / _COOLING_FACTOR, _FINAL_TEMPERATURE)
    falling = np.geomspace(first, last_but_one, _ROUNDS * _TEMPERATURES_PER_ROUND - 1)
    return np.append(falling, _FINAL_TEMPERATURE)


def _work_of_search(choices: OpenChoices) -> float:
    """Return the number of words that a search may read.

    This is the cost of a number of swaps on whole rows. Chains work on shorter rows, and so score many more. The number
    grows with the free sites, unless there are so few different swaps that each would be tried very often.
    """
    different_swaps = sum(count * (len(free) - count) for free, count in choices.by_region)
    swaps = min(5000 * different_swaps, 3500 * max(len(choices.free_sites), 2500))
    words_per_swap = choices.coverage.bits.shape[1] + 600
    return swaps * words_per_swap
