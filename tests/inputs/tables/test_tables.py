from dataclasses import replace

import pandas as pd
import pytest
from support import table_file

from sitegrid.core.errors import InputError
from sitegrid.inputs.tables.names import keyword
from sitegrid.inputs.tables.system import read_sites, read_targets
from sitegrid.inputs.tables.table_file import TableFile
from sitegrid.inputs.tables.zones import read_buses, read_links

PLAIN = "site,country,lon,lat,potential_gw\nSørvest A,NO,3.5,57.9,1.5\n007,NA,-13,-22.25,2\n"
EXPECTED = {
    "Sørvest A": {"country": "NO", "lon": 3.5, "lat": 57.9, "potential_gw": 1.5, "legacy_gw": 0},
    "007": {"country": "NA", "lon": -13, "lat": -22.25, "potential_gw": 2, "legacy_gw": 0},
}


@pytest.mark.parametrize(
    ("content", "encoding"),
    [
        *((PLAIN, encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252")),
        (PLAIN.replace(",", ";").replace(".", ","), "utf-8"),
        (PLAIN.replace(",", "\t").replace("\n", "\r\n"), "utf-8"),
        (PLAIN.replace(",", " , ").replace(" A", "\xa0A").replace("NO", "no"), "utf-8"),
        ("Lease areas, 2026\n\n" + PLAIN.replace("\n007", "\n,,,,\n\n007") + "# end\n", "utf-8"),
        (
            'Latitude,Longitude,Site,Country,Potential (MW),Owner\n57.9,3.5,Sørvest A,NO,"1,500",x\n'
            "-22.25,-13,007,NA,2000,\n",
            "utf-8",
        ),
    ],
)
def test_the_same_table_however_it_was_saved(tmp_path, content, encoding):
    assert read_sites(table_file(tmp_path, content, encoding)).to_dict("index") == EXPECTED


def test_a_workbook_with_a_cover_sheet_and_a_title(tmp_path):
    with pd.ExcelWriter(tmp_path / "t.xlsx") as book:
        pd.DataFrame({"About": ["Lease areas"]}).to_excel(book, sheet_name="Cover")
        table = pd.DataFrame.from_dict(EXPECTED, orient="index").rename_axis("site")
        table.to_excel(book, sheet_name="Sites", startrow=2, startcol=1)
    assert read_sites(TableFile(tmp_path / "t.xlsx")).to_dict("index") == EXPECTED


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (PLAIN.replace("lat,", "y,"), "the column `lat` is missing"),
        (PLAIN.replace("potential_gw", "potential"), "Did you mean `potential_gw`"),
        (PLAIN.replace("_gw\n", "_gw,legacy_g\n"), "Did you mean `legacy_gw`"),
        (PLAIN.replace("_gw\n", "_gw,potential_mw\n"), "`potential_gw` is given twice"),
        (PLAIN.replace("57.9", "157.9"), "line 2: `lat` is 157.9, but must be at most 90"),
        (PLAIN.replace("1.5", "big"), "line 2: 'big' under 'potential_gw' is not a number"),
        (PLAIN.replace("1.5", "inf"), "line 2: 'inf' .* is not a number"),
        (PLAIN.replace("1.5", ""), "line 2: `potential_gw` is empty"),
        (PLAIN.replace("1.5", "1,5"), "line 2: the row has more values"),
        (PLAIN.replace("NO", "Norwey"), "line 2: 'Norwey' is not a country's code .* Did you mean NO"),
        ("Title\n\n" + PLAIN.replace("007", "Sørvest A"), "line 5: Sørvest A appears twice"),
        (
            PLAIN.replace("_gw\n", "_gw,legacy_gw\n").replace("1.5", "1.5,2"),
            "line 2: .* more legacy capacity than potential",
        ),
    ],
)
def test_a_fault_names_the_file_the_key_and_the_line(tmp_path, content, message):
    with pytest.raises(InputError, match=rf"table.csv \(inputs.thing\).*{message}"):
        read_sites(table_file(tmp_path, content))


def test_a_mark_that_could_be_either_needs_the_setting(tmp_path):
    content = "country;target_mw\nUK;1.500\n"
    with pytest.raises(InputError, match="set `inputs.thing.decimal`"):
        read_targets(table_file(tmp_path, content))
    assert read_targets(table_file(tmp_path, content, decimal=",")).to_dict() == {"GB": 1.5}
    assert read_targets(table_file(tmp_path, content, decimal=".")).to_dict() == {"GB": 0.0015}


