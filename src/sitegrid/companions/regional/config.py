"""The config section `regional`."""

from typing import ClassVar, Literal

from pydantic import Field

from sitegrid.companions.config import Companion, CompanionInputs
from sitegrid.config.base import Settings, Share
from sitegrid.config.sources import Source

IRAN_CENSUS = "iran-census"


class RegionalInputs(CompanionInputs):
    """The input files. The page on [regional plans](regional.md#inputs) gives their columns."""

    datasets: ClassVar[dict[str, tuple[str, ...]]] = {"regions": (IRAN_CENSUS,), "shapes": (IRAN_CENSUS,)}

    regions: Source
    """Each region's share of demand and of the budget. Built in is `iran-census`."""
    sources: Source
    """The renewable sources, each with its construction time."""
    years: Source
    """The years of the plan, each with the national demand, renewable target and budget."""
    potentials: Source
    """Potential, existing capacity and capacity factor, by region and source."""
    costs: Source
    """Construction and operating costs by source, and optionally by region and year."""
    shapes: Source | None = None
    """The regions' polygons, which give the neighbours, the distances and the map. Built in is `iran-census`."""
    links: Source | None = None
    """The pairs of regions between which energy can flow. By default, those whose shapes share a border."""
    trajectories: Source | None = None
    """Lower and upper bounds on the national capacity, by source and year."""
    history: Source | None = None
    """National capacity as it was really built, for the back-test."""
    comparison: Source | None = None
    """National capacity in another plan, to show beside this one."""


class Policy(Settings):
    """The settings that enter the linear program."""

    formulation: Literal["corrected", "printed"] = "corrected"
    """`printed` is the paper's model unchanged, with [its faults](regional.md#the-two-formulations)."""
    transmission_cost_per_mwh_km: float = Field(ge=0)
    """The cost of sending one MWh one km."""
    min_potential_use: Share = 0
    """The lowest share of each region's potential, summed over all sources, that must be used by the last year."""
    min_source_share: Share = 0
    """The lowest share that each source must have of the national renewable capacity, in every year."""
    max_source_share: Share = 1
    """The highest share that each source may have of the national renewable capacity, in every year."""
    fossil_price_per_mwh: float = Field(0, ge=0)
    """The cost of the energy that is not renewable. It is not paid from the budget."""
    discount_rate: float = Field(0, ge=0, lt=1)
    """The rate at which costs are discounted to the first year. 0.05 is 5 % a year."""


class Regional(Policy, Companion):
    """Which renewable to build in which region and year: see [regional plans](regional.md)."""

    inputs: RegionalInputs
    currency: str = "USD"
    """The name of the currency in which all money is given. Nothing is converted."""
    solver_options: dict[str, bool | int | float | str] = Field({})
    """Options for HiGHS, such as `time_limit` in seconds. One that HiGHS does not accept is an error."""
