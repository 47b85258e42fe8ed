"""Unpacking weather files, as they were downloaded, into plain netCDF files."""

import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from sitegrid.core import containers, limits
from sitegrid.core.errors import InputError, listing
from sitegrid.core.files import atomic


class Part(NamedTuple):
    """A netCDF file, and the name under which the user knows it, such as "data.nc in era5.zip"."""

    name: str
    path: str


def unpack(paths: Sequence[str | Path], folder: Path) -> list[Part]:
    """Return the netCDF files behind ``paths``. Zip archives and GRIB files are unpacked into ``folder``."""
    parts = []
    for number, path in enumerate(paths):
        limits.check_file(path, limits.WEATHER_BYTES, str(path))
        parts += _parts(Path(path), str(path), folder / str(number))
    return parts


def _parts(path: Path, name: str, stem: Path) -> list[Part]:
    """Return the netCDF files behind one file. The names of those that must be written start with ``stem``."""
    kind = containers.sniff(path)
    if kind == containers.GRIB:
        from sitegrid.inputs.weather.grib import grib_to_netcdf

        return [Part(name, str(part)) for part in grib_to_netcdf(path, name, stem)]
    if kind != containers.ZIP:
        return [Part(name, str(path))]
    parts = []
    with containers.open_archive(path, limits.WEATHER_BYTES, name) as archive:
        for number, member in enumerate(archive.infolist()):
            with archive.open(member) as stream:
                kind = containers.kind_of(stream.read(containers.START_BYTES))
                stream.seek(0)
                if kind == containers.ZIP and member.filename.lower().endswith((".zip", ".nc", ".grib")):
                    raise InputError(f"{name} holds another archive, {member.filename}. Unpack the outer one.")
                if kind not in (containers.NETCDF, containers.GRIB):
                    continue
                # The member's own name is not used, since it could point outside the folder.
                copy = stem.with_name(f"{stem.name}-{number}")
                with atomic(copy) as scratch, scratch.open("wb") as target:
                    shutil.copyfileobj(stream, target)
            parts += _parts(copy, f"{member.filename} in {name}", copy)
            if kind == containers.GRIB:
                copy.unlink()
        if not parts:
            raise InputError(f"{name} is a zip archive without weather. It holds: {listing(archive.namelist())}")
    return parts
