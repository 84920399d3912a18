"""What is asked of a solver, and what it answers."""

import math
from collections.abc import Mapping
from dataclasses import field, replace
from typing import Any, Literal

from chosyn_dsl.arrays import Floats
from chosyn_dsl.frozen import frozen

Status = Literal["optimal", "locally_optimal", "feasible", "infeasible", "unbounded", "limit", "error"]
SOLVED: tuple[Status, ...] = ("optimal", "locally_optimal", "feasible")
Limit = Literal["time", "iterations", "nodes", "solutions", "memory", "target"]
Algorithm = Literal["primal", "dual", "interior"]
"""For an LP: primal simplex, dual simplex, or an interior point method with crossover."""
NOISE = 1e-7
"""A level or marginal this small is shown as zero."""
_CLOSED_GAP = 1e-9
"""An objective and its bound differ by this much from rounding alone."""


@frozen
class SolveSettings:
    """None leaves a setting to us. A solver to which a setting means nothing, as a gap to IPOPT, goes without it."""

    backend: Literal["auto", "pyomo", "direct"] = "auto"
    solver: str | None = None
    """None chooses by the structure of the instance."""
    solver_options: Mapping[str, str] = field(default_factory=dict)
    """The user's, under the solver's own names. They win over all else, and a wrong one is an error."""
    program_options: Mapping[str, Mapping[str, str]] | None = None
    """The program's, for each solver that they were written for. A wrong one gets a warning."""
    gap: float | None = None
    absolute_gap: float | None = None
    time_limit: float | None = None
    iteration_limit: int | None = None
    node_limit: int | None = None
    solution_limit: int | None = None
    """Stop a discrete search once it has improved on its solution so many times."""
    cutoff: float | None = None
    """A discrete model with no solution at least this good is infeasible."""
    threads: int | None = None
    """Zero means every core, and -n all but n."""
    algorithm: Algorithm | None = None
    feasibility_tolerance: float | None = None
    optimality_tolerance: float | None = None
    integrality_tolerance: float | None = None
    starts: int | None = None
    """How many starting points a local solver tries, the user's own included."""
    accepts_local: bool | None = None
    """The program was written for a local MINLP solver, so a global search may give way once it stalls."""
    verbose: bool = False
    """Send the solver's own log to standard error."""
    in_loop: bool = False
    """More solves are likely to follow, so a warm solver matters more than the route."""
    wants_basis: bool = False
    """Fill in Solution.row_details and Solution.column_details, where the problem is an LP."""

    def filled_from(self, asked: Mapping[str, Any]) -> "SolveSettings":
        """With a program's wishes, by field name, wherever these settings leave the choice open."""
        return replace(self, **{name: value for name, value in asked.items() if getattr(self, name) is None})


@frozen
class Progress:
    iteration: int
    """The count of nodes, in a discrete search."""
    objective: float | None = None
    """In a discrete search, that of the best solution so far."""
    gap: float | None = None
    bound: float | None = None
    """No solution of a discrete search can be better than this."""
    seconds: float = 0.0
    """Since this solve began."""
    is_search: bool = False


@frozen
class Solution:
    """Arrays follow the instance's rows and columns, and are None where the solver has nothing to give.

    A marginal is the change of the objective per unit rise of the active bound, whether we minimise or maximise.
    """

    status: Status
    solver: str
    backend: str = "direct"
    objective: float | None = None
    column_levels: Floats | None = None
    column_marginals: Floats | None = None
    row_levels: Floats | None = None
    row_marginals: Floats | None = None
    best_bound: float | None = None
    iterations: int = 0
    nodes: int = 0
    interrupted: bool = False
    limit: Limit | None = None
    """What stopped a solve that ended as 'feasible' or 'limit'. None after Ctrl-C, or if the solver could not go on."""
    message: str = ""
    """The solver's reason for stopping, in plain words."""
    residual: float | None = None
    """Of an MCP: the largest error of a pair or an equation at the levels given."""
    row_details: Mapping[str, Floats] = field(default_factory=dict)
    """'basic' (1 or 0), and 'down', 'current', 'up': the range of the right-hand side that keeps the basis."""
    column_details: Mapping[str, Floats] = field(default_factory=dict)
    """The same for the objective coefficient; after an unbounded LP, 'ray' is a direction of improvement."""

    @property
    def open_gap(self) -> float | None:
        """How far the objective may be from the optimum, relative to its size. None if no gap is known to be open."""
        if self.objective is None or self.best_bound is None:
            return None
        is_closed = math.isclose(self.objective, self.best_bound, rel_tol=_CLOSED_GAP, abs_tol=_CLOSED_GAP)
        return None if is_closed else relative_gap(self.objective, self.best_bound)


def relative_gap(objective: float | None, bound: float | None) -> float | None:
    if objective is None or bound is None:
        return None
    return abs(objective - bound) / max(abs(objective), abs(bound)) if objective != bound else 0.0
