"""A finished download is never deleted or fetched again."""

import hashlib
from pathlib import Path

import pandas as pd
import pytest
from support import copy_workflow, cutout, own_study, planned_jobs, snakemake

from sitegrid.core.geometry import Grid
from sitegrid.datasets.catalogue import Pin
from sitegrid.workflow.cds_store import cds_path, find_cds_year
from sitegrid.workflow.downloads import DOWNLOADS, describe_missing, stored_download

NAME = "127.0.0.1/load.csv"
FEBRUARY = pd.date_range("2016-02-01", "2016-02-29 23:00", freq="h")
GRID = Grid.covering((13, -24, 14, -22), 1)


@pytest.fixture(autouse=True)
def in_a_study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def checksum(content):
    return hashlib.sha256(content).hexdigest()


def identity(path):
    return path.stat().st_ino, path.stat().st_mtime_ns


def fetched_by_the_release(content):
    (DOWNLOADS / NAME).parent.mkdir(parents=True)
    (DOWNLOADS / NAME).write_bytes(content)
    return DOWNLOADS / NAME


def test_a_download_outlasts_new_code_a_moved_install_another_name_and_a_forced_run(tmp_path, server):
    config = own_study(tmp_path)
    server.files["/load.csv"] = (tmp_path / "demand.csv").read_bytes()
    config["inputs"]["demand"] = f"{server.url}/load.csv"
    target = "resources/build/own/demand.nc"
    assert snakemake(tmp_path, config, target)[0] == 0
    first = identity(DOWNLOADS / NAME)

    moved = copy_workflow(tmp_path / "moved")
    with (moved / "scripts/downloads/download.py").open("a") as script:
        script.write("VERSION = 2\n")
    assert planned_jobs(tmp_path, config, target, workflow=moved) == {}
    assert snakemake(tmp_path, config, target, "--delete-all-output")[0] == 0
    code, output = snakemake(tmp_path, config | {"name": "new"}, "resources/build/new/demand.nc", "-F", workflow=moved)
    assert code == 0 and "yet to fetch" not in output, output
    assert (len(server.requests), identity(DOWNLOADS / NAME)) == (1, first)

    # Deleting it is how a user asks for it again.
    (DOWNLOADS / NAME).unlink()
    code, output = snakemake(tmp_path, config | {"name": "new"}, "results/new/checksums.csv")
    assert code == 0 and len(server.requests) == 2, output


@pytest.mark.parametrize("pinned", [True, False])
def test_a_file_that_the_release_fetched_is_used_where_it_lies(server, pinned):
    path = fetched_by_the_release(b"old")
    pin = Pin(f"{server.url}/load.csv", checksum(b"old") if pinned else None, None)
    assert (describe_missing({NAME: pin}), stored_download(NAME, pin, print), server.requests) == ("", path, [])


def test_other_versions_of_a_file_are_kept_beside_it(server):
    server.files = {"/load.csv?year=2015": b"2015", "/load.csv?year=2016": b"2016", "/load.csv": b"revised"}
    pins = [Pin(f"{server.url}/load.csv?year={year}", None, None) for year in (2015, 2016)]
    pins.append(Pin(f"{server.url}/load.csv", checksum(b"revised"), None))
    contents = [stored_download(NAME, pin, print).read_bytes() for pin in pins + pins]
    assert contents == 2 * [b"2015", b"2016", b"revised"] and len(server.requests) == 3


def test_the_releases_results_tell_that_its_file_came_from_another_address(server):
    path = fetched_by_the_release(b"2015")
    Path("results/old").mkdir(parents=True)
    row = f"{NAME},{checksum(b'2015')},4,{server.url}/load.csv?year=2015"
    Path("results/old/checksums.csv").write_text(f"file,sha256,bytes,url\n{row}\n")
    server.files["/load.csv?year=2016"] = b"2016"
    assert stored_download(NAME, Pin(f"{server.url}/load.csv?year=2016", None, None), print).read_bytes() == b"2016"
    assert stored_download(NAME, Pin(f"{server.url}/load.csv?year=2015", None, None), print) == path


def test_a_year_of_era5_is_found_by_its_request():
    (DOWNLOADS / "cds/old-study").mkdir(parents=True)
    path = Path(cutout(DOWNLOADS / "cds/old-study/era5-2016.nc", FEBRUARY, GRID.x, GRID.y, wnd100m=9))
    wider = Grid.covering((13, -24, 15, -22), 1)
    assert find_cds_year(GRID, 2016, [2]) == path
    others = [(wider, 2016, [2]), (GRID, 2015, [2]), (GRID, 2016, [2, 3])]
    assert [find_cds_year(*request) for request in others] == [None, None, None]
    assert len({cds_path(*request) for request in [(GRID, 2016, [2]), *others]}) == 4


def test_a_renamed_study_takes_the_era5_that_the_release_retrieved_and_needs_no_account(tmp_path, monkeypatch):
    monkeypatch.setenv("CDSAPI_RC", str(tmp_path / "no key"))
    monkeypatch.delenv("CDSAPI_KEY", raising=False)
    (DOWNLOADS / "cds/old-study").mkdir(parents=True)
    path = Path(cutout(DOWNLOADS / "cds/old-study/era5-2016.nc", FEBRUARY, GRID.x, GRID.y, wnd100m=9))
    before = identity(path)
    config = own_study(tmp_path) | {"bounds": [13, -24, 14, -22]}
    config["inputs"]["weather"] = {"cds_years": [2016], "resolution_deg": 1}
    code, output = snakemake(tmp_path, config, "resources/build/own/weather.json", "--forceall")
    assert code == 0 and "yet to fetch" not in output, output
    assert Path("resources/build/own/weather/era5-2016.nc").resolve() == path.resolve() and identity(path) == before
