"""ECMWF's own client against a stand-in for the Climate Data Store, which gives the replies that the client expects."""

import os
import subprocess
import sys

import atlite
import eccodes
import numpy as np
import pandas as pd
import pytest

from sitegrid import InputError, read_weather
from sitegrid.core.geometry import Grid
from sitegrid.inputs.remote.cds import retrieve_cutout
from sitegrid.inputs.remote.cds_client import ATTEMPTS, check_key
from sitegrid.inputs.weather.reader import RUNOFF, SOLAR, WIND, Weather

GRID = Grid(-0.25, 50, 0.25, 0.25, 3, 2)
HOURS = pd.date_range("2016-01-31", periods=48, freq="h")
KEY = "made-up-key"
FIELDS = {
    "100m_u_component_of_wind": ("100u", 6),
    "100m_v_component_of_wind": ("100v", 8),
    "forecast_surface_roughness": ("fsr", 2e-4),
    "toa_incident_solar_radiation": ("tisr", 3600 * 900),
    "surface_solar_radiation_downwards": ("ssrd", 3600 * 500),
    "total_sky_direct_solar_radiation_at_surface": ("fdir", 3600 * 300),
    "surface_net_solar_radiation": ("ssr", 3600 * 400),
    "2m_temperature": ("2t", 280),
    "runoff": ("ro", 1e-4),
}


def grib(request, last_hour):
    north, west, south, east = request["area"]
    dx, dy = map(float, request["grid"].split("/"))
    nx, ny = round((east - west) / dx) + 1, round((north - south) / dy) + 1
    corners = {"latitudeOfFirst": north, "latitudeOfLast": south, "longitudeOfFirst": west, "longitudeOfLast": east}
    keys = {f"{corner}GridPointInDegrees": value for corner, value in corners.items()}
    keys |= {"Ni": nx, "Nj": ny, "iDirectionIncrementInDegrees": dx, "jDirectionIncrementInDegrees": dy}
    message = eccodes.codes_grib_new_from_samples("regular_ll_sfc_grib1")
    eccodes.codes_set_key_vals(message, keys)
    content = b""
    for variable in request["variable"]:
        name, value = FIELDS[variable]
        eccodes.codes_set(message, "shortName", name)
        eccodes.codes_set_values(message, np.full(nx * ny, float(value)))
        for day in request["day"]:
            for clock in request["time"][: last_hour + 1]:
                eccodes.codes_set(message, "dataDate", int(request["year"][0] + request["month"][0] + day))
                eccodes.codes_set(message, "dataTime", int(clock.replace(":", "")))
                content += eccodes.codes_get_message(message)
    eccodes.codes_release(message)
    return content


class DataStore:
    """``refuse`` may answer a submission itself. ``fail`` may give the reason why a submitted job fails."""

    def __init__(self, url):
        self.url = url
        self.jobs, self.polls, self.outages = [], [], []
        self.refuse = self.fail = lambda request: None
        self.last_hour = 23
        self.expired = set()
        self.files = {}

    def __call__(self, request):
        parts = request.path.strip("/").split("/")
        if parts[0] == "files":
            assert "PRIVATE-TOKEN" not in request.headers
            return 200, {}, self.files[int(parts[1])]
        if parts[1] == "catalogue":
            return 200, {}, {"messages": []}
        if request.headers.get("PRIVATE-TOKEN") != KEY:
            return 401, {}, {"title": "Authentication failed", "detail": "operation not allowed"}
        if self.outages and (outage := self.outages.pop(0)):
            return outage
        if parts[-1] == "execution":
            return self.refuse(request.json["inputs"]) or self.submit(request.json["inputs"])
        return self.job(int(parts[4]), parts[-1] == "results") if parts[3] == "jobs" else (200, {}, {"id": "x"})

    def submit(self, request):
        self.jobs.append(request)
        self.polls.append(0)
        return 201, {}, {"links": [{"rel": "monitor", "href": f"{self.url}/api/retrieve/v1/jobs/{len(self.jobs) - 1}"}]}

    def job(self, number, wants_results):
        if number in self.expired:
            return 404, {}, {"title": "job not found"}
        failure = self.fail(number)
        if wants_results and failure:
            return 400, {}, {"title": f"The job has {failure[0]}", "traceback": failure[1]}
        if wants_results:
            self.files[number] = grib(self.jobs[number], self.last_hour)
            size = len(self.files[number])
            return 200, {}, {"asset": {"value": {"href": f"{self.url}/files/{number}", "file:size": size}}}
        self.polls[number] += 1
        states = ["accepted", "accepted", "accepted", "running", failure[0] if failure else "successful"]
        links = [{"rel": "self", "href": f"{self.url}/api/retrieve/v1/jobs/{number}"}]
        return 200, {}, {"status": states[min(self.polls[number], 5) - 1], "links": links}

    def months(self):
        return [job["month"][0] for job in self.jobs]


