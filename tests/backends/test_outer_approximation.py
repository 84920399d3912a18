"""A local answer to a MINLP, for programs that name a local solver."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.special import lambertw

from chosyn.backends.solve import outer_approximation
from chosyn.backends.solve.context import SolveContext
from chosyn.instance.solution import Solution, SolveSettings
from tests.backends.building import FREE, build
from tests.support import ampl, gams


def improved(instance, levels):
    context = SolveContext(SolveSettings(gap=0), lambda _: None)
    best, is_settled = outer_approximation.improved(instance, np.array(levels, float), context)
    return best.tolist(), is_settled


@pytest.mark.parametrize("objective", ["min x + n", "max 5 - x - n"])
@pytest.mark.parametrize("row", ["x >= 7/n", "7/n <= x", "x == 7/n", "7/n == x"])
def test_a_convex_row_leads_to_the_optimum(objective, row):
    """7 / n + n is least at n = 3."""
    assert improved(build(objective, row, x=FREE, n=(1, 9, 1)), [7 / 9, 9]) == (approx([7 / 3, 3]), True)


@pytest.mark.parametrize("objective", ["min (x - 2.6)**2 + (x - n)**2", "max 0 - (x - 2.6)**2 - (x - n)**2"])
def test_a_curved_objective_leads_to_the_optimum(objective):
    """x lies halfway between 2.6 and n, and the nearest n is 3."""
    assert improved(build(objective, x=(-9, 9), n=(-9, 9, 1)), [0, -9]) == (approx([2.8, 3]), True)


def test_integers_that_leave_no_solution_are_passed_over():
    """The first tangent allows n = 9, but the disc ends at n = 3, where x is 1."""
    instance = build("max x + 4*n", "x**2 + n**2 <= 10", x=FREE, n=(0, 9, 1))
    assert improved(instance, [math.sqrt(10), 0]) == (approx([1, 3]), True)


def test_running_out_of_rounds_settles_nothing(monkeypatch):
    monkeypatch.setattr(outer_approximation, "MOST_ROUNDS", 0)
    assert improved(build("min x + n", "x >= 7/n", x=FREE, n=(1, 9, 1)), [7 / 9, 9]) == (approx([7 / 9, 9]), False)


class TestAVerdictOfInfeasible:
    @pytest.fixture(autouse=True)
    def _misled_search(self, monkeypatch):
        verdict = Solution("infeasible", "scip", nodes=41)
        monkeypatch.setattr("chosyn.backends.solve.scip.solving._optimise", lambda *_: verdict)

    def test_gives_way_to_a_solution(self, solve, warned):
        found = solve(build("min x + n", "x >= 7/n", x=(0, 9), n=(1, 9, 1)))
        assert (found.status, found.objective) == ("locally_optimal", approx(16 / 3))
        assert "took the model for infeasible" in warned.pop().message

    @pytest.mark.parametrize("row", ["(n - 2.5)**2 + x <= 0.1", "n*n + x <= 0.5"])
    def test_stands_where_there_is_none(self, solve, row):
        assert solve(build("min x + n", row, x=(0, 9), n=(1, 9, 1))).status == "infeasible"


MARKETS = """
Set i /1*3/; Parameters size(i) /1 10, 2 20, 3 30/, entry(i) /1 4, 2 3, 3 9/;
Variables x(i), z; Binary Variable y(i); Equations sales(i), profit;
sales(i).. x(i) =l= 0.1 + size(i)*y(i);
profit.. z =e= sum(i, x(i)*log((size(i) - x(i))/x(i)) - entry(i)*y(i));
x.lo(i) = 0.1; x.up(i) = 0.99*size(i);
Model m /all/; option minlp = {}; solve m using minlp maximizing z;
"""
MARKETS_IN_AMPL = """
var x {i in 1..3} >= 0.1, <= 9.9*i; var y {1..3} binary;
maximize profit: sum {i in 1..3} x[i]*log((10*i - x[i])/x[i]) - 4*y[1] - 3*y[2] - 9*y[3];
subject to sales {i in 1..3}: x[i] <= 0.1 + 10*i*y[i];
option solver bonmin; solve;
"""
# x*log((size - x)/x) is at most size * W(1/e). Only the second market earns more than its entry costs.
PROFIT = 0.1 * math.log(99) + 20 * lambertw(1 / math.e).real - 3 + 0.1 * math.log(299)


@pytest.mark.usefixtures("scratch")
class TestStalledSearch:
    @pytest.fixture(autouse=True)
    def _impatient(self, monkeypatch):
        monkeypatch.setattr("chosyn.backends.solve.scip.solving.FIRST_LOOK", 1)
        monkeypatch.setattr("chosyn.backends.solve.scip.solving._LEAST_SHARE_CLOSED", 0.99)

    @pytest.mark.parametrize(("runner", "text"), [(gams, MARKETS.format("DICOPT")), (ampl, MARKETS_IN_AMPL)])
    def test_it_ends_with_a_local_optimum(self, runner, text, backend):
        solve = runner(text, backend=backend).solves[0]
        assert (solve.status, solve.objective) == ("locally_optimal", approx(PROFIT))

    def test_a_note_says_how_to_search_on(self):
        assert any("--solver scip" in note for note in gams(MARKETS.format("sbb")).warnings)

    @pytest.mark.parametrize(("named", "chosen"), [("baron", None), ("dicopt", "scip")])
    def test_it_goes_on_where_a_global_solver_is_asked_for(self, named, chosen):
        settings = SolveSettings("direct", chosen, gap=0.05)
        assert gams(MARKETS.format(named), settings=settings).solves[0].status == "optimal"
