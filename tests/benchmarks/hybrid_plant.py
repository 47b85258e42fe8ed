"""The hybrid plant on the Ushant data. The first two need SITEGRID_MIRROR.

hybrid_plant.py catalogue    made-up catalogues of 10 turbines x 3 heights, 10 panels and 10 banks on typical days.
                             Targets: a gap of 0.1 %, at most three times the Ushant run's time, and under 2 GB.
hybrid_plant.py published    the four published cases with fixed lives, whole turbines, and typical days
hybrid_plant.py longhand     random small problems, against the equations written out in tests/hybrid/longhand.py
"""

import os
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from memory import peak_memory_gb

# This folder comes first otherwise, and the tests' helpers are one level up.
sys.path.insert(0, str(Path(__file__).parents[1]))

from companions.hybrid.longhand import least_cost
from companions.hybrid.plants import random_problem, ushant

from sitegrid.companions.hybrid.appraisal import appraise
from sitegrid.companions.hybrid.design import Optimiser
from sitegrid.core.errors import SolverError

PUBLISHED = "pierre-haessig/Microgrids.JuMP/cvx_article_experiments.csv"
SIZES = {"diesel_kw": "xopt_gen", "bank_kwh": "xopt_sto", "panel_kw": "xopt_pv", "turbine_kw": "xopt_wind"}
VOLTAGES = (480, 600, 768)
QUIET = {"output_flag": False}
CATALOGUE_STUDY = {
    "time": {"base": "typical_days"},
    "site": {"timezone": "UTC", "wind_height_m": 10, "roughness_m": 0.001, "wind_speed_factor": 0.9},
    "choice": {"max_turbine_types": 2, "max_hub_heights": 2, "max_panel_types": 2},
    "efficiency": {},
    "reliability": {"reserve_factor": 1.1},
    "limits": {"investment": 9e6, "land_m2": 40_000, "payback_years": 8},
}


def made_up_catalogue(seed):
    """Prices scatter by 10 % around Ushant's per kW and kWh, so that many plants cost nearly the same."""
    draw, rows = np.random.default_rng(seed).uniform, []

    def add(kind, name, price, life_years, om_share, **keys):
        price *= draw(0.9, 1.1)
        costs = {"price": price, "om_per_year": om_share * price, "life_years": life_years}
        rows.append({"kind": kind, "name": name, **costs, **keys})

    for kw in (50, 100, 150, 225, 300, 400, 500, 660, 800, 900):
        rotor = {"rotor_diameter_m": 52 * np.sqrt(kw / 900) * draw(0.92, 1.08), "area_m2": 6 * kw}
        for height in (35, 45, 55):
            price = 3500 * kw * (900 / kw) ** 0.05 * (height / 45) ** 0.15
            add("turbine", f"T{kw}", price, 25, 0.029, power_kw=kw, hub_height_m=height, **rotor)
    for number in range(10):
        kw, ah, volts = 0.3 + 0.04 * number, 100 + 30 * number, VOLTAGES[number % 3]
        add("panel", f"P{number}", 1200 * kw, 25, 0.017, power_kw=kw, area_m2=kw * draw(8, 12))
        cells = {"capacity_ah": ah, "dc_voltage_v": volts, "min_charge_share": draw(0, 0.3), "c_rate": draw(0.3, 1)}
        add("bank", f"B{number}", 0.35 * ah * volts, draw(8, 14), 0.029, **cells)
    for kw in (200, 500, 800):
        add("diesel", f"D{kw}", 400 * kw, 7.5, 0.1, power_kw=kw, fuel_l_per_kwh=0.24)
    for volts in VOLTAGES:
        for kind, price in (("inverter", 140), ("rectifier", 80), ("converter", 90)):
            for kw in (100, 250):
                add(kind, f"{kind} {kw} kW {volts} V", price * kw, 15, 0.012, power_kw=kw, dc_voltage_v=volts)
    return pd.DataFrame(rows)


def timed_run(mirror, *catalogue, **sections):
    """From the files to the replayed plant, with diesel alone beside it."""
    began = time.perf_counter()
    summary = appraise(ushant(mirror, *catalogue, **sections), Optimiser(QUIET)).summary
    return summary, time.perf_counter() - began


