"""Reading one symbol from a range."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from chosyn.files.gdx.layout import LONGEST_NAME
from chosyn.files.grids.grid import BLANK, Area, Cell, Unreadable
from chosyn.files.grids.references import Sheets
from chosyn.files.keys import first_of_each, label_column, packed_keys, select, subset
from chosyn.files.records import Records
from chosyn.files.tools.gdxxrw.block import Block, find_block
from chosyn.files.tools.gdxxrw.transfers import Transfer
from chosyn.files.tools.symbols import first_repeated_entry, in_reading_order, plain_number, texts_at
from chosyn_dsl.arrays import Bools, Floats, Ints
from chosyn_dsl.diagnostics import ModelError
from chosyn_dsl.frozen import frozen
from chosyn_dsl.special_values import BY_NAME, NA, UNDF

_NOT_A_MEMBER = ("", "0", "n", "no", "false")
Warn = Callable[[str], None]


@frozen
class Repeats:
    first: str
    count: int


@frozen
class ReadSymbol:
    symbol: Records
    labels: list[str]
    """In the order they were met, which becomes the order of the model's sets."""
    repeats: Repeats | None


def read_symbol(book: Sheets, transfer: Transfer, warn: Warn) -> ReadSymbol:
    if transfer.kind not in ("par", "set", "dset"):
        raise ModelError(f"gdxxrw can only write {transfer.kind}={transfer.name}", fix="Read with par=, set= or dset=.")
    sheet, area = transfer.place_in(book)
    block = find_block(book.grid(sheet), area, transfer, *_split(transfer, area))
    symbol, rows, columns = _records(block, transfer, warn)
    if block.unlabelled and (transfer.kind == "par" or len(symbol.index) > 1):
        warn(f"{block.unlabelled} lacks a label, so it is not part of {transfer.name}")
    if block.cut_off:
        warn(f"{block.cut_off} follows a gap longer than skipEmpty={transfer.skip_empty}, where {transfer.name} ends")

    repeats, firsts = None, first_of_each(packed_keys(symbol.index, len(symbol), fold_case=True))
    if len(firsts) < len(symbol) and transfer.kind != "dset":
        first = first_repeated_entry(symbol, lambda record: block.grid.locate(rows[record], columns[record]))
        repeats = Repeats(first, len(symbol) - len(firsts))
    used = {label for column in symbol.index for label in column.labels}
    met = [*in_reading_order(block.across), *in_reading_order(block.down)]
    labels = [label for label in met if label in used or (transfer.keeps_unused_labels and len(label) <= LONGEST_NAME)]
    return ReadSymbol(subset(symbol, firsts), labels, repeats)


def _records(block: Block, transfer: Transfer, warn: Warn) -> tuple[Records, Ints, Ints]:
    """With the row and column of each record."""
    is_matrix = bool(block.down and block.across)
    style = ("yn" if is_matrix else "dense") if transfer.values == "auto" else transfer.values
    style = {"par": "sparse", "dset": "nodata"}.get(transfer.kind, style)
    at_row, at_column = np.nonzero(_present(block, style))
    rows, columns = block.rows[at_row], block.columns[at_column]
    if not len(rows):
        warn(f"{block.grid.locate(0, 0)}: the range of {transfer.name} holds no data")
    index = [select(label_column(labels), at_row) for labels in block.down]
    index += [select(label_column(labels), at_column) for labels in block.across]
    symbol, kept = Records(transfer.name, "set", ("*",) * len(index), index), np.ones(len(rows), bool)
    if transfer.kind == "par":
        values = _numbers(block, rows, columns, transfer, warn)
        symbol = replace(symbol, kind="parameter", fields={"value": values})
        kept = (values != 0) | (not transfer.squeeze)
    elif style in ("dense", "sparse"):
        symbol = replace(symbol, strings=texts_at(block.grid, rows, columns, shows_errors=True))
    # No set of a GAMS program can have such a label. It is usually a note below the table.
    for column in index:
        is_long = np.array([len(str(label)) > LONGEST_NAME for label in column.labels], bool)[column.positions]
        for record in np.flatnonzero(is_long & kept)[:1]:
            place = block.grid.locate(rows[record], columns[record])
            warn(f"{place} has a label of over {LONGEST_NAME} characters, so it is not part of {transfer.name}")
        kept &= ~is_long
    return subset(symbol, np.flatnonzero(kept)), rows[kept], columns[kept]


def _numbers(block: Block, rows: Ints, columns: Ints, transfer: Transfer, warn: Warn) -> Floats:
    """Text and errors do not fail the call: they may stand in a row that the program's domains filter out."""
    words = BY_NAME | {transfer.na_text: NA, "#n/a": NA, "true": 1.0, "false": 0.0}
    cells: list[Cell] = block.grid.cells[rows, columns].tolist()
    values = {cell: plain_number(_shown(cell), words) for cell in set(cells)}
    if None in values.values():
        odd = np.flatnonzero([values[cell] is None for cell in cells])
        text, *others = texts_at(block.grid, rows[odd], columns[odd], shows_errors=True)
        also = f", as are {len(others):,} more" if others else ""
        place = block.grid.locate(rows[odd[0]], columns[odd[0]])
        warn(f"{place}: {text[:80]!r} is not a number, and is UNDF in {transfer.name}{also}")
    return np.array([UNDF if value is None else value for value in map(values.get, cells)], float)


def _shown(cell: Cell) -> Cell:
    return cell.shown or cell if isinstance(cell, Unreadable) else cell


def _split(transfer: Transfer, area: Area) -> tuple[int, int]:
    if transfer.kind != "dset" or (transfer.dim, transfer.rdim, transfer.cdim) != (None, None, None):
        return transfer.split(1 if transfer.kind == "dset" and not (transfer.rdim or transfer.cdim) else None)
    if area.right == area.left:
        return 1, 0
    if area.bottom != area.top:
        raise ModelError(f"gdxxrw: dset={transfer.name} could run down or across", fix="Add rdim=1 or cdim=1.")
    return 0, 1


def _present(block: Block, style: str) -> Bools:
    shape = len(block.rows), len(block.columns)
    if style in ("nodata", "dense"):
        return np.ones(shape, bool)
    if style == "sparse":
        return block.grid.cells[np.ix_(block.rows, block.columns)] != BLANK
    texts = texts_at(block.grid, np.repeat(block.rows, shape[1]), np.tile(block.columns, shape[0]))
    return np.array([text.lower() not in _NOT_A_MEMBER for text in texts], bool).reshape(shape)
