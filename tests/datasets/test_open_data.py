"""The adapters against the paper's totals, and totals worked out separately from the same files."""

import pandas as pd
import pytest
import yaml
from support import ROOT, snakemake

from sitegrid.core.files import sha256
from sitegrid.datasets import catalogue
from sitegrid.datasets.adapters import run_adapter
from sitegrid.datasets.europe import CODES
from sitegrid.datasets.request import Request
from sitegrid.inputs.remote.download import mirror_path

pytestmark = pytest.mark.real_data
PINS = catalogue.load_pins(ROOT / "resources/downloads.yaml")
EUROPE, NORTH_SEA = sorted(set(CODES.values())), ["GB", "NO", "DE", "BE", "FR"]


@pytest.fixture
def adapt(mirror):
    def run(key, countries=EUROPE, years=range(2015, 2020), dataset="open-data"):
        names = catalogue.needed_files(dataset, key, catalogue.Scope(countries, years, list(PINS)))
        files = {name: str((mirror if name in PINS else ROOT) / name) for name in names}
        return run_adapter(dataset, key, Request(files, countries, list(years)))

    return run


def test_every_pinned_file_has_its_checksum(mirror):
    pinned = {name: pin for name, pin in PINS.items() if pin.sha256}
    assert len(pinned) > 100
    assert {name: sha256(mirror / mirror_path(pin.url)) for name, pin in pinned.items()} == {
        name: pin.sha256 for name, pin in pinned.items()
    }


def test_the_fleet_has_the_papers_totals(adapt):
    totals = adapt("plants").groupby("technology").capacity_gw.sum().round(2)
    assert totals[["ror", "reservoir", "phs", "nuclear"]].tolist() == [33.52, 98.12, 54.54, 61.55]
    assert totals[["onshore", "pv"]].tolist() == pytest.approx([161.7, 116.6], abs=0.25)


def test_grid_emissions_and_farms(adapt):
    assert adapt("links").groupby("technology").capacity_gw.sum().round(2).to_dict() == {"ac": 93.46, "dc": 32.27}
    assert (adapt("links").technology == "dc").sum() == 20
    assert adapt("buses").co2_1990_mt.sum() == pytest.approx(1429.5, abs=0.05)
    farms = adapt("farms").set_index("name")
    # IRENA gives Belgium 2261.8 MW.
    assert farms.capacity_gw[farms.country == "BE"].sum() == pytest.approx(2.2618, abs=0.001)
    assert farms.capacity_gw["Bockstigen 1"] == 0.00275


def test_demand(adapt):
    load = adapt("demand")
    assert (load.GB.groupby(load.index.year).mean() * 8760 / 1e6).round().tolist() == [282, 375, 341, 340, 306]
    assert load.loc["2017"].notna().all(axis=None)
    assert load.loc["2019-01-01 00:00", ["NO", "PL", "LT"]].tolist() == [15623, 14467, 1121]


def test_sites_and_their_series(adapt):
    sites, series = adapt("sites", NORTH_SEA).set_index("site"), adapt("site_series", NORTH_SEA)
    assert sites.country.value_counts().to_dict() == {"GB": 34, "NO": 20, "BE": 1, "DE": 1, "FR": 1}
    assert (sorted(series), len(series), series.isna().sum().sum()) == (sorted(sites.index), 43_824, 0)
    assert series[sites.index[sites.country == "GB"]].max().to_numpy() == pytest.approx(1)
    # The file's second row, stamped 01:00 in UTC+1.
    assert series["Sørvest A"].iloc[0] == pytest.approx(0.9998090152)


def test_2017_has_a_site_in_every_country_with_a_series(adapt):
    sites, series = (adapt(key, years=[2017], dataset="open-data-2017") for key in ("sites", "site_series"))
    assert (len(sites), sites.country.nunique(), sorted(series)) == (34 + 20 + 15, 17, sorted(sites.site))
    assert sites.typical_farm_gw.notna().equals(sites.site.str.endswith("stand-in"))
    assert sites.drop(columns="typical_farm_gw").notna().all(axis=None) and series.stack().between(0, 1 + 1e-9).all()
    assert series["DK national stand-in"].mean() == pytest.approx(0.368827, abs=1e-6)
    assert sites.set_index("country").loc["LT", ["potential_gw", "legacy_gw"]].tolist() == [3, 0]


