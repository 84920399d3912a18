"""Generating the objective and all the equations of a model, each in the way that suits it."""

import math
import time
from collections.abc import Callable, Sequence

import numpy as np

from chosyn.evaluation.algebra.builder import Algebra
from chosyn.evaluation.algebra.form import Form
from chosyn.evaluation.evaluator import Evaluator
from chosyn.generation.problem import Problem
from chosyn.generation.request import Request
from chosyn.generation.reuse import Fresh
from chosyn.generation.rows import Rows, generate_rows, naming, without_empty_rows
from chosyn.generation.validation import is_linear_type
from chosyn.generation.written_out import WrittenOut, has_many_terms
from chosyn.indexing.codes import Codes
from chosyn.indexing.frame import Frame
from chosyn.symbols.symbol import Symbol
from chosyn_dsl.special_values import EPS
from chosyn_dsl.tree.expressions import Expr, Label, Number, Ref

Observer = Callable[[Rows, float], None]
"""Hears of each equation's rows, and the seconds that they took."""

# With fewer written-out terms, there are about as many shapes as terms.
WORTH_GROUPING = 200
_UNSET = np.empty(0)


class Equations:
    def __init__(self, evaluator: Evaluator, request: Request, problem: Problem, source: Fresh) -> None:
        self._evaluator, self._request, self._problem, self._source = evaluator, request, problem, source
        self.algebra = Algebra(evaluator, problem.held, self._folds_fixed)
        self.rows: list[Rows] = []
        self.grouped: list[Rows] = []
        """Those of `rows` whose terms are not in their own forms, but in `grouped_form`, which has a row for each."""
        self.grouped_form = Form(0)
        self.grouped_variables: set[Symbol] = set()

    def _folds_fixed(self, symbol: Symbol) -> bool:
        return self._request.holds_fixed and symbol is not self._request.objective

    def _is_unknown(self, symbol: Symbol, key: Sequence[Codes]) -> bool:
        return not self._folds_fixed(symbol) and self._problem.inactive(symbol, key, 1) is None

    def _new_group(self) -> WrittenOut:
        return WrittenOut(self._evaluator, self.algebra, self._is_unknown, is_linear_type(self._request.declared_type))

    def objective(self) -> Form:
        request, symbol = self._request, self._request.objective
        if symbol is None:
            return Form(1)
        with naming(symbol):
            if symbol.formula is None or request.objective_key:
                key = tuple(Label(request.span, code) for code in request.objective_key)
                return self.algebra.form(Ref(request.span, symbol.name, key), Frame())
            if has_many_terms([symbol.formula], WORTH_GROUPING) and (group := self._new_group()).add(symbol.formula):
                return group.form()
            return self._source.form(self.algebra, symbol.formula, self._source.root)

    def generate(self, observe: Observer) -> None:
        request, group = self._request, self._new_group()
        paired = {match.equation for match in request.matches}
        bodies = {symbol: body for symbol in request.equations if (body := self._single_body(symbol, paired))}
        if not has_many_terms(bodies.values(), WORTH_GROUPING):
            bodies = {}
        for symbol in request.equations:
            started = time.perf_counter()
            if symbol in bodies and group.add(bodies[symbol]):
                assert symbol.definition
                rows = Rows(symbol.name, symbol.definition.span, Form(1), _UNSET, _UNSET, symbol)
                self.grouped.append(rows)
            else:
                rows = generate_rows(self._evaluator, self.algebra, symbol, self._problem, self._source)
                if request.drops_empty_rows and symbol.name not in paired:
                    rows = without_empty_rows(rows)
            self.rows.append(rows)
            observe(rows, time.perf_counter() - started)
        if self.grouped:
            self.grouped_form, self.grouped_variables = group.form(), group.variables
            _give_bounds(self.grouped, self.grouped_form)

    def _single_body(self, symbol: Symbol, paired: set[str]) -> Expr | None:
        """The body of an equation that is one ordinary row, between plain numbers."""
        definition = symbol.definition
        assert definition
        sides = [side for side in (definition.lower, definition.upper) if side]
        is_single = not definition.key and not definition.indexing.generators and not definition.indexing.condition
        if not is_single or symbol.name in paired or definition.complements:
            return None
        is_active = self._problem.inactive(symbol, [], 1) is None
        has_plain_bounds = bool(sides) and all(type(side) is Number and side.value != EPS for side in sides)
        return definition.body if is_active and has_plain_bounds else None


def _give_bounds(grouped: Sequence[Rows], form: Form) -> None:
    """As for any row, the constant moves out of the body."""
    definitions = [rows.symbol.definition for rows in grouped if rows.symbol and rows.symbol.definition]
    constant, form.constant = form.constants(), None
    lower = np.array([_value(definition.lower, -math.inf) for definition in definitions]) - constant
    upper = np.array([_value(definition.upper, math.inf) for definition in definitions]) - constant
    for place, rows in enumerate(grouped):
        rows.lower, rows.upper = lower[place : place + 1], upper[place : place + 1]


def _value(side: Expr | None, absent: float) -> float:
    return side.value if isinstance(side, Number) else absent
