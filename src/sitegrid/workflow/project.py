"""Which models a config asks for: their checked settings, and the plan of each."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from sitegrid.companions.config import Companion
from sitegrid.companions.models import MODELS
from sitegrid.config.own_network import has_network
from sitegrid.config.sources import Source
from sitegrid.config.study import Named, Study, load_study
from sitegrid.config.validation import validated
from sitegrid.core.errors import InputError, listing
from sitegrid.core.limits import check_config
from sitegrid.datasets.catalogue import Pin, Scope, needed_files
from sitegrid.schemes.table import SCHEMES
from sitegrid.workflow.configs import is_whole, merged, read_config
from sitegrid.workflow.downloads import DOWNLOADS, describe_missing
from sitegrid.workflow.estimates import grid_cells
from sitegrid.workflow.plan import Plan
from sitegrid.workflow.results import check_format

_ERA5_BYTES_PER_CELL_HOUR = 26
"""13 fields at two bytes a value."""


class Project:
    """A config or a section with its own `inputs` is whole and inherits nothing. Any other changes the example."""

    def __init__(self, config: Mapping[str, Any], home: Path) -> None:
        check_config(config)
        self.asked = [model for model in MODELS if model in config]
        """The companion models that the default target runs."""
        top_level = {key: value for key, value in config.items() if key not in MODELS}
        self.study: Study | None = None
        self.plans: dict[str, Plan] = {}
        """By target: `siting`, or the name of a companion model."""
        if "inputs" in top_level or not self.asked:
            whole = top_level if "inputs" in top_level else merged(read_config(home / "config/config.yaml"), top_level)
            if has_network(whole):
                # Imported here, since PyPSA would slow the start of every other study.
                from sitegrid.workflow.network_study import with_network_facts

                whole = with_network_facts(whole)
            self.study = load_study(whole, schemes=list(SCHEMES), other_keys=list(MODELS))
            self.name = self.study.name
            self.plans["siting"] = _plan_study(self.study, home)
        elif unknown := [f"`{key}`" for key in top_level if key != "name"]:
            raise InputError(
                f"The config is not valid. Beside `{self.asked[0]}` it takes only `name`, not {listing(unknown)}. "
                "Check the indentation, or add `inputs` for a siting study too."
            )
        else:
            self.name = validated(Named, top_level if is_whole(config) else {"name": "demo"} | top_level).name
        self.results = Path("results", self.name)

        self.companions: dict[str, Companion] = {}
        # Beside the demo, every companion's example can be named as a target.
        available = self.asked if self.asked or "inputs" in top_level else list(MODELS)
        for model in available:
            section = config.get(model) or {}
            if isinstance(section, Mapping) and "inputs" not in section:
                section = merged(read_config(home / f"config/{model}.yaml")[model], section)
            self.companions[model] = validated(MODELS[model], section, model)
            self.plans[model] = Plan(self.name, self.companions[model].sources(), home, model)
        for folder in (self.results, *(plan.results for plan in self.plans.values())):
            check_format(folder)

    def downloads(self) -> dict[str, Pin]:
        return {name: pin for plan in self.plans.values() for name, pin in plan.downloads.items()}

    def missing_cds_years(self) -> list[int]:
        """The years that must still be retrieved from the Climate Data Store."""
        if not self.study or not (weather := self.study.inputs.weather):
            return []
        stored = [year for year in weather.cds_years if any(DOWNLOADS.glob(f"cds/*/era5-{year}.nc"))]
        # With `files`, the grid is theirs, and is not known before they have been fetched and opened.
        if stored and not weather.files and self.study.bounds:
            # Imported here, since xarray would slow every start of Snakemake.
            from sitegrid.core.geometry import Grid
            from sitegrid.workflow.cds_store import find_cds_year

            grid = Grid.covering(self.study.bounds, weather.resolution_deg)
            stored = [year for year in stored if find_cds_year(grid, year, self.study.time.months)]
        return [year for year in weather.cds_years if year not in stored]

    def download_notices(self) -> list[str]:
        """What is still to be fetched, and which account that needs."""
        notices = [describe_missing(self.downloads())]
        if self.study and (years := self.missing_cds_years()):
            hours = len(years) * len(self.study.time.months) * 730
            size_gb = hours * grid_cells(self.study) * _ERA5_BYTES_PER_CELL_HOUR / 1e9
            notices.append(
                f"ERA5 for {listing(years, 20)} (roughly {size_gb:.0f} GB) from the Climate Data Store. "
                "This needs a free account at https://cds.climate.copernicus.eu, with its key in ~/.cdsapirc."
            )
        return [f"{self.name} has yet to fetch {notice}" for notice in notices if notice]

    def why_missing(self, target: str) -> str:
        """Why the config cannot make a target."""
        if target not in MODELS:
            return f"The config has no `inputs`, so it has no target `{target}`."
        return f"The config has no `{target}` section. For the example, give --configfile config/{target}.yaml."


def _plan_study(study: Study, home: Path) -> Plan:
    sources: dict[str, list[Source]] = {key: [source] for key, source in study.inputs.sources().items()}
    if study.inputs.weather and study.inputs.weather.files:
        sources["weather.files"] = study.inputs.weather.files
    if study.inputs.exclusions:
        sources["exclusions"] = list(study.inputs.exclusions)
    if any(run.paper_sites for run in study.runs()):
        sources["paper.technologies"] = [study.under_paper().inputs.technologies]
    plan = Plan(study.name, sources, home)
    scope = Scope(study.countries, study.time.years, list(plan.pins))
    for key, dataset in plan.built_in().items():
        plan.require(key, needed_files(dataset, key, scope))
    return plan
