"""The present members of sets and values of parameters, as Python values."""

import math
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from chosyn.indexing.codes import Codes
from chosyn.indexing.frame import Frame
from chosyn.indexing.tuples import Tuples, sort_order
from chosyn.instance.model import Key
from chosyn.statements.runtime import Runtime
from chosyn.symbols.symbol import Symbol
from chosyn_dsl.arrays import Ints
from chosyn_dsl.diagnostics import ModelError
from chosyn_dsl.frozen import frozen
from chosyn_dsl.labels import LabelValue
from chosyn_dsl.tree.declarations import DeclareSet
from chosyn_dsl.tree.expressions import Number, SetRef

_MOST_COMPUTED = 1_000_000
"""A formula over more members than this is worked out only where the model has needed it."""


@frozen
class Values:
    entries: dict[Key, LabelValue]
    default: LabelValue | None
    """Of the members that are not listed; None if they have no value."""


def keys_of(runtime: Runtime, columns: Sequence[Ints], count: int) -> list[Key]:
    return list(zip(*map(runtime.labels.values, columns), strict=True)) if columns else [()] * count


def member_domain(symbol: Symbol) -> tuple[str, ...]:
    """For each label of a set's members, the set that it comes from, or '*'."""
    declaration = symbol.declaration
    return declaration.member_domain if isinstance(declaration, DeclareSet) else declaration.domain


def subscript_count(symbol: Symbol) -> int:
    """Of a collection of sets; 0 for one set."""
    return symbol.keys.dimension if isinstance(symbol.declaration, DeclareSet) else 0


def set_members(runtime: Runtime, symbol: Symbol) -> list[Key]:
    """In a collection, each member follows the subscripts of its set."""
    evaluator, span, indexing = runtime.evaluator, symbol.declaration.span, symbol.declaration.indexing
    if indexing is None or not subscript_count(symbol):
        members = evaluator.sets.whole(SetRef(span, symbol.name))
        return keys_of(runtime, members.columns, members.size)
    subscripts = evaluator.sets.whole(indexing) if "value" in symbol.defaults else _at(symbol, symbol.given_slots())
    frame = Frame.of(indexing.names, subscripts.key, subscripts.size)
    rows, columns = evaluator.sets.members(SetRef(span, symbol.name, indexing.key), frame)
    return keys_of(runtime, [*subscripts.take(rows).columns, *columns], len(rows))


def values_of(runtime: Runtime, symbol: Symbol, attribute: str = "value") -> Values:
    """A parameter's values, or one attribute of a variable or an equation."""
    evaluator, indexing = runtime.evaluator, symbol.declaration.indexing
    default = symbol.defaults.get(attribute)
    is_stored = isinstance(default, Number) or (default is None and attribute == "value")
    if indexing and not is_stored:
        size = math.prod(factor.size for _, factor in evaluator.lookup.domains.of(indexing).factors)
        if size <= _MOST_COMPUTED:
            with suppress(ModelError):  # perhaps only at members that the model never reads
                return Values(_read(runtime, symbol, attribute, evaluator.sets.whole(indexing)), None)
    is_known = symbol.field(attribute).given[: symbol.keys.size].copy()
    if indexing and default is not None and not is_stored:
        is_known |= evaluator.lookup.memo(symbol, attribute).given[: symbol.keys.size]
    entries = _read(runtime, symbol, attribute, _at(symbol, is_known.nonzero()[0]))
    if not isinstance(default, Number):
        return Values(entries, None)
    return Values({key: value for key, value in entries.items() if value != default.value}, default.value)


def _at(symbol: Symbol, slots: Ints) -> Tuples:
    columns = [part.array(len(slots)) for part in symbol.keys.columns(slots)]
    return Tuples(columns, len(slots)).take(sort_order(columns, len(slots)))


def _read(runtime: Runtime, symbol: Symbol, attribute: str, keys: Tuples) -> dict[Key, LabelValue]:
    lookup, key = runtime.evaluator.lookup, [Codes(column) for column in keys.columns]
    numbers = lookup.at(symbol, attribute, key, Frame(keys.size), symbol.declaration)
    is_text = lookup.is_symbolic(symbol, attribute)
    values = runtime.labels.values(numbers.astype(np.int64)) if is_text else numbers.tolist()
    return dict(zip(keys_of(runtime, keys.columns, keys.size), values, strict=True))
