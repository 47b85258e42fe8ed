"""The coverage matrix, D in the paper, stored with one bit for each site and window."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sitegrid.core.errors import InputError

Words = NDArray[np.uint64]
"""Bits, 64 to a word."""

# Rows are unpacked a few at a time, because the unpacked matrix would take eight times the memory.
_ROWS_AT_ONCE = 256
_BYTES_WITH_BITS_REVERSED = np.packbits(np.unpackbits(np.arange(256, dtype=np.uint8)), bitorder="little")


def pack(matrix: NDArray[np.bool_]) -> Words:
    """Pack each row into 64-bit words. Window w becomes bit w % 64 of word w // 64, and spare bits are 0."""
    packed_bytes = np.packbits(matrix, axis=1, bitorder="little")
    spare_bytes = -packed_bytes.shape[1] % 8
    padded = np.pad(packed_bytes, ((0, 0), (0, spare_bytes)))
    return np.ascontiguousarray(padded).view("<u8")


@dataclass(frozen=True)
class Coverage:
    """Whether each site covers each window."""

    bits: Words
    """A row for each site, as ``pack`` makes it."""
    windows: int
    """The number of windows."""

    @classmethod
    def from_matrix(cls, matrix: NDArray[np.bool_]) -> "Coverage":
        """Pack a boolean matrix of sites by windows."""
        return cls(pack(matrix), matrix.shape[1])

    @classmethod
    def from_packed(cls, packed: ArrayLike, windows: int) -> "Coverage":
        """Convert the bytes of ``np.packbits(matrix, axis=1)``, without ever holding the unpacked matrix."""
        array = np.asarray(packed)
        row_bytes = math.ceil(windows / 8)
        if array.dtype != np.uint8 or array.ndim != 2 or not len(array) or array.shape[1] != row_bytes:
            raise InputError(
                f"With packed_windows={windows}, coverage must be np.packbits(matrix, axis=1): a row of {row_bytes} "
                f"uint8 for each site, not {array.dtype} of the shape {array.shape}."
            )
        spare_bits = 8 * row_bytes - windows
        if (array[:, -1] & ((1 << spare_bits) - 1)).any():
            raise InputError(
                f"coverage has bits set beyond its {windows} windows. Pack it in NumPy's default bit order, 'big'."
            )
        bits = np.zeros((len(array), math.ceil(windows / 64)), "<u8")
        for start in range(0, len(array), _ROWS_AT_ONCE):
            batch = slice(start, start + _ROWS_AT_ONCE)
            bits.view(np.uint8)[batch, :row_bytes] = _BYTES_WITH_BITS_REVERSED[array[batch]]
        return cls(bits, windows)

    def rows(self, sites: ArrayLike) -> NDArray[np.uint8]:
        """Return the unpacked rows of some sites, as ones and zeros."""
        words = self.bits[np.asarray(sites, np.intp)]
        return np.unpackbits(words.view(np.uint8), axis=1, count=self.windows, bitorder="little")

    def counts(self, sites: NDArray[np.integer], weights: NDArray[np.floating] | None = None) -> NDArray[Any]:
        """Return, for each window, how many of the ``sites`` cover it, or the sum of their ``weights``."""
        total = np.zeros(self.windows, np.int64 if weights is None else float)
        for start in range(0, len(sites), _ROWS_AT_ONCE):
            batch = slice(start, start + _ROWS_AT_ONCE)
            rows = self.rows(sites[batch])
            if weights is None:
                total += rows.sum(axis=0, dtype=np.uint16)
            else:
                total += np.einsum("s,sw->w", weights[batch], rows)
        return total

    def covered(self, sites: NDArray[np.integer], threshold: int) -> int:
        """Return the number of windows that at least ``threshold`` of the ``sites`` cover (equation 3)."""
        return int(np.count_nonzero(self.counts(sites) >= threshold))
