"""The settings of each stage. Defaults are the paper's values, but for the COMP search. See also ``assumptions``."""

from typing import Annotated, Literal, NamedTuple, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    NonNegativeFloat,
    NonNegativeInt,
    PositiveFloat,
    model_validator,
)

from sitegrid.config.base import Country, FromText, Settings, Several, Share, Year, country_code
from sitegrid.core.errors import listing

PAPER_CELL_KM2 = 442.5
TOTAL = "total"
"""The key of a quota or a floor for all countries together."""
StepHours = Literal[1, 2, 3, 4, 6, 8, 12, 24]
WakeStrength = Annotated[float, Field(ge=0, le=10)]


def _as_name(value: object) -> object:
    if value is False:
        raise ValueError('YAML reads NO as false; write "NO" in quotes')
    return str(value) if isinstance(value, int) else value


Name = Annotated[str, BeforeValidator(_as_name)]
"""The name of a site or a zone, which may be a number."""


class Time(Settings):
    """The hours of the study. Siting uses all of them."""

    years: Annotated[Several[Year], AfterValidator(sorted)] = Field(min_length=1)
    """Weather years."""
    months: Annotated[Several[Annotated[int, Field(ge=1, le=12)]], AfterValidator(sorted)] = Field(
        list(range(1, 13)), min_length=1
    )
    """The months kept of each year. Costs then cover these months only."""
    step_hours: Annotated[StepHours, FromText] | None = 3
    """Length of a period. It is `null` for a network whose snapshots are not all of one of these lengths."""
    max_demand_gap_hours: int = Field(3, ge=0)
    """Gaps in demand up to this long are interpolated and reported. Other series may have none."""


YearlyEnergy = Literal["mean"] | PositiveFloat


class Demand(Settings):
    """Changes to the load of `inputs.demand`."""

    yearly_twh: Literal["mean"] | dict[Name, YearlyEnergy] = Field({})
    """Scales each year's load of a country or zone to this energy, or to its `mean` over the years, such as
    `{GB: 450, DE: mean}`. A plain `mean` does that for every zone. See
    [the plan](plan.md#the-same-demand-in-every-year)."""


class Candidates(Settings):
    """Which grid cells may hold a wind farm."""

    countries: Several[Country] | None = None
    """The EEZs to screen. By default, those of the study's countries that have a target or a quota."""
    max_latitude: float = Field(70, ge=0, le=90)
    """Cells further from the equator are dropped."""
    max_depth_m: float = Field(999, gt=0)
    """The mean depth must be less."""
    min_shore_km: float = Field(22.2, ge=0)
    """The distance from shore must be at least this."""
    max_shore_km: float = Field(222, gt=0)
    """The distance from shore must be less."""
    density_mw_per_km2: float = Field(6, gt=0)
    """Power density of a farm."""
    usable_share: float = Field(0.5, gt=0, le=1)
    """The share of a cell that farms may take."""
    reference_area_km2: float | None = Field(PAPER_CELL_KM2, gt=0)
    """Area of a typical cell in equation 5. `null` scales the paper's area at 0.25° to the weather's grid."""
    legacy_min_mw: float = Field(100, gt=0)
    """A site with this much existing capacity passes every filter and is always selected."""

    @model_validator(mode="after")
    def _band_is_open(self) -> Self:
        if self.min_shore_km >= self.max_shore_km:
            raise ValueError("`min_shore_km` must be less than `max_shore_km`")
        return self


class Offshore(Settings):
    """From wind speed to the output of an offshore farm."""

    turbine: str | None = None
    """One of atlite's turbines for all sites, instead of `turbines`. `inputs.power_curve` replaces both."""
    turbines: list[str] = Field(
        ["Vestas_V164_7MW_offshore", "Vestas_V164_7MW_offshore", "Vestas_V90_3MW", "Vestas_V90_3MW"],
        min_length=4,
        max_length=4,
    )
    """atlite's turbine for each of the IEC classes I to IV."""
    class_speeds_m_s: tuple[float, float, float] = (9.5, 8.0, 6.5)
    """The mean 100 m speeds that divide classes I, II, III and IV."""
    hub_height_m: float | None = Field(None, ge=10)
    """By default, each turbine's own."""
    rotor_diameter_m: float | None = Field(None, ge=10, le=1000)
    """Needed for wakes. It is known for the default turbines."""
    turbulence_intensity: Share | None = None
    """Smooths the farm curve. By default, each site's standard deviation of speed over its mean."""
    min_factor: Share = 0.01
    """Hourly capacity factors of this or less become 0. The wake model does not use it."""
    availability: float = Field(1, gt=0, le=1)
    """The share of the turbines that are in service. It multiplies all offshore output, `inputs.site_series` too."""
    wake_strength: WakeStrength = 0
    """The strength of [wakes](sites.md#output). 0 turns them off, 0.65 fits Horns Rev 1, and 1 fits TurbOPark."""

    @model_validator(mode="after")
    def _classes_descend(self) -> Self:
        if list(self.class_speeds_m_s) != sorted(self.class_speeds_m_s, reverse=True):
            raise ValueError("`class_speeds_m_s` must descend")
        return self


