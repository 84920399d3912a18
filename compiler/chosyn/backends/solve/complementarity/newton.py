"""Semismooth Newton on the penalised Fischer-Burmeister function, projected onto the bounds.

The function is that of Chen, Chen and Kanzow (2000), nested for two bounds as by Billups (1995). The line search is
non-monotone: a step need only improve on the worst of the last few points.
"""

from collections import deque
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from scipy.sparse import diags_array

from chosyn.backends.solve.complementarity.factoring import least_squares, row_scales, solved, with_finite_slopes
from chosyn.backends.solve.complementarity.system import System
from chosyn.backends.verify.complementarity import TOLERANCE, natural_residuals
from chosyn_dsl.arrays import Floats
from chosyn_dsl.frozen import frozen

_TARGET = 1e-4 * TOLERANCE
"""Convergence is quadratic, so a margin below the tolerance costs about one more step."""
_SUFFICIENT_DECREASE = 1e-4
_HALVINGS = 30
_PATIENCE = 25
"""Steps within which the best merit must fall by a tenth, or the run is given up."""
_MOST_STEPS = 500


@frozen
class Variant:
    weight: float = 0.8
    """Of the Fischer-Burmeister function, against the product that penalises it."""
    is_scaled: bool = False
    """Divide each function by its largest slope at the start."""
    memory: int = 5
    """How many points the line search looks back."""
    smoothing: float = 0.1
    """Round the function's corner by this share of the mean residual, which leads along a path through the interior."""
    proximity: float = 1e-8
    """Each pair's own slope is raised by this much at most, so that a degenerate monotone problem has a step."""


class Newton:
    def __init__(self, system: System, variant: Variant, goes_on: Callable[[float], bool]) -> None:
        """`goes_on` hears the residual before each step."""
        self._system, self._variant, self._goes_on = system, variant, goes_on
        self._scales = np.ones(system.shape[0])
        self._corner = 0.0

    def run(self, x: Floats) -> Floats:
        """The best point that it reaches."""
        system, variant = self._system, self._variant
        x = np.clip(x, system.lower, system.upper)
        if variant.is_scaled:
            self._scales = row_scales(with_finite_slopes(system.jacobian(x)))
        best, least = x, self._residual(x)
        merits: deque[float] = deque(maxlen=variant.memory)
        record, record_step = np.inf, 0
        for step in range(_MOST_STEPS):
            if least <= _TARGET or step - record_step > _PATIENCE or not self._goes_on(least):
                break
            self._corner = 0.0
            merits.append(merit := self._merit(x))
            if merit < 0.9 * record:
                record, record_step = merit, step
            following = self._step(x, max(merits))
            if following is None:
                break
            x, residual = following, self._residual(following)
            if least <= TOLERANCE and residual >= least:  # only rounding is left
                break
            if residual < least:
                best, least = x, residual
        return best

    def _residual(self, x: Floats) -> float:
        system, count = self._system, self._system.pair_count
        functions = system.functions(x)
        paired = natural_residuals(functions[:count], x[:count], system.lower[:count], system.upper[:count])
        return float(np.nan_to_num(np.append(paired, abs(functions[count:])), nan=np.inf).max(initial=0))

    def _equations(self, x: Floats) -> tuple[Floats, Floats, Floats]:
        """Values that are zero at a solution, and their slopes by the pair's own column and by its function."""
        system, count = self._system, self._system.pair_count
        values = self._scales * system.functions(x)
        by_column, by_function = np.zeros(len(values)), self._scales.copy()
        for sign, bounds in ((-1, system.upper[:count]), (1, system.lower[:count])):
            at = np.flatnonzero(np.isfinite(bounds))
            value, by_distance, by_inner = self._complementarity(sign * (x[at] - bounds[at]), sign * values[at])
            values[at] = sign * value
            by_column[at] = by_distance + by_inner * by_column[at]
            by_function[at] *= by_inner
        return values, by_column, by_function

    def _complementarity(self, a: Floats, b: Floats) -> tuple[Floats, Floats, Floats]:
        """Zero just where a >= 0, b >= 0 and ab = 0; and its slopes."""
        weight, rest = self._variant.weight, 1 - self._variant.weight
        root = np.sqrt(a * a + b * b + 2 * self._corner)
        # The first form avoids cancellation.
        value = np.where(a + b > 0, 2 * (a * b - self._corner) / (a + b + root), a + b - root)
        a_share, b_share = (np.where(root > 0, part / root, np.sqrt(0.5)) for part in (a, b))
        a_plus, b_plus = np.maximum(a, 0), np.maximum(b, 0)
        return (
            weight * value + rest * a_plus * b_plus,
            weight * (1 - a_share) + rest * b_plus * (a > 0),
            weight * (1 - b_share) + rest * a_plus * (b > 0),
        )

    def _merit(self, x: Floats) -> float:
        values = self._equations(x)[0]
        return float(np.nan_to_num(np.square(values).sum(), nan=np.inf, posinf=np.inf))

    def _step(self, x: Floats, reference: float) -> Floats | None:
        system, merit = self._system, self._merit(x)
        for direction, halvings in self._directions(x, merit):
            for length in 0.5 ** np.arange(halvings):
                trial = np.clip(x + length * direction, system.lower, system.upper)
                is_better = self._merit(trial) <= reference - _SUFFICIENT_DECREASE * length * merit
                if is_better and not np.array_equal(trial, x):
                    return trial
        return None

    def _directions(self, x: Floats, merit: float) -> Iterator[tuple[Floats, int]]:
        """Newton's, and where that leads nowhere, damped least squares ones in the columns that no bound blocks."""
        system, variant = self._system, self._variant
        jacobian = with_finite_slopes(system.jacobian(x))

        def linearised() -> tuple[Floats, Any]:
            values, by_column, by_function = self._equations(x)
            by_column += np.where(by_column > 0, min(variant.proximity, np.sqrt(merit)) * by_function, 0)
            own = diags_array(by_column[: min(system.shape)], shape=system.shape)
            return values, diags_array(by_function) @ jacobian + own

        if system.shape[0] == system.shape[1]:
            self._corner = variant.smoothing * min(merit / len(x), np.sqrt(merit / len(x)))
            values, matrix = linearised()
            self._corner = 0.0
            if (direction := solved(matrix, -values)) is not None:
                yield direction, _HALVINGS // 3
        values, matrix = linearised()
        gradient = matrix.T @ values
        is_blocked = ((x <= system.lower) & (gradient > 0)) | ((x >= system.upper) & (gradient < 0))
        matrix = matrix @ diags_array(1.0 * ~is_blocked)
        for damping in (1e-6, 1e-2):
            if (direction := least_squares(matrix, -values, damping * min(1, merit) + 1e-14)) is not None:
                yield direction, _HALVINGS
