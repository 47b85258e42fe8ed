"""One style for every figure. Colours are mostly from Okabe and Ito's palette, and never the only cue."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

from sitegrid.core.files import atomic
from sitegrid.report.catalogue import DATA_REMARKS

COLUMN_IN = 3.5
PAGE_IN = 7.2
SCHEME_COLOURS = {"PROD": "#D55E00", "COMP": "#0072B2", "VALUE": "#7B3294"}
SCHEME_MARKERS = {"PROD": "o", "COMP": "^", "VALUE": "D"}
SCHEME_LINES = {"PROD": "-", "COMP": "--", "VALUE": "-."}
LEGACY = "#009E73"
SERIES_COLOURS = ("#000000", "#E69F00", "#56B4E9", "#CC79A7", "#009E73", "#0072B2", "#D55E00")
SERIES_MARKERS = ("o", "s", "^", "D", "v", "P", "X", "<", ">", "*")
LAND = "#E9E6DF"
COAST = "#6B6B6B"
FAINT = "#A9B4BD"
_STYLE: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": 8,
    "legend.fontsize": 7.5,
    "legend.frameon": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "grid.color": "#E4E4E4",
    "lines.linewidth": 1.1,
    "figure.constrained_layout.use": True,
    "pdf.fonttype": 42,
    "savefig.dpi": 220,
    "text.parse_math": False,
}


def save_figure(draw: Callable[[], Figure], data_label: str, pdf: str | Path, png: str | Path) -> None:
    """Draw in the house style, say what data is behind it, and write both formats."""
    with mpl.rc_context(_STYLE):
        figure = draw()
        if data_label in DATA_REMARKS:
            strip = 0.17 / figure.get_figheight()
            figure.set_layout_engine("constrained", rect=(0, strip, 1, 1 - strip))
            figure.text(
                0.5,
                strip / 2,
                DATA_REMARKS[data_label],
                ha="center",
                va="center",
                fontsize=7,
                color="#444444",
                style="italic",
            )
        with atomic(pdf) as scratch:
            figure.savefig(scratch, metadata={"CreationDate": None})
        with atomic(png) as scratch:
            figure.savefig(scratch)
