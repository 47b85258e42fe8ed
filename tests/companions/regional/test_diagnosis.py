import re

import pytest
from companions.regional.cases import ALONE, LINKS, POTENTIALS, TWO_SOURCES, YEARS, problem
from companions.regional.equations import least_cost

from sitegrid import SolverError
from sitegrid.companions.regional.diagnosis import explain_infeasibility
from sitegrid.companions.regional.optimum import make_plan

EXISTING = "region,source,potential_mw,existing_mw\n"
BOUNDS = "source,year,min_mw,max_mw\n"
CASES = {
    "least shares": (TWO_SOURCES | {"min_source_share": 0.6}, "is 0.6, so the shares of the 2 sources .* least 1.2"),
    "greatest shares": (TWO_SOURCES | {"max_source_share": 0.4}, "max_source_share` is 0.4, .* at most 0.8"),
    "potential": (
        {"potentials": POTENTIALS + "A,solar,1\nB,solar,2\n"},
        "In 2020 renewables must make 43,800 MWh, but the whole potential gives only 26,280 MWh",
    ),
    "too early": (
        {"sources": "source,construction_years\nsolar,3\n", "potentials": EXISTING + "A,solar,10,2\n"},
        "43,800 MWh, but what exists or can be finished by then gives only 17,520 MWh.* solar in 2022",
    ),
    "budget": (
        ALONE | {"years": YEARS + "2020,87600,0.5,435040\n"},
        r"(?s)Any one of.*Raise the budget.* by 108,760 in 2020\..*Lower the renewable share to 0.4 in 2020",
    ),
    "a region's budget": (
        {"years": YEARS + "2020,87600,0.5,600000\n", "potentials": POTENTIALS + "A,solar,10\n"},
        "may spend only its share, by 487,600 in 2020",
    ),
    "too much exists": ({"potentials": EXISTING + "A,solar,20,11\n"}, "make 96,360 MWh a year, but demand in 2020"),
    "trajectory too high": ({"trajectories": BOUNDS + "solar,2020,21,\n"}, "21 MW in 2020, but .* allow only 20 MW"),
    "trajectory below what exists": (
        {"trajectories": BOUNDS + "solar,2020,,5\n", "potentials": EXISTING + "A,solar,10,6\n"},
        "allows 5 MW in 2020, but 6 MW exist",
    ),
    "trajectory below the target": ({"trajectories": BOUNDS + "solar,2020,,3\n"}, "missed for solar by 2 MW in 2020"),
    "a source lacks potential for its share": (
        TWO_SOURCES | {"potentials": POTENTIALS + "A,solar,10\nA,wind,1\n", "max_source_share": 0.7},
        "max_source_share`, which are missed for solar by 2 MW in 2020",
    ),
    "least use": (
        ALONE | {"potentials": POTENTIALS + "A,solar,30\n", "min_potential_use": 0.5},
        "This would allow one:\n  - Lower `regional.min_potential_use`: A falls 5 MW short",
    ),
    "two limits at once": (
        ALONE | {"years": YEARS + "2020,87600,0.5,1000\n", "trajectories": BOUNDS + "solar,2020,2,3\n"},
        "No single limit is to blame",
    ),
    "island": (
        {"regions": "region,share\nA,0.4\nB,0.4\nC,0.2\n", "links": LINKS + "A,B,100\n"},
        r"(?s)must make 8,760 MWh in C, but the whole potential gives only 0 MWh.*No link joins C to the rest",
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_an_infeasible_plan_says_why(tmp_path, case):
    changes, message = CASES[case]
    impossible = problem(tmp_path, **changes)
    assert least_cost(impossible) is None
    assert re.search(message, explain_infeasibility(impossible, {}))


def test_a_target_that_nothing_can_generate_for_is_not_passed_over(tmp_path):
    with pytest.raises(SolverError, match="the whole potential gives only 0 MWh") as error:
        make_plan(problem(tmp_path, potentials="region,source,potential_mw,capacity_factor\nA,solar,10,0\n"))
    assert error.value.condition == "infeasible"


def test_a_limit_of_the_solver_is_not_taken_for_infeasibility(tmp_path):
    with pytest.raises(SolverError, match="iteration limit"):
        make_plan(problem(tmp_path), {"simplex_iteration_limit": 0, "presolve": "off"})
