"""Studies in a user's own network, run as a user would."""

import numpy as np
import pandas as pd
import pypsa
import pytest
from own_networks import meshed, pypsa_cost_meur, two_snapshots
from support import sitegrid_run, snakemake

from sitegrid.workflow.cli import main


def test_a_folder_of_csv_files_is_a_whole_study(tmp_path):
    two_snapshots().export_to_csv_folder(tmp_path / "my network")
    before = {path: path.read_bytes() for path in (tmp_path / "my network").iterdir()}
    assert main(["init", str(tmp_path / "france"), "--network", str(tmp_path / "my network")]) == 0
    code, output = sitegrid_run(tmp_path, (tmp_path / "france/config.yaml").read_text().replace("staged", "highs"))
    assert code == 0 and len(output.splitlines()) <= 40, output
    assert {path: path.read_bytes() for path in (tmp_path / "my network").iterdir()} == before

    # Gas alone costs 400. Short has the cheaper MWh and saves 60, but Long saves 80.
    results = tmp_path / "results/france"
    summary = pd.read_csv(results / "summary.csv", index_col="scheme")
    assert summary.system_cost_meur.to_dict() == pytest.approx({"LCOE": 340, "VALUE": 320})
    assert pypsa.Network(results / summary.network["VALUE"]).objective == pytest.approx(320e6)
    page = (results / "report.html").read_text()
    for text in ("No year was kept back", "the network costs 260 million EUR", "snapshots are not equal steps"):
        assert text in page
    assert (results / "figures/figure4-sites-partitioned.png").exists()


def test_an_infeasible_network_gives_one_message(tmp_path):
    network = two_snapshots()
    network.loads["p_set"] = 5000.0
    network.export_to_netcdf(tmp_path / "network.nc")
    config = {"name": "short", "inputs": {"network": "network.nc"}, "siting": {"quotas": {"FR": 1}}}
    code, output = snakemake(tmp_path, config, "results/short/as-given.csv")
    assert code and output.count("`inputs.network` is infeasible as given") == 1 and "Traceback" not in output, output


def test_an_unknown_site_stops_the_study_before_the_network_is_solved(tmp_path):
    two_snapshots().export_to_netcdf(tmp_path / "network.nc")
    siting = {"quotas": {"FR": 1}, "force_in": ["Lang"]}
    config = {"name": "typo", "inputs": {"network": "network.nc"}, "siting": siting}
    code, output = snakemake(tmp_path, config, "results/typo/as-given.csv")
    assert code and "`siting.force_in` names Lang, which is not among the candidates" in output, output
    assert not (tmp_path / "results/typo/logs/solve_as_given.log").exists()


def test_our_sites_replace_the_network_s_new_offshore_wind(tmp_path):
    network = meshed(0)
    network.export_to_netcdf(tmp_path / "network.nc")
    sites = {"site": ["Channel", "Bank"], "country": ["FR", "BE"], "lon": [0.0, 2.6], "lat": [50.1, 51.6]}
    pd.DataFrame(sites | {"potential_gw": 2, "depth_m": 30}).to_csv(tmp_path / "sites.csv", index=False)
    hours = pd.date_range("2016-02-01", periods=24, freq="h", name="time_utc")
    factors = pd.DataFrame(np.random.default_rng(0).uniform(0.5, 1, (24, 2)), hours, sites["site"])
    factors[:-1].to_csv(tmp_path / "series.csv")
    (tmp_path / "hubs.csv").write_text("site,bus\nBank,BE0\nBank,FR1\n")
    config = {
        "name": "cells",
        "assumptions": "planning",
        "inputs": {"network": "network.nc", "sites": "sites.csv", "site_series": "series.csv", "hubs": "hubs.csv"},
        "siting": {"quotas": {"FR": 1, "BE": 1}},
        "sweeps": [{"schemes": "PROD", "partitioned": True}],
    }
    code, output = snakemake(tmp_path, config, "resources/build/cells/profiles.nc")
    assert code and "series.csv" in output and "2016-02-01 23:00" in output, output

    factors.to_csv(tmp_path / "series.csv")
    code, output = snakemake(tmp_path, config, "results/cells/summary.csv")
    assert code == 0, output
    results = tmp_path / "results/cells"
    summary = pd.read_csv(results / "summary.csv", index_col="run")
    saved = pypsa.Network(results / summary.network.iloc[0])
    assert saved.generators.p_nom_opt.filter(like="wind").tolist() == pytest.approx([200, 0, 0, 0, 0, 0])
    assert saved.generators.bus[["offshore Channel", "offshore Bank"]].tolist() == ["FR0", "hub Bank"]
    with_hub, radial = summary.system_cost_meur
    assert with_hub <= radial * (1 + 2e-4) < pypsa_cost_meur(network, [f"wind {number}" for number in range(1, 6)])

    farms = pd.read_csv(results / "farms.csv").query("run == @summary.index[0]").set_index("site")
    gross_twh = 0.97 * factors.sum() * farms.built_gw / 1000
    # The wake model samples each snapshot 24 times, so the hours of one that lasts 5 h count a little unequally.
    assert farms.gross_twh.to_dict() == pytest.approx(gross_twh.to_dict(), rel=5e-3)
    assert (farms.built_gw > 0.1).all() and (farms.wake_loss_twh > 0).all()