@pytest.fixture
def cds(scripted, tmp_path, monkeypatch):
    monkeypatch.setenv("CDSAPI_RC", str(tmp_path / "key"))
    for name in ("CDSAPI_URL", "CDSAPI_KEY"):
        monkeypatch.delenv(name, raising=False)
    (tmp_path / "key").write_text(f"url: {scripted.url}/api\nkey: {KEY}\n")
    scripted.answer = DataStore(scripted.url)
    return scripted.answer


@pytest.fixture
def path(tmp_path):
    return tmp_path / "store/era5-2016.nc"


@pytest.mark.parametrize("grid", [GRID, Grid(-12, 33, 0.3, 0.3, 5, 4)])
def test_a_cutout_is_retrieved_month_by_month(cds, path, waits, monkeypatch, grid):
    monkeypatch.setenv("SITEGRID_MIRROR", str(path.parent / "no-mirror"))
    said = []
    retrieve_cutout(grid, HOURS, path, said.append)
    assert [(job["month"], job["day"]) for job in cds.jobs] == [(["01"], ["31"]), (["02"], ["01"])]
    assert said[:3] == [
        "ERA5 2016-01: queued at the CDS, 0 min so far",
        "ERA5 2016-01: being prepared at the CDS, 0 min so far",
        "ERA5 2016-01: downloading 0.0 MB",
    ]
    assert waits[:4] == [1, 1.5, 2.25, 3.375]
    weather = Weather.check([str(path)], HOURS)
    chunk = next(weather.chunks([*WIND, *SOLAR, *RUNOFF], HOURS, np.array([0])))
    values = chunk.drop_vars(["solar_altitude", "solar_azimuth"]).to_array().mean(["time", "cell"])
    assert values.values == pytest.approx([10, 2e-4, 900, 300, 200, 0.2, 280, 1e-4], rel=1e-4)
    assert (weather.grid, weather.warnings, list(path.parent.iterdir())) == (grid, [], [path])
    assert atlite.Cutout(path).dx == pytest.approx(grid.dx)


def test_the_file_has_the_usual_permissions_and_only_the_months_asked_for(cds, path):
    hours = HOURS[:24].append(HOURS[:24] + pd.Timedelta(days=60))
    before = os.umask(0o022)
    try:
        retrieve_cutout(GRID, hours, path)
    finally:
        os.umask(before)
    assert (path.stat().st_mode & 0o777, cds.months()) == (0o644, ["01", "03"])


def test_a_finished_month_is_kept_when_the_next_fails(cds, path):
    cds.fail = lambda number: ("failed", "MARS returned no data") if number == 1 else None
    with pytest.raises(InputError, match="could not serve the request: The job has failed MARS returned no data"):
        retrieve_cutout(GRID, HOURS, path)
    assert not path.exists()
    retrieve_cutout(GRID, HOURS, path)
    assert cds.months() == ["01", "02", "02"] and read_weather(path).indexes["time"].equals(HOURS)


@pytest.mark.parametrize(("expired", "months"), [(set(), ["01"]), ({0}, ["01", "01"])])
def test_a_stopped_run_keeps_its_place_in_the_queue(cds, path, expired, months):
    def stop(message):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        retrieve_cutout(GRID, HOURS[:24], path, stop)
    cds.expired = expired
    retrieve_cutout(GRID, HOURS[:24], path)
    assert cds.months() == months


