"""Statements that introduce symbols and give them data."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from chosyn_dsl.arrays import Floats, Ints
from chosyn_dsl.frozen import frozen
from chosyn_dsl.source import Span
from chosyn_dsl.tree.expressions import Expr, Indexing, Node, SetExpr


class Statement(Node):
    pass


@dataclass(eq=False, repr=False)
class Declare(Statement):
    """Declaring a name again, with the same dimension, changes its properties and keeps its data."""

    name: str
    text: str = ""
    domain: tuple[str, ...] = ()
    """The set that each index comes from, or '*'."""
    indexing: Indexing | None = None
    """The valid keys, which the defaults may refer to. With None, any key may be read."""
    defaults: Mapping[str, Expr | SetExpr] = field(default_factory=dict)
    """Each attribute's value where none was given. Reading one that has neither is an error."""
    restrictions: tuple[Expr, ...] = ()
    """What must be true of each member that has a value."""


@dataclass(eq=False, repr=False)
class DeclareRelation(Declare):
    """A set that is assigned member by member, and kept in the order of the label table."""

    singleton: bool = False


@dataclass(eq=False, repr=False)
class DeclareSet(Declare):
    """A set, or an indexed collection of them, that is assigned whole and keeps the order it was given."""

    member_domain: tuple[str, ...] = ("*",)
    within: tuple[SetExpr, ...] = ()
    computed: bool = False
    ordered: bool = False
    order: tuple[SetExpr | None, bool] | None = None
    """The arguments of Sorted, where the set takes its order from elsewhere."""


@dataclass(eq=False, repr=False)
class DeclareParameter(Declare):
    symbolic: bool = False
    computed: bool = False


@dataclass(eq=False, repr=False)
class DeclareVariable(Declare):
    type: str = "free"
    """free, positive, negative, binary, integer, sos1, sos2, semicont or semiint."""
    definition: Expr | None = None


@dataclass(eq=False, repr=False)
class DeclareEquation(Declare):
    pass


@dataclass(eq=False, repr=False)
class DeclareObjective(Declare):
    sense: Literal["min", "max"] = "min"
    body: Expr | None = None


@frozen
class Match:
    """In an MCP or MPEC, each row of the equation complements the member with its labels of one of the variables."""

    span: Span
    equation: str
    variables: tuple[str, ...]
    flipped: bool = False


@dataclass(eq=False, repr=False)
class DeclareModel(Declare):
    equations: tuple[str, ...] = ()
    matches: tuple[Match, ...] = field(default=(), kw_only=True)


@dataclass(eq=False, repr=False)
class DeclareFile(Declare):
    path: str = ""


@dataclass(eq=False, repr=False)
class DeclareAcronym(Statement):
    name: str
    value: float


@dataclass(eq=False, repr=False)
class DeclareSuffix(Statement):
    """An attribute that every variable, equation and objective has."""

    name: str
    symbolic: bool


@dataclass(eq=False, repr=False)
class DefineEquation(Statement):
    """For each member of the indexing, the row `key` states lower <= body <= upper."""

    name: str
    indexing: Indexing
    key: tuple[Expr, ...]
    body: Expr
    lower: Expr | None
    upper: Expr | None
    complements: str = field(default="", kw_only=True)
    """The equation whose rows these rows complement, and with which they are dropped and restored."""


@dataclass(eq=False, repr=False)
class Data(Statement):
    """Records read in bulk. `locate` finds the text of a record, and is called only to report a fault."""

    name: str
    keys: Sequence[Ints]
    values: Floats
    locate: Callable[[int], Span]
    attribute: str = "value"
    """A symbolic attribute's values are label codes."""
    mode: Literal["new", "merge", "replace"] = "new"
    """'new' refuses a key that already has data. 'replace' also removes a set's lost members from other symbols."""
    texts: Mapping[int, str] = field(default_factory=dict)
    """The explanatory text of some of a relation's records."""


@dataclass(eq=False, repr=False)
class SetData(Statement):
    name: str
    key: tuple[int, ...]
    members: Sequence[Ints]
    locate: Callable[[int], Span]


@dataclass(eq=False, repr=False)
class DataDefault(Statement):
    """A default that comes with the data and not the declaration."""

    name: str
    value: Expr


@dataclass(eq=False, repr=False)
class Forget(Statement):
    """Remove the symbols' data, allow it to be given again, or remove the symbols. No names means all."""

    what: Literal["data", "protection", "symbols"]
    names: tuple[str, ...]
