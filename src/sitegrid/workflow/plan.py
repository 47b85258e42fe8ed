"""From a study's config to the files that its rules read and fetch."""

from pathlib import Path
from typing import Any

from sitegrid.config.study import Study
from sitegrid.core.errors import listing
from sitegrid.datasets.catalogue import SUFFIXES, Scope, load_pins, needed_files
from sitegrid.workflow.origins import DOWNLOADS, HINTS, Origins

# Which of the study's settings each built-in input depends on, beyond its files.
_USES = {
    "land": (),
    "eez": ("bounds",),
    "depth": ("bounds",),
    "farms": (),
    "sites": ("countries",),
    "plants": ("countries",),
    "buses": ("countries",),
    "links": ("countries",),
}


class Plan(Origins):
    def __init__(self, study: Study, workflow_folder: str | Path) -> None:
        super().__init__(workflow_folder)
        self.study = study
        self.build = Path("resources/build") / study.name
        self.results = Path("results") / study.name
        self.sources = study.inputs.sources()

        pins = load_pins(self.home / "resources/downloads.yaml")
        scope = Scope(study.countries, study.time.years, list(pins))
        for key, source in self.sources.items():
            if source.dataset:
                names = needed_files(source.dataset, key, scope)
                self.downloads |= {name: pins[name] for name in names if name in pins}
                self.origins[key] = {
                    name: str(DOWNLOADS / name if name in pins else self._located(name)) for name in names
                }
            else:
                self.origins[key] = self._register(source, f"inputs.{key}")
        self.origins["weather"] = {}
        for source in study.inputs.weather.files if study.inputs.weather else ():
            self.origins["weather"] |= self._register(source, "inputs.weather.files")
        self.origins["exclusions"] = {}
        self.exclusions: list[dict[str, Any]] = []
        """How to read each file of zones, and its place among their files."""
        for zones in study.inputs.exclusions:
            found = self._register(zones, "inputs.exclusions")
            self.origins["exclusions"] |= found
            number = list(self.origins["exclusions"]).index(next(iter(found)))
            self.exclusions.append({"number": number, "buffer_km": zones.buffer_km, "layer": zones.layer})

    def prepared(self, key: str) -> str:
        return str(self.build / "inputs" / f"{key}{SUFFIXES.get(key, '.csv')}")

    def files(self, *keys: str) -> dict[str, list[str]]:
        """Named rule inputs for those of ``keys`` that the study gives. The first path is the one to open."""
        return {
            key: [self.prepared(key)] if self.sources[key].dataset else list(self.origins[key].values())
            for key in keys
            if key in self.sources
        }

    def hints(self, *keys: str) -> dict[str, dict[str, Any]]:
        """The settings that decide how those tables are read."""
        return {key: self.sources[key].model_dump(include=HINTS) for key in keys if key in self.sources}

    def dataset_keys(self) -> list[str]:
        return [key for key, source in self.sources.items() if source.dataset]

    def dataset_scope(self, key: str) -> dict[str, Any]:
        scope = {
            "countries": self.study.countries,
            "years": self.study.time.years,
            "bounds": self.study.bounds,
        }
        return {name: scope[name] for name in _USES.get(key, ("countries", "years"))}

    def weather_files(self) -> list[str]:
        weather = self.study.inputs.weather
        if not weather:
            return []
        if weather.synthetic_seed is not None:
            return [str(self.build / f"weather/synthetic-{year}.nc") for year in self.study.time.years]
        return [*self.origins["weather"].values(), *(self.cds_file(year) for year in weather.cds_years)]

    def cds_file(self, year: int | str) -> str:
        return str(DOWNLOADS / "cds" / self.study.name / f"era5-{year}.nc")

    def unfetched(self) -> list[str]:
        lines = super().unfetched()
        weather = self.study.inputs.weather
        if years := [year for year in (weather.cds_years if weather else ()) if not Path(self.cds_file(year)).exists()]:
            # 13 fields of ERA5 at two bytes a value.
            size_gb = len(years) * self.grid_cells() * len(self.study.time.months) * 730 * 13 * 2 / 1e9
            lines.append(
                f"ERA5 for {listing(years, 20)} (roughly {size_gb:.0f} GB) from the Climate Data Store. "
                "This needs a free account at https://cds.climate.copernicus.eu, with its key in ~/.cdsapirc."
            )
        return lines

    def grid_cells(self) -> int:
        """About how many weather cells the study spans. A continent's, if it has no bounds."""
        west, south, east, north = self.study.bounds or (0, 0, 54, 39)
        step = self.study.inputs.weather.resolution_deg if self.study.inputs.weather else 0.25
        return round((east - west) * (north - south) / step**2)
