"""Quadratic and nonlinear programs, on both routes."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from chosyn.backends.nonlinear.graph import evaluate
from chosyn.backends.plan.solver import is_importable
from chosyn.backends.session import SolverSession
from chosyn.backends.solve.context import SolveContext
from chosyn.backends.solve.ipopt.callbacks import Callbacks
from chosyn.backends.solve.ipopt.cusps import pinned_at_cusps, released
from chosyn.backends.solve.stateless import load_stateless
from chosyn.instance.model import Block, Terms
from chosyn.instance.operations import OPERATIONS
from chosyn.instance.solution import SolveSettings
from chosyn_dsl.diagnostics import ModelError, NotSupportedError
from tests.backends.building import FREE, INF, POSITIVE, build


@pytest.mark.parametrize("solver", [None, "ipopt", "scip", "gurobi"])
@pytest.mark.parametrize(("sense", "sign"), [("min", 1), ("max", -1)])
def test_an_objective_variable_hides_a_convex_qp(solve, sense, sign, solver):
    """With w at its bound, x**2 + y**2 on x + y = b is b**2 / 2, where b = 5 - w."""
    definition = f"2*z == {2 * sign}*(x**2 + y**2 + 9*w) + 6".replace("-2*", "0 - 2*")
    found = solve(build(f"{sense} z", definition, "x + y + w >= 5", z=FREE, x=FREE, y=FREE, w=(1, 3)), solver=solver)
    assert (found.status, found.solver) == ("optimal", solver or "highs")
    assert found.objective == approx(sign * 17 + 3, rel=1e-8)
    assert found.column_levels == approx([sign * 17 + 3, 2, 2, 1])
    assert found.row_levels == approx([6, 5])
    assert found.row_marginals == approx([0.5, sign * 4])
    assert found.column_marginals == approx([0, 0, 0, sign * 5], abs=1e-7)


@pytest.mark.parametrize("z", [(5, INF), (-INF, INF, 1)])
def test_a_restricted_objective_variable_stays(solve, z):
    found = solve(build("min z", "z == x**2 + 4.5", z=z, x=(0.1, 3)))
    assert found.objective == approx(5)


@pytest.mark.parametrize(("sense", "sign"), [("max x + y", 1), ("min -x - y", -1)])
def test_marginals_on_a_circle(solve, sense, sign):
    """The optimum is u + sqrt(b - u**2) at the bound u = 3, with b = 25."""
    found = solve(build(sense, "x**2 + y**2 <= 25", "x*y <= 100", x=(0, 3), y=FREE))
    assert (found.status, found.solver) == ("locally_optimal", "ipopt")
    assert found.objective == approx(sign * 7, rel=1e-8)
    assert sign * found.row_marginals == approx([1 / 8, 0])
    assert sign * found.column_marginals == approx([1 / 4, 0])


def test_least_squares_through_layers(solve):
    layers = {f"e{t}": f"a + {t}*b - {y}" for t, y in enumerate([1, 3, 4, 8])}
    found = solve(build("min e0**2 + e1**2 + e2**2 + e3**2", layers=layers, a=FREE, b=FREE))
    assert found.solver == "highs"
    assert found.column_levels == approx(np.polyfit(range(4), [1, 3, 4, 8], 1)[::-1], rel=1e-9)


def test_a_stalled_qp_goes_to_ipopt(solve):
    instance = build("min x**2 + y**2 + w**2", "x + y + w >= 3", x=POSITIVE, y=POSITIVE, w=POSITIVE)
    found = solve(instance, solver_options={"qp_nullspace_limit": "0"})
    assert (found.status, found.solver, found.objective) == ("optimal", "ipopt", approx(3))


@pytest.mark.parametrize(
    ("instance", "objective"),
    [
        pytest.param(build("min x + 1/x", x=POSITIVE), 2, id="reciprocal at a bound"),
        pytest.param(build("min x - log(x)", x=FREE), 1, id="logarithm of a free variable"),
        pytest.param(build("min x - log(x - 500)", x=POSITIVE), 501, id="domain far away"),
        pytest.param(build("min -x - log(-x) - 2*x - x*(-2)", x=FREE), 1, id="domain below zero"),
        pytest.param(build("min (x-y)**2 + 1/(x-y)**2", x=FREE, y=FREE), 2, id="equal starts"),
        pytest.param(build("max log(x - 70) + log(72 - x)", "70.5 <= x <= 71.5", x=FREE), 0, id="domain by a row"),
        pytest.param(build("max sqrt(x) + sqrt(y)", "x + y <= 8", x=FREE, y=FREE), 4, id="infinite slope"),
        pytest.param(build("min x**0.6 + y", "x + y >= 0.1", x=(0, 1), y=(0, 1)), 0.1, id="optimum at a cusp"),
        pytest.param(
            build("min 10*x**0.6 + 12*y**0.6", "x + y >= 100", x=POSITIVE, y=POSITIVE),
            10 * 100**0.6,
            id="economies of scale",
        ),
        pytest.param(build("min x**3 + y**2", x=(-2, 9), y=FREE, start=[1, 0]), -8, id="inflection"),
        pytest.param(build("max sqrt(f*x) + sqrt(x) - x", f=(0, 0), x=POSITIVE), 0.25, id="root of a fixed zero"),
        pytest.param(build("min (x**2 - 1)**2", x=FREE), 0, id="start on a maximum"),
        pytest.param(build("max x*y", "x - y == 0", x=(-2, 2), y=(-2, 2)), 4, id="start on a saddle"),
        pytest.param(build("min x*y", "x + y == 2", x=POSITIVE, y=POSITIVE), 0, id="symmetric maximum"),
        pytest.param(build("max (x - y)**2", x=(0, 1), y=(0, 1)), 1, id="symmetric saddle"),
        pytest.param(build("min x + y", "x**2 + y**2 == 2", x=FREE, y=FREE), -2, id="row with no slope"),
        pytest.param(build("min x", "x*y == 6", "x + y == 5", "x - y == 1", x=FREE, y=FREE), 3, id="overdetermined"),
        pytest.param(
            build("min exp(x) + exp(y)", "x + y == 2", "2*x + 2*y == 4", x=FREE, y=FREE, start=[2, 0]),
            2 * math.e,
            id="square by redundancy",
        ),
        pytest.param(build("min x", "exp(x) == 2", x=FREE), math.log(2), id="square"),
        pytest.param(build("min exp(x)", "x*x <= 2", x=(1, 1)), math.e, id="all fixed"),
        pytest.param(build("min if_(lt(0, x), x*log(x), -x)", x=(-1, 2), start=[1]), -1 / math.e, id="branch"),
        pytest.param(build("min exp(x) - 2*x", x=FREE, start=[40]), 2 - 2 * math.log(2), id="steep start"),
        pytest.param(build("min 1e-4*exp(x)", x=POSITIVE), 1e-4, id="small objective"),
    ],
)
def test_awkward_starts_and_shapes(solve, warned, instance, objective):
    found = solve(instance)
    warned[:] = [warning for warning in warned if "a condition on variables" not in warning.message]
    assert found.status == "locally_optimal"
    assert found.objective == approx(objective, rel=2e-8, abs=2e-9)
    assert (instance.column_lower <= found.column_levels).all() and (found.column_levels <= instance.column_upper).all()


@pytest.mark.parametrize("turns", [-2, 0, 3])
def test_the_nearest_local_optimum(solve, turns):
    nearest = math.pi * (1 + 2 * turns)
    assert solve(build("min cos(x)", x=(-30, 30), start=[nearest + 0.7])).column_levels == approx([nearest])


@pytest.mark.parametrize(
    ("instance", "status"),
    [
        (build("min x", "x**2 + y**2 <= 1", "x + y >= 3", x=FREE, y=FREE), "infeasible"),
        (build("min y", "x*x >= 2", x=(1, 1), y=(0, 1)), "infeasible"),
        (build("min x**2", "x >= 2", x=(0, 1)), "infeasible"),
        (build("min x**2 - y", "x + y >= 2", x=FREE, y=FREE), "unbounded"),
        (build("max x*y", "x - y <= 1", x=(1, INF), y=(1, INF)), "unbounded"),
        (build("min -x**2", x=FREE), "unbounded"),
    ],
)
def test_no_solution(solve, instance, status):
    found = solve(instance)
    assert (found.status, found.objective) == (status, None)


def test_an_undefined_function_is_named_with_its_labels(solve):
    instance = build("min z", "y <= 1", "z == y*y + log(x)", z=FREE, y=FREE, x=(-2, -1))
    labelled = replace(instance, row_blocks=[Block("cost", 0, 2, lambda offsets: [("ab"[k], 1) for k in offsets])])
    with pytest.raises(ModelError, match=r"(?s)equation cost\(b,1\) cannot be evaluated at x = -1,.*Give x bounds"):
        solve(labelled)


def test_an_iteration_limit_keeps_the_best_point(solve):
    instance = build("min 100*(y - x**2)**2 + (1 - x)**2", x=FREE, y=FREE, start=[-1.2, 1])
    found = solve(instance, iteration_limit=3)
    assert (found.status, found.iterations) == ("feasible", 3)
    assert found.objective < 24.2


@pytest.mark.parametrize("name", OPERATIONS)
def test_every_operation_reaches_ipopt(solve, warned, name):
    operands = {"if": "x - 0.6, y, 2", "acosh": "x + 1"}.get(name, "x")
    if name in ("add", "mul", "div", "pow", "atan2", "min", "max", "lt", "le", "eq"):
        operands = "x, y"
    instance = build(
        "min z", f"z >= {name}_({operands})", "x == 0.3", "y**3 == 0.125", z=FREE, x=(0.1, 0.9), y=(0.1, 0.9)
    )
    assert solve(instance).objective == approx(-evaluate(instance, np.array([0, 0.3, 0.5]))[0][0], abs=1e-7)
    is_rough = name in ("min", "floor", "ceil", "sign", "lt", "le", "eq", "if")
    assert ["local solver may stop" in warning.message for warning in warned] == [True] * is_rough
    warned.clear()


def test_a_jump_is_named_before_a_kink_that_stands_earlier(solve, warned):
    solve(build("max z", "y == min_(x**3, 2)", "z == floor_(y**3)", z=FREE, y=FREE, x=(0.1, 0.9)))
    assert "the jumps of a rounded value" in warned.pop().message


def test_minlp(solve):
    """x = 7 / n, so the cost is 7 / n + n at best, which is least at n = 3."""
    found = solve(build("min x + n", "s*n >= 7", layers={"s": "x"}, x=(0, 9), n=(1, 9, 1)))
    assert (found.status, found.solver) == ("optimal", "scip")
    assert found.column_levels[1] == 3
    assert found.objective == approx(16 / 3, rel=1e-8)
    assert found.row_marginals == approx([1 / 3])
    assert found.column_marginals == approx([0, 1 - 7 / 9])


def test_scip_heeds_a_request_to_stop_that_it_did_not_catch_itself():
    """Its own handler knows only Ctrl-C. It would branch for a long time on this sum, whose concavity it cannot see."""
    names = "xyz"
    objective = " + ".join(f"{name}*log((10 - {name})/{name})" for name in names)
    context = SolveContext(SolveSettings(gap=0, node_limit=50), lambda _: None)
    context.interruption.set()
    found = load_stateless("scip", build(f"max {objective}", **dict.fromkeys(names, (0.1, 9.9))), context)()
    assert found.message == "userinterrupt"


@pytest.mark.parametrize("term", ["tanh(n)", "max(n, 2)", "2**n", "n**1.5", "log10(n)/n", "(n + 1)**3", "abs(n - 3)"])
def test_functions_in_scip(solve, term):
    instance = build(f"max {term} - 0.1*n*n", n=(1, 4, 1))
    assert solve(instance).objective == approx(max(evaluate(instance, np.array([n]))[1] for n in (1.0, 2, 3, 4)))


def test_a_function_that_scip_lacks(solve):
    with pytest.raises(NotSupportedError, match="erf"):
        solve(build("min erf(n)", n=(0, 3, 1)))


@pytest.mark.parametrize("solver", [None, "ipopt"])
def test_a_qp_that_is_flat_along_a_ray(solve, solver):
    instance = build("min (x + 2*y - w)**2 - x - 3*w", "x - y >= -4", x=FREE, y=FREE, w=FREE)
    assert solve(instance, solver=solver).status == "unbounded"


def test_an_objective_that_only_flattens_is_not_optimal(solve):
    assert solve(build("max log(x)", x=(1, INF))).status in ("feasible", "unbounded")


def test_diverging_uphill_is_not_unboundedness(solve):
    assert solve(build("min sqrt(x*x + y*y) + 0.5*x", x=FREE, y=FREE), iteration_limit=20).status != "unbounded"


def test_many_active_bounds_leave_the_objective_accurate(solve):
    """Each exp(x) - x / 2 is least at its bound, x = 0."""
    size = 1200
    columns, weights = np.arange(size), np.full(size, 1 / size)
    instance = build("min 0", **{f"x{k}": POSITIVE for k in columns})
    terms = [Terms(("exp", ("x", 0)), 0 * columns, weights, (columns,), ())]
    assert solve(replace(instance, cost=-weights / 2, terms=terms)).objective == approx(1, rel=1e-8)


def test_more_starts_compare_optima_at_cusps(solve):
    """A concave cost is least where one plant does it all. The start leads to the dearer one."""
    instance = build("min 10*x**0.6 + 12*y**0.6", "x + y >= 100", x=(0, 200), y=(0, 200), start=[1, 99])
    assert solve(instance).objective == approx(12 * 100**0.6)
    assert solve(instance, starts=8).objective == approx(10 * 100**0.6)


def test_a_cusp_that_is_worth_leaving_is_no_optimum():
    instance = build("max sqrt(x) - y", x=(0, 1), y=(0, 1))
    callbacks = Callbacks(instance, SolveContext(SolveSettings(), print))
    pinned = pinned_at_cusps(callbacks, np.array([1e-9, 0.5]))
    assert list(pinned.column_upper) == [0, 1]
    assert released(callbacks, pinned, SolverSession(print).solve(pinned, SolveSettings(backend="direct"))) is None


@pytest.mark.skipif(not is_importable("cyipopt"), reason="there is only the faster build")
@pytest.mark.parametrize(("long_seconds", "has_extra", "notes"), [(0, False, 1), (0, True, 0), (1e9, False, 0)])
def test_a_long_solve_names_the_faster_build(monkeypatch, long_seconds, has_extra, notes):
    monkeypatch.setenv("CHOSYN_IPOPT", "cyipopt")
    monkeypatch.setattr("chosyn.backends.solve.ipopt.solving._LONG_SECONDS", long_seconds)
    monkeypatch.setattr("chosyn.backends.solve.ipopt.solving.is_importable", lambda _: has_extra)
    said = []
    SolverSession(said.append).solve(build("min exp(x) - x", x=FREE, start=[1]), SolveSettings())
    assert sum("chosyn-dsl[fast]" in note.fix for note in said) == notes


def test_a_row_with_no_slope_where_it_holds(solve):
    """Problem 62 of Hock and Schittkowski, with its linear row squared."""
    objective = (
        "min 0 - 8204.37*log((x + y + w + 0.03)/(0.09*x + y + w + 0.03))"
        " - 9008.72*log((y + w + 0.03)/(0.07*y + w + 0.03)) - 9330.46*log((w + 0.03)/(0.13*w + 0.03))"
    )
    found = solve(build(objective, "20*(x + y + w - 1)**2 == 0", x=POSITIVE, y=POSITIVE, w=POSITIVE))
    assert (found.status, found.objective) == ("locally_optimal", approx(-26272.51448, rel=1e-7))
