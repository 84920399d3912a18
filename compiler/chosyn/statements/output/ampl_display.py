"""The display command, in AMPL's layouts and in MathProg's."""

import textwrap
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from itertools import groupby
from typing import Any

from chosyn.evaluation.printf import quoted_if_needed
from chosyn.indexing.frame import Frame
from chosyn.statements.output.layout import aligned, panels
from chosyn.statements.output.printing import emit, shown
from chosyn.statements.runtime import Runtime
from chosyn_dsl.frozen import frozen
from chosyn_dsl.labels import LabelValue
from chosyn_dsl.tree.declarations import DeclareSet
from chosyn_dsl.tree.expressions import Bind, Expr, Ref, SetExpr, SetRef
from chosyn_dsl.tree.scripts import PlainDisplay
from chosyn_dsl.tree.transfers import Captioned, Display

Key = tuple[LabelValue, ...]
_MATHPROG_SUFFIXES = {"level": ".val", "body": ".val", "marginal": ".dual", "status_number": ".status", "value": ""}


@frozen
class _Column:
    caption: str
    values: dict[Key, LabelValue]
    arity: int
    keeps_order: tuple[bool, ...]
    """Which subscripts come from ordered sets. The others are shown sorted."""


def display(runtime: Runtime, statement: Display, frame: Frame) -> None:
    items = [item for item in statement.items if isinstance(item, Captioned)]
    if statement.layout == "mathprog":
        lines = [f"Display statement at line {statement.span.line}"]
        lines += (line for item in items for line in _mathprog_lines(runtime, item, frame))
    else:
        lines = [line for group in _neighbours(items) for line in _lines(runtime, statement, group, frame)]
    emit(runtime, "".join(f"{line}\n" for line in lines), statement.output, frame)


def _neighbours(items: list[Captioned]) -> Iterator[list[Captioned]]:
    """Items next to each other share a table, if they have the same number of subscripts."""

    def shape(item: Captioned) -> object:
        return item if isinstance(item.value, SetExpr) else len(item.indexing.names) if item.indexing else 0

    return (list(group) for _, group in groupby(items, shape))


def _lines(runtime: Runtime, statement: Display, group: list[Captioned], frame: Frame) -> list[str]:
    columns = [_column(runtime, item, item.value, frame) for item in group if isinstance(item.value, Expr)]
    if not columns:
        return list(_set_lines(runtime, group[0], frame))
    if statement.layout == "csv":
        return list(_csv_lines(runtime, columns, isinstance(statement, PlainDisplay)))
    return [*_Tables(runtime, columns).lines(), ""]


def _keys(runtime: Runtime, parts: Sequence[Expr], frame: Frame) -> list[Key]:
    return list(map(tuple, runtime.evaluator.lists(parts, frame)))


def _rows(runtime: Runtime, item: Captioned, frame: Frame) -> Frame:
    return runtime.evaluator.extend(frame, item.indexing) if item.indexing else frame


def _with_values(runtime: Runtime, item: Captioned, rows: Frame) -> Frame:
    """A parameter that is shown whole may be only partly given. If nothing is, that is left to be reported."""
    value = item.value
    if not (isinstance(value, Ref) and value.key and item.caption == value.name):
        return rows
    symbol = runtime.symbols[value.name]
    if symbol.kind != "parameter" or "value" in symbol.defaults:
        return rows
    slots = symbol.keys.find(runtime.evaluator.key(value.key, rows), rows.size)
    is_given = symbol.field("value").given[slots]
    return rows.where(is_given) if is_given.any() else rows


def _is_ordered(runtime: Runtime, source: SetExpr) -> bool:
    declaration = runtime.symbols[source.name].declaration if isinstance(source, SetRef) else None
    return isinstance(declaration, DeclareSet) and declaration.ordered


def _column(runtime: Runtime, item: Captioned, value: Expr, frame: Frame) -> _Column:
    rows = _with_values(runtime, item, _rows(runtime, item, frame))
    generators = item.indexing.generators if item.indexing else ()
    ordered = tuple(_is_ordered(runtime, g.source) for g in generators for part in g.pattern if isinstance(part, Bind))
    keys = _keys(runtime, item.indexing.key if item.indexing else (), rows)
    caption = item.caption
    if isinstance(value, Ref) and value.key and not ordered and caption.endswith("]"):
        caption = runtime.evaluator.faults.quoted_member(
            runtime.symbols[value.name], runtime.evaluator.key(value.key, rows), 0
        )
    return _Column(caption, dict(zip(keys, runtime.evaluator.values(value, rows), strict=True)), len(ordered), ordered)