def test_it_backs_off_while_the_cds_is_down_or_its_queue_is_full(cds, path, waits):
    cds.outages = [
        (502, {}, b""),
        (200, {}, b"<html>Maintenance</html>"),
        (429, {"Retry-After": 17}, {"title": "wait"}),
    ]
    full = ("rejected", "Number queued requests for this dataset is temporarily limited.")
    cds.fail = lambda number: full if number < 2 else None
    retrieve_cutout(GRID, HOURS[:24], path)
    assert [seconds for seconds in waits if seconds in (2, 4, 17)] == [2, 4, 17, 2, 4]
    assert cds.months() == ["01"] * 3


def test_a_long_outage_ends_with_advice(cds, path, waits):
    cds.outages = [(503, {}, b"")] * ATTEMPTS
    with pytest.raises(InputError, match="the CDS is busy or cannot be reached .*finished months are kept"):
        retrieve_cutout(GRID, HOURS, path)
    assert waits == [2, 4, 8, 16, 32, 64, 128, 256, 512, 600, 600]


def test_a_licence_that_was_not_accepted(cds, path, waits):
    cds.refuse = lambda request: (403, {}, {"title": "required licences not accepted"})
    with pytest.raises(InputError, match="not accepted a licence.*datasets/reanalysis-era5-single-levels"):
        retrieve_cutout(GRID, HOURS, path)
    assert waits == []


def test_a_request_that_is_too_large_is_split_and_else_explained(cds, path):
    refusal = (403, {}, {"title": "cost limits exceeded", "detail": "Your request is too large, please reduce it."})
    cds.refuse = lambda request: refusal
    with pytest.raises(InputError, match="too large, even for one month of one variable. Use narrower `bounds`"):
        retrieve_cutout(GRID, HOURS[:24], path)
    cds.refuse = lambda request: refusal if len(request["variable"]) > 1 else None
    retrieve_cutout(GRID, HOURS[:24], path)
    assert len(cds.jobs) == len(FIELDS) and read_weather(path).wnd100m.mean() == 10


def test_a_month_that_the_cds_has_only_in_part_is_not_kept(cds, path):
    cds.last_hour = 17
    with pytest.raises(InputError, match="sent for 2016-01 cannot be used. It lacks 2016-01-31 18:00"):
        retrieve_cutout(GRID, HOURS, path)
    assert not [file for file in path.parent.rglob("*") if file.is_file()]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "needs an account"),
        ("", "needs an account"),
        ("url: {url}/api\nkey:\n", "needs an account"),
        ("url: {url}/api\nkey: 1234:abcd\n", "old CDS"),
        ("url: {url}/api/v2\nkey: abcd\n", "old CDS"),
        ("url: {url}/api\nkey: “abcd”\n", "not well formed"),
        ("url: {url}/api\nkey: abcd\n", "rejects your key"),
    ],
)
def test_a_missing_old_or_wrong_key_is_refused_before_any_request(cds, path, tmp_path, content, message):
    (tmp_path / "key").unlink()
    if content is not None:
        (tmp_path / "key").write_text(content.format(url=cds.url), encoding="utf-8")
    for action in (check_key, lambda: retrieve_cutout(GRID, HOURS, path)):
        with pytest.raises(InputError, match=message) as error:
            action()
        assert "abcd" not in str(error.value) and str(tmp_path / "key") in str(error.value)
    assert cds.jobs == []


def test_a_good_key_passes_and_an_outage_only_warns(cds, tmp_path, monkeypatch, caplog):
    (tmp_path / "key").unlink()
    monkeypatch.setenv("CDSAPI_URL", f"{cds.url}/api")
    monkeypatch.setenv("CDSAPI_KEY", KEY)
    check_key()
    assert caplog.messages == []
    cds.outages = [(503, {}, b"")]
    check_key()
    assert "cannot be reached to check the key" in caplog.text


def test_checking_the_key_imports_no_large_library():
    code = "import sys, sitegrid.inputs.remote.cds_client; print({'numpy', 'pandas', 'xarray'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
