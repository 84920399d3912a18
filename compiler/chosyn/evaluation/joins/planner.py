"""Chooses the order of joins and filters for one indexing, by their exact sizes.

Take `sum((i,j,t)$(arc(i,j) and ord(t) > 1), ...)`, with 1,000 nodes, 5,000 arcs and 24 hours. The product has 24
million rows. The plan never builds it:

    join arc, which binds i and j       5,000 rows, where i and j would give 1,000,000; this settles the test arc(i,j)
    join the sets of i and j            5,000 rows: both are bound, so these only narrow
    join t                              120,000 rows
    filter by ord(t) > 1                115,000 rows

`arc` is a *driver*: a table outside of which the condition or the body is zero. A join's size is known before its rows
are built, so each step is chosen on facts. If the caller needs the written order, the rows are sorted at the end.
"""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from chosyn.evaluation.data import ExpressionsAndData
from chosyn.evaluation.joins.drivers import Driver, DriverFinder, bound_columns
from chosyn.indexing.frame import Binding, Frame
from chosyn.indexing.tuples import Grouping, Matches, Tuples, sort_order
from chosyn_dsl.arrays import Ints
from chosyn_dsl.diagnostics import ModelError
from chosyn_dsl.frozen import frozen
from chosyn_dsl.tree.build import conjuncts
from chosyn_dsl.tree.expressions import Compare, Expr, Generator, Index, Indexing, Label, Position

# A product of fewer rows is built in less time than it takes to look for drivers.
WORTH_PLANNING = 4096
# A join is filtered this many rows at a time, which holds its working memory to some hundred megabytes.
_CHUNK = 4_000_000
# A guess at the size of a set that differs from row to row, such as a node's neighbours.
_UNKNOWN_FAN_OUT = 8
# A driver reorders the rows and leaves the generators still to be checked, so it must remove at least half.
_LARGEST_USEFUL_SHARE = 0.5


def extend(
    evaluator: ExpressionsAndData, frame: Frame, indexing: Indexing, ordered: bool, body: Expr | None
) -> tuple[Frame, bool]:
    """The extended frame, and whether it left out rows because `body` is zero there."""
    if not indexing.generators and indexing.condition is None:
        return frame, False
    plan = _Plan(evaluator, frame, indexing, ordered, body)
    return plan.run(), plan.is_pruned


@frozen
class _Join:
    matches: Matches
    binding: Binding
    is_exact: bool = True


def _is_never_eps(node: Expr) -> bool:
    return isinstance(node, Index | Label | Position)


