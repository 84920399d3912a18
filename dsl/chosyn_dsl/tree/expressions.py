"""Expressions: things that have a number, a label, a truth or a set as their value."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, Literal, NamedTuple, cast

from chosyn_dsl.source import Span


class _Remembering:
    _known_contents: "_Contents | None" = None
    """Not a field of the dataclass, so that it is neither set for each new node nor copied."""


@dataclass(eq=False, repr=False)
class Node(_Remembering):
    span: Span

    def children(self) -> list["Node"]:
        found = []
        for name in _fields_beside_span(cast(Any, type(self))):
            value = getattr(self, name)
            if isinstance(value, Node):
                found.append(value)
            elif type(value) is tuple:
                found += [item for item in value if isinstance(item, Node)]
        return found

    def walk(self) -> Iterator["Node"]:
        pending: list[Node] = [self]
        while pending:
            node = pending.pop()
            yield node
            pending += node.children()

    @cached_property
    def free_indices(self) -> frozenset[str]:
        """The indices that something outside this node must bind. Every binding has a name of its own."""
        if type(self) is Index:
            return frozenset((self.name,))
        return self._contents.indices - self._contents.bound

    @property
    def symbols(self) -> frozenset[str]:
        return self._contents.symbols

    @property
    def is_repeatable(self) -> bool:
        """Whether the value depends on nothing but symbols and indices."""
        return self._contents.is_repeatable

    @property
    def _contents(self) -> "_Contents":
        if self._known_contents is None:
            self._known_contents = self._gather_contents()
        return self._known_contents

    def _gather_contents(self) -> "_Contents":
        """One walk for all three facts, which stops at any node that knows its own."""
        indices, bound, symbols, is_repeatable = set[str](), set[str](), set[str](), True
        pending: list[Node] = [self]
        while pending:
            node = pending.pop()
            if type(node) is Index:
                indices.add(node.name)
            elif type(node) is Bind:
                bound.add(node.name)
            elif known := node._known_contents:
                indices |= known.indices
                bound |= known.bound
                symbols |= known.symbols
                is_repeatable &= known.is_repeatable
            elif type(node) is Ref or type(node) is SetRef:
                symbols.add(node.name)
                pending += node.key
            elif type(node) is not Number:
                is_repeatable &= type(node) not in _UNREPEATABLE
                pending += node.children()
        return _Contents(frozenset(indices), frozenset(bound), frozenset(symbols), is_repeatable)


class _Contents(NamedTuple):
    indices: frozenset[str]
    bound: frozenset[str]
    symbols: frozenset[str]
    is_repeatable: bool


@cache
def _fields_beside_span(kind: Any) -> tuple[str, ...]:
    """A span is a tuple too, which would be searched for nodes in vain."""
    return tuple(name for name in kind.__dataclass_fields__ if name != "span")


class Expr(Node):
    """A number, a label or a truth."""


class SetExpr(Node):
    """A set of tuples."""

    @cached_property
    def varies(self) -> bool:
        """Whether it can differ from row to row. One that is drawn at random can, even with no free index."""
        return bool(self.free_indices) or not self.is_repeatable


@dataclass(eq=False, repr=False)
class Bind(Node):
    """Introduces an index. What follows '#' in the name only makes it unique; one that starts so is unnamed."""

    name: str


@dataclass(eq=False, repr=False)
class Generator(Node):
    """Runs over the members of `source` that agree with the pattern's expressions, binding the rest."""

    pattern: tuple[Bind | Expr, ...]
    source: SetExpr

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(item.name for item in self.pattern if isinstance(item, Bind))

    @cached_property
    def key(self) -> tuple[Expr, ...]:
        """The whole member, once the pattern's indices are bound."""
        return tuple(Index(item.span, item.name) if isinstance(item, Bind) else item for item in self.pattern)


@dataclass(eq=False, repr=False)
class Indexing(SetExpr):
    """Nested generators and a condition. As a set, it holds the tuples of all that they bind."""

    generators: tuple[Generator, ...] = ()
    condition: Expr | None = None

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(name for generator in self.generators for name in generator.names)

    @property
    def key(self) -> tuple[Expr, ...]:
        return self._key if self.generators else ()

    @cached_property
    def _key(self) -> tuple[Expr, ...]:
        return tuple(Index(self.span, name) for name in self.names)


@dataclass(eq=False, repr=False)
class Number(Expr):
    value: float


@dataclass(eq=False, repr=False)
class Label(Expr):
    """A member of the label table."""

    code: int


@dataclass(eq=False, repr=False)
class Text(Expr):
    """A string that is shown or names a file. It keeps its case and does not join the label table."""

    value: str


@dataclass(eq=False, repr=False)
class Index(Expr):
    name: str


