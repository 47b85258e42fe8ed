"""The settings from which the cost of each offshore site follows. Money is in EUR of 2025, for each kW."""

from typing import Self

from pydantic import Field, NonNegativeFloat, model_validator

from sitegrid.config.base import Settings, Share


class FixedFoundation(Settings):
    """A farm on fixed foundations, without its export system."""

    capex_eur_per_kw: float = Field(2115, ge=0)
    """At the reference depth. From technology-data."""
    reference_depth_m: float = Field(25, ge=0)
    """The depth at which that CAPEX holds."""
    capex_eur_per_kw_per_m: float = Field(11, ge=0)
    """For each further metre of depth. An assumption."""
    upkeep_eur_per_kw_year: float = Field(49, ge=0)
    """From technology-data."""
    lifetime_years: float = Field(30, gt=0)
    """From technology-data."""


class FloatingFoundation(Settings):
    """A floating farm, without its export system."""

    capex_eur_per_kw: float = Field(2955, ge=0)
    """At the reference depth. From technology-data."""
    reference_depth_m: float = Field(100, ge=0)
    """The depth at which that CAPEX holds."""
    capex_eur_per_kw_per_m: float = Field(0.7, ge=0)
    """For each further metre of depth. An assumption."""
    upkeep_eur_per_kw_year: float = Field(73.5, ge=0)
    """An assumption."""
    lifetime_years: float = Field(30, gt=0)
    """An assumption. technology-data has 20."""


class Export(Settings):
    """The stations and the cable from a farm to the shore. Prices and upkeep are from technology-data."""

    ac_stations_eur_per_kw: float = Field(850, ge=0)
    """The stations at both ends of an AC cable."""
    ac_cable_eur_per_kw_km: float = Field(4.51, ge=0)
    """At sea and on land."""
    ac_max_route_km: float = Field(100, ge=0)
    """The longest sea route for AC. An assumption."""
    dc_stations_eur_per_kw: float = Field(1070, ge=0)
    """The converters at both ends of a DC cable."""
    dc_sea_cable_eur_per_kw_km: float = Field(3.22, ge=0)
    """At sea."""
    dc_land_cable_eur_per_kw_km: float = Field(4.07, ge=0)
    """On land."""
    land_km: float = Field(20, ge=0)
    """The straight distance that the cable covers on land. An assumption."""
    station_upkeep_share: Share = 0.015
    """Of the stations' CAPEX, each year."""
    cable_upkeep_share: Share = 0.025
    """Of the cable's CAPEX, each year."""
    lifetime_years: float = Field(40, gt=0)
    """Of the stations and the cable."""
    losses: dict[NonNegativeFloat, Share] = Field(
        {0: 0.022, 30: 0.0315, 50: 0.035, 100: 0.039, 200: 0.04}, min_length=1
    )
    """The share of the output that is lost, by `sea_km`. It is linear in between. An assumption."""

    @model_validator(mode="after")
    def _some_output_arrives(self) -> Self:
        if max(self.losses.values()) >= 1:
            raise ValueError("`losses` are shares below 1, such as 0.04")
        return self


class Inland(Settings):
    """The overhead line from the landfall to the site's bus."""

    capex_eur_per_kw_km: float = Field(0.75, ge=0)
    """From technology-data."""
    free_km: float = Field(200, ge=0)
    """The existing grid is taken to carry the output over this much of the route. An assumption."""
    upkeep_share: Share = 0.015
    """Of the line's CAPEX, each year."""
    lifetime_years: float = Field(40, gt=0)
    """Of the line."""
    loss_per_1000_km: float = Field(0, ge=0, lt=1)
    """The share of the output that the new line loses."""


class SiteCosts(Settings):
    """What each offshore site costs, by its depth and distances."""

    enabled: bool = False
    """Give each site its own cost and export loss. Otherwise all take the row `offshore` of `inputs.technologies`."""
    route_factor: float = Field(1.25, ge=1, le=10)
    """Every route is this multiple of its straight distance. An assumption."""
    max_fixed_depth_m: float = Field(60, ge=0)
    """Farms in deeper water float."""
    min_island_km2: float = Field(3000, ge=0)
    """A cable lands on the country's largest land mass, or on an island of at least this area. An assumption."""
    fixed: FixedFoundation = FixedFoundation()
    floating: FloatingFoundation = FloatingFoundation()
    export: Export = Export()
    inland: Inland = Inland()
