"""What version 0.1 (commit ffd61e3) stored and documented still works.

results-0.1/ was written by that version, for ``own_study``. Never write it again with a later one.
"""

import shutil
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pypsa
import pytest
from support import cutout, own_study, sitegrid_run

import sitegrid

STORED = Path(__file__).with_name("results-0.1")
NETWORK = "networks/PROD-partitioned-2016-capex1.nc"


def test_its_saved_config_runs_beside_its_results_and_gives_them_again(tmp_path):
    own_study(tmp_path)
    results = shutil.copytree(STORED, tmp_path / "results/own")
    code, output = sitegrid_run(tmp_path, (STORED / "config.yaml").read_text())
    assert code == 0, output
    tables = [path.relative_to(STORED) for path in STORED.rglob("*.csv")]
    assert len(tables) >= 10
    for name in tables:
        assert (results / name).stat().st_mtime > (tmp_path / "config.yaml").stat().st_mtime, f"{name} is not written"
        old, new = pd.read_csv(STORED / name), pd.read_csv(results / name)
        # Later versions may add columns.
        pd.testing.assert_frame_equal(new[list(old)], old, check_dtype=False, rtol=1e-6, atol=1e-6, obj=str(name))
    old, new = (gpd.read_file(folder / "sites/PROD-partitioned.geojson") for folder in (STORED, results))
    assert new.site.tolist() == old.site.tolist() and new.geometry.equals(old.geometry)


@pytest.mark.parametrize("solver", ["highs", "staged"])
def test_optimize_solves_its_saved_network_to_its_cost(solver):
    network = pypsa.Network(STORED / NETWORK)
    sitegrid.optimize(network, solver=solver, threads=2)
    cost = pd.read_csv(STORED / "summary.csv", index_col="network").system_cost_meur[NETWORK]
    assert network.objective == pytest.approx(cost, rel=1e-5) and network.meta["solution"]["solver"] == solver


def test_optimize_takes_options_and_extra_constraints_and_raises_its_errors():
    def build_nothing(network, snapshots):
        network.model.add_constraints(network.model["Generator-p_nom"].sum() <= 0, name="nothing")

    with pytest.raises(sitegrid.SolverError) as raised:
        network = pypsa.Network(STORED / NETWORK)
        sitegrid.optimize(network, solver_options={"time_limit": 60}, extra_functionality=build_nothing)
    assert raised.value.condition.startswith("infeasible")
    with pytest.raises(sitegrid.InputError):
        sitegrid.optimize(pypsa.Network(STORED / NETWORK), solver_options={"no_such_option": 1})
    assert issubclass(sitegrid.InputError, ValueError)


def test_read_demand(tmp_path):
    hours = pd.date_range("2019-01-01", "2019-12-31 23:00", freq="h", name="time_utc")
    table = pd.DataFrame({"DE": 50_000.0, "NO": 15_000.0, "SE": 14_000.0}, hours)
    table.drop(hours[[5, 6]])[:4000].to_csv(tmp_path / "first.csv")
    table[4002:].to_csv(tmp_path / "second.csv")
    load = sitegrid.read_demand(f"{tmp_path}/*.csv", countries=["DE", "NO"], years=[2019])
    assert load.shape == (8760, 2) and load.min().to_dict() == load.max().to_dict() == {"DE": 50_000, "NO": 15_000}
    assert load.attrs["filled"]
    with pytest.raises(sitegrid.InputError):
        sitegrid.read_demand(f"{tmp_path}/*.csv", countries=["DE"], years=[2019], max_gap_hours=1)


def test_read_weather(tmp_path):
    hours = pd.date_range("2019-01-01", periods=24, freq="h")
    path = cutout(tmp_path / "era5.nc", hours, [0.0, 8.0, 16.0], [58.0, 52.0, 46.0], wnd100m=[5, 6, 7], roughness=0.1)
    weather = sitegrid.read_weather(path, variables=["wnd100m"], bounds=(0, 52, 8, 58))
    assert weather.wnd100m.dims == ("time", "y", "x") and weather.y.values.tolist() == [52, 58]
    assert weather.wnd100m[0].values.tolist() == [[5, 6], [5, 6]]


@pytest.mark.parametrize(
    ("options", "covered"),
    [({}, 1127), ({"effort": 4, "bound": "tight"}, 1129), ({"algorithm": "paper", "runs": 2}, 1124)],
)
def test_select_sites(options, covered):
    """The counts are those that version 0.1 found."""
    coverage = np.random.default_rng(0).random((60, 2000)) < 0.5
    regions = np.arange(60) % 3
    arguments = {"threshold": 5, "quotas": [4, 3, 2], "regions": regions, "seed": 1, **options}
    best = sitegrid.select_sites(coverage, **arguments)
    assert np.bincount(regions[best.sites]).tolist() == [4, 3, 2]
    assert covered <= best.covered == (coverage[best.sites].sum(axis=0) >= 5).sum() <= best.upper_bound
    assert best.optimal == (best.covered == best.upper_bound)
    packed = sitegrid.select_sites(np.packbits(coverage, axis=1), packed_windows=2000, **arguments)
    assert packed.sites.tolist() == best.sites.tolist()


def test_snakefile():
    """tests/workflow/test_installed.py imports it as a module."""
    assert "rule all:" in Path(sitegrid.snakefile()).read_text()
