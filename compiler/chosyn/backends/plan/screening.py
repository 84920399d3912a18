"""What can be said of an instance before any solver sees it."""

from collections.abc import Iterator

import numpy as np

from chosyn.backends.nonlinear.graph import evaluate
from chosyn.backends.plan.units import SOLVERS_INFINITY
from chosyn.backends.verify.feasibility import violations
from chosyn.instance.model import ColumnKind, Instance, block_of, member_name
from chosyn.instance.solution import Solution
from chosyn_dsl.arrays import Bools, Floats
from chosyn_dsl.diagnostics import Diagnostic, ModelError

_ROUNDING = 1e-9
_TOLERANCE_OF_AN_LP = 1e-7
"""A discrete search has a wider one, and would pass a row of constants that its relaxation breaks."""
LARGEST_COEFFICIENT = 1e15
"""HiGHS refuses one this large, and SCIP leaves it out of its sums."""


def crossed(lower: Floats, upper: Floats) -> Bools:
    return (lower > upper + _ROUNDING) | (lower == np.inf) | (upper == -np.inf)


def crossed_columns(instance: Instance) -> Bools:
    """A semicontinuous column with crossed bounds can still be zero."""
    return crossed(instance.column_lower, instance.column_upper) & (instance.column_kind < ColumnKind.SEMICONTINUOUS)


def has_refused_coefficient(instance: Instance) -> bool:
    return instance.matrix.largest >= LARGEST_COEFFICIENT


def exceeds_solvers_range(instance: Instance) -> bool:
    """Whether a solver would refuse a number, or take a cost or a bound that must be met for infinite."""
    if has_refused_coefficient(instance):
        return True
    must_reach = (instance.cost, instance.row_lower, instance.column_lower)
    must_sink_to = (instance.cost, instance.row_upper, instance.column_upper)
    return any(values.max(initial=0) >= SOLVERS_INFINITY for values in must_reach) or any(
        values.min(initial=0) <= -SOLVERS_INFINITY for values in must_sink_to
    )


def limits_taken_as_infinite(instance: Instance) -> Iterator[Diagnostic]:
    """For a model that a solver calls unbounded, which these limits may have prevented."""
    for blocks, lower, upper in (
        (instance.column_blocks, instance.column_lower, instance.column_upper),
        (instance.row_blocks, instance.row_lower, instance.row_upper),
    ):
        for bounds in (lower, upper):
            for place in np.flatnonzero(np.isfinite(bounds) & (abs(bounds) >= SOLVERS_INFINITY))[:1].tolist():
                message = f"the limit {bounds[place]:g} of {member_name(blocks, place)} counts as infinite"
                yield Diagnostic(
                    "warning", message, block_of(blocks, place).span, "If it is meant, choose larger units."
                )


def entry_error(instance: Instance, entry: int, fault: str, fix: str) -> ModelError:
    matrix = instance.matrix
    row = int(np.searchsorted(matrix.starts, entry, side="right")) - 1
    return ModelError(
        f"the coefficient of {member_name(instance.column_blocks, int(matrix.columns[entry]))} in "
        f"{member_name(instance.row_blocks, row)} is {matrix.values[entry]:g}, {fault}",
        block_of(instance.row_blocks, row).span,
        fix,
    )


def require_numbers(instance: Instance) -> None:
    """Solvers take NaN without complaint, and answer something."""
    fix = "Check the data that it is computed from."
    if not np.isfinite(instance.matrix.largest):
        raise entry_error(instance, int(np.argmin(np.isfinite(instance.matrix.values))), "not a finite number", fix)
    for what, blocks, faulty in (
        ("the objective coefficient", instance.column_blocks, ~np.isfinite(instance.cost)),
        ("a bound", instance.column_blocks, np.isnan(instance.column_lower) | np.isnan(instance.column_upper)),
        ("the right-hand side", instance.row_blocks, np.isnan(instance.row_lower) | np.isnan(instance.row_upper)),
    ):
        if faulty.any():
            place = int(np.argmax(faulty))
            message = f"{what} of {member_name(blocks, place)} is not a finite number"
            raise ModelError(message, block_of(blocks, place).span, fix)


def answer_without_solver(instance: Instance, solver: str) -> Solution | None:
    """For crossed bounds, rows of constants and an instance with no columns, on which solvers differ."""
    for blocks, faulty in (
        (instance.column_blocks, crossed_columns(instance)),
        (instance.row_blocks, crossed(instance.row_lower, instance.row_upper)),
    ):
        if faulty.any():
            name = member_name(blocks, int(np.argmax(faulty)))
            return Solution("infeasible", solver, message=f"no value lies between the bounds of {name}")
    if instance.column_kind.any() and not instance.terms:
        is_empty = np.diff(instance.matrix.starts) == 0
        is_broken = is_empty & (np.maximum(instance.row_lower, -instance.row_upper) > _TOLERANCE_OF_AN_LP)
        if is_broken.any():
            name = member_name(instance.row_blocks, int(np.argmax(is_broken)))
            return Solution("infeasible", solver, message=f"{name} has no variables and does not hold")
    if instance.column_count:
        return None
    nothing = np.zeros(0)
    levels, objective = evaluate(instance, nothing)
    if (violations(levels, instance.row_lower, instance.row_upper) > _ROUNDING).any():
        return Solution("infeasible", solver, message="an equation without variables does not hold")
    return Solution("optimal", solver, "direct", objective, nothing, nothing, levels, np.zeros(len(levels)))
