"""Running SCIP and reading its answer. It gives levels only; marginals come from the problem with decisions fixed."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import pyscipopt

from chosyn.backends.solve.context import Solve, SolveContext
from chosyn.backends.solve.scip.loading import build_model
from chosyn.backends.solve.scip.local import checked_locally, may_give_way, settled_locally, suits_local_method
from chosyn.instance.model import Instance
from chosyn.instance.solution import SOLVED, Limit, Solution, Status

_VERDICTS: dict[str, Status] = {
    "optimal": "optimal",
    "gaplimit": "optimal",
    "infeasible": "infeasible",
    "unbounded": "unbounded",
}
_LIMITS: dict[str, Limit] = {
    "timelimit": "time",
    "memlimit": "memory",
    **dict.fromkeys(("nodelimit", "totalnodelimit", "stallnodelimit"), "nodes"),
    **dict.fromkeys(("sollimit", "bestsollimit"), "solutions"),
}
FIRST_LOOK = 4000
"""Nodes. Counting them, and not seconds, makes a program end in the same way on every machine."""
_LEAST_SHARE_CLOSED = 0.1


class _Watcher(pyscipopt.Eventhdlr):  # type: ignore[misc]
    """Reports progress. It is also Python's only chance to hear of a request to terminate, as `timeout` sends."""

    def __init__(self, context: SolveContext) -> None:
        self._context = context

    def eventinit(self) -> None:
        self.model.catchEvent(pyscipopt.SCIP_EVENTTYPE.NODESOLVED, self)

    def eventexec(self, _event: Any) -> None:
        model = self.model
        if self._context.interrupted:
            model.interruptSolve()
        if self._context.progress is None:
            return
        best, bound = (
            None if model.isInfinity(abs(value)) else value for value in (model.getPrimalbound(), model.getDualbound())
        )
        self._context.report_search(model.getNNodes(), best, bound)


def load_scip(instance: Instance, context: SolveContext) -> Solve:
    model, columns = build_model(instance, context)
    model.includeEventhdlr(_Watcher(context), "watcher", "reports progress and stops on request")

    def solve() -> Solution:
        is_impatient = may_give_way(instance, context)
        solution = _until_stalled(model, columns, context) if is_impatient else _optimise(model, columns, context)
        if is_impatient and solution.status == "feasible" and solution.limit == "nodes":
            return settled_locally(instance, solution, context)
        if solution.status == "infeasible" and solution.nodes > 1 and suits_local_method(instance):
            return checked_locally(instance, solution, context)
        if model.getStatus() not in ("inforunbd", "unbounded"):
            return solution
        # With no objective nothing is unbounded, so any solution settles it.
        model.freeTransform()
        model.setObjective(pyscipopt.Expr())
        found = _optimise(model, columns, context)
        return Solution("unbounded", "scip", message="unbounded") if found.status in SOLVED else found

    return solve


def _until_stalled(model: Any, columns: list[Any], context: SolveContext) -> Solution:
    """Stalled means that twice the nodes have brought no better solution, and closed little of the gap."""
    nodes, best, gap = FIRST_LOOK, math.nan, math.inf
    while True:
        model.setParam("limits/totalnodes", nodes)
        solution = _optimise(model, columns, context)
        if solution.limit != "nodes":
            return solution
        if model.getNSols():
            earlier, earlier_gap = best, gap
            best, gap = model.getPrimalbound(), abs(model.getPrimalbound() - model.getDualbound())
            if best == earlier and gap > (1 - _LEAST_SHARE_CLOSED) * earlier_gap:
                return solution
        nodes *= 2


def _optimise(model: Any, columns: list[Any], context: SolveContext) -> Solution:
    if context.settings.time_limit is not None:
        # SCIP's own clock runs on when a search is resumed.
        model.setParam("limits/time", min(model.getSolvingTime() + context.seconds_left, model.infinity()))
    with context.solving():
        try:
            model.optimize()  # SCIP catches Ctrl-C itself
        except Exception as failure:  # PySCIPOpt raises nothing more specific
            return Solution("error", "scip", message=str(failure))
    outcome = model.getStatus()
    if outcome == "userinterrupt":
        context.interruption.set()
    status = _VERDICTS.get(outcome, "feasible" if model.getNSols() else "limit")
    solution = Solution(
        status,
        "scip",
        nodes=model.getNTotalNodes(),
        limit=_LIMITS.get(outcome),
        message=outcome.replace("limit", " limit reached"),
    )
    if status not in SOLVED:
        return solution
    best, bound = model.getBestSol(), model.getDualbound()
    return replace(
        solution,
        column_levels=np.array([model.getSolVal(best, column) for column in columns]),
        best_bound=None if model.isInfinity(abs(bound)) else bound,
    )
