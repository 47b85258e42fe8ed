"""The base classes of the config sections of the companion models."""

from itertools import chain
from typing import ClassVar, Self

from pydantic import Field, model_validator

from sitegrid.config.base import Settings
from sitegrid.config.sources import Source


class CompanionInputs(Settings):
    """The `inputs` section of a companion model. Each key holds a source, a list of sources, or nothing."""

    datasets: ClassVar[dict[str, tuple[str, ...]]] = {}
    """The built-in data sets that each key accepts. A key that is not listed here accepts only files."""

    def sources_by_key(self) -> dict[str, list[Source]]:
        """Return the sources of each key that is given."""
        sources = {}
        for key, given in self:
            if given:
                sources[key] = given if isinstance(given, list) else [given]
        return sources

    @model_validator(mode="after")
    def _check_datasets(self) -> Self:
        for key, sources in self.sources_by_key().items():
            accepted = self.datasets.get(key, ())
            for source in sources:
                if source.dataset and source.dataset not in accepted:
                    choices = " or ".join([*accepted, "a file"])
                    raise ValueError(f"`{key}` cannot come from the data set {source.dataset}. Use {choices}")
        return self


class Companion(Settings):
    """The config section of a companion model. Each subclass adds an `inputs` section."""

    notes: list[str] = Field([])
    """Your own assumptions, as sentences. The report lists them."""
    synthetic: bool = False
    """Whether the inputs are made up. Every result then says so."""

    def sources(self) -> dict[str, list[Source]]:
        """Return the sources of each key of `inputs` that is given."""
        inputs: CompanionInputs = dict(self)["inputs"]
        return inputs.sources_by_key()

    def data_label(self) -> str:
        """Return the label with which every result says what kind of data is behind it."""
        datasets = {source.dataset for source in chain.from_iterable(self.sources().values())}
        # One built-in synthetic input makes the whole study synthetic.
        if self.synthetic or "synthetic" in datasets:
            return "synthetic"
        if any(datasets):
            return "public data with stand-ins"
        if self.notes:
            return "data with assumptions"
        return "own data"
