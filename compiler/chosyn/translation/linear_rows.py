"""A linear row of either model, in one form in which the two can be compared."""

import math
from typing import Any

import pyomo.core as pyo
from pyomo.repn import generate_standard_repn

from chosyn.instance.model import Instance
from chosyn_dsl.arrays import Ints
from chosyn_dsl.frozen import frozen

TOLERANCE = 1e-8
"""Relative to a factor, or to the size of a nonlinear row's terms. The two models add them in different orders."""
_ROUNDING = 1e-13
"""What terms that cancel may leave, relative to a row's largest factor."""


@frozen
class LinearRow:
    """lower <= the sum of the terms <= upper. An objective has its constant, negated, as both bounds."""

    factors: dict[int, float]
    """By the id of the Pyomo variable."""
    lower: float
    upper: float
    is_objective: bool = False

    @property
    def always_holds(self) -> bool:
        return not self.factors and self.lower <= TOLERANCE and self.upper >= -TOLERANCE

    def matches(self, other: "LinearRow") -> bool:
        if self._is_close(other, 1):
            return True
        if self.is_objective:
            return False
        # Pyomo may turn a row round, and keeps of one with no variable only whether it holds.
        is_empty = not self.factors and not other.factors
        return self._is_close(other, -1) or (is_empty and self.always_holds == other.always_holds)

    def _is_close(self, other: "LinearRow", sign: int) -> bool:
        noise = _ROUNDING * max([1.0, *map(abs, self.factors.values())])
        lower, upper = (other.lower, other.upper) if sign > 0 else (-other.upper, -other.lower)
        pairs = [
            (self.lower, lower),
            (self.upper, upper),
            *((self.factors.get(key, 0), sign * other.factors.get(key, 0)) for key in self.factors | other.factors),
        ]
        return all(math.isclose(ours, theirs, rel_tol=TOLERANCE, abs_tol=noise) for ours, theirs in pairs)


def our_linear_row(instance: Instance, position: int, column_ids: Ints) -> LinearRow:
    if position == instance.row_count:
        priced = instance.cost.nonzero()[0]
        factors = dict(zip(column_ids[priced].tolist(), instance.cost[priced].tolist(), strict=True))
        return LinearRow(factors, -instance.offset, -instance.offset, is_objective=True)
    matrix = instance.matrix
    entries = slice(matrix.starts[position], matrix.starts[position + 1])
    factors = dict(zip(column_ids[matrix.columns[entries]].tolist(), matrix.values[entries].tolist(), strict=True))
    return LinearRow(factors, instance.row_lower.item(position), instance.row_upper.item(position))


def linear_row(row: Any) -> LinearRow | None:
    body, (lower, upper) = body_and_bounds(row)
    try:
        parts = generate_standard_repn(body, quadratic=False)
    except (ArithmeticError, ValueError):
        return None
    if parts.nonlinear_expr is not None:
        return None
    terms = zip(parts.linear_vars, parts.linear_coefs, strict=True)
    factors = {id(variable): factor for variable, factor in terms if factor}
    return LinearRow(factors, lower - parts.constant, upper - parts.constant)


def body_and_bounds(row: Any) -> tuple[Any, tuple[float, float]]:
    return (row.expr, (0, 0)) if row.ctype is pyo.Objective else (row.body, bounds_of(row))


def bounds_of(member: Any) -> tuple[float, float]:
    lower, upper = member.lb, member.ub
    return -math.inf if lower is None else lower, math.inf if upper is None else upper
