"""The config section `hybrid`: an off-grid plant of turbines, panels, diesel sets and batteries."""

from datetime import date
from itertools import product
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, field_validator, model_validator

from sitegrid.companions.config import Companion, CompanionInputs
from sitegrid.config.base import FromText, Settings, Several, TimeZone
from sitegrid.config.sources import Source

Kind = Literal["turbine", "panel", "diesel", "bank", "inverter", "rectifier", "converter", "transformer"]
Rate = Annotated[float, Field(ge=0, lt=1)]
Price = Annotated[float, Field(ge=0)]


class HybridInputs(CompanionInputs):
    """The input files. The page on [hybrid plants](hybrid.md#inputs) gives their columns."""

    datasets: ClassVar[dict[str, tuple[str, ...]]] = {"load": ("synthetic",), "weather": ("bundled",)}

    load: Source
    """A file with a year of load, or `synthetic` for the load of a made-up settlement."""
    weather: Source
    """Measured wind and sun, or a file of TMY3, EPW, PVGIS, NSRDB or NASA POWER. `bundled` is Sand Point, Alaska."""
    catalogue: Several[Source] = Field(min_length=1)
    """The equipment that can be bought, in one table or several."""
    power_curves: Several[Source] = Field([])
    """The power curves of the catalogue's turbines. They are not needed for turbines that atlite knows."""


class Columns(Settings):
    """The column headers in the load and weather files. Give one only if it is not recognised without help."""

    load: str | None = None
    """The header of the load at 220/380 V."""
    medium_voltage_load: str | None = None
    """The header of the load at 6/10 kV, which needs transformers."""
    wind_speed: str | None = None
    """The header of the wind speed at `site.wind_height_m`."""
    ghi: str | None = None
    """The header of the global horizontal irradiance."""
    dni: str | None = None
    """The header of the direct normal irradiance."""
    dhi: str | None = None
    """The header of the diffuse horizontal irradiance."""
    poa: str | None = None
    """The header of the irradiance in the plane of the panels. It replaces `ghi`, `dni` and `dhi`."""
    temperature: str | None = None
    """The header of the air temperature."""
    pv_output: str | None = None
    """The header of the output per kW of panels, after losses. It replaces all irradiance."""


class Site(Settings):
    """The location of the plant, and how its wind was measured."""

    latitude: float | None = Field(None, ge=-90, le=90)
    """In degrees north. It is needed to convert irradiance. The default is that of the weather-year file."""
    longitude: float | None = Field(None, ge=-180, le=180)
    """In degrees east. The default is that of the weather-year file."""
    timezone: TimeZone | None = None
    """The time zone of times that do not state one. Days and months follow its standard (winter) time."""
    wind_height_m: float | None = Field(None, ge=2, le=300)
    """The height at which the wind was measured, unless the header says it. A weather-year file has it at 10 m."""
    wind_speed_factor: float = Field(1, gt=0, le=3)
    """A factor on every wind speed, to correct one year or one station to the site's long-term mean."""
    roughness_m: float = Field(0.03, gt=0, le=1.5)
    """The roughness length of the ground, for the logarithmic wind profile. The default is for open grassland."""

    @model_validator(mode="after")
    def _check_position(self) -> Self:
        if (self.latitude is None) != (self.longitude is None):
            raise ValueError("give both `latitude` and `longitude`, or neither")
        return self


class Array(Settings):
    """How the panels are mounted."""

    tilt_deg: float | None = Field(None, ge=0, le=90)
    """The angle between the panels and the horizontal. The default is the latitude."""
    azimuth_deg: float | None = Field(None, ge=0, le=360)
    """The direction that the panels face, clockwise from north (180 is south). By default they face the equator."""
    albedo: float = Field(0.2, ge=0, le=1)
    """The share of sunlight that the ground reflects."""
    loss_share: float = Field(0.1, ge=0, lt=1)
    """The share of the output that is lost to dirt, snow, mismatch and wiring."""


class Period(Settings):
    """The year that is used, and how it is divided into intervals for the optimisation."""

    base: Literal["chronological", "typical_days"] = "chronological"
    """Either the whole year in order, or the paper's mean day of each month. Mean days hide periods without wind."""
    interval_hours: Annotated[Literal[1, 2, 3, 4, 6, 8, 12, 24], FromText] = 1
    """The length of an interval (dt). The chosen plant is always replayed hour by hour as well."""
    start: date | None = None
    """The first day of the year. By default the year starts with the load file."""
    weather_start: date | None = None
    """The first day of the measured weather to use. Weather of another year is matched to the load by date."""
    weather_stamps: Literal["start", "middle", "end"] = "start"
    """Whether a time in the measured weather marks the start, the middle or the end of its interval."""
    max_gap_hours: int = Field(0, ge=0, le=744)
    """Gaps in load and weather up to this length are interpolated, and listed in the report."""


class Choice(Settings):
    """Rules for choosing from the catalogue."""

    continuous: Several[Kind] = Field([])
    """The kinds of equipment that can be bought in any size. The others are bought in whole units."""
    max_turbine_types: int | None = Field(None, ge=1)
    """The highest number of turbine types at each hub height (NtypeW)."""
    max_hub_heights: int | None = Field(None, ge=1)
    """The highest number of different hub heights (Nheight)."""
    max_panel_types: int | None = Field(None, ge=1)
    """The highest number of panel types (NtypeP)."""
    busbar_voltage_v: float = Field(400, gt=0)
    """The voltage of the AC busbar. An inverter's `ac_voltage_v` must be within 10 % of it."""


