"""A regional plan at ten times the paper's regions and three times its years. Synthetic tables and shapes.

Targets: under 2 GB from the files to the report, and a time to build the model that is linear in its size.
"""

import math
import sys
import tempfile
import time
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely
from memory import peak_memory_gb

sys.path.insert(0, str(Path(__file__).parents[1]))
from companions.regional.cases import problem, random_tables, written

from sitegrid.companions.regional import report
from sitegrid.companions.regional.geography import read_geography
from sitegrid.companions.regional.model import LinearProgram
from sitegrid.companions.regional.optimum import read_plan
from sitegrid.companions.regional.reading import read_regions
from sitegrid.companions.regional.solving import try_to_solve
from sitegrid.report.style import save_figure
from sitegrid.solvers.check import check_optimum
from sitegrid.solvers.linear import from_model, read_solution

SOURCES = 5
TARGET = (160, 30)
# At the smaller sizes linopy's fixed cost would hide a quadratic term, so the series goes well past the target.
SIZES = [(16, 10), (40, 30), TARGET, (160, 120), (640, 30), (2560, 30)]
LINEAR_WITHIN = 1.25


def country(folder, regions, years):
    """Voronoi cells, which have about six neighbours each."""
    side = math.sqrt(regions) / 4
    points = shapely.multipoints(np.random.default_rng(0).uniform(0, side, (regions, 2)))
    cells = shapely.clip_by_rect(shapely.get_parts(shapely.voronoi_polygons(points)), 0, 0, side, side)
    tables = random_tables(0, regions, SOURCES, years)
    # Over decades, the smallest regions could not otherwise pay for running their least use of potential.
    tables["years"]["budget"] *= 1.5
    gpd.GeoDataFrame(tables["regions"], geometry=cells, crs=4326).to_file(shapes := folder / "shapes.gpkg")
    return problem(folder, shapes, links=None, **tables), tables, shapes


def whole_run(folder):
    case, tables, shapes = country(folder, *TARGET)
    program = LinearProgram(case)
    began = time.process_time()
    assert try_to_solve(program, {}), "the instance is infeasible"
    solved = time.process_time()
    plan = read_plan(program)
    geography = read_geography(read_regions(written(folder, "regions", tables["regions"])), shapes, None)
    pictures = {}
    for name, draw in report.figures(plan, geography, {}, "USD").items():
        save_figure(draw, "synthetic", folder / f"{name}.pdf", pictures.setdefault(name, folder / f"{name}.png"))
    provenance = {"name": "scale", "data": "synthetic", "config": "", "notes": [], "credits": [], "checksums": []}
    report.document(plan, {}, pictures, "corrected", "USD").render(provenance)
    reported = time.process_time()
    check = check_optimum(from_model(program.model), *read_solution(program.model))
    peak_gb = peak_memory_gb()
    print(
        f"{TARGET[0]} regions, {SOURCES} sources, {TARGET[1]} years, {len(case.links)} links, synthetic: "
        f"{program.model.nvars:,} variables, {program.model.ncons:,} rows\n"
        f"Solved in {solved - began:.1f} s ({check}); the budget binds in {(plan.years.budget_price > 0).sum()} years\n"
        f"Tables and report in {reported - solved:.1f} s. Peak: {peak_gb:.2f} GB (target 2)"
    )
    return peak_gb < 2 and check.passed


def seconds_per_nonzero(folder, regions, years):
    """The best of three builds, up to the matrix that a solver is given."""
    case, seconds = country(folder, regions, years)[0], []
    for _ in range(3):
        began = time.process_time()
        nonzeros = from_model(LinearProgram(case).model).matrix.nnz
        seconds.append(time.process_time() - began)
    best = min(seconds)
    print(
        f"{regions} regions x {years} years: {nonzeros:,} non-zeros, {best:.2f} s, {best / nonzeros * 1e9:.0f} ns each"
    )
    return best / nonzeros


def main():
    with tempfile.TemporaryDirectory() as name:
        fits = whole_run(Path(name))
        cost = {size: seconds_per_nonzero(Path(name), *size) for size in SIZES}
    growth = max(cost[size] / cost[TARGET] for size in SIZES[SIZES.index(TARGET) + 1 :])
    print(f"Time per non-zero beyond the target size: at most {growth:.2f} times that at it (target {LINEAR_WITHIN})")
    return fits and growth <= LINEAR_WITHIN and cost[TARGET] <= LINEAR_WITHIN * cost[SIZES[0]]


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
