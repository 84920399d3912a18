"""A rectangle of cells that knows where each came from."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from chosyn_dsl.arrays import Ints
from chosyn_dsl.diagnostics import ModelError
from chosyn_dsl.frozen import frozen
from chosyn_dsl.limits import Limits

_BYTES_PER_CELL = 8


@frozen
class Unreadable:
    """A cell such as #DIV/0!, which is an error only if it is used."""

    fault: str
    fix: str
    shown: str = ""
    """The spreadsheet's own word for the error."""


Cell = str | int | float | datetime.date | Unreadable
Cells = NDArray[np.object_]
BLANK = ""


class CellError(Exception):
    """A fault in one of a run of cells. Whoever knows where the run lies turns it into a ModelError."""

    def __init__(self, position: int, fault: str, fix: str) -> None:
        super().__init__(fault)
        self.position, self.fault, self.fix = position, fault, fix

    def at(self, place: str) -> ModelError:
        return ModelError(f"{place}: {self.fault}", fix=self.fix)


@frozen
class Area:
    """Rows and columns count from 1. An area with no bottom or right edge runs to the end of its sheet."""

    top: int = 1
    left: int = 1
    bottom: int | None = None
    right: int | None = None


@frozen
class Merged:
    """Cells that a sheet shows as one. Only the first holds the value."""

    area: Area
    cell: Cell


@dataclass(frozen=True, eq=False)
class Grid:
    place: str
    cells: Cells
    """By row and column. Text has no surrounding spaces, and an empty cell is BLANK."""
    first_row: int = 1
    first_column: int = 1
    separator: str = ""
    row_lengths: Ints | None = None
    """In delimited text, how many cells each row had before it was padded."""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    merged: tuple[Merged, ...] = ()

    def locate(self, row: int, column: int, heading: str = "") -> str:
        name = repr(heading) if heading else column_letters(self.first_column + column)
        return f"{self.place}, row {self.first_row + row}, column {name}"

    def filled_rows(self, start: int = 0) -> Ints:
        rows = np.arange(start, len(self.cells))
        empty = rows
        for column in self.cells.T:
            empty = empty[column[empty] == BLANK]
        return np.delete(rows, empty - start)

    def cut(self, area: Area) -> "Grid":
        """Part of a grid that starts at A1."""
        cells = self.cells[area.top - 1 : area.bottom, area.left - 1 : area.right]
        return replace(self, cells=cells, first_row=area.top, first_column=area.left, row_lengths=None)

    def covered(self, area: Area) -> tuple[range, range]:
        """The rows and columns of this grid that an area of its sheet covers."""
        rows, columns = (range(size) for size in self.cells.shape)
        bottom, right = area.bottom or area.top, area.right or area.left
        return (
            rows[max(0, area.top - self.first_row) : max(0, bottom - self.first_row + 1)],
            columns[max(0, area.left - self.first_column) : max(0, right - self.first_column + 1)],
        )


def column_letters(number: int) -> str:
    return column_letters((number - 1) // 26) + chr(ord("A") + (number - 1) % 26) if number > 0 else ""


def check_cell_count(count: int, place: str, limits: Limits) -> None:
    limits.enforce("unpacked_bytes", count * _BYTES_PER_CELL, f"bytes for the cells of {place}")


def padded(cells: Sequence[Cell], row_lengths: Ints, place: str, limits: Limits) -> Cells:
    """A rectangle from the cells of uneven rows, given one after another."""
    height, width = len(row_lengths), int(row_lengths.max(initial=0))
    check_cell_count(height * width, place, limits)
    flat = np.fromiter(cells, object, len(cells))
    if len(flat) == height * width:
        return flat.reshape(height, width)
    rectangle = np.full((height, width), BLANK, object)
    rectangle[np.arange(width) < row_lengths[:, None]] = flat
    return rectangle


def cell_from(value: object) -> Cell:
    """The cell for a value that a library has read."""
    if value is None:
        return BLANK
    if isinstance(value, bool):
        return str(value).upper()
    return value if isinstance(value, int | float | datetime.date) else str(value).strip()