class Efficiency(Settings):
    """The efficiency of each link between two parts of the plant. The defaults are assumptions."""

    wind_to_inverter: float = Field(0.96, gt=0, le=1)
    """From the turbines to the inverters (eWI)."""
    wind_to_battery: float = Field(0.91, gt=0, le=1)
    """From the turbines into the battery, including the loss in charging (eWB)."""
    pv_to_inverter: float = Field(0.98, gt=0, le=1)
    """From the panels to the inverters (ePI)."""
    pv_to_battery: float = Field(0.93, gt=0, le=1)
    """From the panels into the battery, including the loss in charging (ePB)."""
    battery_to_inverter: float = Field(0.95, gt=0, le=1)
    """From the battery to the inverters, including the loss in discharging (eBI)."""
    inverter_to_load: float = Field(0.96, gt=0, le=1)
    """Through the inverters to the consumers (eIC)."""
    diesel_to_load: float = Field(1, gt=0, le=1)
    """From the diesel sets to the consumers (eDC)."""


class Reliability(Settings):
    """What the plant must withstand beyond the expected load."""

    reserve_factor: float = Field(1, ge=1, le=10)
    """The plant must be able to supply this multiple of the highest load of every interval (kPR)."""
    calm_hours: list[Annotated[int, Field(ge=0, le=8760)]] | None = None
    """The longest time without wind, as one number or one for each month. 0 means none. By default it is measured."""
    cut_in_m_s: float = Field(3, gt=0)
    """When calms are measured, an hour is calm if the wind at the catalogue's lowest hub is below this speed."""

    @field_validator("calm_hours", mode="before")
    @classmethod
    def _expand_to_months(cls, given: object) -> object:
        if given is None or given == "null":
            return None
        lengths = list(given) if isinstance(given, list | tuple) else [given]
        if len(lengths) not in (1, 12) or any(isinstance(length, bool) for length in lengths):
            raise ValueError("give one number of hours, or twelve")
        return lengths if len(lengths) == 12 else lengths * 12


class Economics(Settings):
    """The economic assumptions. Money is in real terms, and in the currency of the catalogue's prices."""

    objective: Literal["cost", "npv"] = "cost"
    """Least cost, or greatest net present value. Both choose the same plant, but `npv` builds none at a loss."""
    currency: str = Field("EUR", min_length=1, max_length=12)
    """The name of the currency, for the report. Nothing is converted."""
    fuel_price_per_l: float = Field(ge=0)
    """The price of a litre of diesel, delivered to the site."""
    discount_rate: float = Field(ge=0, lt=1)
    """The real discount rate. 0.05 is 5 % a year."""
    project_years: int = Field(25, ge=1, le=100)
    """The number of years in the cash flow."""
    tariff_per_kwh: float | None = Field(None, ge=0)
    """The revenue from each kWh that is served. The default is the cost of a kWh from diesel alone."""
    grant_share: float = Field(0, ge=0, lt=1)
    """The share of the initial investment that a grant pays. Replacements get no grant."""
    yearly_payment: float = Field(0, ge=0)
    """A subsidy that the owner receives in each year of the project."""
    co2_kg_per_l: float = Field(2.68, ge=0)
    """The CO2 that is emitted by burning a litre of fuel."""


class Limits(Settings):
    """The owner's upper limits on the plant. By default there are none."""

    investment: float | None = Field(None, ge=0)
    """The limit on the owner's initial investment, after any grant."""
    payback_years: float | None = Field(None, gt=0)
    """The limit on the simple payback time, which is that investment divided by the yearly net income."""
    land_m2: float | None = Field(None, ge=0)
    """The limit on the land that is used, which is the sum of `area_m2` over all units."""


class Sweep(Settings):
    """Further designs, one for each pair of these values. If a list is left out, the study's own value is used."""

    fuel_prices_per_l: Several[Price] = Field([])
    """The prices of a litre of diesel."""
    discount_rates: Several[Rate] = Field([])
    """The discount rates."""


class Plant(Settings):
    """The settings that enter the optimisation of a plant."""

    time: Period = Period()
    choice: Choice = Choice()
    efficiency: Efficiency = Efficiency()
    reliability: Reliability = Reliability()
    economics: Economics
    limits: Limits = Limits()
    mip_gap: float = Field(0.001, ge=0, lt=1)
    """The solver stops when it has proved that no plant is cheaper by more than this share."""


class Hybrid(Plant, Companion):
    """An off-grid [hybrid plant](hybrid.md). A config with this section and a `name` needs no other key."""

    inputs: HybridInputs
    columns: Columns = Columns()
    site: Site = Site()
    pv: Array = Array()
    sweeps: Several[Sweep] = Field([])
    """Further designs at other fuel prices and discount rates."""
    solver_options: dict[str, Any] = Field({})
    """Options for HiGHS, such as `time_limit` in seconds."""

    def swept(self) -> list[dict[str, float]]:
        """Return the fuel price and the discount rate of each design in the sweeps, other than the study's own."""
        own_price, own_rate = self.economics.fuel_price_per_l, self.economics.discount_rate
        pairs: set[tuple[float, float]] = set()
        for sweep in self.sweeps:
            pairs.update(product(sweep.fuel_prices_per_l or [own_price], sweep.discount_rates or [own_rate]))
        pairs.discard((own_price, own_rate))
        return [{"fuel_price_per_l": price, "discount_rate": rate} for price, rate in sorted(pairs)]
