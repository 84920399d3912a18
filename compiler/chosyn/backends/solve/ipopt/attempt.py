"""One call of IPOPT."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from chosyn.backends.options.own_names import own_options
from chosyn.backends.solve.ipopt.callbacks import Callbacks
from chosyn_dsl.arrays import Bools, Floats
from chosyn_dsl.diagnostics import ModelError
from chosyn_dsl.frozen import frozen

Options = Mapping[str, str | float]
CONVERGED, ACCEPTABLE, INFEASIBLE, DIVERGING, STOPPED, ITERATION_LIMIT, INVALID_OPTION = 0, 1, 2, 4, 5, -1, -12
TINY_STEPS = 3
TIME_LIMITS = (-4, -5)
_MESSAGES = {
    CONVERGED: "converged to a local optimum",
    ACCEPTABLE: "converged to looser tolerances than usual",
    INFEASIBLE: "converged to a point that is not feasible",
    TINY_STEPS: "the steps became too small",
    DIVERGING: "the variables diverged",
    STOPPED: "time limit reached",
    ITERATION_LIMIT: "iteration limit reached",
    -2: "feasibility could not be restored",
    -3: "no step could be computed",
    **dict.fromkeys(TIME_LIMITS, "time limit reached"),
    -13: "a function or derivative was undefined",
    -102: "out of memory",
}

_RELAXATION = 1e-10
_COSTLY_BACK_SOLVES = 10_000
_DEFAULTS: Options = {
    "sb": "yes",
    "option_file_name": "",
    "tol": 1e-9,
    "diverging_iterates_tol": 1e17,
    "constr_viol_tol": 1e-6,
    "acceptable_constr_viol_tol": 1e-6,
    "acceptable_dual_inf_tol": 1.0,
    "bound_relax_factor": 0.0,
}


@frozen
class Attempt:
    code: int
    message: str
    point: Floats
    multipliers: tuple[Floats, Floats, Floats]
    """Of the shown rows, the lower bounds and the upper bounds, with IPOPT's signs."""


def attempt(callbacks: Callbacks, start: Floats, options: Options, warm: Attempt | None = None) -> Attempt:
    instance, context = callbacks.instance, callbacks.context
    with context.solving():
        problem = make_problem(callbacks, options)
        x, info = problem.solve(np.append(start, np.zeros(callbacks.spare_count)), *(warm.multipliers if warm else ()))
        problem.close()
    if info["status"] == INVALID_OPTION:
        raise ModelError(
            f"IPOPT cannot run with the options {dict(context.settings.solver_options)}",
            fix="Run with --verbose to see its reason.",
        )
    point = np.clip(callbacks.point(x), instance.column_lower, instance.column_upper)
    message = _MESSAGES.get(info["status"], f"IPOPT failed with the code {info['status']}")
    return Attempt(info["status"], message, point, (info["mult_g"], info["mult_x_L"], info["mult_x_U"]))


def make_problem(callbacks: Callbacks, options: Options) -> Any:
    instance, settings, spare = callbacks.instance, callbacks.context.settings, np.ones(callbacks.spare_count)
    # Relaxed bounds give a degenerate problem an interior. Those of curved columns may guard a root or a logarithm.
    lower, upper = _relaxed(instance.column_lower, instance.column_upper, callbacks.movable & ~callbacks.is_curved)
    row_lower, row_upper = _relaxed(instance.row_lower, instance.row_upper, instance.row_lower < instance.row_upper)
    problem = callbacks.library.problem(
        instance.column_count + len(spare),
        len(callbacks.rows),
        callbacks,
        *(np.append(lower, -spare), np.append(upper, spare), row_lower[callbacks.rows], row_upper[callbacks.rows]),
    )
    chosen = {**_DEFAULTS, "print_level": 5 if settings.verbose else 0, **options}
    chosen |= own_options("ipopt", settings)
    if instance.column_count >= _COSTLY_BACK_SOLVES:
        chosen["min_refinement_steps"] = 0  # IPOPT still refines a step whose residual is large
    if settings.iteration_limit is not None:
        remaining = max(0, settings.iteration_limit - callbacks.iterations)
        chosen["max_iter"] = min(remaining, int(options.get("max_iter", 2**31 - 1)))
    for name, value in chosen.items():
        problem.add_option(name, value)
    for name, text in settings.solver_options.items():
        _add_user_option(problem, name, text)
    return problem


def _relaxed(lower: Floats, upper: Floats, where: Bools) -> tuple[Floats, Floats]:
    return lower - _RELAXATION * where, np.maximum(lower, upper) + _RELAXATION * where


def _add_user_option(problem: Any, name: str, text: str) -> None:
    """IPOPT does not tell an option's type, but refuses a value of the wrong one."""
    for kind in (int, float, str):
        with suppress(TypeError, ValueError, OverflowError):
            problem.add_option(name, kind(text))
            return
    raise ModelError(
        f"IPOPT has no option '{name}' that takes the value '{text}'",
        fix="The options are listed at https://coin-or.github.io/Ipopt/OPTIONS.html",
    )
