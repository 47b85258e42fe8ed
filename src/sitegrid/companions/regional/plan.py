"""The result tables of a plan."""

from dataclasses import dataclass

import pandas as pd

COST_KINDS = ("construction", "operation", "transmission", "fossil")


@dataclass(frozen=True)
class BuildPlan:
    """The result tables. Each is written to the CSV file of its name. An empty `year` means the whole horizon."""

    capacity: pd.DataFrame
    build: pd.DataFrame
    flows: pd.DataFrame
    costs: pd.DataFrame
    roles: pd.DataFrame
    balance: pd.DataFrame
    years: pd.DataFrame

    @property
    def total_cost(self) -> float:
        """The present value of all costs, which is the paper's objective TC."""
        return float(self.costs.present_value.sum())
