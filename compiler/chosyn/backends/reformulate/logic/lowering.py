"""When a model's conditions are worth turning into binaries, and the way back from the answer."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from chosyn.backends.nonlinear.degree import degrees
from chosyn.backends.nonlinear.patterns import LEAVES
from chosyn.backends.plan.capabilities import Feature, capabilities_of
from chosyn.backends.plan.solver import discrete_features, is_installed
from chosyn.backends.reformulate.implied_bounds import LARGEST_USABLE, implied_bounds, propagated_bounds
from chosyn.backends.reformulate.logic.assembly import Assembled, assemble
from chosyn.backends.reformulate.logic.circuit import NoExactFormError
from chosyn.backends.reformulate.logic.encoding import STRICT_GAP
from chosyn.backends.reformulate.logic.tolerance import without_noise
from chosyn.backends.reformulate.reformulation import Reformulation, truncated
from chosyn.backends.reformulate.usage import entangled_columns
from chosyn.instance.model import Instance, Pattern, block_of, member_name
from chosyn.instance.solution import Solution
from chosyn_dsl.diagnostics import Diagnostic, ModelError, NotSupportedError
from chosyn_dsl.frozen import frozen

_TESTS = {"lt", "le", "eq"}
_JUMPS = {*_TESTS, "if", "floor", "ceil", "sign"}
_KINKS = {"abs", "min", "max"}
_POLYNOMIAL = {"add", "neg", "mul", "div", "pow"}
_MOST_FOR_GLOBAL_SEARCH = 300
"""With more columns than this, a continuous model with conditions and curves is left to a local solver."""


@frozen
class Logic:
    reformulation: Reformulation | None = None
    remarks: tuple[Diagnostic, ...] = ()


def may_need_binaries(instance: Instance) -> bool:
    if instance.pairs:
        return False
    used = _operations(instance)
    return bool(used & (_JUMPS | _KINKS) or (used & {"mul", "pow"} and instance.column_kind.any()))


def lower_logic(instance: Instance, solver: str | None) -> Logic:
    """`solver` is the user's choice, if any. A model that some solver takes as it stands is never refused."""
    used = _operations(instance)
    is_essential = bool(used & _JUMPS) and (bool(discrete_features(instance)) or _has_logical_row(instance))
    is_small_polynomial = used <= _JUMPS | _KINKS | _POLYNOMIAL and instance.column_count <= _MOST_FOR_GLOBAL_SEARCH
    keeps_curves = is_essential or (
        bool(used & _JUMPS) and is_small_polynomial and _is_solvable(solver, Feature.INTEGERS | Feature.NONLINEAR)
    )
    if not keeps_curves and not (used <= _JUMPS | _KINKS | _POLYNOMIAL and _is_solvable(solver, Feature.INTEGERS)):
        return Logic()
    try:
        assembled = _with_best_bounds(instance, keeps_curves)
    except NoExactFormError as obstacle:
        if is_essential:
            fix = "Bound its variables so that it always has a finite value, or restate it with binary variables."
            raise NotSupportedError(f"'{instance.name}' has {obstacle}", fix=fix) from None
        return Logic()
    lowered, unbounded = assembled.instance, assembled.unbounded_column
    if lowered.terms and not is_essential and (unbounded is not None or degrees(lowered).max() > 2):
        return Logic()
    if unbounded is not None and not _is_solvable(solver, Feature.INTEGERS | Feature.ORDERED_SETS):
        error = _bound_is_needed(instance, unbounded)
        if is_essential or (solver and not _is_solvable(solver, Feature.NONLINEAR)):
            raise error
        return Logic(remarks=(replace(error.diagnostics[0], severity="warning"),))

    def restore(solution: Solution) -> Solution:
        solution = truncated(solution, instance)
        levels = solution.column_levels
        if levels is not None and used & _JUMPS:
            levels = np.where(entangled_columns(instance), without_noise(levels), levels)
        return replace(solution, column_levels=levels, row_levels=None)

    gap = f"in '{instance.name}', a strict comparison of continuous values is taken to hold by at least {STRICT_GAP:g}"
    return Logic(Reformulation(lowered, restore), (Diagnostic("note", gap),) if assembled.uses_gap else ())


def _is_solvable(solver: str | None, features: Feature) -> bool:
    if solver:
        return capabilities_of(solver).takes(features)
    return capabilities_of("highs").takes(features) or is_installed("scip")


def _with_best_bounds(instance: Instance, keeps_curves: bool) -> Assembled:
    """Bounds from single rows are cheap. Only if they leave an M open are linear programs solved for more."""
    assembled = assemble(instance, keeps_curves)
    if assembled.unbounded_column is None:
        return assembled
    lower, upper = propagated_bounds(instance)
    columns = np.flatnonzero(entangled_columns(instance) & (np.maximum(-lower, upper) > LARGEST_USABLE))
    least, most = implied_bounds(assembled.instance, columns)
    if np.isinf(least).all() and np.isinf(most).all():
        return assembled
    # They may rest on the conditions themselves, so they must be imposed. With room to spare they never bind.
    bounded = replace(instance, column_lower=instance.column_lower.copy(), column_upper=instance.column_upper.copy())
    bounded.column_lower[columns] = np.maximum(instance.column_lower[columns], least - 1)
    bounded.column_upper[columns] = np.minimum(instance.column_upper[columns], most + 1)
    return assemble(bounded, keeps_curves)


def _bound_is_needed(instance: Instance, column: int) -> ModelError:
    name = member_name(instance.column_blocks, column)
    return ModelError(
        f"{name} needs moderate bounds, so that the conditions on it can be stated exactly",
        block_of(instance.column_blocks, column).span,
        "Bound it as tightly as the model allows, or use SCIP, which needs no bounds: pip install pyscipopt",
    )


def _names(pattern: Pattern) -> Iterator[str]:
    if pattern[0] not in LEAVES:
        yield pattern[0]
        for operand in pattern[1:]:
            yield from _names(operand)


def _operations(instance: Instance) -> set[str]:
    groups = [*instance.terms, *(terms for layer in instance.layers for terms in layer.terms)]
    return {name for terms in groups for name in _names(terms.pattern)}


def _has_logical_row(instance: Instance) -> bool:
    """Whether some row holds nothing but truths. It has no slope anywhere for a local solver to follow."""
    has_test, has_slope = np.zeros(instance.row_count + 1, bool), np.append(np.diff(instance.matrix.starts) > 0, True)
    for terms in instance.terms:
        name, *operands = terms.pattern
        is_step = name in _TESTS or (name == "if" and all(branch[0] in ("c", "n") for branch in operands[1:]))
        (has_test if is_step else has_slope)[terms.rows] = True
    return bool((has_test & ~has_slope).any())
