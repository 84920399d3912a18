"""Values given from outside, which take the place of a program's own data."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from chosyn.indexing.codes import Codes
from chosyn.indexing.frame import Frame
from chosyn.indexing.tuples import Tuples
from chosyn.running.given_sets import GivenRelations, WholeSets, replace_whole_sets
from chosyn.running.options import Override
from chosyn.statements.assigning import store
from chosyn.statements.declaring import domain_error, outside_domain, require_single
from chosyn.statements.runtime import Runtime
from chosyn.symbols.symbol import Symbol, Unverified
from chosyn_dsl import special_values
from chosyn_dsl.arrays import Bools, Ints
from chosyn_dsl.diagnostics import ModelError, counted, did_you_mean
from chosyn_dsl.frozen import frozen
from chosyn_dsl.labels import LabelValue, label_text
from chosyn_dsl.tree import declarations, tables, transfers
from chosyn_dsl.tree.declarations import DeclareRelation, DeclareSet, Statement
from chosyn_dsl.tree.expressions import Number

Key = tuple[LabelValue, ...]
_SET_A_PARAMETER = "Set a parameter that it depends on."
_TABLE_SHAPE = (
    "A DataFrame has its values in a column named 'value', and its labels in its index or its other columns. "
    "Without such a column, its headings are the last index."
)
LOADS_DATA = (transfers.Load, transfers.ReadGdx, tables.ReadTable)


@frozen
class GivenMembers(Override):
    """A set's members, as the keys of `values`. In a collection of sets, each key starts with its set's subscripts."""

    subscripts: Sequence[Key] = ((),)
    """The sets that are replaced, some of which may have no member."""


@frozen
class GivenTable(Override):
    """A Series or a DataFrame. Only the symbol's declaration tells whether it holds values or members."""

    is_wide: bool = False
    """The last label of each key is a column's heading."""
    lists_members: bool = False
    """Its index says nothing of its own, so each row can be a member of a set."""

    def as_members(self) -> GivenMembers:
        rows = defaultdict(list)
        for key, label in self.values.items():
            rows[key[0]].append(label)
        return GivenMembers(self.name, {tuple(row): 1 for row in rows.values()})


def replaces_members(runtime: Runtime, override: Override) -> bool:
    symbol = find_symbol(runtime, override.name)
    return isinstance(override, GivenMembers) or (symbol is not None and symbol.kind == "set")


def find_symbol(runtime: Runtime, name: str) -> Symbol | None:
    if name in runtime.symbols:
        return runtime.symbols[name]
    matches = (symbol for symbol in runtime.symbols if symbol.name.lower() == name.lower())
    return next(matches, None) if runtime.labels.folds_case else None


def unknown_name(runtime: Runtime, name: str, purpose: str, *kinds: str) -> ModelError:
    fix = did_you_mean(name, (symbol.name for symbol in runtime.symbols.of_kind(*kinds)), "Check its spelling.")
    return ModelError(f"the program has no {kinds[0]} '{name}' to {purpose}", fix=fix)


