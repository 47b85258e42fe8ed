"""What the sections of the companion models share."""

from pydantic import Field

from sitegrid.config.base import Settings
from sitegrid.config.sources import Source


class Companion(Settings):
    """A model of its own. Each has an `inputs` section."""

    notes: list[str] = Field([])
    """Your own assumptions, for the report."""
    synthetic: bool = False
    """Whether the inputs are made up. Every result then says so."""

    def sources(self) -> dict[str, list[Source]]:
        """The files behind each key of `inputs` that is given."""
        listed = {key: value if isinstance(value, list) else [value] for key, value in dict(self)["inputs"]}
        return {key: found for key, values in listed.items() if (found := [v for v in values if isinstance(v, Source)])}

    def data_label(self) -> str:
        """What every result says of the data behind it."""
        if self.synthetic:
            return "synthetic"
        public = any(source.dataset for sources in self.sources().values() for source in sources)
        return "public data with stand-ins" if public else "data with assumptions" if self.notes else "own data"
