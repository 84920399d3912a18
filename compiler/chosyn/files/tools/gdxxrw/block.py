"""The labels down the side and across the top of a symbol's range."""

import re
from dataclasses import replace

import numpy as np

from chosyn.files.grids.areas import parse_area
from chosyn.files.grids.grid import BLANK, Area, Cells, Grid
from chosyn.files.tools.gdxxrw.transfers import Transfer
from chosyn.files.tools.symbols import texts_at
from chosyn_dsl.arrays import Bools, Ints
from chosyn_dsl.diagnostics import ModelError
from chosyn_dsl.frozen import frozen

_USUAL_GAP = 1


@frozen
class Block:
    grid: Grid
    rows: Ints
    columns: Ints
    """The rows and columns of the grid that hold data."""
    down: list[list[str]]
    across: list[list[str]]
    """For each index, the label of each of those rows or columns."""
    unlabelled: str
    """The place of the first cell among them that lacks a label, and so is left out."""
    cut_off: str
    """The place of the first label in a full range that is left out for following a gap."""


def find_block(sheet: Grid, area: Area, transfer: Transfer, down: int, across: int) -> Block:
    grid = sheet.cut(area)
    height, width = grid.cells.shape
    # The cells past the sheet's end, or past a range that holds only labels, count as empty.
    cells = np.full((height + across + 1, width + down + 1), BLANK, object)
    cells[:height, :width] = grid.cells
    all_rows = _not_ignored(len(cells), area.top, transfer.ignored_rows)
    all_columns = _not_ignored(cells.shape[1], area.left, transfer.ignored_columns)
    label_rows, label_columns = all_rows[:across], all_columns[:down]
    data_rows, data_columns = all_rows[across:], all_columns[down:]
    _fill_merged(cells, grid, transfer.merged_cells, label_rows, label_columns)
    _carry_down(cells, data_rows, label_columns[: transfer.carried_columns])
    grid, filled = replace(grid, cells=cells), cells != BLANK

    gap = transfer.skip_empty
    if gap is None and not area.right:
        gap = _USUAL_GAP
    rows, reached_rows, later_rows = _labelled(filled[:, label_columns], data_rows, gap)
    columns, reached_columns, later_columns = _labelled(filled[label_rows].T, data_columns, gap)

    strays = np.zeros_like(filled)
    strays[np.ix_(reached_rows, reached_columns)] = filled[np.ix_(reached_rows, reached_columns)]
    strays[np.ix_(rows, columns)] = False
    later = [*((row, label_columns[0]) for row in later_rows[:1]), *((label_rows[0], at) for at in later_columns[:1])]
    return Block(
        grid,
        rows,
        columns,
        [texts_at(grid, rows, column, shows_errors=True) for column in label_columns.tolist()],
        [texts_at(grid, row, columns, shows_errors=True) for row in label_rows.tolist()],
        grid.locate(*np.argwhere(strays)[0]) if strays.any() else "",
        grid.locate(*later[0]) if later and area.right else "",
    )


def _fill_merged(cells: Cells, grid: Grid, where: str, label_rows: Ints, label_columns: Ints) -> None:
    fills = np.full(cells.shape, where == "all")
    fills[label_rows] = fills[:, label_columns] = True
    for merged in grid.merged if where else ():
        rows, columns = (slice(lines.start, lines.stop) for lines in grid.covered(merged.area))
        cells[rows, columns][fills[rows, columns]] = merged.cell


def _carry_down(cells: Cells, rows: Ints, columns: Ints) -> None:
    """An empty row stays empty."""
    if not len(columns):
        return
    rows = rows[(cells[rows] != BLANK).any(axis=1)]
    for column in columns.tolist():
        labels = cells[rows, column]
        latest = np.maximum.accumulate(np.where(labels != BLANK, np.arange(len(rows)), 0))
        cells[rows, column] = labels[latest]


def _labelled(filled: Bools, lines: Ints, longest_gap: int | None) -> tuple[Ints, Ints, Ints]:
    """Of the rows (or columns) before the first gap that is too long: those with all their labels, and all of them.

    Then those with a label that follow the gap.
    """
    if not filled.shape[1]:
        return lines[:1], lines[:1], lines[:0]
    found = np.flatnonzero(filled[lines].any(axis=1))
    gaps = np.diff(found, prepend=-1) - 1
    is_reached = np.logical_and.accumulate(gaps <= (len(lines) if longest_gap is None else longest_gap))
    reached = lines[: found[is_reached].max(initial=-1) + 1]
    return reached[filled[reached].all(axis=1)], reached, lines[found[~is_reached]]


def _not_ignored(count: int, first: int, ignored: str) -> Ints:
    """`ignored` lists the sheet's own row numbers, or column numbers or letters, as in 2,5:7 or B,D:F."""
    kept = np.ones(count, bool)
    for part in filter(None, ignored.strip("()").replace(" ", "").split(",")):
        ends = [_line_number(end) for end in re.split(r":|\.\.", part)]
        kept[max(0, ends[0] - first) : max(0, ends[-1] - first + 1)] = False
    return np.flatnonzero(kept)


def _line_number(name: str) -> int:
    if name.isdecimal():
        return int(name)
    if area := parse_area(f"{name}:{name}"):
        return area.left
    raise ModelError(f"gdxxrw: {name!r} is not a row or a column", fix="Write them as 2,5:7 or B,D:F.")