def _shortest(number: str) -> str:
    """AMPL spells a large number in the shorter way: 1215250, but 4e+05."""
    if not (number.endswith("00000") or "e+" in number):
        return number
    digits = Decimal(number).normalize()
    significand, _, exponent = f"{digits:e}".partition("e+")
    return min(f"{digits:f}", f"{significand}e+{exponent:0>2}", key=len)


def _subscript(key: Key) -> str:
    return f"[{','.join(map(quoted_if_needed, key))}]" if key else ""


def _sets(runtime: Runtime, item: Captioned, frame: Frame) -> Iterator[tuple[str, list[str]]]:
    source, rows = item.value, _rows(runtime, item, frame)
    assert isinstance(source, SetExpr)
    owners, columns = runtime.evaluator.sets.members(source, rows)
    members: list[list[str]] = [[] for _ in range(rows.size)]
    for owner, *member in zip(owners.tolist(), *map(runtime.labels.values, columns), strict=True):
        text = ",".join(map(quoted_if_needed, member))
        members[owner].append(f"({text})" if len(member) > 1 else text)
    name, key = (source.name, source.key) if isinstance(source, SetRef) else (item.caption, ())
    return zip((name + _subscript(subscript) for subscript in _keys(runtime, key, rows)), members, strict=True)


def _set_lines(runtime: Runtime, item: Captioned, frame: Frame) -> Iterator[str]:
    for name, members in _sets(runtime, item, frame):
        text = f"set {name} := {' '.join(members)};" if members else f"set {name} := ; # empty"
        if 0 < len(members) <= (runtime.option("display_set_1col") or 0):
            yield from (f"set {name} :=", *members[:-1], f"{members[-1]};")
        else:
            yield from textwrap.wrap(text, _width(runtime), break_on_hyphens=False, break_long_words=False)
        yield ""


def _width(runtime: Runtime) -> int:
    return max(int(runtime.option("display_width", 79) or 0), 20)


def _mathprog_lines(runtime: Runtime, item: Captioned, frame: Frame) -> Iterator[str]:
    node = item.value
    if not isinstance(node, Expr):
        for name, members in _sets(runtime, item, frame):
            if isinstance(node, SetRef):
                yield f"{name}:" if members else f"{name} is empty"
            yield from (f"   {member}" for member in members)
        return
    rows = _rows(runtime, item, frame)
    texts = [shown(runtime, value, "print", 15) for value in runtime.evaluator.values(node, rows)]
    if not isinstance(node, Ref):
        yield from texts
        return
    suffix = _MATHPROG_SUFFIXES.get(node.attribute, ".lb" if node.attribute.endswith("lower") else ".ub")
    yield from (
        f"{node.name}{_subscript(key)}{suffix} = {text}"
        for key, text in zip(_keys(runtime, node.key, rows), texts, strict=True)
    )


def _csv_lines(runtime: Runtime, columns: list[_Column], is_plain: bool) -> Iterator[str]:
    keys, arity = dict.fromkeys(key for column in columns for key in column.values), columns[0].arity
    if is_plain:
        yield f"_display {arity} {len(columns)} {len(keys)}"
    elif runtime.option("csvdisplay_header", 1):
        yield ",".join([*(f"Index_{place + 1}" for place in range(arity)), *(column.caption for column in columns)])
    for key in keys:
        cells = [
            shown(runtime, column.values[key], "csvdisplay") if key in column.values else "." for column in columns
        ]
        yield ",".join([*map(quoted_if_needed, key), *cells])


