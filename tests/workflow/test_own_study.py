"""A user's own tables through the workflow, and what happens when they are wrong."""

import hashlib
import re

import pandas as pd
import pytest
from support import ROOT, cutout, own_study, planned_jobs, snakemake

from sitegrid.config.study import load_study
from sitegrid.workflow.estimates import Estimates

NETWORK = "results/own/networks/PROD-partitioned-2016-capex1.nc"


def failure(folder, config, *arguments):
    """The one message of a run that must fail cleanly."""
    code, output = snakemake(folder, config, *arguments)
    messages = re.findall(r"sitegrid: error: (.*(?:\n  \S.*)*)", output)
    assert code != 0 and len(messages) == 1 and "Traceback" not in output, output
    assert not [
        *folder.glob("results/*/networks/*"),
        *folder.glob("results/*/summary.csv"),
        *folder.rglob(".writing-*"),
    ]
    return messages[0]


def test_costs_match_a_hand_calculation_with_demand_from_a_download(tmp_path, server):
    config = own_study(tmp_path, names=("=Steady, \\north", "<Gusty>", "Calm"))
    server.files["/my%20load.csv"] = content = (tmp_path / "demand.csv").read_bytes()
    server.faults = [503]
    config["inputs"]["demand"] = {"url": f"{server.url}/my%20load.csv", "sha256": hashlib.sha256(content).hexdigest()}
    config["sweeps"].append(
        {"schemes": "COMP", "partitioned": True, "costs": {"technology": "offshore", "item": "fom", "multipliers": 0}}
    )
    code, output = snakemake(tmp_path, config, "results/own/summary.csv")
    assert code == 0, output
    assert "has yet to fetch 1 files" in output

    share = 29 * 24 / 8760
    offshore, ccgt = (1881.08 / 25 + 49.11) * share, (1005.27 / 25 + 7.58) * share
    fuel = 14 * 24 * (7.6 + (26.5 + 41.85 * 0.225) / 0.58) / 1000
    summary = pd.read_csv(tmp_path / "results/own/summary.csv")
    # PROD takes Gusty: 1 GW of it, and 1 GW of gas for the 14 idle days. COMP takes Steady: 2.5 GW and no gas.
    assert summary.system_cost_meur.tolist() == pytest.approx(
        [offshore + ccgt + fuel, 2.5 * offshore, 2.5 * 1881.08 / 25 * share]
    )
    assert summary.offshore_gw.tolist() == pytest.approx([1, 2.5, 2.5])
    assert (
        (tmp_path / "results/own/sites/COMP-partitioned.csv")
        .read_text()
        .splitlines()[1]
        .startswith('"\'=Steady, \\north",NA,')
    )


def test_own_sites_take_the_weather_of_their_cells_and_measured_inflow_is_used(tmp_path):
    config = own_study(tmp_path)
    hours = pd.date_range("2016-02-01", "2016-02-29 23:00", freq="h", name="time_utc")
    cutout(tmp_path / "w.nc", hours, [13, 13.5, 14], [-24, -23, -22], wnd100m=[5, 6, 20], roughness=0.001)
    (tmp_path / "plants.csv").write_text(
        "country,technology,capacity_mw,storage_gwh\nNA,reservoir,1000,50\nNA,ror,200,\n"
    )
    pd.DataFrame({"NA": 300}, hours[::24]).to_csv(tmp_path / "inflow.csv")
    pd.DataFrame({"NA": 0.5}, hours).to_csv(tmp_path / "ror.csv")
    # The weather has no sun and no land, which a fleet without onshore wind and PV must not need.
    del config["inputs"]["site_series"]
    config["inputs"] |= {
        "weather": {"files": "w.nc"},
        "plants": "plants.csv",
        "inflow_series": "inflow.csv",
        "ror_series": "ror.csv",
    }
    config["sweeps"] = [{"schemes": "PROD", "partitioned": True, "capex_multipliers": 2}]
    code, output = snakemake(tmp_path, config | {"offshore": {"turbulence_intensity": 0}}, "results/own/summary.csv")
    assert code == 0, output
    run = pd.read_csv(tmp_path / "results/own/summary.csv").iloc[0]
    assert (run.offshore_gw, run.reservoir_twh, run.ror_twh) == pytest.approx((0.6, 0.3 * 0.696, 0.1 * 0.696))
    assert pd.read_csv(tmp_path / "results/own/sites/PROD-partitioned.csv").site.tolist() == ["Calm"]


