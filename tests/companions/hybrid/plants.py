"""Small problems for the hybrid plant's tests and benchmarks."""

import numpy as np
import pandas as pd
import yaml
from support import ROOT

from sitegrid.companions.hybrid.catalogue import columns, read_catalogue
from sitegrid.companions.hybrid.config import Efficiency, Hybrid, Plant
from sitegrid.companions.hybrid.problem import DesignProblem, SiteYear
from sitegrid.companions.hybrid.reading import YearReader
from sitegrid.inputs.remote.download import mirror_path
from sitegrid.inputs.tables.table_file import TableFile

LOSSLESS = dict.fromkeys(Efficiency.model_fields, 1)
YEAR = pd.date_range("2001-01-01", periods=8760, freq="h")
_DEFAULTS = {column.name: column.default for column in columns()} | {"om_per_year": 0, "life_years": 1}


def item(kind, name, price, **keys):
    """With a life of one year and no discounting, the price is the yearly cost. ``factor`` repeats over the hours."""
    return _DEFAULTS | {"kind": kind, "name": name, "price": price} | keys


def turbine(name, power_kw, price, factor, hub_height_m=30, **keys):
    return item("turbine", name, price, power_kw=power_kw, factor=factor, hub_height_m=hub_height_m, **keys)


def diesel(power_kw, price, name="set", fuel_l_per_kwh=0.25, **keys):
    return item("diesel", name, price, power_kw=power_kw, fuel_l_per_kwh=fuel_l_per_kwh, **keys)


def bank(name="bank", price=100, energy_kwh=9.6, min_charge_share=0.3, **keys):
    """By default 200 Ah at 48 V."""
    return item("bank", name, price, energy_kwh=energy_kwh, min_charge_share=min_charge_share, **keys)


def problem_of(load_kw, rows, hours=YEAR, medium_voltage_peak_kw=0, **sections):
    """Typical days of one interval, no losses, fuel at 2 a litre and no discounting, unless ``sections`` differ."""
    usual = {
        "time": {"base": "typical_days", "interval_hours": 24},
        "efficiency": LOSSLESS,
        "economics": {"fuel_price_per_l": 2, "discount_rate": 0},
    }
    settings = Plant(mip_gap=0, **usual | {name: usual.get(name, {}) | keys for name, keys in sections.items()})
    items = pd.DataFrame([{key: value for key, value in row.items() if key != "factor"} for row in rows])
    items = items.astype(dict.fromkeys(items.select_dtypes("number"), float)).rename_axis("item")
    factors = {number: np.resize(row["factor"], len(hours)) for number, row in enumerate(rows) if "factor" in row}
    load = pd.Series(np.resize(load_kw, len(hours)), hours, float)
    return DesignProblem(
        SiteYear(load, pd.DataFrame(factors, hours, dtype=float), medium_voltage_peak_kw), items, settings
    )


def chosen(problem, design):
    return {name: count for name, count in zip(problem.items.name, design.counts, strict=True) if count}


def random_problem(seed):
    """Four days around the turn of a month, with every kind of equipment and a random choice of rules."""
    random, hours = np.random.default_rng(seed), pd.date_range("2001-01-30", periods=96, freq="h")
    draw = random.uniform

    def maybe(value, otherwise=None, chance=0.5):
        return value if random.random() < chance else otherwise

    def common():
        counts = {"min_count": maybe(2, 0, 0.2), "max_count": maybe(int(random.integers(3, 30)), np.inf, 0.3)}
        return counts | {"om_per_year": draw(0, 5), "life_years": draw(5, 25), "area_m2": draw(1, 9)}

    wind = np.repeat(draw(0, 1, 16), 6)
    sun = np.clip(np.sin((hours.hour - 6) * np.pi / 12), 0, 1) * np.repeat(draw(0.2, 1, 4), 24)
    rows = [
        turbine(f"T{size}", size, size * draw(40, 120), wind ** draw(0.7, 1.5), height, **common())
        for size in (15, 40)
        for height in (20, 30)
    ]
    rows += [item("panel", f"P{n}", draw(40, 200), power_kw=draw(2, 5), factor=sun, **common()) for n in range(2)]
    rows += [diesel(kw, kw * draw(20, 60), f"D{kw}", draw(0.2, 0.35), **common()) for kw in maybe((20, 45), (), 0.8)]
    for volts in (48, 96):
        limits = {"c_rate": maybe(draw(0.1, 0.6), np.inf), "dc_voltage_v": volts}
        rows.append(bank(f"B{volts}", draw(20, 120), draw(10, 30), draw(0, 0.5), **limits, **common()))
    for kind in ("inverter", "rectifier", "converter"):
        for volts in maybe((48, 96), (), 0.7):
            rows.append(
                item(kind, f"{kind}{volts}", draw(30, 90), power_kw=draw(15, 40), dc_voltage_v=volts, **common())
            )
    rows.append(item("transformer", "F", 50, power_kw=10, **common()))
    return problem_of(
        draw(20, 60, len(hours)),
        rows,
        hours,
        maybe(17, 0),
        time={"base": maybe("typical_days", "chronological"), "interval_hours": maybe(6, 8)},
        efficiency={name: draw(0.85, 1) for name in LOSSLESS},
        reliability={"reserve_factor": maybe(1.2, 1), "calm_hours": maybe([*random.integers(0, 40, 12).tolist()], 0)},
        choice={name: maybe(1) for name in ("max_turbine_types", "max_hub_heights", "max_panel_types")}
        | {"continuous": maybe(["panel", "bank"], [], 0.3)},
        economics={"fuel_price_per_l": draw(0.5, 2), "discount_rate": 0.07, "tariff_per_kwh": 0.8},
        limits={
            "investment": maybe(draw(5e3, 15e3), chance=0.3),
            "land_m2": maybe(draw(50, 250), chance=0.3),
            "payback_years": maybe(draw(2.5, 5), chance=0.3),
        },
    )


def ushant(mirror, catalogue=None, **sections):
    """The study of config/ushant.yaml, from a mirror of the public data. ``sections`` replace its own."""
    settings = Hybrid(**yaml.safe_load((ROOT / "config/ushant.yaml").read_text())["hybrid"] | sections)
    data = TableFile(mirror / mirror_path(settings.inputs.load.url), unit=settings.inputs.load.unit)
    items = read_catalogue([TableFile(catalogue or ROOT / settings.inputs.catalogue[0].path)])
    year = YearReader(settings.site, settings.time).read({"load": [data], "weather": [data]}, items)
    return DesignProblem(year, items, settings)
