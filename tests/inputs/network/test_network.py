"""Opening a user's network, what a study takes from it, and what is refused before any job starts."""

import logging

import numpy as np
import pandas as pd
import pytest
from own_networks import OFFSHORE, meshed, pypsa_cost_meur, two_snapshots
from support import ROOT

from sitegrid import InputError
from sitegrid.inputs.network.parts import candidate_sites, cost_per_mwh, load_gw
from sitegrid.inputs.network.reader import read_network
from sitegrid.workflow.project import Project


def study_of(network, folder, **changes):
    if network is not None:
        network.export_to_netcdf(folder / "network.nc")
    config = {"name": "own", "siting": {"quotas": {"FR": 1}}, **changes}
    return Project(
        config | {"inputs": {"network": str(folder / "network.nc"), **changes.get("inputs", {})}}, ROOT
    ).study


def test_countries_and_time_come_from_the_network_and_no_rule_is_added(tmp_path, monkeypatch):
    meshed(0).export_to_netcdf(tmp_path / "network.nc")
    monkeypatch.setattr(logging.root, "handlers", [])
    study = study_of(None, tmp_path)
    assert logging.root.handlers == []
    assert (study.countries, study.time.years, study.time.step_hours) == (["BE", "FR"], [2016], None)
    assert (study.sizing.co2_share, study.sizing.reserve_margin) == (None, None)
    # The config that is saved beside a report states all this, and runs again.
    assert Project(study.model_dump(mode="json"), ROOT).study == study


def test_a_network_over_new_year_is_one_run(tmp_path):
    network = two_snapshots()
    network.set_snapshots(pd.date_range("2012-12-31", periods=2, freq="D"))
    network.snapshot_weightings.loc[:, :] = 24.0
    study = study_of(network, tmp_path, sweeps={"schemes": "VALUE", "partitioned": True})
    assert [run.name for run in study.runs()] == ["VALUE-partitioned-2012-2013-capex1"] and study.time.step_hours == 24


def test_candidates_have_their_own_size_cost_and_place():
    network = meshed(0)
    network.generators.loc["wind 1", ["p_nom_max", "p_nom_min"]] = [np.inf, 0]
    network.generators.loc["wind 2", "p_nom_min"] = 30
    network.generators.loc["wind 3", "active"] = False
    network.generators.loc["wind 4", "p_nom_extendable"] = False
    sites, _ = candidate_sites(network, OFFSHORE)
    assert sites.legacy_gw.to_dict() == {"wind 0": 0.2, "wind 1": 0, "wind 2": 0.03, "wind 5": 0}
    assert sites.legacy.tolist() == [True, False, True, False] and sites.country.tolist() == ["FR", "FR", "FR", "BE"]
    assert np.isfinite(sites.potential_gw).all() and list(load_gw(network)) == ["FR0", "FR1", "BE0"]
    assert list(candidate_sites(network, ["GAS"])[0].bus) == ["FR0", "FR1", "BE0"]

    network = two_snapshots()
    assert cost_per_mwh(network, candidate_sites(network, OFFSHORE)[1]).tolist() == pytest.approx([1e5 / 1800, 40])


def without_country(network):
    network.buses["country"] = ""


def with_periods(network):
    network.periods = [2030, 2040]


def with_scenarios(network):
    network.set_scenarios({"low": 0.5, "high": 0.5})


def with_gap(network):
    network.generators_t.p_max_pu.iloc[1, 0] = np.nan


def with_onshore_only(network):
    network.generators["carrier"] = ["gas", "onwind", "onwind"]


def in_gw(network):
    network.meta = {"units": {"power": "GW"}}


def undated(network):
    network.set_snapshots(range(2))


@pytest.mark.parametrize(
    ("spoil", "changes", "message"),
    [
        (with_onshore_only, {}, "has no candidates.* carriers 'onwind'. Name others in `siting.carriers`"),
        (without_country, {}, "Quotas are by country, but these buses .* no `country`: Paris"),
        (without_country, {"inputs": {"sites": "a.csv", "site_series": "b.csv"}}, "no bus of the grid .* `country`"),
        (undated, {"inputs": {"sites": "a.csv", "site_series": "b.csv"}}, "must be ascending times on whole hours"),
        (with_periods, {}, r"several investment periods \(2030, 2040\)"),
        (in_gw, {}, "says that it is in GW"),
        (with_scenarios, {}, "has the scenarios low, high"),
        (with_gap, {}, "`p_max_pu` of the Generator Long does not cover the snapshots. It lacks 1 of 2"),
        (None, {"siting": {"quotas": {"DE": 1}}}, "names DE, which `inputs.network` lacks"),
        (None, {"time": {"years": [2015]}}, "The time is that of the snapshots"),
        (None, {"countries": ["DE"]}, r"The countries are those of `inputs.network` \(FR\)"),
        (None, {"inputs": {"demand": "load.csv"}}, "has its own load, plants and grid, so remove `demand`"),
        (None, {"offshore": {"wake_strength": 1}}, "keep their own costs and series. To use `offshore.wake_strength`"),
        (None, {"sizing": {"link_limit": 2}}, "so remove `sizing.link_limit`"),
        (None, {"sizing": {"co2_share": 0.1}}, "needs `co2_1990_mt` in `inputs.buses`"),
        (None, {"siting": {"quotas": {"total": 1}}}, "`partitioned: false` in every sweep"),
    ],
)
def test_what_cannot_be_used_is_refused_with_its_cause(spoil, changes, message, tmp_path):
    network = two_snapshots()
    if spoil:
        spoil(network)
    with pytest.raises(InputError, match=message):
        study_of(network, tmp_path, **changes)


def test_a_total_quota_needs_neither_countries_nor_dates(tmp_path):
    network = two_snapshots()
    without_country(network)
    undated(network)
    study = study_of(network, tmp_path, siting={"quotas": {"total": 1}}, sweeps={"partitioned": False})
    assert (study.countries, study.time.years) == (["ZZ"], [1900])


def test_a_single_investment_period_is_an_ordinary_network(tmp_path):
    network = two_snapshots()
    network.periods = [2030]
    network.export_to_netcdf(tmp_path / "network.nc")
    assert pypsa_cost_meur(read_network(tmp_path / "network.nc")) == pytest.approx(260)


def test_files_that_are_no_whole_network_are_refused(tmp_path):
    two_snapshots().export_to_csv_folder(tmp_path / "csv")
    assert pypsa_cost_meur(read_network(tmp_path / "csv")) == pytest.approx(260)
    series = tmp_path / "csv/generators-p_max_pu.csv"
    series.write_text("".join(series.read_text().splitlines(keepends=True)[:-1]))
    with pytest.raises(InputError, match="has a series that does not cover its snapshots"):
        read_network(tmp_path / "csv")
    with pytest.raises(InputError, match="a folder without buses.csv"):
        read_network(tmp_path)
    (tmp_path / "text.nc").write_text("not a network")
    with pytest.raises(InputError, match="text.nc.* cannot be opened by PyPSA"):
        read_network(tmp_path / "text.nc")
