"""The tables that describe chosen designs: by year, by technology, by way of charging, and for one week."""

from concurrent.futures import ThreadPoolExecutor
from typing import get_args

import numpy as np
import pandas as pd

from sitegrid.companions.pathways.config import Charging, Pathways
from sitegrid.companions.pathways.model import Model, Outcome
from sitegrid.companions.pathways.record_kernels import DAYS, HOURS
from sitegrid.companions.pathways.search import is_feasible
from sitegrid.companions.pathways.tables import INDICATORS
from sitegrid.report.tables import PAPER

_COMPARED = 12
"""How many designs along the front run under each way of charging."""


def labelled(table: pd.DataFrame, settings: Pathways, data: str) -> pd.DataFrame:
    """With what a reader must know of every row."""
    labels = {"charging": settings.vehicles.charging, "year_step": settings.horizon.year_step}
    return table.assign(**{key: value for key, value in labels.items() if key not in table}, data=data)


def _spread(front: pd.DataFrame, count: int) -> list[int]:
    """The rows nearest to evenly spaced shares."""
    shares = np.linspace(front.res_share.min(), front.res_share.max(), count)
    return list(dict.fromkeys((front.res_share - share).abs().idxmin() for share in shares))


def chosen_designs(front: pd.DataFrame) -> dict[int, str]:
    """The ends of the front and its middle, by row."""
    rows = _spread(front, 3)
    names = ["Least cost", "Middle", "Highest share"]
    return dict(zip(rows, names if len(rows) == 3 else names[::2], strict=False))


def describe(model: Model, front: pd.DataFrame, threads: int = 1) -> dict[str, pd.DataFrame]:
    """Each of ``catalogue.TABLES``, for the chosen designs and for those that the study lists."""
    variables, given = list(model.system.variables.variable), model.system.designs
    chosen = chosen_designs(front)
    listed = given.set_axis([f"{name} (listed)" if name in chosen.values() else name for name in given.index])
    values = pd.concat([front.loc[list(chosen), variables].rename(index=chosen), listed[variables]]).astype(float)
    outcomes = {name: model.evaluate(row.to_numpy(), model.years[-1]) for name, row in values.iterrows()}
    designs = pd.DataFrame([outcome.indicators for outcome in outcomes.values()], values.index)
    designs.insert(0, "origin", ["front"] * len(chosen) + ["listed"] * len(listed))
    designs.insert(1, "feasible", is_feasible(designs, model.settings.limits))
    published = listed[[name for name in INDICATORS if name in listed]].add_prefix(PAPER)
    tables = {"designs": designs.join([values, published]).rename_axis("design").reset_index()}
    for key, tabulate in {"years": _years, "technologies": _technologies, "week": _week}.items():
        parts = {name: tabulate(model, outcome) for name, outcome in outcomes.items()}
        tables[key] = pd.concat(parts, names=["design"]).reset_index("design")
    rows = sorted({*chosen, *_spread(front, _COMPARED)})
    tables["charging"] = _charging(
        model, front.loc[rows, variables].rename(index=lambda row: chosen.get(row, "")), threads
    )
    return tables


def _years(model: Model, outcome: Outcome) -> pd.DataFrame:
    dispatched = np.isin(np.arange(len(model.years)), model.simulation.dispatched)
    return pd.DataFrame({"year": model.years, "dispatched": dispatched} | outcome.yearly)


def _technologies(model: Model, outcome: Outcome) -> pd.DataFrame:
    plants = model.system.plants
    table = pd.DataFrame({name: np.tile(plants[name], len(model.years)) for name in ("technology", "kind")})
    table["year"] = np.repeat(model.years, len(plants))
    table["capacity_mw"], table["output_mwh"] = (
        (outcome.capacity_mw * model.counted).ravel(),
        outcome.output_mwh.ravel(),
    )
    return table.groupby(["year", "technology", "kind"], sort=False).sum().reset_index()


def hourly(outcome: Outcome) -> pd.DataFrame:
    """The balance of every hour of the traced year, in MW."""
    assert outcome.run.trace, "no year was traced"
    grid, units, basins, stores = outcome.run.trace
    columns = {
        "demand_mw": grid["demand"],
        "vehicles_mw": grid["vehicles"],
        "thermal_mw": units["output"].sum(axis=1),
        "hydro_mw": grid["river"] + basins["output"].sum(axis=1),
        "wind_mw": grid["wind"],
        "solar_mw": grid["solar"],
        "import_mw": grid["imports"],
        "excess_mw": grid["excess"],
        "storage_mw": (stores["discharge"] - stores["charge"])[:, :-1].sum(axis=1),
        "v2g_mw": (stores["discharge"] - stores["charge"])[:, -1],
        "forced": np.repeat(grid["forced"] > 0, HOURS),
    }
    return pd.DataFrame({"hour": np.arange(DAYS * HOURS)} | {name: np.ravel(part) for name, part in columns.items()})


def _week(model: Model, outcome: Outcome) -> pd.DataFrame:
    """Around the last year's highest peak."""
    first = np.clip(model.simulation.peaks[-1].argmax() - 3, 0, DAYS - 7)
    return hourly(outcome).iloc[first * HOURS : (first + 7) * HOURS]


def _charging(model: Model, designs: pd.DataFrame, threads: int) -> pd.DataFrame:
    """The same designs under each way of charging. Without vehicles, under the study's alone."""
    parts = []
    with ThreadPoolExecutor(threads) as pool:
        for charging in get_args(Charging) if model.simulation.fleet.any() else [model.charging]:
            other = model if charging == model.charging else Model(model.system, model.settings, charging)
            outcomes = pool.map(other.evaluate, designs.to_numpy())
            part = pd.DataFrame([o.indicators | {"v2g_mwh": o.yearly["v2g_mwh"].sum()} for o in outcomes])
            keys = {"design": designs.index, "number": np.arange(len(designs)), "charging": charging}
            parts.append(pd.DataFrame(keys).assign(feasible=is_feasible(part, model.settings.limits)).join(part))
    return pd.concat(parts, ignore_index=True)
