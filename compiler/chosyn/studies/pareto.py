"""The front between two objectives, by the epsilon-constraint method."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import field, replace
from pathlib import Path

import numpy as np

from chosyn.generation.generator import Generated, generate
from chosyn.generation.write_back import store_solution
from chosyn.instance.model import Instance
from chosyn.instance.solution import SOLVED, Solution, SolveSettings, Status
from chosyn.running.options import Listeners, RunOptions
from chosyn.running.outcome import SECONDS_TO_EXPLAIN, run_to_first_solve
from chosyn.running.program import Program
from chosyn.studies.goals import Goal, TwoGoals
from chosyn.studies.kept import Kept, kept_symbol, kept_values
from chosyn.studies.members import Member
from chosyn.studies.table import Table
from chosyn_dsl.arrays import Floats
from chosyn_dsl.diagnostics import Diagnostic, ModelError, counted
from chosyn_dsl.frozen import frozen

_SLACKS = (0, 1e-9, 1e-7)
"""An optimum, once made a bound, can be infeasible by a rounding error. These relative slacks are tried in turn."""
_SAME = 1e-7
_INCOMPLETE = "the front is incomplete: the run stopped early"


class NoSolutionError(ModelError):
    """A solution was needed and the solver found none. The diagnostics say why."""


@frozen
class Front:
    table: Table
    goals: Sequence[Goal]
    program: Program
    was_interrupted: bool = False


@frozen
class _Point:
    status: Status
    scores: Floats | None = None
    kept: Kept = field(default_factory=dict)
    reason: str = ""


def trace_front(
    paths: Sequence[Path],
    options: RunOptions,
    goals: Sequence[Goal],
    point_count: int,
    keep: Sequence[str],
    listeners: Listeners,
    advance: Callable[[int, int], None] = lambda done, total: None,
    keeps_part: bool = False,
) -> Front:
    """Of the model of the program's first solve. The points are spaced evenly in the second goal.

    With `keeps_part`, Ctrl-C gives the points found so far.
    """
    if len(goals) != 2 or goals[0].name == goals[1].name:
        raise ModelError("a front needs two different objectives", fix="Name exactly two to minimize or maximize.")
    if point_count < 2:
        raise ModelError("a front needs at least its two ends", fix="Ask for 2 points or more.")
    found: list[_Point] = []
    was_interrupted = False

    def take(program: Program, _: Instance, settings: SolveSettings) -> None:
        nonlocal was_interrupted
        tracer = _Tracer(program, _with_goals(program, goals, keep), goals, keep, settings)
        try:
            advance(0, point_count)
            for point in tracer.trace(point_count):
                found.append(point)
                advance(len(found), point_count)
        except KeyboardInterrupt:
            if not (keeps_part and found):
                raise
            was_interrupted = True

    program = run_to_first_solve(paths, options, listeners, take)
    if not found:
        raise ModelError("the program solves no model", fix="Add a solve statement.")
    points = _undominated([*found[1:], found[0]])
    if was_interrupted:
        program.report(Diagnostic("warning", f"{_INCOMPLETE}, after {len(found)} of {counted(point_count, 'point')}"))
        points[-1] = replace(points[-1], reason="; ".join(filter(None, (points[-1].reason, _INCOMPLETE))))
    elif len(points) == 1:
        fix = "If an equation pins one of them, leave it out with --drop."
        program.report(Diagnostic("warning", "the objectives do not conflict: one point is best in both", fix=fix))
    elif len(points) < point_count:
        repeats = counted(point_count - len(points), "point")
        program.report(Diagnostic("note", f"left out {repeats} that another equals or dominates"))
    values = {
        goal.name: [None if point.scores is None else point.scores.item(place) * goal.sign + 0.0 for point in points]
        for place, goal in enumerate(goals)
    }
    statuses, reasons = [point.status for point in points], [point.reason for point in points]
    table = Table.of(values, statuses, None, [point.kept for point in points], reasons)
    return Front(table, goals, program, was_interrupted)


def _with_goals(program: Program, goals: Sequence[Goal], keep: Sequence[str]) -> Generated:
    runtime, measured = program.runtime, []
    assert runtime.last_request
    for goal in goals:
        member = Member.parse(goal.name)
        symbol = member.symbol(runtime, f"{goal.sense}imize", "variable", "objective")
        if member.suffix:
            raise ModelError(f"cannot {goal.sense}imize {goal.name}", fix="Leave the suffix out.")
        measured.append(member.reference(runtime, symbol, "value"))
    for member in map(Member.parse, keep):
        symbol, attribute = kept_symbol(runtime, member)
        if attribute == "marginal" or symbol.kind == "parameter":
            fix = "Keep levels or objectives: the statements after the solve do not run, and no one price holds."
            raise ModelError(f"a front cannot keep the {attribute} of the {symbol.kind} {symbol.name}", fix=fix)
    request = replace(runtime.last_request, objective=None, measured=measured)
    return generate(runtime.evaluator, request, runtime.problem, runtime.observe)


class _Tracer:
    def __init__(
        self,
        program: Program,
        generated: Generated,
        goals: Sequence[Goal],
        keep: Sequence[str],
        settings: SolveSettings,
    ) -> None:
        self._program, self._generated, self._goals, self._keep = program, generated, goals, keep
        self._settings = replace(settings, wants_basis=False)
        self._problem = TwoGoals(generated.instance, goals)
        self._latest: Floats | None = None

    def trace(self, count: int) -> Iterator[_Point]:
        """The last point comes first, since the others are spaced between the two ends."""
        yield (last := self._point(0, None))
        yield (first := self._point(1, None))
        assert first.scores is not None and last.scores is not None
        best, worst = first.scores[1], last.scores[1]
        if worst - best > _SAME * max(abs(best), abs(worst)):
            for bound in np.linspace(best, worst, count)[1:-1].tolist():
                yield self._point(0, bound)

    def _point(self, first: int, bound: float | None) -> _Point:
        """Lexicographic: the best in one goal, and among those the best in the other."""
        instance = self._problem.posed(first, bound, None if bound is None else self._latest)
        solution = self._solve(instance)
        if solution.status not in SOLVED:
            if bound is None:
                raise self._no_end(first, instance, solution)
            other = self._goals[1]
            return _Point(solution.status, reason=f"no solution with {other.name} at {bound * other.sign:.10g}")
        assert solution.column_levels is not None
        levels, reason = solution.column_levels, solution.message * (solution.status == "feasible")
        statuses = [solution.status]
        # Between its ends, the front of an LP is strictly monotone.
        if bound is None or instance.terms or instance.piecewise or instance.ordered_sets or instance.column_kind.any():
            second = self._second_stage(1 - first, levels)
            if second.status == "unbounded":
                raise self._no_end(1 - first, self._problem.posed(1 - first, None, None), second)
            if second.status not in SOLVED or second.column_levels is None:
                reason = f"{self._goals[1 - first].name} may not be the best possible here"
            elif (
                self._problem.measure(second.column_levels)[1][1 - first] < self._problem.measure(levels)[1][1 - first]
            ):
                levels = second.column_levels
            statuses.append(second.status if second.status in SOLVED else "feasible")
        self._latest = levels
        row_levels, scores = self._problem.measure(levels)
        runtime = self._program.runtime
        store_solution(runtime.symbols, self._generated, Solution("feasible", "", "", None, levels, None, row_levels))
        return _Point(max(statuses, key=SOLVED.index), scores, kept_values(runtime, self._keep), reason)

    def _second_stage(self, goal: int, levels: Floats) -> Solution:
        held = self._problem.measure(levels)[1].item(1 - goal)
        for slack in _SLACKS:
            solution = self._solve(self._problem.posed(goal, held + slack * max(1, abs(held)), levels))
            if solution.status in (*SOLVED, "unbounded"):
                break
        return solution

    def _solve(self, instance: Instance) -> Solution:
        solution = self._program.session.solve(instance, self._settings)
        if solution.interrupted:
            raise KeyboardInterrupt
        return solution

    def _no_end(self, place: int, instance: Instance, solution: Solution) -> NoSolutionError:
        from chosyn.backends.explain import explain

        goal = self._goals[place]
        error = NoSolutionError(f"the front has no end: {goal.sense}imizing {goal.name} ended as '{solution.status}'")
        error.diagnostics += explain(instance, solution, SECONDS_TO_EXPLAIN)
        return error


def _undominated(points: Sequence[_Point]) -> list[_Point]:
    """Integer models give one point for many bounds, and a local solver can give a point that another beats."""
    scores = np.array([np.full(2, np.nan) if point.scores is None else point.scores for point in points])
    margin = _SAME * np.nanmax(np.abs(scores), axis=0)
    stays = np.ones(len(points), bool)
    for place in reversed(range(len(points))):
        stays[place] = False
        stays[place] = not (scores[stays] <= scores[place] + margin).all(axis=1).any()
    return [point for point, is_kept in zip(points, stays, strict=True) if is_kept]
