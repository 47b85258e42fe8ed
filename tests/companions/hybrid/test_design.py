"""The MILP: worked cases, each rule of choice, and the same equations in longhand."""

import numpy as np
import pandas as pd
import pytest
from companions.hybrid.longhand import least_cost
from companions.hybrid.plants import bank, chosen, diesel, item, problem_of, random_problem, turbine

from sitegrid.companions.hybrid.design import Optimiser
from sitegrid.companions.hybrid.diagnosis import explain_infeasibility
from sitegrid.companions.hybrid.model import add_operation, equipment_model
from sitegrid.core.errors import SolverError
from sitegrid.solvers.solve import solve

TWO_TURBINES = [turbine("A", 100, 30_000, 0.3), turbine("B", 250, 65_000, 0.3)]
PANEL = item("panel", "panel", 100, power_kw=1, factor=[0.5] * 12 + [0] * 12)
CALM = {"reliability": {"reserve_factor": 1.2, "calm_hours": 48}}
SMALL = turbine("turbine", 20, 5_000, 0.5)

WORKED = {
    "two turbines": (problem_of(100, TWO_TURBINES), {"A": 1, "B": 1}, 95_000),
    "relaxed": (problem_of(100, TWO_TURBINES, choice={"continuous": "turbine"}), {"B": 4 / 3}, 86_666.67),
    "one type": (problem_of(100, TWO_TURBINES, choice={"max_turbine_types": 1}), {"A": 4}, 120_000),
    "losses": (
        problem_of(100, TWO_TURBINES, efficiency={"wind_to_inverter": 0.95, "inverter_to_load": 0.95}),
        {"A": 4},
        120_000,
    ),
    "day and night": (
        problem_of(
            10,
            [PANEL, bank()],
            time={"interval_hours": 12},
            efficiency={"pv_to_battery": 0.9, "battery_to_inverter": 0.8},
        ),
        {"panel": 48, "bank": 23},
        7_100,
    ),
    "calm": (problem_of(10, [SMALL, bank()], **CALM), {"turbine": 2, "bank": 86}, 18_600),
    "calm with diesel": (problem_of(10, [SMALL, bank(), diesel(15, 3_000)], **CALM), {"turbine": 1, "set": 1}, 8_000),
}


@pytest.mark.parametrize("case", WORKED)
def test_a_worked_case_has_its_plant_and_cost(case):
    problem, plant, cost = WORKED[case]
    design = Optimiser().choose(problem)
    assert chosen(problem, design) == pytest.approx(plant)
    assert (design.yearly_cost, design.fuel_l) == pytest.approx((cost, 0), abs=0.005)


def test_the_whole_milp_gives_the_plant_that_the_decomposition_does():
    problem, plant, cost = WORKED["calm"]
    model = equipment_model(problem, problem.items.max_count)
    add_operation(model, problem)
    solve(model, "highs", {}, 1, log=False)
    counts = dict(zip(problem.items.name, model.variables["count"].solution.to_numpy(), strict=True))
    assert (counts, model.objective.value) == (pytest.approx(plant), pytest.approx(cost))


def test_one_dc_voltage_forgoes_the_cheap_rectifier_of_another():
    stages = [
        item(kind, f"{kind} {volts}", price, power_kw=20, dc_voltage_v=volts)
        for kind, volts, price in [
            ("inverter", 48, 1),
            ("inverter", 96, 50),
            ("rectifier", 48, 30),
            ("rectifier", 96, 2),
        ]
    ]
    problem = problem_of(10, [SMALL, *stages, item("transformer", "step-up", 7, power_kw=3)], medium_voltage_peak_kw=7)
    design = Optimiser().choose(problem)
    assert chosen(problem, design) == {"turbine": 1, "inverter 48": 1, "rectifier 48": 1, "step-up": 3}
    assert design.yearly_cost == pytest.approx(5_000 + 1 + 30 + 21)


@pytest.mark.parametrize("seed", range(6))
def test_a_random_plant_costs_what_the_equations_in_longhand_give(seed):
    problem = random_problem(seed)
    if (cost := least_cost(problem)) is None:
        with pytest.raises(SolverError, match="feasible"):
            Optimiser().choose(problem)
    else:
        assert Optimiser().choose(problem).yearly_cost == pytest.approx(cost, rel=1e-6)


DAY = pd.date_range("2001-01-01", periods=24, freq="h")
ROOMY = [turbine("A", 100, 30_000, 0.3, area_m2=500)]


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (
            problem_of(100, ROOMY, DAY, limits={"investment": 100_000, "land_m2": 9_000}),
            "within `hybrid.limits.investment` (100,000). A plant needs `investment` of about 120,000.",
        ),
        (
            problem_of(100, [*ROOMY, diesel(50, 10, max_count=1)], DAY, limits={"land_m2": 900}),
            "within `hybrid.limits.land_m2` (900) together with the `max_count` of set. A plant needs `land_m2` of "
            "about 1,000.",
        ),
        (
            problem_of(100, ROOMY, DAY, limits={"payback_years": 4}, economics={"tariff_per_kwh": 10}),
            "within `hybrid.limits.payback_years` (4). The plant of least cost pays back in 5.0 years.",
        ),
        (problem_of(100, ROOMY, DAY, reliability={"calm_hours": 30}), "within the longest calm (30 h,"),
        (
            problem_of(10, [PANEL], DAY, time={"interval_hours": 12}),
            "no diesel set and no bank, and no turbine or panel gives power in 12 hours, the first at 2001-01-01 12:00",
        ),
    ],
    ids=["investment", "land and count", "payback", "calm", "night"],
)
def test_an_infeasible_case_names_the_limits_that_cause_it_and_no_other(problem, words):
    assert words in explain_infeasibility(problem, Optimiser())


def test_a_plant_far_dearer_than_its_energy_is_still_found():
    """The bound that a binary puts on the banks starts from the cost of energy, and must widen."""
    rows = [turbine("turbine", 20, 1, 0.5), bank("dear", 9_000), bank("dearer", 9_500)]
    problem = problem_of(10, rows, DAY, **CALM)
    assert chosen(problem, Optimiser().choose(problem)) == {"turbine": 2, "dear": np.ceil(576 / 6.72)}


def test_a_time_limit_is_no_answer():
    with pytest.raises(SolverError, match="time limit"):
        Optimiser({"time_limit": 1e-9}).choose(problem_of(100, ROOMY, DAY))
