"""The style of every figure.

Most colours are from Okabe and Ito's palette for colour-blind readers. Series also differ in marker, line or hatching.
"""

import logging
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

from sitegrid.core.files import atomic
from sitegrid.report.catalogue import DATA_REMARKS
from sitegrid.schemes.table import SCHEMES

COLUMN_IN = 3.5
"""The width of one column of an article, in inches."""
PAGE_IN = 7.2
"""The width of two columns, in inches."""
LEGACY = "#009E73"
SERIES_COLOURS = ("#000000", "#E69F00", "#56B4E9", "#CC79A7", "#009E73", "#0072B2", "#D55E00")
SERIES_MARKERS = ("o", "s", "^", "D", "v", "P", "X", "<", ">", "*")
LAND = "#E9E6DF"
COAST = "#6B6B6B"
FAINT = "#A9B4BD"
GRATICULE = "#DCE1E5"
_LINE_STYLES = ("-", "--", "-.", ":")
_HATCHES = ("", "////", "....", "xxxx", "----", "\\\\\\\\", "||||")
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


def series_style(number: int) -> dict[str, Any]:
    """Return the colour, line style and marker of the series with this number. They repeat in a long list."""
    return {
        "color": SERIES_COLOURS[number % len(SERIES_COLOURS)],
        "linestyle": _LINE_STYLES[number % len(_LINE_STYLES)],
        "marker": SERIES_MARKERS[number % len(SERIES_MARKERS)],
    }


def scheme_hatch(name: str) -> str:
    """Return the hatching of a scheme's areas, which follows from its place in the table of schemes."""
    return _HATCHES[list(SCHEMES).index(name) % len(_HATCHES)]


def save_figure(draw: Callable[[], Figure], data_label: str, pdf: str | Path, png: str | Path) -> None:
    """Call ``draw`` with this style in force, add a line on the data behind the figure, and write both formats."""
    # This library would log over a hundred lines on the fonts of a PDF file.
    logging.getLogger("fontTools").setLevel(logging.WARNING)
    with mpl.rc_context(_STYLE):
        figure = draw()
        if data_label in DATA_REMARKS:
            _add_footnote(figure, DATA_REMARKS[data_label])
        with atomic(png) as scratch:
            figure.savefig(scratch)
        # The layout is now known, and takes as long to work out as the figure takes to draw.
        figure.set_layout_engine("none")
        with atomic(pdf) as scratch:
            # Without a date, the same figure gives the same file.
            figure.savefig(scratch, metadata={"CreationDate": None})


def _add_footnote(figure: Figure, text: str) -> None:
    """Keep a strip free at the bottom of the figure, and write the text in it."""
    strip_share = 0.17 / figure.get_figheight()
    figure.set_layout_engine("constrained", rect=(0, strip_share, 1, 1 - strip_share))
    figure.text(0.5, strip_share / 2, text, ha="center", va="center", fontsize=7, color="#444444", style="italic")
