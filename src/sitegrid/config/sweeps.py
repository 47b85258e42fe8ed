"""The sizing runs that a study asks for."""

import re
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field, NonNegativeFloat, ValidationInfo

from sitegrid.config.base import Settings, Several, Year
from sitegrid.config.stages import WakeStrength

CostItem = Literal["capex", "fom", "vom", "fuel"]
PAPER_SITES = "paper_sites"
"""The variant of a run whose sites were chosen under the paper's assumptions."""
RADIAL = "radial"
"""The variant of a run in which each hub may build only one of its cables."""


def _known_scheme(name: str, info: ValidationInfo) -> str:
    """The table of schemes belongs to a later stage, so its names come with the call of ``load_study``."""
    known = (info.context or {}).get("schemes")
    if known and name not in known:
        raise ValueError(f"{name!r} is not a scheme. Choose from {', '.join(known)}")
    return name


Scheme = Annotated[str, AfterValidator(_known_scheme)]


def _year_or_range(value: object) -> str:
    if "+" in str(value):
        years = {year for part in str(value).split("+") for year in years_of(_year_or_range(part))}
        is_range = len(years) == max(years) - min(years) + 1
        return label_of(sorted(years)) if is_range else "+".join(map(str, sorted(years)))
    match = re.fullmatch(r"(\d{4})(?:\s*-\s*(\d{4}))?", str(value).strip())
    if not match or (match[2] and match[2] < match[1]):
        raise ValueError(f"{value!r} is neither a year nor a range such as 2010-2019")
    return match[1] if match[2] in (None, match[1]) else f"{match[1]}-{match[2]}"


def years_of(label: str) -> list[int]:
    """The years of a label such as 2010, 2010-2019 or 2015+2017."""
    return [year for part in label.split("+") for year in range(int(part[:4]), int(part[-4:]) + 1)]


def label_of(years: Sequence[int]) -> str:
    """The label of one run from the first of these years to the last."""
    return _year_or_range(f"{min(years)}-{max(years)}")


def partitioning(partitioned: bool) -> str:
    return "partitioned" if partitioned else "unpartitioned"


class CostSweep(Settings):
    """Multipliers on one cost of one technology."""

    technology: str = Field(pattern=r"^\w+$")
    """A row of the technology table, or a carrier of `inputs.network` with `_` for spaces and hyphens."""
    item: CostItem = "capex"
    """The cost to scale. For storage, `capex` scales both power and energy."""
    multipliers: Several[NonNegativeFloat] = Field(min_length=1)
    """One run for each."""


class Run(Settings):
    """One sizing run."""

    scheme: Scheme
    partitioned: bool
    weather_year: str
    capex_multiplier: float = 1
    costs: tuple[tuple[str, CostItem, float], ...] = ()
    co2_share: float | None = None
    wake_strength: float | None = None
    paper_sites: bool = False
    radial: bool = False

    @property
    def siting(self) -> str:
        return f"{self.scheme}-{partitioning(self.partitioned)}"

    @property
    def cost_changes(self) -> list[tuple[str, CostItem, float]]:
        """Every multiplier, with its technology and its cost item."""
        return [("offshore", "capex", self.capex_multiplier), *self.costs]

    @property
    def variant(self) -> str:
        """What differs from the base case, apart from offshore CAPEX."""
        parts = [f"{technology}_{item}{factor:.12g}" for technology, item, factor in self.costs]
        if self.co2_share is not None:
            parts.append(f"co2_share{self.co2_share:.12g}")
        if self.wake_strength is not None:
            parts.append(f"wake_strength{self.wake_strength:.12g}")
        if self.paper_sites:
            parts.append(PAPER_SITES)
        if self.radial:
            parts.append(RADIAL)
        return "-".join(parts)

    @property
    def name(self) -> str:
        parts = [self.siting, self.weather_year, f"capex{self.capex_multiplier:.12g}", self.variant]
        return "-".join(filter(None, parts))


class Sweep(Settings):
    """A sizing run for every combination of these lists. A run that two sweeps share is made once."""

    schemes: Several[Scheme] = Field(["PROD", "COMP"], min_length=1)
    """[Siting schemes](schemes.md), by name."""
    partitioned: Several[bool] = Field([True, False], min_length=1)
    """With country quotas (`true`), or with only their total (`false`)."""
    years: Several[Annotated[str, BeforeValidator(_year_or_range)]] | None = Field(None, min_length=1)
    """Weather years. A range such as `2010-2019` is one run over all its years, and so is `2015+2017`. By
    default, each year."""
    operate_years: Several[Year] = Field([])
    """Weather years in which each of these runs' designs is [operated](plan.md#one-design-other-years), with all its
    capacities fixed."""
    capex_multipliers: Several[NonNegativeFloat] = Field([1.0], min_length=1)
    """Multipliers on offshore CAPEX."""
    costs: Several[CostSweep] = Field([])
    """Multipliers on other costs."""
    co2_shares: Several[NonNegativeFloat] | None = Field(None, min_length=1)
    """CO2 budgets to use instead of `sizing.co2_share`."""
    wake_strengths: Several[WakeStrength] | None = Field(None, min_length=1)
    """Strengths to use instead of `offshore.wake_strength`. The sites stay those chosen at that strength."""
    paper_sites: Several[bool] = Field([False], min_length=1)
    """With `true`, the schemes choose under the paper's assumptions, and their sites are sized under the study's."""

    def runs(self, default_years: Sequence[str], base_co2_share: float | None, base_strength: float) -> Iterator[Run]:
        years = self.years or default_years
        costs = product(*([(c.technology, c.item, factor) for factor in c.multipliers] for c in self.costs))
        budgets: Sequence[float | None] = self.co2_shares or [base_co2_share]
        strengths = self.wake_strengths or [base_strength]
        for paper_sites, partitioned, year, capex, changes, budget, strength, scheme in product(
            self.paper_sites, self.partitioned, years, self.capex_multipliers, costs, budgets, strengths, self.schemes
        ):
            yield Run(
                scheme=scheme,
                partitioned=partitioned,
                weather_year=year,
                capex_multiplier=capex,
                costs=tuple(sorted(change for change in changes if change[2] != 1)),
                co2_share=None if budget == base_co2_share else budget,
                wake_strength=None if strength == base_strength else strength,
                paper_sites=paper_sites,
            )
