import pandas as pd
import pytest

from sitegrid.core.files import atomic
from sitegrid.core.store import load_table, save_table
from sitegrid.core.timeline import chunked, study_hours


def test_names_stay_text_for_a_spreadsheet_and_come_back_unchanged(tmp_path):
    names = ["=1+1", "-2", "@x", "'quoted", "007", "NA", "nan", 'a,"b"']
    table = pd.DataFrame({"site": names, "country": "NA", "=lon": -1.5})
    save_table(table, tmp_path / "t.csv")
    lines = (tmp_path / "t.csv").read_text().splitlines()
    assert lines[:3] == ["site,country,'=lon", "'=1+1,NA,-1.5", "'-2,NA,-1.5"]
    pd.testing.assert_frame_equal(load_table(tmp_path / "t.csv"), table)


def test_a_failed_write_keeps_the_old_file_and_leaves_nothing_else(tmp_path):
    (tmp_path / "result").write_text("old")
    with pytest.raises(OSError, match="disk full"), atomic(tmp_path / "result") as scratch:
        scratch.write_text("half")
        raise OSError("disk full")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("result", "old")]


def test_ten_years_have_the_papers_periods_and_chunks_do_not_grow_with_them():
    decade = study_hours(range(2010, 2020))
    assert (len(decade), len(decade) // 3, len(study_hours([2016]))) == (87_648, 29_216, 8784)
    chunks = list(chunked(decade, width=34_000))
    assert {len(chunk) for chunk in chunks} == {96}
    assert chunks[0].append(chunks[1:]).equals(decade)
