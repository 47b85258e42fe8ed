"""The demo, reduced, through every stage. The wheel runs it, and the checkout takes up its results."""

import re

import geopandas as gpd
import pandas as pd
import pypsa
import pytest
import yaml
from installed import snapshot
from support import ROOT, copy_workflow, planned_jobs, snakemake, warm_server

from sitegrid.core.files import sha256
from sitegrid.workflow.configs import merged

REDUCED = {
    "countries": ["GB", "DE", "DK", "NO"],
    "time": {"step_hours": 24},
    "inputs": {"weather": {"resolution_deg": 1}},
    "siting": {"search": {"runs": 4, "iterations": 300, "start": "relaxation"}},
    "sweeps": [
        {"partitioned": True, "years": 2015, "capex_multipliers": [1, 0.5]},
        {"schemes": "COMP", "partitioned": False, "years": "2015-2016"},
    ],
}
SIZING = {"size_system", "summarise_runs", "draw_cost_figures", "write_tables", "write_report"}
SITING = SIZING | {"select_sites", "summarise_sitings", "build_signals", "draw_figures"}


def reduced(**changes):
    demo = yaml.safe_load((ROOT / "config/config.yaml").read_text())
    tables = {key: f"tables/{key}.csv" for key in ("targets", "plants", "hydro", "buses", "links", "technologies")}
    return merged(merged(merged(demo, {"inputs": tables}), REDUCED), changes)