class Onshore(Settings):
    """National onshore wind from the weather."""

    turbine: str = "Vestas_V112_3MW"
    """One of atlite's turbines."""


class Pv(Settings):
    """National PV from the weather."""

    panel: Literal["CSi", "CdTe", "KANENA"] = "CSi"
    """One of atlite's panels, tilted to suit the latitude."""


class Hydro(Settings):
    """Values for countries that `inputs.hydro` leaves blank."""

    flood_quantile: float = Field(0.9, gt=0, le=1)
    """Runoff above this quantile is clipped (equation 8c)."""
    phs_hours: float = Field(6, gt=0)
    """Hours of storage of a pumped-hydro plant that states none."""


class Windows(Settings):
    """Which sites cover which time windows (equation 7)."""

    length: int = Field(1, ge=1)
    """Periods in a window: delta."""
    demand_share: float = Field(0.3, gt=0)
    """The share of system demand that offshore wind should meet."""


class Algorithm1(NamedTuple):
    """The parameters of the published search."""

    runs: int = 30
    iterations: int = 5000
    neighbours: int = 500
    radius: int = 1
    temperature: float = 100.0
    cooling: float = 10.0


class Search(Settings):
    """The COMP search."""

    algorithm: Literal["auto", "paper"] = "auto"
    """`auto` anneals at temperatures taken from the instance, and solves small instances exactly. `paper` is
    Algorithm 1 as published. Giving any of its settings, `runs` to `cooling`, also selects it."""
    effort: float = Field(1, gt=0, le=1e6)
    """Multiplies the work of `auto`."""
    start: Literal["PROD", "relaxation"] = "PROD"
    """Start from the PROD sites, or from the mixed-integer relaxation as the paper does."""
    time_limit_s: float = Field(600, gt=0)
    """Time allowed for the relaxation."""
    mip_gap: Share = 0.01
    """The relaxation stops at this relative gap."""
    runs: int | None = Field(None, ge=1)
    """Algorithm 1: independent runs, of which the best is kept. By default 30."""
    iterations: int | None = Field(None, ge=0)
    """Algorithm 1: iterations of a run, I. By default 5,000."""
    neighbours: int | None = Field(None, ge=1)
    """Algorithm 1: neighbours tried in an iteration, N. By default 500."""
    radius: int | None = Field(None, ge=1)
    """Algorithm 1: sites swapped in a neighbour, r. By default 1."""
    temperature: float | None = Field(None, gt=0)
    """Algorithm 1: the first temperature. By default 100."""
    cooling: float | None = Field(None, ge=0)
    """Algorithm 1: the temperature falls by the factor exp(-cooling) over a run. By default 10."""
    seed: int = Field(0, ge=0)
    """Seeds the search."""

    def algorithm_1(self) -> Algorithm1 | None:
        """The parameters of Algorithm 1, if it is the one to run."""
        given = self.model_dump(include=set(Algorithm1._fields), exclude_none=True)
        return Algorithm1(**given) if given or self.algorithm == "paper" else None

    @model_validator(mode="after")
    def _effort_is_used(self) -> Self:
        if self.effort != 1 and self.algorithm_1():
            raise ValueError("`effort` does not apply to Algorithm 1: change its `runs` or `iterations` instead")
        return self


