"""What an AMPL program has declared so far, and the dummy indices in scope."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from chosyn_dsl.diagnostics import ModelError, did_you_mean
from chosyn_dsl.reading.parsing import Token
from chosyn_dsl.source import Span
from chosyn_dsl.tree.declarations import Declare, Statement
from chosyn_dsl.tree.expressions import Add, Expr, Index, Indexing, Node, Ref, SetExpr

TO_COME = "to_come#"
"""The index that stands for the coefficients which later columns add to a row."""


def table_token(name: Token) -> Token:
    """Tables have names of their own, so one may be called after the parameter that it fills."""
    return name._replace(text=f"table {name.text}")


@dataclass(eq=False)
class Entry:
    name: str
    kind: str
    """set, parameter, variable, constraint, objective, problem or table."""
    indexing: Indexing
    span: Span
    """The whole declaration."""
    member_domain: tuple[str, ...] = ("*",)
    symbolic: bool = False
    circular: bool = False
    declaration: Declare | None = None
    defined_by_equals: bool = False
    """`param p = 3` defines p in AMPL. In MathProg it only restricts p, whose data must follow."""
    template: Statement | None = None
    """A row or objective in which the index `to_come` stands for the sum of `contributions`."""
    contributions: list[Expr] = field(default_factory=list)
    bounded_side: str = ""
    """'L' or 'R' for a complementarity constraint."""
    transfers: dict[str, Statement] = field(default_factory=dict)
    unwritable: ModelError | None = None
    """Why a table that can be read cannot be written."""
    is_logical: bool = False
    """Whether it is a constraint that is true or false, with no body and bounds."""
    is_derived: bool = False
    """Whether it is an objective or a defined variable, whose value follows from those of others."""
    definition: SetExpr | None = None
    """The value of a set that is defined in its declaration."""
    companions: list[str] = field(default_factory=list)
    """The symbols that were made to state it, and go with it."""
    alias: str = ""
    uses: set[str] = field(default_factory=set)
    """The names that its declaration mentions."""

    @property
    def character(self) -> tuple[str, int, int, bool]:
        """What an expression that mentions it has relied on."""
        return self.kind, self.arity, len(self.member_domain), self.symbolic

    @property
    def spelling(self) -> str:
        """The name as the program writes it."""
        return self.name.rpartition(" ")[2]

    @property
    def numbered_as(self) -> str:
        """The kind among whose members its own are counted."""
        return "logical" if self.is_logical else self.kind

    @property
    def arity(self) -> int:
        return len(self.indexing.names)


@dataclass(frozen=True)
class Dummy:
    index: Index
    source: SetExpr | None
    """Its set, where that has one dimension."""


class Catalog:
    def __init__(self) -> None:
        self.entries: dict[str, Entry] = {}
        self.dummies: dict[str, Dummy] = {}
        self.suffixes: dict[str, bool] = {}
        """Each declared suffix, and whether it is symbolic."""
        self.has_solved = False
        self.depth = 0
        """How many loops and branches the statement being built is inside."""
        self.hoisted: list[Statement] = []
        """The declarations that are found inside that statement, and come before it."""
        self.frozen: list[Statement] | None = None
        """While a part of the model is declared, gathers the parameters that stand in for its suffixes."""
        self.mentions: set[str] = set()
        """Gathers the names that the statement being built requires."""

    def is_declared(self, name: str) -> bool:
        return name in self.entries or name in self.dummies

    def has_unknowns(self, expression: Expr) -> bool:
        """Of an expression that was read as part of a model."""
        if type(expression) is Add:  # the usual case, which its first term settles
            return any(map(self.has_unknowns, expression.terms))
        return any(map(self._is_unknown, expression.walk()))

    def _is_unknown(self, node: Node) -> bool:
        if isinstance(node, Ref):
            entry = self.entries.get(node.name)
            return node.attribute == "value" and entry is not None and entry.kind != "parameter"
        return isinstance(node, Index) and node.name == TO_COME

    def awaits_columns(self, expression: Expr) -> bool:
        """Whether a part of the statement being built holds to_come. Most statements need no search."""
        return TO_COME in self.mentions and TO_COME in expression.free_indices

    def with_dependents(self, names: Iterable[str]) -> list[str]:
        found = list(dict.fromkeys(names))
        for name in found:
            found += [entry.name for entry in self._users(name) if entry.name not in found]
        return found

    def prerequisites(self, name: str) -> set[str]:
        """All that its declaration mentions, directly or not."""
        found, pending = set[str](), [name]
        while pending:
            entry = self.entries.get(pending.pop())
            fresh = entry.uses - found if entry else set()
            found |= fresh
            pending += fresh
        return found

    def require_unused(self, names: list[str], action: str, span: Span) -> None:
        for name in names:
            if user := next((entry for entry in self._users(name) if entry.name not in names), None):
                fix = f"Remove it with all that depends on it: purge {name};"
                raise ModelError(f"{name} cannot be {action}, because {user.name} depends on it", span, fix)

    def _users(self, name: str) -> list[Entry]:
        """A problem only lists its members, and does without one that is gone."""
        return [entry for entry in self.entries.values() if name in entry.uses and entry.kind != "problem"]

    @contextmanager
    def scope(self) -> Iterator[None]:
        outer = dict(self.dummies)
        try:
            yield
        finally:
            self.dummies = outer

    def find(self, token: Token) -> Entry | None:
        return self.entries.get(token.text) or self.entries.get(table_token(token).text)

    def require(self, token: Token, *kinds: str, also_known: Iterable[str] = ()) -> Entry:
        entry = self.find(token)
        if entry is None:
            known = [*self.entries, *self.dummies, *also_known]
            fix = did_you_mean(
                token.text,
                known,
                "Declare it first. A label needs quotes, and an index is known only inside its own sum.",
            )
            raise ModelError(f"'{token.text}' is not declared", token.span, fix)
        if kinds and entry.kind not in kinds:
            message = f"'{entry.name}' is declared as a {entry.kind}, but a {' or '.join(kinds)} is needed here"
            raise ModelError(message, token.span, f"See its declaration at {entry.span}.")
        self.mentions.add(entry.name)
        return entry
