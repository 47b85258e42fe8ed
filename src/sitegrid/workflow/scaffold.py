"""A new study's folder: the demo's config with every setting explained, and copies of its tables and profile."""

import re
import shutil
import textwrap
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import yaml
from pydantic_core import to_jsonable_python

from sitegrid.companions.models import MODELS
from sitegrid.config.assumptions import PLANNING, PLANNING_TECHNOLOGIES, WIND_CLASS_KEYS
from sitegrid.config.base import Settings
from sitegrid.config.sources import Source
from sitegrid.config.stages import TOTAL
from sitegrid.config.study import Study, load_study
from sitegrid.config.validation import section_of
from sitegrid.core.errors import InputError, listing
from sitegrid.core.files import atomic, write_text
from sitegrid.workflow.configs import CONFIG, read_config
from sitegrid.workflow.home import snakefile

_TABLES = "tables"
_PROFILE = "profiles/slurm/config.yaml"
_INTRODUCTION = f"""\
# A sitegrid study. Run it in this folder with: sitegrid run -j 2
#
# As written it is the demo, whose weather, zones, depths, farms and load are synthetic. Its fleet, grid and emissions
# in {_TABLES}/ are round figures, its targets those of Radu et al., and its costs technology-data's for 2030.
# Replace them with your own. `inputs.technologies` names that copy of the costs, so it does not follow `assumptions`.
# A setting behind a # shows its default. An input is a path, an address or a built-in data set. To say how a table
# is read, write it as {{path: load.csv, timezone: UTC}}: the config reference lists the keys under "Source".
"""
_NETWORK_STUDY = """\
# A sitegrid study in your own PyPSA network. Run it in this folder with: sitegrid run -j 2
name: {name}
inputs:
  network: {network}
siting:
  # How many generators to select. These are a proposal: those with existing capacity, and half of the others.
  quotas: {quotas}
sweeps:
  # The other schemes are PROD and COMP.
  - {{schemes: [LCOE, VALUE], partitioned: {partitioned}}}
# It hands a model that it cannot solve to HiGHS.
solver: staged
"""


def create_study(folder: Path) -> list[str]:
    """Write the study, and return the names of its files. Nothing that exists is overwritten."""
    home = snakefile().parent
    config = read_config(home / "config/config.yaml")
    copies = {}
    for key, source in load_study(config).inputs.sources().items():
        if source.path:
            config["inputs"][key] = f"{_TABLES}/{key}.csv"
            copies[config["inputs"][key]] = home / source.path
    copies[_PROFILE] = home / _PROFILE
    return _write(folder, _INTRODUCTION + "\n".join(_section(Study, config, "", PLANNING)) + "\n", copies)


def copy_example(folder: Path, model: str) -> list[str]:
    """Write a companion model's example, and return the names of its files."""
    home = snakefile().parent
    text = (home / f"config/{model}.yaml").read_text(encoding="utf-8")
    sources = MODELS[model](**yaml.safe_load(text)[model]).sources().values()
    paths = [source.path for listed in sources for source in listed if source.path]
    copies = {path.replace(f"resources/{model}/", f"{_TABLES}/"): home / path for path in paths}
    return _write(folder, text.replace(f"resources/{model}/", f"{_TABLES}/"), copies)


def create_tutorial(folder: Path) -> list[str]:
    """Write the tutorial's study, with made-up weather and load."""
    # Imported here, since xarray would slow every other command.
    from sitegrid.datasets.tutorial import write_load, write_weather

    home = snakefile().parent
    samples = home / "resources/tutorial"
    copies = {name: samples / name for name in ("leases.csv", "parks.geojson", f"{_TABLES}/buses.csv")}
    copies[f"{_TABLES}/technologies.csv"] = home / PLANNING_TECHNOLOGIES
    generated = {"era5.nc": write_weather, "load.csv": write_load}
    _refuse_to_overwrite(folder, generated)
    names = _write(folder, (samples / CONFIG).read_text(encoding="utf-8"), copies)
    for name, write in generated.items():
        write(folder / name)
    return [*names, *generated]


def create_network_study(folder: Path, network: Path) -> list[str]:
    """Write a study of the network's own offshore generators. The network stays where it is."""
    # Imported here, since PyPSA would slow every other command.
    from sitegrid.workflow.network_study import proposed_quotas

    quotas = proposed_quotas(network)
    name = re.sub(r"[^\w.-]+", "-", folder.resolve().name).strip(".-") or "my-study"
    settings = {
        "name": name,
        "network": str(network.expanduser().resolve()),
        "quotas": quotas,
        "partitioned": TOTAL not in quotas,
    }
    return _write(folder, _NETWORK_STUDY.format(**{key: _flow(value) for key, value in settings.items()}), {})


def _refuse_to_overwrite(folder: Path, names: Iterable[str]) -> None:
    if taken := [name for name in names if (folder / name).exists()]:
        raise InputError(f"{folder} already holds {listing(taken)}. Choose another folder.")


def _write(folder: Path, config: str, copies: Mapping[str, Path]) -> list[str]:
    _refuse_to_overwrite(folder, [CONFIG, *copies])
    for name, original in copies.items():
        with atomic(folder / name) as scratch:
            # Without the permissions, which in a read-only install would forbid editing.
            shutil.copyfile(original, scratch)
    write_text(config, folder / CONFIG)
    return [CONFIG, *copies]


def _flow(value: Any) -> str:
    """A value as YAML on one line."""
    listed = yaml.safe_dump([to_jsonable_python(value)], default_flow_style=True, sort_keys=False, width=10**6)
    return listed.strip()[1:-1]


def _section(
    model: type[Settings], given: Mapping[str, Any], indent: str, planning: Mapping[str, Any]
) -> Iterator[str]:
    """The lines of a section: each setting under its explanation, and behind a # unless it is ``given``.

    ``planning`` holds the section's defaults that differ under `assumptions: planning`.
    """
    for key, field in model.model_fields.items():
        inner = section_of(field.annotation)
        if not indent:
            yield ""
        explanation = " ".join((field.description or (inner and inner.__doc__) or "").split())
        yield from textwrap.wrap(explanation, 118, initial_indent=f"{indent}# ", subsequent_indent=f"{indent}# ")
        if inner and isinstance(given.get(key), list):
            yield f"{indent}{key}:"
            yield from (f"{indent}  - {_flow(item)}" for item in given[key])
        elif inner and inner is not Source and (key in given or isinstance(field.default, inner)):
            # A section without any setting would be null, so one is written out. It must suit both `assumptions`.
            inner_planning = planning.get(key, {})
            unsuitable = {*inner_planning, *WIND_CLASS_KEYS}
            first, default = next(item for item in inner.model_fields.items() if item[0] not in unsuitable)
            value = {} if isinstance(default.default, Settings) else default.default
            yield f"{indent}{key}:"
            yield from _section(inner, given.get(key) or {first: value}, indent + "  ", inner_planning)
        elif key in given:
            yield f"{indent}{key}: {_flow(given[key])}"
        else:
            yield f"{indent}# {key}: {_flow(planning.get(key, field.default))}"
