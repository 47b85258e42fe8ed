"""One annealing chain, which works on a compact copy of the windows whose count is near the threshold.

A window's *margin* is its count less the threshold. Only the *near* windows, whose margin is small, can soon be won or
lost. The chain swaps sites on a copy of those until the counts have drifted. Then it recounts every window and takes a
new copy. So a selection is always judged on the whole matrix.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sitegrid.siting.bitsets import Words
from sitegrid.siting.chain_kernels import CANDIDATES_PER_STEP, overlaps, recount, transposed, walk, zeroed_rows
from sitegrid.siting.open_choices import OpenChoices
from sitegrid.siting.problem import Indices
from sitegrid.siting.vector_instructions import WORDS_PER_VECTOR

# A copy holds the windows whose margin is within a band on each side of 0. It is used until one of its counts has
# drifted by the band plus the extra drift. The widest band keeps every margin within 8 bits.
_NARROWEST_BAND = 6
_WIDEST_BAND = 50
_EXTRA_DRIFT = 8
# Windows that no selection can change get a margin so large that they are never near.
_DECIDED_MARGIN = 1 << 30

# Work is counted in words read and never in seconds, so that the machine's speed cannot change the sites.
_SWAP_OVERHEAD_WORDS = 16
_COPY_COST_SWAPS_PER_SITE = 40
_LONGEST_WALK_SWAPS_PER_SITE = 400

# From each ranking, the shortlist takes this many sites for each site that their region selects.
_SHORTLISTED_PER_SELECTED = 0.5
# At each new temperature, earlier moves keep this share of their weight.
_MOVE_DECAY = 0.7


class Strategy(NamedTuple):
    """How a chain decides which sites to try and to prefer."""

    guidance: float
    """How much it prefers sites that cover many near windows. At the same gain, a site that covers one standard
    deviation more of them is exp(guidance) times as likely to be taken."""
    random_share: float
    """The share of the unselected sites that join the shortlist by chance."""


@dataclass(frozen=True)
class SharedData:
    """What all chains read and none changes."""

    choices: OpenChoices
    free_sites: Indices
    bits_by_window: Words
    """The transposed coverage matrix, with a row for each window."""
    gumbel_noise: NDArray[np.float64]

    @classmethod
    def of(cls, choices: OpenChoices, rng: np.random.Generator) -> "SharedData":
        bits = choices.coverage.bits
        bits_by_window = transposed(bits, np.arange(len(bits)), choices.coverage.windows)
        return cls(choices, choices.free_sites, bits_by_window, rng.gumbel(size=1 << 14))


@dataclass
class Chain:
    """A current selection that changes by swaps, and the best one that it has been."""

    shared: SharedData
    selected: Indices
    """The selected free sites. A position in this array always belongs to the same region."""
    margins: NDArray[np.int32]
    """For each window, its count less the threshold."""
    recent_moves: NDArray[np.float64]
    """For each site, how often it has entered or left the selection lately."""
    best: Indices
    best_covered: int
    swaps: int = 0
    """The number of swaps scored."""

    @classmethod
    def at(cls, shared: SharedData, start: Indices) -> "Chain":
        """Return a chain that stands at the selection ``start``."""
        choices, coverage = shared.choices, shared.choices.coverage
        true_margins = coverage.counts(start) - choices.threshold
        decided_margins = np.where(choices.lowest_counts >= choices.threshold, _DECIDED_MARGIN, -_DECIDED_MARGIN)
        margins = np.full(64 * coverage.bits.shape[1], -_DECIDED_MARGIN, np.int32)
        margins[: coverage.windows] = np.where(choices.is_undecided, true_margins, decided_margins)
        selected = shared.free_sites[np.isin(shared.free_sites, start)]
        return cls(shared, selected, margins, np.zeros(len(coverage.bits)), selected.copy(), _covered(margins))

    def fork(self) -> "Chain":
        """Return a new chain that goes on from the current selection. It does not inherit the best one."""
        selected, margins = self.selected.copy(), self.margins.copy()
        return Chain(self.shared, selected, margins, self.recent_moves.copy(), selected.copy(), _covered(margins))

    def run(self, temperature: float, strategy: Strategy, work: float, rng: np.random.Generator) -> None:
        """Swap sites at one temperature, until about ``work`` words have been read."""
        self.recent_moves *= _MOVE_DECAY
        while work > 0:
            work -= self._walk_on_new_copy(temperature, strategy, work, rng)

    def _walk_on_new_copy(self, temperature: float, strategy: Strategy, work: float, rng: np.random.Generator) -> int:
        """Copy the near windows, swap sites on that copy and recount all windows. Return the work that this took."""
        shared = self.shared
        bits, regions = shared.choices.coverage.bits, shared.choices.problem.regions
        site_count = len(bits)

        near_windows, band = self.near_windows()
        rows = transposed(shared.bits_by_window, near_windows, site_count)
        margins = np.full(64 * rows.shape[1], np.iinfo(np.int8).min, np.int8)
        margins[: len(near_windows)] = self.margins[near_windows]

        near_covered = overlaps(rows, (margins >= -_NARROWEST_BAND) & (margins < _NARROWEST_BAND))
        won_if_added = overlaps(rows, margins == -1)
        preference = strategy.guidance * near_covered / max(near_covered[shared.free_sites].std(), 1)
        shortlist = self._shortlist([near_covered, won_if_added], strategy.random_share, rng)
        selected_regions = regions[self.selected]
        region_spans = np.searchsorted(regions[shortlist], [selected_regions, selected_regions + 1])

        words_per_swap = rows.shape[1] + _SWAP_OVERHEAD_WORDS
        budget_swaps = int(min(work / words_per_swap + 1, _LONGEST_WALK_SWAPS_PER_SITE * max(site_count, 1000)))
        before_walk, best_of_walk = self.selected.copy(), self.selected.copy()
        gain_to_beat = self.best_covered - _covered(self.margins)
        spent_swaps, scored_swaps, best_gain = walk(
            rows,
            margins,
            np.zeros_like(margins),
            zeroed_rows(3, len(margins)),
            self.selected,
            shortlist,
            region_spans,
            preference,
            shared.gumbel_noise,
            temperature,
            band + _EXTRA_DRIFT,
            budget_swaps,
            rng.integers(1 << 64, dtype=np.uint64),
            gain_to_beat,
            best_of_walk,
            self.recent_moves,
        )

        if best_gain > gain_to_beat:
            margins_of_best = self.margins.copy()
            recount(bits, before_walk, best_of_walk, margins_of_best)
            self._keep_if_best(best_of_walk, margins_of_best)
        recount(bits, before_walk, self.selected, self.margins)
        self._keep_if_best(self.selected, self.margins)
        self.swaps += scored_swaps
        return words_per_swap * (spent_swaps + _COPY_COST_SWAPS_PER_SITE * site_count)

    def _keep_if_best(self, selected: Indices, margins: NDArray[np.int32]) -> None:
        covered = _covered(margins)
        if covered > self.best_covered:
            self.best = selected.copy()
            self.best_covered = covered

    def near_windows(self) -> tuple[Indices, int]:
        """Return the near windows and their band.

        Rows are read in whole vectors. So the narrowest band is widened for as long as it needs no further vector.
        """
        # The margins 0 and -1 both have the distance 0, because one swap can turn either.
        distances = np.maximum(self.margins, -1 - self.margins)
        in_widest_band = np.flatnonzero(distances < _WIDEST_BAND)
        windows_within = np.bincount(distances[in_widest_band], minlength=_WIDEST_BAND).cumsum()
        windows_per_vector = 64 * WORDS_PER_VECTOR
        vectors = windows_within[_NARROWEST_BAND - 1] // windows_per_vector + 1
        band = int(np.searchsorted(windows_within, vectors * windows_per_vector, side="right"))
        return in_widest_band[distances[in_widest_band] < band], band

    def _shortlist(self, rankings: list[Indices], random_share: float, rng: np.random.Generator) -> Indices:
        """Return the unselected sites that are worth trying, sorted by region and shuffled within each.

        They are those that moved lately, those with the highest scores of their region in any of the ``rankings``, and
        a random share of the rest. Most other sites would never be taken.
        """
        free_sites, regions = self.shared.free_sites, self.shared.choices.problem.regions
        is_selected = np.zeros(len(regions), bool)
        is_selected[self.selected] = True
        unselected = free_sites[~is_selected[free_sites]]
        region = regions[unselected]

        places = np.maximum(_SHORTLISTED_PER_SELECTED * np.bincount(regions[self.selected]), CANDIDATES_PER_STEP)
        rank_in_region = np.arange(len(unselected)) - np.searchsorted(region, region)
        is_top_rank = rank_in_region < places[region]
        is_listed = (self.recent_moves[unselected] > 1) | (rng.random(len(unselected)) < random_share)
        for scores in rankings:
            # Sort by region and then by falling score. Ties are broken at random, so that equal sites take turns.
            order = np.argsort(region * (scores.max() + 2) - scores[unselected] + rng.random(len(unselected)))
            is_listed[order[is_top_rank]] = True
        shuffled = rng.permutation(unselected[is_listed])
        return shuffled[np.argsort(regions[shuffled], kind="stable")]


def _covered(margins: NDArray[np.int32]) -> int:
    return int(np.count_nonzero(margins >= 0))
