"""The `hybrid` section: an off-grid plant of turbines, panels, diesel sets and batteries."""

from datetime import date
from itertools import product
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from sitegrid.companions.config import Companion
from sitegrid.config.base import FromText, Settings, Several
from sitegrid.config.sources import Source

Kind = Literal["turbine", "panel", "diesel", "bank", "inverter", "rectifier", "converter", "transformer"]
Rate = Annotated[float, Field(ge=0, lt=1)]
Price = Annotated[float, Field(ge=0)]


class Inputs(Settings):
    """The plant's data. The page on [hybrid plants](hybrid.md#inputs) gives each file's columns."""

    load: Source
    """A year of load, or `synthetic` for that of a made-up settlement."""
    weather: Source
    """Measured wind and sun, or a weather year as TMY3, EPW or PVGIS's CSV. `bundled` is Sand Point, Alaska."""
    catalogue: Several[Source] = Field(min_length=1)
    """The equipment on offer, in one table or several."""
    power_curves: Several[Source] = Field([])
    """The curves of the catalogue's turbines, unless atlite has them."""

    @model_validator(mode="after")
    def _known_data_sets(self) -> Self:
        for key, given in self:
            for source in given if isinstance(given, list) else [given]:
                if source.dataset not in (None, offered := {"load": "synthetic", "weather": "bundled"}.get(key)):
                    choice = f"{offered} or a file" if offered else "a file"
                    raise ValueError(f"`{key}` cannot come from the data set {source.dataset}; use {choice}")
        return self


class Columns(Settings):
    """The headers of the series in the load and weather files, where they are not the usual ones."""

    load: str | None = None
    """Of the consumers at 220/380 V."""
    medium_voltage_load: str | None = None
    """Of the consumers at 6/10 kV, who need transformers."""
    wind_speed: str | None = None
    """At `site.wind_height_m`."""
    ghi: str | None = None
    """Global irradiance on the horizontal."""
    dni: str | None = None
    """Direct normal irradiance."""
    dhi: str | None = None
    """Diffuse irradiance on the horizontal."""
    poa: str | None = None
    """Irradiance in the plane of the panels. It takes the place of the three above."""
    temperature: str | None = None
    """Of the air."""
    pv_output: str | None = None
    """Output per kW of panels, after losses. It takes the place of all irradiance."""


class Site(Settings):
    """Where the plant stands."""

    latitude: float | None = Field(None, ge=-90, le=90)
    """Needed to convert irradiance. By default, that of the weather-year file."""
    longitude: float | None = Field(None, ge=-180, le=180)
    """Degrees east. By default, that of the weather-year file."""
    timezone: str | None = None
    """The zone of times that state none. Days and months follow its winter time."""
    wind_height_m: float | None = Field(None, ge=2, le=300)
    """The height at which the wind was measured, unless the header says it. A weather-year file has it at 10 m."""
    wind_speed_factor: float = Field(1, gt=0, le=3)
    """Multiplies every wind speed, to correct a year or a station to the site's long-term mean."""
    roughness_m: float = Field(0.03, gt=0, le=1.5)
    """Of the ground, for the logarithmic wind profile. The default is open grassland."""

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str | None) -> str | None:
        return Source._known_zone(name)

    @model_validator(mode="after")
    def _whole_position(self) -> Self:
        if (self.latitude is None) != (self.longitude is None):
            raise ValueError("give both `latitude` and `longitude`, or neither")
        return self


class Array(Settings):
    """How the panels are mounted."""

    tilt_deg: float | None = Field(None, ge=0, le=90)
    """From the horizontal. By default the latitude."""
    azimuth_deg: float | None = Field(None, ge=0, le=360)
    """Clockwise from north, so 180 is south. By default towards the equator."""
    albedo: float = Field(0.2, ge=0, le=1)
    """Of the ground."""
    loss_share: float = Field(0.1, ge=0, lt=1)
    """Lost to dirt, snow, mismatch and wiring."""


class Period(Settings):
    """The year, and how the optimiser sees it."""

    base: Literal["chronological", "typical_days"] = "chronological"
    """The whole year in order, or the paper's mean day of each month. Mean days hide windless spells."""
    interval_hours: Annotated[Literal[1, 2, 3, 4, 6, 8, 12, 24], FromText] = 1
    """The length of an interval: dt. The replay is always hourly."""
    start: date | None = None
    """The first day of the year. By default the year starts with the load file."""
    weather_start: date | None = None
    """The first day of the measured weather to use. Another year than the load's is matched to it by date."""
    weather_stamps: Literal["start", "middle", "end"] = "start"
    """Which moment of its interval a time in the measured weather names."""
    max_gap_hours: int = Field(0, ge=0, le=744)
    """Gaps in load and weather up to this length are interpolated, and listed in the report."""


class Choice(Settings):
    """Rules for choosing from the catalogue."""

    continuous: Several[Kind] = Field([])
    """The kinds of equipment that come in any size. The others come in whole units."""
    max_turbine_types: int | None = Field(None, ge=1)
    """At each hub height: NtypeW."""
    max_hub_heights: int | None = Field(None, ge=1)
    """Nheight."""
    max_panel_types: int | None = Field(None, ge=1)
    """NtypeP."""
    busbar_voltage_v: float = Field(400, gt=0)
    """An inverter's `ac_voltage_v` must be within 10 % of this."""


