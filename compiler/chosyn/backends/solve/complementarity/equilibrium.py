"""The search for a solution of an MCP: one method after another, until a point passes the test."""

import sys
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from chosyn.backends.nonlinear.derivatives import Derivatives
from chosyn.backends.plan.solver import is_installed
from chosyn.backends.solve.complementarity.canonical import canonical, with_column_bounds
from chosyn.backends.solve.complementarity.interior import InteriorPoint
from chosyn.backends.solve.complementarity.linear import convex_gap_problem
from chosyn.backends.solve.complementarity.newton import Newton, Variant
from chosyn.backends.solve.complementarity.numeraire import price_exponents
from chosyn.backends.solve.complementarity.relaxation import Optimise, Relaxation
from chosyn.backends.solve.complementarity.system import System
from chosyn.backends.solve.context import SolveContext
from chosyn.backends.solve.ipopt.callbacks import Callbacks
from chosyn.backends.solve.ipopt.start import defined_start, shaken
from chosyn.backends.verify.complementarity import TOLERANCE, Residuals
from chosyn.instance.model import Instance, block_of, member_name
from chosyn_dsl.arrays import Floats
from chosyn_dsl.diagnostics import Diagnostic
from chosyn_dsl.frozen import frozen

_FIRST = Variant()
_SCALED = Variant(weight=0.95, is_scaled=True)
_UNSMOOTHED = Variant(smoothing=0.0)
_PROXIMAL = Variant(weight=1.0, memory=1, smoothing=0.0, proximity=1.0)
_SHAKES = (0.1, 1.0, 10.0)
_COLLAPSED = 1e-3
"""Prices that are all below this say little about their ratios."""


@frozen
class Found:
    point: Floats
    method: str
    is_solution: bool
    is_impossible: bool = False
    """It is proved that there is no solution."""


