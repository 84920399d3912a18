"""What a front end needs from whoever runs the program. Reading and running take turns, statement by statement."""

from collections.abc import Mapping, Sequence
from dataclasses import field
from pathlib import Path
from typing import Protocol

from chosyn_dsl.arrays import Ints
from chosyn_dsl.diagnostics import Diagnostic
from chosyn_dsl.frozen import frozen
from chosyn_dsl.labels import Labels
from chosyn_dsl.limits import Limits
from chosyn_dsl.source import Source, Span
from chosyn_dsl.tree.declarations import Statement
from chosyn_dsl.tree.expressions import Expr


@frozen
class StoredSymbol:
    """What a GDX file says of a symbol, apart from its records."""

    name: str
    kind: str
    domain: tuple[str, ...]
    text: str
    subtype: str
    alias_of: str | None


class Host(Protocol):
    labels: Labels
    limits: Limits

    def run(self, statement: Statement) -> None: ...

    def report(self, diagnostic: Diagnostic) -> None:
        """Pass on a warning or a note."""

    def open_source(self, path: Path, included_at: Span | None) -> Source: ...

    def evaluate(self, expression: Expr) -> float:
        """The value that an expression has now."""

    def evaluate_text(self, expression: Expr) -> str: ...

    def gdx_symbols(self, file_name: str) -> Mapping[str, StoredSymbol]:
        """The symbols of a GDX file in its order, by their names in lower case."""

    def members(self, name: str) -> Sequence[Ints]:
        """The members that a set has now, as columns of label codes."""

    def has_member(self, name: str, code: int) -> bool: ...

    def is_given(self, name: str) -> bool:
        """Whether the user gives this symbol's values or members from outside the program."""


@frozen
class ReadOptions:
    folders: Sequence[Path]
    """Where the files that a program names are sought, in order."""
    defines: Mapping[str, str] = field(default_factory=dict)
    dialect: str | None = None
    """'gams', 'ampl' or 'mathprog', where the user chose one."""
    parameters: Mapping[str, str] = field(default_factory=dict)
    """GAMS's command-line parameters, each by its long name in lower case. A program reads them as %gams.name%."""
