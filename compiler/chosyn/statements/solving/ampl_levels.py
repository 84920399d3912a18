"""What AMPL does to the variables' values around a solve."""

from contextlib import suppress

import numpy as np

from chosyn.evaluation.arithmetic import DATA_FUNCTIONS
from chosyn.statements.runtime import Runtime
from chosyn.symbols.symbol import Symbol
from chosyn_dsl.arrays import Floats, Ints
from chosyn_dsl.diagnostics import ModelError
from chosyn_dsl.source import Span
from chosyn_dsl.tree.build import call
from chosyn_dsl.tree.expressions import Expr, Number

_BOUND_TOLERANCE = 1e-6
"""A value that an earlier solve left may be this far outside its bounds."""


def prepare_levels(runtime: Runtime, span: Span) -> None:
    resets, projects = runtime.option("reset_initial_guesses"), runtime.option("project_fixed_vars", 1)
    for symbol in runtime.symbols.of_kind("variable"):
        if resets:
            _reset_guess(runtime, symbol)
        if projects and runtime.problem.is_commanded(symbol):
            with suppress(ModelError):  # bounds that lack their data matter only if a row uses the variable
                _project_fixed(runtime, symbol, span)


def _with_levels(runtime: Runtime, symbol: Symbol, fixed: bool) -> Ints:
    """The slots of the fixed members, or else of the free ones, that hold a value and still exist."""
    assert symbol.declaration.indexing
    if "level" not in symbol.fields:
        return np.zeros(0, np.int64)
    slots = np.flatnonzero(symbol.field("level").given[: symbol.keys.size])
    gone = runtime.evaluator.lookup.domains.of(symbol.declaration.indexing).lacks(
        symbol.keys.columns(slots), len(slots)
    )
    slots = slots if gone is None else slots[~gone]
    held = runtime.problem.held(symbol, slots)
    return slots[(np.zeros(len(slots), bool) if held is None else held) == fixed]


def _reset_guess(runtime: Runtime, symbol: Symbol) -> None:
    if len(slots := _with_levels(runtime, symbol, fixed=False)):
        symbol.field("level").store(slots, runtime.evaluator.lookup.at_slots(symbol, "first_level", slots))
        runtime.symbols.touch(symbol)


def _project_fixed(runtime: Runtime, symbol: Symbol, span: Span) -> None:
    slots, lookup = _with_levels(runtime, symbol, fixed=True), runtime.evaluator.lookup
    levels, lower, upper = (lookup.at_slots(symbol, name, slots) for name in ("level", "lower", "upper"))
    projected = levels.clip(lower, upper)
    moved = np.flatnonzero(abs(levels - projected) > _BOUND_TOLERANCE * (1 + abs(levels)))
    if len(moved):
        symbol.field("level").store(slots[moved], projected[moved])
        runtime.symbols.touch(symbol)
        member = runtime.evaluator.faults.member(symbol, symbol.keys.columns(slots[moved]), 0)
        fix = "Fix it within them, or keep the value with: option project_fixed_vars 0;"
        runtime.warn(f"{member} is fixed outside its bounds, and is moved to {projected[moved[0]]:g}", span, fix)


def settle_unused(runtime: Runtime, symbol: Symbol) -> None:
    """After a solve, even a variable that no row mentions lies within its bounds."""
    start, lower, upper = (symbol.defaults[name] for name in ("level", "lower", "upper"))
    if (
        start is symbol.declaration.defaults["level"]
        and isinstance(start, Expr)
        and isinstance(lower, Expr)
        and isinstance(upper, Expr)
    ):
        if isinstance(start, Number) and isinstance(lower, Number) and isinstance(upper, Number):
            symbol.defaults["level"] = Number(start.span, min(max(start.value, lower.value), upper.value))
        elif start.is_repeatable:
            symbol.defaults["level"] = call("min", call("max", start, lower), upper)
        runtime.symbols.redefine(symbol)


def rounded(runtime: Runtime, values: Floats | None) -> Floats | None:
    places, digits = runtime.option("solution_round"), runtime.option("solution_precision")
    if values is None or (places is None and not digits):
        return values
    function, argument = ("precision", digits) if places is None else ("round", places)
    return DATA_FUNCTIONS[function](values, np.full(len(values), argument))
