"""Find the capacity of each site in rounds, by Dantzig-Wolfe decomposition.

Each round's linear program mixes some layouts. Its prices give the next ones: those that would earn most at these
prices, under the full wake model.
"""

import logging

import numpy as np

from sitegrid.config.stages import Sizing
from sitegrid.core.errors import SolverError
from sitegrid.sizing.solver import Solver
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


def settle_layout(sites: WakeSites, settings: Sizing, solver: Solver) -> Mix:
    """Return the last round's mix, or raise a ``SolverError`` if the rounds do not settle."""
    mixer = LayoutMixer(sites, settings, solver)
    room_gw = sites.potential_gw - sites.existing_gw
    earnings = Earnings(sites, sites.flat_prices())
    layouts = [earnings.best_layout(sites.existing_gw + share * room_gw, _FIRST_RESPONSE) for share in _FIRST_SHARES]
    reference = layouts[-2]
    lowest_cost = np.inf
    step = _FIRST_STEP
    for number in range(1, settings.wake_rounds + 1):
        mix = mixer.mix([sites.existing_gw, sites.potential_gw, *layouts], reference, earnings)
        earnings = Earnings(sites, mix.prices)
        proposals = [earnings.best_layout(mix.layout, response) for response in _RESPONSES]
        best = proposals[_RESPONSES.index(1)]
        expected_saving = earnings.profit(best, mix.layout, 1)[0] - earnings.profit(mix.layout, mix.layout, 1)[0]
        last_saving = abs(lowest_cost - mix.cost)
        miscounted = abs(mix.counted_cost - mix.cost)
        logger.info(
            "Wake round %d: %.2f GW, %.2f million EUR. It miscounted %.2f, and the next may save %.2f.",
            *(number, mix.layout.sum(), mix.cost, miscounted, expected_saving),
        )
        if max(min(expected_saving, last_saving), miscounted) <= settings.wake_tolerance * max(abs(mix.cost), 1e-9):
            return mix

        smaller = mix.layout - step * (mix.layout - sites.existing_gw)
        larger = mix.layout + step * (sites.potential_gw - mix.layout)
        layouts = [
            mix.layout,
            *proposals,
            *(earnings.best_layout(centre, _RESPONSES[-1]) for centre in (smaller, larger)),
        ]
        moved_gw = np.abs(mix.layout - reference)
        reference = mix.layout
        lowest_cost = min(lowest_cost, mix.cost)
        step /= 2
    site = sites.system.sites.index[moved_gw.argmax()]
    raise SolverError(
        f"The wakes did not settle in `sizing.wake_rounds` = {settings.wake_rounds}. In the last round the site {site} "
        f"still moved by {moved_gw.max():.3g} GW. Raise `sizing.wake_rounds` or `sizing.wake_tolerance`."
    )
