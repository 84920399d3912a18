"""From chosen cells of a table to a symbol's records."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from chosyn.files.cells.labels import cell_text, read_texts
from chosyn.files.cells.numbers import read_numbers
from chosyn.files.grids.grid import Cell, CellError
from chosyn.files.keys import entry_name, first_of_each, first_repeat, packed_keys, select
from chosyn.files.loading.request import Loaded, LoadOptions, Target
from chosyn.files.loading.table import Table
from chosyn.files.records import LabelColumn, Records
from chosyn_dsl.arrays import Bools, Ints
from chosyn_dsl.diagnostics import ModelError
from chosyn_dsl.frozen import frozen

FLAGS = {
    **dict.fromkeys(("1", "1.0", "y", "yes", "true", "x"), True),
    **dict.fromkeys(("0", "0.0", "n", "no", "false"), False),
}


@frozen
class Axis:
    """One index of some entries, with the row and column that each label came from."""

    labels: LabelColumn
    rows: Ints | int
    columns: Ints | int

    def cell(self, entry: int) -> tuple[int, int]:
        row, column = (int(at if isinstance(at, int) else at[entry]) for at in (self.rows, self.columns))
        return row, column


def column_axis(table: Table, rows: Ints, column: int) -> Axis:
    return Axis(table.labels(rows, column), rows, column)


def numbered_axis(table: Table, rows: Ints, groups: Sequence[int], options: LoadOptions) -> Axis:
    """Rows count from 1 among those that have the same labels in the columns `groups`."""
    for row in table.rows[:-1][np.diff(table.rows) > 1][:1] + 1:
        place = f"{table.grid.place}, row {table.grid.first_row + row}"
        if sum(map(bool, table.headings)) == 1:
            raise ModelError(f"{place} is empty: it could be a gap or a missing value", fix="Remove it or fill it in.")
        table.warnings = tuple(dict.fromkeys([*table.warnings, f"{place} is empty and was given no number."]))
    index = [table.labels(table.rows, column) for column in groups]
    keys = packed_keys(index, len(table.rows), options.fold_case)
    order = np.argsort(keys, kind="stable")
    counts = np.zeros(len(table.grid.cells), np.int64)
    counts[table.rows[order]] = np.arange(len(keys)) - np.searchsorted(keys[order], keys[order])
    numbers = LabelColumn([str(number) for number in range(1, counts.max() + 2)], counts)
    return Axis(select(numbers, rows), rows, 0)


def read_flags(cells: list[Cell]) -> Bools:
    flags = [FLAGS.get(text.lower()) for text in read_texts(cells)]
    if None in flags:
        position = flags.index(None)
        raise CellError(
            position, f"{cell_text(cells[position])!r} does not say whether this is a member", "Write yes or no."
        )
    return np.array(flags, bool)


def with_blanks_doubted(loaded: Loaded, table: Table, rows: Ints, columns: Ints | int, options: LoadOptions) -> Loaded:
    """The cells at `rows` and `columns` are blank, and a model would take them for zero without a word."""
    if options.sparse or not len(rows):
        return loaded
    place = table.locate(rows[0], columns if isinstance(columns, int) else columns[0])
    others = f", as are {len(rows) - 1:,} more" if len(rows) > 1 else ""
    warning = (
        f"{place} is blank{others}, so {loaded.records.name} gets no value there. "
        "Fill it in, or add 'sparse' to the load statement if blanks are meant."
    )
    return replace(loaded, warnings=(*loaded.warnings, warning))


def load_set(table: Table, target: Target, axes: Sequence[Axis], options: LoadOptions) -> Loaded:
    index = [axis.labels for axis in axes]
    kept = first_of_each(packed_keys(index, len(index[0].positions), options.fold_case))
    records = Records(target.name, "set", target.domain, [select(column, kept) for column in index])
    return Loaded(
        records,
        lambda record, position: table.locate(*axes[position % len(axes)].cell(kept[record])),
        warnings=table.warnings,
    )


def load_values(
    table: Table, target: Target, axes: Sequence[Axis], rows: Ints, columns: Ints | int, options: LoadOptions
) -> Loaded:
    """A parameter whose values are in the cells at `rows` and `columns`."""

    def locate(record: int, position: int) -> str:
        if 0 <= position < len(axes):
            return table.locate(*axes[position].cell(record))
        return table.locate(rows[record], columns if isinstance(columns, int) else columns[record])

    records = Records(target.name, "parameter", target.domain, [axis.labels for axis in axes])
    if target.kind == "symbolic":
        records = replace(records, strings=table.read(read_texts, rows, columns))
    else:
        values = table.read(partial(read_numbers, grid=table.grid, decimal=options.decimal), rows, columns)
        records = replace(records, fields={"value": values})
    if repeat := first_repeat(packed_keys(records.index, len(rows), options.fold_case)):
        first, second = repeat
        raise ModelError(
            f"{locate(second, -1)}: {entry_name(target.name, records.index, second)} "
            f"already has a value, in row {table.grid.first_row + rows[first]}",
            fix="Remove one of the two, or give the symbol the index that tells them apart.",
        )
    return Loaded(records, locate, warnings=table.warnings)
