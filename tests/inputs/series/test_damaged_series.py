"""Seeded damage to series. Anything but a result or an InputError is a fault of the reader."""

import random
import re
from pathlib import Path

import numpy as np
import pytest

from sitegrid import InputError, read_demand

FILES = Path(__file__).parent / "files"
COLUMNS = {"hour_ending_ercot": "ERCOT", "rte_eco2mix": "Consommation", "smard_quarter_hours": "Netzlast"}
COLUMNS |= {"settlement_periods_autumn": "ND", "settlement_periods_spring": "ND", "ninja_point": "electricity"}
ZONES = ["UTC", "Europe/London", "America/Chicago", "America/Santiago", "Australia/Lord_Howe", None]
CELLS = [
    *(
        "",
        "-",
        "0",
        "-1",
        "24",
        "25",
        "60",
        "99",
        "999",
        "1e99",
        "1e-300",
        "9" * 30,
        "٣",
        "²",
        "nan",
        "#",
        '"',
        "\n",
        ",",
        ";",
    ),
    *(
        "24:00",
        "00:00:61",
        "0000",
        "9999",
        "0001-01-01",
        "2021-02-30",
        "+25:00",
        "-05",
        "Z",
        " CEST",
        " DST",
        " p.m.",
        " - ",
    ),
    *("UTC+99", "(GW)", "(", "%", "Hour Ending", "Minute", "Period", "Time Zone", "Country", "Unit"),
]


def damaged(rng, text):
    """Replace some words or numbers, and repeat, drop or swap some lines."""
    lines = text.splitlines()[: rng.choice([2, 3, 12, 120])]
    for _ in range(rng.randint(1, 3)):
        row = rng.choice([0, 1, rng.randrange(len(lines))]) % len(lines)
        words = re.split(r"(\W)", lines[row])
        words[rng.randrange(len(words))] = rng.choice(CELLS)
        lines[row : row + 1] = rng.choice([["".join(words)]] * 5 + [[lines[row]] * 2, [lines[-1]]])
    return "\n".join(lines)


def check_seeds(folder, seeds):
    """Return how many of the damaged files were refused."""
    refused = 0
    samples = sorted(FILES.glob("*.csv"))
    for seed in seeds:
        rng = random.Random(seed)
        sample = rng.choice(samples)
        text = sample.read_text(encoding="utf-8")
        (folder / "load.csv").write_text(damaged(rng, text), encoding="utf-8")
        country = re.search(r"(?m)\A\S.*?,([A-Z]{2})$|$", text.partition("\n")[0])[1] or "US"
        settings = {"timezone": rng.choice(ZONES), "stamps": rng.choice([None, None, "start", "end"])}
        try:
            load = read_demand(folder / "load.csv", countries=[country], column=COLUMNS.get(sample.stem), **settings)
        except InputError as error:
            assert "load.csv" in str(error), seed
            refused += 1
        else:
            assert np.isfinite(load.to_numpy()).all() and (load.to_numpy() >= 0).all(), seed
    return refused


@pytest.mark.filterwarnings("error")
def test_a_damaged_series_is_read_or_refused_and_never_crashes(tmp_path):
    assert 30 < check_seeds(tmp_path, range(120)) < 110