def test_national_series_are_whole_and_hydro_sums_to_the_years_output(adapt):
    for key in ("onshore_series", "pv_series"):
        assert adapt(key, NORTH_SEA).stack().between(0, 1).all()
    inflow_mw, river = adapt("inflow_series", NORTH_SEA), adapt("ror_series", NORTH_SEA)
    assert inflow_mw.notna().all(axis=None) and river.notna().all(axis=None)
    norway = inflow_mw.NO.loc["2018"]
    assert norway.sum() / 1e6 == pytest.approx(138.202)
    assert norway.groupby(norway.index.month).sum().idxmax() in (5, 6)


def test_north_sea_runs_to_its_report_on_one_month(mirror, tmp_path, monkeypatch):
    monkeypatch.setenv("SITEGRID_MIRROR", str(mirror))
    config = (ROOT / "config/north-sea.yaml").read_text()
    shorter = ["time={years: [2016], months: [2], step_hours: 24}", "sweeps=[{partitioned: true}]"]
    code, output = snakemake(tmp_path, config, "--config", *shorter)
    assert code == 0, output
    results = tmp_path / "results/north-sea"
    table = pd.read_csv(results / "tables/table1-candidates.csv", index_col="country")
    assert (len(table), table.paper_candidates.sum()) == (19, 2472)
    # The same filters on the same public data, worked out separately, gave about 3,710.
    assert table.candidates.sum() == pytest.approx(3710, rel=0.015)
    assert pd.read_csv(results / "sites/COMP-partitioned.csv").country.value_counts()[["GB", "NO"]].tolist() == [25, 10]
    page = (results / "report.html").read_text()
    assert "taken as UTC+1" in page and "CC BY-NC 4.0" in page and "Synthetic" not in page


def test_the_north_sea_in_2040_has_the_totals_of_its_source(adapt):
    def table(key):
        return adapt(key, ["BE", "DE", "DK", "GB", "NL", "NO"], [2008], "north-sea-2040")

    demand = table("demand")
    assert demand.shape == (8784, 16) and demand[:8760].sum(axis=None) / 1e6 == pytest.approx(1591, abs=1)
    sites = table("sites").set_index("site")
    assert ((sites.legacy_gw == 0).sum(), sites.legacy_gw.sum()) == (16, pytest.approx(107.68, abs=0.01))
    # TYNDP's node DEOH001 may hold 52.468 GW, of which five existing farms take 25.041.
    assert sites.potential_gw[["DE_G", "DE_H", "DE_I"]].tolist() == pytest.approx([(52.468 - 25.041) / 3] * 3, abs=1e-3)
    hubs = table("hubs").set_index("site")
    assert hubs.bus["UK_F"].tolist() == ["BE1", "UK1"] and hubs.capacity_gw["DE_B existing"].tolist() == [8, 6, 0, 0]
    plants = table("plants").set_index(["bus", "technology"])
    assert plants.loc["NO1", "reservoir"][:2].tolist() == pytest.approx([37.83, 89577.4], abs=0.1)
    assert plants.max_gw["NO1", "onshore"] == pytest.approx(106.06, abs=0.01)


def test_a_study_with_zones_and_hubs_runs_to_its_report_on_one_month(mirror, tmp_path, monkeypatch):
    monkeypatch.setenv("SITEGRID_MIRROR", str(mirror))
    config = yaml.safe_load((ROOT / "config/north-sea-2040.yaml").read_text())
    config |= {"solver": "highs", "sweeps": {"schemes": "LCOE", "partitioned": True}, "offshore": {"wake_strength": 0}}
    config["time"] |= {"months": [2], "step_hours": 24}
    code, output = snakemake(tmp_path, config)
    assert code == 0, output
    results = tmp_path / "results/north-sea-2040"
    with_hubs, radial = pd.read_csv(results / "summary.csv").system_cost_meur
    page = (results / "report.html").read_text()
    assert with_hubs < radial and f"with hubs costs {100 * (1 - with_hubs / radial):.2f} % less than" in page
    assert "no year was kept back" in page and "1,964.42 EUR/kW" in page
    lines = pd.read_csv(results / "lines.csv")
    assert lines.groupby("run").size().iloc[0] == 35 + 37 and (lines.built_gw >= lines.existing_gw - 1e-6).all()
