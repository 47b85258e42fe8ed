"""VALUE's comparison with the other schemes, on costs that can be compared by hand."""

import pandas as pd
import pytest
from support import ROOT

from sitegrid.config.study import load_study
from sitegrid.report.page import all_findings
from sitegrid.report.value import above_bound, savings, value_findings, value_tables
from sitegrid.workflow.configs import read_config

STUDY = load_study(read_config(ROOT / "config/north-sea.yaml"))
SCHEMES = ["PROD", "COMP", "VALUE"]


def runs(partitioned, costs_by_year):
    rows = []
    for year, costs in costs_by_year.items():
        rows += [(scheme, year, cost) for scheme, cost in zip(SCHEMES, costs, strict=True) if cost]
    table = pd.DataFrame(rows, columns=["scheme", "weather_year", "system_cost_meur"])
    return table.assign(partitioned=partitioned, capex_multiplier=1.0, variant="")


def bounds(*partitioned):
    priced = pd.DataFrame({"scheme": SCHEMES, "cost_meur": [200, 250, 190], "lower_bound_meur": 190})
    return above_bound(pd.concat([priced.assign(partitioned=case) for case in partitioned], ignore_index=True))


def test_the_years_kept_back_come_first_even_where_value_loses():
    costs = {"2010": (100, 104, 90), "2011": (104, 100, 98), "2012": (200, 210, 205), "2011-2012": (310, 300, 297)}
    summary = runs(True, costs)
    saved = savings(summary, [2010, 2011], [2012])
    assert saved[["years", "weather_year", "saving_meur"]].to_numpy().tolist() == [
        ["priced", "2010", 10],
        ["priced", "2011", 2],
        ["other", "2011-2012", 3],
        ["kept back", "2012", -5],
        ["priced", "sum", 16],
        ["kept back", "sum", -5],
        ["all", "sum", 11],
    ]
    kept_back, priced, others = all_findings(STUDY, {"summary": summary, "savings": saved, "bounds": bounds(True)})
    assert kept_back.startswith("In the years kept back (2012), VALUE with quotas costs 2.50 % more than PROD with")
    assert priced == (
        "In the years that VALUE priced (2010, 2011), VALUE with quotas costs 7.84 % less than PROD with quotas."
    )
    assert others.startswith("With country quotas, apart from VALUE: PROD is cheapest over the 3 weather years")
    table, _, limits = value_tables(bounds(True), saved)
    assert table.frame.years.iloc[0] == "kept back"
    assert limits.endswith("can save more than 5.00 % against PROD, 24.00 % against COMP, 0.00 % against VALUE.")


def test_without_quotas_a_selection_with_quotas_is_a_rival_too():
    # These are the costs of the synthetic benchmark in docs/measurements.md.
    with_quotas = runs(True, {"2018": (87_483, 87_651, 86_964), "2019": (92_169, 92_002, 91_682)})
    without = runs(False, {"2018": (92_798, 90_580, 85_058), "2019": (100_448, 96_385, 89_680)})
    saved = savings(pd.concat([with_quotas, without]), [2010], [2018, 2019])
    rows = saved[~saved.partitioned & (saved.years == "kept back")]
    # PROD's total is 1 below COMP's, although COMP is the cheaper in 2019.
    assert rows.best_rival.tolist() == ["PROD-partitioned", "COMP-partitioned", "PROD-partitioned"]
    total = rows.iloc[-1]
    assert (total.saving_meur, total.saving_percent) == pytest.approx((12_227, 6.54), abs=0.005)
    assert (total.best_rival_meur, total.saving_against_best_meur) == (179_652, 4_914)
    assert value_findings(bounds(True, False), saved)[0].startswith(
        "In the years kept back (2018, 2019), VALUE with quotas costs 0.56 % less than PROD with quotas, "
        "and VALUE without quotas costs 2.74 % less than PROD with quotas."
    )


def test_a_rival_must_obey_the_quotas_and_have_been_run_in_every_year_of_a_sum():
    with_quotas = runs(True, {"2010": (80, None, 72), "2011": (None, 100, None)})
    without = runs(False, {"2010": (100, 60, 50), "2011": (100, None, 100)})
    saved = savings(pd.concat([with_quotas, without]), [2009], [2010, 2011])
    sums = saved[(saved.weather_year == "sum") & (saved.years == "kept back")]
    assert sums.best_rival.tolist() == ["PROD-unpartitioned", "PROD-partitioned"]
    assert sums.saving_against_best_percent.tolist() == pytest.approx([25, 10])


def test_value_alone_is_called_untested():
    summary = runs(True, {"2010": (None, None, 90), "2012": (None, None, 205)})
    saved = savings(summary, [2010], [2012])
    assert saved.empty
    untested, costs = all_findings(STUDY, {"summary": summary, "savings": saved, "bounds": bounds(True)})
    assert untested.startswith("VALUE with quotas is untested")
    assert "VALUE costs 90 million EUR in 2010" in costs
