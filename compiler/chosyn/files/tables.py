"""The files behind AMPL's and MathProg's `table` statement: CSV, xlsx and AMPL's own .tab."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from chosyn.files.cells.columns import Value
from chosyn.files.cells.labels import cell_text, plain_label, read_texts
from chosyn.files.cells.numbers import AmbiguousNumberError, read_numbers
from chosyn.files.cells.writing import kept_as_text, quoted
from chosyn.files.grids.areas import parse_area
from chosyn.files.grids.characters import read_text
from chosyn.files.grids.delimited import read_delimited, split_cells
from chosyn.files.grids.grid import BLANK, Area, Cell, CellError, Grid, padded
from chosyn.files.grids.workbook import WORKBOOK_ENDINGS, Workbook
from chosyn.files.guard import WriteGuard, atomic_write
from chosyn.files.keys import label_text
from chosyn.files.loading.table import Table
from chosyn.files.xlsx.editor import WRITTEN_ENDINGS, WorkbookEditor
from chosyn_dsl.arrays import Floats, Ints
from chosyn_dsl.diagnostics import ModelError, NotSupportedError
from chosyn_dsl.frozen import frozen
from chosyn_dsl.limits import Limits

_NUMBER = re.compile(r"[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|Infinity)", re.ASCII)
_TAB_FIRST_LINE = re.compile(r"\s*ampl\.tab\s+\d+\s+\d+\s*")
_TAB_CELL = re.compile(r"""'(?:[^']|'')*'|"(?:[^"]|"")*"|\S+""")
_TAB_BARE_TEXT = re.compile(r"[A-Za-z_][\w.+-]*")
_INFINITIES = {"Infinity": np.inf, "-Infinity": -np.inf}
_ONLY_IN_GAMS = ("na", "eps", "undf")
_NEVER_BESIDE_DECIMAL_COMMAS = ("", ",", " ")
"""The separators of a workbook, a plain CSV file and a .tab file."""
_WAS_QUOTED = "\0"
"""Put inside each opening quotation mark. The file's own NULs are gone by then."""


@frozen
class DataTable:
    header: list[str]
    columns: list[list[str | float | None]]
    locate: Callable[[int, int], str]
    """The place of a cell, given its position in its column and the column's position."""
    numbers: Callable[[Ints, int], Floats]
    """Some cells of a column as numbers, read as `load` reads them."""
    warnings: list[str]
    """What was assumed about the file. Reading numbers may add to it."""


def read_table(path: Path, sheet_or_range: str | None, limits: Limits) -> DataTable:
    """The first row that is not empty is the header. Empty rows and columns with no heading are left out."""
    if path.suffix.lower() in WORKBOOK_ENDINGS:
        book = Workbook(path, limits)
        sheet, area = _place_in(book, sheet_or_range) if sheet_or_range else (book.sheet_names[0], Area())
        grid = book.grid(sheet).cut(area)
        return _data_table(grid, _from_workbook)
    if path.suffix.lower() == ".tab":
        return _data_table(_tab_grid(path, limits), lambda cells: [_from_tab(str(cell)) for cell in cells])
    return _data_table(_csv_grid(path, limits), lambda cells: [_from_csv(str(cell)) for cell in cells])


def write_table(
    path: Path,
    sheet: str | None,
    header: Sequence[str],
    rows: Iterable[Sequence[Value]],
    guard: WriteGuard,
    *,
    key_count: int = 1,
    limits: Limits | None = None,
) -> None:
    """A workbook keeps its other sheets. `key_count`, the number of key columns, goes in a .tab file's first line."""
    ending, target = path.suffix.lower(), guard.check(path)
    if ending in WRITTEN_ENDINGS:
        editor = WorkbookEditor(target, limits or Limits())
        title, area = _place_in(editor.original, sheet or "Sheet1")
        cells = [[_number_text(v) if isinstance(v, float) and not np.isfinite(v) else v for v in row] for row in rows]
        editor.replace(title, area, [header, *cells])
        editor.save()
        return
    if ending in WORKBOOK_ENDINGS:
        raise NotSupportedError(f"writing the {ending} file {path.name}", fix="Write an .xlsx file.")
    if ending == ".tab":
        lines = [f"ampl.tab {key_count} {len(header) - key_count}"]
        lines += ("\t".join(map(_tab_text, row)) for row in [header, *rows])
    else:
        lines = [",".join(name if name.isidentifier() else quoted(name) for name in header)]
        lines += (
            ",".join(quoted(kept_as_text(v)) if isinstance(v, str) else _number_text(v) for v in row) for row in rows
        )
    with atomic_write(target) as draft:
        draft.write_text("\n".join(lines) + "\n", encoding="utf-8")


def _place_in(book: Workbook | None, name: str) -> tuple[str, Area]:
    """A bare name is a named range or else a sheet, even one called T1."""
    sheet, marked, cells = name.rpartition("!")
    if book and (marked or book.find_named_area(name) or (":" in name and parse_area(name))):
        title, found = book.resolve(name)
        return title, _under_header(book.grid(title), found) if found.bottom == found.top else found
    area = parse_area(cells) if marked else None
    return (sheet.strip("'"), area) if area else (name.removesuffix("!"), Area())


