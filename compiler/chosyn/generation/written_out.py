"""Models with no sets, as converters write them: thousands of equations whose terms differ only in names and numbers.

Each term is reduced to a *shape*. `0.2*sin(x1 + x2)` and `0.7*sin(x8 + x3)` are both `number*sin(variable + variable)`.
The form of a shape is built once, over a row for each of its terms, just as if the model had been indexed.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any

import numpy as np

from chosyn.evaluation.algebra.builder import Algebra
from chosyn.evaluation.algebra.form import Form, Part, Singles
from chosyn.evaluation.evaluator import Evaluator
from chosyn.indexing.codes import Codes, constant
from chosyn.indexing.frame import Frame
from chosyn.instance.operations import OPERATIONS
from chosyn.symbols.symbol import Symbol
from chosyn_dsl.diagnostics import ModelError
from chosyn_dsl.special_values import EPS
from chosyn_dsl.tree.expressions import Add, Call, Expr, Label, Number, Ref

Shape = Any
"""_NUMBER, _VARIABLE, a literal exponent, or a tuple of a function's name (or a sum's signs) and its operands."""

_NUMBER, _VARIABLE = "number", "variable"


class _NotPlainError(Exception):
    """The expression needs the care that `Algebra` takes, as with a zero factor, a sum over a set or a mistake."""


@dataclass
class _Terms:
    """The terms of one shape. Each term's numbers and variables follow those of the one before."""

    example: Expr
    rows: list[int] = field(default_factory=list)
    signs: list[int] = field(default_factory=list)
    numbers: list[float] = field(default_factory=list)
    variables: list[int] = field(default_factory=list)


