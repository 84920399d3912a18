"""A program's objective, equations and variables, typeset."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from markupsafe import Markup

from chosyn.generation.pairing import PAIRED_TYPES
from chosyn.report.mathml import BREAK, Binding, Scope, TooLargeError, Typesetter, is_truth, operator, pieces, word
from chosyn.report.wording import shortened
from chosyn.running.descriptions import description
from chosyn.running.program import Program
from chosyn.symbols.symbol import Symbol
from chosyn_dsl.frozen import frozen
from chosyn_dsl.tree.build import negated
from chosyn_dsl.tree.declarations import DeclareObjective, DeclareVariable, DefineEquation, Match
from chosyn_dsl.tree.expressions import Add, Expr, If, Indexing, Number
from chosyn_dsl.tree.scripts import HIDDEN_PREFIX, SET_ROW_PREFIX

_MOST_STATEMENTS = 300
_PAIRED_WITH = BREAK + Markup('<mo lspace="0.9em" rspace="0.9em">⊥</mo>')


@frozen
class Statement:
    name: str
    text: str
    formula: Markup | str
    """The source line, where the formula is too large to typeset."""
    remark: str = ""


@frozen
class Formulation:
    statements: Sequence[Statement]
    left_out: int
    has_pairs: bool


def formulation(program: Program, states_objective: bool = True) -> Formulation:
    runtime = program.runtime
    symbols, request = runtime.symbols, runtime.last_request
    variables = frozenset(symbol.name for symbol in symbols.of_kind("variable"))
    solved = {symbol.name for symbol in request.equations} if request else None
    equations = [symbol for symbol in symbols.of_kind("equation") if symbol.definition]
    sides = {symbol.definition.complements: symbol for symbol in equations if symbol.definition}
    sides.pop("", None)
    is_paired = request is not None and request.declared_type in PAIRED_TYPES
    matches = {match.equation: match for match in request.matches} if request and is_paired else {}

    def statement(symbol: Symbol, write: Callable[[Typesetter, Symbol], Markup], remark: str) -> Statement:
        try:
            formula: Markup | str = pieces(write(Typesetter(runtime.labels, variables), symbol))
        except (TooLargeError, RecursionError):
            formula = shortened((symbol.definition or symbol.declaration).span.line_text.strip(), 200)
            remark = f"{remark}; too large to typeset".lstrip("; ")
        name = symbol.name.removeprefix(SET_ROW_PREFIX).removeprefix(HIDDEN_PREFIX)
        return Statement(name, description(symbol), formula, remark)

    def candidates() -> Iterator[tuple[Symbol, Callable[[Typesetter, Symbol], Markup], str]]:
        chosen = request.objective if request else None
        if request and chosen and chosen.kind == "variable" and states_objective:
            yield chosen, partial(_objective_variable, request.sense), ""
        for symbol in symbols.of_kind("objective"):
            yield symbol, _objective, "not the one optimised" * bool(states_objective and request and symbol != chosen)
        for symbol in symbols.of_kind("variable"):
            if symbol.formula:
                yield symbol, _defined_variable, ""
        for symbol in equations:
            remark = "not in this solve" * (solved is not None and symbol.name not in solved)
            if symbol.name in matches:
                yield symbol, partial(_matched_equation, matches[symbol.name]), remark
            elif symbol.name in sides:
                yield symbol, partial(_complements, sides[symbol.name]), remark
            elif symbol.definition and not symbol.definition.complements:
                yield symbol, _equation, remark
        for symbol in symbols.of_kind("variable"):
            if program.family == "ampl" and not symbol.formula and any(_bounds(symbol)):
                yield symbol, _bounded_variable, ""

    found = list(candidates())
    statements = [statement(*one) for one in found[:_MOST_STATEMENTS]]
    return Formulation(statements, len(found) - len(statements), bool(matches or sides))


def _for_all(formula: Markup, scope: Scope) -> Markup:
    if not any(scope):
        return formula
    opening = Markup("<mo>∀</mo>") if scope.members else word("if ")
    return formula + BREAK + Markup('<mspace width="1.5em"></mspace>') + opening + scope.in_line


def _indexing(symbol: Symbol) -> Indexing:
    return symbol.declaration.indexing or Indexing(symbol.declaration.span)


def _objective_variable(sense: str, setter: Typesetter, symbol: Symbol) -> Markup:
    return word(f"{sense}imise  ") + setter.symbol(symbol.name)


def _objective(setter: Typesetter, symbol: Symbol) -> Markup:
    declaration = symbol.declaration
    assert isinstance(declaration, DeclareObjective)
    with setter.ranging(_indexing(symbol)) as scope:
        body = setter.expression(declaration.body or Number(declaration.span, 0))
        return _for_all(word(f"{declaration.sense}imise  ") + body, scope)


def _defined_variable(setter: Typesetter, symbol: Symbol) -> Markup:
    assert symbol.formula
    with setter.ranging(indexing := _indexing(symbol)) as scope:
        sides = setter.symbol(symbol.name, indexing.key), setter.expression(symbol.formula, Binding.SUM)
        return _for_all(operator("=").join(sides), scope)


def _bounds(symbol: Symbol) -> list[Expr | None]:
    bounds = (symbol.declaration.defaults.get(side) for side in ("lower", "upper"))
    return [
        bound if isinstance(bound, Expr) and not (isinstance(bound, Number) and math.isinf(bound.value)) else None
        for bound in bounds
    ]


def _bounded_variable(setter: Typesetter, symbol: Symbol) -> Markup:
    assert isinstance(symbol.declaration, DeclareVariable)
    with setter.ranging(indexing := _indexing(symbol)) as scope:
        formula = _between(setter, setter.symbol(symbol.name, indexing.key), *_bounds(symbol))
        return _for_all(formula + word(", integer") * (symbol.declaration.type in ("integer", "binary")), scope)


def _between(setter: Typesetter, body: Markup, lower: Expr | None, upper: Expr | None) -> Markup:
    low, high = (setter.expression(bound, Binding.SUM) if bound else Markup() for bound in (lower, upper))
    if low and high and low != high:
        return (BREAK + operator("≤")).join([low, body, high])
    return body + BREAK + _relation(lower, upper) + (low or high) if low or high else body


def _relation(lower: Expr | None, upper: Expr | None) -> Markup:
    return operator("=" if lower and upper else "≥" if lower else "≤")


def _condition(setter: Typesetter, definition: DefineEquation, is_flipped: bool = False) -> Markup:
    """With no bound, only the body."""
    body, lower, upper = definition.body, definition.lower, definition.upper
    if isinstance(body, If) and is_truth(body) and isinstance(lower, Number) and lower.value == 1 and not upper:
        return setter.truth(body)  # a logical constraint
    bounds = [bound for bound in (lower, upper) if bound]
    compares_sides = bool(bounds) and all(isinstance(bound, Number) and bound.value == 0 for bound in bounds)
    if compares_sides and isinstance(body, Add) and body.signs == (1, -1):
        sides = [setter.expression(side, Binding.SUM) for side in body.terms]
        relation = _relation(upper, lower) if is_flipped else _relation(lower, upper)
        return (BREAK + relation).join(reversed(sides) if is_flipped else sides)
    if is_flipped:
        body, lower, upper = negated(body), upper and negated(upper), lower and negated(lower)
    return _between(setter, setter.expression(body, Binding.SUM), lower, upper)


def _equation(setter: Typesetter, symbol: Symbol) -> Markup:
    definition = symbol.definition
    assert definition
    with setter.ranging(definition.indexing) as scope:
        remark = word("  (unrestricted)") * (not definition.lower and not definition.upper)
        return _for_all(_condition(setter, definition) + remark, scope)


def _matched_equation(match: Match, setter: Typesetter, symbol: Symbol) -> Markup:
    definition = symbol.definition
    assert definition
    with setter.ranging(definition.indexing) as scope:
        partners = word(" or ").join(setter.symbol(name, definition.key) for name in match.variables)
        return _for_all(_condition(setter, definition, match.flipped) + _PAIRED_WITH + partners, scope)


def _complements(bounded: Symbol, setter: Typesetter, symbol: Symbol) -> Markup:
    assert symbol.definition and bounded.definition
    sides = [symbol.definition, bounded.definition][:: -1 if bounded.name.endswith(".L") else 1]
    with setter.ranging(symbol.definition.indexing) as scope:
        return _for_all(_PAIRED_WITH.join(_condition(setter, side) for side in sides), scope)
