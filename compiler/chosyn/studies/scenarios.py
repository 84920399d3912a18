"""Which scenarios a sweep runs: a grid of values, the rows of a table, or every pairing of the two."""

import itertools
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal, InvalidOperation
from functools import partial
from pathlib import Path

import numpy as np

from chosyn.files.cells.labels import plain_label, read_texts
from chosyn.files.cells.numbers import is_number, read_numbers
from chosyn.files.grids.grid import BLANK
from chosyn.files.loading.sources import first_grid
from chosyn.files.loading.table import Table, first_full_row
from chosyn.running.options import Override
from chosyn.studies.members import Member
from chosyn_dsl.diagnostics import ModelError
from chosyn_dsl.frozen import frozen
from chosyn_dsl.labels import LabelValue, label_text
from chosyn_dsl.limits import Limits

TITLE = "scenario"
"""The heading of a column that names the rows and sets nothing."""
_MOST_SCENARIOS = 1_000_000
_ITEM = re.compile(r"""\s*('[^']*'|"[^"]*"|[^,]+)""")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")

Scenario = tuple[LabelValue, ...]


@frozen
class Scenarios:
    names: Sequence[str] = ()
    rows: Sequence[Scenario] = ((),)
    has_titles: bool = False
    """Whether the first column is TITLE."""
    warnings: Sequence[str] = ()
    """What was assumed about their file."""

    @staticmethod
    def of_table(names: Sequence[str], rows: Sequence[Sequence[LabelValue]]) -> "Scenarios":
        order = sorted(range(len(names)), key=lambda place: names[place].lower() != TITLE)
        has_titles = any(name.lower() == TITLE for name in names)
        return Scenarios([names[at] for at in order], [tuple(row[at] for at in order) for row in rows], has_titles)

    def crossed(self, grid: Mapping[str, Sequence[LabelValue]]) -> "Scenarios":
        _require_few(len(self.rows) * math.prod(map(len, grid.values())))
        rows = [(*row, *point) for row in self.rows for point in itertools.product(*grid.values())]
        return replace(self, names=[*self.names, *grid], rows=rows)

    @property
    def members(self) -> list[Member]:
        return [Member.parse(name) for name in self.names[self.has_titles :]]

    def overrides(self, scenario: Scenario) -> list[Override]:
        pairs = zip(self.members, scenario[self.has_titles :], strict=True)
        return [Override(member.name, {member.key: value}) for member, value in pairs]


def _require_few(count: float) -> None:
    if count > _MOST_SCENARIOS:
        raise ModelError(f"a sweep may have at most {_MOST_SCENARIOS:,} scenarios", fix="Take larger steps.")


def _value(text: str) -> LabelValue:
    text = text.strip()
    if not _NUMBER.fullmatch(text):
        return text
    number = float(text)
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def parse_values(text: str) -> list[LabelValue]:
    """Values and ranges FIRST:LAST:STEP, between commas."""
    items = [item.strip() for item in _ITEM.findall(text) if item.strip()]
    return [value for item in items for value in (_range(item) if _is_range(item) else [_value(item)])]


def _is_range(item: str) -> bool:
    return ":" in item and bool(_NUMBER.match(item))


def _range(text: str) -> list[LabelValue]:
    """In decimals, so that 0.1:0.3:0.1 ends at 0.3."""
    try:
        first, last, step = map(Decimal, text.split(":"))
        steps = math.floor((last - first) / step)
    except (ValueError, InvalidOperation, ArithmeticError):
        steps = -1
    if steps < 0:
        fix = "Write FIRST:LAST:STEP with a step that leads from the first to the last, as in 100:1500:100."
        raise ModelError(f"'{text}' is not a range", fix=fix)
    _require_few(steps)
    return [_value(str(first + step * number)) for number in range(steps + 1)]


def read_scenarios(path: Path) -> Scenarios:
    """From any table that `load` reads. A workbook has it on its first sheet."""
    grid = first_grid(path, Limits())
    table = Table(grid, first_full_row(grid), None, {}) if len(grid.filled_rows()) else None
    if table is None or not len(table.rows):
        raise ModelError(f"{path} holds no scenario", fix="Give it a line of names, then a line for each scenario.")
    named = [column for column, heading in enumerate(table.headings) if heading]
    for row, column in np.argwhere(table.grid.cells[table.rows][:, named] == BLANK)[:1]:
        raise ModelError(f"{table.locate(table.rows[row], named[column])} is blank", fix="Fill in every cell.")
    columns = [_titles(table, at) if table.headings[at].lower() == TITLE else _values(table, at) for at in named]
    scenarios = Scenarios.of_table([table.headings[at] for at in named], list(zip(*columns, strict=True)))
    return replace(scenarios, warnings=(*grid.warnings, *table.warnings))


def _titles(table: Table, column: int) -> list[LabelValue]:
    """7 is a number, as in a DataFrame, but 007 and 1.10 stay as they are written."""
    texts = map(plain_label, table.read(read_texts, table.rows, column))
    return [_value(text) if label_text(_value(text)) == text else text for text in texts]


def _values(table: Table, column: int) -> list[LabelValue]:
    """Other text stays text: it is a word such as inf, or the value of a symbolic parameter."""
    values, cells = _titles(table, column), table.grid.cells[table.rows, column]
    numeric = np.flatnonzero([is_number(cell) and any(map(str.isdigit, str(cell))) for cell in cells])
    numbers = table.read(partial(read_numbers, grid=table.grid), table.rows[numeric], column)
    for row, number in zip(numeric.tolist(), numbers.tolist(), strict=True):
        values[row] = _value(repr(number))
    return values