class Efficiency(Settings):
    """The share of the power sent along each link that arrives. The defaults are assumptions."""

    wind_to_inverter: float = Field(0.96, gt=0, le=1)
    """eWI."""
    wind_to_battery: float = Field(0.91, gt=0, le=1)
    """eWB, with the loss of charging."""
    pv_to_inverter: float = Field(0.98, gt=0, le=1)
    """ePI."""
    pv_to_battery: float = Field(0.93, gt=0, le=1)
    """ePB, with the loss of charging."""
    battery_to_inverter: float = Field(0.95, gt=0, le=1)
    """eBI, with the loss of discharging."""
    inverter_to_load: float = Field(0.96, gt=0, le=1)
    """eIC."""
    diesel_to_load: float = Field(1, gt=0, le=1)
    """eDC."""


class Reliability(Settings):
    """What the plant must withstand beyond the expected load."""

    reserve_factor: float = Field(1, ge=1, le=10)
    """The plant must carry this multiple of the highest load of every interval: kPR."""
    calm_hours: list[Annotated[int, Field(ge=0, le=8760)]] | None = None
    """The longest calm: one length, or one for each month. 0 switches the case off. By default, as measured."""
    cut_in_m_s: float = Field(3, gt=0)
    """A measured calm is a run of hours below this speed at the catalogue's lowest hub."""

    @field_validator("calm_hours", mode="before")
    @classmethod
    def _for_every_month(cls, given: object) -> object:
        if given is None or given == "null":
            return None
        lengths = list(given) if isinstance(given, list | tuple) else [given]
        if len(lengths) not in (1, 12) or any(isinstance(length, bool) for length in lengths):
            raise ValueError("give one number of hours, or twelve")
        return lengths * (12 // len(lengths))


class Economics(Settings):
    """Money is in real terms, and in the currency of the catalogue's prices."""

    objective: Literal["cost", "npv"] = "cost"
    """Least cost, or greatest net present value. Both choose the same plant, but `npv` may decline to build."""
    currency: str = Field("EUR", min_length=1, max_length=12)
    """A label. Nothing is converted."""
    fuel_price_per_l: float = Field(ge=0)
    """Of diesel, delivered."""
    discount_rate: float = Field(ge=0, lt=1)
    """0.05 is 5 % a year."""
    project_years: int = Field(25, ge=1, le=100)
    """The span of the cash flow."""
    tariff_per_kwh: float | None = Field(None, ge=0)
    """Earned on energy served. By default the avoided cost: what a kWh costs from diesel alone."""
    grant_share: float = Field(0, ge=0, lt=1)
    """The share of the first investment that others pay. Replacements get none."""
    yearly_payment: float = Field(0, ge=0)
    """Support received in each year of the project."""
    co2_kg_per_l: float = Field(2.68, ge=0)
    """Emitted by a litre of fuel."""


class Limits(Settings):
    """Bounds on the plant. Each is off by default."""

    investment: float | None = Field(None, ge=0)
    """The owner's first investment, after any grant."""
    payback_years: float | None = Field(None, gt=0)
    """That investment over the yearly net income."""
    land_m2: float | None = Field(None, ge=0)
    """The sum of the catalogue's `area_m2`."""


class Sweep(Settings):
    """Further designs, one for each pair of these values. A list left out keeps the study's own value."""

    fuel_prices_per_l: Several[Price] = Field([])
    """Prices of diesel."""
    discount_rates: Several[Rate] = Field([])
    """Rates."""


class Plant(Settings):
    """All that decides a design, beyond the data."""

    time: Period = Period()
    choice: Choice = Choice()
    efficiency: Efficiency = Efficiency()
    reliability: Reliability = Reliability()
    economics: Economics
    limits: Limits = Limits()
    mip_gap: float = Field(0.001, ge=0, lt=1)
    """The solver stops once no design can be cheaper by more than this share."""


class Hybrid(Plant, Companion):
    """An off-grid [hybrid plant](hybrid.md). A config with this section and a `name` needs no other key."""

    inputs: Inputs
    columns: Columns = Columns()
    site: Site = Site()
    pv: Array = Array()
    sweeps: Several[Sweep] = Field([])
    """Further designs at other fuel prices and discount rates."""
    solver_options: dict[str, Any] = Field({})
    """Passed to HiGHS, such as `time_limit` in seconds."""

    def data_label(self) -> str:
        return "synthetic" if self.inputs.load.dataset else super().data_label()

    def swept(self) -> list[dict[str, float]]:
        """The fuel price and discount rate of each design besides the study's own."""
        own = (self.economics.fuel_price_per_l, self.economics.discount_rate)
        pairs = {
            pair
            for sweep in self.sweeps
            for pair in product(sweep.fuel_prices_per_l or own[:1], sweep.discount_rates or own[1:])
        }
        return [{"fuel_price_per_l": fuel, "discount_rate": rate} for fuel, rate in sorted(pairs - {own})]
