"""The default search: chains that cool together, of which the better half replaces the worse after each round."""

from concurrent.futures import ThreadPoolExecutor
from heapq import nlargest
from itertools import repeat

import numpy as np
from numpy.typing import NDArray

from sitegrid.siting.bitsets import pack
from sitegrid.siting.chain import Chain, Landscape, Style
from sitegrid.siting.open_choices import OpenChoices
from sitegrid.siting.problem import Indices

# A slope leads across plateaus, but misleads where few windows are within reach. So half of the chains do without.
# Guided chains are ahead while it is hot even where they end behind, so the halves compete only in the last rounds.
# The chains are the same on any number of threads.
_STYLES = 2 * [Style(3, 0.03)] + 2 * [Style(2, 0.03)] + 2 * [Style(0, 0.3)] + 2 * [Style(0, 0.03)]
_CLIMBING = Style(2, 0.3)
_CHAINS, _HALF = len(_STYLES), len(_STYLES) // 2
_ROUNDS, _ROUNDS_APART, _STAGES = 6, 4, 5
_SAMPLED_SWAPS = 512
_HOTTEST_PER_SPREAD, _LEAST_HOT = 0.25, 0.4
_COOLING = 30
# Gains are whole numbers, so at this temperature hardly any loss is accepted.
_FROZEN = 0.1


def anneal_population(
    stakes: OpenChoices, start: Indices, seed: int, effort: float, threads: int
) -> tuple[Indices, int]:
    """The best selection seen, which is ``start`` unless another covers more, and the number of swaps scored."""
    if stakes.covered(start) == stakes.counting_bound:
        return start, 0
    rng = np.random.default_rng(seed)
    first = Chain.at(Landscape.of(stakes, rng), start)
    stage_work = _work(stakes) / (_CHAINS * _ROUNDS * _STAGES)
    schedule = temperatures(roughness(first, stage_work, rng)).reshape(_ROUNDS, _STAGES)

    def cool(parent: Chain, style: Style, stages: NDArray[np.float64], rng: np.random.Generator) -> Chain:
        chain = parent.offspring()
        for temperature in stages:
            chain.run(temperature, style, effort * stage_work, rng)
        return chain

    parents, leader, swaps = [first] * _CHAINS, first, 0
    with ThreadPoolExecutor(threads) as pool:
        for done, stages in enumerate(schedule, start=1):
            chains = list(pool.map(cool, parents, _STYLES, repeat(stages), rng.spawn(_CHAINS)))
            swaps += sum(chain.swaps for chain in chains)
            leader = max(leader, *chains, key=_score)
            rivals = [chains[:_HALF], chains[_HALF:]] if done < _ROUNDS_APART else [chains]
            parents = [chain for group in rivals for chain in 2 * nlargest(len(group) // 2, group, key=_score)]
            if leader.best_covered == stakes.counting_bound:
                break
    return stakes.with_fixed(leader.best), swaps


def _score(chain: Chain) -> int:
    return chain.best_covered


def roughness(start: Chain, work: float, rng: np.random.Generator) -> float:
    """The spread of gains at the start or after a short climb, whichever is larger.

    A start that covers next to nothing lies on a plain, which says nothing of the hills where the search will be.
    """
    climber = start.offspring()
    climber.run(_FROZEN, _CLIMBING, work, rng)
    return max(gain_spread(start, rng), gain_spread(climber, rng))


def gain_spread(chain: Chain, rng: np.random.Generator) -> float:
    """The standard deviation of the gains of random swaps."""
    stakes, free = chain.land.stakes, chain.land.free
    outside, regions = free[~np.isin(free, chain.inside)], stakes.problem.regions
    leaving = rng.choice(chain.inside, _SAMPLED_SWAPS)
    entering = outside[rng.integers(*np.searchsorted(regions[outside], [regions[leaving], regions[leaving] + 1]))]
    old, new = stakes.coverage.bits[leaving], stakes.coverage.bits[entering]
    below, at = pack(np.stack([chain.margin == -1, chain.margin == 0]))
    won, lost = (np.bitwise_count(bits).sum(axis=1, dtype=int) for bits in (below & new & ~old, at & old & ~new))
    return float(np.std(won - lost))


def temperatures(spread: float) -> NDArray[np.float64]:
    """A geometric fall from a share of the spread. The last stage is frozen however rough the landscape is."""
    hottest = max(_HOTTEST_PER_SPREAD * spread, _LEAST_HOT)
    return np.append(np.geomspace(hottest, max(hottest / _COOLING, _FROZEN), _ROUNDS * _STAGES - 1), _FROZEN)


def _work(stakes: OpenChoices) -> float:
    """The words that a search may read: a number of swaps on whole rows, which compact rows multiply.

    The swaps grow with the candidates, unless there are so few different ones that each would be tried very often.
    """
    different = sum(count * (len(free) - count) for free, count in stakes.choices)
    swaps = min(5000 * different, 3500 * max(len(stakes.free), 2500))
    return swaps * (stakes.coverage.bits.shape[1] + 600)