class WrittenOut:
    """Collects expressions that have no free index, and gives one form with a row for each."""

    def __init__(
        self,
        evaluator: Evaluator,
        algebra: Algebra,
        is_unknown: Callable[[Symbol, Sequence[Codes]], bool],
        must_be_linear: bool,
    ) -> None:
        """`is_unknown` is false of a member that may be held at a value."""
        self._is_unknown = is_unknown
        self._evaluator, self._algebra, self._must_be_linear = evaluator, algebra, must_be_linear
        self._constants: list[float] = []
        self._terms: dict[Shape, _Terms] = {}
        self._singles = Singles([])
        self._known: dict[object, int | None] = {}

    def add(self, body: Expr) -> bool:
        """False, and nothing is added, if the expression is not plain or has no variable."""
        total, found = 0.0, []
        try:
            for term, sign in _signed_terms(body, 1, []):
                numbers: list[float] = []
                variables: list[int] = []
                shape = self._shape(term, numbers, variables)
                if variables:
                    found.append((shape, term, sign, numbers, variables))
                else:
                    total += sign * numbers[0]
        except _NotPlainError:
            return False
        if not found:
            return False
        for shape, term, sign, numbers, variables in found:
            terms = self._terms.get(shape) or self._terms.setdefault(shape, _Terms(term))
            terms.rows.append(len(self._constants))
            terms.signs.append(sign)
            terms.numbers += numbers
            terms.variables += variables
        self._constants.append(total)
        return True

    @property
    def variables(self) -> set[Symbol]:
        """Of all the expressions that were offered."""
        return {symbol for symbol, _ in self._singles.members}

    def form(self) -> Form:
        size = len(self._constants)
        forms = [Form(size, np.array(self._constants))]
        for shape, terms in self._terms.items():
            count = len(terms.rows)
            numbers = iter(np.array(terms.numbers).reshape(count, -1).T.copy())
            variables = iter(np.array(terms.variables).reshape(count, -1).T.copy())
            form = self._form_of(shape, terms, numbers, variables).scaled(np.array(terms.signs, np.float64))
            forms.append(form.gathered(np.array(terms.rows), size))
        return Form.total(forms, size)

    def _form_of(self, shape: Shape, terms: _Terms, numbers: Any, variables: Any) -> Form:
        count = len(terms.rows)
        if shape is _NUMBER:
            return Form(count, next(numbers))
        if shape is _VARIABLE:
            return Form(count, None, [Part(None, 1.0, ((self._singles, next(variables)),))])
        if isinstance(shape, float):
            return Form(count, np.full(count, shape))
        head, *operands = shape
        forms = [self._form_of(operand, terms, numbers, variables) for operand in operands]
        if isinstance(head, tuple):
            return Form.signed_total(forms, head, count)
        return self._algebra.apply(head, forms, terms.example)

    def _shape(self, node: Expr, numbers: list[float], variables: list[int]) -> Shape:
        """Appends the expression's numbers and variables, in the order in which its shape has them."""
        if type(node) is Number:
            numbers.append(_ordinary(node.value))
            return _NUMBER
        if type(node) is Ref and (variable := self._variable(node)) is not None:
            variables.append(variable)
            return _VARIABLE
        number_count, variable_count = len(numbers), len(variables)
        if type(node) is Add:
            shape = node.signs, *[self._shape(term, numbers, variables) for term in node.terms]
        elif type(node) is Call and node.function in OPERATIONS:
            shape = self._call(node, numbers, variables)
        elif self._algebra.has_unknowns(node):
            raise _NotPlainError
        if len(variables) > variable_count:
            return shape
        numbers[number_count:] = [self._number(node)]
        return _NUMBER

    def _call(self, node: Call, numbers: list[float], variables: list[int]) -> Shape:
        function, first_number = node.function, len(numbers)
        first = self._shape(node.arguments[0], numbers, variables)
        if len(node.arguments) == 1:
            if self._must_be_linear and first is not _NUMBER:
                raise _NotPlainError
            return function, first
        if len(node.arguments) > 2:
            raise _NotPlainError
        second = self._shape(node.arguments[1], numbers, variables)
        if function in ("mul", "div"):
            if (first is _NUMBER and not numbers[first_number]) or (second is _NUMBER and not numbers[-1]):
                raise _NotPlainError
            if second is _NUMBER or (first is _NUMBER and function == "mul"):
                return function, first, second
        if self._must_be_linear and (first is not _NUMBER or second is not _NUMBER):
            raise _NotPlainError
        if function == "pow" and second is _NUMBER:
            second = numbers.pop()  # the derivatives of a power depend on its exponent
        return function, first, second

    def _number(self, node: Expr) -> float:
        if type(node) is Number:
            return _ordinary(node.value)
        if not node.is_repeatable:
            raise _NotPlainError
        try:
            return _ordinary(self._evaluator.number(node, Frame()).item(0))
        except ModelError:
            raise _NotPlainError from None

    def _variable(self, node: Ref) -> int | None:
        """The number of the member among `_singles`; None if the reference is to data."""
        if node.attribute != "value":
            return None
        identity = (node.name, *map(self._code, node.key)) if node.key else node.name
        if identity not in self._known:
            self._known[identity] = self._admit(node)
        return self._known[identity]

    def _code(self, part: Expr) -> int:
        if type(part) is Label:
            return part.code
        if self._evaluator.is_symbolic(part):
            raise _NotPlainError
        return self._evaluator.labels.code(self._number(part))

    def _admit(self, node: Ref) -> int | None:
        symbol, codes = self._evaluator.symbols[node.name], list(map(self._code, node.key))
        key = list(map(constant, codes))
        if symbol.kind == "parameter":
            return None
        if symbol.kind != "variable" or symbol.formula is not None or not self._is_unknown(symbol, key):
            raise _NotPlainError
        try:
            self._evaluator.lookup.domains.require(symbol, key, Frame(), node)
        except ModelError:
            raise _NotPlainError from None
        self._singles.members.append((symbol, symbol.keys.add_one(codes)))
        return len(self._singles.members) - 1


def _ordinary(value: float) -> float:
    if not math.isfinite(value) or value == EPS:
        raise _NotPlainError
    return float(value)


def has_many_terms(bodies: Iterable[Expr], enough: int) -> bool:
    return any(total >= enough for total in accumulate((len(_signed_terms(body, 1, [])) for body in bodies), initial=0))


def _signed_terms(node: Expr, sign: int, found: list[tuple[Expr, int]]) -> list[tuple[Expr, int]]:
    if type(node) is Add:
        for term, own in zip(node.terms, node.signs, strict=True):
            _signed_terms(term, sign * own, found)
    else:
        found.append((node, sign))
    return found
