"""Telling the format of a file from its content, and checking that the file is complete."""

import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sitegrid.core import limits
from sitegrid.core.errors import InputError

# The kinds of file, worded so that a message can say "it is ...".
NETCDF = "a netCDF file"
GRIB = "a GRIB file"
ZIP = "a zip archive"
TIFF = "a TIFF image"
ASCII_GRID = "an ESRI ASCII grid"
WEB_PAGE = "a web page"
EMPTY = "empty"

START_BYTES = 1024
ASCII_GRID_KEYS = (
    "ncols",
    "nrows",
    "xllcorner",
    "yllcorner",
    "xllcenter",
    "yllcenter",
    "cellsize",
    "dx",
    "dy",
    "nodata_value",
)
_ENCRYPTED_FLAG = 1
_SIGNATURES = {
    NETCDF: rb"CDF[\x01\x02\x05]|\x89HDF",
    GRIB: rb"(?s)GRIB...[\x01\x02]",
    ZIP: rb"PK\x03\x04|PK\x05\x06",
    TIFF: rb"II[*+]\x00|MM\x00[*+]",
    "a gzip archive": rb"\x1f\x8b",
    "a Parquet file": rb"PAR1[\x00-\x1f]",
    "a PDF document": rb"%PDF-",
    "an xls workbook, or one with a password": rb"\xd0\xcf\x11\xe0",
    WEB_PAGE: rb"(?is)(\xef\xbb\xbf)?\s*(<\?xml[^>]*>\s*)?(<!--.*-->\s*)?"
    rb"<(!doctype html|html|head|body|title|h1|error)\b",
    EMPTY: rb"\Z",
}


def kind_of(start: bytes) -> str | None:
    """Return the kind of file that begins with these bytes, or None for text and for unknown formats."""
    for kind, signature in _SIGNATURES.items():
        if re.match(signature, start):
            return kind
    # Without its zeros and its byte order mark, UTF-16 looks like ASCII.
    text = start.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe").decode("latin-1")
    if re.match(rf"(?i)\s*(({'|'.join(ASCII_GRID_KEYS)})[ \t;]+[-+.\d]\S*\s+){{3}}", text):
        return ASCII_GRID
    return None


def sniff(path: str | Path) -> str | None:
    """Return the kind of a file from its first bytes, or None for text and for unknown formats."""
    try:
        with Path(path).open("rb") as stream:
            return kind_of(stream.read(START_BYTES))
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None


def damaged(name: str | Path, detail: object) -> InputError:
    """Return the error for a file that is incomplete or corrupt."""
    return InputError(f"{name} is cut short or corrupt ({detail}). Fetch or save it again.")


@contextmanager
def open_archive(path: str | Path, most_bytes: int, name: str) -> Iterator[zipfile.ZipFile]:
    """Open a zip archive, unless it has too many files or expands too far. ``name`` stands for it in messages.

    The sizes that the archive declares can be trusted, since zipfile never reads past them.
    """
    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.infolist()
            if len(members) > limits.ARCHIVE_MEMBERS:
                raise InputError(f"{name} holds {len(members):,} files, and the limit is {limits.ARCHIVE_MEMBERS:,}.")
            if any(member.flag_bits & _ENCRYPTED_FLAG for member in members):
                raise InputError(f"{name} needs a password. Unpack it first.")
            size = sum(member.file_size for member in members)
            limit_by_ratio = limits.ARCHIVE_RATIO * Path(path).stat().st_size
            limit = min(most_bytes, max(limits.ARCHIVE_FREE_BYTES, limit_by_ratio))
            if size > limit:
                raise InputError(
                    f"{name} expands to {limits.describe_size(size)}, and the limit for an archive of its size is "
                    f"{limits.describe_size(limit)}."
                )
            yield archive
    except (zipfile.BadZipFile, zlib.error, EOFError) as error:
        raise damaged(name, error) from None
    except NotImplementedError as error:
        raise InputError(f"{name} cannot be unpacked here ({error}). Unpack it first.") from None


def check_classic_netcdf(path: str | Path, name: str) -> None:
    """Refuse a netCDF 3 file that is cut short.

    The netCDF library reads the missing end as zeros, without an error. SciPy's reader notices it.
    """
    with Path(path).open("rb") as stream:
        if stream.read(4) not in (b"CDF\x01", b"CDF\x02"):
            return
        from scipy.io import netcdf_file

        stream.seek(0)
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            try:
                netcdf_file(stream, mmap=True).close()
                return
            except (ValueError, TypeError, IndexError, KeyError):
                pass
    raise damaged(name, "it holds less than its header says")


def check_whole(path: Path, name: str) -> None:
    """Refuse a zip, GRIB or netCDF file that is cut short or corrupt, as far as that shows without a checksum."""
    kind = sniff(path)
    if kind == ZIP:
        with open_archive(path, limits.WEATHER_BYTES, name) as archive:
            member = archive.testzip()
            if member:
                raise damaged(name, f"{member} has a wrong checksum")
    elif kind == GRIB:
        with path.open("rb") as stream:
            stream.seek(max(path.stat().st_size - START_BYTES, 0))
            if not stream.read().rstrip(b"\0").endswith(b"7777"):
                raise damaged(name, "its last message has no end")
    elif kind == NETCDF:
        import netCDF4

        check_classic_netcdf(path, name)
        try:
            netCDF4.Dataset(path).close()
        except OSError as error:
            raise damaged(name, error.strerror) from None
