"""Config files: reading them within the limits, and laying one over another."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from sitegrid.companions.models import MODELS
from sitegrid.core import limits
from sitegrid.core.errors import InputError

CONFIG = "config.yaml"
"""The config of a study's folder."""


def read_config(path: str | Path) -> dict[str, Any]:
    """Read a config before Snakemake does, which sets no limits and does not say where a fault is."""
    limits.check_file(path, limits.CONFIG_BYTES, str(path))
    try:
        text = Path(path).read_text(encoding="utf-8")
        depth = 0
        for event in yaml.parse(text):
            depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
            if depth > limits.CONFIG_DEPTH:
                raise InputError(f"{path} is nested deeper than the limit of {limits.CONFIG_DEPTH} levels.")
        # Before any value is built: a merge key (<<) writes its aliases out.
        limits.check_config(_outline(yaml.compose(text), path, {}), str(path))
        config = yaml.safe_load(text)
    except UnicodeError:
        raise InputError(f"{path} is not text in UTF-8. Save it so.") from None
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        where = f", line {mark.line + 1}" if mark else ""
        raise InputError(f"{path}{where} is not valid YAML: {getattr(error, 'problem', error)}.") from None
    if not isinstance(config, dict):
        raise InputError(f"{path} must hold keys and their values, such as `name: my-study`.")
    return config


def _outline(node: yaml.Node | None, path: str | Path, seen: dict[int, list[Any]]) -> list[Any] | None:
    """The document as nested lists that share what its aliases share. A key may not appear twice."""
    if not isinstance(node, yaml.CollectionNode):
        return None
    if id(node) not in seen:
        outline = seen[id(node)] = []
        keys = set()
        for item in node.value:
            key, value = item if isinstance(node, yaml.MappingNode) else (None, item)
            if isinstance(key, yaml.ScalarNode) and key.value != "<<":
                if key.value in keys:
                    raise InputError(f"{path}, line {key.start_mark.line + 1}: `{key.value}` appears twice.")
                keys.add(key.value)
            outline.append(_outline(value, path, seen))
    return seen[id(node)]


def is_whole(config: Mapping[str, Any]) -> bool:
    """Whether it names the inputs of a study, and does not just change one."""
    sections = [config, *(config.get(model) for model in MODELS)]
    return any(isinstance(section, Mapping) and "inputs" in section for section in sections)


def merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """As Snakemake merges configs: section by section, and lists whole."""
    result = dict(base)
    for key, value in changes.items():
        both = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        result[key] = merged(base[key], value) if both else value
    return result