def catalogue(mirror):
    runs = []
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(5):
            (offer := made_up_catalogue(seed)).to_csv(path := Path(folder, "catalogue.csv"), index=False)
            summary, seconds = timed_run(mirror, path, **CATALOGUE_STUDY)
            runs.append((seconds, summary["mip_gap"]))
            print(
                f"Made-up catalogue {seed}, {len(offer)} rows: {seconds:.1f} s, gap {summary['mip_gap']:.3%}, planned "
                f"{summary['planned']['lcoe_per_mwh']:.2f} EUR/MWh, {summary['unserved_share']:.2%} unserved"
            )
    peak_gb = peak_memory_gb()
    summary, reference_s = timed_run(mirror)
    print(f"Ushant: {reference_s:.1f} s, {summary['lcoe_per_mwh']:.3f} EUR/MWh")
    slowest_s, widest = np.max(runs, axis=0)
    print(f"Slowest: {slowest_s / reference_s:.2f} times Ushant (target 3). Peak: {peak_gb:.2f} GB (target 2).")
    return slowest_s <= 3 * reference_s and widest <= 0.001 and peak_gb < 2


def describe(name, summary):
    sizes = ", ".join(f"{key} {summary[key]:.2f}" for key in SIZES)
    shares = f"{summary['unserved_share']:.3%} ({summary['load_following']['unserved_share']:.3%} without a forecast)"
    costs = f"{summary['planned']['lcoe_per_mwh']:.5f} EUR/MWh planned, {summary['lcoe_per_mwh']:.5f} replayed"
    print(f"{name}: {costs}; {sizes}; unserved {shares}")


def published(mirror):
    problem, table, agree = ushant(mirror), pd.read_csv(mirror / PUBLISHED), []
    for case in table[table.case.str.startswith("Fixed lifetime")].itertuples():
        items, hours = problem.items.copy(), case.gen_hours_assum
        items.loc[items.kind == "diesel", ["life_years", "om_per_year"]] = 15_000 / hours, 0.02 * hours
        items.loc[items.kind == "bank", "life_years"] = case.sto_lifetime_calendar
        describe(case.case, summary := appraise(replace(problem, items=items), Optimiser(QUIET)).summary)
        off = [summary["lcoe_per_mwh"] - case.lcoe_pwl, *(summary[key] - getattr(case, SIZES[key]) for key in SIZES)]
        print(f"  published {case.lcoe_pwl:.5f}; ours less theirs: {', '.join(f'{value:.1e}' for value in off)}")
        agree.append(abs(off[0]) < 5e-4 and max(map(abs, off[1:])) < 0.005)
    whole = appraise(problem.changed(choice={"continuous": ["panel", "diesel", "bank"]}), Optimiser(QUIET)).summary
    describe("Whole turbines", whole)
    describe("Typical days", appraise(problem.changed(time={"base": "typical_days"}), Optimiser(QUIET)).summary)
    return len(agree) == 4 and all(agree) and round(whole["lcoe_per_mwh"], 3) == 252.119


def longhand(problems=100):
    errors, infeasible = [], 0
    for seed in range(problems):
        problem, ours = random_problem(seed), None
        try:
            ours = Optimiser(QUIET).choose(problem).yearly_cost
        except SolverError as error:
            if not error.infeasible:
                raise
        theirs = least_cost(problem)
        infeasible += theirs is None
        errors.append(abs(ours / theirs - 1) if ours and theirs else float(ours != theirs))
        if errors[-1] > 1e-6:
            print(f"Seed {seed}: {ours} against {theirs}")
    print(
        f"{problems} made-up problems, {infeasible} of them infeasible. Largest difference in cost: {max(errors):.1e}"
    )
    return max(errors) <= 1e-6


if __name__ == "__main__":
    task = sys.argv[1] if len(sys.argv) > 1 else "catalogue"
    if task == "longhand":
        sys.exit(not longhand())
    sys.exit(not {"catalogue": catalogue, "published": published}[task](Path(os.environ["SITEGRID_MIRROR"])))
