"""The Instance: arrays that state one optimisation problem, and the way back to the program's names."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import field
from enum import IntEnum
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from chosyn.instance.matrix import Matrix
from chosyn_dsl.arrays import Floats, Ints
from chosyn_dsl.frozen import frozen
from chosyn_dsl.source import Span

Key = tuple[str | int | float, ...]

Pattern = tuple[Any, ...]
"""The shape of a nonlinear term: ("x", k) is input k, ("c", k) is constant k, ("n", 2.0) is that number, and
(name, operand, ...) applies one of OPERATIONS to other patterns."""


class ColumnKind(IntEnum):
    CONTINUOUS = 0
    INTEGER = 1
    SEMICONTINUOUS = 2
    SEMIINTEGER = 3


@frozen
class Block:
    """Consecutive rows or columns that belong to one symbol. Names that start with '_' are ours, not the user's."""

    name: str
    start: int
    size: int
    keys: Callable[[Ints], list[Key]]
    """The labels of the members at these offsets from `start`."""
    span: Span | None = None


@frozen
class Terms:
    """Many terms of one shape: term t adds weights[t] * pattern(inputs[:][t], constants[:][t]) to rows[t].

    An input is a position in the columns followed by every layer's values. Two inputs of a term may coincide.
    """

    pattern: Pattern
    rows: Ints
    weights: Floats
    inputs: tuple[Ints, ...]
    constants: tuple[Floats, ...]


@frozen
class Layer:
    """Intermediate values, such as a sum inside a function: constant + matrix @ inputs + terms.

    A layer reads the columns and the layers before it, so its matrix is as wide as those together.
    """

    constant: Floats
    matrix: Matrix
    terms: Sequence[Terms]


@frozen
class OrderedSet:
    """A special ordered set: at most one member (kind 1) or two neighbours (kind 2) are nonzero."""

    kind: int
    columns: Ints


@frozen
class PiecewiseLinear:
    """Column `result` equals f(column `argument`), where f(0) = 0 and f has one more slope than it has breakpoints.

    Breakpoints never decrease and may repeat. Both columns are free and of our own making.
    """

    argument: int
    result: int
    breakpoints: Floats
    slopes: Floats
    span: Span | None = None


@frozen
class Pairs:
    """Complementarity: the function signs[k] * (level of rows[k] - offsets[k]) is paired with a bounded quantity.

    The function is zero while that partner lies between its bounds. It may be positive at the partner's lower bound
    and negative at its upper one, so a fixed partner leaves it free. The bounds of a paired row say only how it was
    written, and are no constraint.
    """

    rows: Ints
    offsets: Floats
    signs: Floats
    partners: Ints
    """Columns, or rows whose own bounds hold. FIXED_PARTNER stands for a fixed variable that is no column."""
    partners_are_rows: bool = False

    def functions(self, row_levels: Floats) -> Floats:
        return self.signs * (row_levels[self.rows] - self.offsets)


FIXED_PARTNER = -1


@frozen
class Instance:
    """Optimise offset + cost @ x + terms, subject to row_lower <= matrix @ x + terms <= row_upper.

    Terms whose row is `row_count` belong to the objective. Absent bounds are infinite.
    """

    name: str
    sense: Literal["min", "max"]
    cost: Floats
    offset: float
    matrix: Matrix
    row_lower: Floats
    row_upper: Floats
    column_lower: Floats
    column_upper: Floats
    column_kind: NDArray[np.uint8]
    start: Floats
    row_blocks: Sequence[Block]
    column_blocks: Sequence[Block]
    objective_name: str = "objective"
    terms: Sequence[Terms] = field(default_factory=tuple)
    layers: Sequence[Layer] = field(default_factory=tuple)
    ordered_sets: Sequence[OrderedSet] = field(default_factory=tuple)
    piecewise: Sequence[PiecewiseLinear] = field(default_factory=tuple)
    pairs: Pairs | None = None
    """Set for every MCP and MPEC, even if it lists no pair. Whatever cannot honour the pairs must refuse them."""

    @property
    def row_count(self) -> int:
        return len(self.row_lower)

    @property
    def column_count(self) -> int:
        return len(self.column_lower)

    @property
    def has_objective(self) -> bool:
        return bool(self.cost.any()) or any((terms.rows == self.row_count).any() for terms in self.terms)


def block_of(blocks: Sequence[Block], position: int) -> Block:
    return blocks[bisect_right(blocks, position, key=lambda block: block.start) - 1]


def member_name(blocks: Sequence[Block], position: int) -> str:
    """A row or column as the user knows it, such as supply(seattle)."""
    block = block_of(blocks, position)
    key = block.keys(np.array([position - block.start]))[0]
    return f"{block.name}({','.join(map(str, key))})" if key else block.name
