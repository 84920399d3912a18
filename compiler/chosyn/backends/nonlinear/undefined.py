"""Which equation cannot be evaluated at a point, and which variables are to blame."""

from typing import TYPE_CHECKING

import numpy as np

from chosyn.backends.nonlinear.graph import term_values
from chosyn.instance.model import Instance, block_of, member_name
from chosyn_dsl.arrays import Bools, Floats
from chosyn_dsl.diagnostics import ModelError

if TYPE_CHECKING:
    from chosyn.backends.nonlinear.derivatives import Derivatives

_NAMED_VARIABLES = 3


class UndefinedPointError(Exception):
    """No start was found at which the functions have values. Whoever knows the user's names words the message."""

    def __init__(self, point: Floats) -> None:
        super().__init__("the model cannot be evaluated at its starting point")
        self.point = point


def undefined_outputs(derivatives: "Derivatives", point: Floats, movable: Bools) -> Bools:
    """The rows, then the objective, that lack a value or a derivative by a movable column."""
    undefined = ~np.isfinite(derivatives.outputs(point))
    steep = ~np.isfinite(derivatives.jacobian(point)) & movable[derivatives.jacobian_columns]
    undefined[derivatives.jacobian_rows[steep]] = True
    return undefined


def blamed_columns(derivatives: "Derivatives", point: Floats, outputs: Bools) -> Bools:
    """The columns that feed the undefined terms of these outputs."""
    graph, values = derivatives.graph, derivatives.node_values(point)
    blamed = np.zeros(graph.size, dtype=bool)
    steep = ~np.isfinite(derivatives.jacobian(point)) & outputs[derivatives.jacobian_rows]
    blamed[derivatives.jacobian_columns[steep]] = True
    blamed[graph.first_output :] = outputs & ~np.isfinite(values[graph.first_output :])
    for stage in reversed(graph.stages):
        # A node that has a value is blamed for what that value is, as the sum in log(x + y) is: all of it counts.
        at_fault, whole = blamed[stage.nodes], np.isfinite(values[stage.nodes])
        linear = at_fault[stage.rows] & (whole[stage.rows] | ~np.isfinite(values[stage.inputs]))
        blamed[stage.inputs[linear]] = True
        for terms in stage.terms:
            with np.errstate(all="ignore"):
                chosen = at_fault[terms.rows] & (whole[terms.rows] | ~np.isfinite(term_values(terms, values)))
            for nodes in terms.inputs:
                blamed[nodes[chosen]] = True
    return blamed[: graph.column_count]


def undefined_error(instance: Instance, point: Floats) -> ModelError:
    from chosyn.backends.nonlinear.derivatives import Derivatives

    derivatives, point = Derivatives(instance), point[: instance.column_count]
    movable = instance.column_lower < instance.column_upper
    row = int(np.argmax(undefined_outputs(derivatives, point, movable)))
    columns = np.flatnonzero(blamed_columns(derivatives, point, np.arange(instance.row_count + 1) == row))
    if row == instance.row_count:
        subject, span = f"the objective '{instance.objective_name}'", None
    else:
        subject, span = f"equation {member_name(instance.row_blocks, row)}", block_of(instance.row_blocks, row).span
    fault = "has no finite derivative" if np.isfinite(derivatives.outputs(point)[row]) else "cannot be evaluated"
    if not len(columns):
        return ModelError(f"{subject} {fault}", span, "Check the data that it uses.")
    names = [member_name(instance.column_blocks, column) for column in columns[:_NAMED_VARIABLES]]
    where = ", ".join(f"{name} = {point[column]:.6g}" for name, column in zip(names, columns, strict=False))
    if movable[columns].any():
        first = member_name(instance.column_blocks, columns[movable[columns]][0])
        fix = f"Give {first} bounds or a starting value that keep divisors nonzero and logarithms and roots defined."
    else:
        fix = f"Fix {names[0]} at another value, or leave the term out with a condition."
    return ModelError(f"{subject} {fault} at {where}, nor at any other start that was tried", span, fix)
