"""What a solve statement asks to have generated."""

from collections.abc import Sequence
from typing import Literal

from chosyn.symbols.symbol import Symbol
from chosyn_dsl.frozen import frozen
from chosyn_dsl.source import Span
from chosyn_dsl.tree.declarations import Match
from chosyn_dsl.tree.expressions import Ref


@frozen
class Request:
    name: str
    span: Span
    equations: Sequence[Symbol]
    objective: Symbol | None
    objective_key: Sequence[int]
    sense: Literal["min", "max"]
    declared_type: str = ""
    relaxes: bool = False
    measured: Sequence[Ref] = ()
    """Variables or objectives that become the last rows, each stated as `quantity = 0`, for a study to rebound."""
    holds_fixed: bool = False
    """A variable whose bounds are equal is a constant, and no column."""
    drops_empty_rows: bool = False
    """A row that has no variable, and holds anyway, is left out."""
    matches: Sequence[Match] = ()
    """The pairs of an MCP or MPEC in GAMS."""