class _Plan:
    def __init__(
        self, evaluator: ExpressionsAndData, frame: Frame, indexing: Indexing, ordered: bool, body: Expr | None
    ) -> None:
        self._evaluator = evaluator
        self._indexing, self._ordered, self._body = indexing, ordered, body
        self._start = self._frame = frame
        self._unbound = set(indexing.names)
        self._generators = list(indexing.generators)
        self._tests = conjuncts(indexing.condition)
        self._postponed: set[Expr] = set()
        self._tables: dict[Generator, Tuples] = {}
        self._drivers: list[Driver] | None = None
        self._joined_at = frame
        self._joins: dict[tuple[Tuples, tuple[Expr, ...]], _Join] = {}
        self._is_reordered = self.is_pruned = False

    def run(self) -> Frame:
        while self._frame.size:
            self._frame = self._filtered(self._frame, self._tests)
            if not self._generators:
                return self._in_written_order() if self._ordered and self._is_reordered else self._frame
            if self._frame.size:
                self._step()
        nothing = np.empty(0, np.int64)
        return self._start.extended(nothing, Binding(dict.fromkeys(self._indexing.names, nothing), 0), None)

    def _table(self, generator: Generator) -> Tuples | None:
        """The generator's set, if that is the same for every row."""
        if generator not in self._tables and not generator.source.varies:
            self._tables[generator] = self._evaluator.sets.whole(generator.source)
        return self._tables.get(generator)

    def _filtered(self, frame: Frame, tests: list[Expr]) -> Frame:
        """Apply, and take from the list, the tests whose indices are bound.

        A test that runs before its turn may meet rows that it was meant to be guarded from, so its errors only
        postpone it.
        """
        for test in list(tests):
            is_early = bool(self._generators) or test is not tests[0]
            if not is_early:
                frame = frame.where(self._evaluator.truth(test, frame))
                tests.remove(test)
            elif not test.free_indices & self._unbound and test not in self._postponed and self._may_try(test):
                try:
                    with self._evaluator.speculating():
                        frame = frame.where(self._evaluator.truth(test, frame))
                    tests.remove(test)
                except ModelError:
                    self._postponed.add(test)
        return frame

    def _may_try(self, node: Expr) -> bool:
        return self._evaluator.may_speculate and node.is_repeatable

    def _step(self) -> None:
        """One join: with a generator that can only remove rows, else a driver, else the next generator as written."""
        narrowing = next(filter(self._only_narrows, self._generators), None) if self._is_reordered else None
        is_large = self._evaluator.may_speculate and self._product_size() > WORTH_PLANNING
        if narrowing is None and is_large and self._drive():
            return
        generator = narrowing or self._generators[0]
        table = self._table(generator)
        self._generators.remove(generator)
        if table is None:
            self._join_varying(generator)
            return
        on_equalities = self._join_on_equalities(generator, table) if is_large else None
        self._apply(on_equalities or self._join(table, generator.key))

    def _only_narrows(self, generator: Generator) -> bool:
        return not generator.source.varies and not self._unbound & {*generator.names, *generator.free_indices}

    def _product_size(self) -> float:
        """At most how many rows the remaining generators could give."""
        tables = map(self._table, self._generators)
        return self._frame.size * math.prod(float(table.size) if table else _UNKNOWN_FAN_OUT for table in tables)

    def _size_by_generators(self, names: set[str]) -> float:
        """How many rows there would be if these indices were bound through their own generators."""
        size = float(self._frame.size)
        for owner in (generator for generator in self._generators if names.intersection(generator.names)):
            table = self._table(owner)
            size *= self._join(table, owner.key).matches.size / self._frame.size if table else _UNKNOWN_FAN_OUT
        return size

    def _join(self, table: Tuples, key: tuple[Expr, ...]) -> _Join:
        """Match the parts of the key that are known, bind those that are free indices, and ignore the rest."""
        if self._joined_at is not self._frame:
            self._joined_at, self._joins = self._frame, {}
        if (table, key) not in self._joins:
            self._joins[table, key] = self._match(table, key)
        return self._joins[table, key]

    def _match(self, table: Tuples, key: tuple[Expr, ...]) -> _Join:
        known, binds = {}, dict[str, int]()
        for place, part in enumerate(key):
            if isinstance(part, Index) and part.name in self._unbound:
                binds.setdefault(part.name, place)
            elif not part.free_indices & self._unbound and part.free_indices <= self._frame.bindings.keys():
                known[place] = part
        used = tuple(sorted([*known, *binds.values()]))
        table = table.project(used)
        codes = self._evaluator.key(list(known.values()), self._frame)
        matches = table.match(tuple(map(used.index, known)), codes, self._frame.size)
        binding = Binding({name: table.columns[used.index(place)] for name, place in binds.items()}, table.size)
        return _Join(matches, binding, len(used) == len(key))

    def _join_on_equalities(self, generator: Generator, table: Tuples) -> _Join | None:
        """Turn tests such as ord(tt) = ord(t) + 1 into the key of a join."""
        own, pairs = set(generator.names), []
        if len(own) < len(generator.pattern) or not own <= self._unbound:
            return None
        for test in self._tests:
            if isinstance(test, Compare) and test.relation == "=" and test.is_repeatable:
                if self._evaluator.has_eps and not all(map(_is_never_eps, (test.left, test.right))):
                    continue  # EPS equals zero, but would be another key
                for inner, outer in ((test.left, test.right), (test.right, test.left)):
                    if inner.free_indices and inner.free_indices <= own and not outer.free_indices & self._unbound:
                        pairs.append((inner, outer))
        if not pairs:
            return None
        binding = Binding(bound_columns(generator, table.columns), table.size)
        try:
            groups = Grouping(self._evaluator.key([inner for inner, _ in pairs], Frame.over(binding)), table.size)
            return _Join(
                groups.match(self._evaluator.key([outer for _, outer in pairs], self._frame), self._frame.size), binding
            )
        except ModelError:
            return None

    def _join_varying(self, generator: Generator) -> None:
        rows, columns = self._evaluator.sets.members(generator.source, self._frame)
        keep = np.ones(len(rows), bool)
        for part, column in zip(generator.key, columns, strict=True):
            if not part.free_indices & self._unbound:
                keep &= self._evaluator.label(part, self._frame).take(rows).array(len(rows)) == column
        fresh = {name: column for name, column in bound_columns(generator, columns).items() if name in self._unbound}
        self._unbound -= fresh.keys()
        self._frame = self._frame.extended(rows, Binding(fresh, len(rows)), None).where(keep)

    def _apply(self, join: _Join) -> None:
        matches, frame = join.matches, self._frame
        self._evaluator.limits.enforce("expansion", matches.size, "index combinations", self._indexing.span)
        self._unbound -= join.binding.columns.keys()
        ready = [test for test in self._tests if not test.free_indices & self._unbound]
        if matches.size <= _CHUNK or not ready or not all(map(self._may_try, self._tests)):
            rows, members = matches.pairs()
        else:
            rows, members = self._surviving_pairs(join)
        self._frame = frame.extended(rows, join.binding, members)

    def _surviving_pairs(self, join: _Join) -> tuple[Ints, Ints]:
        """Filter a piece at a time, so that memory follows what survives."""
        matches, frame = join.matches, self._frame
        piece_starts = np.arange(0, matches.size, _CHUNK)
        first_rows = np.unique(matches.row_totals().searchsorted(piece_starts, "right")).tolist()
        kept_rows, kept_members, unsettled = [], [], set[Expr]()
        for first, last in pairwise([*first_rows, frame.size]):
            rows, members = matches.pairs(first, last)
            piece, tests = frame.extended(rows, join.binding, members), list(self._tests)
            kept = self._filtered(piece, tests).rows_in(piece)
            kept_rows.append(rows[kept])
            kept_members.append(members[kept])
            unsettled.update(tests)
        self._tests = [test for test in self._tests if test in unsettled]
        return np.concatenate(kept_rows), np.concatenate(kept_members)

    def _drive(self) -> bool:
        """Join with the driver that saves the most: at least half, and with no more rows than the next generator."""
        next_size = self._size_by_generators(set(self._generators[0].names))
        best: tuple[Driver, _Join] | None = None
        best_share = _LARGEST_USEFUL_SHARE
        for driver in self._find_drivers():
            names = {part.name for part in driver.key if isinstance(part, Index)} & self._unbound
            own = set(driver.settles.names) if isinstance(driver.settles, Generator) else set()
            binds_nothing_new = driver.table.size > 0 and not names - own
            is_spent = bool(own) and driver.settles not in self._generators
            if binds_nothing_new or is_spent:
                continue
            try:
                join = self._join(driver.table, driver.key)
                share = join.matches.size / max(self._size_by_generators(names - own), 1)
            except ModelError:
                continue
            if share < best_share and join.matches.size <= next_size:
                best, best_share = (driver, join), share
        if best is None:
            return False
        driver, join = best
        if join.is_exact:
            self._tests = [test for test in self._tests if test is not driver.settles]
            self._generators = [generator for generator in self._generators if generator is not driver.settles]
        self._is_reordered = True
        self.is_pruned |= driver.from_body
        self._apply(join)
        return True

    def _find_drivers(self) -> list[Driver]:
        if self._drivers is not None:
            return self._drivers
        self._drivers, generators = [], self._indexing.generators
        if self._ordered and any(generator.source.varies for generator in generators):
            return self._drivers  # the written order could not be restored
        tables = {generator: table for generator in self._generators if (table := self._table(generator))}
        ranges = {
            name: values for g, table in tables.items() for name, values in bound_columns(g, table.columns).items()
        }
        finder = DriverFinder(self._evaluator, self._frame, ranges, self._product_size())
        self._drivers += [Driver(table, g.key, g) for g, table in tables.items() if g.free_indices & self._unbound]
        for node in filter(None, [*self._tests, self._body]):
            try:
                found = list(finder.necessary(node)) if node.is_repeatable else []
            except ModelError:
                continue
            self._drivers += [replace(driver, from_body=node is self._body) for driver in found]
        return self._drivers

    def _in_written_order(self) -> Frame:
        frame = self._frame
        ranks = [frame.rows_in(self._start)]
        for generator in self._indexing.generators:
            table = self._table(generator)
            assert table
            ranks.append(table.index.find(self._evaluator.key(generator.key, frame), frame.size))
        order = sort_order(ranks, frame.size)
        return frame if order is None else frame.take(order)
