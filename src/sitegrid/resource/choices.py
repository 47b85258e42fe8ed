"""Check the sites that the config forces in or rules out."""

from collections.abc import Sequence
from difflib import get_close_matches

import pandas as pd

from sitegrid.core.errors import InputError, listing


def check_choices(
    candidates: pd.DataFrame, quotas: pd.Series, by_country: bool, force_in: Sequence[str], rule_out: Sequence[str]
) -> None:
    """Raise an ``InputError`` that names a site which is unknown, which must stay, or for which a quota has no room."""
    for key, names in (("force_in", force_in), ("rule_out", rule_out)):
        if unknown := [name for name in names if name not in candidates.index]:
            similar = get_close_matches(unknown[0], candidates.index, n=1)
            hint = f"Did you mean {similar[0]}?" if similar else "They are listed in sites/candidates.csv."
            raise InputError(f"`siting.{key}` names {listing(unknown)}, which is not among the candidates. {hint}")
    if existing := [name for name in rule_out if candidates.legacy[name]]:
        raise InputError(
            f"`siting.rule_out` names {listing(existing)}, which has a farm already and is always selected."
        )
    if not force_in:
        return

    fixed = candidates[candidates.legacy | candidates.index.isin(force_in)]
    groups = [("all countries together", quotas.sum(), fixed)]
    if by_country:
        groups = [(country, quotas.get(country, 0), sites) for country, sites in fixed.groupby("country")]
    for where, quota, sites in groups:
        if len(sites) > quota:
            raise InputError(
                f"`siting.force_in` forces in {listing(sites.index[~sites.legacy])}. With {sites.legacy.sum()} that "
                f"exist, that makes {len(sites)} sites, but the quota of {where} is {quota}. Raise `siting.quotas`."
            )
