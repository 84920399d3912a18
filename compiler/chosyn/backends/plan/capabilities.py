"""What each solver can do. A solver that is not listed is reached through Pyomo and left to judge for itself."""

from collections.abc import Mapping
from dataclasses import field
from enum import Flag, auto

from chosyn_dsl.frozen import frozen


class Feature(Flag):
    """What a problem has beyond a linear program."""

    NONE = 0
    INTEGERS = auto()
    ORDERED_SETS = auto()
    CONVEX_QUADRATIC = auto()
    NONLINEAR = auto()


CURVED = Feature.CONVEX_QUADRATIC | Feature.NONLINEAR
DISCRETE = Feature.INTEGERS | Feature.ORDERED_SETS


@frozen
class Capabilities:
    solves: tuple[Feature, ...]
    """Each entry is a combination of features that the solver takes together."""
    modules: tuple[str, ...] = ()
    """The Python modules that each bring the solver."""
    installation: str = ""
    largest_quadratic: float = float("inf")
    """With more columns than this, a later solver is preferred for a quadratic objective."""
    option_names: Mapping[str, str] = field(default_factory=dict)
    """The solver's own names for fields of SolveSettings."""
    least_tolerance: float = 1e-9

    def takes(self, features: Feature) -> bool:
        return any(features in combination for combination in self.solves)


ANYTHING = Capabilities((CURVED | DISCRETE,))

SOLVERS: Mapping[str, Capabilities] = {
    "highs": Capabilities(
        (Feature.INTEGERS, Feature.CONVEX_QUADRATIC),
        ("highspy",),
        "pip install highspy",
        # The active-set method of HiGHS keeps a dense factor, whose cost grows with the cube of the free columns.
        largest_quadratic=1000,
        option_names={
            "gap": "mip_rel_gap",
            "absolute_gap": "mip_abs_gap",
            "node_limit": "mip_max_nodes",
            "solution_limit": "mip_max_improving_sols",
            "threads": "threads",
            "feasibility_tolerance": "primal_feasibility_tolerance",
            "optimality_tolerance": "dual_feasibility_tolerance",
            "integrality_tolerance": "mip_feasibility_tolerance",
        },
    ),
    "ipopt": Capabilities(
        (CURVED,),
        ("casadi", "cyipopt"),
        "pip install casadi, which is the extra chosyn-dsl[fast]",
        option_names={"feasibility_tolerance": "constr_viol_tol", "optimality_tolerance": "tol"},
    ),
    "scip": Capabilities(
        ANYTHING.solves,
        ("pyscipopt",),
        "pip install pyscipopt, which is the extra chosyn-dsl[scip]",
        option_names={
            "gap": "limits/gap",
            "absolute_gap": "limits/absgap",
            "node_limit": "limits/totalnodes",
            "solution_limit": "limits/bestsol",
            "feasibility_tolerance": "numerics/feastol",
            "optimality_tolerance": "numerics/dualfeastol",
        },
        # SCIP tightens this a hundredfold for its LP solver, which goes no lower than 1e-10.
        least_tolerance=1e-8,
    ),
    "glpk": Capabilities((Feature.INTEGERS,), option_names={"gap": "mipgap", "time_limit": "tmlim"}),
    "cbc": Capabilities(
        (DISCRETE,),
        option_names={"gap": "ratioGap", "absolute_gap": "allowableGap", "time_limit": "sec", "node_limit": "maxNodes"},
    ),
    "gurobi": Capabilities(
        ANYTHING.solves,
        ("gurobipy",),
        "pip install gurobipy",
        option_names={
            "gap": "MIPGap",
            "absolute_gap": "MIPGapAbs",
            "time_limit": "TimeLimit",
            "iteration_limit": "IterationLimit",
            "node_limit": "NodeLimit",
            "solution_limit": "SolutionLimit",
            "threads": "Threads",
            "feasibility_tolerance": "FeasibilityTol",
            "optimality_tolerance": "OptimalityTol",
            "integrality_tolerance": "IntFeasTol",
        },
    ),
    "cplex": Capabilities(
        ANYTHING.solves,
        ("cplex",),
        "pip install cplex",
        option_names={
            "gap": "mip_tolerances_mipgap",
            "absolute_gap": "mip_tolerances_absmipgap",
            "time_limit": "timelimit",
            "iteration_limit": "simplex_limits_iterations",
            "node_limit": "mip_limits_nodes",
            "solution_limit": "mip_limits_solutions",
            "threads": "threads",
            "feasibility_tolerance": "simplex_tolerances_feasibility",
            "optimality_tolerance": "simplex_tolerances_optimality",
            "integrality_tolerance": "mip_tolerances_integrality",
        },
    ),
}

BUILT_IN = ("highs", "ipopt", "scip")
"""The open solvers that we drive on both routes and choose among, in order of preference."""


def capabilities_of(solver: str) -> Capabilities:
    return SOLVERS.get(solver, ANYTHING)
