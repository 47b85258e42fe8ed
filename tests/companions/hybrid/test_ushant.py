"""config/ushant.yaml on the real data. tests/benchmarks/hybrid_plant.py has the other published cases."""

from dataclasses import replace

import pandas as pd
import pytest
from companions.hybrid.plants import ushant

from sitegrid.companions.hybrid import replay, wind
from sitegrid.companions.hybrid.design import Optimiser
from sitegrid.inputs.tables.table_file import TableFile

pytestmark = pytest.mark.real_data


@pytest.fixture(scope="module")
def problem(mirror):
    return ushant(mirror)


def cost_and_sizes(problem):
    design = Optimiser().choose(problem)
    sizes = design.counts * problem.items.power_kw.fillna(problem.items.energy_kwh)
    return design, 1000 * design.yearly_cost / problem.year.load_kw.sum(), sizes.set_axis(problem.items.kind).to_dict()


def test_the_year_is_read_as_published(problem):
    year = problem.year
    assert (len(year.hours), year.load_kw.sum(), year.load_kw.max()) == (8760, pytest.approx(6_774_979), 1707)
    assert year.factors[0].mean() == pytest.approx(0.39700, abs=5e-6)
    assert year.calm_hours == (6, 7, 37, 21, 28, 36, 38, 29, 12, 27, 23, 28)


def test_the_published_optimum(problem):
    design, lcoe, sizes = cost_and_sizes(problem)
    assert lcoe == pytest.approx(248.75213, abs=5e-6)
    assert sizes == pytest.approx({"diesel": 1186.38, "bank": 3495.25, "panel": 2198.19, "turbine": 1484.49}, abs=0.005)
    assert design.fuel_l / 0.24 / 1000 == pytest.approx(1289.18, abs=0.005)


def test_whole_turbines(problem):
    _, lcoe, sizes = cost_and_sizes(problem.changed(choice={"continuous": ["panel", "diesel", "bank"]}))
    assert lcoe == pytest.approx(252.1188, abs=5e-5)
    assert sizes == pytest.approx({"diesel": 1207.3, "bank": 3032.9, "panel": 1872.3, "turbine": 1800}, abs=0.05)


def test_typical_days_look_cheap_and_leave_a_sixth_of_demand_unserved(problem):
    """With the load itself averaged, Lmax = L, and so the adequacy case adds nothing."""
    load, hours = problem.year.load_kw, problem.year.hours
    means = replace(problem.year, load_kw=load.groupby([hours.month, hours.hour]).transform("mean"))
    design, lcoe, sizes = cost_and_sizes(replace(problem, year=means).changed(time={"base": "typical_days"}))
    assert (round(lcoe, 2), round(sizes["diesel"])) == (145.66, 199)
    hourly = replay.with_foresight(problem, design.counts)
    assert 0.158 <= hourly.unserved_kw.sum() / hourly.load_kw.sum() < 0.17


def test_the_manufacturers_curve_gives_the_energy_of_the_generic_one(mirror):
    curves = wind.read_power_curves(list(map(TableFile, mirror.glob("NREL/turbine-models/*/data/Distributed/*.csv"))))
    speed = (
        1.059 * pd.read_csv(mirror / "Microgrids-X/Microgrids.py/examples/data/Ouessant_data_2016.csv", header=1).Wind
    )
    row = pd.Series(
        {"name": "DW52", "curve": "EWT_DW52_900kW_51.5", "power_kw": 900, "hub_height_m": 50, "cut_out_m_s": 25}
    )
    assert 0.9 * wind.turbine_output(row, curves, speed.to_numpy())[0].sum() == pytest.approx(3130, abs=0.5)
