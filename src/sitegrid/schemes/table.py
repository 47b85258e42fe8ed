"""The one table of siting schemes. The config, the rules, the figures and the report all follow from it.

Snakemake reads this module at every start, so it names each scheme's module and does not import it.
"""

from dataclasses import dataclass

from sitegrid.config.study import Study


@dataclass(frozen=True)
class Scheme:
    """What the workflow and the report need to know of a siting scheme."""

    module: str
    """The module whose function ``select`` takes a ``SitingTask`` and returns a ``Selection``."""
    description: str
    """Completes a sentence that starts with the scheme's name."""
    colour: str
    marker: str
    line_style: str
    settings: tuple[str, ...] = ()
    """The keys of the config's ``siting`` section that it reads. A change of any other does not run it again."""
    needs_coverage: bool = False
    """Whether it reads the coverage matrix (equation 7)."""
    needs_costs: bool = False
    """Whether it reads what each site costs."""
    sizes_system: bool = False
    """Whether it solves the sizing model while it chooses."""
    starts_from: tuple[str, ...] = ()
    """The schemes whose selections it reads."""


SCHEMES = {
    "PROD": Scheme("sitegrid.schemes.prod", "selects the sites with the highest output", "#D55E00", "o", "-"),
    "COMP": Scheme(
        "sitegrid.schemes.comp",
        "selects sites that are seldom calm together",
        "#0072B2",
        "^",
        "--",
        settings=("search", "threshold_share"),
        needs_coverage=True,
    ),
    "LCOE": Scheme(
        "sitegrid.schemes.lcoe",
        "selects the sites with the lowest cost per MWh, each standing alone",
        "#999933",
        "v",
        ":",
        needs_costs=True,
    ),
    "VALUE": Scheme(
        "sitegrid.schemes.value.scheme",
        "selects the sites that lower the system's cost most",
        "#7B3294",
        "D",
        "-.",
        settings=("value",),
        sizes_system=True,
        starts_from=("PROD", "COMP", "LCOE"),
    ),
}


def starts_of(name: str, study: Study) -> list[str]:
    """Return the schemes that a scheme starts from. One that needs costs adds nothing where all sites cost the same."""
    return [start for start in SCHEMES[name].starts_from if study.assesses_sites() or not SCHEMES[start].needs_costs]
