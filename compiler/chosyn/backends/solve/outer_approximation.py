"""Solving a MINLP locally by outer approximation (Duran and Grossmann, 1986), as DICOPT does.

IPOPT solves the model with its integers fixed. The tangents at that point join a MILP, which HiGHS solves for the next
integers. When the MILP promises no gain, the best solution is the optimum if the model is convex, and else a local one.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from chosyn.backends.nonlinear.derivatives import Derivatives
from chosyn.backends.nonlinear.undefined import UndefinedPointError
from chosyn.backends.plan.screening import LARGEST_COEFFICIENT
from chosyn.backends.reformulate.extension import Extension
from chosyn.backends.reformulate.fixing import fix_decisions
from chosyn.backends.solve.context import SolveContext
from chosyn.backends.solve.highs.direct import DirectHighs
from chosyn.backends.solve.ipopt.solving import load_ipopt
from chosyn.instance.model import Instance
from chosyn.instance.solution import SOLVED, Solution, SolveSettings, Status
from chosyn_dsl.arrays import Floats

MOST_ROUNDS = 50
_LEAST_GAP = 1e-6
_NO_PRICE = 1e-9


class LocalAnswer(NamedTuple):
    levels: Floats | None
    is_settled: bool
    """Whether the tangents rule out a better solution."""


def improved(instance: Instance, levels: Floats, context: SolveContext) -> LocalAnswer:
    """The best solution that follows from this one."""
    search = _Search(instance, context)
    search.keep_if_better(levels)
    # Only tangents at an optimum can show that the given solution is one.
    return search.run() if search.try_integers(levels) == "locally_optimal" else LocalAnswer(levels, False)


def sought_afresh(instance: Instance, context: SolveContext) -> LocalAnswer:
    """With no solution to start from, the first tangents are those of the relaxed model."""
    search, relaxed = _Search(instance, context), replace(instance, column_kind=np.zeros_like(instance.column_kind))
    has_optimum = search.visit(relaxed, is_relaxed=True) == "locally_optimal"
    return search.run() if has_optimum else LocalAnswer(None, False)


class _Search:
    def __init__(self, instance: Instance, context: SolveContext) -> None:
        settings = context.settings
        own = SolveSettings(gap=context.gap / 2, time_limit=settings.time_limit, verbose=settings.verbose)
        self._context = replace(context, settings=own, progress=None, warn=lambda _: None)
        self._gaps = max(context.gap, _LEAST_GAP), max(settings.absolute_gap or 0.0, _LEAST_GAP)
        self._instance, self._tangents = instance, _Tangents(instance)
        self._best: Floats | None = None
        self._cost_to_beat = np.inf
        self._tried: set[bytes] = set()

    def run(self) -> LocalAnswer:
        for _ in range(MOST_ROUNDS):
            proposal = DirectHighs().load(self._tangents.model_below(self._cost_to_beat), self._context)()
            if proposal.status == "infeasible":
                return LocalAnswer(self._best, True)
            if proposal.status not in SOLVED or proposal.column_levels is None or self._context.must_stop:
                break
            if self.try_integers(proposal.column_levels[: self._instance.column_count]) is None:
                break
        return LocalAnswer(self._best, False)

    def try_integers(self, levels: Floats) -> Status | None:
        """None if they were tried before, or give no tangents."""
        rest = fix_decisions(self._instance, levels)
        integers = rest.start[self._instance.column_kind > 0].tobytes()
        if integers in self._tried:
            return None
        self._tried.add(integers)
        return self.visit(rest)

    def visit(self, continuous: Instance, is_relaxed: bool = False) -> Status | None:
        """Solve it, and add the tangents where IPOPT ends. None if there are none."""
        try:
            found = load_ipopt(continuous, self._context)()
        except UndefinedPointError:
            return None
        if found.column_levels is None or not self._tangents.add(found):
            return None
        if found.status == "locally_optimal" and not is_relaxed:
            self.keep_if_better(found.column_levels)
        return found.status

    def keep_if_better(self, levels: Floats) -> None:
        cost, (relative, absolute) = self._tangents.cost_at(levels), self._gaps
        if self._best is None or cost < self._tangents.cost_at(self._best):
            self._best, self._cost_to_beat = levels, cost - max(relative * abs(cost), absolute)


class _Tangents:
    """The MILP. It minimises a column of its own, the cost, which is the objective or its negative."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._derivatives = instance, Derivatives(instance)
        self._sign = 1 if instance.sense == "min" else -1
        is_curved = np.zeros(instance.row_count + 1, bool)
        for terms in instance.terms:
            is_curved[terms.rows] = True
        self._curved_rows = np.flatnonzero(is_curved[:-1])
        order = np.argsort(self._derivatives.jacobian_rows, kind="stable")
        ends = self._derivatives.jacobian_rows[order].searchsorted(np.arange(1, instance.row_count + 1))
        self._entries_by_row = np.split(order, ends)
        linear_part = replace(
            instance,
            sense="min",
            cost=np.zeros(instance.column_count),
            offset=0.0,
            row_lower=np.where(is_curved[:-1], -np.inf, instance.row_lower),
            row_upper=np.where(is_curved[:-1], np.inf, instance.row_upper),
            terms=(),
            layers=(),
        )
        self._model = Extension(linear_part, "tangent")
        self._cost = self._model.column(-np.inf, np.inf)

    def cost_at(self, point: Floats) -> float:
        return self._sign * float(self._derivatives.outputs(point)[-1])

    def model_below(self, cost: float) -> Instance:
        model = self._model.build()
        model.cost[self._cost], model.column_upper[self._cost] = 1.0, cost
        return model

    def add(self, found: Solution) -> bool:
        """False if the objective has no tangent at this point."""
        assert found.column_levels is not None
        point, outputs = found.column_levels, self._derivatives.outputs(found.column_levels)
        for row in self._curved_rows.tolist():
            if tangent := self._tangent(row, point):
                columns, slopes, constant = tangent
                lower, upper = self._limits(row, outputs[row], found.row_marginals)
                self._model.row(columns, slopes, lower - constant, upper - constant)
        if tangent := self._tangent(self._instance.row_count, point):
            columns, slopes, constant = tangent
            signed = [self._sign * slope for slope in slopes]
            self._model.row([*columns, self._cost], [*signed, -1.0], upper=-self._sign * constant)
        return tangent is not None

    def _tangent(self, output: int, point: Floats) -> tuple[list[int], list[float], float] | None:
        """Its columns, slopes and constant; None where a slope is infinite, as that of a root at zero."""
        entries = self._entries_by_row[output]
        columns, slopes = self._derivatives.jacobian_columns[entries], self._derivatives.jacobian(point)[entries]
        if not (abs(slopes) < LARGEST_COEFFICIENT).all():
            return None
        constant = float(self._derivatives.outputs(point)[output] - slopes @ point[columns])
        return (columns.tolist(), slopes.tolist(), constant) if np.isfinite(constant) else None

    def _limits(self, row: int, level: float, marginals: Floats | None) -> tuple[float, float]:
        """A curved row with two limits is convex on one side at most. It keeps the side that presses or is broken."""
        lower, upper = self._instance.row_lower.item(row), self._instance.row_upper.item(row)
        if not np.isfinite([lower, upper]).all():
            return lower, upper
        push = np.clip(level, lower, upper) - level if marginals is None else self._sign * marginals[row]
        return lower if push > _NO_PRICE else -np.inf, upper if push < -_NO_PRICE else np.inf
