"""Seeded random tables, saved in every combination of the ways in which people save them."""

import codecs
import csv
import io
import random

import numpy as np
import openpyxl
import pandas as pd
import pytest

from sitegrid import InputError, read_demand
from sitegrid.inputs.tables.system import read_sites
from sitegrid.inputs.tables.table_file import TableFile

NAMES = ["Sørvest", "007", "NA", "a,b", "x;y", 'The "Bank"', "Côte d'Or", "1.5", "nan", "N°2", "=A1", "Öland | east"]
COUNTRIES = {"NO": "NOR", "NA": "NAM", "GB": "UK", "GR": "EL", "TW": "TWN", "MT": "MLT", "BR": "BRA"}
DATES = ["%Y-%m-%d %H:%M", "%d.%m.%Y %H:%M", "%m/%d/%Y %I:%M:%S %p", "%d-%b-%Y %H:%M", "%Y/%m/%d %H:%M", "%Y%m%d%H%M"]


def spelt(rng, text):
    return rng.choice([str, str.upper, str.lower])(text)


def save(rng, path, header, rows):
    """Write the table in a random dialect. Floats are written in it; text stays as it is."""
    order = rng.sample(range(len(header)), len(header))
    table = [[row[column] for column in order] for row in [header, *rows]]
    for _ in range(rng.randrange(3)):
        table.insert(rng.randint(1, len(table)), rng.choice([[], [""] * len(header)]))
    table = rng.choice([[], [["Our study; draft 2, for review"]], [["Données"], []]]) + table
    if rng.random() < 0.2:
        book = openpyxl.Workbook()
        for row in table:
            book.active.append(row)
        for cell in (cell for row in book.active for cell in row if cell.data_type == "f"):
            cell.data_type = "s"
        book.save(path)
        return path
    delimiter = rng.choice(",;\t|")
    mark, pad = rng.choice("." if delimiter == "," else ".,"), rng.choice(["", " "])
    group = rng.choice(["", "\xa0", "." if mark == "," else ","])

    def cell(value):
        text = f"{value:,.4f}".translate({44: group, 46: mark}) if isinstance(value, float) else str(value)
        return f"{pad}{text}{pad}"

    stream = io.StringIO()
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    writer = csv.writer(stream, delimiter=delimiter, quoting=quoting, lineterminator=rng.choice(["\n", "\r\n"]))
    writer.writerows([map(cell, row) for row in table])
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
    path.write_bytes(codecs.BOM_UTF16_BE * (encoding == "utf-16-be") + stream.getvalue().encode(encoding))
    return path


def random_sites(rng, path):
    names = rng.sample(NAMES, rng.randint(1, len(NAMES)))
    sites = [
        [
            name,
            rng.choice(list(COUNTRIES)),
            *(round(rng.uniform(*ends), 4) for ends in ((-180, 180), (-90, 90), (1, 9))),
        ]
        for name in names
    ]
    unit, factor = rng.choice([("potential_gw", 1), ("Potential (MW)", 1000), ("potential [kW]", 1e6)])
    header = [spelt(rng, name) for name in ("site", "country", "lon", "Latitude", unit, "Remark")]
    rows = [[s[0], spelt(rng, rng.choice([s[1], COUNTRIES[s[1]]])), *s[2:4], s[4] * factor, "x"] for s in sites]
    return sites, save(rng, path, header, rows)


def test_sites_come_back_however_they_were_saved(tmp_path):
    for seed in range(80):
        sites, path = random_sites(random.Random(seed), tmp_path / "table")
        table = read_sites(TableFile(path)).reset_index()
        assert table.iloc[:, :2].to_numpy().tolist() == [site[:2] for site in sites], seed
        assert table.iloc[:, 2:5].to_numpy() == pytest.approx(np.array([site[2:] for site in sites])), seed


def test_load_comes_back_in_any_dialect_zone_step_and_unit(tmp_path):
    for seed in range(40):
        rng = random.Random(seed)
        zone, start = rng.choice(
            [
                ("Europe/Oslo", "2021-03-27"),
                ("Europe/London", "2020-10-24"),
                ("Australia/Sydney", "2019-04-06"),
                ("America/New_York", "2016-11-05"),
                ("UTC", "2016-02-28"),
            ]
        )
        per_hour, countries = rng.choice([1, 2, 4]), rng.sample(list(COUNTRIES), 3)
        times = pd.date_range(start, periods=48 * per_hour, freq=f"{60 // per_hour}min", tz="UTC")
        load = pd.DataFrame(np.random.default_rng(seed).uniform(300, 9e4, (len(times), 3)).round(1), times, countries)
        unit, factor = rng.choice([("", 1), (" (MW)", 1), (" [GW]", 1e-3), (" in MWh", 1 / per_hour)])
        header = ["Time", *(spelt(rng, rng.choice([country, COUNTRIES[country]])) + unit for country in countries)]
        spelling = rng.choice(DATES)
        stamps = times.tz_convert(zone).strftime(spelling)
        rows = [[stamp, *row] for stamp, row in zip(stamps, (load * factor).to_numpy().tolist(), strict=True)]
        path = save(rng, tmp_path / "table", header, rows[:: rng.choice([1, -1])])
        found = read_demand(path, timezone=zone, day_first=not spelling.startswith("%m"))
        expected = load.resample("h").mean()
        assert found.index.equals(expected.index) and sorted(found) == sorted(countries), seed
        assert found[countries].to_numpy() == pytest.approx(expected.to_numpy(), abs=1e-3), seed


def test_a_damaged_table_is_read_or_refused_and_never_crashes(tmp_path):
    refused = 0
    for seed in range(150):
        rng = random.Random(seed)
        content = bytearray(random_sites(rng, tmp_path / "table")[1].read_bytes())
        for _ in range(3):
            place = rng.randrange(len(content))
            content[place : place + rng.choice([0, 1, 20])] = rng.choice([b"", b'"', b"\n", b";", b"\xff", b"\0", b"e"])
        (tmp_path / "table").write_bytes(content)
        try:
            assert read_sites(TableFile(tmp_path / "table")).notna().all(axis=None), seed
        except InputError as error:
            assert str(tmp_path / "table") in str(error), seed
            refused += 1
    assert 50 < refused < 150