def test_an_unknown_key_in_a_change_to_the_demo(tmp_path):
    assert "sizing.co2: unknown key" in failure(tmp_path, {"sizing": {"co2": 0.2}})


def test_a_missing_file(tmp_path):
    config = own_study(tmp_path)
    (tmp_path / "sites.csv").unlink()
    assert failure(tmp_path, config).startswith("`inputs.sites`: there is no file sites.csv")


def test_a_quota_above_the_candidates(tmp_path):
    config = own_study(tmp_path) | {"siting": {"quotas": {"NA": 4}}}
    assert failure(tmp_path, config, NETWORK) == "`siting.quotas` gives NA 4 sites, but it has only 3 candidates."


def test_a_gap_in_a_series(tmp_path):
    config = own_study(tmp_path)
    lines = (tmp_path / "series.csv").read_text().splitlines()
    (tmp_path / "series.csv").write_text("\n".join(lines[:5] + lines[6:]))
    assert "series.csv (inputs.site_series): Steady has no values from 2016-02-01 04:00" in failure(
        tmp_path, config, NETWORK
    )


def test_weather_of_another_year(tmp_path):
    config = own_study(tmp_path)
    cutout(tmp_path / "w.nc", pd.date_range("2015-02-01", periods=24, freq="h"), [13, 14], [-24, -22], wnd100m=9)
    config["inputs"] |= {"site_series": None, "weather": {"files": "w.nc"}}
    assert "The weather (w.nc) lacks 2016-02-01 00:00 to 2016-02-29 23:00" in failure(tmp_path, config, NETWORK)


def test_an_infeasible_model(tmp_path):
    config = own_study(tmp_path)
    (tmp_path / "plants.csv").write_text("country,technology,capacity_gw\nNA,nuclear,5\n")
    config["inputs"]["plants"] = "plants.csv"
    # Both of the study's runs fail, and the message comes once.
    assert re.search(r"infeasible.*`min_output` .* in NA \(4 GW", failure(tmp_path, config, "results/own/summary.csv"))


def test_the_paper_in_a_dry_run(tmp_path, monkeypatch):
    monkeypatch.delenv("SITEGRID_MIRROR", raising=False)
    config = (ROOT / "config/paper.yaml").read_text()
    jobs = planned_jobs(tmp_path, config)
    counted = ("size_system", "select_sites", "retrieve_weather")
    assert [jobs[rule] for rule in counted] == [58, 4, 6]
    output = snakemake(tmp_path, config, "-n")[1]
    assert len(set(re.findall(r"figures/\S+\.png", output))) == 10
    assert len(set(re.findall(r"tables/\S+\.tex", output))) == 6
    assert re.search(r"about 26\.\d GB\) from data.pypsa.org, raw.githubusercontent.com", output)
    assert "2011, 2014, 2015, 2016, 2017, 2018" in output and "needs a free account" in output


def test_the_slurm_profile_leaves_each_rule_its_threads_and_memory(tmp_path):
    config = own_study(tmp_path) | {"solver_threads": 200}
    # A sizing job's memory follows from the number of its sites.
    (sites := tmp_path / "results/own/sites").mkdir(parents=True)
    (sites / "PROD-partitioned.csv").write_text("site\nGusty\n")
    code, output = snakemake(tmp_path, config, NETWORK, "-n", "--profile", ROOT / "profiles/slurm")
    job = output.partition("rule size_system:")[2]
    assert code == 0 and "threads: 200" in job and "mem_mb_per_cpu" not in output, output
    assert re.search(r"mem_mb=(\d+)", job)[1] != "2000"


def test_resources_grow_with_the_problem_and_on_a_retry(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    config = own_study(tmp_path) | {"time": {"years": [2010, 2011]}, "sweeps": [{"years": [2010, "2010-2011"]}]}
    sizing = Estimates(load_study(config)).sizing()
    (tmp_path / "many.csv").write_text("site\n" * 354)

    def asked(years, sites, attempt):
        job = type("Job", (), {"run": f"PROD-partitioned-{years}-capex1", "sites": sites})
        return pd.Series({name: estimate(job, job, attempt) for name, estimate in sizing.items()})

    base = asked(2010, "many.csv", 1)
    assert (asked(2010, "sites.csv", 1) < base).all() and (base < asked("2010-2011", "many.csv", 1)).all()
    assert (asked(2010, "many.csv", 2) / base).tolist() == pytest.approx([1.5, 2], rel=0.01)
