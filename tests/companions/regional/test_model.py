"""Plans that can be worked out by hand."""

import pytest
from companions.regional.cases import ALONE, COSTS, LINKS, POTENTIALS, TWO_SOURCES, YEARS, problem

from sitegrid import SolverError
from sitegrid.companions.regional.optimum import make_plan

SMALL = {"potentials": POTENTIALS + "A,solar,4\nB,solar,4\n"}
DEAR_LINES = {"transmission_cost_per_mwh_km": 0.2}
QUARTER = {"potentials": "region,source,potential_mw,capacity_factor\nA,solar,40,0.25\nB,solar,40,0.25\n"}
TWO_YEARS = ALONE | {"years": YEARS + "2020,43800,1,\n2021,70080,1,\n"}
CAPPED = TWO_SOURCES | {"max_source_share": 0.7}
LINE = {
    "regions": "region,share\nA,0.2\nB,0.3\nC,0.5\n",
    "years": YEARS + "2020,87600,1,\n",
    "potentials": POTENTIALS + "A,solar,10\nB,solar,10\nC,solar,10\n",
    "costs": COSTS + "solar,A,100000,1\nsolar,,200000,1\n",
    "links": LINKS + "A,B,100\nC,B,100\n",
}
TRADE, NO_TRADE = ["exporter", "importer"], ["self-sufficient"] * 2
BOTH = ("printed", "corrected")
WORKED = {
    "base printed": ("printed", {}, [10, 0], 0, {"AB": 43_800}, TRADE, 1_131_400),
    "base corrected": ("corrected", {}, [5, 0], 43_800, {"AB": 21_900}, TRADE, 565_700),
    "small corrected": ("corrected", SMALL, [4, 1], 43_800, {"AB": 13_140}, TRADE, 656_940),
    "dear lines printed": ("printed", DEAR_LINES, [5, 5], 0, {}, NO_TRADE, 1_587_600),
    "dear lines corrected": ("corrected", DEAR_LINES, [2.5, 2.5], 43_800, {}, NO_TRADE, 793_800),
    "factor printed": ("printed", QUARTER, [10, 0], 0, {"AB": 43_800}, TRADE, 1_131_400),
    "factor corrected": ("corrected", QUARTER, [20, 0], 43_800, {"AB": 21_900}, TRADE, 2_065_700),
    "two years printed": ("printed", TWO_YEARS, [5, 8], 0, {}, NO_TRADE[:1], 1_413_880),
    "two years corrected": ("corrected", TWO_YEARS, [5, 8], 0, {}, NO_TRADE[:1], 913_880),
    **{f"two sources {f}": (f, CAPPED, [7, 3], 0, {}, NO_TRADE[:1], 1_387_600) for f in BOTH},
    **{
        f"line {f}": (f, LINE, [10, 0, 0], 0, {"AB": 70_080, "BC": 43_800}, ["exporter", "hub", "importer"], 1_201_480)
        for f in BOTH
    },
}


@pytest.mark.parametrize("case", WORKED)
def test_the_worked_cases(tmp_path, case):
    formulation, changes, capacity_mw, fossil_mwh, flows, roles, cost = WORKED[case]
    plan = make_plan(problem(tmp_path, formulation=formulation, **changes))
    assert list(plan.capacity.capacity_mw) == pytest.approx(capacity_mw)
    assert plan.years.fossil_mwh.sum() == pytest.approx(fossil_mwh)
    assert dict(zip(plan.flows["from"] + plan.flows["to"], plan.flows.energy_mwh, strict=True)) == pytest.approx(flows)
    assert list(plan.roles.role) == roles
    assert plan.total_cost == pytest.approx(cost)
    if changes is TWO_YEARS:
        assert list(plan.build.new_mw) == pytest.approx([5, 3])


def test_the_small_potential_is_infeasible_as_printed(tmp_path):
    with pytest.raises(SolverError, match=r"(?s)87,600 MWh, but the whole potential gives only 70,080 MWh.*no fossil"):
        make_plan(problem(tmp_path, formulation="printed", **SMALL))


