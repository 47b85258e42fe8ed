"""The figures of the report. Each is drawn from the result tables alone."""

from collections.abc import Callable

from matplotlib.figure import Figure

from sitegrid.companions.pathways.config import Pathways
from sitegrid.companions.pathways.figures import designs, front
from sitegrid.companions.pathways.figures.front import Results

DRAWERS: dict[str, Callable[[Results, Pathways], Figure]] = {
    "front": front.cost_and_capacity,
    "cost_per_mwh": front.cost_per_mwh,
    "new_thermal": front.new_thermal,
    "build_out": designs.build_out,
    "operation": designs.imports_and_load_factors,
    "last_year": designs.last_year,
    "reservoir": designs.largest_reservoir,
    "week": designs.peak_week,
    "charging": front.charging,
}
"""The function that draws each of ``catalogue.FIGURES``."""
