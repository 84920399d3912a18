"""An indexing as the clauses of a comprehension, in which sparse sets and parameters lead.

    sum(j$route(i,j), x(i,j))    ->    sum(m.x[i, j] for j in route_by_i[i])

Each step takes the sparse table with the fewest matches, or else the next set in the order written. A set whose
indices a table has bound becomes a test, unless the table is declared within it.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from chosyn.indexing.tuples import Tuples
from chosyn.symbols.symbol import Symbol
from chosyn.translation.code import TRUE, Binds, Code, all_true, chosen, compared, subscripted
from chosyn.translation.contents import member_domain
from chosyn.translation.context import Writer, refusal
from chosyn.translation.names import identifier
from chosyn_dsl.frozen import frozen
from chosyn_dsl.tree import expressions as tree
from chosyn_dsl.tree.build import conjuncts
from chosyn_dsl.tree.expressions import Expr, Generator, Index, Indexing

_SPARSE_BELOW = 0.5
"""A parameter leads a loop only if less than this share of it is nonzero; otherwise the plain loop reads better."""


@frozen
class Loops:
    steps: Sequence[tuple[str, Code]]
    """Each is the targets of a `for` and what they run over, or '' and a test."""

    @property
    def is_only_test(self) -> bool:
        return not any(targets for targets, _ in self.steps)

    @property
    def test(self) -> Code:
        return all_true(code for targets, code in self.steps if not targets)

    def __str__(self) -> str:
        clauses = (
            f"for {targets} in {code.at(Binds.OR)}" if targets else f"if {code.at(Binds.OR)}"
            for targets, code in self.steps
        )
        return ("for _ in range(1) " * self.is_only_test + " ".join(clauses)).rstrip()


@dataclass(frozen=True, eq=False)
class _Table:
    """A set or a parameter that holds every key at which a term counts."""

    symbol: Symbol
    key: tuple[Expr, ...]
    keys: Tuples
    settles: Expr | None = None


def loops_of(writer: Writer, indexing: Indexing, body: Expr | None = None, keeps_order: bool = False) -> Loops:
    """Binds the indices in the present scope. Members at which `body` is zero may be left out."""
    if writer.context.has_unknowns(indexing):
        raise refusal("an indexing that depends on variables", indexing.span)
    return _Planner(writer, indexing, body, keeps_order).plan()


class _Planner:
    def __init__(self, writer: Writer, indexing: Indexing, body: Expr | None, keeps_order: bool) -> None:
        self._writer, self._context = writer, writer.context
        self._generators, self._conditions = list(indexing.generators), conjuncts(indexing.condition)
        self._unbound = set(indexing.names)
        self._homes: dict[str, str] = {}
        """For an index that a table has bound, the set that the table is declared over there."""
        self._steps: list[tuple[str, Code]] = []
        parts = [] if keeps_order else [*self._conditions, *filter(None, [body])]
        self._tables = [table for part in parts for table in self._tables_in(part)]

    def plan(self) -> Loops:
        while self._unbound:
            if usable := [table for table in self._tables if self._can_lead(table)]:
                self._follow_table(min(usable, key=self._matches))
            else:
                generator = next(one for one in self._generators if self._unbound.intersection(one.names))
                self._generators.remove(generator)
                self._follow_generator(generator)
            self._add_tests()
        self._add_tests()
        return Loops(self._steps)

    def _tables_in(self, node: Expr) -> Iterator[_Table]:
        evaluator = self._context.runtime.evaluator
        match node:
            case tree.Member(source=tree.SetRef(key=()) as source):
                symbol = self._context.symbols[source.name]
                if len(node.key) > 1 or member_domain(symbol) != ("*",):
                    yield _Table(symbol, node.key, evaluator.sets.whole(source), node)
            case tree.Ref(attribute="value") if len(node.key) > 1:
                symbol = self._context.symbols[node.name]
                if symbol.kind == "parameter" and symbol.defaults_to_zero("value") and not evaluator.is_symbolic(node):
                    keys = evaluator.lookup.support(symbol, "value")
                    room = math.prod(keys.project((place,)).size for place in range(len(node.key)))
                    if keys.size < _SPARSE_BELOW * room:
                        yield _Table(symbol, node.key, keys)
            case tree.Call(function="mul", arguments=parts) | tree.Logic(operator="and", operands=parts):
                for part in parts:
                    yield from self._tables_in(part)
            case tree.Call(function="div"):
                yield from self._tables_in(node.arguments[0])
            case tree.Compare(relation=">" | "<" | "<>", left=tree.Ref(), right=tree.Number(value=0)):
                yield from self._tables_in(node.left)
            case tree.If(otherwise=None):
                yield from self._tables_in(node.condition)
                yield from self._tables_in(node.then)

    def _is_free(self, part: Expr) -> bool:
        return isinstance(part, Index) and part.name in self._unbound

    def _fixed_places(self, key: Sequence[Expr]) -> tuple[int, ...]:
        return tuple(place for place, part in enumerate(key) if not self._is_free(part))

    def _can_lead(self, table: _Table) -> bool:
        free = [part.name for part in table.key if isinstance(part, Index) and self._is_free(part)]
        fixed = [table.key[place] for place in self._fixed_places(table.key)]
        # A label that is computed may be undefined where an earlier condition does not hold.
        are_plain = all(isinstance(part, Index | tree.Label | tree.MemberAt) for part in fixed)
        are_known = not any(part.free_indices & self._unbound for part in fixed)
        return bool(free) and len(set(free)) == len(free) and are_plain and are_known

    def _matches(self, table: _Table) -> float:
        fixed = self._fixed_places(table.key)
        return table.keys.size / max(table.keys.project(fixed).size if fixed else 1, 1)

    def _follow_table(self, table: _Table) -> None:
        self._conditions = [condition for condition in self._conditions if condition is not table.settles]
        for part, home in zip(table.key, member_domain(table.symbol), strict=True):
            if isinstance(part, Index) and self._is_free(part):
                self._homes[part.name] = home
        self._run_over_symbol(table.symbol, table.key)

    def _follow_generator(self, generator: Generator) -> None:
        source, key, writer = generator.source, generator.key, self._writer
        if isinstance(source, tree.SetRef) and not source.key and len(key) > 1:
            self._run_over_symbol(self._context.symbols[source.name], key)
            return
        members = writer.members(source)
        wanted = {place: writer.value(key[place]) for place in self._fixed_places(key)}
        targets = [
            self._context.bind(f"#{id(generator)}.{place}") if place in wanted else self._bind(part, members.is_whole)
            for place, part in enumerate(key)
        ]
        self._steps.append((", ".join(map(str, targets)), members))
        self._add_test(all_true(compared(targets[place], "==", label) for place, label in wanted.items()))

    def _run_over_symbol(self, symbol: Symbol, key: Sequence[Expr]) -> None:
        context, places = self._context, self._fixed_places(key)
        members = Code(context.component(symbol.name) + ".sparse_keys()" * (symbol.kind == "parameter"))
        if places:
            fixed, domain = [key[place] for place in places], member_domain(symbol)
            headings = [str(place + 1) if domain[place] == "*" else identifier(domain[place]) for place in places]
            if len(set(domain)) < len(domain):
                headings = [str(place + 1) for place in places]
            group = context.group(members.text, symbol.name, places, headings)
            members = subscripted(group, [self._writer.value(part) for part in fixed])
            members = chosen(self._writer.existence(fixed), members, Code("[]"))
        targets = [self._bind(part, False) for place, part in enumerate(key) if place not in places]
        self._steps.append((", ".join(map(str, targets)), members))

    def _bind(self, part: Expr, is_whole: bool) -> Code:
        assert isinstance(part, Index)
        self._unbound.remove(part.name)
        return self._context.bind(part.name, is_whole)

    def _add_tests(self) -> None:
        """A condition may guard those after it, so only tests of membership overtake one that has to wait."""
        for generator in [one for one in self._generators if not self._waits(one)]:
            self._generators.remove(generator)
            if not self._is_implied(generator):
                self._add_test(self._writer.contains(generator.source, generator.key))
        untested = {name for generator in self._generators for name in generator.names}
        waiting: list[Expr] = []
        for condition in self._conditions:
            may_overtake = isinstance(condition, tree.Member) and all(type(part) is Index for part in condition.key)
            if condition.free_indices & untested or (waiting and not may_overtake):
                waiting.append(condition)
            else:
                self._add_test(self._writer.test(condition))
        self._conditions = waiting

    def _waits(self, generator: Generator) -> bool:
        return bool(self._unbound & {*generator.names, *generator.free_indices})

    def _is_implied(self, generator: Generator) -> bool:
        source = generator.source
        if not (isinstance(source, tree.SetRef) and not source.key and len(generator.key) == len(generator.names) == 1):
            return False
        home, seen = self._homes.get(generator.names[0], "*"), set[str]()
        while home not in ("*", source.name, *seen):
            seen.add(home)
            home = member_domain(self._context.symbols[home])[0]
        return home == source.name

    def _add_test(self, test: Code) -> None:
        if test != TRUE:
            earlier = [self._steps.pop()[1]] if self._steps and not self._steps[-1][0] else []
            self._steps.append(("", all_true([*earlier, test])))
            self._context.known_true.add(test)