def _under_header(sheet: Grid, header: Area) -> Area:
    """A range of one row is a header. Its table ends at an empty row, and may grow up to whatever lies beyond."""
    downwards = replace(header, bottom=None)
    filled = np.union1d([0], sheet.cut(downwards).filled_rows())
    beyond = filled[filled > np.arange(len(filled))]
    return replace(header, bottom=header.top + int(beyond[0]) - 2) if len(beyond) else downwards


def _data_table(grid: Grid, convert: Callable[[list[Cell]], list[str | float | None]]) -> DataTable:
    filled = grid.filled_rows()
    if not len(filled):
        raise ModelError(f"{grid.place} is empty", fix="Give it a header row.")
    table = Table(grid, int(filled[0]), None, {})
    rows = filled[1:]
    named = [column for column, heading in enumerate(table.headings) if heading]
    header = [cell_text(name or "") for name in convert([table.headings[column] for column in named])]
    table.headings = [header[named.index(column)] if column in named else "" for column in range(len(table.headings))]
    columns = [table.read(convert, rows, table.columns([name])[0]) for name in header]
    warnings = list(grid.warnings)

    def locate(row: int, column: int) -> str:
        return table.locate(rows[row], named[column])

    def numbers(chosen: Ints, column: int) -> Floats:
        cells = [columns[column][row] for row in chosen.tolist()]
        if column >= len(named) or (grid.separator in _NEVER_BESIDE_DECIMAL_COMMAS and str not in map(type, cells)):
            return np.array(cells, np.float64)
        written = [_unmarked(cell) for cell in table.grid.cells[rows[chosen], named[column]].tolist()]
        try:
            return _read_numbers(
                written, table.grid, lambda at, doubt: warnings.append(f"{locate(chosen[at], column)}: {doubt}")
            )
        except CellError as error:
            raise error.at(locate(chosen[error.position], column)) from error

    return DataTable(header, columns, locate, numbers, warnings)


def _unmarked(cell: Cell) -> Cell:
    return cell.replace(_WAS_QUOTED, "") if isinstance(cell, str) else cell


def _read_numbers(cells: list[Cell], grid: Grid, warn: Callable[[int, str], None]) -> Floats:
    """AMPL itself reads 1.250 with a decimal point, so a doubt about that is only a warning."""
    for position, cell in enumerate(cells):
        if isinstance(cell, str) and cell.lower() in _ONLY_IN_GAMS:
            raise CellError(position, f"{cell!r} is not a number", "Leave the cell empty, or write a number.")
    try:
        return read_numbers(cells, grid)
    except AmbiguousNumberError as doubt:
        if "," in str(cells[doubt.position]):
            raise
        warn(doubt.position, f"{doubt.fault}, and was read with a decimal point.")
        return read_numbers(cells, grid, ".")


def _csv_grid(path: Path, limits: Limits) -> Grid:
    grid = read_delimited(path, limits)
    text, _ = read_text(path, limits)
    if '"' not in text:
        return grid
    # The CSV library does not tell which cells were quoted, so they are marked before it sees them.
    skipped = int(grid.filled_rows()[:1].sum())
    body = "\n" * skipped + text.split("\n", skipped)[-1]
    marked = re.sub(r'"((?:[^"]|"")*)"', rf'"{_WAS_QUOTED}\1{_WAS_QUOTED}"', body)
    cells, lengths = split_cells(marked, grid.separator, path.name)
    return replace(grid, cells=padded(cells, lengths, path.name, limits), row_lengths=lengths)


def _from_csv(text: str) -> str | float | None:
    if _WAS_QUOTED in text:
        return plain_label(text.replace(_WAS_QUOTED, ""))
    return float(text) if _NUMBER.fullmatch(text) else plain_label(text) or None


def _tab_grid(path: Path, limits: Limits) -> Grid:
    text, warnings = read_text(path, limits)
    first, *lines = text.split("\n")
    if not _TAB_FIRST_LINE.fullmatch(first):
        raise ModelError(
            f"{path.name}, row 1: this is not an AMPL table",
            fix="Begin it with 'ampl.tab', the number of key columns and the number of data columns.",
        )
    rows = [_TAB_CELL.findall(line) for line in lines]
    lengths = np.array(list(map(len, rows)), np.int64)
    cells = padded([cell for row in rows for cell in row], lengths, path.name, limits)
    return Grid(path.name, cells, first_row=2, separator=" ", row_lengths=lengths, warnings=warnings)


def _from_tab(text: str) -> str | float | None:
    if len(text) > 1 and text[0] == text[-1] and text[0] in "'\"":
        return text[1:-1].replace(text[0] * 2, text[0])
    return None if text == "." else _from_csv(text)


def _from_workbook(cells: list[Cell]) -> list[str | float | None]:
    return [
        float(cell) if isinstance(cell, int | float) else _INFINITIES.get(text, text or None)
        for cell, text in zip(cells, read_texts(cells), strict=True)
    ]


def _number_text(value: float | None) -> str:
    return BLANK if value is None else label_text(float(value)).replace("inf", "Infinity")


def _tab_text(value: Value) -> str:
    if isinstance(value, str):
        return value if _TAB_BARE_TEXT.fullmatch(value) and not _NUMBER.fullmatch(value) else quoted(value, "'")
    return _number_text(value) or "."
