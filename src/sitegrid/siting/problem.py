"""The constraints that every scheme obeys: a quota for each region, and legacy sites (equations 1b and 1c)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sitegrid.core.errors import InputError

Indices = NDArray[np.int64]
Quotas = ArrayLike | Mapping[int, int]


@dataclass(frozen=True)
class SitingProblem:
    """Which selections of sites are allowed. Sites and regions are numbered from 0."""

    quotas: Indices
    """For each region, the number of sites to select. Legacy sites count towards it."""
    regions: Indices
    """For each site, its region."""
    legacy: NDArray[np.bool_]
    """For each site, whether it must be selected."""

    @classmethod
    def checked(
        cls, sites: int, quotas: Quotas, regions: ArrayLike | None, legacy: ArrayLike | None
    ) -> "SitingProblem":
        """Build the problem for a number of ``sites``. Raise InputError for a wrong argument or an impossible quota."""
        quota_of_region = _quotas_as_array(quotas)
        if regions is None and len(quota_of_region) != 1:
            raise InputError(f"{len(quota_of_region)} quotas need `regions`, to say which sites each applies to.")
        region_of_site = np.zeros(sites, np.int64) if regions is None else whole_numbers(regions, "regions")
        is_legacy = np.zeros(sites, bool) if legacy is None else booleans(legacy, "legacy")
        for name, values in (("regions", region_of_site), ("legacy", is_legacy)):
            if values.shape != (sites,):
                raise InputError(f"{name} needs one value for each of the {sites} sites, not the shape {values.shape}.")
        last_region = region_of_site.max(initial=0)
        if last_region >= len(quota_of_region):
            raise InputError(f"Region {last_region} has no quota: there are {len(quota_of_region)}, counted from 0.")
        for region, quota in enumerate(quota_of_region):
            in_region = region_of_site == region
            candidates = np.count_nonzero(in_region)
            legacy_sites = np.count_nonzero(in_region & is_legacy)
            if quota > candidates:
                raise InputError(f"The quota of region {region} is {quota}, but it has only {candidates} candidates.")
            if quota < legacy_sites:
                raise InputError(f"The quota of region {region} is {quota}, but it has {legacy_sites} legacy sites.")
        return cls(quota_of_region, region_of_site, is_legacy)

    def choices(self) -> Iterator[tuple[Indices, int]]:
        """Yield, for each region, its sites that are not legacy and how many of them to select."""
        for region, quota in enumerate(self.quotas):
            in_region = self.regions == region
            legacy_sites = np.count_nonzero(in_region & self.legacy)
            yield np.flatnonzero(in_region & ~self.legacy), int(quota - legacy_sites)

    def best_by(self, score: ArrayLike) -> Indices:
        """Return the legacy sites and those with each region's highest scores, which is the optimum of problem 1.

        Of two sites with the same score, the one with the lower number is taken.
        """
        scores = np.asarray(score, float)
        selected = [np.flatnonzero(self.legacy)]
        for free, count in self.choices():
            best_first = np.argsort(-scores[free], kind="stable")
            selected.append(free[best_first[:count]])
        return np.sort(np.concatenate(selected))

    def allows(self, sites: Indices) -> bool:
        """Return whether the sites are distinct, fill every quota and include the legacy sites."""
        if len(set(sites)) != len(sites) or sites.max(initial=0) >= len(self.regions):
            return False
        selected_by_region = np.bincount(self.regions[sites], minlength=len(self.quotas))
        return bool((selected_by_region == self.quotas).all() and self.legacy[sites].sum() == self.legacy.sum())


def _quotas_as_array(quotas: Quotas) -> Indices:
    """Return the quotas in the order of the regions, from one number, a sequence or a mapping."""
    if isinstance(quotas, Mapping):
        regions = whole_numbers(list(quotas), "the keys of quotas")
        if sorted(regions) != list(range(len(regions))):
            raise InputError("The keys of quotas must be the regions 0, 1, 2 and so on.")
        quotas = [quotas[region] for region in range(len(regions))]
    return whole_numbers(np.atleast_1d(quotas), "quotas")


def whole_numbers(values: ArrayLike, name: str) -> Indices:
    """Return the values as integers, or raise an InputError that calls them ``name``."""
    array = np.asarray(values)
    is_list_of_numbers = array.ndim == 1 and array.dtype.kind in "iuf"
    if not is_list_of_numbers or not (np.isfinite(array) & (array >= 0)).all() or (array % 1).any():
        raise InputError(f"{name} must be a list of whole numbers of 0 or more.")
    return array.astype(np.int64)


def booleans(values: ArrayLike, name: str) -> NDArray[np.bool_]:
    """Return the values as booleans, or raise an InputError that calls them ``name``."""
    array = np.asarray(values)
    if array.dtype != bool and (array.dtype.kind not in "iuf" or ((array != 0) & (array != 1)).any()):
        raise InputError(f"{name} must hold only true and false, or 1 and 0.")
    return array.astype(bool, copy=False)
