"""The report of a companion model: findings, then sections of text, figures and tables, in one file."""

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
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from sitegrid.report.typeset import Typeset, typeset


@dataclass(frozen=True)
class Picture:
    """A PNG file from ``style.save_figure``. It is wide if it is drawn at ``style.PAGE_IN``."""

    png: str | Path
    caption: str
    wide: bool = True


@dataclass(frozen=True)
class Table:
    """Headings, units and rounding follow from the names of the columns, as in ``typeset``."""

    frame: pd.DataFrame
    caption: str
    decimals: Mapping[str, int] = field(default_factory=dict)

    @property
    def grid(self) -> Typeset:
        return typeset(self.frame, self.decimals, "the paper")


@dataclass(frozen=True)
class Document:
    """``alerts`` stand above all else. A string in a section is a paragraph."""

    title: str
    subtitle: str
    findings: Sequence[str]
    sections: Mapping[str, Sequence[str | Picture | Table]]
    alerts: Sequence[str] = ()
    data_notes: Sequence[str] = ()
    """The stand-ins of built-in data. The config's own notes are added."""
    assumptions: Sequence[str] = ()
    """Those of the model."""
    method: str = ""
    """A sentence on the solver, its gap or the seed."""
    packages: Sequence[str] = ()
    """Whose versions matter, beyond sitegrid's and Snakemake's."""

    def render(self, provenance: Mapping[str, Any]) -> str:
        """``provenance`` is what the rule `record_provenance` writes."""
        return render(
            "document.html.j2",
            document=self,
            name=provenance["name"],
            synthetic=provenance["data"] == "synthetic",
            notes=[*self.data_notes, *provenance["notes"]],
            assumptions=self.assumptions,
            versions=versions(["sitegrid", "snakemake", *self.packages]),
            **{key: provenance[key] for key in ("config", "credits", "checksums")},
        )


def versions(packages: Iterable[str]) -> dict[str, str]:
    return {"Python": platform.python_version()} | {name: version(name) for name in packages}


def config_text(config: Mapping[str, Any]) -> str:
    return yaml.safe_dump(config, sort_keys=False, allow_unicode=True, default_flow_style=None, width=100)


def render(template: str, **values: Any) -> str:
    environment = Environment(loader=PackageLoader("sitegrid", "report"), autoescape=True, undefined=StrictUndefined)
    environment.filters["embedded"] = lambda path: base64.b64encode(Path(path).read_bytes()).decode()
    environment.filters["with_code"] = lambda text: Markup(re.sub("`([^`]+)`", r"<code>\1</code>", escape(text)))
    return environment.get_template(template).render(**values)
