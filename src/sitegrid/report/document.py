"""The report of any model: findings, then sections of text, figures and tables, in one HTML file that works offline."""

import base64
import platform
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd
import yaml
from jinja2 import Environment, PackageLoader, StrictUndefined, Template
from markupsafe import Markup, escape

from sitegrid.report.typeset import Typeset, typeset


@dataclass(frozen=True)
class Picture:
    """A PNG file from ``style.save_figure``, with its caption."""

    png: str | Path
    caption: str
    wide: bool = True
    """Whether it fills the width of the page. Use this for a figure that is drawn at ``style.PAGE_IN``."""
    label: str = ""
    """Bold text before the caption, such as "Figure 1."."""


@dataclass(frozen=True)
class Table:
    """A table with its caption. Headings, units and rounding follow from the names of the columns (``typeset``)."""

    frame: pd.DataFrame
    caption: str
    decimals: Mapping[str, int] = field(default_factory=dict)
    """The decimal places of any columns that should differ from the default for their unit."""
    authors: str = "the paper"
    """Who published the values in the columns named ``paper_...``."""

    @property
    def grid(self) -> Typeset:
        """The table as text."""
        return typeset(self.frame, self.decimals, self.authors)


@dataclass(frozen=True)
class Skipped:
    """A line in place of a figure or a table that the study cannot make."""

    label: str
    reason: str


@dataclass(frozen=True)
class Opening:
    """What a page starts with: a few plain sentences, an interactive map and one table."""

    sentences: Sequence[str]
    map: Mapping[str, Any] | None
    """The data that ``site_map.js`` shows, or None if the sites have no positions."""
    table: Table


Section = Sequence[str | Picture | Table | Skipped]
"""The content under one heading. A string is a paragraph."""


@dataclass(frozen=True)
class Document:
    """All that a model says in its report. Every string is plain text, which the page escapes."""

    title: str
    subtitle: str
    findings: Sequence[str]
    """The result in plain words, as paragraphs."""
    sections: Mapping[str, Section]
    """The sections by heading."""
    opening: Opening | None = None
    alerts: Sequence[str] = ()
    """Warnings, which are shown above the findings."""
    data_notes: Sequence[str] = ()
    """Notes on the stand-ins in built-in data. The notes of the config are added to them."""
    assumptions: Sequence[str] = ()
    """The assumptions of the model."""
    method: str = ""
    """A sentence on the solver, its gap or the seed."""
    packages: Sequence[str] = ()
    """The packages whose versions are listed, besides sitegrid and Snakemake."""
    context: str = ""
    """A paragraph under the findings that helps to read them."""
    synthetic_remark: str = "The inputs are made up."
    """Says which inputs are made up. It is shown only if the data is synthetic."""

    def render(self, provenance: Mapping[str, Any]) -> str:
        """Return the page as HTML.

        ``provenance`` holds the study's ``name``, its ``data`` label, the config's ``notes``, the ``config`` as
        text, the ``credits`` of the data sets, and the ``checksums`` of the input files.
        """
        return _template().render(
            document=self,
            map_script="site_map.js",
            name=provenance["name"],
            synthetic=provenance["data"] == "synthetic",
            notes=[*self.data_notes, *provenance["notes"]],
            credits=provenance["credits"],
            versions=_versions(["sitegrid", "snakemake", *self.packages]),
            config=provenance["config"],
            checksums=provenance["checksums"],
        )


def config_text(config: Mapping[str, Any]) -> str:
    """Return a config as YAML that can be run again."""
    return yaml.safe_dump(config, sort_keys=False, allow_unicode=True, default_flow_style=None, width=100)


def _versions(packages: Iterable[str]) -> dict[str, str]:
    """Return the installed versions of Python and of the packages."""
    return {"Python": platform.python_version()} | {name: version(name) for name in packages}


def _as_base64(path: str | Path) -> str:
    """Return a file's content in the form in which a page can hold it."""
    return base64.b64encode(Path(path).read_bytes()).decode()


def _with_code(text: str) -> Markup:
    """Escape the text, and show what stands between backticks as code."""
    # As plain text, since a Markup would escape the tags that are put into it.
    escaped = str(escape(text))
    return Markup(re.sub("`([^`]+)`", r"<code>\1</code>", escaped))


def _as_anchor(heading: str) -> str:
    """Return the name by which a link reaches a section, such as ``shadow-prices``."""
    return heading.lower().replace(" ", "-")


def _plotly() -> Markup:
    """Return the plotting library's own script, so that the page needs no server."""
    # Imported here, since only a page with a map needs it.
    from plotly.offline import get_plotlyjs

    return Markup(get_plotlyjs())


def _template() -> Template:
    """Load the page's template, with the filters and tests that it uses."""
    environment = Environment(loader=PackageLoader("sitegrid", "report"), autoescape=True, undefined=StrictUndefined)
    environment.filters["as_anchor"] = _as_anchor
    environment.filters["as_base64"] = _as_base64
    environment.filters["with_code"] = _with_code
    environment.globals["plotly"] = _plotly
    environment.tests["picture"] = lambda item: isinstance(item, Picture)
    environment.tests["table"] = lambda item: isinstance(item, Table)
    return environment.get_template("page.html.j2")
