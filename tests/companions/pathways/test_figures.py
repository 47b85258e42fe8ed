"""The values that the figures show, in systems that can be worked out by hand."""

import numpy as np
import pandas as pd
import pytest
from companions.pathways.studies import plant, small
from matplotlib.patches import StepPatch
from pytest import approx

from sitegrid.companions.pathways import catalogue
from sitegrid.companions.pathways.figures import DRAWERS
from sitegrid.companions.pathways.report import document
from sitegrid.companions.pathways.results import describe, labelled
from sitegrid.core.store import load_table, save_table
from sitegrid.report.document import Picture


def result_tables(model, designs, folder):
    """The tables as the report reads them, for a front that consists of these designs."""
    variables = model.system.variables.variable
    rows = [model.evaluate(design).indicators | dict(zip(variables, design, strict=True)) for design in designs]
    front = pd.DataFrame(rows)
    tables = describe(model, front) | {"front": front}
    for name, table in tables.items():
        save_table(labelled(table, model.settings, "own data"), folder / f"result-{name}.csv")
    return {name: load_table(folder / f"result-{name}.csv") for name in tables}


def line(axes, label):
    """The x and y of each point of a series."""
    (found,) = [drawn for drawn in axes.lines if drawn.get_label() == label]
    return found.get_xydata()


def steps(axes, label):
    """The height of each step above its baseline."""
    (found,) = [patch for patch in axes.patches if isinstance(patch, StepPatch) and patch.get_label() == label]
    values, _, baseline = found.get_data()
    return values if baseline is None else values - baseline


@pytest.fixture(scope="module")
def gas_and_wind(tmp_path_factory):
    """A steady 100 MW, from gas at 80 EUR/MWh and wind at half its capacity. Design P has published results."""
    folder = tmp_path_factory.mktemp("front")
    plants = [plant("Gas", "peak", 0, first_year=2015), plant("Wind", "wind", 0, first_year=2015, profile="wind")]
    variables = "variable,plant,parameter,low,high\ngas,Gas,capacity_mw,0,200\nwind,Wind,capacity_mw,0,200\n"
    given = {"gas": 50, "wind": 80, "npv_eur_per_mwh": 33, "res_share": 0.3, "import_mwh": 5000}
    designs = "design,name,value\n" + "".join(f"P,{name},{value}\n" for name, value in given.items())
    model = small(folder, plants, {"wind": 0.5}, variables=variables, designs=designs)
    return result_tables(model, [(160, 40), (100, 120)], folder), model.settings


def test_the_cost_per_mwh_is_drawn_against_both_shares(gas_and_wind):
    conventional, renewable = DRAWERS["cost_per_mwh"](*gas_and_wind).axes
    assert line(conventional, "Front") == approx(np.array([[80, 64], [40, 32]]))
    assert line(renewable, "Front") == approx(np.array([[20, 64], [60, 32]]))
    # P imports 10 MW at 45 EUR/MWh. Divided by the energy produced, its cost would be 49.4.
    assert line(conventional, "P (infeasible)") == approx(np.array([[50, 44.5]]))
    assert line(renewable, "P, as published") == approx(np.array([[30, 33]]))
    assert "P, as published" not in [drawn.get_label() for drawn in conventional.lines]


def test_new_thermal_capacity_and_its_load_factor_are_drawn_against_the_renewable_share(gas_and_wind):
    capacity, load_factor = DRAWERS["new_thermal"](*gas_and_wind).axes
    assert line(capacity, "Front") == approx(np.array([[20, 160], [60, 100]]))
    assert line(load_factor, "Front") == approx(np.array([[20, 50], [60, 40]]))
    assert line(load_factor, "P (infeasible)") == approx(np.array([[40, 100]]))


def test_the_report_has_published_results_beside_ours_and_no_figure_without_content(gas_and_wind):
    report = document(*gas_and_wind, {name: name for name in catalogue.FIGURES}, [])
    table = report.sections["Comparison with published results"][0]
    assert table.grid.rows == [
        ["P", "published", "", "33.00", "30.00", "5"],
        ["P", "sitegrid", "0.039", "44.50", "40.00", "88"],
    ]
    assert any("divide the present cost by the energy produced" in str(part) for part in report.sections["The front"])
    assert [part.png for part in report.sections["The last year"] if isinstance(part, Picture)] == ["last_year", "week"]
    assert DRAWERS["reservoir"](*gas_and_wind).texts[0].get_text() == "There is no reservoir in 2015."


def test_the_last_year_shows_hydro_and_what_the_vehicles_take_and_give(tmp_path):
    plants = [plant("Base", "base", 200), plant("Weir", "hydro", 20, profile="river")]
    # Every day is forced, and its last hour lacks 30 MW.
    series = {"demand": [100] * 23 + [250], "river": 1, "charging": [1] + [0] * 23}
    vehicles = {"participation": 1, "lent_share": 0.125, "connected_share": [1] * 24, "efficiency": 1, "charger_kw": 4}
    outlook = "year,vehicles\n2015,0\n2016,10000\n"
    model = small(tmp_path, plants, series, 2, {"vehicles": vehicles}, outlook=outlook)
    results = result_tables(model, [(1,)], tmp_path)
    supply, fleet = DRAWERS["last_year"](results, model.settings).axes
    # In 2016, 10,000 vehicles drive 60 MWh a day and lend 30 MWh.
    expected_mwh = {"Hydro": 480, "V2G": 30, "Thermal": 2550 + 60 - 480, "Imports": 0, "Demand and driving": 2610}
    for label, mwh in expected_mwh.items():
        assert steps(supply, label) == approx(np.full(365, mwh / 1000), abs=1e-9), label
    assert steps(fleet, "V2G") == approx(np.full(365, 0.03))
    assert steps(fleet, "Vehicles charging") == approx(np.full(365, -0.09))
    assert supply.get_xlabel() == "Day of 2016"
    assert DRAWERS["new_thermal"](results, model.settings).axes == []


def test_the_reservoir_that_is_drawn_is_the_one_that_stores_most_energy(tmp_path):
    plants = [
        plant("Base", "base", 200),
        plant("Dam", "hydro", 50, profile="river", output_gwh=36.5, storage_hours=4000, basin="Lake"),
        plant("Deep", "hydro", 1, profile="dry", storage_hours=9000, basin="More hours"),
        plant("Wide", "hydro", 60, profile="dry", storage_hours=1, basin="More power"),
    ]
    model = small(tmp_path, plants, {"river": [1] * (73 * 24) + [0] * (292 * 24), "dry": 0})
    results = result_tables(model, [(np.nan,)], tmp_path)
    flows, level = DRAWERS["reservoir"](results, model.settings).axes
    # All 36.5 GWh arrive in 73 days, and 0.1 GWh are released each day. The reservoir starts half full.
    assert flows.get_title() == "Least cost: output of Lake"
    assert steps(flows, "Output") == approx(np.full(365, 0.1))
    assert steps(flows, "Inflow") == approx([0.5] * 73 + [0] * 292)
    assert line(level, "Level")[:, 1] == approx(100 + np.cumsum([0.4] * 73 + [-0.1] * 292))
    assert line(level, "Full")[:, 1] == approx(200)


def test_every_figure_that_the_rules_expect_can_be_drawn(gas_and_wind):
    assert tuple(DRAWERS) == catalogue.FIGURES
    assert set(gas_and_wind[0]) == {"front", *catalogue.TABLES}
