"""Where a study's inputs come from."""

from typing import Any, Literal, Self, get_args

from pydantic import Field, field_validator, model_validator

from sitegrid.config.base import Settings, Several, TimeZone, Year
from sitegrid.core.errors import listing

DatasetName = Literal[
    "synthetic", "bundled", "open-data", "open-data-2017", "north-sea-2040", "pypsa-eur", "iran-census"
]

_REPLACED_BY_NETWORK = (
    "demand",
    "onshore_series",
    "pv_series",
    "ror_series",
    "inflow_series",
    "plants",
    "hydro",
    "links",
)
_ONLY_FOR_OUR_SITES = ("depth", "landfalls", "exclusions", "farms", "power_curve", "hubs")


class Source(Settings):
    """One input. A plain string stands for `path`, for `url` or for `dataset`, whichever it looks like."""

    path: str | None = None
    """A file, relative to the folder in which the workflow runs. For demand and weather, `*` matches several."""
    url: str | None = Field(None, pattern=r"^https?://[^/]+/.+")
    """A file to download, or to take from `SITEGRID_MIRROR`."""
    dataset: DatasetName | None = None
    """A built-in data set."""
    sha256: str | None = Field(None, pattern="^[0-9a-fA-F]{64}$")
    """The checksum that a download must have."""
    size_mb: float | None = Field(None, gt=0)
    """The size of a download, for the notice before the run."""
    timezone: TimeZone | None = None
    """The zone of times that state none, such as `UTC` or `Europe/Oslo`."""
    day_first: bool | None = None
    """Whether 01/02/2015 is in February, where the file cannot tell."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, where the file cannot tell."""
    encoding: str | None = None
    """The code page of a file that is not UTF-8, UTF-16 or Windows-1252, such as `cp1251`."""
    unit: Literal["kW", "MW", "GW"] | None = None
    """The unit of the columns of power that state none. Their energy is then in kWh, MWh or GWh."""
    column: str | None = Field(None, coerce_numbers_to_str=True)
    """The header of the column of values, in a series for one country or site."""
    stamps: Literal["start", "end"] | None = None
    """Which end of its step a time marks. By default the start, unless a header such as "Hour Ending" says so."""
    keep_outliers: bool | None = None
    """Whether zeros and spikes in load are used as they are, and do not count as gaps. By default they are used only
    in built-in data sets and in the companion models."""
    fill_long_gaps: bool = False
    """Fill a gap of up to two weeks in a series from the same hours of the neighbouring weeks."""

    @model_validator(mode="before")
    @classmethod
    def _from_string(cls, given: Any) -> Any:
        if not isinstance(given, str):
            return given
        if given in get_args(DatasetName):
            return {"dataset": given}
        return {"url" if given.startswith(("http://", "https://")) else "path": given}

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            "a".encode(name or "utf-8")
        except LookupError:
            raise ValueError(f"{name!r} is not an encoding such as cp1251") from None
        return name

    @model_validator(mode="after")
    def _one_origin(self) -> Self:
        if sum(origin is not None for origin in (self.path, self.url, self.dataset)) != 1:
            raise ValueError("give exactly one of `path`, `url` and `dataset`")
        if self.sha256 and not self.url:
            raise ValueError("`sha256` is checked only on a `url`")
        return self


class Exclusion(Source):
    """A file of zones where no new farm may go. It takes the keys of a [source](#source), and these."""

    buffer_km: float = Field(0, ge=0, le=1000)
    """Widens each shape on every side. Lines and points need it."""
    layer: str | None = None
    """One layer of the file. By default, all."""

    @model_validator(mode="after")
    def _is_a_file(self) -> Self:
        if self.dataset:
            raise ValueError("exclusion zones come from a path or an address")
        return self


class WeatherSource(Settings):
    """Hourly ERA5, as atlite cutouts or as the CDS gives it. The files must hold every hour, on one grid."""

    files: Several[Source] = Field([])
    """Files on disk or to download: netCDF, GRIB, or zip archives of them."""
    cds_years: Several[Year] = Field([])
    """Years to retrieve from the Climate Data Store, which needs an account."""
    synthetic_seed: int | None = Field(None, ge=0)
    """Generate made-up weather from this seed instead."""
    resolution_deg: float = Field(0.25, gt=0, le=10)
    """Grid spacing of retrieved or generated weather. With `files`, their grid is used."""

    @model_validator(mode="after")
    def _real_or_synthetic(self) -> Self:
        if bool(self.files or self.cds_years) == (self.synthetic_seed is not None):
            raise ValueError("give `files` or `cds_years`, or else `synthetic_seed`")
        if any(file.dataset for file in self.files):
            raise ValueError("`files` takes paths and addresses; for made-up weather set `synthetic_seed`")
        return self


