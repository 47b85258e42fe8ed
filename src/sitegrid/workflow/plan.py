"""From a model's `inputs` to the files that its rules read, and those that must be fetched first."""

from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any, get_args

from sitegrid.config.sources import DatasetName, Source
from sitegrid.core.errors import InputError
from sitegrid.core.files import matches
from sitegrid.datasets.catalogue import SUFFIXES, Pin, load_pins
from sitegrid.inputs.remote.download import mirror_path

_ORIGIN_SETTINGS = {"path", "url", "dataset", "sha256", "size_mb"}
"""The settings of a source that say where it is. The others say how it is read."""
_SHAPEFILE_PARTS = (".dbf", ".shx", ".prj", ".cpg")
_NETWORK_PARTS = (".csv", ".json")
_MAY_BE_PATTERNS = ("inputs.demand", "inputs.weather.files")
_SUFFIXES = SUFFIXES | {"shapes": ".gpkg"}


class Plan:
    """The files of the siting study, or of the companion model ``model``.

    A rule takes ``**plan.files(*keys)`` as inputs and ``tables=plan.tables(*keys)`` as a param. An input from a
    built-in data set is at ``plan.prepared(key)``, where a rule writes it from the files of ``plan.require``.
    """

    def __init__(self, name: str, sources: Mapping[str, Sequence[Source]], home: Path, model: str = "") -> None:
        self.home = home
        self.sources = sources
        self.build = Path("resources/build", name, model)
        self.results = Path("results", name, model)
        self.logs = Path("results", name, "logs", model)
        self.benchmarks = Path("results", name, "benchmarks", model)
        self.linked_downloads = Path("resources/build", name, "downloads")
        self.copied_resources = Path("resources/build", name, "bundled")
        pins_file = home / "resources" / model / "downloads.yaml"
        self.pins = load_pins(pins_file) if pins_file.exists() else {}
        """The public files that sitegrid knows, with their checksums and credits."""
        self.downloads: dict[str, Pin] = {}
        """What the model fetches, by its path in a mirror."""
        self.origins: dict[str, dict[str, str]] = {key: {} for key in sources}
        """For each input, the outside files that it comes from: their names for people, and paths for rules."""
        self._section = f"{model}.inputs" if model else "inputs"
        self._opened: dict[str, list[tuple[str, Source]]] = {key: [] for key in sources}
        for key, listed in sources.items():
            for source in listed:
                self._add(key, source)

    def _add(self, key: str, source: Source) -> None:
        if source.dataset:
            # A built-in data set is used as it was published, unless the study says otherwise.
            if source.keep_outliers is None:
                source = source.model_copy(update={"keep_outliers": True})
            self._opened[key].append((self.prepared(key), source))
            return
        setting = f"{self._section}.{key}"
        name = mirror_path(source.url) if source.url else str(source.path)
        if set(name) & set("{}<>"):
            raise InputError(f"`{setting}`: Snakemake takes the brackets in {name} for a placeholder. Rename the file.")
        path = Path(name).expanduser()
        if source.url:
            self._add_download(name, Pin(source.url, source.sha256, source.size_mb), setting)
            self.origins[key][name] = str(self.linked_downloads / name)
        elif setting in _MAY_BE_PATTERNS and not path.exists() and (files := matches(path)):
            for file in files:
                self._add(key, source.model_copy(update={"path": str(file)}))
            return
        elif setting == "inputs.network" and path.is_dir():
            self.origins[key] |= {
                f"{name}/{file.name}": str(file) for file in sorted(path.iterdir()) if file.suffix in _NETWORK_PARTS
            }
            self._opened[key].append((str(path), source))
            return
        elif path.is_file() or self._is_bundled(name):
            self.origins[key] |= {part: self.local_file(part) for part in _with_shapefile_parts(name)}
        else:
            message = f"`{setting}`: there is no file {name} (looking from {Path.cwd()})."
            similar = get_close_matches(name.lower(), get_args(DatasetName), n=1, cutoff=0.8)
            if similar:
                message += f" Did you mean the built-in data set `{similar[0]}`?"
            raise InputError(message)
        self._opened[key].append((self.origins[key][name], source))

    def _add_download(self, name: str, pin: Pin, setting: str) -> None:
        if name in self.downloads and self.downloads[name].url != pin.url:
            raise InputError(f"`{setting}`: {pin.url} and {self.downloads[name].url} would be saved as one file.")
        known = self.pins.get(name)
        # An address that sitegrid knows keeps its checksum and its credit.
        self.downloads[name] = known if known and known.url == pin.url and not pin.sha256 else pin

    def _is_bundled(self, name: str) -> bool:
        return name.startswith("resources/") and not Path(name).exists() and (self.home / name).is_file()

    def local_file(self, name: str) -> str:
        """The path of a file on disk. One under resources/ that the study's folder lacks is the workflow's own."""
        return self.bundled_file(name) if self._is_bundled(name) else str(Path(name).expanduser())

    def bundled_file(self, name: str) -> str:
        """The study's copy of one of the workflow's files. Its path stays the same when the install moves."""
        return str(self.copied_resources / name)

    def require(self, key: str, names: Iterable[str]) -> list[str]:
        """Note the pinned or bundled files from which a built-in input is made, and return their paths."""
        paths = {}
        for name in names:
            if name in self.pins:
                self.downloads[name] = self.pins[name]
                paths[name] = str(self.linked_downloads / name)
            else:
                paths[name] = self.local_file(name)
        self.origins[key] |= paths
        return list(paths.values())

    def prepared(self, key: str) -> str:
        """The path of a built-in input, once it is in the format that users supply."""
        return str(self.build / "inputs" / f"{key}{_SUFFIXES.get(key, '.csv')}")

    def built_in(self) -> dict[str, str]:
        """The data set of each input that comes from one."""
        return {key: source.dataset for key, listed in self.sources.items() for source in listed if source.dataset}

    def files(self, *keys: str) -> dict[str, list[str]]:
        """Named rule inputs for those of ``keys`` that the config gives. The first path is one to open."""
        inputs = {}
        for key in filter(self.sources.__contains__, keys):
            paths = [path for path, _ in self._opened[key]]
            if key not in self.built_in() or len(self.sources[key]) > 1:
                paths += self.origins[key].values()
            inputs[key] = list(dict.fromkeys(paths))
        return inputs

    def tables(self, *keys: str) -> dict[str, list[dict[str, Any]]]:
        """For each file to open, its path, the setting that names it, and how it is read."""
        return {
            key: [
                {"path": path, "key": f"{self._section}.{key}"} | source.model_dump(exclude=_ORIGIN_SETTINGS)
                for path, source in self._opened[key]
            ]
            for key in keys
            if key in self.sources
        }

    def outside_files(self) -> dict[str, str]:
        """The path of every file that the results come from, by its name."""
        return {name: path for files in self.origins.values() for name, path in files.items()}

    def urls(self) -> dict[str, str]:
        return {name: pin.url for name, pin in self.downloads.items()}

    def credits(self) -> list[tuple[str, str]]:
        return sorted({(pin.credit, pin.licence) for pin in self.downloads.values() if pin.credit})


def _with_shapefile_parts(name: str) -> list[str]:
    """A file's name and, for a shapefile, the names of the files that belong to it."""
    path = Path(name)
    if path.suffix.lower() != ".shp":
        return [name]
    parts = [path.with_suffix(suffix.upper() if path.suffix.isupper() else suffix) for suffix in _SHAPEFILE_PARTS]
    return [name, *(str(part) for part in parts if part.expanduser().exists())]
