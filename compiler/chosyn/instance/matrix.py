"""A compressed-row matrix that costs no SciPy import while it is small."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chosyn_dsl.arrays import Floats, Ints
from chosyn_dsl.frozen import frozen

Positions = NDArray[np.int32]

# Sorting this many entries in NumPy takes about as long as the import.
_WORTH_IMPORTING_SCIPY = 300_000
# Merging so few ascending runs is about ten times as fast as sorting.
_FEW_RUNS = 8
_DENSE_ENOUGH = 8


def _are_few_runs(rows: Ints | Positions, columns: Ints | Positions) -> bool:
    """Whether merging the ascending runs of the entries takes less time than importing SciPy."""
    if len(rows) > 10 * _WORTH_IMPORTING_SCIPY:
        return False
    descents = (rows[1:] < rows[:-1]) | ((rows[1:] == rows[:-1]) & (columns[1:] < columns[:-1]))
    return bool(np.count_nonzero(descents) < _FEW_RUNS)


@frozen
class Matrix:
    """Row r has its entries at starts[r]:starts[r + 1], in column order, with no duplicate and no zero."""

    starts: Positions
    columns: Positions
    values: Floats
    width: int

    @property
    def height(self) -> int:
        return len(self.starts) - 1

    @cached_property
    def largest(self) -> float:
        """The greatest magnitude of an entry; NaN if any entry is."""
        return float(np.maximum(self.values.max(initial=0), -self.values.min(initial=0)))

    @staticmethod
    def from_entries(
        rows: Ints | Positions, columns: Ints | Positions, values: Floats, height: int, width: int
    ) -> "Matrix":
        """Entries may come in any order; those at one place are added."""
        if not len(values):
            return Matrix(np.zeros(height + 1, np.int32), np.empty(0, np.int32), np.empty(0), width)
        if height == 1 and width < _DENSE_ENOUGH * len(values):  # as GAMS states an objective
            dense = np.bincount(columns, values, width).astype(np.float64, copy=False)
            kept = dense.nonzero()[0]
            return Matrix(np.array([0, len(kept)], np.int32), kept.astype(np.int32), dense[kept], width)
        if len(values) > _WORTH_IMPORTING_SCIPY and not _are_few_runs(rows, columns):
            from scipy.sparse import coo_array

            return Matrix.from_scipy(coo_array((values, (rows, columns)), shape=(height, width)))
        places = rows.astype(np.int64) * width + columns
        order = places.argsort(kind="stable")
        places, sums = places[order], values[order].astype(np.float64, copy=False)
        if (repeats := places[1:] == places[:-1]).any():
            firsts = np.append(True, ~repeats).nonzero()[0]
            places, order, sums = places[firsts], order[firsts], np.add.reduceat(sums, firsts)
        if not sums.all():
            places, order, sums = places[sums != 0], order[sums != 0], sums[sums != 0]
        starts = places.searchsorted(np.arange(height + 1) * width)
        return Matrix(starts.astype(np.int32), columns[order].astype(np.int32, copy=False), sums, width)

    @staticmethod
    def from_scipy(sparse: Any) -> "Matrix":
        rows = sparse.tocsr()
        rows.sum_duplicates()
        rows.eliminate_zeros()
        starts, columns = rows.indptr.astype(np.int32, copy=False), rows.indices.astype(np.int32, copy=False)
        return Matrix(starts, columns, rows.data, rows.shape[1])

    def entry_rows(self) -> Ints:
        return np.arange(self.height).repeat(self.starts[1:] - self.starts[:-1])

    def __matmul__(self, vector: Floats) -> Floats:
        return np.bincount(self.entry_rows(), self.values * vector[self.columns], self.height).astype(np.float64)


class MatrixWriter:
    """Fills a matrix from the top, in arrays that are allocated once."""

    def __init__(self, height: int, width: int, most_entries: int) -> None:
        self._starts = np.zeros(height + 1, np.int32)
        self._columns, self._values, self._width = np.empty(most_entries, np.int32), np.empty(most_entries), width
        self.height = 0
        """The rows written so far."""

    @property
    def _filled(self) -> int:
        return self._starts.item(self.height)

    def copy_rows(self, source: Matrix, first: int, stop: int) -> None:
        entries = slice(source.starts.item(first), source.starts.item(stop))
        here = slice(self._filled, self._filled + entries.stop - entries.start)
        self._columns[here], self._values[here] = source.columns[entries], source.values[entries]
        self._end_rows(source.starts[first + 1 : stop + 1] + (here.start - entries.start))

    def table(self, height: int, length: int) -> tuple[Positions, Floats]:
        """Room for the columns and values of rows of one length. They count only after `keep_table`."""
        here = slice(self._filled, self._filled + height * length)
        return self._columns[here].reshape(height, length), self._values[here].reshape(height, length)

    def keep_table(self, height: int, length: int) -> None:
        self._end_rows(np.arange(self._filled + length, self._filled + height * length + 1, length, dtype=np.int32))

    def _end_rows(self, ends: Positions) -> None:
        self._starts[self.height + 1 : self.height + 1 + len(ends)] = ends
        self.height += len(ends)

    def finished(self) -> Matrix:
        return Matrix(self._starts, self._columns[: self._filled], self._values[: self._filled], self._width)
