"""Generating one Instance."""

import time
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from chosyn.evaluation.evaluator import Evaluator
from chosyn.generation.assembly import intermediate_layers, linear_matrix, nonlinear_terms
from chosyn.generation.columns import ColumnData, Columns, Numbering
from chosyn.generation.equations import Equations, Observer
from chosyn.generation.pairing import with_pairs
from chosyn.generation.problem import Problem
from chosyn.generation.request import Request
from chosyn.generation.reuse import Fresh
from chosyn.generation.rows import Rows
from chosyn.generation.validation import check_declared_type, check_numbers
from chosyn.indexing.codes import Codes
from chosyn.indexing.frame import Frame
from chosyn.instance.model import Block, Instance, Key, PiecewiseLinear
from chosyn_dsl.arrays import Ints
from chosyn_dsl.diagnostics import ModelError
from chosyn_dsl.frozen import frozen
from chosyn_dsl.labels import Labels


@frozen
class Generated:
    instance: Instance
    rows: Sequence[Rows]
    columns: Sequence[Columns]
    seconds: float = 0.0


def generate(
    evaluator: Evaluator, request: Request, problem: Problem, observe: Observer, source: Fresh | None = None
) -> Generated:
    began = time.perf_counter()
    if source is None or request.holds_fixed:  # a kept form follows the data, but not the bounds
        source = Fresh(evaluator)
    equations = Equations(evaluator, request, problem, source)
    objective = equations.objective()
    equations.generate(observe)
    algebra, rows = equations.algebra, equations.rows
    measured = [(quantity.span, algebra.form(quantity, Frame())) for quantity in request.measured]
    for number, terms in enumerate(algebra.piecewise, 1):
        bound = -terms.link.constants()
        rows.append(Rows(f"_piecewise{number}", terms.span, terms.link, bound, bound))
    for number, (span, form) in enumerate(measured, 1):
        rows.append(Rows(f"_measured{number}", span, form, -form.constants(), -form.constants()))
    rows = [block for block in rows if block.form.size]
    if request.objective not in equations.grouped_variables:
        _require_objective_in_rows(request)
    *starts, height = accumulate((block.form.size for block in rows), initial=0)
    placed = [(start, block.form) for start, block in zip(starts, rows, strict=True) if block.form.parts]
    if equations.grouped:
        start_of = {block.name: start for start, block in zip(starts, rows, strict=True)}
        places = np.array([start_of[block.name] for block in equations.grouped])
        placed.append((0, equations.grouped_form.gathered(places, height)))
    numbering = Numbering(evaluator.symbols, [objective, *(form for _, form in placed), *algebra.piecewise_results()])
    columns = ColumnData(evaluator, numbering, problem, request.relaxes)
    check_declared_type(request.declared_type, request.name, rows, numbering.variables, columns)

    width = numbering.column_count
    terms_of_rows = nonlinear_terms([*placed, (height, objective)], numbering)
    cost = np.zeros(width)
    for part in objective.parts:
        if not part.pattern:
            np.add.at(cost, numbering.positions(*part.inputs[0]), part.weights)
    labels = evaluator.labels
    column_blocks = [_column_block(labels, block) for block in numbering.variables]
    if width > numbering.variable_count:
        column_blocks.append(Block("_piecewise", numbering.variable_count, width - numbering.variable_count, _numbered))
    instance = Instance(
        name=request.name,
        sense=request.sense,
        cost=cost,
        offset=objective.constants().item(0),
        matrix=linear_matrix(placed, numbering, height, width),
        row_lower=np.concatenate([np.empty(0), *(block.lower for block in rows)]),
        row_upper=np.concatenate([np.empty(0), *(block.upper for block in rows)]),
        column_lower=columns.lower,
        column_upper=columns.upper,
        column_kind=columns.kind,
        start=columns.start,
        row_blocks=[_row_block(labels, block, start) for start, block in zip(starts, rows, strict=True)],
        column_blocks=column_blocks,
        objective_name=request.objective.name if request.objective else "objective",
        terms=terms_of_rows,
        layers=intermediate_layers(numbering),
        ordered_sets=columns.ordered_sets,
        piecewise=[
            PiecewiseLinear(
                numbering.start_of(terms.arguments) + row, numbering.start_of(terms.results) + row, *shape, terms.span
            )
            for terms in algebra.piecewise
            for row, shape in enumerate(terms.shapes)
        ],
    )
    for start, block in zip(starts, rows, strict=True):
        block.lower, block.upper = (
            side[start : start + block.form.size] for side in (instance.row_lower, instance.row_upper)
        )
    instance = with_pairs(
        evaluator, instance, rows, numbering.variables, request.declared_type, request.matches, request.span
    )
    check_numbers(instance, request.span)
    return Generated(instance, rows, numbering.variables, time.perf_counter() - began)


def _require_objective_in_rows(request: Request) -> None:
    variable = request.objective
    if variable is None or variable.kind != "variable":
        return
    # Its equation is most often the first or the last.
    definitions = (symbol.definition for symbol in [*request.equations[:1], *reversed(request.equations)])
    if not any(definition and variable.name in definition.symbols for definition in definitions):
        message = f"the objective {variable.name} appears in no equation of the model {request.name}"
        raise ModelError(message, request.span, "Add the equation that defines it to the model's list.")


def _keys(labels: Labels, key: Sequence[Codes], count: int) -> list[Key]:
    return list(zip(*(labels.values(part.array(count)) for part in key), strict=True)) if key else [()] * count


def _numbered(offsets: Ints) -> list[Key]:
    return [(offset + 1,) for offset in offsets.tolist()]


def _row_block(labels: Labels, rows: Rows, start: int) -> Block:
    def keys(offsets: Ints) -> list[Key]:
        return _keys(labels, [part.take(offsets) for part in rows.key], len(offsets))

    return Block(rows.name, start, rows.form.size, keys if rows.symbol else _numbered, rows.span)


def _column_block(labels: Labels, columns: Columns) -> Block:
    symbol, index = columns.symbol, columns.symbol.keys

    def keys(offsets: Ints) -> list[Key]:
        return _keys(labels, index.columns(columns.slots[offsets]), len(offsets))

    return Block(symbol.name, columns.start, len(columns.slots), keys, symbol.declaration.span)
