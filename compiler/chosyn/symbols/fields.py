"""Growing arrays behind a symbol's slots."""

from collections.abc import Sequence

import numpy as np

from chosyn.indexing.tuples import runs
from chosyn_dsl.arrays import Bools, Floats, Ints


class Field:
    """One attribute's value for each slot. A value that is not given is zero; slot -1 is never given."""

    def __init__(self) -> None:
        # Room for a scalar's one slot, and for slot -1.
        self.values: Floats = np.zeros(2)
        self.given: Bools = np.zeros(2, bool)

    @staticmethod
    def each_holding(values: Floats) -> list["Field"]:
        """A scalar's field for each value. Rows of a table are made faster than arrays of their own."""
        tables = np.zeros((len(values), 2)), np.zeros((len(values), 2), bool)
        tables[0][:, 0], tables[1][:, 0] = values, True
        fields = [object.__new__(Field) for _ in range(len(values))]
        for field, own_values, own_given in zip(fields, *tables, strict=True):
            field.values, field.given = own_values, own_given
        return fields

    def covering(self, slot_count: int) -> "Field":
        if slot_count >= len(self.values):
            size = max(slot_count + 1, 2 * len(self.values))
            values, given = np.zeros(size), np.zeros(size, bool)
            values[: len(self.values)], given[: len(self.given)] = self.values, self.given
            self.values, self.given = values, given
        return self

    def store(self, slots: Ints | int, values: Floats | float) -> None:
        self.values[slots] = values
        self.given[slots] = True


class SetPool:
    """The sets of an indexed collection, end to end. A set is known by its number, which a Field can hold."""

    def __init__(self, dimension: int) -> None:
        self._members = np.empty((dimension, 0), np.int64)
        self._extents = np.empty((2, 0), np.int64)
        self._member_count = self._set_count = 0

    def add(self, rows: Ints, columns: Sequence[Ints], count: int) -> Floats:
        """Keep `count` sets, whose members come in order of `rows`; returns their numbers."""
        sizes = np.bincount(rows, minlength=count)
        self._extents = _appended(self._extents, self._set_count, [self._member_count + sizes.cumsum() - sizes, sizes])
        self._members = _appended(self._members, self._member_count, columns)
        self._member_count += len(rows)
        self._set_count += count
        return np.arange(self._set_count - count, self._set_count, dtype=np.float64)

    def sizes(self, numbers: Floats) -> Ints:
        return self._extents[1, numbers.astype(np.int64)]

    def members(self, numbers: Floats) -> tuple[Ints, list[Ints]]:
        starts, sizes = self._extents[:, numbers.astype(np.int64)]
        rows, positions = runs(starts, sizes)
        return rows, [column[positions] for column in self._members]


def _appended(table: Ints, used: int, more: Sequence[Ints]) -> Ints:
    end = used + len(more[0])
    if end > table.shape[1]:
        table = np.concatenate([table[:, :used], np.empty((len(table), max(end - used, used)), np.int64)], axis=1)
    table[:, used:end] = more
    return table
