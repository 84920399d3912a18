"""Storing the answer of a GAMS solve, at once or when its handle is collected."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from chosyn.generation.columns import Columns
from chosyn.generation.generator import Generated
from chosyn.generation.request import Request
from chosyn.indexing.keys import KeyIndex
from chosyn.instance.model import Instance
from chosyn.instance.solution import SOLVED, Solution
from chosyn.statements.declaring import erase_records
from chosyn.statements.runtime import Runtime
from chosyn.statements.solving.cycle import store_answer
from chosyn.statements.solving.gams_results import store_results
from chosyn.statements.solving.gams_settings import setting
from chosyn.symbols.symbol import Symbol
from chosyn_dsl.arrays import Ints
from chosyn_dsl.frozen import frozen

_MERGE, _CLEAR = 1, 2


@frozen
class Answer:
    model: Symbol
    request: Request
    generated: Generated
    solution: Solution
    results: Mapping[str, float]
    column_keys: Sequence[KeyIndex]
    """What each variable's slots meant at the solve. The program may clear a variable before it collects a handle."""

    @staticmethod
    def of(
        model: Symbol, request: Request, generated: Generated, solution: Solution, results: Mapping[str, float]
    ) -> "Answer":
        keys = [columns.symbol.keys for columns in generated.columns]
        return Answer(model, request, generated, solution, results, keys)


def store_gams_answer(runtime: Runtime, answer: Answer) -> None:
    model, solution = answer.model, answer.solution
    columns = list(map(_with_present_slots, answer.generated.columns, answer.column_keys))
    generated = replace(answer.generated, columns=columns)
    is_solved = solution.status in SOLVED
    if is_solved and (solve_opt := setting(runtime, "solveopt", model)) != _MERGE:
        _erase_other_records(runtime, answer.request, generated, clears=solve_opt == _CLEAR)
    if is_solved and (tolerance := setting(runtime, "tolproj", model)):
        solution = _projected(solution, generated.instance, tolerance)
    store_results(runtime, model, answer.results)
    store_answer(runtime, generated, solution)
    if is_solved and (save_point := setting(runtime, "savepoint", model)):
        from chosyn.statements.transfers.gdx import write_records_at

        is_numbered = save_point in (2, 4)
        number = f"{answer.results['number']:.0f}" if is_numbered else ""
        write_records_at(runtime, f"{model.name}_p{number}.gdx", _slots_in_model(generated))


def _with_present_slots(columns: Columns, keys: KeyIndex) -> Columns:
    if columns.symbol.keys is keys:
        return columns
    return replace(columns, slots=columns.symbol.keys.add(keys.columns(columns.slots), len(columns.slots)))


def _slots_in_model(generated: Generated) -> dict[Symbol, Ints]:
    of_rows = {rows.symbol: rows.symbol.keys.add(rows.key, rows.form.size) for rows in generated.rows if rows.symbol}
    return {columns.symbol: columns.slots for columns in generated.columns} | of_rows


def _erase_other_records(runtime: Runtime, request: Request, generated: Generated, clears: bool) -> None:
    """'replace' acts on the variables that have a column, and 'clear' on all that the equations mention."""
    in_model = _slots_in_model(generated)
    affected = {*request.equations, *in_model}
    if clears:
        mentioned = (name for symbol in request.equations if symbol.definition for name in symbol.definition.symbols)
        affected |= {symbol for symbol in map(runtime.symbols.__getitem__, mentioned) if symbol.kind == "variable"}
    for symbol in affected:
        others = np.setdiff1d(symbol.given_slots(), in_model.get(symbol, []))
        if request.holds_fixed and symbol.kind == "variable":
            # These took part in the solve, although as constants.
            lower, upper = (runtime.evaluator.lookup.at_slots(symbol, side, others) for side in ("lower", "upper"))
            others = others[lower != upper]
        erase_records(runtime, symbol, others)


def _projected(solution: Solution, instance: Instance, tolerance: float) -> Solution:
    levels = solution.column_levels
    if levels is None:
        return solution
    for bound in (instance.column_lower, instance.column_upper):
        levels = np.where(np.abs(levels - bound) <= tolerance, bound, levels)
    return replace(solution, column_levels=levels)
