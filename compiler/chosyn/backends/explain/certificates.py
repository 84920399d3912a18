"""Proofs that a model's linear rows and bounds cannot hold together, for a program to read."""

import highspy
import numpy as np

from chosyn.backends.reformulate.implied_bounds import linear_relaxation
from chosyn.backends.solve.highs.extremes import loaded_quietly
from chosyn.instance.model import Instance
from chosyn_dsl.arrays import Floats, Ints
from chosyn_dsl.frozen import frozen

_ELASTIC_THEN_IRREDUCIBLE = 6
_BOUND = highspy.IisBoundStatus
_SIDES = {
    int(_BOUND.kIisBoundStatusLower): (True, False),
    int(_BOUND.kIisBoundStatusUpper): (False, True),
    int(_BOUND.kIisBoundStatusBoxed): (True, True),
}
_CANCELLED = 1e-9
"""Relative to the ray, what is left of a column that the rows cancel."""


@frozen
class Conflict:
    rows: Ints
    bounds: dict[int, tuple[bool, bool]]
    """For some columns, whether the lower bound takes part, and whether the upper one does."""


def irreducible_conflict(instance: Instance, seconds: float) -> Conflict | None:
    highs = loaded_quietly(linear_relaxation(instance), seconds)
    highs.setOptionValue("iis_strategy", _ELASTIC_THEN_IRREDUCIBLE)
    highs.setOptionValue("iis_time_limit", seconds)
    status, found = highs.getIis()
    rows = np.array(found.row_index_, dtype=np.int64)
    sides = zip(found.col_index_, found.col_bound_, strict=True)
    bounds = {column: _SIDES[side] for column, side in sides if side in _SIDES}
    # Out of time, HiGHS answers with every row that it has not ruled out.
    is_unfinished = status != highspy.HighsStatus.kOk and len(rows) > instance.row_count / 2
    return Conflict(rows, bounds) if found.valid_ and (len(rows) or bounds) and not is_unfinished else None


def farkas_ray(instance: Instance, seconds: float) -> Floats | None:
    """Weights under which the rows add up to a contradiction. They have the signs of marginals."""
    linear = linear_relaxation(instance)
    highs = loaded_quietly(linear, seconds)
    highs.setOptionValue("presolve", "off")
    highs.run()
    _, exists, found = highs.getDualRay()
    ray = np.array(found)
    for weights in (ray, -ray) if exists else ():
        if _is_contradiction(linear, weights):
            return (weights if instance.sense == "min" else -weights) + 0.0
    return None


def _is_contradiction(linear: Instance, weights: Floats) -> bool:
    """Whether the weighted rows ask for more than the columns can give within their bounds."""
    matrix, noise = linear.matrix, _CANCELLED * abs(weights).max(initial=0)
    combined = np.bincount(matrix.columns, matrix.values * weights[matrix.entry_rows()], matrix.width)
    rows, columns = abs(weights) > noise, abs(combined) > noise
    asked = weights[rows] @ np.where(weights > 0, linear.row_lower, linear.row_upper)[rows]
    given = combined[columns] @ np.where(combined > 0, linear.column_upper, linear.column_lower)[columns]
    return bool(asked > given)
