"""From a companion model's section to the files that its rules read and write."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from sitegrid.companions.config import Companion
from sitegrid.datasets.catalogue import load_pins
from sitegrid.inputs.tables.table_file import TableFile
from sitegrid.workflow.job import Job
from sitegrid.workflow.origins import DOWNLOADS, HINTS, Origins


class CompanionPlan(Origins):
    """A rule takes ``**plan.files(*keys)`` as inputs and ``tables=plan.tables(*keys)`` as a param.

    An input from a built-in data set is at ``plan.prepared(key)``, where a rule of the model's own writes it from
    the files that ``plan.pinned`` gives.
    """

    def __init__(self, name: str, model: str, settings: Companion, workflow_folder: str | Path) -> None:
        super().__init__(workflow_folder)
        self.name, self.model, self.settings = name, model, settings
        self.build = Path("resources/build") / name / model
        self.results = Path("results") / name / model
        self.logs = Path("results") / name / "logs" / model
        self.benchmarks = Path("results") / name / "benchmarks" / model
        self.provenance = self.build / "provenance.json"
        """What ``report.document`` needs to know of the study."""
        self.sources = settings.sources()
        self._pins = load_pins(path) if (path := self.home / f"resources/{model}/downloads.yaml").exists() else {}
        self._parts: dict[str, list[list[str]]] = {}
        for key, sources in self.sources.items():
            found = [{} if source.dataset else self._register(source, f"{model}.inputs.{key}") for source in sources]
            self.origins[key] = {name: path for files in found for name, path in files.items()}
            self._parts[key] = [list(files.values()) for files in found]
        # An address that is pinned keeps its checksum and its credit.
        self.downloads |= {n: pin for n, pin in self._pins.items() if n in self.downloads and self._is(n, pin.url)}
        self.suffixes: dict[str, str] = {}
        """Of the prepared inputs that are not CSV."""

    def _is(self, name: str, url: str) -> bool:
        return self.downloads[name].url == url and not self.downloads[name].sha256

    def prepared(self, key: str) -> str:
        return str(self.build / "inputs" / f"{key}{self.suffixes.get(key, '.csv')}")

    def is_built_in(self, key: str) -> bool:
        return any(source.dataset for source in self.sources.get(key, ()))

    def pinned(self, key: str, names: Iterable[str]) -> list[str]:
        """The paths of those files of the model's ``downloads.yaml`` from which a built-in input is made."""
        paths = {name: str(DOWNLOADS / name) for name in names}
        self.downloads |= {name: self._pins[name] for name in paths}
        self.origins[key] |= paths
        return list(paths.values())

    def _paths(self, key: str) -> list[list[str]]:
        return [parts or [self.prepared(key)] for parts in self._parts[key]]

    def files(self, *keys: str) -> dict[str, list[str]]:
        """Named rule inputs for those of ``keys`` that the study gives, or for all."""
        given = [key for key in keys or self.sources if key in self.sources]
        return {key: [path for parts in self._paths(key) for path in parts] for key in given}

    def tables(self, *keys: str) -> dict[str, list[dict[str, Any]]]:
        """How to open each of them: its place among the key's files, and the settings that decide how it is read."""
        return {
            key: [
                {"number": files.index(parts[0]), "key": f"{self.model}.inputs.{key}"}
                | source.model_dump(include=HINTS)
                for parts, source in zip(self._paths(key), self.sources[key], strict=True)
            ]
            for key, files in self.files(*keys).items()
        }

    def section(self, *keys: str) -> dict[str, Any]:
        """Those settings, or all, as a param. A rule runs again when its params change."""
        return self.settings.model_dump(mode="json", include=set(keys) or None)


def table_files(job: Job) -> dict[str, list[TableFile]]:
    """The files of a job whose rule uses ``CompanionPlan.files`` and ``CompanionPlan.tables``."""
    return {
        key: [
            TableFile(job.input[key][entry["number"]], **{name: entry[name] for name in ("key", *HINTS)})
            for entry in entries
        ]
        for key, entries in job.params.tables.items()
    }
