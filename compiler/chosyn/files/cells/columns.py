"""Tables on their way to a file. A column holds each distinct value once, so that each is formatted once."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from chosyn_dsl.arrays import Floats, Ints
from chosyn_dsl.frozen import frozen

Value = str | int | float | None
_CELLS_AT_ONCE = 200_000
"""A few megabytes of text."""


@frozen
class Column:
    """Row r holds values[positions[r]]."""

    values: Sequence[Value]
    positions: Ints

    @staticmethod
    def of(values: Sequence[Value]) -> "Column":
        return Column(values, np.arange(len(values)))

    @staticmethod
    def of_numbers(numbers: Floats) -> "Column":
        # By their bits, which tell NA from UNDF.
        bits, positions = np.unique(np.ascontiguousarray(numbers, np.float64).view(np.int64), return_inverse=True)
        return Column(bits.view(np.float64).tolist(), positions)

    def __len__(self) -> int:
        return len(self.positions)

    def part(self, start: int, stop: int) -> "Column":
        used, positions = np.unique(self.positions[start:stop], return_inverse=True)
        return Column([self.values[at] for at in used.tolist()], positions)


def columns_of(rows: Sequence[Sequence[Value]]) -> list[Column]:
    """Short rows end in empty cells."""
    width = max(map(len, rows), default=0)
    return [Column.of([row[at] if at < len(row) else None for row in rows]) for at in range(width)]


def in_batches(columns: Sequence[Column], written: Callable[[Value], str]) -> Iterator[list[list[str]]]:
    """The columns' texts, some rows at a time."""
    texts = [np.array(list(map(written, column.values)), object) for column in columns]
    step = max(1, _CELLS_AT_ONCE // max(1, len(columns)))
    for start in range(0, len(columns[0]) if columns else 0, step):
        yield [
            text[column.positions[start : start + step]].tolist() for text, column in zip(texts, columns, strict=True)
        ]