@pytest.fixture(scope="module")
def folder(installed, tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo") / "my study"
    assert installed(folder.parent, "init", folder.name)[0] == 0
    config = yaml.safe_load((folder / "config.yaml").read_text(encoding="utf-8"))
    (folder / "config.yaml").write_text(yaml.safe_dump(merged(config, REDUCED)))
    code, output = installed(folder, "run", "-j", "2")
    assert code == 0, output
    (folder.parent / "output.txt").write_text(output)
    return folder


def test_the_terminal_shows_progress_the_finding_and_the_report_and_the_log_has_the_rest(folder):
    output = (folder.parent / "output.txt").read_text()
    assert len(output.splitlines()) <= 40 and "rule " not in output
    assert re.search(r"\[#+-+\] \d+ of \d+ jobs, about \d+ (s|min) left", output)
    assert "With country quotas" in output and output.endswith("results/demo/report.html\n")
    log = folder / re.search(r"Snakemake's output is in (.*)", output)[1]
    assert log.read_text().count("localrule size_system:") == 5


def test_a_dry_run_changes_nothing(folder, installed):
    before = snapshot(folder)
    code, output = installed(folder, "run", "-n", "--forceall")
    assert code == 0 and "size_system" in output, output
    after = snapshot(folder)
    # Snakemake keeps the dates that it has looked up.
    after.pop(folder / ".snakemake/iocache/latest.pkl", None)
    assert after == before


def test_the_summary_matches_each_saved_network(folder):
    results = folder / "results/demo"
    summary, costs = pd.read_csv(results / "summary.csv"), pd.read_csv(results / "costs.csv", index_col="run")
    first = [
        "scheme",
        "partitioned",
        "weather_year",
        "capex_multiplier",
        "system_cost_meur",
        "solver",
        "gap",
        "network",
    ]
    assert (list(summary)[:8], len(summary), set(summary.data)) == (first, 5, {"synthetic"})
    assert summary.gap.between(0, 1e-6).all()
    sites = pd.read_csv(results / "sites/assessment.csv", index_col="site")
    for run in summary.itertuples():
        network = pypsa.Network(results / run.network)
        offshore = network.generators.query("carrier == 'offshore'")
        assert network.snapshot_weightings.sum().tolist() == [744 * (1 + ("-" in run.weather_year))] * 3
        assert (network.objective, offshore.p_nom_opt.sum()) == pytest.approx((run.system_cost_meur, run.offshore_gw))
        assert costs.loc[run.run, ["fixed_cost_meur", "variable_cost_meur"]].sum(axis=None) == pytest.approx(
            network.objective
        )
        by_pypsa = network.statistics.expanded_capex().sum() + network.statistics.opex().sum()
        assert by_pypsa == pytest.approx(network.objective, rel=1e-5)
        site = sites.loc[offshore.index.str.removeprefix("offshore ")]
        yearly = site.annuity_eur_per_kw * run.capex_multiplier + site.upkeep_eur_per_kw
        assert offshore.capital_cost.to_numpy() == pytest.approx(yearly.to_numpy() * run.hours / 8760)


def test_each_scheme_wins_on_its_own_criterion_within_the_quotas(folder):
    sites = folder / "results/demo/sites"
    scores = pd.read_csv(sites / "summary.csv", index_col=["scheme", "partitioned"])
    assert scores.mean_factor["PROD", True] > scores.mean_factor["COMP", True]
    assert scores.covered_windows["COMP", True] >= scores.covered_windows["PROD", True]
    legacy = set(pd.read_csv(sites / "candidates.csv").query("legacy").site)
    for name in ("PROD-partitioned", "COMP-partitioned", "COMP-unpartitioned"):
        table, points = pd.read_csv(sites / f"{name}.csv"), gpd.read_file(sites / f"{name}.geojson")
        # Cells of one degree hold 21.24 GW, so the targets of 80, 36, 35 and 30 GW need 4, 2, 2 and 2.
        assert len(table) == 10 and set() < legacy <= set(table.site)
        assert name.endswith("-unpartitioned") or table.country.value_counts().to_dict() == {
            "GB": 4,
            "DE": 2,
            "DK": 2,
            "NO": 2,
        }
        assert (points.site.tolist(), points.geometry.x.tolist()) == (table.site.tolist(), table.lon.tolist())


def test_every_figure_and_table_is_made_and_labelled(folder):
    results = folder / "results/demo"

    def numbers(pattern):
        return sorted(int(re.search(r"\d+", path.name)[0]) for path in results.glob(pattern))

    assert numbers("figures/*.png") == numbers("figures/*.pdf") == list(range(1, 12))
    assert numbers("tables/*.csv") == numbers("tables/*.tex") == [1, 3, 4, 5, 6, 7]
    assert all("SYNTHETIC" in path.read_text() for path in results.glob("tables/*.tex"))
    assert all(
        set(pd.read_csv(path).data) == {"synthetic"}
        for path in [*results.glob("tables/*.csv"), *results.glob("sites/*.csv")]
    )
    page = (results / "report.html").read_text()
    assert (
        page.count('<img src="data:image/png') == 11
        and "Synthetic data." in page
        and "The weather is synthetic" in page
    )
    checksums = pd.read_csv(results / "checksums.csv", index_col="file").sha256
    cutout = "resources/build/demo/weather/synthetic-2015.nc"
    assert checksums[cutout] == sha256(folder / cutout)
    table = pd.read_csv(results / "tables/table4-multi-year.csv", index_col="technology")
    assert table.cost_bn_eur["total"] == pytest.approx(
        pd.read_csv(results / "summary.csv").system_cost_meur.iloc[-1] / 1000, abs=1e-4
    )


def test_the_saved_config_asks_for_nothing_more(folder):
    assert planned_jobs(folder, (folder / "results/demo/config.yaml").read_text()) == {}


@pytest.mark.parametrize(
    ("change", "rules", "sizing_runs"),
    [
        ({"report": {"notes": ["Another note."]}}, {"write_report"}, 0),
        ({"sizing": {"co2_share": 0.2}}, SIZING, 5),
        ({"siting": {"search": {"seed": 1}}}, SITING, 3),
        ({"siting": {"windows": {"length": 2}}}, SITING | {"build_coverage"}, 3),
        ({"offshore": {"turbulence_intensity": 0.2}}, SITING | {"build_coverage", "build_profiles", "assess_sites"}, 5),
        ({"site_costs": {"route_factor": 1.5}}, SIZING | {"assess_sites", "draw_figures"}, 5),
        ({"pv": {"panel": "CdTe"}}, SIZING | {"convert_national"}, 5),
        ({"hydro": {"flood_quantile": 0.8}}, SIZING | {"build_hydro"}, 5),
        ({"sweeps": [*REDUCED["sweeps"], {"schemes": "PROD", "partitioned": True, "years": 2016}]}, SIZING, 1),
        ({"sweeps": [{"partitioned": True, "years": 2015}, REDUCED["sweeps"][1]]}, SIZING - {"size_system"}, 0),
    ],
)
def test_a_setting_reruns_the_rules_that_use_it_and_no_others(folder, change, rules, sizing_runs):
    jobs = planned_jobs(folder, reduced(**change))
    assert (set(jobs), jobs.get("size_system", 0)) == (rules, sizing_runs)


def test_only_a_change_of_behaviour_reruns_rules_and_only_those_that_use_it(folder, tmp_path):
    def append(name, text):
        with (copy / name).open("a") as file:
            file.write(text)

    copy = copy_workflow(tmp_path)
    for path in [*copy.glob("src/**/*.py"), *copy.glob("scripts/**/*.py")]:
        text = re.sub(r'(?m)^( *)"""([A-Z])', r'\1"""In other words. \2', path.read_text())
        path.write_text(f"# A comment.\n{text}")
    assert planned_jobs(folder, reduced(), workflow=copy) == {}

    append("src/sitegrid/report/style.py", "LAND = 'white'\n")
    assert set(planned_jobs(folder, reduced(), workflow=copy)) == {"draw_figures", "draw_cost_figures", "write_report"}
    append("src/sitegrid/schemes/comp.py", "select = prod.select\n")
    jobs = planned_jobs(folder, reduced(), workflow=copy)
    assert (set(jobs), jobs["select_sites"], jobs["size_system"]) == (SITING, 2, 3)
    append("resources/demo/demand.csv", "\n")
    assert "read_demand" in planned_jobs(folder, reduced(), workflow=copy)


def test_other_threads_give_the_same_sites_and_tables(folder):
    results = folder / "results/demo"
    files = [results / "sites/COMP-unpartitioned.csv", results / "tables/table4-multi-year.csv"]
    before = [path.read_bytes() for path in files]
    # A new server has another seed for the hashes of strings.
    warm_server.cache_clear()
    targets = [str(path.relative_to(folder)) for path in files]
    threads = ["--set-threads", "select_sites=1", "size_system=2"]
    code, output = snakemake(folder, reduced(), *targets, *threads, "-R", targets[0])
    assert code == 0 and "threads: 2" in output, output
    assert [path.read_bytes() for path in files] == before