class Search:
    def __init__(self, instance: Instance, residuals: Residuals, context: SolveContext, optimise: Optimise) -> None:
        """`instance` is canonical, and `residuals` are those of the original."""
        self._instance, self._residuals, self._context, self._optimise = instance, residuals, context, optimise
        self._derivatives = Derivatives(instance)
        self.iterations = 0

    def run(self) -> Found:
        system = System(self._instance, self._derivatives)
        start = self._defined_start(system)
        exponents = price_exponents(system, start[system.columns]) if self._instance.terms else None
        # Multipliers may scale together too. They start at zero, which a price does not.
        if exponents is None or np.count_nonzero(self._instance.start[system.columns][exponents > 0.99]) < 2:
            return self._first_solution(system, start, self._residuals)
        prices = np.zeros(len(start))
        prices[system.columns] = exponents
        return self._with_price_held(system, start, prices)

    def _defined_start(self, system: System) -> Floats:
        instance = self._instance
        start = np.clip(instance.start, instance.column_lower, instance.column_upper)
        x = start[system.columns]
        if np.isfinite(system.functions(x)).all() and np.isfinite(system.jacobian(x).data).all():
            return start
        return defined_start(Callbacks(instance, self._context), start)[0]

    def _with_price_held(self, system: System, start: Floats, exponents: Floats) -> Found:
        """Holding a price drops its pair, which Walras's law implies. The test of the whole model checks that."""
        instance, is_price = self._instance, exponents > 0.99
        column = int(np.where(is_price, abs(start), -1).argmax())
        value = start[column] or float(np.clip(1.0, instance.column_lower[column], instance.column_upper[column]))
        held = canonical(with_column_bounds(instance, np.array([column]), value, value))
        found = self._first_solution(System(held, self._derivatives), start, Residuals(held))
        name, span = member_name(instance.column_blocks, column), block_of(instance.column_blocks, column).span
        message = f"the model {instance.name} fixes only relative prices, so {name} is held at {value:.6g}"
        if self._residuals.accepts(found.point):
            self._context.warn(Diagnostic("warning", message, span, "Fix one price yourself, as the numeraire."))
            return found
        # A bound may set the level after all, or the variables that scale together may all be zero.
        free = self._first_solution(system, start, self._residuals)
        largest = abs(free.point[is_price]).max()
        probes = np.where(exponents > 0, 0.0, free.point), free.point / max(largest, 1e-300) ** exponents
        if free.is_solution and (largest >= _COLLAPSED or any(map(self._residuals.accepts, probes))):
            return free
        if found.is_solution:
            fix = "Walras's law fails: some income is not spent, or some spending has no source."
            self._context.warn(Diagnostic("warning", f"{message}, but then its own equation fails", span, fix))
        return replace(found, is_solution=False)

    def _first_solution(self, system: System, start: Floats, test: Residuals) -> Found:
        """Or else the point that came nearest."""
        nearest = Found(system.point(start[system.columns]), "newton", False)
        gap_problem = convex_gap_problem(system)
        if gap_problem and not gap_problem.terms:
            solution = self._optimise(gap_problem)
            self.iterations += solution.iterations
            if solution.status == "infeasible":
                return replace(nearest, method=solution.solver, is_impossible=True)
            if solution.column_levels is not None and test.accepts(point := solution.column_levels[: len(start)]):
                return Found(point, solution.solver, True)
        for method, x in self._candidates(system, start[system.columns], gap_problem):
            point = system.point(x)
            if self._context.settings.verbose:
                print(f"{method}: the largest residual is {test.largest(point):.3g}", file=sys.stderr)
            if test.accepts(point):
                snapped = system.point(_snapped(system, x))
                return Found(
                    snapped if test.largest(snapped) <= max(test.largest(point), 1e-3 * TOLERANCE) else point,
                    method,
                    True,
                )
            if test.largest(point) < test.largest(nearest.point):
                nearest = Found(point, method, False)
            if self._context.must_stop:
                break
        return nearest

    def _candidates(self, system: System, start: Floats, gap_problem: Instance | None) -> Iterator[tuple[str, Floats]]:
        """The cheap methods come first. Newton's finishes the work of every other."""

        def newton(x: Floats, variant: Variant = _FIRST) -> Floats:
            with self._context.solving():
                return Newton(system, variant, self._goes_on).run(x) if all(system.shape) else x

        def interior(x: Floats) -> Floats:
            with self._context.solving():
                x = InteriorPoint(system, self._goes_on).run(x)
            return newton(x)

        def finished(method: str, point: Floats) -> Iterator[tuple[str, Floats]]:
            yield method, newton(point[system.columns])
            yield method, point[system.columns]  # Newton does not see the inequalities outside the pairs

        relaxation = Relaxation(system.instance, self._context) if is_installed("ipopt") else None
        yield "newton", newton(start)
        yield "newton", interior(start)
        if gap_problem and (solution := self._optimise(gap_problem)).column_levels is not None:
            yield from finished(solution.solver, solution.column_levels)
        yield "newton", newton(start, _SCALED)
        if relaxation:
            yield from finished("ipopt", relaxation.least_gap(system.point(start)))
        yield "newton", newton(start, _UNSMOOTHED)
        yield "newton", newton(start, _PROXIMAL)
        if relaxation:
            yield from finished("ipopt", relaxation.path(system.point(start), 1.0))
        for distance in _SHAKES:
            other_start = shaken(start, distance)
            yield "newton", newton(other_start)
            yield "newton", interior(other_start)
            yield "newton", newton(other_start, _SCALED)
            if relaxation:
                yield from finished("ipopt", relaxation.least_gap(system.point(other_start)))

    def _goes_on(self, residual: float) -> bool:
        self.iterations += 1
        self._context.report(self.iterations)
        if self._context.settings.verbose:
            print(f"{self.iterations:6} {residual:10.3e}", file=sys.stderr)
        return not self._context.must_stop


def _snapped(system: System, x: Floats) -> Floats:
    """With each pair's column exactly on the bound that it has all but reached."""
    for bound in (system.lower, system.upper):
        x = np.where(abs(x - bound) <= 1e-2 * TOLERANCE, bound, x)
    return x