class _Tables:
    """Columns that have the same number of subscripts."""

    def __init__(self, runtime: Runtime, columns: list[_Column]) -> None:
        self._runtime, self._columns, self._arity = runtime, columns, columns[0].arity
        keys = list(dict.fromkeys(key for column in columns for key in column.values))
        self._ranks = [self._ranking([key[place] for key in keys], place) for place in range(self._arity)]
        self._keys = sorted(keys, key=lambda key: [rank(label) for rank, label in zip(self._ranks, key, strict=True)])

    def _ranking(self, labels: list[LabelValue], place: int) -> Callable[[LabelValue], Any]:
        if self._columns[0].keeps_order[place]:
            return {label: rank for rank, label in enumerate(dict.fromkeys(labels))}.__getitem__
        return lambda label: (isinstance(label, str), label)

    def _cell(self, column: _Column, key: Key) -> str:
        if key not in column.values:
            return "."
        value = column.values[key]
        text = shown(self._runtime, value, "display", 6)
        return text if isinstance(value, str) or self._runtime.option("display_round") is not None else _shortest(text)

    def _is_omitted(self, cells: Sequence[str], option: str) -> bool:
        return bool(self._runtime.option(option)) and all(cell == "." or not cell.strip("-0.") for cell in cells)

    def lines(self) -> Iterator[str]:
        first, keys = self._columns[0], self._keys
        if not self._arity:
            yield from (f"{column.caption} = {self._cell(column, ())}" for column in self._columns)
        elif not keys:
            yield from (f"{column.caption}; #empty" for column in self._columns)
        elif len(self._columns) > 1:
            yield from self._table(
                [":", *[""] * (self._arity - 1), *(column.caption for column in self._columns)],
                self._list(),
                self._arity,
            )
        elif self._arity == 1 or len(keys) <= (self._runtime.option("display_1col", 20) or 0):
            yield f"{first.caption} [*] :=" if self._arity == 1 else f"{first.caption} :="
            yield from aligned(self._list(), self._arity * isinstance(keys[0][0], str))
        else:
            yield from self._slices(first)
        if self._arity and keys:
            yield ";"

    def _list(self) -> list[list[str]]:
        rows = [
            [*map(quoted_if_needed, key), *(self._cell(column, key) for column in self._columns)] for key in self._keys
        ]
        return [row for row in rows if not self._is_omitted(row[self._arity :], "omit_zero_rows")]

    def _table(self, header: list[str], rows: list[list[str]], left: int) -> Iterator[str]:
        runtime = self._runtime
        gutter = min(max(int(runtime.option("gutter_width", 3) or 0), 1), _width(runtime))
        fitting = panels([header, *rows], left, _width(runtime) - len(" :=") - 1, gutter)
        if len(self._columns) == 1 and (most := int(runtime.option("display_max_2d_cols") or 0)) > 0:
            fitting = [
                [row[:left] + row[start : start + most] for row in panel]
                for panel in fitting
                for start in range(left, max(len(panel[0]), left + 1), most)
            ]
        for number, panel in enumerate(fitting):
            top, *body = aligned(panel, left, gutter)
            yield from [*[""] * bool(number), f"{top} :=", *body]

    def _slices(self, column: _Column) -> Iterator[str]:
        slices: dict[Key, list[Key]] = {}
        for key in self._keys:
            slices.setdefault(key[:-2], []).append(key)
        for number, (fixed, keys) in enumerate(slices.items()):
            down, across = (sorted({key[place] for key in keys}, key=self._ranks[place]) for place in (-2, -1))
            cells = [[self._cell(column, (*fixed, row, head)) for head in across] for row in down]
            is_transposed = len(down) - len(across) < (self._runtime.option("display_transpose") or 0)
            if is_transposed:
                down, across, cells = across, down, list(map(list, zip(*cells, strict=True)))
            kept = [
                place
                for place in range(len(across))
                if not self._is_omitted([row[place] for row in cells], "omit_zero_cols")
            ]
            rows = [
                [quoted_if_needed(label), *(row[place] for place in kept)]
                for label, row in zip(down, cells, strict=True)
            ]
            template = ",".join([*map(quoted_if_needed, fixed), "*", "*"])
            yield from [
                *[""] * bool(number),
                f"{'' if number else column.caption} [{template}]{' (tr)' * is_transposed}",
            ]
            header = [":", *(quoted_if_needed(across[place]) for place in kept)]
            yield from self._table(header, [row for row in rows if not self._is_omitted(row[1:], "omit_zero_rows")], 1)
