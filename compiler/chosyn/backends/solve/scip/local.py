"""Where SCIP's global search of a MINLP gives way to outer approximation, which is imported only then."""

from dataclasses import replace

from chosyn.backends.plan.solver import is_installed
from chosyn.backends.solve.context import SolveContext
from chosyn.instance.model import Instance
from chosyn.instance.solution import Limit, Solution
from chosyn_dsl.arrays import Floats
from chosyn_dsl.diagnostics import Diagnostic

_GAVE_WAY = Diagnostic(
    "note",
    "the global search has stalled; since the program names a local solver, it ends with a local answer",
    fix="To search on until the optimum is proven, use --solver scip.",
)
_FALSELY_INFEASIBLE = Diagnostic(
    "warning",
    "SCIP took the model for infeasible, but a local method has found a solution; a better one may exist",
    fix="Tighter bounds on the variables make SCIP's search more reliable.",
)


def suits_local_method(instance: Instance) -> bool:
    return bool(instance.terms and instance.column_kind.any() and not instance.ordered_sets and is_installed("ipopt"))


def may_give_way(instance: Instance, context: SolveContext) -> bool:
    """Not where the user has said how the search is to be made, or how far."""
    settings = context.settings
    is_steered = settings.solver or settings.solver_options or settings.node_limit
    return bool(settings.accepts_local and not is_steered) and suits_local_method(instance)


def settled_locally(instance: Instance, stalled: Solution, context: SolveContext) -> Solution:
    from chosyn.backends.solve.outer_approximation import improved

    assert stalled.column_levels is not None
    context.warn(_GAVE_WAY)
    return _with_local_answer(stalled, *improved(instance, stalled.column_levels, context), context)


def checked_locally(instance: Instance, infeasible: Solution, context: SolveContext) -> Solution:
    """Numerical trouble in a long search can cut off every solution, and SCIP then calls the model infeasible."""
    from chosyn.backends.solve.outer_approximation import sought_afresh

    levels, is_settled = sought_afresh(instance, context)
    if levels is None:
        return infeasible
    context.warn(_FALSELY_INFEASIBLE)
    return _with_local_answer(infeasible, levels, is_settled, context)


def _with_local_answer(search: Solution, levels: Floats | None, is_settled: bool, context: SolveContext) -> Solution:
    if is_settled:
        message = "outer approximation finds nothing better"
        return replace(search, status="locally_optimal", column_levels=levels, limit=None, message=message)
    limit: Limit | None = None if context.seconds_left else "time"
    message = "time limit reached" if limit else "outer approximation did not converge"
    return replace(search, status="feasible", column_levels=levels, limit=limit, message=message)
