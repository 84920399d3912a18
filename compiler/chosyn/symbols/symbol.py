"""One set, parameter, variable, equation, objective, model or file."""

from collections.abc import Callable, Sequence

import numpy as np

from chosyn.indexing.codes import Codes
from chosyn.indexing.frame import Frame
from chosyn.indexing.keys import EmptyKeyIndex, KeyIndex
from chosyn.indexing.tuples import Tuples
from chosyn.symbols.fields import Field, SetPool
from chosyn_dsl.arrays import Ints
from chosyn_dsl.frozen import frozen
from chosyn_dsl.source import Span
from chosyn_dsl.tree import declarations
from chosyn_dsl.tree.declarations import Declare, DefineEquation
from chosyn_dsl.tree.expressions import Expr, Node, Number, SetExpr

_KINDS: dict[type, str] = {
    declarations.DeclareRelation: "set",
    declarations.DeclareSet: "set",
    declarations.DeclareParameter: "parameter",
    declarations.DeclareVariable: "variable",
    declarations.DeclareEquation: "equation",
    declarations.DeclareObjective: "objective",
    declarations.DeclareModel: "model",
    declarations.DeclareFile: "file",
}


@frozen
class Unverified:
    """Data whose keys and values are checked at first use, when the sets that they refer to are known."""

    slots: Ints
    locate: Callable[[int], Span]


class Symbol:
    def __init__(self, declaration: Declare) -> None:
        self.name = declaration.name
        self.changed_at = 0
        self.defaults: dict[str, Expr | SetExpr]
        self.definition: DefineEquation | None = None
        self.declaration, self.kind = declaration, _KINDS[type(declaration)]
        self.clear()

    def redeclare(self, declaration: Declare) -> None:
        keeps_data = type(declaration) is type(self.declaration) and len(declaration.domain) == self.keys.dimension
        self.declaration = declaration
        self.kind = _KINDS[type(declaration)]
        self.defaults = dict(declaration.defaults)
        if not keeps_data:
            self.clear()

    def clear(self) -> None:
        declaration = self.declaration
        self.keys = KeyIndex(len(declaration.domain)) if declaration.domain else EmptyKeyIndex()
        self.fields: dict[str, Field] = {}
        self.defaults = dict(declaration.defaults)
        self.unverified: list[Unverified] = []
        self.accepts_updates = False
        self.texts: dict[int, str] = {}
        self.members: Tuples | None = None
        """The value of a set that is assigned whole and has no subscripts."""
        self._pool: SetPool | None = None

    @property
    def pool(self) -> SetPool:
        """The sets of an indexed collection."""
        assert isinstance(self.declaration, declarations.DeclareSet)
        if self._pool is None:
            self._pool = SetPool(len(self.declaration.member_domain))
        return self._pool

    def field(self, attribute: str) -> Field:
        if attribute not in self.fields:
            self.fields[attribute] = Field()
        return self.fields[attribute].covering(self.keys.size)

    def plain_value(self, attribute: str, slot: int) -> float | None:
        """What is stored in a slot, or else a default that is a plain number. None if it has to be computed."""
        field = self.fields.get(attribute)
        if field and slot < len(field.given) and field.given.item(slot):
            return field.values.item(slot)
        default = self.defaults.get(attribute)
        return default.value if isinstance(default, Number) else None

    def nonzero_slots(self, attribute: str) -> Ints:
        if attribute not in self.fields:
            return np.empty(0, np.int64)
        return (self.fields[attribute].values != 0).nonzero()[0]

    def given_slots(self) -> Ints:
        """The slots at which any attribute is given."""
        given = np.zeros(self.keys.size, bool)
        for attribute in self.fields:
            given |= self.field(attribute).given[: self.keys.size]
        return given.nonzero()[0]

    def frame_at(self, key: Sequence[Codes], count: int) -> Frame:
        """The frame in which the symbol's own expressions are evaluated for these keys."""
        indexing = self.declaration.indexing
        return Frame.of(indexing.names, key, count) if indexing else Frame(count)

    def defaults_to_zero(self, attribute: str) -> bool:
        default = self.defaults.get(attribute)
        return isinstance(default, Number) and default.value == 0

    @property
    def is_singleton(self) -> bool:
        return isinstance(self.declaration, declarations.DeclareRelation) and self.declaration.singleton

    @property
    def formula(self) -> Expr | None:
        """What an objective or a defined variable stands for."""
        if isinstance(self.declaration, declarations.DeclareObjective):
            return self.declaration.body
        return self.declaration.definition if isinstance(self.declaration, declarations.DeclareVariable) else None

    def sources(self) -> list[Node]:
        """The expressions from which its values can follow."""
        return [
            node for node in (self.declaration.indexing, self.formula, self.definition, *self.defaults.values()) if node
        ]
