"""A small study under planning assumptions, through the workflow, against the two public functions."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support import cutout, own_study, snakemake

from sitegrid import farm_output, site_costs
from sitegrid.core.timeline import study_hours

HOURS = study_hours([2015, 2016], [2])
SITES = pd.DataFrame(
    {
        "country": "NA",
        "lon": [13.0, 14.5, 14.5, 14.0, 14.5],
        "lat": [-23.0, -23.0, -23.5, -23.0, -22.5],
        "potential_gw": [2, 2, 2, 2, 1],
        "legacy_gw": [0, 0, 0, 0, 1],
        "depth_m": [900, np.nan, 30, np.nan, np.nan],
        "area_km2": [np.nan, 200, np.nan, np.nan, np.nan],
    },
    pd.Index(["Far and windy", "Near", "Next door", "Windy in 2016", "Built"], name="site"),
)
CURVE = pd.DataFrame({"speed_m_s": [3, 7, 11, 25], "power_mw": [0, 3, 10, 10]})
FARM_NEARBY = pd.DataFrame({"lon": [14.5], "lat": [-23.25], "capacity_gw": [1.5]}, ["Not in the study"])


@pytest.fixture(scope="module")
def wind():
    gusts = np.random.default_rng(0).weibull(2.5, (len(HOURS), 1))
    speeds = pd.DataFrame(gusts * [11, 10, 9.8, 6, 9], HOURS, SITES.index)
    speeds.loc["2016", "Windy in 2016"] = 15
    return speeds


@pytest.fixture(scope="module")
def results(tmp_path_factory, wind):
    folder = tmp_path_factory.mktemp("planning")
    config = own_study(folder)
    SITES.to_csv(folder / "sites.csv")
    CURVE.to_csv(folder / "curve.csv", index=False)
    pd.concat([FARM_NEARBY, SITES.loc[["Built"]].assign(capacity_gw=1)])[list(FARM_NEARBY)].to_csv(folder / "farms.csv")
    pd.DataFrame({"NA": 2500.0}, HOURS.rename("time_utc")).to_csv(folder / "demand.csv")
    lon, lat = np.arange(13, 15.1, 0.5), np.arange(-23.5, -22.4, 0.5)
    field = np.zeros((len(HOURS), len(lat), len(lon)))
    field[:, np.searchsorted(lat, SITES.lat), np.searchsorted(lon, SITES.lon)] = wind
    cutout(folder / "wind.nc", HOURS, lon, lat, wnd100m=field, roughness=2e-4)
    xr.Dataset({"z": (("lat", "lon"), np.tile(40 * (lon - 15), (3, 1)))}, {"lat": lat, "lon": lon}).to_netcdf(
        folder / "z.nc"
    )

    del config["inputs"]["site_series"]
    config["inputs"] |= {
        "weather": {"files": "wind.nc"},
        "depth": "z.nc",
        "farms": "farms.csv",
        "power_curve": "curve.csv",
    }
    one_run = {"partitioned": True, "years": 2016}
    config |= {
        "assumptions": "planning",
        "time": {"years": [2015, 2016], "months": [2], "step_hours": 24},
        "offshore": {"rotor_diameter_m": 190, "hub_height_m": 120},
        "siting": {"quotas": {"NA": 3}, "search": {"runs": 1, "iterations": 20}},
        "sizing": {"extendable": ["offshore", "ccgt"], "reserve_margin": None, "min_offshore_gw": 4},
        "sweeps": [
            one_run | {"schemes": ["LCOE", "VALUE"]},
            one_run | {"schemes": "LCOE", "wake_strengths": 1},
            one_run | {"schemes": "PROD", "paper_sites": True},
        ],
    }
    code, output = snakemake(folder, config)
    assert code == 0, output
    return folder / "results/own"


def test_depth_and_distance_are_derived_unless_they_are_stated(results):
    sites = pd.read_csv(results / "sites/assessment.csv", index_col="site")
    assert sites.depth_m.tolist() == pytest.approx([900, 20, 30, 40, 20])
    # The coast is the meridian of 15 degrees.
    assert sites.sea_km.to_numpy() == pytest.approx(111.4 * (15 - SITES.lon) * np.cos(np.radians(SITES.lat)), rel=1e-3)
    assert sites.area_km2.tolist() == pytest.approx([2000 / 6, 200, 2000 / 6, 2000 / 6, 1000 / 6])


def test_no_scheme_sees_the_year_kept_back_and_only_cost_keeps_one_from_the_far_site(results):
    def chosen(name):
        return set(pd.read_csv(results / f"sites/{name}-partitioned.csv").site) - {"Built"}

    assert chosen("PROD") == chosen("paper/PROD") == {"Far and windy", "Near"}
    assert chosen("LCOE") == {"Near", "Next door"}
    assert "Windy in 2016" not in chosen("COMP") | chosen("VALUE")
    bounds = pd.read_csv(results / "value/bounds.csv", index_col="scheme")
    assert list(bounds.index) == ["PROD", "COMP", "LCOE", "VALUE"]
    assert bounds.lower_bound_meur.max() <= bounds.cost_meur["VALUE"] == bounds.cost_meur.min()


def test_every_run_counts_on_what_its_own_wakes_leave_and_pays_each_site_s_cost(results, wind):
    sites = pd.read_csv(results / "sites/assessment.csv", index_col="site")
    costs = site_costs(sites[["depth_m", "sea_km", "inland_km"]])
    runs = pd.read_csv(results / "farms.csv", index_col="site").groupby("run")
    assert len(runs) == 4
    for run, farms in runs:
        built = pd.concat([sites.loc[farms.index].assign(capacity_gw=farms.built_gw), FARM_NEARBY])
        strength = 1 if run.endswith("wake_strength1") else 0.65
        gross, waked = (
            farm_output(wind.loc["2016", farms.index], built, CURVE, 190, 120, wakes).sum() * farms.built_gw / 1000
            for wakes in (0, strength)
        )
        expected = {
            "gross_twh": gross,
            "wake_loss_twh": gross - waked,
            "available_twh": waked * (1 - costs.export_loss[farms.index]),
            "fixed_cost_meur": (farms.built_gw - SITES.legacy_gw) * costs.yearly_eur_per_kw * 29 / 365,
        }
        for column, values in expected.items():
            assert farms[column].to_numpy() == pytest.approx(values[farms.index].to_numpy(), rel=1e-5), column
        assert farms.built_gw.sum() >= 4 - 1e-9


def test_the_report_names_its_assumptions_and_says_what_the_paper_s_cost(results):
    costs = pd.read_csv(results / "summary.csv", index_col="run").system_cost_meur
    best = costs[[f"{scheme}-partitioned-2016-capex1" for scheme in ("LCOE", "VALUE")]].min()
    extra_percent = 100 * (costs["PROD-partitioned-2016-capex1-paper_sites"] / best - 1)
    page = (results / "report.html").read_text()
    assert extra_percent > 1 and f"assumptions (PROD) cost {extra_percent:.2f} % more than" in page
    assert "In the years kept back (2016), VALUE with quotas costs" in page
    for text in ("planning assumptions", "No scheme sees 2016", "if wakes are weaker or stronger", "4 GW in total"):
        assert text in page
