"""Making a selection large enough for the floors on offshore capacity."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.stats import rankdata

from sitegrid.core.errors import InputError
from sitegrid.siting.problem import Indices, SitingProblem
from sitegrid.sizing.floors import TOLERANCE_GW, floor_error, sites_under_floors


def within_floors(
    selected: Indices, score: np.ndarray, sites: pd.DataFrame, problem: SitingProblem, floors: Mapping[str, float]
) -> Indices:
    """Return the selection if its potential meets the floors. Otherwise swap as few sites as needed, by ``score``."""
    potential_gw = sites.potential_gw.to_numpy(float)
    groups = list(sites_under_floors(sites.country, floors))
    if all((potential_gw * counts)[selected].sum() >= floor_gw - TOLERANCE_GW for _, floor_gw, counts in groups):
        return selected

    in_region = np.arange(len(problem.quotas))[:, None] == problem.regions
    constraints = [LinearConstraint(in_region, problem.quotas, problem.quotas)]
    for key, floor_gw, counts in groups:
        most_gw = (potential_gw * counts)[problem.best_by(potential_gw * counts)].sum()
        if most_gw < floor_gw - TOLERANCE_GW:
            raise floor_error(key, floor_gw, f"the sites that the quotas allow have a potential of {most_gw:.4g} GW")
        constraints.append(LinearConstraint(potential_gw * counts, floor_gw - TOLERANCE_GW))
    # Keeping one more of the selected sites counts for more than all the ranks together.
    merit = np.isin(np.arange(len(sites)), selected) + rankdata(score) / (len(sites) * (len(selected) + 1))
    limits = Bounds(problem.legacy.astype(float), 1)
    found = milp(-merit, constraints=constraints, integrality=1, bounds=limits, options={"mip_rel_gap": 1e-7})
    if found.x is None:
        raise InputError("The quotas allow no selection whose potential meets all of `sizing.min_offshore_gw` at once.")
    return np.flatnonzero(found.x > 0.5)
