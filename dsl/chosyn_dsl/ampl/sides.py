"""The text of a constraint as a body and its bounds."""

from chosyn_dsl.ampl.catalog import Catalog
from chosyn_dsl.ampl.complements import Side
from chosyn_dsl.ampl.expressions import RELATIONS, Expressions
from chosyn_dsl.ampl.logic import one_if
from chosyn_dsl.diagnostics import ModelError, NotSupportedError
from chosyn_dsl.reading.parsing import RawTree, is_rule, place_of
from chosyn_dsl.reading.shaping import Tree
from chosyn_dsl.tree.build import minus
from chosyn_dsl.tree.expressions import Expr, Number

_LOGICAL_RULES = (
    "equivalence",
    "implication",
    "disjunction",
    "exclusion",
    "conjunction",
    "negated",
    "membership",
    "tally",
)
_FORMS = "Write a <= b, a >= b, a = b or low <= a <= high."


def logical_sides(test: Expr) -> Side:
    return Number(test.span, 1), one_if(test), None


def _unbracketed(raw: RawTree) -> RawTree:
    while is_rule(raw, "group") and len(raw.children) == 1:
        raw = raw.children[0]
    return raw


def _parts(raw_body: RawTree) -> list[RawTree]:
    """Expressions, with a relation between each two. MathProg may put a comma before a relation."""
    first, *after_commas = raw_body.children
    first = first if after_commas else _unbracketed(first)
    return [*(first.children if is_rule(first, "comparison") else [first]), *after_commas]


def is_logical(raw_body: RawTree) -> bool:
    first, *rest = _parts(raw_body)
    if rest:
        return any(relation.text in ("<", ">", "<>", "!=") for relation in rest[::2])
    if is_rule(first, "over_all") or is_rule(first, "over_list"):
        return first.children[0].type != "COUNT"
    return any(is_rule(first, rule) for rule in _LOGICAL_RULES)


class Sides:
    def __init__(self, catalog: Catalog, expressions: Expressions) -> None:
        self._catalog, self._expressions = catalog, expressions

    def algebra(self, raw: RawTree) -> Expr:
        with self._expressions.variables("unknowns"):
            return self._expressions.value(raw)

    def operand(self, raw: RawTree) -> Side:
        """Of `complements`: a constraint, or a bare expression."""
        raw = _unbracketed(raw)
        side = self._algebraic(raw.children) if is_rule(raw, "comparison") else (None, self.algebra(raw), None)
        if self._catalog.awaits_columns(side[1]):
            raise NotSupportedError("to_come beside 'complements'", place_of(raw), "Write the sum out.")
        return side

    def of(self, raw_body: RawTree) -> Side:
        parts = _parts(raw_body)
        if not is_logical(raw_body):
            return self._algebraic(parts)
        return logical_sides(self.algebra(Tree("comparison", parts) if parts[1:] else parts[0]))

    def _algebraic(self, parts: list[RawTree]) -> Side:
        relations = [RELATIONS.get(token.text, token.text) for token in parts[1::2]]
        span, has_unknowns = place_of(parts[1] if relations else parts[0]), self._catalog.has_unknowns
        if relations not in (["<="], [">="], ["="], ["<=", "<="], [">=", ">="]):
            raise ModelError("this is not a constraint's form", span, _FORMS)
        sides = [self.algebra(part) for part in parts[::2]]
        if len(sides) == 3:
            if has_unknowns(sides[0]) or has_unknowns(sides[2]):
                raise ModelError("only the middle of a double inequality may hold variables", span, "Split it in two.")
            return (sides[0], sides[1], sides[2]) if relations[0] == "<=" else (sides[2], sides[1], sides[0])
        relation, zero = relations[0], Number(span, 0)
        if not has_unknowns(sides[0]):
            sides, relation = sides[::-1], {"<=": ">=", ">=": "<=", "=": "="}[relation]
        return None if relation == "<=" else zero, minus(sides[0], sides[1]), None if relation == ">=" else zero
