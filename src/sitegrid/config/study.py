"""The config of a siting study."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from sitegrid.config.assumptions import PLANNING, PLANNING_TECHNOLOGIES, with_planning_defaults
from sitegrid.config.base import Country, FromText, Settings, Several
from sitegrid.config.site_costs import SiteCosts
from sitegrid.config.sources import Inputs
from sitegrid.config.stages import TOTAL, Candidates, Hydro, Offshore, Onshore, Pv, Siting, Sizing, Time
from sitegrid.config.sweeps import Run, Sweep, years_of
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
    """One bus each. Write `"NO"` in quotes, or YAML reads it as false."""
    bounds: tuple[float, float, float, float] | None = None
    """West, south, east, north. Land and sea outside are ignored. Needed to retrieve or generate weather."""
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
    candidates: Candidates = Candidates()
    offshore: Offshore = Offshore()
    site_costs: SiteCosts = SiteCosts()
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
        if isinstance(given, dict) and given.get("assumptions") == "planning":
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
        if unknown := set(self.siting.quotas) - set(self.countries):
            raise ValueError(f"`siting.quotas` names {listing(sorted(unknown))}, which `countries` lacks")
        if unknown := set(self.sizing.min_offshore_gw) - {*self.countries, TOTAL}:
            raise ValueError(f"`sizing.min_offshore_gw` names {listing(sorted(unknown))}, which `countries` lacks")
        for run in self.runs():
            if absent := set(years_of(run.weather_year)) - set(self.time.years):
                raise ValueError(f"`sweeps` asks for {listing(sorted(absent))}, which `time.years` lacks")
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

    def runs(self) -> list[Run]:
        """Every distinct sizing run, in the order of the sweeps."""
        base_case = (self.time.years, self.sizing.co2_share, self.offshore.wake_strength)
        runs = (run for sweep in self.sweeps for run in sweep.runs(*base_case))
        return list({run.name: run for run in runs}.values())

    def uses_value(self) -> bool:
        return any("VALUE" in sweep.schemes for sweep in self.sweeps)

    def uses_wakes(self) -> bool:
        """Whether the base case or any sweep has wakes."""
        return any([self.offshore.wake_strength, *(run.wake_strength for run in self.runs())])

    def assesses_sites(self) -> bool:
        """Whether sites differ in more than their wind: in their costs, or in their wakes."""
        return self.site_costs.enabled or self.uses_wakes()

    def under_paper(self) -> "Study":
        """The same study with the paper's turbines and costs, and without wakes. It hides the same years."""
        inputs = self.inputs.model_dump(exclude={"power_curve"})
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
        built_in = any(source.dataset for source in self.inputs.sources().values())
        return "public data with stand-ins" if built_in else "own data"


def load_study(config: Mapping[str, Any], schemes: Sequence[str] = (), other_keys: Sequence[str] = ()) -> Study:
    """Check the config of a study. If ``schemes`` are given, its sweeps may name no others."""
    return validated(Study, dict(config), other_keys=other_keys, context={"schemes": schemes})
