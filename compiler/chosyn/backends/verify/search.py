"""Whether a discrete search was right, judged by a second solve with its decisions rounded and fixed."""

from dataclasses import replace

from chosyn.backends.verify.fault import BIG_M_ADVICE, Checked, Fault
from chosyn.backends.verify.feasibility import feasibility_fault, unheld_beyond
from chosyn.instance.model import Instance
from chosyn.instance.solution import Solution
from chosyn_dsl.frozen import frozen

_ROUNDING, _SOLVERS_ABSOLUTE_GAP = 1e-9, 1e-6
_FROM_LOOSE_ROWS = 1e-4
"""The share of the objective that a search may gain by using up the tolerance of many rows."""
_BEYOND_ANY_MODEL = 1e12
"""SCIP gives up on numbers near 1e15, and calls the point where it did so optimal."""
_LEAK = Fault("relies on integer variables that are not quite whole", is_feasible=True, fix=BIG_M_ADVICE)
_FALSE_BOUND = Fault("is beaten by a solution that it had ruled out", is_feasible=True)
_RUNAWAY = Fault(
    "lies where numbers are too large for the solver",
    is_feasible=True,
    fix="The model may be unbounded. Give its variables bounds.",
)


@frozen
class SearchJudge:
    instance: Instance
    """As generated. All solutions here are to it."""
    tolerance: float
    objective_unit: float
    gap: float
    absolute_gap: float

    def verdict(self, rounded: Solution, fixed: Checked) -> Checked:
        """`rounded` is the search's answer with its decisions rounded, and with the objective that it claims."""
        assert rounded.column_levels is not None
        if fixed.solution.status == "unbounded":
            return Checked(Solution("unbounded", rounded.solver, nodes=rounded.nodes, message="unbounded"))
        priced = _priced(rounded, fixed.solution)
        if fixed.is_feasible and rounded.status == "optimal" and self._beats_bound(priced):
            return Checked(priced, _FALSE_BOUND)
        if fixed.is_sound and fixed.solution.status != "feasible":
            return self._compared(rounded, priced, is_local=fixed.solution.status == "locally_optimal")
        if fault := self._rounding_fault(rounded):
            return Checked(rounded, replace(fault, fix=BIG_M_ADVICE))
        if rounded.status != "optimal":
            return Checked(rounded)
        if unheld_beyond(self.instance, rounded.column_levels, _BEYOND_ANY_MODEL).any():
            return Checked(rounded, _RUNAWAY)
        return Checked(rounded, _FALSE_BOUND if self._beats_bound(rounded) else None)

    def is_within_gap(self, objective: float, bound: float) -> bool:
        return self._worse_by(objective, bound) <= self._allowed_gap(objective)

    def _compared(self, rounded: Solution, priced: Solution, is_local: bool) -> Checked:
        assert priced.objective is not None and rounded.objective is not None
        loss, size = self._worse_by(priced.objective, rounded.objective), abs(rounded.objective)
        if loss <= _ROUNDING * size + _SOLVERS_ABSOLUTE_GAP * self.objective_unit:
            return Checked(priced)
        if self._rounding_fault(rounded) is None:
            if loss <= _FROM_LOOSE_ROWS * (size + 0.1 * self.objective_unit):
                return Checked(priced)
            if is_local:
                return Checked(rounded)  # IPOPT went off to a worse local optimum
        bound = rounded.objective if priced.best_bound is None else priced.best_bound
        is_unproven = priced.status == "optimal" and not self.is_within_gap(priced.objective, bound)
        return Checked(priced, _LEAK if is_unproven else None)

    def _beats_bound(self, solution: Solution) -> bool:
        bound = solution.best_bound
        if bound is None or solution.objective is None:
            return False
        # A search drops what would gain less than the gap, and may leave that out of its bound.
        slack = self._allowed_gap(bound) + 10 * self.tolerance * (abs(bound) + self.objective_unit)
        return self._worse_by(bound, solution.objective) > slack

    def _rounding_fault(self, rounded: Solution) -> Fault | None:
        assert rounded.column_levels is not None
        # Ten times, because a search's own tolerance is that much wider than an LP solver's.
        return feasibility_fault(self.instance, rounded.column_levels, None, 10 * self.tolerance)

    def _allowed_gap(self, objective: float) -> float:
        return max(self.gap * abs(objective), self.absolute_gap)

    def _worse_by(self, objective: float, other: float) -> float:
        return objective - other if self.instance.sense == "min" else other - objective


def _priced(found: Solution, fixed: Solution) -> Solution:
    """The levels and marginals of the second solve, with all that the search says of itself."""
    return replace(
        fixed,
        status=found.status,
        solver=found.solver,
        best_bound=found.best_bound,
        iterations=found.iterations,
        nodes=found.nodes,
        limit=found.limit,
        message=found.message,
    )
