"""From an expression with variables to its form."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from chosyn.evaluation import arithmetic
from chosyn.evaluation.absent_factors import absent_factor_warning, rows_with_records
from chosyn.evaluation.algebra.form import Auxiliary, Form, Part
from chosyn.evaluation.algebra.patterns import operation
from chosyn.evaluation.algebra.repeating import repeated
from chosyn.evaluation.data import ExpressionsAndData
from chosyn.evaluation.faults import UndefinedValueError
from chosyn.evaluation.piecewise import piecewise_shapes
from chosyn.indexing.codes import Codes
from chosyn.indexing.frame import Frame
from chosyn.indexing.keys import KeyIndex
from chosyn.instance.operations import OPERATIONS
from chosyn.symbols.symbol import Symbol
from chosyn_dsl.arrays import Bools, Floats, Ints
from chosyn_dsl.diagnostics import NotSupportedError
from chosyn_dsl.frozen import frozen
from chosyn_dsl.labels import NOTHING
from chosyn_dsl.reading.formulas import Formula, Operand, Term, apply, primitive
from chosyn_dsl.source import Span
from chosyn_dsl.special_values import EPS, without_eps
from chosyn_dsl.tree import expressions as tree
from chosyn_dsl.tree.expressions import Expr, Node

_WORTH_SHARING = 8
"""With fewer rows, seeking the distinct members of a defined variable costs more than it can save."""
_FOLDS = {"prod": ("mul", 1.0), "min": ("min", math.inf), "max": ("max", -math.inf)}


def _towards_zero(x: Term, places: Operand, shift: float = 0) -> Term:
    scale = primitive("pow", 10, places)
    return primitive("sign", x) * primitive("floor", primitive("abs", x) * scale + shift) / scale


_IN_OPERATIONS: dict[str, Formula] = {
    "trunc": lambda x, places: _towards_zero(x, places),
    "round": lambda x, places: _towards_zero(x, places, 0.5),
    "remainder": lambda x, y: x - y * _towards_zero(x / y, 0),
}
"""Functions of data that, for variables, are formulas over the operations."""


def _held_only(labels: Codes) -> Codes:
    """Under `t > 1`, `t - 1` still lists the label before the first. It would make the variable repack all its keys."""
    if labels.rows is None or not len(labels.rows):
        return labels
    is_held = np.zeros(len(labels.values), bool)
    is_held[labels.rows] = True
    return Codes(np.where(is_held, labels.values, labels.at(0)), labels.rows)


@frozen
class PiecewiseTerms:
    """`link` is zero where the arguments equal the expressions that the functions apply to."""

    arguments: Auxiliary
    results: Auxiliary
    link: Form
    shapes: list[tuple[Floats, Floats]]
    span: Span


class Algebra:
    """Builds the forms of one model. Whatever holds no variable is left to the evaluator."""

    def __init__(
        self,
        evaluator: ExpressionsAndData,
        held: Callable[[Symbol, Ints], Bools | None] = lambda *_: None,
        folds_fixed: Callable[[Symbol], bool] = lambda _: False,
    ) -> None:
        """`held` tells which members are held at their levels, and stay columns. A variable for which `folds_fixed`
        holds is a constant wherever its bounds are equal."""
        self._evaluator = evaluator
        self._held, self._folds_fixed = held, folds_fixed
        self._has_unknowns: dict[Node, bool] = {}
        self.piecewise: list[PiecewiseTerms] = []
        self.nonlinear_steps = 0
        """Counts the steps whose outcome depends on more than the data, such as on which variables are held."""

    def has_unknowns(self, node: Node) -> bool:
        known = self._has_unknowns.get(node)
        if known is None:
            if isinstance(node, tree.Ref):
                return node.attribute == "value" and self._evaluator.symbols[node.name].kind != "parameter"
            known = self._has_unknowns[node] = not isinstance(node, tree.Number) and any(
                map(self.has_unknowns, node.children())
            )
        return known

    def form(self, node: Expr, frame: Frame) -> Form:
        if not frame.size:
            return Form(0)
        if not self.has_unknowns(node):
            return Form(frame.size, self._data(node, frame))
        try:
            return self._form(node, frame)
        except arithmetic.UndefinedError as error:
            raise self._evaluator.faults.undefined(error, node, frame) from None

    def piecewise_results(self) -> list[Form]:
        """Every result needs a column, even one whose term has dropped out."""
        return [Form(0, None, [Part(None, 1.0, ((terms.results, np.empty(0, np.int64)),))]) for terms in self.piecewise]

    def linear_value(self, node: Expr, frame: Frame) -> Floats:
        """The present value of the linear terms alone."""
        total = np.zeros(frame.size)
        for part in self.form(node, frame).parts:
            (owner, slots), *_ = part.inputs
            if part.pattern is None and isinstance(owner, Symbol):
                terms = part.weights * self._evaluator.lookup.at_slots(owner, "level", slots)
                total += terms if part.rows is None else np.bincount(part.rows, terms, frame.size)
        return total

    def _data(self, node: Expr, frame: Frame) -> Floats:
        values = self._evaluator.number(node, frame)
        return without_eps(values) if self._evaluator.has_eps else values

    def _form(self, node: Expr, frame: Frame) -> Form:
        match node:
            case tree.Ref():
                return self._variable(node, frame)
            case tree.Add():
                return Form.signed_total([self.form(term, frame) for term in node.terms], node.signs, frame.size)
            case tree.Call(function="mul" | "div"):
                return self._product_or_quotient(node, frame)
            case tree.Call() if node.function in OPERATIONS:
                return self.apply(node.function, [self.form(argument, frame) for argument in node.arguments], node)
            case tree.Call() if node.function in _IN_OPERATIONS:
                return self.form(apply(node.function, _IN_OPERATIONS[node.function], node.arguments, node.span), frame)
            case tree.Call(function="undecided"):
                return self.form(node.arguments[0], frame)
            case tree.If() if not self.has_unknowns(node.condition):
                holds = self._evaluator.truth(node.condition, frame)
                branches = ((node.then, holds), (node.otherwise, ~holds))
                return Form.total(
                    [self._where(branch, frame, taken) for branch, taken in branches if branch], frame.size
                )
            case tree.If():
                parts = (node.condition, node.then, node.otherwise or tree.Number(node.span, 0))
                return self.apply("if", [self.form(part, frame) for part in parts], node)
            case tree.Reduce(operator="sum") if not self.has_unknowns(node.indexing):
                inner = self._evaluator.extend(frame, node.indexing, not node.is_repeatable, node.body)
                return self.form(node.body, inner).gathered(inner.rows_in(frame), frame.size)
            case tree.Reduce() if node.operator in _FOLDS:
                return self._fold(node, frame)
            case tree.Compare() | tree.Logic() | tree.Not():
                return self._truth(node, frame)
            case tree.Piecewise():
                return self._piecewise(node, frame)
        what = node.span.text if len(node.span.text) < 20 else "this function"
        raise NotSupportedError(f"variables inside {what}", node.span, "State it with extra variables and equations.")

    def _where(self, node: Expr, frame: Frame, keep: Bools) -> Form:
        inner = frame.where(keep)
        return (
            self.form(node, frame)
            if inner is frame
            else self.form(node, inner).gathered(inner.rows_in(frame), frame.size)
        )

    def _variable(self, node: tree.Ref, frame: Frame) -> Form:
        evaluator = self._evaluator
        symbol, key = evaluator.symbols[node.name], evaluator.key(node.key, frame)
        evaluator.lookup.domains.require(symbol, key, frame, node)
        if symbol.formula is not None:
            return self._defined(symbol, symbol.formula, key, frame.size)
        shifted = [part for part, item in zip(key, node.key, strict=True) if isinstance(item, tree.MemberAt)]
        beyond = [part.spread(part.values == NOTHING, frame.size) for part in shifted if (part.values == NOTHING).any()]
        rows = (~np.any(beyond, axis=0)).nonzero()[0] if any(map(np.any, beyond)) else None
        if rows is not None:
            key = [part.take(rows) for part in key]
        count = frame.size if rows is None else len(rows)
        if count == 1:
            slots = np.array([symbol.keys.add_one([part.at(0) for part in key])])
        else:
            is_computed = (not isinstance(item, tree.Index) for item in node.key)
            key = [_held_only(part) if computed else part for part, computed in zip(key, is_computed, strict=True)]
            slots = symbol.keys.add(key, count)
        if not count:
            return Form(frame.size)
        part = Part(rows, 1.0, ((symbol, slots),))
        return (
            self._fixed_as_constants(part, frame.size) if self._folds_fixed(symbol) else Form(frame.size, None, [part])
        )

    def _defined(self, symbol: Symbol, formula: Expr, key: Sequence[Codes], count: int) -> Form:
        """A member that many rows mention is written out once, with its like terms added up."""
        if count >= _WORTH_SHARING:
            members = KeyIndex(len(key))
            slots = members.add(key, count)
            if 2 * members.size <= count:
                distinct = symbol.frame_at(members.columns(np.arange(members.size)), members.size)
                return repeated(self.form(formula, distinct), slots)
        return self.form(formula, symbol.frame_at(key, count))

    def _fixed_as_constants(self, part: Part, size: int) -> Form:
        ((symbol, slots),) = part.inputs
        assert isinstance(symbol, Symbol)
        lower, upper = (
            without_eps(self._evaluator.lookup.at_slots(symbol, side, slots)) for side in ("lower", "upper")
        )
        is_fixed = (lower == upper) & np.isfinite(lower)
        if not is_fixed.any():
            return Form(size, None, [part])
        rows = np.arange(size) if part.rows is None else part.rows
        constant = np.zeros(size)
        constant[rows[is_fixed]] = lower[is_fixed]
        free = (~is_fixed).nonzero()[0]
        return Form(size, constant, [part.take(free, rows[free])] if len(free) else [])

    def _product_or_quotient(self, node: tree.Call, frame: Frame) -> Form:
        try:
            return self._product(node, frame) if node.function == "mul" else self._quotient(node, frame)
        except (arithmetic.UndefinedError, UndefinedValueError):
            present = rows_with_records(self._evaluator, node, frame, lambda factor: not self.has_unknowns(factor))
            if present is frame:
                raise
            form = self.form(node, present).gathered(present.rows_in(frame), frame.size)
            self._evaluator.report(absent_factor_warning(node))
            return form

    def _product(self, node: tree.Call, frame: Frame) -> Form:
        factor, other = node.arguments
        if self.has_unknowns(factor):
            factor, other = other, factor
        if self.has_unknowns(factor):
            return self.apply("mul", [self.form(argument, frame) for argument in node.arguments], node)
        if isinstance(factor, tree.Number) and factor.value not in (0, EPS):
            return self.form(other, frame).scaled(float(factor.value))
        # A term whose factor is EPS weighs nothing, but its variable is still a column.
        values = self._evaluator.number(factor, frame)
        weights = without_eps(values) if self._evaluator.has_eps else values
        if values.all():
            return self.form(other, frame).scaled(weights)
        rows = values.nonzero()[0]
        return self.form(other, frame.take(rows)).scaled(weights[rows]).gathered(rows, frame.size)

    def _quotient(self, node: tree.Call, frame: Frame) -> Form:
        if self.has_unknowns(node.arguments[1]):
            return self.apply("div", [self.form(argument, frame) for argument in node.arguments], node)
        form, divisor = self.form(node.arguments[0], frame), self._evaluator.number(node.arguments[1], frame)
        if not divisor.all():
            # Nothing divided by zero is nothing, where a condition or a zero factor has removed every term.
            is_used = form.constants() != 0
            for part in form.parts:
                is_used[slice(None) if part.rows is None else part.rows] = True
            divisor = np.where(is_used, divisor, 1.0)
        return form.scaled(arithmetic.apply("div", [np.ones(frame.size), divisor], self._evaluator.has_eps))

    def apply(self, name: str, operands: Sequence[Form], node: Expr) -> Form:
        self.nonlinear_steps += 1
        operands = [self._frozen(operand) for operand in operands]
        varying = [bool(operand.parts) for operand in operands]
        if not any(varying):
            return Form(operands[0].size, arithmetic.apply(name, [operand.constants() for operand in operands], False))
        if name == "mul" and not all(varying):
            return operands[varying.index(True)].scaled(operands[varying.index(False)].constants())
        if name == "div" and not varying[1]:
            return operands[0].scaled(
                arithmetic.apply("div", [np.ones(operands[0].size), operands[1].constants()], False)
            )
        if name == "pow" and not varying[1] and (operands[1].constants() == 1).all():
            return operands[0]
        return operation(name, operands, node.span)

    def _frozen(self, form: Form) -> Form:
        """A constant, if every variable in it is held at its value: a product with such a factor is linear."""
        constant = form.constants()
        for part in form.parts:
            (owner, slots), *_ = part.inputs
            held = self._held(owner, slots) if part.pattern is None and isinstance(owner, Symbol) else None
            if held is None or not held.all() or not isinstance(owner, Symbol):
                return form
            terms = part.weights * self._evaluator.lookup.at_slots(owner, "level", slots)
            constant = constant + (terms if part.rows is None else np.bincount(part.rows, terms, form.size))
        return Form(form.size, constant)

    def _truth(self, node: tree.Compare | tree.Logic | tree.Not, frame: Frame) -> Form:
        zero = Form(frame.size)

        def is_zero(form: Form) -> Form:
            return self.apply("eq", [form, zero], node)

        if isinstance(node, tree.Not):
            return is_zero(self.form(node.operand, frame))
        if isinstance(node, tree.Logic):
            failures = [is_zero(self.form(operand, frame)) for operand in node.operands]
            while len(failures) > 1:
                failures[:2] = [self.apply("max" if node.operator == "and" else "min", failures[:2], node)]
            return is_zero(failures[0])
        sides = [self.form(node.left, frame), self.form(node.right, frame)]
        if node.relation in (">", ">="):
            sides.reverse()
        result = self.apply({"<": "lt", ">": "lt", "<=": "le", ">=": "le"}.get(node.relation, "eq"), sides, node)
        return is_zero(result) if node.relation == "<>" else result

    def _fold(self, node: tree.Reduce, frame: Frame) -> Form:
        """Combine neighbours in rounds, so that the depth is the logarithm of the number of terms."""
        name, identity = _FOLDS[node.operator]
        inner = self._evaluator.extend(frame, node.indexing)
        form, rows = self.form(node.body, inner), inner.rows_in(frame)
        while (has_next := np.append(rows[1:] == rows[:-1], False)).any():
            leaders = ((np.arange(len(rows)) - rows.searchsorted(rows)) % 2 == 0).nonzero()[0]
            is_pair = has_next[leaders]
            pairs = self.apply(name, [form.take(leaders[is_pair]), form.take(leaders[is_pair] + 1)], node)
            if not is_pair.all():
                lone = form.take(leaders[~is_pair]).gathered((~is_pair).nonzero()[0], len(leaders))
                pairs = Form.total([pairs.gathered(is_pair.nonzero()[0], len(leaders)), lone], len(leaders))
            form, rows = pairs, rows[leaders]
        if len(rows) == frame.size:
            return form
        empties = np.where(np.bincount(rows, minlength=frame.size) == 0, identity, 0.0)
        return Form.total([form.gathered(rows, frame.size), Form(frame.size, empties)], frame.size)

    def _piecewise(self, node: tree.Piecewise, frame: Frame) -> Form:
        self.nonlinear_steps += 1
        every = np.arange(frame.size)
        arguments, results = Auxiliary(frame.size), Auxiliary(frame.size)
        own = Form(frame.size, None, [Part(None, -1.0, ((arguments, every),))])
        link = Form.total([self.form(node.argument, frame), own], frame.size)
        self.piecewise.append(
            PiecewiseTerms(arguments, results, link, piecewise_shapes(self._evaluator, node, frame), node.span)
        )
        return Form(frame.size, None, [Part(None, 1.0, ((results, every),))])
