"""The settings and warnings of tables on their way from a config to the report, and `sitegrid inspect`."""

import json
from dataclasses import fields
from pathlib import Path

import pandas as pd
import pytest
import xarray as xr
import yaml
from support import ROOT, own_study, snakemake

from sitegrid import InputError
from sitegrid.config.sources import Source
from sitegrid.config.study import load_study
from sitegrid.inputs.tables.table_file import TableFile
from sitegrid.workflow.cli import main
from sitegrid.workflow.plan import Plan

FILES = Path(__file__).parent / "files"
SERIES = ROOT / "tests/inputs/series/files"


def test_a_name_that_cannot_be_a_folder_gets_a_proposal():
    with pytest.raises(InputError, match=r"name of a folder.* letters, digits, `-`, `_` and `\.`.* Try `Bass-Strait`"):
        load_study(yaml.safe_load((FILES / "config_name_with_space.yaml").read_text()))


def test_a_misspelt_data_set_is_offered():
    study = load_study(yaml.safe_load((FILES / "config_dataset_capital.yaml").read_text()))
    with pytest.raises(InputError, match="there is no file Bundled .* built-in data set `bundled`"):
        Plan(study.name, {"land": [study.inputs.land]}, ROOT)


def test_built_in_load_is_used_as_published_unless_the_study_says_otherwise():
    for given, kept in ((None, True), (False, False)):
        plan = Plan("study", {"demand": [Source(dataset="open-data", keep_outliers=given)]}, ROOT)
        (settings,) = plan.tables("demand")["demand"]
        assert settings["keep_outliers"] is kept
        assert set(settings) == {field.name for field in fields(TableFile)}


def test_settings_reach_the_readers_and_their_warnings_reach_the_notes_of_the_report(tmp_path):
    config = own_study(tmp_path)
    ends = pd.date_range("2016-02-01 01:00", periods=29 * 24, freq="h", name="time_utc")
    load = pd.DataFrame({"North": 1.0, "Total": 1000.0}, ends)
    load.loc["2016-02-10", "Total"] = 0
    load.to_csv(tmp_path / "demand.csv")
    (tmp_path / "plants.csv").write_text("country,technology,capacity_gw,DateOut\nNamibia,ccgt,1,\nNA,ccgt,2,2012\n")
    config["inputs"]["plants"] = "plants.csv"
    config["inputs"]["demand"] = {"path": "demand.csv", "column": "Total", "stamps": "end", "fill_long_gaps": True}
    build = Path("resources/build/own")
    code, output = snakemake(tmp_path, config, build / "demand.nc", build / "fleet.csv")
    assert code == 0, output
    assert (xr.load_dataset(tmp_path / build / "demand.nc").load_gw == 1).all()
    assert pd.read_csv(tmp_path / build / "fleet.csv").capacity_gw.tolist() == [1]
    notes = " ".join(note for path in (tmp_path / build / "notes").glob("*") for note in json.loads(path.read_text()))
    for text in (
        "NA has zeros in 24 h: 2016-02-09 23:00",
        "from the neighbouring weeks",
        "outside 2016 are not used: 2 GW",
    ):
        assert text in notes and text in output


def inspected(capsys, *arguments):
    assert main(["inspect", *map(str, arguments)]) == 0
    return {line[:15].rstrip(": "): line[15:] for line in capsys.readouterr().out.splitlines()}


def test_inspect_shows_the_choices_for_load(capsys):
    options = ["--countries", "US", "--column", "ERCOT", "--timezone", "America/Chicago", "--no-day-first"]
    facts = inspected(capsys, "demand", SERIES / "hour_ending_ercot.csv", *options)
    assert facts["stamps"] == "each time marks the end of its step (as the file says)"
    assert (facts["dates"], facts["columns"], facts["not used"]) == (
        "month first",
        "'ERCOT' in MW as US",
        "COAST, WEST",
    )
    assert "FI has zeros in 10 h" in inspected(capsys, "demand", SERIES / "load_zeros.csv")["note"]


def test_inspect_shows_the_choices_for_other_series_and_for_tables(capsys):
    facts = inspected(
        capsys, "onshore_series", SERIES / "ninja_point.csv", "--countries", "DK", "--column", "electricity"
    )
    assert (facts["header"], facts["zone"], facts["zone from"]) == ("line 4", "UTC", "the file")
    assert facts["DK"] == "mean 0.415, peak 0.530 p.u.; gaps: none"
    facts = inspected(capsys, "plants", ROOT / "tests/inputs/tables/files/plants_retired.csv")
    assert (facts["rows"], facts["not used"]) == ("3", "Name")
    assert "'Capacity (MW)' in MW as `capacity_gw`" in facts["columns"]
