"""Arithmetic on tree nodes, so that a dialect's functions can be written as formulas over the primitives."""

import inspect
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache

from chosyn_dsl.diagnostics import ModelError, counted
from chosyn_dsl.frozen import frozen
from chosyn_dsl.source import Source, Span
from chosyn_dsl.tree.build import negated, new_index, require_copyable
from chosyn_dsl.tree.expressions import (
    Add,
    Builtin,
    Call,
    Compare,
    Expr,
    Generator,
    If,
    Index,
    Indexing,
    Listed,
    Number,
    Random,
    Reduce,
    TextCall,
)


@frozen
class Term:
    """Makes its node once the place of the call is known."""

    at: Callable[[Span], Expr]

    def __add__(self, other: "Operand") -> "Term":
        return _node(lambda span, both: Add(span, both, (1, 1)), self, other)

    def __sub__(self, other: "Operand") -> "Term":
        return _node(lambda span, both: Add(span, both, (1, -1)), self, other)

    def __rsub__(self, other: "Operand") -> "Term":
        return -self + other

    def __neg__(self) -> "Term":
        return _node(lambda span, only: negated(only[0]), self)

    def __mul__(self, other: "Operand") -> "Term":
        return primitive("mul", self, other)

    def __truediv__(self, other: "Operand") -> "Term":
        return primitive("div", self, other)

    def __rtruediv__(self, other: "Operand") -> "Term":
        return primitive("div", other, self)

    def __pow__(self, other: "Operand") -> "Term":
        return primitive("pow", self, other)

    __radd__ = __add__
    __rmul__ = __mul__


Operand = Term | float
Formula = Callable[..., Operand]


def _expression(operand: Operand, span: Span) -> Expr:
    return operand.at(span) if isinstance(operand, Term) else Number(span, float(operand))


def _node(make: Callable[[Span, tuple[Expr, ...]], Expr], *operands: Operand) -> Term:
    return Term(lambda span: make(span, tuple(_expression(operand, span) for operand in operands)))


def given(expression: Expr) -> Term:
    return Term(lambda span: expression)


def primitive(name: str, *operands: Operand) -> Term:
    return _node(lambda span, arguments: Call(span, name, arguments), *operands)


def unary(name: str) -> Callable[[Operand], Term]:
    return lambda x: primitive(name, x)


def extreme(name: str, operands: Sequence[Operand]) -> Operand:
    if len(operands) == 1:
        return operands[0]
    half = len(operands) // 2
    return primitive(name, extreme(name, operands[:half]), extreme(name, operands[half:]))


def compare(left: Operand, relation: str, right: Operand) -> Term:
    return _node(lambda span, both: Compare(span, relation, *both), left, right)


def where(condition: Operand, then: Operand, otherwise: Operand) -> Term:
    return _node(lambda span, parts: If(span, *parts), condition, then, otherwise)


def draw(distribution: str, *operands: Operand) -> Term:
    return _node(lambda span, arguments: Random(span, distribution, arguments), *operands)


def builtin(name: str, *operands: Operand, is_text: bool = False) -> Term:
    return _node(lambda span, arguments: Builtin(span, name, arguments, is_text), *operands)


def of_text(name: str, *operands: Operand, is_text: bool = False) -> Term:
    return _node(lambda span, arguments: TextCall(span, name, arguments, is_text), *operands)


@cache
def _arity(formula: Formula) -> tuple[int, float]:
    parameters = inspect.signature(formula).parameters.values()
    named = [parameter for parameter in parameters if parameter.kind != parameter.VAR_POSITIONAL]
    required = sum(parameter.default is parameter.empty for parameter in named)
    return required, len(named) if len(named) == len(parameters) else float("inf")


def apply(name: str, formula: Formula, arguments: Sequence[Expr], span: Span) -> Expr:
    if direct := _as_primitive(formula, len(arguments)):
        function, numbers = direct
        return Call(span, function, (*arguments, *[Number(span, number) for number in numbers]))
    fewest, most = _arity(formula)
    if not fewest <= len(arguments) <= most:
        wanted = (
            f"at least {counted(fewest, 'argument')}" if len(arguments) < fewest else counted(int(most), "argument")
        )
        raise ModelError(f"{name} takes {wanted}, but has {len(arguments)}", span, "Check the commas and brackets.")

    def build(operands: Sequence[Expr]) -> Expr:
        return _expression(formula(*map(given, operands)), span)

    return evaluating_once(arguments, build, span) if _repeats(formula, len(arguments)) else build(arguments)


def _trial(formula: Formula, count: int) -> tuple[Expr, list[Index]]:
    """The formula's tree, and the stand-ins for its operands."""
    span = Span(Source("", ""), 0, 0)
    operands = [Index(span, str(place)) for place in range(count)]
    return _expression(formula(*map(given, operands)), span), operands


@cache
def _as_primitive(formula: Formula, count: int) -> tuple[str, tuple[float, ...]] | None:
    """Most formulas, such as sqr, only hand their operands to a primitive, with these numbers after them."""
    fewest, most = _arity(formula)
    if not fewest <= count <= most:
        return None
    tree, operands = _trial(formula, count)
    if type(tree) is not Call or list(tree.arguments[:count]) != operands:
        return None
    numbers = tuple(argument.value for argument in tree.arguments[count:] if type(argument) is Number)
    return (tree.function, numbers) if count + len(numbers) == len(tree.arguments) else None


@cache
def _repeats(formula: Formula, count: int) -> bool:
    """Whether the formula uses any of this many operands twice."""
    uses = (node for node in _trial(formula, count)[0].walk() if isinstance(node, Index))
    return max(Counter(uses).values(), default=0) > 1


def evaluating_once(arguments: Sequence[Expr], build: Callable[[Sequence[Expr]], Expr], span: Span) -> Expr:
    """`build` may use an operand several times, and a random one is still drawn only once."""
    operands, generators = list(arguments), []
    for place, argument in enumerate(arguments):
        require_copyable(argument)
        if any(isinstance(node, Random) for node in argument.walk()):
            generators.append(Generator(span, (bind := new_index(span),), Listed(span, (argument,), 1)))
            operands[place] = Index(span, bind.name)
    return Reduce(span, "sum", Indexing(span, tuple(generators)), build(operands)) if generators else build(operands)


def once(drawn: Term, formula: Callable[[Term], Term]) -> Term:
    """The formula's value at a random number that it uses several times."""
    return Term(lambda span: evaluating_once([drawn.at(span)], lambda only: formula(given(only[0])).at(span), span))


COMMON_FUNCTIONS: dict[str, Formula] = {
    **{name: unary(name) for name in ("abs", "ceil", "floor", "exp", "log", "log10", "sqrt")},
    **{name: unary(name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    "min": lambda first, *rest: extreme("min", (first, *rest)),
    "max": lambda first, *rest: extreme("max", (first, *rest)),
    "round": lambda x, places=0: primitive("round", x, places),
    "trunc": lambda x, places=0: primitive("trunc", x, places),
}
