"""A scheme that is added to the table of schemes appears throughout the report."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import yaml
from matplotlib.colors import same_color
from support import ROOT

from sitegrid.config.study import load_study
from sitegrid.report import catalogue, charts, maps, plan, tables
from sitegrid.report.document import Table
from sitegrid.report.page import siting_document
from sitegrid.report.signals import build_signals
from sitegrid.report.summary import summarise
from sitegrid.report.value import above_bound, savings
from sitegrid.schemes.table import SCHEMES, Scheme
from sitegrid.sizing.results import COLUMNS

NORTH = Scheme("north", "selects the sites that lie <furthest> north", "#117733", "v", ":")
COSTS = {"NORTH": 950, "VALUE": 931, "COMP": 1100, "PROD": 1000}
ORDER = ["PROD", "COMP", "VALUE", "NORTH"]
SITES = pd.DataFrame(
    {"country": "GB", "lon": [0, 1, 2, 3], "lat": [54, 55, 56, 57], "potential_gw": 1.0, "legacy": False}, list("abcd")
)
SELECTIONS = {scheme: SITES.iloc[[number]] for number, scheme in enumerate(ORDER)}


@pytest.fixture(autouse=True)
def add_the_scheme(monkeypatch):
    monkeypatch.setitem(SCHEMES, "NORTH", NORTH)


def outcome(scheme, year):
    offshore = dict.fromkeys(COLUMNS, 0.0) | {"technology": "offshore", "kind": "offshore"}
    return {
        "scheme": scheme,
        "partitioned": True,
        "weather_year": year,
        "capex_multiplier": 1.0,
        "variant": "",
        "run": f"{scheme}-{year}",
        "system_cost_meur": COSTS[scheme],
        "breakdown": [offshore | {"fixed_cost_meur": COSTS[scheme]}],
        "solver": "highs",
        "gap": 0.0,
        "network": "",
        "co2_mt": 0.0,
        "co2_budget_mt": 1.0,
        "hours": 8760,
        "data": "synthetic",
    }


@pytest.fixture
def results():
    summary, costs = summarise([outcome(scheme, year) for year in ("2015", "2016", "2015-2016") for scheme in COSTS])
    priced = pd.DataFrame({"partitioned": True, "scheme": ORDER[:3], "cost_meur": 1000.0, "lower_bound_meur": 900.0})
    return {
        "summary": summary,
        "costs": costs,
        "farms": summary[["run"]].assign(site="a", country="GB", built_gw=3.0, existing_gw=1.0, available_twh=12.0),
        "sitings": pd.DataFrame({"scheme": ORDER}),
        "bounds": above_bound(priced),
        "savings": savings(summary, [2015], [2016]),
    }


def legend(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def test_it_is_drawn_in_its_own_style(results):
    times = pd.date_range("2015-01-01", periods=40, freq="6h")
    factors = pd.DataFrame(np.random.default_rng(0).random((40, 4)), times, SITES.index)
    signals = build_signals([factors], SELECTIONS, pd.DataFrame({"GB": 2.0}, times), 6)

    weeks = charts.example_signals(signals)
    line = weeks.axes[0].lines[-1]
    assert (legend(weeks), line.get_color(), line.get_linestyle()) == (ORDER, NORTH.colour, ":")

    for boxes in (charts.residual_distribution(signals), charts.residual_by_country(signals, pd.Series({"GB": 1}))):
        patches = boxes.axes[0].patches
        assert legend(boxes) == ORDER and same_color(patches[-1].get_edgecolor(), NORTH.colour)
        assert len({patch.get_hatch() for patch in patches}) == 4

    costs = charts.cost_by_year(results["summary"])
    assert legend(costs) == [f"{scheme} with quotas" for scheme in ORDER]
    assert costs.axes[0].lines[-1].get_marker() == "v"
    assert costs.axes[-1].get_ylabel().startswith("NORTH above")
    assert [bar.get_height() for bar in costs.axes[-1].patches] == pytest.approx([-5, -5])

    panels = maps.site_maps(SELECTIONS, SITES, maps.Basemap(SITES, gpd.GeoSeries([], crs=4326), None)).axes
    assert [axes.get_title() for axes in panels] == ORDER
    assert same_color(panels[-1].collections[1].get_facecolor(), NORTH.colour)


def test_it_is_in_the_tables_and_the_findings_and_is_a_rival_of_value(results, tmp_path):
    study = load_study(yaml.safe_load((ROOT / "config/config.yaml").read_text(encoding="utf-8")))
    design = tables.system_design(results["summary"], results["costs"])
    assert set(design.scheme) == set(tables.multi_year(results["summary"], results["costs"]).scheme) == set(ORDER)
    assert set(results["savings"].best_rival) == {"NORTH-partitioned"}

    (tmp_path / "figure.png").touch()
    figures = {item.name: tmp_path / "figure.png" for item in catalogue.figures(study)}
    document = siting_document(study, results, {item.name: design for item in catalogue.tables(study)}, figures, [])
    assert "kept back (2016), VALUE with quotas costs 2.00 % less than NORTH with quotas." in document.findings[0]
    assert "NORTH is cheapest over the 2 weather years, 5.00 % below PROD" in document.findings[-1]
    assert document.opening.sentences[:3] == [
        "Build 2.0 GW of new offshore wind at 1 site in the United Kingdom, choosing the sites that lower the system's "
        "cost most.",
        "Extending and running the power system, sized for the weather that it meets, then costs 931 million EUR a "
        "year, in the weather of 2016.",
        "That weather played no part in the choice, and in it the system costs 2.00 % less than with the best other "
        "way of choosing, which takes the sites that lie <furthest> north.",
    ]
    every_run, *_, by_technology = (item.frame for item in document.sections["Costs"] if isinstance(item, Table))
    assert every_run.NORTH_above_PROD_percent.tolist() == pytest.approx([-5, -5, -5])
    assert by_technology.iloc[-1].tolist() == ["total", 1000, 1100, 931, 950]

    provenance = {"name": "four", "data": "synthetic", "notes": [], "config": "", "credits": [], "checksums": []}
    page = document.render(provenance)
    assert "NORTH selects the sites that lie &lt;furthest&gt; north." in page
    for anchor in ("figures", "costs", "tables", "assumptions", "provenance"):
        assert f'href="#{anchor}"' in page and f'<section id="{anchor}">' in page


@pytest.mark.parametrize(
    ("years", "choice", "saving"),
    [
        (["2015", "2016"], "north.", ("That weather played no part in the choice", "20.00 % more")),
        (["2016"], "highest output.", ("No weather was kept back to test the choice", "9.09 % less")),
    ],
)
def test_without_value_a_year_is_either_kept_back_or_picks_the_plan(results, years, choice, saving):
    """NORTH costs 950 in 2015 and 1,200 in 2016, which is kept back. PROD costs 1,000 in both, and COMP 1,100."""
    config = yaml.safe_load((ROOT / "config/config.yaml").read_text(encoding="utf-8"))
    config["siting"]["value"] = {"kept_back_years": [2016]}
    study = load_study(config | {"sweeps": {"schemes": ["PROD"]}})
    summary = results["summary"].query("scheme != 'VALUE' and weather_year in @years").copy()
    summary.loc[summary.run == "NORTH-2016", "system_cost_meur"] = 1200
    where, _, comparison, _ = plan.sentences(study, results | {"summary": summary})
    assert where.endswith(choice) and all(words in comparison for words in saving)


def test_a_design_of_two_years_is_stated_for_one_year_with_its_excess_emissions(results):
    study = load_study(yaml.safe_load((ROOT / "config/config.yaml").read_text(encoding="utf-8")))
    summary = results["summary"].query("weather_year == '2015-2016'").assign(hours=2 * 8760)
    operation = summary.assign(weather_year="2017", hours=8760, unserved_gwh=0.0, co2_mt=3.5, co2_budget_mt=1.0)
    results |= {"summary": summary, "operation": operation}
    assert plan.table(study, results).frame.output_twh.tolist() == [6, 6]
    assert plan.sentences(study, results)[1].endswith(
        "931 million EUR a year, in the weather of 2017, with a charge for emitting up to 2.5 million tonnes of CO2 "
        "above the limit."
    )
