"""Random problems, against the equations written out row by row for SciPy."""

import re
from dataclasses import replace

import numpy as np
import pytest
from companions.regional.cases import LINKS, problem, random_tables
from companions.regional.equations import least_cost

from sitegrid.companions.regional.diagnosis import arithmetic_causes, explain_infeasibility
from sitegrid.companions.regional.optimum import make_plan


def random_problem(folder, seed, formulation="corrected"):
    links = LINKS + "R0,R1,120\nR1,R2,300\nR2,R0,260\nR3,R2,90\n"
    case = problem(folder, formulation=formulation, links=links, **random_tables(seed, 4, 3, 4))
    return replace(case, budget=case.budget * (2.2 if case.printed else 0.75))


@pytest.mark.parametrize(("seed", "formulation"), [(0, "corrected"), (1, "corrected"), (0, "printed")])
def test_the_cost_is_that_of_the_equations_written_out(tmp_path, seed, formulation):
    case = random_problem(tmp_path, seed, formulation)
    plan = make_plan(case)
    assert plan.total_cost == pytest.approx(least_cost(case), rel=1e-7)
    roles = plan.roles
    supply = roles.renewable_mwh + roles.fossil_mwh + roles.received_mwh - roles.sent_mwh
    assert list(supply) == pytest.approx(list(roles.demand_mwh))
    assert len(plan.capacity) == 4 * 3 * 4


def test_shadow_prices_are_the_slopes_of_the_cost(tmp_path):
    case = random_problem(tmp_path, 0)
    years, cost = make_plan(case).years, least_cost(case)
    assert years.budget_price.any() and years.target_price_per_mwh.any()
    for row in years.itertuples():
        step = case.budget.year == row.year
        richer = replace(case, budget=case.budget + 1000 * step)
        stricter = replace(case, renewable_share=case.renewable_share + 10 * step / case.demand_mwh)
        assert (cost - least_cost(richer)) / 1000 == pytest.approx(row.budget_price, abs=1e-5)
        assert (least_cost(stricter) - cost) / 10 == pytest.approx(row.target_price_per_mwh, abs=1e-3)


@pytest.mark.parametrize("formulation", ["corrected", "printed"])
def test_a_plain_cause_is_named_only_where_there_is_no_plan(tmp_path, formulation):
    rng, base, named = np.random.default_rng(0), random_problem(tmp_path, 1, formulation), 0
    for _ in range(12):
        case = replace(
            base,
            budget=base.budget * np.inf,
            demand_mwh=base.demand_mwh * rng.lognormal(1.5 * base.printed, 0.8),
            construction_years=base.construction_years.copy(data=rng.integers(1, 4, 3)),
            links=base.links[: rng.integers(3, 5)],
        )
        if arithmetic_causes(case.as_formulated()):
            named += 1
            assert least_cost(case) is None
    assert 0 < named < 12


def test_the_budget_and_the_target_that_are_advised_are_just_enough(tmp_path):
    tables = random_tables(2, 2, 2, 10)
    case = problem(tmp_path, links=LINKS + "R0,R1,120\n", **{key: tables[key] for key in list(tables)[:5]})
    case = replace(case, budget=case.budget * 0.2)
    assert least_cost(case) is None
    extra, lowered = 0 * case.budget, case.renewable_share.copy()
    for line, values in zip(explain_infeasibility(case, {}).split("\n  - ")[1:], (extra, lowered), strict=True):
        for amount, year in re.findall(r"([\d,.]+) in (\d+)", line):
            values.loc[int(year)] = float(amount.replace(",", ""))
    assert least_cost(replace(case, budget=case.budget + extra))
    assert least_cost(replace(case, budget=case.budget + 0.99 * extra)) is None
    assert least_cost(replace(case, renewable_share=lowered))
    assert least_cost(replace(case, renewable_share=np.minimum(1.01 * lowered, case.renewable_share))) is None
