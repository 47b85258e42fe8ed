"""What each site is worth, and the sites that are forced in or ruled out."""

import numpy as np
import pandas as pd
import pytest
from systems import small_system, tech, with_wakes

from sitegrid import InputError, optimize
from sitegrid.resource.choices import check_choices
from sitegrid.schemes.task import siting_problem
from sitegrid.schemes.value.pricing import price
from sitegrid.schemes.value.swaps import with_swap_estimates
from sitegrid.sizing.prices import Prices
from sitegrid.sizing.worth import site_worth


def test_worth_and_estimates_by_hand_and_against_solving_again():
    # Gas sets the price at 2. A GW of firm capacity saves a GW of gas, at 10, and counts in the last period.
    sites = [("AA", 1, 0, [1, 1, 0]), ("AA", 1, 0, [0, 0, 1]), ("AA", 2, 0, [0.1, 0, 0])]
    technologies = {"offshore": tech("offshore", 1), "gas": tech("thermal", 10, 2)}
    system, settings = small_system([2, 2, 4], technologies, sites, reserve_margin=0.5)
    problem = siting_problem(system.sites, pd.Series({"AA": 1}), True)
    chosen = price(system, settings, problem, np.array([1]), optimize)
    worth = with_swap_estimates(chosen.worth(), np.array([1]), problem)

    assert worth.energy_eur_per_mwh.tolist() == pytest.approx([2000] * 3)
    assert worth.firm_capacity_eur_per_mwh.tolist() == pytest.approx([0, 10_000, 0])
    assert worth.farm_cost_eur_per_mwh.tolist() == pytest.approx([500, 1000, 10_000])
    assert worth.net_meur.tolist() == pytest.approx([3, 11, -1.6])
    assert worth.pays.tolist() == [True, True, False]
    assert worth.force_in_estimate_meur.tolist() == pytest.approx([8, 0, 11])
    assert worth.rule_out_estimate_meur.tolist() == pytest.approx([0, 8, 0])
    # Gas stays at the margin, so the prices do not respond and the estimates are exact.
    again = [price(system, settings, problem, np.array([site]), optimize).cost - chosen.cost for site in (0, 2)]
    assert again == pytest.approx([8, 11])


def test_with_wakes_the_net_value_is_the_change_in_what_all_farms_earn():
    rng = np.random.default_rng(0)
    sites = [("AA", 2, 0, 0), ("AA", 1.2, 1, 0), ("AA", 0.2, 0, 0)]
    system, settings = small_system(np.ones(200), {"offshore": tech("offshore", 300)}, sites)
    system = with_wakes(system, [(0, 0), (25, 0), (0, 25)], 10 * rng.weibull(2.3, (200, 3)), 0.65)
    system.sites["export_loss"] = 0.04
    prices = Prices(pd.DataFrame({"AA": rng.uniform(0, 2, 200)}, system.load_gw.index), pd.Series({"AA": 0.0}))
    layout = np.array([2.0, 1.0, 0.0])
    worth = site_worth(system, settings, layout, prices)

    def earned(layout):
        return prices.output.AA.to_numpy() @ system.wakes.factors(system.wakes.shading(layout)) @ layout

    for site in (1, 2):
        added = layout + 0.2 * (np.arange(3) == site)
        assert worth.assessed_gw.iloc[site] == pytest.approx(0.2)
        assert worth.net_meur.iloc[site] + 0.2 * 300 == pytest.approx(earned(added) - earned(layout), rel=2e-3)
    assert (worth.neighbour_cost_eur_per_mwh > 0).all()
    assert worth.loss_cost_eur_per_mwh.to_numpy() == pytest.approx(0.04 * worth.energy_eur_per_mwh)
    costs = worth.filter(like="cost_eur").sum(axis=1)
    assert worth.net_eur_per_mwh.to_numpy() == pytest.approx(worth.energy_eur_per_mwh - costs)


SITES = pd.DataFrame({"country": list("AAABB"), "legacy": [True, False, False, False, False]}, list("vwxyz"))
QUOTAS = pd.Series({"A": 2, "B": 2})


@pytest.mark.parametrize(
    ("partitioned", "choices", "expected"),
    [
        (True, {}, "vxyz"),
        (True, {"force_in": ["w"]}, "vwyz"),
        (True, {"rule_out": ["x", "z"]}, "vwy"),
        (False, {"force_in": ["w"], "rule_out": ["z"]}, "vwxy"),
    ],
)
def test_a_selection_obeys_the_choices(partitioned, choices, expected):
    assert "".join(SITES.index[siting_problem(SITES, QUOTAS, partitioned, **choices).best_by(range(5))]) == expected


@pytest.mark.parametrize(
    ("by_country", "force_in", "rule_out", "message"),
    [
        (True, ["ww"], [], "`siting.force_in` names ww, which is not among the candidates. Did you mean w?"),
        (True, [], ["q"], "`siting.rule_out` names q, which is not"),
        (True, [], ["v"], "names v, which has a farm already"),
        (True, ["w", "x"], [], "forces in w, x. With 1 that exist, that makes 3 sites, but the quota of A is 2"),
        (False, list("wxyz"), [], "makes 5 sites, but the quota of all countries together is 4"),
    ],
)
def test_a_choice_that_cannot_hold_is_named(by_country, force_in, rule_out, message):
    with pytest.raises(InputError, match=message):
        check_choices(SITES, QUOTAS, by_country, force_in, rule_out)
