import hashlib
import zipfile

import numpy as np
import pytest
import xarray as xr

from sitegrid.core.errors import InputError
from sitegrid.inputs.remote import download
from sitegrid.inputs.remote.download import ATTEMPTS, fetch, mirror_path

CONTENT = np.random.default_rng(0).bytes(4_000_000)
SHA256 = hashlib.sha256(CONTENT).hexdigest()


def get(server, folder, sha256=SHA256, **options):
    server.files.setdefault("/data.nc", CONTENT)
    fetch(f"{server.url}/data.nc", folder / "data.nc", sha256, pause_s=0, **options)
    assert [path.name for path in folder.iterdir()] == ["data.nc"]
    return (folder / "data.nc").read_bytes()


@pytest.mark.parametrize("sha256", [SHA256, None])
def test_retries_and_resumes_and_shows_progress(server, tmp_path, monkeypatch, sha256):
    monkeypatch.setattr(download, "PROGRESS_EVERY_S", 0)
    server.faults, said = [503, "cut", "cut"], []
    assert get(server, tmp_path, sha256, progress=said.append) == CONTENT
    starts = [int(request.get("Range", "bytes=0-")[6:-1]) for request in server.requests]
    assert starts == pytest.approx([0, 0, 2e6, 3e6], abs=1e5)
    assert said[-1].endswith("4.0 of 4.0 MB")


def test_starts_over_if_the_server_ignores_ranges(server, tmp_path):
    server.faults = ["cut", "no ranges"]
    assert get(server, tmp_path) == CONTENT


@pytest.mark.parametrize("now", [CONTENT, CONTENT[::-1]], ids=["same", "changed"])
def test_a_later_run_resumes_only_the_same_file(server, tmp_path, now):
    server.faults = ["cut", *[503] * ATTEMPTS]
    with pytest.raises(InputError, match="Running again resumes it"):
        get(server, tmp_path, None)
    assert not (tmp_path / "data.nc").exists()
    server.files["/data.nc"] = now
    assert get(server, tmp_path, None) == now
    assert "Range" in server.requests[-1]


@pytest.mark.parametrize(
    ("content", "sha256", "message"),
    [
        (None, SHA256, "HTTP 404"),
        (b"other", SHA256, f"but {SHA256} is expected"),
        (b"\n<!DOCTYPE html><title>Moved</title>", None, "gave a web page"),
        (b"\xef\xbb\xbf<!-- proxy -->\n<html>Sign in</html>", None, "gave a web page"),
        (b'<?xml version="1.0"?>\n<Error><Code>AccessDenied</Code></Error>', None, "gave a web page"),
        (b"", None, "gave nothing"),
    ],
)
def test_a_wrong_answer_leaves_nothing(server, tmp_path, content, sha256, message):
    server.files["/data.nc"] = content
    with pytest.raises(InputError, match=f"data.nc.*{message}"):
        get(server, tmp_path, sha256)
    assert (len(server.requests), list(tmp_path.iterdir())) == (1, [])


def test_a_mirror_replaces_the_network_and_is_checked_too(server, tmp_path, monkeypatch):
    monkeypatch.setenv("SITEGRID_MIRROR", str(tmp_path / "mirror"))
    (out := tmp_path / "out").mkdir()
    with pytest.raises(InputError, match="SITEGRID_MIRROR lacks .*127.0.0.1/data.nc"):
        get(server, out)
    (copy := tmp_path / "mirror/127.0.0.1/data.nc").parent.mkdir(parents=True)
    copy.write_bytes(CONTENT[:-1])
    with pytest.raises(InputError, match="checksum"):
        get(server, out)
    copy.write_bytes(CONTENT)
    assert (get(server, out), server.requests) == (CONTENT, [])


def test_the_layout_of_a_mirror():
    assert mirror_path("https://raw.githubusercontent.com/owner/repo/0123abc/a%20b/c.csv") == "owner/repo/a b/c.csv"
    assert mirror_path("https://example.org/x/../../y.nc") == "example.org/x/y.nc"


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_64BIT", "zip"])
def test_without_a_checksum_a_damaged_file_is_still_noticed_and_fetched_again(server, tmp_path, form):
    path = tmp_path / "whole"
    if form == "zip":
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("data.nc", CONTENT[:9000])
    else:
        xr.Dataset({"u100": ("time", np.arange(999.0))}).to_netcdf(path, format=form)
    whole = path.read_bytes()
    (out := tmp_path / "out").mkdir()
    for damaged in [whole[:-100], *[whole[:4000] + b"flipped" + whole[4007:]] * (form == "zip")]:
        server.files["/data.nc"] = damaged
        with pytest.raises(InputError, match="data.nc is cut short or corrupt"):
            get(server, out, None)
        assert not list(out.iterdir())
    server.files["/data.nc"] = whole
    assert get(server, out, None) == whole