@dataclass(eq=False, repr=False)
class Ref(Expr):
    """An attribute of one member of a symbol. In a model, a variable's 'value' is the unknown itself."""

    name: str
    key: tuple[Expr, ...] = ()
    attribute: str = "value"


@dataclass(eq=False, repr=False)
class Builtin(Expr):
    """A fact about the run, such as the time or an option's value."""

    name: str
    arguments: tuple[Expr, ...] = ()
    is_text: bool = False


@dataclass(eq=False, repr=False)
class Add(Expr):
    """Terms, each with a sign of 1 or -1. Flat, because real sums have thousands of written terms."""

    terms: tuple[Expr, ...]
    signs: tuple[int, ...]


@dataclass(eq=False, repr=False)
class Call(Expr):
    """A primitive function of numbers; 'mul', 'div' and 'pow' are the operators."""

    function: str
    arguments: tuple[Expr, ...]


@dataclass(eq=False, repr=False)
class TextCall(Expr):
    """A function that takes or gives text."""

    function: str
    arguments: tuple["Expr | Iterated", ...]
    is_text: bool


@dataclass(eq=False, repr=False)
class Random(Expr):
    distribution: str
    arguments: tuple[Expr, ...]


@dataclass(eq=False, repr=False)
class Compare(Expr):
    relation: str
    """One of < <= = <> >= >."""
    left: Expr
    right: Expr


@dataclass(eq=False, repr=False)
class Logic(Expr):
    """An operand is evaluated only where the ones before it leave the answer open."""

    operator: Literal["and", "or"]
    operands: tuple[Expr, ...]


@dataclass(eq=False, repr=False)
class Not(Expr):
    operand: Expr


@dataclass(eq=False, repr=False)
class If(Expr):
    """Each branch is evaluated only where it is taken; a missing one is zero."""

    condition: Expr
    then: Expr
    otherwise: Expr | None = None


@dataclass(eq=False, repr=False)
class Reduce(Expr):
    operator: str
    """One of sum, prod, min, max, exists and forall."""
    indexing: Indexing
    body: Expr


@dataclass(eq=False, repr=False)
class Iterated(Node):
    """In a list of arguments: these items, once for each member of the indexing."""

    indexing: Indexing
    items: tuple[Node, ...]


@dataclass(eq=False, repr=False)
class Piecewise(Expr):
    breakpoints: tuple[Node, ...]
    slopes: tuple[Node, ...]
    argument: Expr


@dataclass(eq=False, repr=False)
class Member(Expr):
    key: tuple[Expr, ...]
    source: SetExpr


@dataclass(eq=False, repr=False)
class Card(Expr):
    source: SetExpr


@dataclass(eq=False, repr=False)
class Position(Expr):
    """The place of a member in an ordered set, from 1. Where it is absent: an error if `strict`, else 0."""

    member: Expr
    source: SetExpr
    strict: bool


@dataclass(eq=False, repr=False)
class MemberAt(Expr):
    """One component of the member at a place, from 1. Past either end it wraps, fails or is no label at all."""

    place: Expr
    source: SetExpr
    beyond: Literal["wrap", "fail", "vanish"]
    component: int = 0


@dataclass(eq=False, repr=False)
class SetRef(SetExpr):
    """A set, or one set of an indexed collection."""

    name: str
    key: tuple[Expr, ...] = ()


@dataclass(eq=False, repr=False)
class Support(SetExpr):
    """The keys at which a symbol holds a record."""

    symbol: Ref


@dataclass(eq=False, repr=False)
class Universe(SetExpr):
    """Every label, in order of first appearance."""


@dataclass(eq=False, repr=False)
class Range(SetExpr):
    first: Expr
    last: Expr
    step: Expr


@dataclass(eq=False, repr=False)
class Interval(SetExpr):
    """An infinite set of numbers, which can only be tested for membership."""

    lower: Expr
    upper: Expr
    closed: tuple[bool, bool]
    integer: bool


@dataclass(eq=False, repr=False)
class Listed(SetExpr):
    """Members written out: `components` holds them one after another."""

    components: tuple[Expr, ...]
    dimension: int


@dataclass(eq=False, repr=False)
class SetOf(SetExpr):
    indexing: Indexing
    member: tuple[Expr, ...]


@dataclass(eq=False, repr=False)
class SetOperation(SetExpr):
    operator: Literal["union", "inter", "diff"]
    left: SetExpr
    right: SetExpr


@dataclass(eq=False, repr=False)
class SetIf(SetExpr):
    condition: Expr
    then: SetExpr
    otherwise: SetExpr


@dataclass(eq=False, repr=False)
class Sorted(SetExpr):
    """The members of a one-dimensional set in the order of another, or (without one) numbers first, then text."""

    source: SetExpr
    like: SetExpr | None
    reverse: bool


_UNREPEATABLE = (Random, Builtin)
