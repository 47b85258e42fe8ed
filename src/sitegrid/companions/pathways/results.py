"""The result tables that describe single designs in detail: by year, by day, by hour and by way of charging."""

from concurrent.futures import ThreadPoolExecutor
from typing import get_args

import numpy as np
import pandas as pd

from sitegrid.companions.pathways.config import Charging, Pathways
from sitegrid.companions.pathways.model import Model, Outcome
from sitegrid.companions.pathways.record_kernels import DAYS, HOURS
from sitegrid.companions.pathways.search import is_feasible
from sitegrid.companions.pathways.simulation import Records
from sitegrid.companions.pathways.tables import INDICATORS
from sitegrid.report.tables import PAPER

_DESIGNS_COMPARED = 12
"""The number of designs along the front that are evaluated under each way of charging."""


def labelled(table: pd.DataFrame, settings: Pathways, data_label: str) -> pd.DataFrame:
    """Add the columns `charging`, `year_step` and `data`, which say how the results were made."""
    if "charging" not in table:
        table = table.assign(charging=settings.vehicles.charging)
    return table.assign(year_step=settings.horizon.year_step, data=data_label)


def _evenly_spaced_rows(front: pd.DataFrame, count: int) -> list[int]:
    """Return the rows of the front that are nearest to ``count`` evenly spaced shares, without repeats."""
    shares = np.linspace(front.res_share.min(), front.res_share.max(), count)
    nearest = [(front.res_share - share).abs().idxmin() for share in shares]
    return list(dict.fromkeys(nearest))


def chosen_designs(front: pd.DataFrame) -> dict[int, str]:
    """Return the rows of the two ends and the middle of the front, each with its name. A short front has fewer."""
    rows = _evenly_spaced_rows(front, 3)
    names = ["Least cost", "Middle", "Highest share"]
    if len(rows) < 3:
        names.remove("Middle")
    return dict(zip(rows, names, strict=False))


def describe(model: Model, front: pd.DataFrame, threads: int = 1) -> dict[str, pd.DataFrame]:
    """Return each of ``catalogue.TABLES``, for the chosen designs of the front and those in `inputs.designs`."""
    variables = list(model.system.variables.variable)
    chosen = chosen_designs(front)
    listed = model.system.designs.rename(index={name: f"{name} (listed)" for name in chosen.values()})
    values = pd.concat([front.loc[list(chosen), variables].rename(index=chosen), listed[variables]]).astype(float)
    outcomes = {name: model.evaluate(row.to_numpy(), traced_year=model.years[-1]) for name, row in values.iterrows()}

    designs = pd.DataFrame([outcome.indicators for outcome in outcomes.values()], values.index)
    designs.insert(0, "origin", ["front"] * len(chosen) + ["listed"] * len(listed))
    designs.insert(1, "feasible", is_feasible(designs, model.settings.limits))
    published = listed.filter(items=INDICATORS).add_prefix(PAPER)
    tables = {"designs": designs.join([values, published]).rename_axis("design").reset_index()}

    table_makers = {
        "years": _year_table,
        "technologies": _technology_table,
        "week": _peak_week_table,
        "days": _day_table,
        "reservoirs": _reservoir_table,
    }
    for table_name, make_table in table_makers.items():
        by_design = {name: make_table(model, outcome) for name, outcome in outcomes.items()}
        tables[table_name] = pd.concat(by_design, names=["design"]).reset_index("design")

    rows = sorted({*chosen, *_evenly_spaced_rows(front, _DESIGNS_COMPARED)})
    compared = front.loc[rows, variables].set_axis([chosen.get(row, "") for row in rows])
    tables["charging"] = _charging_table(model, compared, threads)
    return tables


def _year_table(model: Model, outcome: Outcome) -> pd.DataFrame:
    """Return the energy, the shares and the costs of each year."""
    is_dispatched = np.isin(np.arange(len(model.years)), model.simulation.dispatched)
    return pd.DataFrame({"year": model.years, "dispatched": is_dispatched} | outcome.yearly)


def _technology_table(model: Model, outcome: Outcome) -> pd.DataFrame:
    """Return the capacity and the output of each technology in each year."""
    plants = model.system.plants
    by_plant = pd.DataFrame(
        {
            "year": np.repeat(model.years, len(plants)),
            "technology": np.tile(plants.technology, len(model.years)),
            "kind": np.tile(plants.kind, len(model.years)),
            "capacity_mw": np.where(model.adds_capacity, outcome.capacity_mw, 0).ravel(),
            "output_mwh": outcome.output_mwh.ravel(),
        }
    )
    return by_plant.groupby(["year", "technology", "kind"], sort=False).sum().reset_index()


