"""From an instance with terms to one in which rows and binaries take their place."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from chosyn.backends.reformulate.extension import Extension
from chosyn.backends.reformulate.implied_bounds import LARGEST_USABLE, propagated_bounds
from chosyn.backends.reformulate.logic import gates
from chosyn.backends.reformulate.logic.affine import Affine, node_value
from chosyn.backends.reformulate.logic.circuit import Circuit, NoExactFormError
from chosyn.backends.reformulate.logic.encoding import Encoder, Encoding
from chosyn.backends.reformulate.logic.translation import translate
from chosyn.backends.reformulate.switches import is_integer
from chosyn.instance.matrix import Matrix
from chosyn.instance.model import ColumnKind, Instance, OrderedSet, Pattern, Terms
from chosyn_dsl.frozen import frozen


@frozen
class Assembled:
    instance: Instance
    unbounded_column: int | None
    """A column whose lack of a bound made an indicator necessary."""
    uses_gap: bool


def assemble(instance: Instance, keeps_curves: bool) -> Assembled:
    lower, upper = propagated_bounds(instance)
    is_whole = is_integer(instance) | ((lower == upper) & (lower == np.round(lower)))
    circuit = Circuit(zip(lower.tolist(), upper.tolist(), strict=True), is_whole.tolist(), keeps_curves)
    encoder, additions = Encoder(circuit), translate(instance, circuit)
    row_lower, row_upper = instance.row_lower.copy(), instance.row_upper.copy()
    for row, value in list(additions.items()):
        if row == instance.row_count:
            encoder.hold_up(value if instance.sense == "min" else -value)
            continue
        least, most = float(row_lower[row]), float(row_upper[row])
        has_linear_part = instance.matrix.starts[row] < instance.matrix.starts[row + 1]
        for excess in [least - value] * math.isfinite(least) + [value - most] * math.isfinite(most):
            if has_linear_part or not _is_logical(circuit, value):
                encoder.hold_up(excess)
            else:
                encoder.enforce(circuit.not_positive(excess))
                row_lower[row], row_upper[row] = -np.inf, np.inf
                additions.pop(row, None)
    encoding = encoder.finish()
    bare = replace(instance, terms=(), layers=(), row_lower=row_lower, row_upper=row_upper)
    lowered = _Writer(bare, circuit).instance(additions, encoding)
    unbounded = _unbounded_column(circuit, encoding.unbounded[0]) if encoding.unbounded else None
    return Assembled(lowered, unbounded, encoding.uses_gap)


def _is_logical(circuit: Circuit, value: Affine) -> bool:
    """Whether it only counts truths. Such a row is stated afresh, since `a and b` then needs no binary at all."""
    return all(map(circuit.is_binary, value.nodes))


def _unbounded_column(circuit: Circuit, value: Affine) -> int:
    """The column that does most to let the value rise."""

    def reach(entry: tuple[int, float]) -> float:
        return min(circuit.range(Affine((entry,)))[1], 2 * LARGEST_USABLE)

    node, _ = max(value.weights, key=reach)
    while node in circuit.gates:
        inner = [node for operand in circuit.gates[node].operands for node in operand.nodes]
        node = max(inner, key=lambda node: max(map(abs, circuit.ranges[node])))
    return node


class _Writer:
    """Gives a column to each node that a row mentions."""

    def __init__(self, instance: Instance, circuit: Circuit) -> None:
        self._instance, self._circuit = instance, circuit
        self._extension = Extension(instance, "logic")
        self._columns: dict[int, int] = {}
        self._entries: list[tuple[int, int, float]] = []
        self._curves: dict[Pattern, list[tuple[int, float, list[int], list[float]]]] = defaultdict(list)

    def instance(self, additions: Mapping[int, Affine], encoding: Encoding) -> Instance:
        old, new_rows = self._instance, [*encoding.inequalities, *encoding.equations]
        height = old.row_count + len(new_rows)
        for number in range(len(new_rows)):
            self._extension.row([], [], -np.inf if number < len(encoding.inequalities) else 0, 0)
        placed = {height if row == old.row_count else row: value for row, value in additions.items()}
        placed.update(enumerate(new_rows, old.row_count))
        constants = np.zeros(height + 1)
        for row, value in placed.items():
            constants[row] = value.constant
            self._place(row, value)
        for pair in encoding.indicators:
            self._extension.ordered_sets.append(OrderedSet(1, np.array([self._column(node) for node in pair])))
        built, entries = self._extension.build(), np.array(self._entries).reshape(-1, 3)
        if not (np.isfinite(constants).all() and np.isfinite(entries).all()):
            raise NoExactFormError("an infinite value under a condition")
        rows, columns, values = entries[:, 0].astype(np.int64), entries[:, 1].astype(np.int64), entries[:, 2]
        in_rows = rows < height
        matrix = Matrix.from_entries(
            np.concatenate([old.matrix.entry_rows(), rows[in_rows]]),
            np.concatenate([old.matrix.columns, columns[in_rows]]),
            np.concatenate([old.matrix.values, values[in_rows]]),
            height,
            built.column_count,
        )
        return replace(
            built,
            matrix=matrix,
            cost=built.cost + np.bincount(columns[~in_rows], values[~in_rows], built.column_count),
            offset=built.offset + float(constants[-1]),
            row_lower=built.row_lower - constants[:-1],
            row_upper=built.row_upper - constants[:-1],
            terms=[_terms(pattern, members) for pattern, members in self._curves.items()],
        )

    def _place(self, row: int, value: Affine) -> None:
        for node, weight in value.weights:
            gate = self._circuit.gates.get(node)
            if isinstance(gate, gates.Curve):
                self._place_curve(row, weight, gate)
            else:
                self._entries.append((row, self._column(node), weight))

    def _place_curve(self, row: int, weight: float, curve: gates.Curve) -> None:
        inputs: list[int] = []
        constants: list[float] = []
        leaves: list[Pattern] = []
        for operand in curve.operands:
            if operand.weights:
                leaves.append(("x", len(inputs)))
                inputs.append(self._column(operand.nodes[0]))
            else:
                leaves.append(("c", len(constants)))
                constants.append(operand.constant)
        self._curves[curve.operation, *leaves].append((row, weight, inputs, constants))

    def _column(self, node: int) -> int:
        if node < self._instance.column_count:
            return node
        if node not in self._columns:
            circuit = self._circuit
            gate, (least, most) = circuit.gates.get(node), circuit.ranges[node]
            if isinstance(gate, gates.Largest | gates.Choice | gates.Copy) and not circuit.is_binary(node):
                # A bound here would take the marginal of the rows that imply it.
                self._columns[node] = self._extension.column(-np.inf, np.inf)
            else:
                kind = ColumnKind.INTEGER if circuit.is_whole(node_value(node)) else ColumnKind.CONTINUOUS
                self._columns[node] = self._extension.column(least, most, kind)
        return self._columns[node]


def _terms(pattern: Pattern, members: list[tuple[int, float, list[int], list[float]]]) -> Terms:
    rows, weights, inputs, constants = map(np.array, zip(*members, strict=True))
    return Terms(pattern, rows, weights, tuple(inputs.T), tuple(constants.T))
