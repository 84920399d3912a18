"""Results as tables, which are the same in a workbook and in CSV files."""

from collections.abc import Mapping, Sequence

import numpy as np

from chosyn.files.cells.columns import Column, Value, columns_of
from chosyn.files.grids.areas import MOST_COLUMNS
from chosyn.files.keys import distinct_rows
from chosyn.files.names import UniqueNames
from chosyn.files.records import LabelColumn, Records
from chosyn_dsl.frozen import frozen

_MOST_WIDE_CELLS = 20_000_000
"""Past this, a table that is mostly empty cells would take longer to open than the long one."""


@frozen
class ResultTable:
    name: str
    headings: Sequence[Value]
    columns: Sequence[Column]
    label_columns: int = 0
    """How many of the leading columns hold labels."""
    is_wide: bool = False


def summary_table(summary: Sequence[Mapping[str, object]]) -> ResultTable:
    names = list(dict.fromkeys(name for solve in summary for name in solve))
    return ResultTable("summary", names, columns_of([[_plain(solve.get(name)) for name in names] for solve in summary]))


def _plain(value: object) -> Value:
    return value if value is None or isinstance(value, int | float) else str(value)


def tables_of(symbol: Records, wide: bool) -> list[ResultTable]:
    """With `wide`, the last of two or more indices runs across, if it fits a sheet."""
    return (_wide_tables(symbol) if wide and len(symbol.index) > 1 and len(symbol) else []) or [_long_table(symbol)]


def label_cells(labels: LabelColumn) -> Column:
    return Column(labels.labels, labels.positions).part(0, len(labels.positions))


def headings(symbol: Records) -> list[str]:
    """A parameter's values are headed with its name, so that `load` reads the table back."""
    domain = [*symbol.domain, *"*" * len(symbol.index)][: len(symbol.index)]
    unnamed = [symbol.name] if symbol.kind == "set" and len(domain) == 1 else None
    index = [name if name != "*" else unnamed[0] if unnamed else f"index{at}" for at, name in enumerate(domain, 1)]
    values = [symbol.name if name == "value" else name for name in symbol.fields]
    if symbol.strings is not None:
        values.append("text" if symbol.kind == "set" else symbol.name)
    return list(map(UniqueNames().claim, [*index, *values]))


def _long_table(symbol: Records) -> ResultTable:
    columns = [*map(label_cells, symbol.index), *map(Column.of_numbers, symbol.fields.values())]
    if symbol.strings is not None:
        columns.append(Column.of(symbol.strings))
    return ResultTable(symbol.name, headings(symbol), columns, len(symbol.index))


def _wide_tables(symbol: Records) -> list[ResultTable]:
    *down, last = symbol.index
    firsts, at_row = distinct_rows(down, len(symbol))
    across = label_cells(last)
    if len(down) + len(across.values) > MOST_COLUMNS or len(firsts) * len(across.values) > _MOST_WIDE_CELLS:
        return []
    labels = [label_cells(LabelColumn(column.labels, column.positions[firsts])) for column in down]
    top = [*headings(symbol)[: len(down)], *across.values]
    tables = []
    for name, cells in _wide_contents(symbol).items():
        positions = np.full((len(across.values), len(firsts)), len(cells.values))
        positions[across.positions, at_row] = cells.positions
        values = [*cells.values, None]
        columns = [Column(values, line).part(0, len(line)) for line in positions]
        tables.append(ResultTable(name, top, [*labels, *columns], len(down), is_wide=True))
    return tables


def _wide_contents(symbol: Records) -> dict[str, Column]:
    """A cell holds one number, so marginals get a table of their own."""
    if symbol.kind == "set":
        return {symbol.name: Column(["yes"], np.zeros(len(symbol), np.int64))}
    if symbol.strings is not None:
        return {symbol.name: Column.of(symbol.strings)}
    contents = {symbol.name: Column.of_numbers(next(iter(symbol.fields.values())))}
    if "marginal" in symbol.fields and symbol.fields["marginal"].any():
        contents[f"{symbol.name}.m"] = Column.of_numbers(symbol.fields["marginal"])
    return contents
