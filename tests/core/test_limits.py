import zipfile

import pytest
import xarray as xr
from support import cutout

from sitegrid import InputError, read_demand, read_weather
from sitegrid.core import limits
from sitegrid.core.timeline import study_hours
from sitegrid.inputs.geography.shapes import read_shapes
from sitegrid.workflow.configs import read_config


@pytest.mark.parametrize("read", [read_demand, read_shapes])
def test_a_file_past_its_limit_is_refused_unread(tmp_path, read):
    with (tmp_path / "huge").open("wb") as sparse:
        sparse.truncate(5 * limits.GB)
    with pytest.raises(InputError, match="huge is too large: 5 GB, and the limit is 4 GB"):
        read(tmp_path / "huge")


@pytest.mark.parametrize("read", [read_demand, read_weather, read_shapes])
def test_an_archive_past_its_limits_is_refused_unpacked(tmp_path, read):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("xl/data.nc", b"CDF\x01")
        archive.filelist[0].file_size = 300 * limits.MB
    with pytest.raises(InputError, match="expands to 300 MB, and the limit for an archive of its size is 250 MB"):
        read(tmp_path / "a.zip")
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for number in range(limits.ARCHIVE_MEMBERS + 1):
            archive.writestr(str(number), b"")
    with pytest.raises(InputError, match="holds 10,001 files, and the limit is 10,000"):
        read(tmp_path / "a.zip")


def test_an_endless_line_and_a_mistyped_year(tmp_path):
    (path := tmp_path / "load.csv").write_text("x" * (limits.LINE_CHARACTERS + 1))
    with pytest.raises(InputError, match="line 1: the line is longer than the limit"):
        read_demand(path)
    path.write_text("time_utc,DE\n2015-01-01 00:00,1\n2015-01-01 01:00,1\n9015-01-01 02:00,1\n")
    with pytest.raises(InputError, match="line 4: with '9015-01-01 02:00' the times span more than 300 years"):
        read_demand(path)


def test_weather_too_large_for_memory_can_be_read_in_part(tmp_path, monkeypatch):
    path = cutout(tmp_path / "w.nc", study_hours([2015]), range(10), range(10), wnd100m=7)
    monkeypatch.setattr(limits, "LOADED_WEATHER_BYTES", limits.MB)
    with pytest.raises(InputError, match="would take 3.504 MB of memory, and the limit is 1 MB. Choose a part"):
        read_weather(path)
    part = read_weather(path, bounds=(0, 0, 1, 1)).wnd100m
    assert part.shape == (8760, 2, 2) and part.equals(xr.full_like(part, 7))


def aliases(form):
    return "a0: &a0 {x: 1}\n" + "".join(f"a{n}: &a{n} {form % ', '.join([f'*a{n - 1}'] * 9)}\n" for n in range(1, 9))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: " + "[" * 100_000, "nested deeper than the limit of 20 levels"),
        ("a: &a [*a]", "nested deeper"),
        (aliases("[%s]"), "more than the limit of 100,000 values"),
        (aliases("{<<: [%s]}"), "more than the limit of 100,000 values"),
        ("#" * 2_000_000, "too large: 2 MB, and the limit is 1 MB"),
        ("a: 1\nb:\n\tc: 2", "line 3 is not valid YAML"),
        ("a: 1\nb: 2\na: 3", "line 3: `a` appears twice"),
    ],
    ids=["deep", "circular", "aliases", "merges", "large", "tab", "repeated key"],
)
def test_a_config_past_a_limit_or_at_fault(tmp_path, text, message):
    (tmp_path / "config.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        read_config(tmp_path / "config.yaml")
