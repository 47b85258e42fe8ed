"""Find the capacity of each site in rounds, by Dantzig-Wolfe decomposition.

Each round's linear program mixes some layouts. Its prices give the next ones: those that would earn most at these
prices, under the full wake model.
"""

import logging
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from sitegrid.config.stages import Sizing
from sitegrid.core.errors import SolverError
from sitegrid.sizing.wakes.earnings import Earnings
from sitegrid.sizing.wakes.mixing import LayoutMixer, Mix
from sitegrid.sizing.wakes.sites import WakeSites

logger = logging.getLogger(__name__)

_FIRST_SHARES = (0.2, 0.4, 0.6, 0.75, 0.9)
"""The first layouts hold about these shares of the potential."""
_FIRST_RESPONSE = 10.0
_RESPONSES = (0.2, 1.0, 5.0)
"""The guess at the response of prices may be far out, so layouts are made for several multiples of it."""
_FIRST_STEP = 0.1
_ROUGH_TOLERANCE = 5e-4


@dataclass(frozen=True)
class _Round:
    """What a round starts from."""

    layouts: list[np.ndarray]
    reference: np.ndarray
    """The layout whose wakes each bus gets from the others."""
    earnings: Earnings
    step: float
    """The share by which the next round's layouts will reach below and above its best one."""


def _first_round(sites: WakeSites) -> _Round:
    room_gw = sites.potential_gw - sites.existing_gw
    earnings = Earnings(sites, sites.flat_prices())
    layouts = [earnings.best_layout(sites.existing_gw + share * room_gw, _FIRST_RESPONSE) for share in _FIRST_SHARES]
    return _Round(layouts, layouts[-2], earnings, _FIRST_STEP)


def _next_round(sites: WakeSites, mix: Mix, step: float) -> tuple[_Round, float]:
    """Return the round that follows from a mix, and what it is expected to save."""
    earnings = Earnings(sites, mix.prices)
    proposals = [earnings.best_layout(mix.layout, response) for response in _RESPONSES]
    for limit_gw in (sites.existing_gw, sites.potential_gw):
        proposals.append(earnings.best_layout(mix.layout + step * (limit_gw - mix.layout), _RESPONSES[-1]))
    expected_saving = earnings.saving(proposals[_RESPONSES.index(1)], mix.layout, 1)
    return _Round([mix.layout, *proposals], mix.layout, earnings, step / 2), expected_saving


def _settle(sites: WakeSites, mixer: LayoutMixer, start: _Round, settings: Sizing) -> tuple[Mix, _Round]:
    """Run rounds until they settle. Return the last mix, and the round that would follow it."""
    upcoming = start
    lowest_cost = np.inf
    for number in range(1, settings.wake_rounds + 1):
        current = upcoming
        mix = mixer.mix([sites.existing_gw, sites.potential_gw, *current.layouts], current.reference, current.earnings)
        upcoming, expected_saving = _next_round(sites, mix, current.step)
        last_saving = abs(lowest_cost - mix.cost)
        lowest_cost = min(lowest_cost, mix.cost)
        miscounted = abs(mix.counted_cost - mix.cost)
        logger.info(
            "Wake round %d on %d periods: %.2f GW, %.2f million EUR. It miscounted %.2f, and the next may save %.2f.",
            *(number, len(sites.system.load_gw), mix.layout.sum(), mix.cost, miscounted, expected_saving),
        )
        if max(min(expected_saving, last_saving), miscounted) <= settings.wake_tolerance * max(abs(mix.cost), 1e-9):
            return mix, upcoming
    moved_gw = np.abs(mix.layout - current.reference)
    raise SolverError(
        f"The wakes did not settle in `sizing.wake_rounds` = {settings.wake_rounds}. In the last round the site "
        f"{sites.system.sites.index[moved_gw.argmax()]} still moved by {moved_gw.max():.3g} GW. Raise "
        "`sizing.wake_rounds` or `sizing.wake_tolerance`."
    )


def settle_layout(sites: WakeSites, mixer: LayoutMixer, settings: Sizing, guess: Mix | None = None) -> Mix:
    """Return the last round's mix, or raise a ``SolverError`` if the rounds do not settle.

    They start from the layout and the prices of ``guess``. Without one, a long run first has rounds on a sample of
    its periods.
    """
    if guess:
        return _settle(sites, mixer, _next_round(sites, guess, _FIRST_STEP / 2)[0], settings)[0]
    start = _first_round(sites)
    if (sample := sites.sample(settings)) is not None:
        rough = settings.model_copy(update={"wake_tolerance": max(settings.wake_tolerance, _ROUGH_TOLERANCE)})
        # A sample can be infeasible where the whole run is not.
        with suppress(SolverError):
            _, upcoming = _settle(
                sample, LayoutMixer(sample.system, settings, mixer.solver), _first_round(sample), rough
            )
            start = replace(upcoming, earnings=upcoming.earnings.for_all_periods(sites))
    return _settle(sites, mixer, start, settings)[0]