def _trace(outcome: Outcome) -> Records:
    assert outcome.dispatch.trace, "no year was traced"
    return outcome.dispatch.trace


def hourly(outcome: Outcome) -> pd.DataFrame:
    """Return the power balance of every hour of the traced year. Stores are negative while they charge."""
    grid, units, basins, stores = _trace(outcome)
    net_discharge = stores["discharge"] - stores["charge"]
    by_day_and_hour = {
        "demand_mw": grid["demand"],
        "vehicles_mw": grid["vehicles"],
        "thermal_mw": units["output"].sum(axis=1),
        "hydro_mw": grid["river"] + basins["output"].sum(axis=1),
        "wind_mw": grid["wind"],
        "solar_mw": grid["solar"],
        "import_mw": grid["imports"],
        "excess_mw": grid["excess"],
        "storage_mw": net_discharge[:, :-1].sum(axis=1),
        "v2g_mw": net_discharge[:, -1],
    }
    table = pd.DataFrame({name: values.ravel() for name, values in by_day_and_hour.items()})
    table.insert(0, "hour", np.arange(DAYS * HOURS))
    table["forced"] = np.repeat(grid["forced"] > 0, HOURS)
    return table


def _peak_week_table(model: Model, outcome: Outcome) -> pd.DataFrame:
    """Return the hours of the seven days around the highest peak of the last year."""
    peak_day = model.simulation.daily_peaks_mw[-1].argmax()
    first_day = np.clip(peak_day - 3, 0, DAYS - 7)
    return hourly(outcome).iloc[first_day * HOURS : (first_day + 7) * HOURS]


def _day_table(model: Model, outcome: Outcome) -> pd.DataFrame:
    """Return the energy balance of each day of the last year. Charging and discharging have separate columns."""
    hours = hourly(outcome)
    stores = _trace(outcome).stores
    table = pd.DataFrame({"day": np.arange(1, DAYS + 1)})
    for name in ("demand", "vehicles", "thermal", "hydro", "wind", "solar", "import", "excess"):
        table[f"{name}_mwh"] = hours[f"{name}_mw"].to_numpy().reshape(DAYS, HOURS).sum(axis=1)
    for direction in ("charge", "discharge"):
        by_day_and_store = stores[direction].sum(axis=2)
        table[f"storage_{direction}_mwh"] = by_day_and_store[:, :-1].sum(axis=1)
        table[f"v2g_{direction}_mwh"] = by_day_and_store[:, -1]
    return table


def _reservoir_table(model: Model, outcome: Outcome) -> pd.DataFrame:
    """Return the water balance of each basin on each day of the last year. The content is that at the day's end."""
    basins = _trace(outcome).basins.T
    return pd.DataFrame(
        {
            "basin": np.repeat(model.simulation.basins, DAYS),
            "day": np.tile(np.arange(1, DAYS + 1), len(basins)),
            "inflow_mwh": basins["inflow"].sum(axis=2).ravel(),
            "output_mwh": basins["output"].sum(axis=2).ravel(),
            "spill_mwh": basins["spill"].sum(axis=2).ravel(),
            "content_mwh": basins["content_mwh"].ravel(),
            "storage_mwh": basins["storage_mwh"].ravel(),
        }
    )


def _charging_table(model: Model, designs: pd.DataFrame, threads: int) -> pd.DataFrame:
    """Return the indicators of the designs under each way of charging, or under one if there are no vehicles."""
    modes = get_args(Charging) if model.simulation.fleet_sizes.any() else [model.charging]
    parts = []
    with ThreadPoolExecutor(threads) as pool:
        for mode in modes:
            variant = model if mode == model.charging else Model(model.system, model.settings, mode)
            outcomes = list(pool.map(variant.evaluate, designs.to_numpy()))
            indicators = pd.DataFrame([outcome.indicators for outcome in outcomes])
            indicators["v2g_mwh"] = [outcome.yearly["v2g_mwh"].sum() for outcome in outcomes]
            labels = pd.DataFrame({"design": designs.index, "number": np.arange(len(designs)), "charging": mode})
            labels["feasible"] = is_feasible(indicators, model.settings.limits)
            parts.append(labels.join(indicators))
    return pd.concat(parts, ignore_index=True)
