"""The manual's page of config keys, generated from the model: ``make reference``."""

import json
import types
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic.fields import FieldInfo
from pydantic_core import to_jsonable_python

from sitegrid.config.assumptions import PLANNING
from sitegrid.config.base import Settings
from sitegrid.config.sources import Source
from sitegrid.config.study import Study
from sitegrid.config.validation import section_of

_INTRODUCTION = """# Config reference

<!-- Generated from the config model by `make reference`. -->

A config that has an `inputs` section is a whole study: what it leaves out takes the default below, and
nothing comes from the demo. Any other config, and `--config KEY=VALUE`, changes the demo.
The section of a companion model works likewise: without its own `inputs`, it changes that model's example.
Unknown keys are refused. Where a list is expected, one value will do. The schemes are {schemes}.
"""
_NAMES = {int: "integer", float: "number", str: "text", bool: "true or false", date: "date"}
_LIMITS = {"gt": ">", "ge": "≥", "lt": "<", "le": "≤"}


def _describe(annotation: Any) -> str:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _describe(arguments[0])
    if origin is Literal:
        return ", ".join(f"`{value}`" for value in arguments)
    if origin in (Union, types.UnionType):
        return " or ".join(_describe(option) for option in arguments if option is not type(None))
    if origin is list:
        return f"list of {_describe(arguments[0])}"
    if origin is tuple:
        return f"{len(arguments)} numbers"
    if origin is dict:
        return "map"
    return "[source](#source)" if annotation is Source else _NAMES[annotation]


def _row(key: str, field: FieldInfo, planning: Mapping[str, Any]) -> str:
    limits = [
        f"{sign} {getattr(rule, name)}"
        for rule in field.metadata
        for name, sign in _LIMITS.items()
        if hasattr(rule, name)
    ]
    default = field.default.path if isinstance(field.default, Source) else field.default
    shown = "required" if field.is_required() else f"`{json.dumps(to_jsonable_python(default))}`"
    if key in planning:
        shown += f"; under `planning`, `{json.dumps(planning[key])}`"
    meaning = " ".join((field.description or "").split())
    return f"| `{key}` | {', '.join([_describe(field.annotation), *limits])} | {shown} | {meaning} |"


def _section(title: str, model: type[Settings], prefix: str) -> Iterator[str]:
    inner = {key: section_of(field.annotation) for key, field in model.model_fields.items()}
    nested = {key: section for key, section in inner.items() if section and section is not Source}
    inherited = Source.model_fields if Source in model.__bases__ else {}
    yield from (f"## {title}", "", str(model.__doc__), "", "| Key | Type | Default | Meaning |", "|---|---|---|---|")
    planning = PLANNING.get(prefix.removesuffix("."), {})
    yield from (
        _row(key, field, planning) for key, field in model.model_fields.items() if key not in (*nested, *inherited)
    )
    yield ""
    for key, section in nested.items():
        is_list = get_origin(model.model_fields[key].annotation) is list
        path = f"{prefix}{key}[]" if is_list else f"{prefix}{key}"
        yield from _section(f"`{path}`", section, f"{path}.")


def reference(companions: Mapping[str, type[Settings]], schemes: Sequence[str]) -> str:
    """The page, for a study and the sections of these companion models."""
    lines = [_INTRODUCTION.format(schemes=", ".join(f"`{name}`" for name in schemes))]
    lines += _section("Top level", Study, "")
    for name, model in companions.items():
        lines += _section(f"`{name}`", model, f"{name}.")
    lines += _section("Source", Source, "")
    return "\n".join(lines)
