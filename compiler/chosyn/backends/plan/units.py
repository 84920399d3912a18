"""The size that each row, column and objective of a model has by nature, whatever units its author chose.

Solvers have absolute tolerances, so they suit models whose levels are near 1. In `2e-6 * x + 3 * y <= 6`, the row has
the unit 6, x has 3e6 and y has 2: in those units every number is 1. A real model has no units that make every number 1,
so we fit them, in logarithms. Each coefficient asks that row unit = |coefficient| * column unit, and each right-hand
side or bound asks that the unit equal it.
"""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from chosyn.instance.matrix import Positions
from chosyn.instance.model import ColumnKind, Instance
from chosyn_dsl.arrays import Floats, Ints
from chosyn_dsl.frozen import frozen

SOLVERS_INFINITY = 1e20
"""Solvers take a limit this far out for no limit, and so do the authors who write one."""
_CHUNK = 1 << 16
_RESIDUE = 1e-12
"""A right-hand side or bound below this is what rounding left of a zero."""
_LEAST_MODERATE, _MOST_MODERATE = 1e-2, 1e4
_PLAIN_SWEEPS, _ROBUST_SWEEPS = 6, 6
_OUTLIER_BITS = 2.0
"""In the robust sweeps, a number that misses the fit by more than this pulls no harder for it."""
# A bound that excludes zero must be met. One that allows zero may be a token for 'plenty', most of all on a column.
_FORCING_WEIGHT, _ROW_LIMIT_WEIGHT, _COLUMN_LIMIT_WEIGHT = 0.7, 0.3, 0.1
_GUESS_WEIGHT = 1e-3
"""Where nothing else decides, a column's unit follows from its cost, or else is the author's."""


@frozen
class Units:
    """All are powers of two, so that dividing by them loses nothing."""

    rows: Floats
    columns: Floats
    objective: float


def magnitudes(values: Floats) -> Iterator[Floats]:
    """In pieces, which spares a copy of a large matrix."""
    return (abs(values[first : first + _CHUNK]) for first in range(0, len(values), _CHUNK))


def has_moderate_numbers(instance: Instance) -> bool:
    """Whether the author's units will plainly do, which spares the fit."""
    bounds = (instance.row_lower, instance.row_upper, instance.column_lower, instance.column_upper)
    for piece in chain.from_iterable(map(magnitudes, (instance.matrix.values, instance.cost, *bounds))):
        if (((piece < _LEAST_MODERATE) & (piece > 0)) | ((piece > _MOST_MODERATE) & (piece < np.inf))).any():
            return False
    return True


def natural_units(instance: Instance) -> Units:
    """Of the linear part of an instance."""
    matrix = instance.matrix
    rows = _Side(matrix.entry_rows(), instance.row_lower, instance.row_upper, _ROW_LIMIT_WEIGHT)
    columns = _Side(matrix.columns, instance.column_lower, instance.column_upper, _COLUMN_LIMIT_WEIGHT)
    coefficients, weights = np.log2(abs(matrix.values)), np.ones(len(matrix.values))
    priced = np.flatnonzero(instance.cost)
    costs = np.log2(abs(instance.cost[priced]))
    for sweep in range(_PLAIN_SWEEPS + _ROBUST_SWEEPS):
        if sweep >= _PLAIN_SWEEPS:
            weights = _damping(rows.at_entries() - coefficients - columns.at_entries())
            rows.damp_outliers()
            columns.damp_outliers()
        rows.fit(columns.at_entries() + coefficients, weights)
        if len(priced):
            columns.guesses[priced] = np.median(costs + columns.logarithms[priced]) - costs
        columns.fit(rows.at_entries() - coefficients, weights)
        # Growing every unit alike changes no coefficient, so sweeps alone would take long to find the common level.
        shift = (rows.pull() + columns.pull()) / max(rows.weights.sum() + columns.weights.sum(), _GUESS_WEIGHT)
        rows.logarithms += shift
        columns.logarithms += shift
    rows.logarithms[np.diff(matrix.starts) == 0] = 0  # a constant alone tells nothing of its unit
    column_units = np.where(instance.column_kind == ColumnKind.INTEGER, 1.0, _nearest_power(columns.logarithms))
    shares = costs + np.log2(column_units[priced])
    objective = float(_nearest_power(np.median(shares))) if len(priced) else 1.0
    return Units(_nearest_power(rows.logarithms), column_units, objective)


class _Side:
    """The rows or the columns: the logarithms of their units so far, and what their own bounds ask."""

    def __init__(self, entries: Ints | Positions, lower: Floats, upper: Floats, limit_weight: float) -> None:
        self._entries = entries
        forcing = np.maximum(np.maximum(lower, -upper), 0)
        limit = np.minimum(np.where(lower < 0, -lower, np.inf), np.where(upper > 0, upper, np.inf))
        cases = [(forcing > _RESIDUE) & (forcing < np.inf), (limit > _RESIDUE) & (limit < SOLVERS_INFINITY)]
        self._asked = np.log2(np.select(cases, [forcing, limit], 1.0))
        self._full_weights = self.weights = np.select(cases, [_FORCING_WEIGHT, limit_weight], 0.0)
        self.logarithms: Floats = np.zeros(len(lower))
        self.guesses = np.zeros(len(lower))

    def at_entries(self) -> Floats:
        return self.logarithms[self._entries]

    def fit(self, asked_by_entries: Floats, entry_weights: Floats) -> None:
        count = len(self.logarithms)
        total = np.bincount(self._entries, entry_weights * asked_by_entries, count) + self.weights * self._asked
        total += _GUESS_WEIGHT * self.guesses
        self.logarithms = total / (np.bincount(self._entries, entry_weights, count) + self.weights + _GUESS_WEIGHT)

    def damp_outliers(self) -> None:
        self.weights = self._full_weights * _damping(self._asked - self.logarithms)

    def pull(self) -> float:
        return float(self.weights @ (self._asked - self.logarithms))


def _damping(misses: Floats) -> Floats:
    return _OUTLIER_BITS / np.maximum(abs(misses), _OUTLIER_BITS)


def _nearest_power(logarithms: Floats) -> Floats:
    return np.exp2(np.round(logarithms))
