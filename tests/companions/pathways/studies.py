"""Studies as a config gives them, without Snakemake."""

import numpy as np
import pandas as pd
import yaml
from support import ROOT

from sitegrid.companions.pathways import built_in, catalogue
from sitegrid.companions.pathways.config import Pathways
from sitegrid.companions.pathways.model import Model
from sitegrid.companions.pathways.system import read_system
from sitegrid.inputs.tables.sheets import TableFile
from sitegrid.workflow.configs import merged


def shipped(name, folder, mirror=None, **changes):
    """The model of config/NAME.yaml."""
    settings = Pathways(**merged(yaml.safe_load((ROOT / f"config/{name}.yaml").read_text())["pathways"], changes))
    dataset = settings.inputs.series.dataset
    series = built_in.series(dataset, {file: f"{mirror}/{file}" for file in catalogue.FILES[dataset]})
    series.to_csv(folder / "series.csv", index=False)
    paths = {
        key: ROOT / source.path if source.path else folder / "series.csv" for key, source in settings.inputs if source
    }
    return Model(read_system({key: [TableFile(path, key)] for key, path in paths.items()}), settings)


TECHNOLOGIES = """technology,kind,variable_eur_per_mwh,charge_efficiency
base,thermal,20,
peak,thermal,80,
wind,wind,,
solar,solar,,
hydro,hydro,,
pumps,storage,,0.8
"""
VARIABLES = "variable,plant,parameter,low,high\nfleet,vehicles,centile,1,100\n"


def files(folder, plants, series=None, **tables):
    """A user's files. Plants are CSV or a list of rows. A series is a number, or any run of hours that repeats."""
    columns = {name: np.resize(values, 8760) for name, values in ({"demand": 100} | (series or {})).items()}
    texts = {"technologies": TECHNOLOGIES, "variables": VARIABLES, "series": pd.DataFrame(columns).to_csv(index=False)}
    texts["plants"] = plants if isinstance(plants, str) else pd.DataFrame(plants).to_csv(index=False)
    for key, text in (texts | tables).items():
        (folder / f"{key}.csv").write_text(text)
    return {key: [TableFile(folder / f"{key}.csv", f"pathways.inputs.{key}")] for key in texts | tables}


def small(folder, plants, series=None, years=1, settings=None, **tables):
    found = files(folder, plants, series, **tables)
    section = {
        "inputs": {key: str(file.path) for key, (file,) in found.items()},
        "horizon": {"last_year": 2014 + years},
    }
    return Model(read_system(found), Pathways(**merged(section, settings or {})))


def plant(name, technology, capacity_mw, **others):
    return {"plant": name, "technology": technology, "capacity_mw": capacity_mw, **others}
