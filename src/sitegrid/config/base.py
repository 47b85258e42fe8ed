"""The base of every section of the config, and the types that they share."""

import re
from typing import Annotated, Any, TypeVar
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, field_validator, model_validator

from sitegrid.core.countries import ALIASES, find_country

T = TypeVar("T")


class Settings(BaseModel):
    """A frozen section that refuses unknown keys. A field's docstring is its entry in the manual."""

    # Defaults are validated too, so that writing one out (6 for 6.0) does not look like a change.
    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, validate_default=True, use_attribute_docstrings=True
    )

    @model_validator(mode="before")
    @classmethod
    def _refuse_switches_for_numbers(cls, given: Any) -> Any:
        # YAML reads no, off and yes as booleans, which pydantic would take for 0 and 1.
        for key, value in given.items() if isinstance(given, dict) else ():
            field = cls.model_fields.get(key)
            if field and isinstance(value, bool) and "bool" not in str(field.annotation):
                raise ValueError(f"`{key}` is not a switch, so it cannot be {str(value).lower()}")
        return given

    @field_validator("*", mode="before")
    @classmethod
    def _null_from_the_command_line(cls, value: Any) -> Any:
        # Snakemake's --config passes every nested value as text.
        return None if value == "null" else value


def country_code(value: object) -> str:
    """An ISO 3166 two-letter code in capitals. Three-letter codes, and the EU's UK and EL, are translated."""
    if value is False:
        raise ValueError('YAML reads NO as false; write "NO" in quotes')
    code = str(value).strip().upper()
    if re.fullmatch("[A-Z]{2}", code):
        return ALIASES.get(code, code)
    found = find_country(code)
    if found and len(code) == 3:
        return found
    raise ValueError(f"{value!r} is not a two-letter or three-letter country code{f'; write {found}' if found else ''}")


def family(technology: str) -> str:
    """pv for pv_rooftop. The name tells which weather a plant needs, so that editing a cost converts none again."""
    return technology.split("_")[0]


def _known_zone(name: str) -> str:
    try:
        return name and ZoneInfo(name).key
    except (ZoneInfoNotFoundError, OSError):
        raise ValueError(f"{name!r} is not a time zone such as UTC or Europe/Oslo") from None


def _distinct(values: list[Any]) -> list[Any]:
    for position, value in enumerate(values):
        if value in values[:position]:
            raise ValueError(f"{value} is listed twice")
    return values


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _digits(value: Any) -> Any:
    return int(value) if isinstance(value, str) and value.isdecimal() else value


FromText = BeforeValidator(_digits)
"""For a choice of integers, which pydantic does not parse from text as it does other numbers."""
Country = Annotated[str, BeforeValidator(country_code)]
TimeZone = Annotated[str, AfterValidator(_known_zone)]
Year = Annotated[int, Field(ge=1900, le=2200)]
Share = Annotated[float, Field(ge=0, le=1)]
Several = Annotated[list[T], BeforeValidator(_listed), AfterValidator(_distinct)]
"""A list without repeats. One value may stand for a list of one."""
