"""The made-up weather and load of the tutorial: Bass Strait in April 2023."""

from pathlib import Path

import numpy as np
import pandas as pd

from sitegrid.core.files import write_text
from sitegrid.core.geometry import Grid
from sitegrid.core.timeline import study_hours
from sitegrid.datasets.synthetic_weather import write_cutout


def write_weather(path: Path) -> None:
    write_cutout(Grid.covering((143, -41, 149, -38), 0.25), study_hours([2023], [4]), 1, path)


def write_load(path: Path) -> None:
    """Half-hourly load around 4 GW, in local time and with the day first, as a system operator might publish it."""
    times = pd.date_range("2023-04-01", "2023-04-30 23:30", freq="30min", tz="UTC").tz_convert("Australia/Melbourne")
    hour_of_day = times.hour + times.minute / 60
    load_mw = 4000 + 600 * np.cos(2 * np.pi * (hour_of_day - 17) / 24)
    table = pd.DataFrame({"Time": times.strftime("%d/%m/%Y %H:%M"), "Demand (MW)": load_mw})
    write_text(table.to_csv(index=False, float_format="%.1f", lineterminator="\n"), path)