def test_a_plant_is_paid_for_in_the_years_up_to_its_first_at_their_prices(tmp_path):
    prices = "source,year,construction_cost_per_mw,operating_cost_per_mwh\n"
    changes = {
        "sources": "source,construction_years\nsolar,2\n",
        "years": YEARS + "2020,87600,0,\n2021,87600,0,\n2022,87600,0.6,\n",
        "costs": prices + "solar,2020,120000,1\nsolar,2021,100000,1\nsolar,2022,80000,2\n",
        "potentials": "region,source,potential_mw,existing_mw\nA,solar,10,1\n",
    }
    plan = make_plan(problem(tmp_path, discount_rate=0.1, **ALONE | changes))
    assert list(plan.capacity.capacity_mw) == pytest.approx([1, 1, 6])
    assert list(plan.costs.construction) == pytest.approx([0, 250_000, 200_000])
    assert plan.total_cost == pytest.approx(8760 + 258_760 / 1.1 + (200_000 + 6 * 8760 * 2) / 1.21)


def test_dear_fossil_energy_is_replaced_beyond_the_target(tmp_path):
    plan = make_plan(problem(tmp_path, fossil_price_per_mwh=15, **SMALL | {"years": YEARS + "2020,87600,0.1,\n"}))
    assert list(plan.capacity.capacity_mw) == pytest.approx([4, 0])
    assert plan.total_cost == pytest.approx(4 * 108_760 + 17_520 + 15 * 52_560)
    assert plan.years.target_price_per_mwh[0] == 0


@pytest.mark.parametrize("money", [1, 1e7])
def test_shadow_prices_when_a_region_runs_out_of_budget(tmp_path, money):
    """A spends its 435,040 on 4 MW. Each MW that moves from B to A saves 100,000, and sends 8,760 MWh more."""
    changes = {
        "years": YEARS + f"2020,87600,0.5,{870_080 * money}\n",
        "costs": COSTS + f"solar,A,{1e5 * money},{money}\nsolar,B,{2e5 * money},{money}\n",
    }
    plan = make_plan(problem(tmp_path, transmission_cost_per_mwh_km=0.01 * money, **changes))
    assert list(plan.capacity.capacity_mw) == pytest.approx([4, 1])
    saving = (100_000 - 8760) / 108_760
    assert list(plan.balance.budget_price) == pytest.approx([saving, 0])
    assert plan.years.budget_price[0] == pytest.approx(saving / 2)
    assert plan.years.target_price_per_mwh[0] == pytest.approx(money * (208_760 / 8760 - 0.5))
    assert plan.years.spent[0] == pytest.approx(money * 656_940)


@pytest.mark.parametrize(("formulation", "sent_mw"), [("printed", 2), ("corrected", 4)])
def test_the_printed_model_charges_all_transmission_to_every_budget(tmp_path, formulation, sent_mw):
    """B's output in 2021 is dearer than imports, and the budget of 2020 pays for sending 2 MW for a year.

    As printed, that is all that may ever be sent. Corrected, B keeps the 3 MW that it needs in 2020, and imports twice.
    """
    changes = {
        "years": YEARS + "2020,87600,1,17520\n2021,87600,1,\n",
        "costs": "source,region,year,construction_cost_per_mw,operating_cost_per_mwh\nsolar,A,,0,0\n"
        "solar,B,2020,0,0\nsolar,B,2021,0,5\n",
        "potentials": POTENTIALS + "A,solar,10\nB,solar,5\n",
    }
    plan = make_plan(problem(tmp_path, formulation=formulation, **changes))
    assert plan.flows.energy_mwh.sum() == pytest.approx(8760 * sent_mw)
    assert plan.years.spent[0] == pytest.approx(17_520)


def test_what_the_planner_is_warned_of(tmp_path):
    assert problem(tmp_path, **QUARTER).warnings() == []
    assert "The capacity factor of every source is 1" in problem(tmp_path).warnings()[0]
    one_blank = problem(tmp_path, potentials=QUARTER["potentials"].removesuffix("0.25\n"))
    assert "The capacity factor of solar in B is 1" in one_blank.warnings()[0]
    printed = problem(tmp_path, formulation="printed", discount_rate=0.1, **QUARTER)
    assert printed.warnings()[0].endswith("capacity factors, the discount rate.")


def test_a_region_without_links_supplies_itself(tmp_path):
    plan = make_plan(problem(tmp_path, **LINE | {"links": LINKS + "A,B,100\n"}))
    assert list(plan.capacity.capacity_mw) == pytest.approx([5, 0, 5])
    assert list(plan.roles.role) == ["exporter", "importer", "self-sufficient"]
