"""What must hold of a generated model before a solver sees it."""

import math
from collections.abc import Sequence

import numpy as np

from chosyn.generation.columns import ColumnData, Columns
from chosyn.generation.rows import Rows
from chosyn.instance.model import Block, Instance, block_of, member_name
from chosyn_dsl.arrays import Bools, Ints
from chosyn_dsl.diagnostics import ModelError
from chosyn_dsl.source import Span

_NONLINEAR_COUNTERPARTS = {"lp": "nlp", "mip": "minlp", "rmip": "rminlp"}
_DISCRETE_COUNTERPARTS = {"lp": "mip", "qcp": "miqcp", "nlp": "minlp", "dnlp": "minlp", "cns": "minlp"}
_FIX = "Look for NA, UNDF or an infinity in the data behind it."


def is_linear_type(declared: str) -> bool:
    return declared in _NONLINEAR_COUNTERPARTS


def check_declared_type(
    declared: str, model: str, rows: Sequence[Rows], variables: Sequence[Columns], columns: ColumnData
) -> None:
    for block in rows if is_linear_type(declared) else ():
        for part in block.form.parts:
            if part.pattern:
                message = f"the equation {block.name} has a nonlinear term, but {model} is solved as {declared.upper()}"
                fix = f"Solve it using {_NONLINEAR_COUNTERPARTS[declared]}, or write .l where a variable is data."
                raise ModelError(message, part.span, fix)
    if declared in _DISCRETE_COUNTERPARTS:
        is_discrete = (columns.kind != 0) & (columns.lower != columns.upper)
        for block_of_columns in variables if is_discrete.any() else ():
            if is_discrete[block_of_columns.start : block_of_columns.start + len(block_of_columns.slots)].any():
                symbol, better = block_of_columns.symbol, _DISCRETE_COUNTERPARTS[declared]
                message = f"the variable {symbol.name} is discrete, but {model} is solved as {declared.upper()}"
                raise ModelError(
                    message, symbol.declaration.span, f"Solve it using {better}, or r{better} to relax it."
                )


def check_numbers(instance: Instance, span: Span) -> None:
    def require(is_wrong: Bools, blocks: Sequence[Block], what: str, positions: Ints | None = None) -> None:
        if np.count_nonzero(is_wrong):  # several times as fast as any() on a small model, which may be solved often
            position = int(is_wrong.argmax()) if positions is None else int(positions[is_wrong.argmax()])
            if blocks is instance.row_blocks and position == instance.row_count:
                raise ModelError(f"the objective has {what}", span, _FIX)
            raise ModelError(f"{member_name(blocks, position)} has {what}", block_of(blocks, position).span, _FIX)

    rows, columns = instance.row_blocks, instance.column_blocks
    if not math.isfinite(instance.matrix.largest):
        require(
            ~np.isfinite(instance.matrix.values),
            rows,
            "a coefficient that is not a finite number",
            instance.matrix.entry_rows(),
        )
    require(~np.isfinite(instance.cost), columns, "an objective coefficient that is not a finite number")
    for lower, upper, blocks, what in (
        (instance.row_lower, instance.row_upper, rows, "a right-hand side"),
        (instance.column_lower, instance.column_upper, columns, "a bound"),
    ):
        require(
            ~((lower < math.inf) & (upper > -math.inf)),
            blocks,
            f"{what} that is not a number, or that no value can meet",
        )
    for terms in instance.terms:
        for values in (terms.weights, *terms.constants):
            require(np.isnan(values), rows, "a term that is not a number", terms.rows)
    for layer in instance.layers:
        if np.isnan(layer.constant).any() or not np.isfinite(layer.matrix.values).all():
            raise ModelError("a nonlinear term holds something that is not a number", span, _FIX)
    if not math.isfinite(instance.offset):
        raise ModelError("the objective has a constant that is not a finite number", span, _FIX)
