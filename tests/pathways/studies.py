"""Studies as a config gives them, without Snakemake."""

import yaml
from support import ROOT

from sitegrid.config.pathways import Pathways
from sitegrid.inputs.sheets import TableFile
from sitegrid.pathways import built_in, catalogue
from sitegrid.pathways.model import Model
from sitegrid.pathways.system import read_system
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
