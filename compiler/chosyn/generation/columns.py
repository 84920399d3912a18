"""Numbering the variables that appear, and gathering their bounds, types and starting values."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from chosyn.evaluation.algebra.form import Auxiliary, Form, Intermediate, Owner, Singles
from chosyn.evaluation.evaluator import Evaluator
from chosyn.generation.problem import Problem
from chosyn.generation.rows import naming
from chosyn.indexing.keys import KeyIndex
from chosyn.indexing.tuples import sort_order
from chosyn.instance.model import ColumnKind, OrderedSet
from chosyn.symbols.symbol import Symbol
from chosyn_dsl.arrays import Floats, Ints
from chosyn_dsl.diagnostics import Diagnostic
from chosyn_dsl.frozen import frozen
from chosyn_dsl.special_values import EPS, without_eps
from chosyn_dsl.tree.declarations import DeclareVariable

_KINDS = {
    **dict.fromkeys(("binary", "integer"), ColumnKind.INTEGER),
    "semicont": ColumnKind.SEMICONTINUOUS,
    "semiint": ColumnKind.SEMIINTEGER,
}
_FIRST_SLOT = np.zeros(1, np.int64)


@frozen
class Columns:
    symbol: Symbol
    start: int
    slots: Ints


class Numbering:
    """Positions for the variables' slots, then our own columns, then the intermediates by depth."""

    def __init__(self, symbols: Iterable[Symbol], forms: Iterable[Form]) -> None:
        uses: dict[Owner, list[Ints]] = defaultdict(list)
        pending = list(forms)
        while pending:
            for part in pending.pop().parts:
                for owner, slots in part.inputs:
                    if isinstance(owner, Intermediate) and owner not in uses:
                        pending.append(owner.form)
                    uses[owner].append(slots)
        singles = [owner for owner in uses if isinstance(owner, Singles)]
        for owner in singles:
            for number in np.unique(np.concatenate(uses[owner])).tolist():
                symbol, slot = owner.members[number]
                uses[symbol].append(np.array([slot]) if slot else _FIRST_SLOT)
        self.variables: list[Columns] = []
        self._starts: dict[Owner, int] = {}
        self._positions: dict[Owner, Ints] = {}
        self._size = 0
        for symbol in symbols:
            if symbol in uses:
                self._number_variable(symbol, uses[symbol])
        self.variable_count = self._size
        for owner in singles:
            self._positions[owner] = np.array([self._position_of(*member) for member in owner.members])
        for owner in uses:
            if isinstance(owner, Auxiliary):
                self._reserve(owner, owner.size)
        self.column_count = self._size
        by_depth: dict[int, list[Intermediate]] = defaultdict(list)
        for owner in uses:
            if isinstance(owner, Intermediate):
                by_depth[owner.depth].append(owner)
        self.layers = [by_depth[depth] for depth in sorted(by_depth)]
        for layer in self.layers:
            for intermediate in layer:
                self._reserve(intermediate, intermediate.form.size)

    def _reserve(self, owner: Owner, size: int) -> None:
        self._starts[owner] = self._size
        self._size += size

    def _number_variable(self, symbol: Symbol, uses: list[Ints]) -> None:
        if symbol.keys.size == 1 and any(map(len, uses)):
            slots = _FIRST_SLOT
        else:
            is_used = np.zeros(symbol.keys.size, bool)
            for used in uses:
                is_used[used] = True
            slots = is_used.nonzero()[0]
            if len(slots) < len(is_used):
                self._positions[symbol] = is_used.cumsum() + (self._size - 1)
        self.variables.append(Columns(symbol, self._size, slots))
        self._reserve(symbol, len(slots))

    def _position_of(self, symbol: Symbol, slot: int) -> int:
        """-1 for a variable that is in no term."""
        if symbol in self._positions:
            return self._positions[symbol].item(slot)
        return self._starts[symbol] + slot if symbol in self._starts else -1

    def start_of(self, owner: Owner) -> int:
        return self._starts[owner]

    def positions(self, owner: Owner, slots: Ints) -> Ints:
        return self._positions[owner][slots] if owner in self._positions else slots + self._starts[owner]


