"""A plan, as tables."""

from dataclasses import dataclass

import pandas as pd

COST_KINDS = ("construction", "operation", "transmission", "fossil")


@dataclass(frozen=True)
class BuildPlan:
    """Each table is written under its name. An empty `year` stands for the whole horizon."""

    capacity: pd.DataFrame
    build: pd.DataFrame
    flows: pd.DataFrame
    costs: pd.DataFrame
    roles: pd.DataFrame
    balance: pd.DataFrame
    years: pd.DataFrame

    @property
    def total_cost(self) -> float:
        """TC."""
        return float(self.costs.present_value.sum())
