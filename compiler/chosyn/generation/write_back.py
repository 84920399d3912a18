"""Storing a solution in the program's variables and equations."""

from collections.abc import Mapping, Sequence

from chosyn.generation.generator import Generated
from chosyn.instance.solution import Solution
from chosyn.symbols.fields import Field
from chosyn.symbols.symbol import Symbol
from chosyn.symbols.table import SymbolTable
from chosyn_dsl.arrays import Floats, Ints

Arrays = Mapping[str, Floats | None]
Place = tuple[Symbol, Ints, int]
"""A symbol, the slots of its members in the model, and where they start in the solution's arrays."""

WORTH_BULK = 50


def store_solution(symbols: SymbolTable, generated: Generated, solution: Solution) -> None:
    instance = generated.instance
    of_columns = {"level": solution.column_levels, "marginal": solution.column_marginals, **solution.column_details}
    _store(symbols, [(columns.symbol, columns.slots, columns.start) for columns in generated.columns], of_columns)
    of_rows = {"level": solution.row_levels, "marginal": solution.row_marginals, **solution.row_details}
    of_rows |= {"lower": instance.row_lower, "upper": instance.row_upper}
    places = [
        (rows.symbol, rows.symbol.keys.add(rows.key, block.size), block.start)
        for rows, block in zip(generated.rows, instance.row_blocks, strict=True)
        if rows.symbol
    ]
    _store(symbols, places, of_rows)


def _store(symbols: SymbolTable, places: Sequence[Place], arrays: Arrays) -> None:
    for attribute, values in arrays.items():
        if values is not None:
            _store_values(places, attribute, values)
        elif attribute == "marginal":  # those of an earlier solve must not pass for this one's
            for symbol, slots, _ in places:
                if attribute in symbol.fields:
                    symbol.field(attribute).store(slots, 0.0)
    for symbol, _, _ in places:
        symbols.touch(symbol)


def _store_values(places: Sequence[Place], attribute: str, values: Floats) -> None:
    """A written-out model has tens of thousands of scalars, which get their first field together."""
    new_scalars: dict[Symbol, int] = {}
    for symbol, slots, start in places:
        if len(slots) != 1:
            symbol.field(attribute).store(slots, values[start : start + len(slots)] + 0.0)
        elif len(places) < WORTH_BULK or symbol.keys.dimension or attribute in symbol.fields:
            symbol.field(attribute).store(slots.item(), values[start] + 0.0)
        else:
            new_scalars[symbol] = start
    if new_scalars:
        fields = Field.each_holding(values[list(new_scalars.values())] + 0.0)
        for symbol, field in zip(new_scalars, fields, strict=True):
            symbol.fields[attribute] = field
