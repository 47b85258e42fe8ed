import numpy as np
import pandas as pd
import pytest
from support import ROOT

from sitegrid.core.store import load_table
from sitegrid.report import charts
from sitegrid.report.finding import findings
from sitegrid.report.signals import build_signals, spread
from sitegrid.report.tables import beside_published, multi_year
from sitegrid.report.typeset import latex, typeset


def summary(*rows):
    columns = ["scheme", "partitioned", "weather_year", "system_cost_meur", "capex_multiplier", "variant"]
    return pd.DataFrame([(*row, *(1.0, "")[len(row) - 4 :]) for row in rows], columns=columns).assign(hours=8760)


def test_the_finding_says_which_scheme_by_how_much_and_in_which_years():
    costs = {
        "2010": (1000, 900),
        "2011": (1000, 1020),
        "2012": (1000, 990),
        "2013": (1000, 1000),
        "2010-2011": (2000, 2500),
    }
    rows = [
        (scheme, True, year, cost)
        for year, pair in costs.items()
        for scheme, cost in zip(("PROD", "COMP"), pair, strict=True)
    ]
    ignored = [("PROD", True, "2010", 1, 0.5), ("PROD", True, "2010", 1, 1.0, "co2_share0")]
    assert findings(summary(*rows, *ignored, ("PROD", False, "2010", 5), ("COMP", False, "2010", 5))) == [
        "With country quotas: COMP is cheapest over the 4 weather years, 2.25 % below PROD (22 million EUR per weather "
        "year). COMP wins in 2010, 2012; PROD wins in 2011; they tie in 2013. PROD is cheapest when sized once for all "
        "of 2010-2011, 20.00 % below COMP (500 million EUR).",
        "Without country quotas: PROD and COMP cost the same in 2010.",
    ]


def test_one_scheme_is_not_called_cheapest():
    assert findings(summary(("PROD", True, "2010", 1234, 0.5))) == [
        "With country quotas: PROD costs 1,234 million EUR in 2010 at 50% of the offshore CAPEX; no other scheme was "
        "run to compare."
    ]


def test_the_sensitivity_figure_plots_comp_over_prod():
    rows = [
        ("PROD", True, "2010", 100, 0.5),
        ("COMP", True, "2010", 98, 0.5),
        ("PROD", True, "2010", 200),
        ("COMP", True, "2010", 206),
    ]
    (line,) = (
        charts.capex_sensitivity(summary(*rows, ("PROD", True, "2011", 1), ("COMP", True, "2011", 1))).axes[0].lines[1:]
    )
    assert line.get_xydata() == pytest.approx(np.array([[50, -2], [100, 3]]))


def test_residual_demand_and_its_spread_by_hand():
    times = pd.date_range("2016-01-01", periods=4, freq="6h")
    factors = pd.DataFrame({"a": [1, 0, 0.5, 0.5], "b": [0, 0, 1, 0.5], "unused": 1.0}, times)
    sites = pd.DataFrame({"country": ["GB", "NL"], "potential_gw": [2.0, 4.0]}, ["a", "b"])
    signals = build_signals([factors[:1], factors[1:]], {"PROD": sites}, pd.DataFrame({"NL": 3.0, "GB": 5.0}, times), 6)
    assert signals.mean_factor.to_numpy().tolist() == [[0.5, 0, 0.75, 0.5]]
    assert signals.residual_gw.sel(country="NL").to_numpy().tolist() == [[3, 3, -1, 1]]
    total = signals.residual_gw.sum("country").squeeze().to_pandas()
    assert (spread(total, 12).tolist(), spread(total, 24).tolist()) == ([2, 2], [5])


def test_published_values_stand_beside_the_same_run_only():
    ours = pd.DataFrame(
        {"partitioned": True, "weather_year": ["2010", "2011"], "scheme": "COMP", "cost_bn_eur": [70.0, 71.0]}
    )
    table = typeset(beside_published(ours, load_table(ROOT / "resources/paper/table3.csv")))
    assert table.rows == [["yes", "2010", "COMP", "70.00 (76.30)"], ["yes", "2011", "COMP", "71.00"]]
    assert (table.names[-1], table.units[-1]) == ("Cost", "bn EUR")


def test_the_ten_year_table_joins_the_lines_and_meets_the_published_rows():
    runs = summary(("PROD", True, "2010-2019", 7000)).assign(run="r")
    rows = [
        ("offshore", "offshore", 4, 0, 9, 5000, 0),
        ("ac", "line", 1, 2, 3, 500, 0),
        ("dc", "line", 1, 4, 5, 1000, 500),
    ]
    columns = [
        "technology",
        "kind",
        "capacity_gw",
        "capacity_twkm",
        "output_twh",
        "fixed_cost_meur",
        "variable_cost_meur",
    ]
    table = multi_year(runs, pd.DataFrame(rows, columns=columns).assign(run="r"))
    assert [
        row[3:] for row in typeset(beside_published(table, load_table(ROOT / "resources/paper/table4.csv"))).rows
    ] == [
        ["Offshore", "4.0 (435.7)", "", "5.00 (420.60)", "9.0 (16,512.5)", "0.00 (0.00)", "5.00"],
        ["Grid", "", "6.0 (129.4)", "1.50 (41.70)", "8.0 (14,270.5)", "0.50 (0.00)", "2.00"],
        ["Total", "", "", "6.50", "", "0.50", "7.00 (722.68)"],
    ]


def test_names_stay_text_in_latex():
    table = typeset(pd.DataFrame({"site": [r"\input{x} & 5% $_#^~", "[1]"], "power_gw": [-1e-9, 1234.56]}))
    text = latex(table, "R&D", "t")
    assert r"\textbackslash{}input\{x\} \& 5\% \$\_\#\textasciicircum{}\textasciitilde{} & 0.0 \\" in text
    assert r"{[}1] & 1,234.6 \\" in text
    assert r"\caption{R\&D}" in text