class Inputs(Settings):
    """The study's data. The page on inputs gives each file's columns."""

    network: Source | None = None
    """Your own [PyPSA network](network.md), as a netCDF file or a folder of CSV files. It replaces the load, the
    plants and the grid."""
    weather: WeatherSource | None = None
    """Gridded weather. Not needed if every series below is given."""
    land: Source
    """Country shapes: the coast, the area for national series, bus positions and the maps. With `network`, the
    default is `bundled`."""
    eez: Source | None = None
    """Exclusive economic zones, for screening grid cells."""
    depth: Source | None = None
    """Elevation raster, for screening grid cells and for the depth of `sites`."""
    landfalls: Source | None = None
    """Points where export cables may land. A country without any may use all of its coast."""
    exclusions: Several[Exclusion] = Field([])
    """Zones where no new farm may go."""
    farms: Source | None = None
    """Existing offshore farms, which make legacy cells and cast wakes."""
    sites: Source | None = None
    """Your own candidates, used instead of grid cells."""
    site_series: Source | None = None
    """Capacity factors of `sites`. Without them each site takes the weather of its cell."""
    power_curve: Source | None = None
    """Your own offshore turbine. It needs `offshore.hub_height_m`, and for wakes `offshore.rotor_diameter_m`."""
    targets: Source | None = None
    """Offshore capacity targets by country, from which quotas follow."""
    hubs: Source | None = None
    """The cables that may join a site to several zones."""
    demand: Source | None = None
    """Load by country or zone. Required without `network`."""
    onshore_series: Source | None = None
    """Onshore wind factors by country, instead of converting the weather."""
    pv_series: Source | None = None
    """PV factors by country, instead of converting the weather."""
    ror_series: Source | None = None
    """Run-of-river factors by country, instead of deriving them from runoff."""
    inflow_series: Source | None = None
    """Reservoir inflow by country, instead of deriving it from runoff."""
    plants: Source | None = None
    """The existing fleet, and limits on building."""
    hydro: Source | None = None
    """Yearly hydro output, flood thresholds and pumped-storage hours by country."""
    buses: Source | None = None
    """The zones of each country, with their positions, and its 1990 emissions. Required without `network`."""
    links: Source | None = None
    """Interconnectors."""
    technologies: Source = Source(path="resources/technologies.csv")
    """Costs and technical data, in our layout or in technology-data's."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.site_series and not self.sites:
            raise ValueError("`site_series` needs `sites`")
        if self.network:
            self._fits_network(self.network)
        elif missing := [f"`{key}`" for key in ("demand", "buses") if not getattr(self, key)]:
            raise ValueError(f"{' and '.join(missing)} must be given, or else `network`")
        if self.candidates_are_generators():
            return self
        if not self.sites and not (self.eez and self.depth):
            raise ValueError("candidates need either `sites`, or `eez` and `depth`")
        if not self.site_series and not self.weather:
            raise ValueError("offshore wind needs either `weather`, or `sites` with `site_series`")
        return self

    def _fits_network(self, network: Source) -> None:
        if not network.path:
            raise ValueError("`network` is read before the run starts, so it must be a file or folder on disk")
        if replaced := [f"`{key}`" for key in _REPLACED_BY_NETWORK if getattr(self, key)]:
            raise ValueError(f"`network` has its own load, plants and grid, so remove {listing(replaced)}")
        unused = [f"`{key}`" for key in _ONLY_FOR_OUR_SITES if getattr(self, key)]
        if unused and self.candidates_are_generators():
            raise ValueError(f"the network's own generators cannot use {listing(unused)}. Give `sites` or `weather`")

    def candidates_are_generators(self) -> bool:
        """Whether the candidates are generators of the user's network, and not sites or grid cells."""
        return bool(self.network) and not (self.sites or self.weather)

    def sources(self) -> dict[str, Source]:
        """Return each input that the study gives, by its key, except the weather and the exclusions."""
        return {key: value for key, value in self if isinstance(value, Source)}
