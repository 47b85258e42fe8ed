"""The two studies that ship."""

import pandas as pd
import pytest
from companions.pathways.studies import shipped
from support import snakemake

from sitegrid.companions.pathways.report import published_comparison
from sitegrid.companions.pathways.results import describe


def test_the_example_runs_to_its_report(tmp_path):
    changes = {"horizon": {"last_year": 2030, "year_step": 5}, "search": {"population": 12, "generations": 3}}
    code, output = snakemake(tmp_path, {"name": "small", "pathways": changes})
    assert code == 0, output
    assert "generation 3 of 3, 36 designs tried" in output
    folder = tmp_path / "results/small/pathways"
    front, years, charging = (pd.read_csv(folder / f"{name}.csv") for name in ("front", "years", "charging"))
    assert len(front) > 2 and front.npv_eur.is_monotonic_increasing and front.res_share.is_monotonic_increasing
    assert (front.worst_import_share <= 0.04).all() and (front.target_year_share >= 0.28).all()
    assert set(front.data) == {"synthetic"} and set(front.year_step) == {5}
    assert years.present_cost_eur[years.design == "Least cost"].sum() == pytest.approx(front.npv_eur[0])

    # Each row is what its variables give.
    model = shipped("pathways", tmp_path, **changes)
    again = model.evaluate(front[model.system.variables.variable].to_numpy()[-1]).indicators
    assert again == pytest.approx(front.iloc[-1][list(again)].to_dict())
    modes = charging[charging.design == "Highest share"].set_index("charging")
    assert modes.npv_eur["v2g"] == pytest.approx(again["npv_eur"])
    assert modes.peak_load_mw["smart"] < modes.peak_load_mw["uncontrolled"]
    assert modes.v2g_mwh["smart"] == 0 < modes.v2g_mwh["v2g"]

    page = (folder / "report.html").read_text()
    assert f"costs {front.npv_eur[0] / 1e9:.2f} bn EUR" in page and "Only 4 of the 16 years were dispatched" in page
    assert page.count("<img") == 9 and "The inputs are made up" in page


@pytest.mark.real_data
def test_croatia_has_the_fleet_and_the_designs_of_the_paper(tmp_path, mirror):
    model = shipped("croatia", tmp_path, mirror)
    plants, variables, designs = model.system.plants, model.system.variables, model.system.designs
    assert len(variables) == 20
    assert plants.capacity_mw[plants.output_gwh.notna()].sum() == pytest.approx(2125.4, abs=0.05)
    old = plants[(plants.kind == "thermal") & plants.first_year.isna() & (plants.technology != "nuclear")]
    assert old.groupby(old.close_year.notna()).capacity_mw.sum().tolist() == pytest.approx([1673 - 1440.7, 1440.7])

    a = model.evaluate(designs.loc["A", variables.variable].to_numpy())
    assert a.dispatch.supply_mwh[0, plants.output_gwh.notna()].sum() == pytest.approx(6488.8e3, abs=100)
    assert a.yearly["demand_mwh"][[0, -1]] == pytest.approx([17.89e6, 21.05e6])
    assert a.yearly["demand_mwh"].sum() == pytest.approx(699e6, abs=0.5e6)
    # 35 yearly steps of wind and solar, with the first blocks at the two new sites.
    assert a.capacity_mw[-1, plants.plant.str.match("Wind|Solar")].sum() == 3947

    front = pd.DataFrame([a.indicators | designs.loc["A", variables.variable].to_dict()])
    described = describe(model, front)["designs"]
    table = described.set_index("design").loc[["A", "B"]]
    assert table.new_thermal_max_mw.tolist() == table.paper_new_thermal_max_mw.tolist() == [1300, 1475]
    assert table.paper_res_share.tolist() == [0.146, 0.0707]
    # The paper's trends: more wind and solar means more power, which runs less.
    assert (table[["mean_load_factor", "new_thermal_load_factor"]].diff().loc["B"] > 0).all()
    assert table.res_share["A"] > table.res_share["B"] and table.end_capacity_mw["A"] > table.end_capacity_mw["B"]

    # The figures that the manual quotes for design A: those of the paper's Table 6, and then ours.
    compared = published_comparison(described).query("design == 'A'")
    assert compared.result.tolist() == ["published", "sitegrid"]
    assert (compared.npv_eur / 1e9).round(1).tolist() == [10.4, 12.5]
    assert (100 * compared.res_share).round(1).tolist() == [14.6, 20.0]
