"""The section `regional`."""

from typing import Literal, Self

from pydantic import Field, model_validator

from sitegrid.companions.config import Companion
from sitegrid.config.base import Settings, Share
from sitegrid.config.sources import Source

IRAN_CENSUS = "iran-census"


class RegionalInputs(Settings):
    """The plan's data. The page on [regional plans](regional.md#inputs) gives each file's columns."""

    regions: Source
    """Each region's share of demand and of the budget."""
    sources: Source
    """Each renewable source's construction time."""
    years: Source
    """The horizon, with national demand, target and budget."""
    potentials: Source
    """Potential, existing capacity and capacity factor, by region and source."""
    costs: Source
    """Construction and operating costs by source, and optionally by region and year."""
    shapes: Source | None = None
    """The regions' polygons, for neighbours, distances and the map."""
    links: Source | None = None
    """The pairs of regions between which energy can flow. By default, those whose shapes share a border."""
    trajectories: Source | None = None
    """National bounds on capacity, by source and year."""
    history: Source | None = None
    """National capacity as it was really built, for the back-test."""
    comparison: Source | None = None
    """National capacity in another plan, to show beside this one."""

    @model_validator(mode="after")
    def _built_in_only_where_there_is_one(self) -> Self:
        for key, source in self:
            if source and source.dataset and (source.dataset != IRAN_CENSUS or key not in ("regions", "shapes")):
                raise ValueError(
                    f"`{key}` cannot be `{source.dataset}`. The one built-in data set here is `{IRAN_CENSUS}`, for "
                    "`regions` and `shapes`"
                )
        return self


class Policy(Settings):
    """The settings that enter the linear program."""

    formulation: Literal["corrected", "printed"] = "corrected"
    """`printed` is the paper's model unchanged, with [its faults](regional.md#the-two-formulations)."""
    transmission_cost_per_mwh_km: float = Field(ge=0)
    """The cost of sending one MWh one km."""
    min_potential_use: Share = 0
    """The least share of each region's potential, summed over sources, that is in use by the last year."""
    min_source_share: Share = 0
    """The least share of each source in national renewable capacity, in every year."""
    max_source_share: Share = 1
    """The greatest such share."""
    fossil_price_per_mwh: float = Field(0, ge=0)
    """The cost of the energy that is not renewable. It is not paid from the budget."""
    discount_rate: float = Field(0, ge=0, lt=1)
    """Per year, to the first year. 0.05 is 5%."""


class Regional(Policy, Companion):
    """Which renewable to build in which region and year: see [regional plans](regional.md)."""

    inputs: RegionalInputs
    currency: str = "USD"
    """The name of the unit in which all money is given. Nothing is converted."""
    solver_options: dict[str, bool | int | float | str] = Field({})
    """Passed to HiGHS, after a check that it accepts them."""