class ColumnData:
    def __init__(self, evaluator: Evaluator, numbering: Numbering, problem: Problem, relaxes: bool) -> None:
        self._lookup, self._problem, self._relaxes = evaluator.lookup, problem, relaxes
        self._has_eps, self._report = evaluator.has_eps, evaluator.report
        count = numbering.column_count
        self.lower, self.upper, self.start = np.empty(count), np.empty(count), np.zeros(count)
        self.lower[numbering.variable_count :], self.upper[numbering.variable_count :] = -math.inf, math.inf
        self.kind = np.zeros(count, np.uint8)
        self.ordered_sets: list[OrderedSet] = []
        self._numbered_members: list[tuple[Ints, Floats, Floats]] = []
        for columns in numbering.variables:
            if len(columns.slots) != 1 or not self._fill_plain_column(columns):
                with naming(columns.symbol):
                    self._fill(columns)
        self.ordered_sets += self._numbered_sets()
        self.start[~np.isfinite(self.start)] = 0

    def _read(self, columns: Columns, attribute: str) -> Floats:
        values = self._lookup.at_slots(columns.symbol, attribute, columns.slots)
        return without_eps(values) if self._has_eps else values

    def _fill_plain_column(self, columns: Columns) -> bool:
        """A written-out model has a variable for each column, and most are continuous, with numbers for bounds."""
        symbol, slot, here = columns.symbol, columns.slots.item(0), columns.start
        assert isinstance(symbol.declaration, DeclareVariable)
        if symbol.declaration.type not in ("free", "positive", "negative") or symbol.unverified:
            return False
        values = [symbol.plain_value(attribute, slot) for attribute in ("lower", "upper", "level")]
        is_in_set = "suffix sosno" in symbol.fields or "suffix sosno" in symbol.defaults
        if None in values or EPS in values or is_in_set or self._problem.held(symbol, columns.slots) is not None:
            return False
        self.lower[here], self.upper[here], self.start[here] = values
        return True

    def _fill(self, columns: Columns) -> None:
        symbol, count = columns.symbol, len(columns.slots)
        assert isinstance(symbol.declaration, DeclareVariable)
        here, variable_type = slice(columns.start, columns.start + count), symbol.declaration.type
        lower, upper, kind = self.lower[here], self.upper[here], self.kind[here]
        lower[:], upper[:] = self._read(columns, "lower"), self._read(columns, "upper")
        if "level" in symbol.fields or not symbol.defaults_to_zero("level"):
            self.start[here] = self._read(columns, "level")
        if variable_type in _KINDS:
            relaxed = self._relaxes | (self._read(columns, "relax") > 0) | (self._read(columns, "priority") == math.inf)
            kind[~relaxed] = _KINDS[variable_type]
            if variable_type.startswith("semi"):
                lower[relaxed] = np.minimum(lower[relaxed], 0)
        held = self._problem.held(symbol, columns.slots)
        if held is not None:
            levels = self.start[here][held]
            if (np.abs(levels - levels.clip(lower[held], upper[held])) > 1e-6 * (1 + np.abs(levels))).any():
                message = f"{symbol.name} is fixed outside its bounds, which do not hold in this solve"
                self._report(Diagnostic("warning", message, symbol.declaration.span, "Fix it within them."))
            lower[held] = upper[held] = levels
            kind[held] = ColumnKind.CONTINUOUS
        if variable_type.startswith("sos") and not self._relaxes:
            self.ordered_sets += _sets_by_last_index(columns, int(variable_type[-1]))
        if "suffix sosno" in symbol.fields.keys() | symbol.defaults.keys() and not self._relaxes:
            parts = (self._read(columns, f"suffix {name}") for name in ("sosno", "ref"))
            self._numbered_members.append((np.arange(here.start, here.stop), next(parts), next(parts)))

    def _numbered_sets(self) -> Iterator[OrderedSet]:
        """AMPL's .sosno names a set (of type 2 if negative), and .ref orders it."""
        if self._numbered_members:
            columns, numbers, weights = map(np.concatenate, zip(*self._numbered_members, strict=True))
            for number in np.unique(numbers[numbers != 0]):
                members = numbers == number
                yield OrderedSet(1 if number > 0 else 2, columns[members][weights[members].argsort(kind="stable")])


def _sets_by_last_index(columns: Columns, kind: int) -> Iterator[OrderedSet]:
    count = len(columns.slots)
    key = columns.symbol.keys.columns(columns.slots)
    groups = KeyIndex(max(len(key) - 1, 0)).add(key[:-1], count)
    order = sort_order([groups, *(part.array(count) for part in key[-1:])], count)
    order = np.arange(count) if order is None else order
    for members in np.split(order, np.diff(groups[order]).nonzero()[0] + 1):
        yield OrderedSet(kind, columns.start + members)