class Overrides:
    """An override is applied before the first command, and again whenever the program gives the symbol new data."""

    def __init__(self, runtime: Runtime, overrides: Sequence[Override]) -> None:
        self._runtime, self._all = runtime, list(overrides)
        self._waiting = list(overrides)
        self.unused = list(overrides)
        self._relations = GivenRelations(runtime)
        self.loaded_count = 0
        """So many of the first overrides count as the program's own data, which goes where its labels are taken out."""

    def gives(self, name: str) -> bool:
        return bool(self._naming([name]))

    def _naming(self, names: Iterable[str]) -> list[Override]:
        spelled = str.lower if self._runtime.labels.folds_case else str
        wanted = set(map(spelled, names))
        return [override for override in self._all if spelled(override.name) in wanted]

    def _is_loaded(self, override: Override) -> bool:
        return any(override is loaded for loaded in self._all[: self.loaded_count])

    def _take_tables_as_members(self, name: str) -> None:
        for table in self._naming([name]):
            if isinstance(table, GivenTable) and table.lists_members:
                members = table.as_members()
                for listed in (self._all, self._waiting, self.unused):
                    listed[:] = [members if override is table else override for override in listed]

    @contextmanager
    def following(self, statement: Statement) -> Iterator[None]:
        """Run a statement in this block, so that the data which it gives does not displace an override."""
        if self._all and isinstance(statement, (declarations.Data, *LOADS_DATA)):
            with self._relations.taking_data():
                yield
        else:
            yield
        if isinstance(statement, DeclareRelation | DeclareSet):
            self._take_tables_as_members(statement.name)
        if isinstance(statement, declarations.Data | declarations.SetData | declarations.Declare):
            self.data_changed([statement.name])
        elif isinstance(statement, declarations.Forget) and statement.what != "protection":
            self.data_changed(statement.names or None)
        elif isinstance(statement, LOADS_DATA):
            loaded = {node.name for node in statement.children() if isinstance(node, transfers.Transfer)}
            self.data_changed(loaded or None)
        if isinstance(statement, DeclareRelation):
            self._start_relation(self._runtime.symbols[statement.name])

    def data_changed(self, names: Iterable[str] | None) -> None:
        """None stands for any symbol."""
        if self._all:
            due = {*map(id, self._waiting), *map(id, self._all if names is None else self._naming(names))}
            self._waiting = [override for override in self._all if id(override) in due]

    def apply(self, only_scalars: bool = False) -> None:
        """Sets come first and then scalars, since both can decide which keys the others have."""
        due = []
        for override in self._waiting:
            symbol = find_symbol(self._runtime, override.name)
            if symbol and not (only_scalars and (isinstance(override, GivenMembers) or any(override.values))):
                due.append((symbol, override))
        if not due:
            return
        taken = {id(override) for _, override in due}
        self._waiting = [override for override in self._waiting if id(override) not in taken]
        self.unused = [override for override in self.unused if id(override) not in taken]
        sets = [(symbol, given) for symbol, given in due if isinstance(given, GivenMembers)]
        for is_loaded in (True, False):
            self._store_sets([(symbol, given) for symbol, given in sets if self._is_loaded(given) == is_loaded])
        for symbol, override in sorted(due, key=lambda pair: pair[0].keys.dimension > 0):
            if not isinstance(override, GivenMembers):
                with _placed_at(symbol):
                    self._store(symbol, override)

    def _start_relation(self, symbol: Symbol) -> None:
        """GAMS orders a set by its labels' first appearance, which for given members is at the set's declaration."""
        dimension = symbol.keys.dimension
        listings = [
            self._columns(given.values, dimension)
            for given in reversed(self._naming([symbol.name]))  # the last one counts, so its labels appear first
            if isinstance(given, GivenMembers) and all(len(key) == dimension for key in given.values)
        ]
        for columns in reversed(listings):
            self._runtime.overridden.add(symbol.name)
            self._relations.give(symbol, columns)

    def _store_sets(self, due: Sequence[tuple[Symbol, GivenMembers]]) -> None:
        whole: dict[Symbol, WholeSets] = {}
        for symbol, given in due:
            with _placed_at(symbol):
                if symbol.kind != "set":
                    fix = "Give a number or a text; if it is indexed, a dict, Series or DataFrame keyed by its labels."
                    raise ModelError(f"{symbol.name} is a {symbol.kind}, so it cannot be a list", fix=fix)
                if isinstance(symbol.declaration, DeclareSet):
                    whole[symbol] = self._whole_sets(symbol, len(symbol.declaration.member_domain), given)
                elif given is self._naming([symbol.name])[-1]:
                    self._store_relation(symbol, given)
            self._runtime.overridden.add(symbol.name)
        if whole:
            replace_whole_sets(self._runtime, whole)
        for symbol, (slots, _) in whole.items():
            symbol.unverified.append(Unverified(slots, lambda _, span=symbol.declaration.span: span))  # type: ignore[misc]

    def _store_relation(self, symbol: Symbol, given: GivenMembers) -> None:
        _require_members(symbol, given, 0, symbol.keys.dimension)
        columns = self._columns(given.values, symbol.keys.dimension)
        if self._is_loaded(given):
            is_inside = self._inside_domain(symbol, columns, len(given.values))
            columns = [column[is_inside] for column in columns]
        self._require_in_domain(symbol, columns)
        self._relations.give(symbol, columns)
        require_single(symbol, symbol.declaration.span)
        if symbol.declaration.domain == ("*",) and (np.diff(columns[0]) < 0).any():
            message = f"{symbol.name} does not keep the order given, because some of its labels appear earlier"
            fix = "GAMS orders labels by their first appearance. This matters to ord, lags and leads."
            self._runtime.warn(message, symbol.declaration.span, fix)

    def _whole_sets(self, symbol: Symbol, width: int, given: GivenMembers) -> WholeSets:
        arity = symbol.keys.dimension
        _require_members(symbol, given, arity, width)
        places = {subscripts: place for place, subscripts in enumerate(given.subscripts)}
        rows = np.array([places[key[:arity]] for key in given.values], np.int64)
        slots = symbol.keys.add([Codes(column) for column in self._columns(places, arity)], len(places))
        rows, *members = Tuples.distinct([rows, *self._columns(given.values, arity + width)[arity:]]).columns
        return slots, (rows, members)

    def _store(self, symbol: Symbol, override: Override) -> None:
        runtime, labels, span = self._runtime, self._runtime.labels, symbol.declaration.span
        if symbol.kind != "parameter":
            fix = "From Python, give its members as a list." if symbol.kind == "set" else _SET_A_PARAMETER
            raise ModelError(f"{symbol.name} is a {symbol.kind}; only a parameter can be set to values", fix=fix)
        _require_keys(symbol, override)
        columns = self._columns(override.values, symbol.keys.dimension)
        self._refuse_repeats(symbol, override, columns)
        if runtime.evaluator.lookup.is_symbolic(symbol, "value"):
            values = labels.codes([self._label(value) for value in override.values.values()]).astype(np.float64)
        else:
            values = np.array([_number(symbol, value, override) for value in override.values.values()], np.float64)
        if self._is_loaded(override):
            is_inside = self._inside_domain(symbol, columns, len(values))
            columns, values = [column[is_inside] for column in columns], values[is_inside]
        key = [Codes(column) for column in columns]
        self._require_in_domain(symbol, columns)
        runtime.evaluator.lookup.domains.require(symbol, key, Frame(len(values)), Number(span, 0))
        if override.replaces_all:
            symbol.fields.clear()
            symbol.unverified.clear()
        runtime.evaluator.has_eps |= bool((values == special_values.EPS).any())
        runtime.overridden.add(symbol.name)
        store(runtime, symbol, "value", key, values, span)

    def _refuse_repeats(self, symbol: Symbol, override: Override, columns: Sequence[Ints]) -> None:
        """Labels that differ in Python, such as 'Co' and 'CO' or 1 and '1', can be one label in the program."""
        if len(override.values) < 2 or Tuples.distinct(columns).size == len(override.values):
            return
        spellings: dict[tuple[int, ...], Key] = {}
        for key, codes in zip(override.values, zip(*columns, strict=True), strict=True):
            if spellings.setdefault(codes, key) != key:
                both = " and ".join(", ".join(map(repr, one)) for one in (spellings[codes], key))
                raise ModelError(f"one entry of {symbol.name} is given twice, as {both}", fix="Remove one of the two.")

    def _inside_domain(self, symbol: Symbol, columns: Sequence[Ints], count: int) -> Bools:
        is_inside, indexing = np.ones(count, bool), symbol.declaration.indexing
        if indexing is None:
            for _, records in outside_domain(self._runtime, symbol, columns):
                is_inside[records] = False
        elif columns:
            absent = self._runtime.evaluator.lookup.domains.of(indexing).lacks(list(map(Codes, columns)), count)
            if absent is not None:
                is_inside[absent] = False
        return is_inside

    def _require_in_domain(self, symbol: Symbol, columns: Sequence[Ints]) -> None:
        if symbol.declaration.indexing is None:
            for place, records in outside_domain(self._runtime, symbol, columns):
                raise domain_error(self._runtime, symbol, place, columns[place].item(records[0]), "", None)

    def _columns(self, keys: Collection[Key], dimension: int) -> list[Ints]:
        return [self._runtime.labels.codes([self._label(key[place]) for key in keys]) for place in range(dimension)]

    def _label(self, value: LabelValue) -> LabelValue:
        if self._runtime.labels.folds_case:
            return label_text(value).strip("'\"")
        from chosyn_dsl.ampl.data.words import word_value

        return word_value(value) if isinstance(value, str) and value else value


