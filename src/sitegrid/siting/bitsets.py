"""The coverage matrix D with one bit for each site and window."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

_ROWS_AT_ONCE = 256


def pack(matrix: NDArray[np.bool_]) -> NDArray[np.uint64]:
    """Rows of 64-bit words. Window w is bit w % 64 of word w // 64, and spare bits are 0."""
    packed = np.packbits(matrix, axis=1, bitorder="little")
    return np.ascontiguousarray(np.pad(packed, ((0, 0), (0, -packed.shape[1] % 8)))).view("<u8")


@dataclass(frozen=True)
class Coverage:
    bits: NDArray[np.uint64]
    windows: int

    @classmethod
    def from_matrix(cls, matrix: NDArray[np.bool_]) -> "Coverage":
        return cls(pack(matrix), matrix.shape[1])

    def rows(self, sites: ArrayLike) -> NDArray[np.uint8]:
        """The plain rows of some sites."""
        words = self.bits[np.asarray(sites, np.intp)]
        return np.unpackbits(words.view(np.uint8), axis=1, count=self.windows, bitorder="little")

    def counts(self, sites: NDArray[np.integer]) -> NDArray[np.int64]:
        """How many of ``sites`` cover each window."""
        total = np.zeros(self.windows, np.int64)
        for start in range(0, len(sites), _ROWS_AT_ONCE):
            total += self.rows(sites[start : start + _ROWS_AT_ONCE]).sum(axis=0, dtype=np.uint16)
        return total

    def covered(self, sites: NDArray[np.integer], threshold: int) -> int:
        """Equation 3: the windows that at least ``threshold`` of ``sites`` cover."""
        return int(np.count_nonzero(self.counts(sites) >= threshold))
