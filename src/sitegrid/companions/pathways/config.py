"""The config section `pathways`."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from sitegrid.companions.config import Companion, CompanionInputs
from sitegrid.config.base import Settings, Share, Year
from sitegrid.config.sources import Source

Charging = Literal["uncontrolled", "smart", "v2g"]
Efficiency = Annotated[float, Field(ge=0.01, le=1)]


class PathwayInputs(CompanionInputs):
    """The input tables. The page on [pathways](pathways.md#tables) gives their columns."""

    datasets: ClassVar[dict[str, tuple[str, ...]]] = {"series": ("synthetic", "open-data")}

    series: Source
    """One year of hourly demand, weather, inflow and heat. Built in are `synthetic`, and `open-data` for Croatia."""
    plants: Source
    """Every plant and store, with its capacity, its first year and its closing year."""
    technologies: Source
    """The kind and the costs of each technology."""
    variables: Source
    """The parameters that the search decides, with their bounds."""
    outlook: Source | None = None
    """Demand and electric vehicles by year. Without it, demand is that of `series` and there are no vehicles."""
    designs: Source | None = None
    """Designs to evaluate in addition to the front, with any results that were published for them."""


class Horizon(Settings):
    """The years of the plan. Each has 8,760 hours."""

    first_year: Year = 2015
    """The first year of the plan. All prices are in its money, and all costs are discounted to it."""
    last_year: Year = 2050
    """The last year of the plan."""
    year_step: int = Field(1, ge=1)
    """With 5, only every fifth year is dispatched and the others are interpolated. The results then say so."""
    heat_growth: float = Field(0, gt=-1, le=1)
    """The yearly growth of the demand for district heat. 0.02 is 2 % a year."""

    @model_validator(mode="after")
    def _check_order_of_years(self) -> Self:
        if self.last_year < self.first_year:
            raise ValueError(f"`last_year` ({self.last_year}) is before `first_year` ({self.first_year})")
        return self


class Money(Settings):
    """The economic assumptions. Rates are fractions per year, so 0.08 is 8 % a year."""

    discount_rate: float = Field(0.08, ge=0, le=1)
    """The nominal rate. It discounts costs and energy, and it sets the annuities."""
    inflation: float = Field(0.035, gt=-1, le=1)
    """The rate at which investment costs, operating costs and the price of imports rise."""
    market_price_eur_per_mwh: float = Field(45, ge=0)
    """The price of imports, unless `series` has a column `market_price`."""


class Limits(Settings):
    """The two constraints that a design must meet to be feasible."""

    import_share: float = Field(0.04, ge=0)
    """The upper limit on the imports of any year, as a share of that year's domestic generation."""
    target_year: Year | None = None
    """The year in which `target_share` must be met."""
    target_share: Share = 0
    """The lower limit on the share of wind, solar and hydro in `target_year`."""


class Vehicles(Settings):
    """The electric vehicles. Their number is in `inputs.outlook`."""

    charging: Charging = "v2g"
    """The charging in the search. `smart` uses the hours of lowest load. `v2g` also uses the batteries as a store."""
    battery_kwh: float = Field(24, gt=0)
    """The battery capacity of one vehicle."""
    driving_kwh_per_day: float = Field(6, ge=0)
    """The mean energy that one vehicle takes from the grid for driving."""
    charger_kw: float = Field(3.7, gt=0)
    """The power with which one vehicle charges or discharges."""
    efficiency: Efficiency = 0.9
    """The efficiency of vehicle-to-grid. It applies once to charging and once to discharging."""
    participation: Share = 0.5
    """The share of owners who take part in smart charging and vehicle-to-grid. The others charge uncontrolled."""
    lent_share: Share = 0.5
    """The share of the battery that a participating owner makes available for vehicle-to-grid."""
    wear_eur_per_mwh: float = Field(0, ge=0)
    """The payment for energy that vehicles feed into the grid. It adds to the cost but does not affect the dispatch."""
    connected_share: list[Share] = Field(
        [0.95] * 6 + [0.7] * 2 + [0.5] * 8 + [0.7] * 2 + [0.9] * 6, min_length=24, max_length=24
    )
    """The share of the vehicles that is plugged in, for each of the 24 hours from midnight."""


class PathwaySearch(Settings):
    """The genetic algorithm NSGA-II. It evaluates at most `population` times `generations` designs."""

    population: int = Field(60, ge=4, le=10_000)
    """The number of designs in each generation."""
    generations: int = Field(100, ge=1)
    """The number of generations. If you raise it later, the search continues from its checkpoint."""
    seed: int = Field(0, ge=0)
    """The seed of the random numbers. The same seed gives the same front on any number of threads."""
    threads: int = Field(8, ge=1)
    """The number of designs that are evaluated at the same time. Snakemake lowers it to the available cores."""


class Pathways(Companion):
    """The trade-off between cost and the share of wind and solar over decades. See [pathways](pathways.md)."""

    inputs: PathwayInputs
    horizon: Horizon = Horizon()
    money: Money = Money()
    limits: Limits = Limits()
    vehicles: Vehicles = Vehicles()
    search: PathwaySearch = PathwaySearch()

    @model_validator(mode="after")
    def _check_target_year(self) -> Self:
        year, horizon = self.limits.target_year, self.horizon
        if year is None and self.limits.target_share:
            raise ValueError("`limits.target_share` needs `limits.target_year`")
        if year is not None and not horizon.first_year <= year <= horizon.last_year:
            raise ValueError(f"`limits.target_year` is {year}, outside {horizon.first_year}-{horizon.last_year}")
        return self
