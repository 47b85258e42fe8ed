"""The constraints that every scheme obeys: a quota for each region, and legacy sites (1b, 1c)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sitegrid.core.errors import InputError

Indices = NDArray[np.int64]
Quotas = ArrayLike | Mapping[int, int]


@dataclass(frozen=True)
class SitingProblem:
    quotas: Indices
    regions: Indices
    legacy: NDArray[np.bool_]

    @classmethod
    def checked(
        cls, sites: int, quotas: Quotas, regions: ArrayLike | None, legacy: ArrayLike | None
    ) -> "SitingProblem":
        if isinstance(quotas, Mapping):
            keys = whole_numbers(list(quotas), "the keys of quotas")
            if sorted(keys) != list(range(len(keys))):
                raise InputError("The keys of quotas must be the regions 0, 1, 2 and so on.")
            quotas = [quotas[region] for region in range(len(keys))]
        limits = whole_numbers(np.atleast_1d(quotas), "quotas")
        if regions is None and len(limits) != 1:
            raise InputError(f"{len(limits)} quotas need `regions`, to say which sites each applies to.")
        where = np.zeros(sites, np.int64) if regions is None else whole_numbers(regions, "regions")
        fixed = np.zeros(sites, bool) if legacy is None else booleans(legacy, "legacy")
        for name, values in (("regions", where), ("legacy", fixed)):
            if values.shape != (sites,):
                raise InputError(f"{name} needs one value for each of the {sites} sites, not the shape {values.shape}.")
        if where.max(initial=0) >= len(limits):
            raise InputError(f"Region {where.max(initial=0)} has no quota: there are {len(limits)}, counted from 0.")
        for region, quota in enumerate(limits):
            most, least = np.count_nonzero(where == region), np.count_nonzero(fixed[where == region])
            if quota > most:
                raise InputError(f"The quota of region {region} is {quota}, but it has only {most} candidates.")
            if quota < least:
                raise InputError(f"The quota of region {region} is {quota}, but it has {least} legacy sites.")
        return cls(limits, where, fixed)

    def choices(self) -> Iterator[tuple[Indices, int]]:
        """For each region, its sites that are not legacy and how many of them to select."""
        for region, quota in enumerate(self.quotas):
            here = self.regions == region
            yield np.flatnonzero(here & ~self.legacy), int(quota - np.count_nonzero(here & self.legacy))

    def best_by(self, score: ArrayLike) -> Indices:
        """The legacy sites and each region's highest scores: the optimum of problem 1. Ties go to the first."""
        values = np.asarray(score, float)
        best = [free[np.argsort(-values[free], kind="stable")[:count]] for free, count in self.choices()]
        return np.sort(np.concatenate([np.flatnonzero(self.legacy), *best]))

    def allows(self, sites: Indices) -> bool:
        if len(set(sites)) != len(sites) or sites.max(initial=0) >= len(self.regions):
            return False
        counts = np.bincount(self.regions[sites], minlength=len(self.quotas))
        return bool((counts == self.quotas).all() and self.legacy[sites].sum() == self.legacy.sum())


def whole_numbers(values: ArrayLike, name: str) -> Indices:
    array = np.asarray(values)
    if (
        array.ndim != 1
        or array.dtype.kind not in "iuf"
        or not (np.isfinite(array) & (array >= 0)).all()
        or (array % 1).any()
    ):
        raise InputError(f"{name} must be a list of whole numbers of 0 or more.")
    return array.astype(np.int64)


def booleans(values: ArrayLike, name: str) -> NDArray[np.bool_]:
    array = np.asarray(values)
    if array.dtype != bool and (array.dtype.kind not in "iuf" or ((array != 0) & (array != 1)).any()):
        raise InputError(f"{name} must hold only true and false, or 1 and 0.")
    return array.astype(bool, copy=False)
