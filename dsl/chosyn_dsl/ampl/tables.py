"""The table statement, in AMPL's spelling and in MathProg's."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from chosyn_dsl.ampl import sets
from chosyn_dsl.ampl.catalog import Catalog, Dummy, Entry, table_token
from chosyn_dsl.ampl.declarations import Heads
from chosyn_dsl.ampl.expressions import Expressions
from chosyn_dsl.diagnostics import ModelError, NotSupportedError, counted
from chosyn_dsl.reading.parsing import RawTree, Token, is_rule, place_of
from chosyn_dsl.reading.shaping import Tree
from chosyn_dsl.source import Span
from chosyn_dsl.tree.build import nested, new_index, substituted
from chosyn_dsl.tree.commands import Block, Check, For
from chosyn_dsl.tree.expressions import Expr, Index, Indexing, Member, Ref, SetRef, Text, TextCall
from chosyn_dsl.tree.tables import ReadTable, TableColumn, WriteTable

_DATABASES = ("iodbc", "mysql", "xbase", "sqlite3")


class _Column(NamedTuple):
    """`{j in J} <{i in I} p[i,j] ~ (j) OUT>` is repeated over J, and has rows over I."""

    repeated: RawTree
    rows: RawTree
    value: RawTree
    heading: RawTree
    flow: str


def _columns(raws: Sequence[RawTree], flow: str, repeated: RawTree = None) -> Iterator[_Column]:
    for raw in raws:
        if is_rule(raw, "repeated_columns"):
            if repeated:
                raise ModelError("'< >' cannot be nested in a table", place_of(raw), "Put both indices in one '{ }'.")
            yield from _columns(raw.children[2:-1], flow, raw.children[0])
            continue
        item, heading, own_flow = raw.children
        rows, value = item.children if is_rule(item, "iterated") else (None, item)
        for member in value.children if rows and is_rule(value, "group") else [value]:
            shown, title = member.children if is_rule(member, "headed") else (member, heading)
            yield _Column(repeated, rows, shown, title, own_flow.text if own_flow else flow)


class Tables:
    def __init__(self, catalog: Catalog, expressions: Expressions, heads: Heads) -> None:
        self._catalog, self._expressions, self._heads = catalog, expressions, heads

    def table(self, keyword: Token, head: RawTree, flow: Token | None, locator: RawTree, body: RawTree) -> Block:
        span, direction = keyword.span, flow.text if flow else "INOUT"
        driver = place_of(locator).text.strip("'\"") if locator.children else ""
        namesake = self._catalog.entries.get(head.children[0].text)
        if namesake and self._expressions.flavour == "mathprog":
            del self._catalog.entries[namesake.name]  # nothing can refer to a MathProg table
        entry, _, _ = self._heads.enter(head, "table")
        if driver.lower() in _DATABASES:
            raise NotSupportedError(f"{driver} tables", place_of(locator), "Export the table to CSV or xlsx.")
        own_name = _joined(span, entry.spelling, *(part for index in entry.indexing.key for part in (".", index)))
        place = tuple(map(self._expressions.value, locator.children)) or (_joined(span, own_name, ".tab"),)
        place += (own_name,) * (driver != "CSV")
        first, *others = body.children
        if not is_rule(first, "table_key"):
            written = tuple(self._outgoing(column, entry.indexing) for column in _columns(body.children, "OUT"))
            return (WriteTable(span, place, entry.indexing, (), written),)
        columns = list(_columns(others, direction))
        self._describe_reading(entry, place, direction, first, columns)
        try:
            self._describe_writing(entry, place, direction, first, columns)
        except ModelError as error:
            if flow or "read" not in entry.transfers:
                raise
            entry.unwritable = error  # a table that gives no direction is often only ever read
        return (entry.transfers["read"],) if driver == "CSV" and "read" in entry.transfers else ()

    def _describe_reading(
        self, entry: Entry, place: tuple[Expr, ...], direction: str, key: RawTree, columns: list[_Column]
    ) -> None:
        source, arrow, *raw_keys, key_flow = key.children
        # A column that may go either way is only written if it is a formula.
        incoming = [each for each in columns if each.flow == "IN" or (each.flow == "INOUT" and self._can_fill(each))]
        if not incoming and "IN" not in direction:
            return
        key_set = None
        if arrow and arrow.text.startswith("<"):
            filled_set = self._expressions.set(source)
            if not isinstance(filled_set, SetRef):
                raise ModelError("only a named set can be filled from a table", place_of(source), "Name one.")
            key_set = filled_set
        elif key_flow and not arrow and len(raw_keys) == 1 and "IN" in key_flow.text:
            named = self._catalog.require(raw_keys[0].children[0].children[0], "set")
            key_set = SetRef(entry.span, named.name)
        with self._catalog.scope():
            names = tuple(new_index(entry.span).name for _ in raw_keys)
            headings = self._key_headings(raw_keys, names)
            filled = tuple(self._incoming(column, names) for column in incoming)
        entry.transfers["read"] = ReadTable(entry.span, place, key_set, headings, names, filled)

    def _describe_writing(
        self, entry: Entry, place: tuple[Expr, ...], direction: str, key: RawTree, columns: list[_Column]
    ) -> None:
        source, arrow, *raw_keys, key_flow = key.children
        outgoing = [column for column in columns if "OUT" in column.flow]
        if not outgoing and not (arrow and arrow.text.endswith(">") and "OUT" in direction):
            return
        with self._catalog.scope():
            rows = self._rows(source, outgoing)
            if rows and len(rows.names) != len(raw_keys):
                raise _key_mismatch("each row", len(rows.names), len(raw_keys), place_of(key))
            headings = self._key_headings(raw_keys, rows.names if rows else ())
            written = tuple(self._outgoing(column, rows, len(raw_keys)) for column in outgoing)
        flows = [direction, *(column.flow for column in columns), key_flow.text if key_flow else "OUT"]
        updates = any(flow != "OUT" for flow in flows) or (arrow is not None and arrow.text != "->")
        entry.transfers["write"] = WriteTable(entry.span, place, rows, headings, written, updates)

    def _rows(self, source: RawTree, columns: list[_Column]) -> Indexing | None:
        if is_rule(source, "braces"):
            return self._expressions.indexing(source)
        if source:
            return Indexing(place_of(source), (sets.over(self._expressions.set(source), self._catalog),))
        if all(column.rows or self._whole(column.value) for column in columns):
            return None
        # Some column speaks of the keys by name, so one indexing must stand for them.
        leader = self._catalog.entries.get(place_of(columns[0].value).text)
        if leader is None:
            fix = "Name them before the keys, as in {i in S} -> [KEY]."
            raise ModelError("the rows of this table are not known", place_of(columns[0].value), fix)
        return substituted(leader.indexing, {})

    def _key_headings(self, raw_keys: Sequence[RawTree], names: Sequence[str]) -> tuple[Expr, ...]:
        """A key's name also becomes an index, which the other columns may use."""
        keys = list(_columns(raw_keys, ""))
        headings = tuple(map(self._heading, keys))
        for key, name in zip(keys, names, strict=False):
            span = place_of(key.value)
            self._catalog.dummies.setdefault(span.text, Dummy(Index(span, name), None))
        return headings

    def _heading(self, column: _Column) -> Expr:
        raw, heading = column.value, column.heading
        if isinstance(heading, Token):
            return Text(heading.span, heading.text)
        if heading:
            return self._expressions.value(heading)
        suffix = raw.children[2].text if is_rule(raw, "reference") and raw.children[2] else ""
        return Text(place_of(raw), place_of(raw).text.strip("'\"") + suffix)

    def _indexing(self, braces: RawTree, span: Span) -> Indexing:
        """Here a key that is named after a set must not hide that set."""
        dummies = self._catalog.dummies
        hidden = {name: dummies.pop(name) for name in list(dummies) if self._is_set(name)}
        indexing = self._expressions.optional_indexing(braces, span)
        self._catalog.dummies = hidden | self._catalog.dummies
        return indexing

    def _is_set(self, name: str) -> bool:
        return name in self._catalog.entries and self._catalog.entries[name].kind == "set"

    def _whole(self, raw: RawTree) -> Entry | None:
        """The indexed symbol, if it is named with no subscripts."""
        entry = self._catalog.entries.get(place_of(raw).text) if is_rule(raw, "reference") else None
        return entry if entry and entry.arity and not raw.children[1] else None

    def _subscripted(self, raw: RawTree, names: Sequence[str]) -> Expr:
        span, entry = place_of(raw), self._whole(raw)
        if entry is None:
            return self._expressions.value(raw)
        if entry.arity != len(names):
            raise _key_mismatch(entry.name, entry.arity, len(names), span)
        self._catalog.dummies.update({name: Dummy(Index(span, name), None) for name in names})
        subscripts: RawTree = [Tree("reference", [Token("NAME", name, span), None, None]) for name in names]
        symbol, _, suffix = raw.children
        return self._expressions.value(Tree("reference", [symbol, Tree("subscripts", subscripts), suffix]))

    def _can_fill(self, column: _Column) -> bool:
        entry = self._catalog.entries.get(place_of(column.value).text)
        if not is_rule(column.value, "reference") or entry is None:
            return is_rule(column.value, "reference")  # so that an undeclared name is reported
        suffix = column.value.children[2]
        return suffix is None or suffix.text[1:] in ("val", "dual", *self._catalog.suffixes)

    def _incoming(self, column: _Column, names: tuple[str, ...]) -> TableColumn:
        span = place_of(column.value)
        with self._catalog.scope():
            repeated, own = self._indexing(column.repeated, span), self._indexing(column.rows, span)
            heading, target = self._heading(column), self._subscripted(column.value, names)
        if not isinstance(target, Ref) or (names and not target.key):
            raise ModelError("a table can fill only indexed parameters and variables", span, "Mark this column OUT.")
        if own.names and len(own.names) != len(names):
            raise _key_mismatch("this column", len(own.names), len(names), span)
        target = substituted(target, {own: Index(span, name) for own, name in zip(own.names, names, strict=False)})
        return TableColumn(span, heading, target, repeated)

    def _outgoing(self, column: _Column, rows: Indexing | None, key_count: int = 0) -> TableColumn:
        span, whole = place_of(column.value), self._whole(column.value)
        with self._catalog.scope():
            repeated, own = self._indexing(column.repeated, span), None
            heading = self._heading(column)
            if column.rows:
                own = self._indexing(column.rows, span)
            elif whole and rows is None:
                own = substituted(whole.indexing, {})
            if own and len(own.names) != key_count:
                raise _key_mismatch(whole.name if whole else "this column", len(own.names), key_count, span)
            keys = own or rows
            return TableColumn(
                span, heading, self._subscripted(column.value, keys.names if keys else ()), repeated, own
            )

    def transfer_table(self, keyword: Token, braces: RawTree, name: Token, subscripts: RawTree) -> Block:
        action, span, entry = keyword.text.split()[0], name.span, self._catalog.require(table_token(name), "table")
        if action not in entry.transfers:
            no_column = ModelError(f"the table {name.text} has no column to {action}", span, "Check its IN and OUT.")
            raise (entry.unwritable if action == "write" else None) or no_column
        transfer, over = entry.transfers[action], self._expressions.optional_indexing(braces, span)
        if subscripts:
            key = self._expressions.key(entry, subscripts, span)
            exists = Check(span, Indexing(span), Member(span, key, entry.indexing), False, f"no such table {name.text}")
            block: Block = (exists, substituted(transfer, dict(zip(entry.indexing.names, key, strict=True))))
        else:
            block, over = (transfer,), nested(over, entry.indexing)
        return (For(span, over, block, retests=False),) if over.generators or over.condition else block


def _joined(span: Span, *parts: str | Expr) -> Expr:
    pieces = tuple(Text(span, part) if isinstance(part, str) else part for part in parts)
    return TextCall(span, "concatenate", pieces, is_text=True)


def _key_mismatch(subject: str, subscripts: int, keys: int, span: Span) -> ModelError:
    message = f"{subject} has {counted(subscripts, 'subscript')}, but the table has {counted(keys, 'key column')}"
    return ModelError(message, span, "List one key column for each subscript.")
