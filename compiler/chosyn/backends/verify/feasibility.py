"""Whether a point satisfies a model, and has the objective that is claimed for it.

A row is judged against its size at the point: the sum of the magnitudes of its terms. No choice of units changes that
test. But in a row whose terms are all rounding noise it means nothing, so a row that fails is judged again with an
allowance that follows the row's natural unit, and is never wider than in the author's units.
"""

from dataclasses import replace

import numpy as np

from chosyn.backends.nonlinear.graph import Graph, term_values
from chosyn.backends.plan.units import Units, has_moderate_numbers, natural_units
from chosyn.backends.reformulate.fixing import fix_decisions
from chosyn.backends.reformulate.scaling import nonlinear_scales
from chosyn.backends.verify.fault import Fault
from chosyn.instance.model import ColumnKind, Instance, block_of, member_name
from chosyn_dsl.arrays import Bools, Floats
from chosyn_dsl.frozen import frozen

FEASIBILITY_TOLERANCE = 1e-6
"""Ten times that of the LP solvers, whose own applies after their scaling."""
_SHARE_OF_EXACT_TERMS = 1e-10
"""The term of a whole number is exact but for rounding, so only this much of it counts towards its row's size."""
_NOISE = 1e-11
_LEAST_MEANT_LIMIT = 1e-15
_ROUNDING_OF_A_UNIT = 1e-8
"""Times a tolerance of 1e-6, this is what a few dozen operations leave of a zero."""


@frozen
class _Outputs:
    """The rows, then the objective."""

    levels: Floats
    sizes: Floats


def violations(levels: Floats, lower: Floats, upper: Floats) -> Floats:
    """How far each level lies outside its bounds; infinite where it is undefined."""
    with np.errstate(invalid="ignore"):
        return np.where(np.isfinite(levels), np.maximum(0.0, np.maximum(lower - levels, levels - upper)), np.inf)


def unheld_beyond(instance: Instance, point: Floats, size: float) -> Bools:
    """The columns that are larger than `size` and have no bound further out."""
    return np.isinf(np.where(point > 0, instance.column_upper, instance.column_lower)) & (abs(point) > size)


def without_noise(values: Floats) -> Floats:
    return np.where(abs(values) < _NOISE, 0.0, values)


def fitting_units(instance: Instance) -> Units:
    if instance.terms:
        return nonlinear_scales(instance)
    if has_moderate_numbers(instance):
        return Units(np.ones(instance.row_count), np.ones(instance.column_count), 1.0)
    return natural_units(instance)


def allowance(units: Floats) -> Floats:
    """What is added to a size, so that noise passes."""
    return np.minimum(units, 1) + _ROUNDING_OF_A_UNIT * units


def feasibility_fault(instance: Instance, point: Floats, objective: float | None, tolerance: float) -> Fault | None:
    if not instance.terms and _fault(instance, without_noise(point), objective, tolerance, None) is None:
        return None
    return _fault(instance, point, objective, tolerance, fitting_units(instance))


def objective_size(instance: Instance, point: Floats) -> float:
    return float(_outputs(instance, point).sizes[-1])


def small_row_units(instance: Instance, point: Floats, tolerance: float) -> Floats:
    """The size of each row that is so small as to miss its own nonzero limit within the allowance; 1 for the rest."""
    outputs = _outputs(instance, point)
    levels = outputs.levels[:-1]
    nearest = np.clip(levels, instance.row_lower, instance.row_upper)
    sizes = outputs.sizes[:-1] + abs(nearest)
    is_missed = abs(levels - nearest) > 10 * tolerance * sizes
    return np.where(is_missed & (abs(nearest) > _LEAST_MEANT_LIMIT) & (sizes < 1), sizes, 1.0)


def _fault(
    instance: Instance, point: Floats, objective: float | None, tolerance: float, units: Units | None
) -> Fault | None:
    outputs, nearest = _outputs(instance, point), _nearest_allowed(instance, point)
    row_misses = violations(outputs.levels[:-1], instance.row_lower, instance.row_upper)
    loss = 0.0 if objective is None else (outputs.levels[-1] - objective) * (1 if instance.sense == "min" else -1)
    misses = np.concatenate([row_misses, [loss], abs(point - nearest)])
    sizes = np.concatenate([outputs.sizes, np.where(instance.column_kind == 0, abs(nearest), 1.0)])
    if units is not None:
        sizes += allowance(np.concatenate([_row_units(instance, units), [units.objective], units.columns]))
    passes = (misses <= tolerance * sizes) & (misses < np.inf)
    if passes.all():
        return None
    with np.errstate(all="ignore"):
        excesses = np.where(passes, 0, np.nan_to_num(misses / (tolerance * sizes), nan=np.inf))
    worst = int(np.argmax(excesses))
    return replace(_described(instance, worst, misses[worst]), excess=float(excesses[worst]))


def _row_units(instance: Instance, units: Units) -> Floats:
    """A big M makes the unit of its row large, but brings no noise. Only the continuous columns do."""
    if not instance.column_kind.any():
        return units.rows
    matrix, noisiest = instance.matrix, np.ones(instance.row_count)
    noisy_units = np.where(instance.column_kind == ColumnKind.INTEGER, 0.0, units.columns)
    np.maximum.at(noisiest, matrix.entry_rows(), abs(matrix.values) * noisy_units[matrix.columns])
    return np.minimum(units.rows, noisiest)


def _described(instance: Instance, place: int, miss: float) -> Fault:
    """Places count the rows, the objective and then the columns."""
    if place == instance.row_count:
        return Fault(f"has an objective {miss:.3g} worse than it claims", is_feasible=bool(np.isfinite(miss)))
    if place < instance.row_count:
        blocks, subject = instance.row_blocks, "equation"
    else:
        blocks, subject, place = instance.column_blocks, "the domain of", place - instance.row_count - 1
    name = f"{subject} {member_name(blocks, place)}"
    description = f"breaks {name} by {miss:.3g}" if np.isfinite(miss) else f"leaves {name} undefined"
    return Fault(description, is_feasible=False, span=block_of(blocks, place).span)


def _nearest_allowed(instance: Instance, point: Floats) -> Floats:
    """By the bounds, the kinds of the columns and the ordered sets."""
    if not instance.column_kind.any() and not instance.ordered_sets:
        return np.clip(point, instance.column_lower, instance.column_upper)
    decided = fix_decisions(instance, point).start
    is_switched_off = (decided == 0) & (instance.column_kind > 1)
    return np.where(is_switched_off, 0.0, np.clip(decided, instance.column_lower, instance.column_upper))


def _outputs(instance: Instance, point: Floats) -> _Outputs:
    matrix, count = instance.matrix, instance.row_count + 1
    rows, parts, shares = matrix.entry_rows(), matrix.values * point[matrix.columns], instance.cost * point
    levels = np.bincount(rows, parts, count).astype(float, copy=False)
    if instance.column_kind.any():
        parts[instance.column_kind[matrix.columns] == ColumnKind.INTEGER] *= _SHARE_OF_EXACT_TERMS
    sizes = np.bincount(rows, abs(parts), count).astype(float, copy=False)
    levels[-1], sizes[-1] = instance.offset + shares.sum(), abs(instance.offset) + abs(shares).sum()
    if instance.terms:
        graph = Graph(instance)
        values = graph.values(point)
        levels = values[graph.first_output :]
        with np.errstate(all="ignore"):
            for terms in graph.stages[-1].terms:
                np.add.at(sizes, terms.rows, abs(terms.weights * term_values(terms, values)))
    return _Outputs(levels, sizes)
