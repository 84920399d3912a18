"""Solving again, in other units or to tighter tolerances, until an answer passes its checks."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from chosyn.backends.plan.screening import has_refused_coefficient
from chosyn.backends.plan.units import Units
from chosyn.backends.reformulate.reformulation import Reformulation
from chosyn.backends.reformulate.scaling import best_scales, needed_scales, rescaled
from chosyn.backends.solve.context import SolveContext
from chosyn.backends.verify.fault import Checked
from chosyn.backends.verify.feasibility import small_row_units
from chosyn.instance.model import Instance
from chosyn.instance.solution import SOLVED, Solution, Status
from chosyn_dsl.diagnostics import Diagnostic
from chosyn_dsl.frozen import frozen

_STRICT_TOLERANCE = 1e-9


@frozen
class Remedy:
    """A way to hand a model to its solver."""

    scales: Units | None = None
    is_strict: bool = False

    @property
    def objective_scale(self) -> float:
        return self.scales.objective if self.scales else 1.0

    def form(self, instance: Instance) -> Reformulation:
        return rescaled(instance, self.scales) if self.scales else Reformulation(instance)

    def applied_to(self, context: SolveContext) -> SolveContext:
        if self.scales:
            gap = context.settings.absolute_gap
            context = context.changed(absolute_gap=None if gap is None else gap / self.objective_scale)
            context.objective_scale = self.objective_scale
        if not self.is_strict:
            return context
        names = ("feasibility_tolerance", "optimality_tolerance", "integrality_tolerance")
        return context.changed(**dict.fromkeys(names, _STRICT_TOLERANCE))


def mended(instance: Instance, attempt: Callable[[Remedy], Checked], first: Remedy, context: SolveContext) -> Checked:
    """The first answer that passes, or else the least bad."""
    answers = [attempt(first)]
    if answers[0].fault:
        remedies = _stronger_remedies(instance, first)
    elif answers[0].solution.status in ("infeasible", "unbounded", "error"):
        remedies = _second_opinion(instance, first)
    else:
        return answers[0]
    while not context.must_stop and (remedy := next(remedies, None)):
        answers.append(attempt(remedy))
        if answers[-1].solution.status in SOLVED and answers[-1].fault is None:
            break
        if answers[-1].fault and not answers[0].fault and len(answers) == 2:
            remedies = _stronger_remedies(instance, remedy)
    # A verdict that was reached in fitting units goes before one that was not.
    return min(answers if first.scales else reversed(answers), key=lambda answer: _rank(answer, instance.sense))


def mended_small_rows(
    instance: Instance,
    judged: Instance,
    attempt: Callable[[Remedy], Checked],
    tried: Remedy,
    answer: Checked,
    tolerance: float,
) -> Checked:
    """The size of a nonlinear row, such as x * y >= 1e-14, shows only at a solution. If it is tiny, it is scaled up."""
    if not answer.is_sound or answer.solution.column_levels is None:
        return answer
    units = small_row_units(judged, answer.solution.column_levels, tolerance)
    small = np.flatnonzero(units < 1)
    if not len(small):
        return answer
    scales = tried.scales or Units(np.ones(instance.row_count), np.ones(instance.column_count), 1.0)
    rows = scales.rows.copy()
    rows[small] = np.exp2(np.round(np.log2(units[small])))
    again = attempt(replace(tried, scales=replace(scales, rows=rows)))
    return again if again.is_sound and again.solution.status != "feasible" else answer


def _stronger_remedies(instance: Instance, tried: Remedy) -> Iterator[Remedy]:
    scales = tried.scales or best_scales(instance)
    changes_units = scales.objective != 1 or (scales.rows != 1).any() or (scales.columns != 1).any()
    if changes_units and not tried.scales:
        yield Remedy(scales, tried.is_strict)
    if not tried.is_strict:
        yield Remedy(scales, is_strict=True)
    if changes_units and (tried.scales or not tried.is_strict) and not has_refused_coefficient(instance):
        yield Remedy(is_strict=True)


def _second_opinion(instance: Instance, tried: Remedy) -> Iterator[Remedy]:
    """There is no point to check, so a badly scaled model is tried both in its author's units and in ours."""
    if tried.scales:
        if not has_refused_coefficient(instance):
            yield replace(tried, scales=None)
    elif scales := needed_scales(instance):
        yield replace(tried, scales=scales)


def _rank(answer: Checked, sense: str) -> tuple[int, float]:
    solution, excess = answer.solution, answer.fault.excess if answer.fault else 0.0
    if answer.is_sound:
        return 0, excess
    if solution.status == "unbounded":
        return 1, 0
    if answer.is_feasible:
        return 2, np.inf if solution.objective is None else solution.objective * (1 if sense == "min" else -1)
    return (3 if solution.status == "infeasible" else 4 if answer.fault else 5), excess


def concluded(answer: Checked, name: str, context: SolveContext) -> Solution:
    """An answer that failed its checks loses its status, with a warning that says why."""
    solution, fault = answer.solution, answer.fault
    if fault is None or answer.is_sound:
        return solution
    context.warn(Diagnostic("warning", f"the solver's answer for '{name}' {fault.description}", fault.span, fault.fix))
    if answer.is_feasible:
        message = "not shown to be optimal: the solver's answer failed our check"
        return replace(solution, status="feasible", best_bound=None, message=message)
    status: Status = "limit" if solution.limit or context.interrupted else "error"
    message = "the solver's answer failed our check"
    return Solution(status, solution.solver, iterations=solution.iterations, limit=solution.limit, message=message)
