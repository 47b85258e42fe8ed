"""The coverage matrix D with one bit for each site and window."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sitegrid.core.errors import InputError

_ROWS_AT_ONCE = 256
_MIRRORED = np.packbits(np.unpackbits(np.arange(256, dtype=np.uint8)), bitorder="little")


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

    @classmethod
    def from_packed(cls, packed: ArrayLike, windows: int) -> "Coverage":
        """From the bytes of ``np.packbits(matrix, axis=1)``, without ever holding the plain matrix."""
        array, width = np.asarray(packed), -(-windows // 8)
        if array.dtype != np.uint8 or array.ndim != 2 or not len(array) or array.shape[1] != width:
            raise InputError(
                f"With packed_windows={windows}, coverage must be np.packbits(matrix, axis=1): a row of {width} uint8 "
                f"for each site, not {array.dtype} of the shape {array.shape}."
            )
        if (array[:, -1] & ((1 << -windows % 8) - 1)).any():
            raise InputError(
                f"coverage has bits set beyond its {windows} windows. Pack it in NumPy's default bit order, 'big'."
            )
        bits = np.zeros((len(array), -(-windows // 64)), "<u8")
        for start in range(0, len(array), _ROWS_AT_ONCE):
            part = slice(start, start + _ROWS_AT_ONCE)
            bits.view(np.uint8)[part, :width] = _MIRRORED[array[part]]
        return cls(bits, windows)

    def rows(self, sites: ArrayLike) -> NDArray[np.uint8]:
        """The plain rows of some sites."""
        words = self.bits[np.asarray(sites, np.intp)]
        return np.unpackbits(words.view(np.uint8), axis=1, count=self.windows, bitorder="little")

    def counts(self, sites: NDArray[np.integer], weights: NDArray[np.floating] | None = None) -> NDArray[Any]:
        """How many of ``sites`` cover each window, or the sum of their ``weights``."""
        total = np.zeros(self.windows, np.int64 if weights is None else float)
        for start in range(0, len(sites), _ROWS_AT_ONCE):
            part = slice(start, start + _ROWS_AT_ONCE)
            rows = self.rows(sites[part])
            total += rows.sum(axis=0, dtype=np.uint16) if weights is None else np.einsum("s,sw->w", weights[part], rows)
        return total

    def covered(self, sites: NDArray[np.integer], threshold: int) -> int:
        """Equation 3: the windows that at least ``threshold`` of ``sites`` cover."""
        return int(np.count_nonzero(self.counts(sites) >= threshold))
