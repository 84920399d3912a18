"""An Instance's functions as a few stages, each of which is evaluated in bulk."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from chosyn.backends.nonlinear.patterns import interpret, merged, operation_count, renumbered
from chosyn.backends.nonlinear.places import Places
from chosyn.instance.matrix import Matrix
from chosyn.instance.model import Instance, Pattern, Terms
from chosyn.instance.operations import OPERATIONS
from chosyn_dsl.arrays import Floats, Ints
from chosyn_dsl.frozen import frozen

# The cost of symbolic differentiation grows steeply with a pattern's size, so long patterns are cut into pieces that
# the chain rule joins. Small pieces recur; large ones pay only when they are evaluated for many terms.
_MANY_TERMS = 1000
_OPERATIONS_FOR_MANY, _OPERATIONS_FOR_FEW = 12, 4


class Group:
    """Terms of one pattern, ready to be evaluated many times."""

    def __init__(self, terms: Terms) -> None:
        self.terms, self.rows, self.inputs = terms, Places(terms.rows), list(map(Places, terms.inputs))

    def arguments(self, values: Floats) -> list[Floats]:
        """The inputs, then the constants."""
        return [*(nodes.read(values) for nodes in self.inputs), *self.terms.constants]

    def add_values(self, totals: Floats, values: Floats) -> None:
        terms, inputs = self.terms, [nodes.read(values) for nodes in self.inputs]
        self.rows.add(totals, terms.weights * interpret(terms.pattern, OPERATIONS, inputs, terms.constants))


@frozen
class Stage:
    """Nodes that depend only on earlier stages: constant + linear entries + terms. Rows are offsets in `nodes`."""

    nodes: Ints
    constant: Floats
    rows: Ints
    inputs: Ints
    coefficients: Floats
    terms: Sequence[Terms]

    @cached_property
    def node_places(self) -> Places:
        return Places(self.nodes)

    @cached_property
    def groups(self) -> list[Group]:
        return list(map(Group, self.terms))

    @cached_property
    def _linear_places(self) -> tuple[Places, Places]:
        return Places(self.rows), Places(self.inputs)

    def evaluate(self, values: Floats) -> Floats:
        result, (rows, inputs) = np.zeros(len(self.nodes)), self._linear_places
        rows.add(result, self.coefficients * inputs.read(values))
        result += self.constant
        for group in self.groups:
            group.add_values(result, values)
        return result


def term_values(terms: Terms, values: Floats) -> Floats:
    return interpret(terms.pattern, OPERATIONS, [values[nodes] for nodes in terms.inputs], terms.constants)


class Graph:
    """Nodes are the columns, the layers' values, the pieces of long patterns, the rows and last the objective."""

    def __init__(self, instance: Instance) -> None:
        self.column_count = instance.column_count
        self.size = self.column_count + sum(len(layer.constant) for layer in instance.layers)
        self._depth = np.zeros(self.size, dtype=np.int64)
        self._at_depth: dict[int, list[Stage]] = defaultdict(list)
        first = self.column_count
        for layer in instance.layers:
            nodes = np.arange(first, first + len(layer.constant))
            self._place(_stage(nodes, layer.constant, layer.matrix, self._shortened(layer.terms)))
            first += len(nodes)
        outputs = self._output_stage(instance)
        self.stages = [*(_joined(self._at_depth[depth]) for depth in sorted(self._at_depth)), outputs]
        self.first_output = int(outputs.nodes[0])

    def values(self, point: Floats) -> Floats:
        """The value of every node; NaN or infinite where it is undefined."""
        values = np.empty(self.size)
        values[: self.column_count] = point
        with np.errstate(all="ignore"):
            for stage in self.stages:
                stage.node_places.write(values, stage.evaluate(values))
        return values

    def _output_stage(self, instance: Instance) -> Stage:
        terms, matrix, priced = self._shortened(instance.terms), instance.matrix, np.flatnonzero(instance.cost)
        return Stage(
            self._new_nodes(instance.row_count + 1),
            np.append(np.zeros(instance.row_count), instance.offset),
            np.concatenate([matrix.entry_rows(), np.full(len(priced), instance.row_count)]),
            np.concatenate([matrix.columns, priced]),
            np.concatenate([matrix.values, instance.cost[priced]]),
            terms,
        )

    def _new_nodes(self, count: int) -> Ints:
        self.size += count
        if self.size > len(self._depth):
            self._depth = np.concatenate([self._depth, np.zeros(self.size, dtype=np.int64)])
        return np.arange(self.size - count, self.size)

    def _place(self, stage: Stage) -> None:
        read = [stage.inputs, *(nodes for terms in stage.terms for nodes in terms.inputs)]
        depth = 1 + max(int(self._depth[nodes].max(initial=0)) for nodes in read)
        self._depth[stage.nodes] = depth
        self._at_depth[depth].append(stage)

    def _shortened(self, groups: Sequence[Terms]) -> list[Terms]:
        return merged(map(self._cut, merged(groups)))

    def _cut(self, terms: Terms) -> Terms:
        count, inputs = len(terms.rows), list(terms.inputs)
        limit = _OPERATIONS_FOR_MANY if count >= _MANY_TERMS else _OPERATIONS_FOR_FEW

        def shorten(pattern: Pattern) -> Pattern:
            if operation_count(pattern) <= limit:
                return pattern
            operands = list(map(shorten, pattern[1:]))
            while sum(sizes := list(map(operation_count, operands))) >= limit:
                longest = sizes.index(max(sizes))
                piece = Terms(operands[longest], np.arange(count), np.ones(count), tuple(inputs), terms.constants)
                inputs.append(self._new_nodes(count))
                none = np.zeros(0, dtype=np.int64)
                self._place(Stage(inputs[-1], np.zeros(count), none, none, np.zeros(0), [renumbered(piece)]))
                operands[longest] = ("x", len(inputs) - 1)
            return (pattern[0], *operands)

        return replace(terms, pattern=shorten(terms.pattern), inputs=tuple(inputs))


def _stage(nodes: Ints, constant: Floats, matrix: Matrix, terms: list[Terms]) -> Stage:
    return Stage(nodes, constant, matrix.entry_rows(), matrix.columns.astype(np.int64), matrix.values, terms)


def _joined(stages: list[Stage]) -> Stage:
    if len(stages) == 1:
        return stages[0]
    placed = list(zip(np.cumsum([0] + [len(stage.nodes) for stage in stages[:-1]]), stages, strict=True))
    return Stage(
        np.concatenate([stage.nodes for stage in stages]),
        np.concatenate([stage.constant for stage in stages]),
        np.concatenate([stage.rows + first for first, stage in placed]),
        np.concatenate([stage.inputs for stage in stages]),
        np.concatenate([stage.coefficients for stage in stages]),
        merged(replace(terms, rows=terms.rows + first) for first, stage in placed for terms in stage.terms),
    )


def evaluate(instance: Instance, point: Floats) -> tuple[Floats, float]:
    """The level of every row, and the objective."""
    if not instance.terms:
        return instance.matrix @ point, float(instance.offset + instance.cost @ point)
    graph = Graph(instance)
    outputs = graph.values(point)[graph.first_output :]
    return outputs[:-1], float(outputs[-1])
