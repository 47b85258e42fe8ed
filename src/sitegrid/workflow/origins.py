"""Where a study's outside files are, and which of them must be fetched."""

import os
from pathlib import Path

from sitegrid.config.sources import Source
from sitegrid.core.errors import InputError, listing
from sitegrid.core.files import matches
from sitegrid.datasets.catalogue import Pin
from sitegrid.inputs.remote.download import mirror_path

DOWNLOADS = Path("resources/downloads")
HINTS = {"timezone", "day_first", "decimal", "encoding", "unit"}
"""The settings of a source that decide how a table is read."""
_SHAPEFILE_PARTS = (".dbf", ".shx", ".prj", ".cpg")
_MAY_BE_SEVERAL = ("inputs.demand", "inputs.weather.files")


class Origins:
    def __init__(self, workflow_folder: str | Path) -> None:
        self.home = Path(workflow_folder)
        self.downloads: dict[str, Pin] = {}
        """What the study fetches, by its path under ``DOWNLOADS``."""
        self.origins: dict[str, dict[str, str]] = {}
        """For each input, the outside files that it comes from: name and path."""

    def _located(self, name: str) -> Path:
        """A path under resources/ that the study's folder lacks is taken from the workflow's own."""
        path = Path(name).expanduser()
        bundled = not path.exists() and name.startswith("resources/") and (self.home / name).exists()
        return self.home / name if bundled else path

    def _register(self, source: Source, key: str) -> dict[str, str]:
        name = mirror_path(source.url) if source.url else str(source.path)
        if set(name) & set("{}<>"):
            raise InputError(f"`{key}`: Snakemake takes the brackets in {name} for a placeholder. Rename the file.")
        if source.url:
            if name in self.downloads and self.downloads[name].url != source.url:
                raise InputError(f"`{key}`: {source.url} and {self.downloads[name].url} would be saved as one file.")
            self.downloads[name] = Pin(source.url, source.sha256, source.size_mb)
            return {name: str(DOWNLOADS / name)}
        path = self._located(name)
        if key in _MAY_BE_SEVERAL and not path.exists() and (found := matches(path)):
            return {n: p for file in found for n, p in self._register(Source(path=str(file)), key).items()}
        if not path.is_file():
            raise InputError(f"`{key}`: there is no file {name} (looking from {Path.cwd()}).")
        suffixes = {".shp": _SHAPEFILE_PARTS, ".SHP": map(str.upper, _SHAPEFILE_PARTS)}.get(path.suffix, ())
        parts = [suffix for suffix in suffixes if path.with_suffix(suffix).exists()]
        return {name: str(path)} | {str(Path(name).with_suffix(part)): str(path.with_suffix(part)) for part in parts}

    def outside_files(self) -> dict[str, str]:
        return {name: path for files in self.origins.values() for name, path in files.items()}

    def credits(self) -> list[tuple[str, str]]:
        return sorted({(pin.credit, pin.licence) for pin in self.downloads.values() if pin.credit})

    def unfetched(self) -> list[str]:
        """How much is still to be fetched, and with which account."""
        missing = [pin for name, pin in self.downloads.items() if not (DOWNLOADS / name).exists()]
        if not missing:
            return []
        size_mb = sum(pin.size_mb or 0 for pin in missing)
        size = f"{size_mb / 1000:.1f} GB" if size_mb >= 1000 else f"{size_mb:.0f} MB"
        unknown = sum(pin.size_mb is None for pin in missing)
        hosts = listing(sorted({pin.url.split("/")[2] for pin in missing}))
        origin = f"the mirror {mirror}" if (mirror := os.environ.get("SITEGRID_MIRROR")) else hosts
        rest = f" and {unknown} of unknown size" if unknown else ""
        return [f"{len(missing)} files (about {size}{rest}) from {origin}. These need no account."]
