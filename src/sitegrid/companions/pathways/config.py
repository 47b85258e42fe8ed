"""The section `pathways`."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from sitegrid.companions.config import Companion
from sitegrid.config.base import Settings, Share, Year
from sitegrid.config.sources import Source

Charging = Literal["uncontrolled", "smart", "v2g"]
Efficiency = Annotated[float, Field(ge=0.01, le=1)]


class PathwayInputs(Settings):
    """The tables. The page on pathways gives their columns."""

    series: Source
    """One year of hours: demand, weather, rivers and heat. Built in: `synthetic`, and `open-data` for Croatia."""
    plants: Source
    """Every plant and store, with its first and closing year."""
    technologies: Source
    """Kinds and costs."""
    variables: Source
    """What the search decides, within which bounds."""
    outlook: Source | None = None
    """Demand and electric vehicles by year. Without it, demand stays that of `series` and there are no vehicles."""
    designs: Source | None = None
    """Designs to evaluate beside the front, with any published results."""

    @model_validator(mode="after")
    def _only_series_are_built_in(self) -> Self:
        for key, source in self:
            if source and source.dataset and (key != "series" or source.dataset not in ("synthetic", "open-data")):
                choice = "synthetic, open-data or a file" if key == "series" else "a file"
                raise ValueError(f"`{key}` cannot come from the data set {source.dataset}. Use {choice}")
        return self


class Horizon(Settings):
    """The years of the plan. Each has 8,760 hours."""

    first_year: Year = 2015
    """Also the year of all prices, and the one to which costs are discounted."""
    last_year: Year = 2050
    """The last year that runs."""
    year_step: int = Field(1, ge=1)
    """Above 1, only every so many years are dispatched, and the others interpolated. The results then say so."""
    heat_growth: float = Field(0, gt=-1, le=1)
    """The yearly growth of district heat, as a fraction."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.last_year < self.first_year:
            raise ValueError(f"`last_year` ({self.last_year}) is before `first_year` ({self.first_year})")
        return self


class Money(Settings):
    """Rates are yearly fractions."""

    discount_rate: float = Field(0.08, ge=0, le=1)
    """Nominal. It discounts costs and energy, and sets the annuities."""
    inflation: float = Field(0.035, gt=-1, le=1)
    """Of investment, operation and imports."""
    market_price_eur_per_mwh: float = Field(45, ge=0)
    """The price of imports, unless `series` has a column `market_price`."""


class Limits(Settings):
    """The two constraints."""

    import_share: float = Field(0.04, ge=0)
    """The most that may be imported in any year, over that year's own generation."""
    target_year: Year | None = None
    """The year in which `target_share` must be met."""
    target_share: Share = 0
    """The least share of wind, solar and hydro in that year."""


class Vehicles(Settings):
    """The electric vehicles. Their number is in `inputs.outlook`."""

    charging: Charging = "v2g"
    """What the search assumes. `smart` moves charging to the hours of lowest load; `v2g` also lends the batteries."""
    battery_kwh: float = Field(24, gt=0)
    """Of one vehicle."""
    driving_kwh_per_day: float = Field(6, ge=0)
    """What one vehicle takes from the grid for driving, on average."""
    charger_kw: float = Field(3.7, gt=0)
    """Of one vehicle, in either direction."""
    efficiency: Efficiency = 0.9
    """Of vehicle-to-grid, each way."""
    participation: Share = 0.5
    """The share of owners in smart charging and vehicle-to-grid. The others charge uncontrolled."""
    lent_share: Share = 0.5
    """The share of its battery that such an owner lends."""
    wear_eur_per_mwh: float = Field(0, ge=0)
    """Paid for what the vehicles give back. It counts in the cost, but does not steer the dispatch."""
    connected_share: list[Share] = Field(
        [0.95] * 6 + [0.7] * 2 + [0.5] * 8 + [0.7] * 2 + [0.9] * 6, min_length=24, max_length=24
    )
    """The share that is plugged in, in each of the 24 hours from midnight."""


class PathwaySearch(Settings):
    """NSGA-II. It evaluates at most `population` times `generations` designs."""

    population: int = Field(60, ge=4, le=10_000)
    """Designs in each generation."""
    generations: int = Field(100, ge=1)
    """Raising it goes on from the checkpoint."""
    seed: int = Field(0, ge=0)
    """The same seed gives the same front, on any number of threads."""
    threads: int = Field(8, ge=1)
    """The most designs to evaluate at once. Snakemake lowers it to the cores that it has."""


class Pathways(Companion):
    """The trade-off between cost and the share of wind and solar over decades. See [pathways](pathways.md)."""

    inputs: PathwayInputs
    horizon: Horizon = Horizon()
    money: Money = Money()
    limits: Limits = Limits()
    vehicles: Vehicles = Vehicles()
    search: PathwaySearch = PathwaySearch()

    @model_validator(mode="after")
    def _target_in_horizon(self) -> Self:
        year, horizon = self.limits.target_year, self.horizon
        if year is None and self.limits.target_share:
            raise ValueError("`limits.target_share` needs `limits.target_year`")
        if year is not None and not horizon.first_year <= year <= horizon.last_year:
            raise ValueError(f"`limits.target_year` is {year}, outside {horizon.first_year}-{horizon.last_year}")
        return self

    def data_label(self) -> str:
        return "synthetic" if self.inputs.series.dataset == "synthetic" else super().data_label()
