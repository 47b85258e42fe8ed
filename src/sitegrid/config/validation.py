"""Checking a section of the config, with one message for all that is wrong with it."""

from collections.abc import Sequence
from difflib import get_close_matches
from typing import Any, TypeVar, get_args

from pydantic import ValidationError

from sitegrid.config.base import Settings
from sitegrid.core.errors import InputError

Section = TypeVar("Section", bound=Settings)


def section_of(annotation: Any) -> type[Settings] | None:
    """The section inside a field's type, looking through lists and options."""
    if isinstance(annotation, type) and issubclass(annotation, Settings):
        return annotation
    return next(filter(None, map(section_of, get_args(annotation))), None)


def _unknown_key(section: type[Settings], location: tuple[int | str, ...], other_keys: Sequence[str]) -> str:
    *parents, unknown = location
    for key in parents:
        if isinstance(key, str) and key in section.model_fields:
            section = section_of(section.model_fields[key].annotation) or section
    known = list(section.model_fields)
    close = get_close_matches(str(unknown), known if parents else [*known, *other_keys], n=1)
    hint = f"Did you mean `{close[0]}`?" if close else f"Known here: {', '.join(known)}."
    return f"unknown key. {hint}"


def validated(
    section: type[Section], given: Any, *place: str, other_keys: Sequence[str] = (), context: Any = None
) -> Section:
    """Validate the section at ``place`` in a config.

    ``other_keys`` may stand beside the section's own, and are offered for a misspelt key. ``context`` is passed to
    pydantic's validators.
    """
    try:
        return section.model_validate(given, context=context)
    except ValidationError as error:
        lines = []
        for fault in error.errors():
            reason = fault["msg"].removeprefix("Value error, ")
            if fault["type"] == "extra_forbidden":
                reason = _unknown_key(section, fault["loc"], other_keys)
            key = ".".join(str(part) for part in (*place, *fault["loc"]) if part != "[key]")
            lines.append(f"{key}: {reason}" if key else reason)
        raise InputError("The config is not valid.\n  " + "\n  ".join(lines)) from None
