"""Seeded random days and systems, against HiGHS and against the laws that must hold in every hour."""

import numpy as np
import pytest
from companions.pathways.days import dispatch, random_day
from companions.pathways.highs import cost_of, least_cost, program, solver, targets
from companions.pathways.studies import TECHNOLOGIES, plant, small
from numpy.testing import assert_allclose

TINY = 1e-6


def assert_within(values, upper):
    assert (values >= -TINY).all() and (values <= upper + TINY).all()


def check_stores(stores, start):
    """``stores`` are by day and store, and ``start`` is what they held before the first."""
    charge, discharge, leaving, content, storage = (
        np.concatenate(stores[name], axis=-1) for name in ("charge", "discharge", "leaving", "content", "storage")
    )
    gain = charge * stores["charge_efficiency"][0, :, None] - discharge / stores["discharge_efficiency"][0, :, None]
    before = np.column_stack([start, content[:, :-1]])
    assert_allclose(content, before + gain - leaving, atol=TINY)
    assert_allclose(leaving, np.maximum(before - storage, 0), atol=TINY)
    assert_within(content, storage)
    assert_within(stores["charge"], stores["charge_limit"])
    assert_within(stores["discharge"], stores["discharge_limit"])
    assert not (charge * discharge).any()


def check_forced_day(highs, grid, units, stores):
    assert cost_of(grid, units, stores) == pytest.approx(
        least_cost(highs, program(grid, units, stores)), rel=1e-6, abs=TINY
    )
    peak = grid["peak_hour"]
    held = stores["content"][:, peak - 1] if peak else stores["start_mwh"]
    assert (held - stores["leaving"][:, peak] >= np.array(targets(grid, stores)) - TINY).all()


@pytest.mark.parametrize(("count", "days"), [(2, 200), (1, 20), (4, 30)])
def test_a_forced_day_costs_what_highs_finds(count, days):
    highs = solver()
    for seed in range(days):
        grid, units, stores = random_day(seed, count)
        start = stores["content_mwh"].copy()
        dispatch(grid, units, stores)
        check_stores(stores[None], start)
        check_forced_day(highs, grid, units, stores)


def random_system(folder, seed):
    """Short of power in some hours and with too much in others, and with reservoirs that run dry and spill."""
    rng = np.random.default_rng(seed)

    def spells(hours):
        return np.repeat(rng.random(8760 // hours), hours)

    series = {
        "demand": 300 + 500 * spells(3) * spells(120),
        "wind": spells(10) ** 2,
        "sun": spells(2),
        "town": 200 * spells(24),
    }
    series |= {"river": 2 * spells(365) ** 3 + 0.2 * spells(4), "market_price": 120 * spells(1)}
    size = iter(rng.uniform(40, 160, 20).round())
    plants = [
        plant("Base", "base", next(size), min_output=0.4, close_year=2017),
        plant("Peak", "peak", next(size), min_output=0.1),
        plant("Heat", "peak", next(size), heat_network="town", power_to_heat=0.6),
        plant("Wind", "wind", 3 * next(size), profile="wind", growth_mw_per_year=40),
        plant("Sun", "solar", next(size), profile="sun"),
        plant("Weir", "hydro", 20, profile="river", output_gwh=90),
        plant("Lake", "hydro", next(size), profile="river", basin="Upper", storage_hours=200),
        plant("Below", "hydro", next(size), profile="wind", basin="Upper", close_year=2016),
        plant("Pond", "hydro", next(size), profile="river", storage_hours=3),
        plant("Shared", "pumps", 40, basin="Upper", storage_hours=6, centile=80),
        plant("Pumps", "pumps", next(size), storage_hours=12, charge_ratio=0.7, centile=90),
    ]
    settings = {"vehicles": {"charging": ("v2g", "smart", "v2g", "uncontrolled")[seed]}}
    outlook = "year,vehicles\n2015,30000\n2017,90000\n"
    return small(folder, plants, series, 3, settings, technologies=TECHNOLOGIES, outlook=outlook)


@pytest.mark.parametrize("seed", range(4))
def test_energy_and_water_balance_in_every_hour(tmp_path, seed):
    model, highs = random_system(tmp_path, seed), solver()
    stored, water, credit = np.zeros(3), None, 0.0
    for number, year in enumerate(model.years):
        outcome = model.evaluate([85], year)
        grid, units, basins, stores = outcome.dispatch.trace
        made = grid["wind"] + grid["solar"] + grid["river"] + units["output"].sum(1) + basins["output"].sum(1)
        net_charge = (stores["charge"] - stores["discharge"]).sum(1)
        assert_allclose(
            made + grid["imports"], grid["demand"] + grid["vehicles"] + net_charge + grid["excess"], atol=TINY
        )
        assert_within(units["output"] - units["min_mw"][..., None], (units["capacity_mw"] - units["min_mw"])[..., None])
        assert not (grid["imports"] * grid["excess"]).any() and (grid["imports"] >= 0).all()
        idle = (units["capacity_mw"][..., None] - units["output"]).sum(1)
        assert_allclose(idle[grid["imports"] > 0], 0, atol=TINY)

        check_stores(stores, stored)
        assert_within(grid["smart"], grid["smart_limit"])
        assert_within(stores["charge"][:, -1] + grid["smart"], grid["smart_limit"])
        driven = grid["vehicles"].sum() + stores["leaving"][:, -1].sum() + credit - grid["credit_mwh"][-1]
        assert driven == pytest.approx(outcome.yearly["driving_mwh"][number])

        inflow, output, spill, content = (
            np.concatenate(basins[n], axis=-1) for n in ("inflow", "output", "spill", "content")
        )
        storage, power = basins["storage_mwh"][0, :, None], basins["capacity_mw"][0, :, None]
        before = np.column_stack([storage / 2 if water is None else water, content[:, :-1]])
        assert_allclose(content, before + inflow - output - spill, atol=TINY)
        assert_within(content, storage)
        assert_within(output, power)
        assert_within(output[1] + stores["discharge"][:, 0].ravel(), power[1])
        assert (spill >= 0).all() and (abs(content - storage)[spill > TINY] < TINY).all()

        yearly = {name: values[number] for name, values in outcome.yearly.items()}
        used = sum(yearly[f"{kind}_mwh"] for kind in ("wind", "solar", "hydro", "thermal"))
        assert (used, yearly["import_mwh"]) == pytest.approx(((made - grid["excess"]).sum(), grid["imports"].sum()))
        for day in np.flatnonzero(grid["forced"])[::20]:
            check_forced_day(highs, grid[day], units[day], stores[day])
        stored, water, credit = stores["content"][-1, :, -1], content[:, -1], grid["credit_mwh"][-1]

    assert outcome.indicators == pytest.approx(model.evaluate([85]).indicators, rel=0, abs=0, nan_ok=True)
    assert sum(
        outcome.indicators[f"{name}_share"] for name in ("res_hydro", "conventional", "import")
    ) == pytest.approx(1)
    # Every limit above must have been put to the test.
    reached = [grid["imports"], grid["excess"], spill, content == 0, grid["forced"], stores["discharge"][:, :2]]
    assert all(values.any() for values in reached)
    assert stores["leaving"][:, -1].any() == (model.charging == "v2g")