@contextmanager
def _placed_at(symbol: Symbol) -> Iterator[None]:
    try:
        yield
    except ModelError as error:
        error.place_at(symbol.declaration.span)
        raise


def _require_members(symbol: Symbol, given: GivenMembers, arity: int, width: int) -> None:
    if any(len(subscripts) != arity for subscripts in given.subscripts):
        fix = "Give a dict with a list for each of its sets." if arity else "Give one list of all its members."
        raise ModelError(f"the set {symbol.name} takes {counted(arity, 'subscript')}", fix=fix)
    for key in given.values:
        if len(key) != arity + width:
            message = f"a member of {symbol.name} has {counted(width, 'label')}, but {key[arity:]} is given"
            raise ModelError(message, fix="Give a list of tuples." if width > 1 else "Give a list of labels.")


def _require_keys(symbol: Symbol, override: Override) -> None:
    dimension = symbol.keys.dimension
    for key in override.values:
        if len(key) != dimension:
            message = f"{symbol.name} takes {counted(dimension, 'index', 'indices')}"
            if isinstance(override, GivenTable):
                fix = _TABLE_SHAPE if override.is_wide else "Give its index a level for each."
                raise ModelError(f"{message}, but its table has entries such as {key}", fix=fix)
            example = f"{symbol.name}({','.join(['label'] * dimension)})" if dimension else symbol.name
            raise ModelError(message, fix=f"Set it as {example}=VALUE.")


def _number(symbol: Symbol, value: LabelValue, override: Override) -> float:
    try:
        return special_values.BY_NAME.get(value.lower()) or float(value) if isinstance(value, str) else float(value)
    except ValueError:
        fix = _TABLE_SHAPE if isinstance(override, GivenTable) and override.is_wide else "Write it as in 2.5 or 1e3."
        raise ModelError(f"{symbol.name} takes a number, not '{value}'", fix=fix) from None
