"""One annealing chain, which works on a compact copy of the windows whose count is near the threshold.

Only those windows can change soon. The chain walks on them until the counts have drifted, then recounts every window
and takes a new copy. So a selection is always judged on the whole matrix.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sitegrid.siting.open_choices import OpenChoices
from sitegrid.siting.problem import Indices
from sitegrid.siting.vectors import LANES
from sitegrid.siting.walk import TRIES, Words, blank_rows, overlaps, recount, transposed, walk

# A copy holds the windows within a band of counts on each side of the threshold, and serves until one of its counts
# has drifted by the band and the slack. The widest band keeps every margin within 8 bits.
_NARROWEST_BAND, _WIDEST_BAND, _SLACK = 6, 50, 8
# The margin of a window that no selection changes.
_SETTLED = 1 << 30
# Work is counted in words read and never in seconds, so that the machine's speed cannot change the sites.
_SWAP_OVERHEAD_WORDS = 16
_COPY_COST_SWAPS_PER_SITE = 40
_LONGEST_WALK_SWAPS_PER_SITE = 400
# The shortlist holds the sites high in slope or in windows that they alone would win, and those that moved lately.
_RANKED_PER_PLACE = 0.5
_MEMORY = 0.7


class Style(NamedTuple):
    """How far a chain trusts a site's slope: the near windows that it covers, the gradient of a smoothed objective."""

    guidance: float
    """At the same gain, a slope higher by one standard deviation makes a site exp(guidance) times as likely to win."""
    wildcards: float
    """The share of the other sites that join the shortlist by chance."""


@dataclass(frozen=True)
class Landscape:
    """What all chains read and none changes."""

    stakes: OpenChoices
    free: Indices
    by_window: Words
    noise: NDArray[np.float64]

    @classmethod
    def of(cls, stakes: OpenChoices, rng: np.random.Generator) -> "Landscape":
        bits = stakes.coverage.bits
        by_window = transposed(bits, np.arange(len(bits)), stakes.coverage.windows)
        return cls(stakes, stakes.free, by_window, rng.gumbel(size=1 << 14))


@dataclass
class Chain:
    land: Landscape
    inside: Indices
    """The selected free sites. A place in it always belongs to the same region."""
    margin: NDArray[np.int32]
    """Each window's count less the threshold."""
    moves: NDArray[np.float64]
    """How often each site has moved lately."""
    best: Indices
    best_covered: int
    swaps: int = 0

    @classmethod
    def at(cls, land: Landscape, start: Indices) -> "Chain":
        stakes, coverage = land.stakes, land.stakes.coverage
        margin = np.full(64 * coverage.bits.shape[1], -_SETTLED, np.int32)
        settled = np.where(stakes.least >= stakes.threshold, _SETTLED, -_SETTLED)
        margin[: coverage.windows] = np.where(stakes.contested, coverage.counts(start) - stakes.threshold, settled)
        inside = land.free[np.isin(land.free, start)]
        return cls(land, inside, margin, np.zeros(len(coverage.bits)), inside.copy(), _covered(margin))

    def offspring(self) -> "Chain":
        """A chain that goes on from here, and is judged only by what it finds itself."""
        inside, margin = self.inside.copy(), self.margin.copy()
        return Chain(self.land, inside, margin, self.moves.copy(), inside.copy(), _covered(margin))

    def run(self, temperature: float, style: Style, work: float, rng: np.random.Generator) -> None:
        """Walk at one temperature for about ``work`` words."""
        land, sites = self.land, len(self.moves)
        bits, regions = land.stakes.coverage.bits, land.stakes.problem.regions
        self.moves *= _MEMORY
        while work > 0:
            near, band = self._near_windows()
            rows = transposed(land.by_window, near, sites)
            margin = np.full(64 * rows.shape[1], np.iinfo(np.int8).min, np.int8)
            margin[: len(near)] = self.margin[near]
            slope = overlaps(rows, (margin >= -_NARROWEST_BAND) & (margin < _NARROWEST_BAND))
            outside = self._shortlist([slope, overlaps(rows, margin == -1)], style.wildcards, rng)
            spans = np.searchsorted(regions[outside], [regions[self.inside], regions[self.inside] + 1])
            price = rows.shape[1] + _SWAP_OVERHEAD_WORDS
            before, peak, record = self.inside.copy(), self.inside.copy(), self.best_covered - _covered(self.margin)
            spent, swaps, gain = walk(
                rows,
                margin,
                np.zeros_like(margin),
                blank_rows(3, len(margin)),
                self.inside,
                outside,
                spans,
                style.guidance * slope / max(slope[land.free].std(), 1),
                land.noise,
                temperature,
                band + _SLACK,
                int(min(work / price + 1, _LONGEST_WALK_SWAPS_PER_SITE * max(sites, 1000))),
                rng.integers(1 << 64, dtype=np.uint64),
                record,
                peak,
                self.moves,
            )
            if gain > record:
                at_peak = self.margin.copy()
                recount(bits, before, peak, at_peak)
                self._remember(peak, at_peak)
            recount(bits, before, self.inside, self.margin)
            self._remember(self.inside, self.margin)
            self.swaps += swaps
            work -= price * (spent + _COPY_COST_SWAPS_PER_SITE * sites)

    def _remember(self, inside: Indices, margin: NDArray[np.int32]) -> None:
        if (covered := _covered(margin)) > self.best_covered:
            self.best, self.best_covered = inside.copy(), covered

    def _near_windows(self) -> tuple[Indices, int]:
        """The windows of the narrowest band, widened for as long as a row stays as short, and that band."""
        distance = np.maximum(self.margin, ~self.margin)
        nearby = np.flatnonzero(distance < _WIDEST_BAND)
        within = np.bincount(distance[nearby], minlength=_WIDEST_BAND).cumsum()
        room = (within[_NARROWEST_BAND - 1] // (64 * LANES) + 1) * 64 * LANES
        band = int(np.searchsorted(within, room, side="right"))
        return nearby[distance[nearby] < band], band

    def _shortlist(self, merits: list[Indices], wildcards: float, rng: np.random.Generator) -> Indices:
        """The unselected sites worth trying, region by region and shuffled within each. Most would never win."""
        free, regions = self.land.free, self.land.stakes.problem.regions
        selected = np.zeros(len(regions), bool)
        selected[self.inside] = True
        outside = free[~selected[free]]
        where = regions[outside]
        ranked = np.maximum(_RANKED_PER_PLACE * np.bincount(regions[self.inside]), TRIES)
        leading = np.arange(len(outside)) - np.searchsorted(where, where) < ranked[where]
        listed = (self.moves[outside] > 1) | (rng.random(len(outside)) < wildcards)
        for merit in merits:
            # Chance breaks ties, so that a flat landscape does not always offer the same sites.
            order = np.argsort(where * (merit.max() + 2) - merit[outside] + rng.random(len(outside)))
            listed[order[leading]] = True
        outside = rng.permutation(outside[listed])
        return outside[np.argsort(regions[outside], kind="stable")]


def _covered(margin: NDArray[np.int32]) -> int:
    return int(np.count_nonzero(margin >= 0))