class Value(Settings):
    """The VALUE scheme."""

    priced_years: Several[Year] | None = Field(None, min_length=1)
    """The years on which sites are priced. By default, all that are not kept back."""
    kept_back_years: Several[Year] | None = None
    """The years that test the choice. By default those not priced, or else the last third of the study's."""
    most_years: int | None = Field(None, ge=1)
    """More priced years than this are stood for by this many composite years. By default, as many as keep periods
    times countries under 160,000: two for all Europe."""
    rounds: int = Field(3, ge=0)
    """The most rounds of column generation. Each costs up to two sizing runs."""


def _country_or_total(key: object) -> str:
    return TOTAL if str(key).lower() == TOTAL else country_code(key)


CountryOrTotal = Annotated[str, BeforeValidator(_country_or_total)]


class Siting(Settings):
    """Stage one."""

    quotas: dict[CountryOrTotal, NonNegativeInt] = Field({})
    """Sites by country, legacy sites included. These replace the quotas from `inputs.targets`. If no run has
    quotas, `{total: 20}` will do."""
    force_in: Several[Name] = Field([])
    """Sites that every scheme must select. They count towards the quotas, and sizing decides how much they get."""
    rule_out: Several[Name] = Field([])
    """Sites that no scheme may select. A quota shrinks if too few sites are left for it."""
    carriers: Several[str] = Field(["offwind*", "offshore*"], min_length=1)
    """The carriers of the generators of `inputs.network` that are candidates. `*` stands for any text."""
    threshold_share: float = Field(0.5, gt=0, le=1)
    """The share of the selected sites, rounded up, that must cover a window: c over k."""
    bound: Literal["quick", "tight"] = "quick"
    """The upper bound on covered windows. `tight` takes seconds to minutes longer, and does not change the sites."""
    hide_kept_back_years: bool = False
    """Whether no scheme sees the years that `value` keeps back. Otherwise only VALUE does not."""
    windows: Windows = Windows()
    search: Search = Search()
    value: Value = Value()

    @model_validator(mode="after")
    def _choices_agree(self) -> Self:
        if both := [site for site in self.force_in if site in self.rule_out]:
            raise ValueError(f"{listing(both)} cannot be both in `force_in` and in `rule_out`")
        return self


def _number_as_total(floors: object) -> object:
    if floors is None:
        return {}
    return floors if isinstance(floors, dict) else {TOTAL: floors}


Floors = Annotated[dict[CountryOrTotal, NonNegativeFloat], BeforeValidator(_number_as_total)]


class Connections(Settings):
    """How sites are joined to the grid: see [zones and hubs](zones.md)."""

    abroad: bool = False
    """Whether a site may land in another country, if that is cheaper. It still counts for its own country's quota."""
    compare_radial: bool = True
    """With `inputs.hubs`, size each run of the base case once more with only one new cable at each hub."""


class Sizing(Settings):
    """Stage two."""

    extendable: Several[str] = Field(["offshore", "ocgt", "ccgt", "battery", "ac", "dc"])
    """The technologies that may be built."""
    discount_rate: float = Field(0, ge=0, lt=1)
    """For annuities. At 0 the yearly cost is CAPEX over lifetime."""
    connection_share: float = Field(0, ge=0)
    """Grid connection as a share of offshore CAPEX. The paper states 0.2; its results imply 0."""
    lost_load_eur_per_mwh: float = Field(3000, gt=0)
    """The price of unserved demand."""
    co2_price_eur_per_t: float = Field(41.85, ge=0)
    """Paid on top of the budget."""
    co2_share: float | None = Field(0.1, ge=0)
    """The CO2 budget as a share of 1990 emissions, or `null` for none."""
    reserve_margin: float | None = Field(0.2, ge=0)
    """Firm capacity above each country's peak load, or `null` for no such rule."""
    peak_share: float = Field(0.05, gt=0, le=1)
    """Capacity credits are mean factors over this share of periods with the highest load."""
    link_losses: bool = False
    """Apply the efficiencies of `ac` and `dc`."""
    link_limit: float | None = Field(None, ge=1)
    """Links may grow to this multiple of their existing capacity. By default, without limit."""
    min_offshore_gw: Floors = Field({})
    """Floors on offshore capacity, existing farms included, such as `{GB: 50, total: 120}`. A number is the total."""
    wake_rounds: int = Field(12, ge=1)
    """With wakes, the most rounds in which the capacities of the sites may settle."""
    wake_tolerance: float = Field(1e-4, ge=1e-6, le=1e-2)
    """They have settled when a further round would change the system cost by less than this share."""
