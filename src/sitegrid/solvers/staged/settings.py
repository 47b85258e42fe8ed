"""The staged solver's options."""

from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from sitegrid.core.errors import InputError, listing
from sitegrid.solvers.check import GAP_LIMIT


class StagedSettings(BaseModel):
    """What ``solver_options`` may hold for the staged solver."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    tolerance: float = Field(1e-6, gt=0, le=GAP_LIMIT)
    """The relative gap to reach."""
    time_limit: float = Field(float("inf"), ge=0)
    """The time allowed, in seconds."""
    iteration_limit: int = Field(500, ge=0)
    memory_limit_gb: float | None = Field(None, gt=0)
    """The memory allowed for the whole process. By default, it is what the machine or the container has free."""
    fallback: bool = True
    """Whether to pass the model to HiGHS when that is faster, or when this solver cannot answer."""


def staged_settings(given: Mapping[str, Any]) -> StagedSettings:
    """Check the user's options, and raise an InputError that names a wrong one."""
    try:
        return StagedSettings(**given)
    except ValidationError as error:
        fault = error.errors()[0]
        name = str(fault["loc"][0])
        if fault["type"] == "extra_forbidden":
            known = listing(StagedSettings.model_fields)
            raise InputError(f"`solver_options`: staged has no option {name!r}. It has {known}.") from None
        raise InputError(f"`solver_options`: staged refuses {name} = {given[name]!r}. {fault['msg']}.") from None
