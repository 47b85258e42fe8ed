"""The config of a siting study."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from sitegrid.config import own_network
from sitegrid.config.assumptions import PLANNING, PLANNING_TECHNOLOGIES, with_planning_defaults
from sitegrid.config.base import Country, FromText, Settings, Several
from sitegrid.config.site_costs import SiteCosts
from sitegrid.config.sources import Inputs
from sitegrid.config.stages import (
    TOTAL,
    Candidates,
    Connections,
    Demand,
    Hydro,
    Offshore,
    Onshore,
    Pv,
    Siting,
    Sizing,
    Time,
)
from sitegrid.config.sweeps import Run, Sweep, label_of, years_of
from sitegrid.config.validation import validated
from sitegrid.core.errors import listing

_MOST_PRICED_PERIODS = 160_000
"""VALUE keeps the number of periods times the number of countries under this, unless told otherwise."""


class Report(Settings):
    """What the report says beyond the results."""

    notes: list[str] = Field([])
    """Your own assumptions, listed with those of the built-in data sets."""
    published_tables: Several[Annotated[Literal[1, 3, 4, 5, 6, 7], FromText]] = Field([])
    """The tables in which the paper's values stand beside the study's."""


class Named(Settings):
    name: str
    """Results go to `results/NAME/`. It takes letters, digits, `-`, `_` and `.`."""

    @field_validator("name")
    @classmethod
    def _fits_a_folder(cls, name: str) -> str:
        # Accents and the vowel signs of some scripts are marks, which \w does not match.
        letters = "".join(character for character in name if not unicodedata.category(character).startswith("M"))
        if re.fullmatch(r"\w[\w.-]*", letters):
            return name
        proposal = re.sub(r"[^\w.-]+", "-", name).strip(".-") or "my-study"
        raise ValueError(
            f"{name!r} becomes the name of a folder, so it takes only letters, digits, `-`, `_` and `.`, and cannot "
            f"start with `-` or `.`. Try `{proposal}`"
        )


class Study(Named):
    """A study."""

    assumptions: Literal["paper", "planning"] = "paper"
    """The set of defaults. `planning` gives each site its own cost, a modern turbine and wakes: see
    [real sites](sites.md). Each default can still be changed alone."""
    countries: Several[Country] = Field(min_length=1)
    """Write `"NO"` in quotes, or YAML reads it as false. With `inputs.network`, this and `time` come from it."""
    bounds: tuple[float, float, float, float] | None = None
    """West, south, east, north. Land and sea outside are ignored. Needed to retrieve or generate weather. With
    `inputs.network`, the default is the box around its buses, widened by 400 km."""
    solver: Literal["highs", "gurobi", "staged"] = "highs"
    """The solver for sizing. Choose `staged` for more than a few countries or weeks: see [the solver](solver.md)."""
    solver_options: dict[str, bool | int | float | str] = Field({})
    """Passed to the solver, after a check that it accepts them."""
    solver_threads: int = Field(1, ge=1)
    """Threads of each sizing run."""
    synthetic: bool = False
    """Whether your own input files are made up. Every result then says so."""
    time: Time
    inputs: Inputs
    demand: Demand = Demand()
    candidates: Candidates = Candidates()
    offshore: Offshore = Offshore()
    site_costs: SiteCosts = SiteCosts()
    connections: Connections = Connections()
    onshore: Onshore = Onshore()
    pv: Pv = Pv()
    hydro: Hydro = Hydro()
    siting: Siting = Siting()
    sizing: Sizing = Sizing()
    sweeps: Several[Sweep] = Field([Sweep()], min_length=1)
    report: Report = Report()

    @model_validator(mode="before")
    @classmethod
    def _fill_in_defaults(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        if own_network.has_network(given):
            given = own_network.with_network_defaults(given)
        # The planning defaults are those of our sites.
        if given.get("assumptions") == "planning" and not own_network.candidates_are_generators(given):
            return with_planning_defaults(given)
        return given

    @field_validator("bounds")
    @classmethod
    def _is_a_box(cls, box: tuple[float, ...] | None) -> tuple[float, ...] | None:
        if box and not (-180 <= box[0] < box[2] <= 180 and -90 <= box[1] < box[3] <= 90):
            raise ValueError("must be [west, south, east, north], in -180..180 and -90..90")
        return box

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        weather = self.inputs.weather
        if weather and not weather.files and not self.bounds:
            raise ValueError("`bounds` is needed to retrieve or generate the weather")
        if not self.inputs.targets and not self.siting.quotas:
            raise ValueError("give `inputs.targets` or `siting.quotas`, to say how many sites to select")
        holder = "`inputs.network`" if self.inputs.network else "`countries`"
        if unknown := set(self.siting.quotas) - {*self.countries, TOTAL}:
            raise ValueError(f"`siting.quotas` names {listing(sorted(unknown))}, which {holder} lacks")
        if TOTAL in self.siting.quotas and self.needs_countries_of_sites():
            raise ValueError(
                "a `total` in `siting.quotas` must stand alone: without other quotas, without `inputs.targets`, and "
                "with `partitioned: false` in every sweep"
            )
        if self.inputs.hubs and not self.site_costs.enabled:
            raise ValueError("`inputs.hubs` needs site costs: set `assumptions: planning` or `site_costs.enabled`")
        if self.inputs.network:
            self._fits_network()
        elif self.time.step_hours is None or self.siting.carriers != Siting().carriers:
            raise ValueError("`siting.carriers` and a `time.step_hours` of null go only with `inputs.network`")
        if unknown := set(self.sizing.min_offshore_gw) - {*self.countries, TOTAL}:
            raise ValueError(f"`sizing.min_offshore_gw` names {listing(sorted(unknown))}, which {holder} lacks")
        for run in self.runs():
            if absent := set(years_of(run.weather_year)) - set(self.time.years):
                raise ValueError(f"`sweeps` asks for {listing(sorted(absent))}, which `time.years` lacks")
        if absent := {year for sweep in self.sweeps for year in sweep.operate_years} - set(self.time.years):
            raise ValueError(f"`operate_years` asks for {listing(sorted(absent))}, which `time.years` lacks")
        if all(run.paper_sites for run in self.runs()):
            raise ValueError("`sweeps` needs a run without `paper_sites`, to compare those sites with")
        if self.uses_value():
            self.value_years()
        as_in_paper = self.time.years == list(range(2010, 2020)) and len(self.time.months) == 12
        if {3, 4, 6} & set(self.report.published_tables) and not (
            as_in_paper and weather and weather.synthetic_seed is None
        ):
            raise ValueError("`report.published_tables`: Tables 3, 4 and 6 compare only with ERA5 for all of 2010-2019")
        return self

    def _fits_network(self) -> None:
        own_network.refuse_settings_of_tables(self.siting, self.sizing)
        runs = self.runs()
        if self.operations():
            raise ValueError("`inputs.network` holds one span of weather, so remove `operate_years` from `sweeps`")
        if self.demand.yearly_twh:
            raise ValueError("`inputs.network` has its own load, so remove `demand.yearly_twh`")
        if any(run.weather_year != label_of(self.time.years) for run in runs):
            raise ValueError("`inputs.network` is always sized on all its snapshots, so remove `years` from `sweeps`")
        co2_shares = {self.sizing.co2_share, *(run.co2_share for run in runs)}
        if co2_shares != {None} and not self.inputs.buses:
            raise ValueError("a CO2 budget is a share of 1990, so it needs `co2_1990_mt` in `inputs.buses`")
        if self.inputs.candidates_are_generators():
            own_network.refuse_settings_of_sites(self.offshore, self.site_costs, self.connections, self.sizing)
            if any(run.paper_sites or run.wake_strength for run in runs):
                raise ValueError("`paper_sites` and `wake_strengths` need `inputs.sites` or `inputs.weather`")

    def needs_countries_of_sites(self) -> bool:
        """Whether any quota is stated by country, or applied by country."""
        by_country = self.inputs.targets or set(self.siting.quotas) != {TOTAL}
        return bool(by_country) or any(True in sweep.partitioned for sweep in self.sweeps)

    def _runs_of(self, sweep: Sweep) -> Iterator[Run]:
        years = [label_of(self.time.years)] if self.inputs.network else [str(year) for year in self.time.years]
        return sweep.runs(years, self.sizing.co2_share, self.offshore.wake_strength)

    def operations(self) -> list[tuple[Run, int]]:
        """Every distinct pair of a run and a year in which its design is operated."""
        pairs = [(run, year) for sweep in self.sweeps for run in self._runs_of(sweep) for year in sweep.operate_years]
        return list(dict.fromkeys(pairs))

    def runs(self) -> list[Run]:
        """Every distinct sizing run, in the order of the sweeps."""
        runs = [run for sweep in self.sweeps for run in self._runs_of(sweep)]
        if self.inputs.hubs and self.connections.compare_radial:
            base_runs = [run for run in runs if not run.variant and run.capex_multiplier == 1]
            runs += [run.model_copy(update={"radial": True}) for run in base_runs]
        return list({run.name: run for run in runs}.values())

    def uses_value(self) -> bool:
        return any("VALUE" in sweep.schemes for sweep in self.sweeps)

    def uses_wakes(self) -> bool:
        """Whether the base case or any sweep has wakes."""
        return any([self.offshore.wake_strength, *(run.wake_strength for run in self.runs())])

    def assesses_sites(self) -> bool:
        """Whether sites differ in more than their wind: in their costs, or in their wakes."""
        return self.site_costs.enabled or self.uses_wakes() or self.inputs.candidates_are_generators()

    def under_paper(self) -> "Study":
        """The same study with the paper's turbines and costs, and without wakes. It hides the same years."""
        inputs = self.inputs.model_dump(exclude={"power_curve", "hubs"})
        if self.inputs.technologies.path == PLANNING_TECHNOLOGIES:
            del inputs["technologies"]
        changes = {
            "assumptions": "paper",
            "inputs": Inputs(**inputs),
            "offshore": Offshore(),
            "site_costs": SiteCosts(),
            "sizing": Sizing(**self.sizing.model_dump(exclude=set(PLANNING["sizing"]))),
            "sweeps": [sweep.model_copy(update={"wake_strengths": None}) for sweep in self.sweeps],
        }
        return self.model_copy(update=changes)

    def siting_years(self) -> list[int]:
        """The years that the schemes may see when they choose."""
        years = self.time.years
        if not self.siting.hide_kept_back_years:
            return years
        if self.uses_value():
            return [year for year in years if year not in self.value_years()[1]]
        # Without VALUE, years are kept back only if the config names some.
        value = self.siting.value
        if value.kept_back_years is not None:
            return [year for year in years if year not in value.kept_back_years] or years
        return [year for year in years if year in (value.priced_years or ())] or years

    def value_years(self) -> tuple[list[int], list[int]]:
        """The years that VALUE prices, and the years kept back from it."""
        years = self.time.years
        if self.inputs.network:
            return years, []
        priced = self.siting.value.priced_years
        kept = self.siting.value.kept_back_years
        if absent := {*(priced or ()), *(kept or ())} - set(years):
            raise ValueError(f"`siting.value` names {listing(sorted(absent))}, which `time.years` lacks")
        if kept is None and priced:
            kept = [year for year in years if year not in priced]
        elif kept is None:
            kept = years[round(len(years) * 2 / 3) :]
        priced = priced or [year for year in years if year not in kept]
        if both := set(priced) & set(kept):
            raise ValueError(f"`siting.value` both prices and keeps back {listing(sorted(both))}")
        if not priced:
            raise ValueError("`siting.value.kept_back_years` leaves no year to price on")
        return sorted(set(priced)), sorted(set(kept))

    def value_composites(self) -> int:
        """How many composite years stand for the priced ones, or 0 if those are priced whole."""
        if self.inputs.network or not self.time.step_hours:
            return 0
        periods = 730 * len(self.time.months) / self.time.step_hours
        most = self.siting.value.most_years or max(1, int(_MOST_PRICED_PERIODS / periods / len(self.countries)))
        return most if most < len(self.value_years()[0]) else 0

    def synthetic_inputs(self) -> list[str]:
        """The inputs that are made up."""
        weather = self.inputs.weather
        keys = ["the study's own files"] if self.synthetic else []
        if weather and weather.synthetic_seed is not None:
            keys.append("weather")
        return keys + [key for key, source in self.inputs.sources().items() if source.dataset == "synthetic"]

    def data_label(self) -> str:
        """What every result says of the data behind it."""
        if self.synthetic_inputs():
            return "synthetic"
        sources = self.inputs.sources()
        if self.inputs.candidates_are_generators():
            # The coast then serves only the maps.
            del sources["land"]
        built_in = any(source.dataset for source in sources.values())
        return "public data with stand-ins" if built_in else "own data"


def load_study(config: Mapping[str, Any], schemes: Sequence[str] = (), other_keys: Sequence[str] = ()) -> Study:
    """Check the config of a study. If ``schemes`` are given, its sweeps may name no others."""
    return validated(Study, dict(config), other_keys=other_keys, context={"schemes": schemes})