@pytest.mark.parametrize(("name", "encoding"), [("Гету", "cp1251"), ("海上风电", "gbk"), ("カシス", "cp932")])
def test_another_code_page_is_not_read_as_nonsense(tmp_path, name, encoding):
    file = table_file(tmp_path, PLAIN.replace("Sørvest A", name), encoding)
    with pytest.raises(InputError, match="set `inputs.thing.encoding`"):
        read_sites(file)
    assert read_sites(replace(file, encoding=encoding)).index[0] == name


def test_thousands_set_off_by_a_no_break_space(tmp_path):
    assert read_targets(table_file(tmp_path, "country;target_mw\nFR;57\u202f000,5\n")).to_dict() == {"FR": 57.0005}


def test_a_failed_formula_does_not_take_the_default(tmp_path):
    with pytest.raises(InputError, match="line 2: `legacy_gw` is '#N/A'; give a number, or leave it blank for 0"):
        read_sites(table_file(tmp_path, PLAIN.replace("_gw\n", "_gw,legacy_gw\n").replace("1.5", "1.5,#N/A")))


def test_a_value_may_not_apply_but_its_formula_may_not_fail(tmp_path):
    assert read_buses(table_file(tmp_path, "country,co2_1990_mt\nDE,n/a\n"), ["DE"]).co2_1990_mt.isna().all()
    with pytest.raises(InputError, match="line 2: `co2_1990_mt` is '#REF!'; give a number, or leave it blank$"):
        read_buses(table_file(tmp_path, "country,co2_1990_mt\nDE,#REF!\n"), ["DE"])


def test_a_keyword_is_the_same_with_composed_and_separate_accents():
    assert keyword("E\u0301olien en mer") == keyword("\u00c9olien en mer") == "\u00e9olien_en_mer"


def test_faults_of_the_grid(tmp_path):
    with pytest.raises(InputError, match="line 3: this border appears twice"):
        read_links(table_file(tmp_path, "from,to,technology,capacity_gw\nDE,FR,ac,1\nFR,DE,AC,2\n"))
    with pytest.raises(InputError, match="no row for FR"):
        read_buses(table_file(tmp_path, "country,co2_1990_mt\nDE,1\n"), ["DE", "FR"])


def test_power_without_a_unit_needs_the_setting_or_a_row_of_units(tmp_path):
    bare = PLAIN.replace("potential_gw", "Potential")
    with pytest.raises(InputError, match="may be in MW or GW.*set `inputs.thing.unit`"):
        read_sites(table_file(tmp_path, bare))
    assert read_sites(table_file(tmp_path, bare, unit="GW")).to_dict("index") == EXPECTED
    below = bare.replace("Potential\n", "Potential\n,,°E,°N,[MW]\n")
    assert read_sites(table_file(tmp_path, below)).potential_gw.tolist() == [0.0015, 0.002]
    with pytest.raises(InputError, match="'potential_gw' is said to be in GW and in MW"):
        read_sites(table_file(tmp_path, below.replace("Potential", "potential_gw")))


def test_a_country_that_looks_like_a_unit_is_a_row(tmp_path):
    table = read_buses(table_file(tmp_path, "country,co2_1990_mt\nMT,\nTWN,1\n"), ["MT", "TW"])
    assert table.co2_1990_mt.fillna(-1).to_dict() == {"MT": -1, "TW": 1}


@pytest.mark.parametrize(
    "content",
    [
        PLAIN + "\nSource: the lease register\n",
        PLAIN.replace("lon,lat,potential_gw", 'Longitude (deg),Lat (N),"Potential\n(GW)"'),
        PLAIN.replace("\n007", "\nsite,country,lon,lat,potential_gw\n007"),
        "".join(f'"{line}"\n' for line in PLAIN.splitlines()),
    ],
    ids=["footnote", "wrapped header", "repeated header", "each line in quotes"],
)
def test_what_spreadsheets_add(tmp_path, content):
    assert read_sites(table_file(tmp_path, content)).to_dict("index") == EXPECTED


def test_an_open_quote_does_not_swallow_rows(tmp_path):
    with pytest.raises(InputError, match="line 2: is not a well-formed table: a quote is not closed"):
        read_targets(table_file(tmp_path, 'country,target_gw,remark\nDE,1,"see\nFR,2,\n'))
