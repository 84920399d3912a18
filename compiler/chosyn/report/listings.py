"""The page's tables, cut to a size that a browser handles and marked where they are cut."""

from collections.abc import Sequence
from functools import cached_property
from itertools import islice

import numpy as np

from chosyn.files.records import Records
from chosyn.files.results.columns import headings
from chosyn.report.displayed import Shown
from chosyn.report.members import largest, values_of
from chosyn.report.study_columns import StudyColumns
from chosyn.report.wording import cell_text, number_text, shortened, told_apart
from chosyn.statements.runtime import SolveSummary
from chosyn_dsl.arrays import Ints
from chosyn_dsl.diagnostics import counted
from chosyn_dsl.frozen import frozen
from chosyn_dsl.labels import label_text

MOST_ROWS = 2000
_ROWS_OF_A_KIND = 6000
_MOST_SYMBOLS = 200
_MOST_COLUMNS = 40
_FEW_ROWS = 30
_FEW_COLUMNS = 12
_LONGEST_LABEL = 120


@frozen
class Listing:
    name: str
    text: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Sequence[bool]
    size: str = ""
    omission: str = ""
    is_open: bool = True
    aside: int | None = None
    """The column of descriptions, which a narrow screen moves below the names."""

    @cached_property
    def classes(self) -> list[dict[str, str | None]]:
        """Each column's attributes in HTML."""
        kinds = (
            "n" if is_number else "aside" if at == self.aside else None for at, is_number in enumerate(self.numeric)
        )
        return [{"class": kind} for kind in kinds]


def symbol_listings(symbols: Sequence[Records], opens: bool) -> tuple[list[Listing], int]:
    """Of symbols of one kind, and how many are left out."""
    scalars = [records for records in symbols if not records.index and len(records)]
    indexed = [records for records in symbols if records.index]
    shown = indexed[:_MOST_SYMBOLS]
    most = _fair_share([len(_telling(records)) for records in shown])
    listings = [scalar_listing("Scalars", scalars, opens)] if scalars else []
    listings += [_indexed_listing(records, most, opens and len(shown) <= 6) for records in shown]
    return listings, len(indexed) - len(shown)


