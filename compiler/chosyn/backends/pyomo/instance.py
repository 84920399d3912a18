"""Any Pyomo model as an Instance."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any

import numpy as np
import pyomo.core as pyo

from chosyn.backends.pyomo.reader import Reader, Sums
from chosyn.instance.matrix import Matrix
from chosyn.instance.model import Block, Instance, Key, Layer, OrderedSet, Terms
from chosyn_dsl.arrays import Floats, Ints
from chosyn_dsl.diagnostics import ModelError, NotSupportedError
from chosyn_dsl.frozen import frozen

_UNDERSTOOD = {pyo.Block, pyo.Constraint, pyo.Objective, pyo.SOSConstraint, pyo.Suffix}


@frozen
class Translation:
    instance: Instance
    variables: list[Any]
    constraints: list[Any]
    row_constants: Floats
    """Moved from each constraint's body to its bounds."""


def from_pyomo(model: Any, variables: Iterable[Any] = (), intermediates: Iterable[Any] = ()) -> Translation:
    """Columns are `variables`, then any others in use. Naming `intermediates` in order spares a deep recursion."""
    _require_understood(model)
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) > 1:
        raise ModelError(f"the model has {len(objectives)} active objectives", fix="Deactivate all but one.")
    constraints = list(model.component_data_objects(pyo.Constraint, active=True))
    reader = Reader(variables)
    for expression in intermediates:
        reader.node(expression)
    for constraint in constraints:
        reader.add_output(constraint.body)
    reader.add_output(objectives[0].expr if objectives else 0.0)
    ordered_sets = [
        OrderedSet(
            members.level, np.array([reader.node(v) for v, _ in sorted(members.get_items(), key=lambda m: m[1])])
        )
        for members in model.component_data_objects(pyo.SOSConstraint, active=True)
    ]
    if any(members.kind > 2 for members in ordered_sets):
        raise NotSupportedError("special ordered sets of a type above 2")
    columns, height = reader.variables, len(constraints)
    firsts = np.cumsum([len(columns)] + [len(layer.constants) for layer in reader.layers])
    # Python's negative indices make intermediate value k, which is node -1 - k, count from the end.
    positions = np.array(
        [*range(len(columns)), *(firsts[layer] + row for layer, row in reversed(reader.places))], dtype=np.int64
    )
    whole, constants = _matrix(reader.outputs, len(columns)), np.array(reader.outputs.constants, dtype=float)
    end, cost = whole.starts[height], np.zeros(len(columns))
    cost[whole.columns[end:]] = whole.values[end:]
    instance = Instance(
        name=model.local_name,
        sense="max" if objectives and objectives[0].sense == pyo.maximize else "min",
        cost=cost,
        offset=float(constants[-1]),
        matrix=Matrix(whole.starts[:-1], whole.columns[:end], whole.values[:end], len(columns)),
        row_lower=_numbers((row.lb for row in constraints), -np.inf) - constants[:-1],
        row_upper=_numbers((row.ub for row in constraints), np.inf) - constants[:-1],
        column_lower=_numbers((pyo.value(v) if v.fixed else v.lb for v in columns), -np.inf),
        column_upper=_numbers((pyo.value(v) if v.fixed else v.ub for v in columns), np.inf),
        column_kind=np.array([not v.is_continuous() and not v.fixed for v in columns], dtype=np.uint8),
        start=_numbers((v.value for v in columns), 0.0),
        row_blocks=_blocks(constraints),
        column_blocks=_blocks(columns),
        objective_name=objectives[0].name if objectives else "objective",
        terms=_terms(reader.outputs, positions),
        layers=[
            Layer(np.array(sums.constants, dtype=float), _matrix(sums, int(first)), _terms(sums, positions))
            for sums, first in zip(reader.layers, firsts, strict=False)
        ],
        ordered_sets=ordered_sets,
    )
    return Translation(instance, columns, constraints, constants[:-1])


def _require_understood(model: Any) -> None:
    """Solving without a disjunction or a logical constraint would answer another question."""
    for component in model.component_objects(active=True):
        if component.ctype not in _UNDERSTOOD and hasattr(component, "deactivate"):
            raise NotSupportedError(
                f"the Pyomo component '{component.name}' of type {component.ctype.__name__}",
                fix="Apply the Pyomo transformation that turns it into constraints.",
            )


def _numbers(values: Iterable[float | None], absent: float) -> Floats:
    return np.array([absent if value is None else value for value in values], dtype=float)


def _matrix(sums: Sums, width: int) -> Matrix:
    entries = np.array(sums.entries, dtype=float).reshape(-1, 3)
    places = entries[:, :2].astype(np.int64)
    return Matrix.from_entries(places[:, 0], places[:, 1], entries[:, 2], len(sums.constants), width)


def _terms(sums: Sums, positions: Ints) -> list[Terms]:
    groups = []
    for pattern, members in sums.terms.items():
        rows, weights, inputs, constants = zip(*members, strict=True)
        nodes = positions[np.array(inputs, dtype=np.int64).T]
        groups.append(Terms(pattern, np.array(rows), np.array(weights), tuple(nodes), tuple(np.array(constants).T)))
    return groups


def _blocks(members: Sequence[Any]) -> list[Block]:
    blocks, start = [], 0
    for _, run in groupby(members, key=lambda member: id(member.parent_component())):
        blocks.append(_block(list(run), start))
        start += blocks[-1].size
    return blocks


def _block(members: list[Any], start: int) -> Block:
    def keys(offsets: Ints) -> list[Key]:
        indices = (members[offset].index() for offset in offsets)
        return [() if index is None else index if isinstance(index, tuple) else (index,) for index in indices]

    return Block(members[0].parent_component().name, start, len(members), keys)