def _fair_share(sizes: Sequence[int]) -> int:
    """The most rows that each table may have, where small ones leave their room to the others."""
    room = _ROWS_OF_A_KIND
    for place, size in enumerate(sorted(sizes)):
        if size > (share := room // (len(sizes) - place)):
            return min(share, MOST_ROWS)
        room -= size
    return MOST_ROWS


def _cells(records: Records, record: int) -> list[str]:
    strings = [shortened(cell_text(records.strings[record]), _LONGEST_LABEL)] if records.strings else []
    return [*(number_text(values.item(record)) for values in records.fields.values()), *strings]


def scalar_listing(title: str, scalars: Sequence[Records], opens: bool) -> Listing:
    fields = list(scalars[0].fields) or ["value"]
    rows = [[records.name, records.text, *_cells(records, 0)] for records in scalars[:MOST_ROWS]]
    omission = f"The first {len(rows):,} of {len(scalars):,}." * (len(rows) < len(scalars))
    numeric = [False, False, *[True] * len(fields)]
    size = counted(len(scalars), "symbol")
    return Listing(title, "", ["name", "description", *fields], rows, numeric, size, omission, opens, aside=1)


def _telling(records: Records) -> Ints:
    """The records that are not all zero, bounds apart."""
    figures = [records.fields[name] for name in ("value", "level", "marginal") if name in records.fields]
    return np.flatnonzero(np.any(np.array(figures) != 0, axis=0)) if figures else np.arange(len(records))


def _label_cells(records: Records, shown: Ints) -> list[list[str]]:
    """For each index, the labels of these records."""
    columns = []
    for column in records.index:
        used, places = np.unique(column.positions[shown], return_inverse=True)
        texts = told_apart([label_text(column.labels[position]) for position in used.tolist()], _LONGEST_LABEL)
        columns.append([texts[place] for place in places.tolist()])
    return columns


def _indexed_listing(records: Records, most: int, opens: bool) -> Listing:
    shown, omission = _telling(records), ""
    count = len(shown)
    if count > most and records.fields:
        is_equation = records.kind == "equation"
        shown = shown[largest((records.fields["marginal"] if is_equation else values_of(records))[shown], most)]
        omission = f"The {most:,} of {count:,} with the largest {'marginal' if is_equation else 'value'}."
    elif count > most:
        shown, omission = shown[:most], f"The first {most:,} of {count:,}."
    labelled = zip(shown.tolist(), *_label_cells(records, shown), strict=True)
    rows = [[*labels, *_cells(records, record)] for record, *labels in labelled]
    names, dimension = headings(records), len(records.index)
    numeric = [dimension <= place < dimension + len(records.fields) for place in range(len(names))]
    name = records.name if set(records.domain) == {"*"} else f"{records.name}({', '.join(records.domain)})"
    kind = f"{records.subtype}, " * (records.kind == "variable" and records.subtype not in ("", "free"))
    omission += " The option --out writes them all." * bool(omission)
    size = kind + counted(count, "record") + f", and {len(records) - count:,} all zero" * (count < len(records))
    return Listing(name, records.text, names, rows, numeric, size, omission, opens and count <= _FEW_ROWS)


def displayed_scalars(displayed: Sequence[Shown]) -> list[Listing]:
    rows = [
        [shown.caption, shown.records.text, number_text(shown.records.fields[shown.field].item(0))]
        for shown in displayed
        if not shown.records.index
    ]
    listing = Listing("Scalars", "", ["name", "description", "value"], rows[:MOST_ROWS], [False, False, True], aside=1)
    return [listing] if rows else []


def displayed_table(shown: Shown) -> Listing | None:
    """With the last index across, as a display has it. None if it is too large to take in, or all zero."""
    records, values = shown.records, shown.records.fields[shown.field]
    nonzero = np.flatnonzero(values)
    if not records.index or not 0 < len(nonzero) <= _FEW_ROWS * _FEW_COLUMNS:
        return None
    labels = _label_cells(records, nonzero)
    down, across = (labels[:-1], labels[-1]) if labels[1:] else (labels, [shown.field] * len(nonzero))
    cells: dict[tuple[str, ...], dict[str, str]] = {}
    for key, column, record in zip(zip(*down, strict=True), across, nonzero.tolist(), strict=True):
        cells.setdefault(key, {})[column] = number_text(values.item(record), 5)
    order = np.argsort(records.index[-1].positions[nonzero], kind="stable").tolist()
    columns = list(dict.fromkeys(across[place] for place in order))
    if len(cells) > _FEW_ROWS or len(columns) > _FEW_COLUMNS:
        return None
    rows = [[*key, *(row.get(column, "") for column in columns)] for key, row in cells.items()]
    names = [*(name.strip("*") for name in records.domain[: len(down)]), *columns]
    return Listing(shown.caption, records.text, names, rows, [False] * len(down) + [True] * len(columns))


def solves_listing(solves: Sequence[SolveSummary]) -> Listing:
    rows = [
        [
            *(str(number), solve.model, solve.status.replace("_", " "), solve.sense * solve.has_objective),
            cell_text(solve.objective, 10) * solve.has_objective,
            *map(cell_text, (solve.rows, solve.columns)),
            f"{solve.seconds:.2f}",
        ]
        for number, solve in list(enumerate(solves, 1))[-MOST_ROWS:]
    ]
    names = ["solve", "model", "status", "sense", "objective", "rows", "columns", "seconds"]
    omission = f"The last {len(rows):,}." * (len(rows) < len(solves))
    return Listing("Solves", "", names, rows, [False] * 4 + [True] * 4, counted(len(solves), "solve"), omission)


def study_listing(study: StudyColumns, noun: str) -> Listing:
    table = study.table
    zeros = {name for name in table.kept if "(" in name and not any(table.columns[name])}
    telling = [name for name in table.shown if name not in zeros]
    names = telling[:_MOST_COLUMNS] + ["reason"] * any(table.columns["reason"])
    columns = {name: table.columns[name] for name in names}
    columns["status"] = [str(status).replace("_", " ") for status in table.columns["status"]]
    rows = [[cell_text(cell, 9) for cell in row] for row in islice(zip(*columns.values(), strict=True), MOST_ROWS)]
    numeric = [not any(isinstance(cell, str) for cell in cells) for cells in columns.values()]
    is_cut = len(rows) < len(table) or len(telling) > _MOST_COLUMNS
    omission = f"At most {MOST_ROWS:,} rows and {_MOST_COLUMNS} columns are shown; --out writes them all." * is_cut
    size = counted(len(table), noun) + f", without {counted(len(zeros), 'column')} of zeros" * bool(zeros)
    return Listing(f"{noun.capitalize()}s", "", list(map(study.with_unit, columns)), rows, numeric, size, omission)
