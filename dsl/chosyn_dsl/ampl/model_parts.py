"""AMPL's variables, objectives and constraints, from the grammar's tree to ours."""

import math
from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches

from chosyn_dsl.ampl import logic, sets
from chosyn_dsl.ampl.catalog import TO_COME, Catalog, Entry
from chosyn_dsl.ampl.complements import Side, complementarity
from chosyn_dsl.ampl.declarations import Heads, misplaced
from chosyn_dsl.ampl.expressions import Expressions
from chosyn_dsl.ampl.references import ATTRIBUTES, attribute_of
from chosyn_dsl.ampl.sides import Sides, is_logical, logical_sides
from chosyn_dsl.diagnostics import ModelError, NotSupportedError
from chosyn_dsl.reading.parsing import RawTree, Token, is_rule, place_of
from chosyn_dsl.source import Span
from chosyn_dsl.tree import declarations
from chosyn_dsl.tree import expressions as tree
from chosyn_dsl.tree.build import call, minus, negated, nested, plus, restricted, substituted
from chosyn_dsl.tree.commands import Block, Check
from chosyn_dsl.tree.declarations import DeclareObjective, DeclareVariable, DefineEquation, Statement
from chosyn_dsl.tree.expressions import Compare, Expr, Index, Number, Ref
from chosyn_dsl.tree.scripts import COMPLEMENTARITY, HIDDEN_PREFIX, LOGICAL, SET_ROW_PREFIX

_SOLVER_ATTRIBUTES = ("marginal", "down", "current", "up", "relax", "ray")
_NEAR_MISS = 0.75
"""About one slip in a name of four letters."""


def _zeros(span: Span) -> dict[str, Expr]:
    return dict.fromkeys(_SOLVER_ATTRIBUTES, Number(span, 0))


class ModelParts:
    def __init__(self, catalog: Catalog, expressions: Expressions, heads: Heads) -> None:
        self._catalog, self._expressions, self._heads = catalog, expressions, heads
        self._sides = Sides(catalog, expressions)
        self._algebra = self._sides.algebra

    def _admit_suffix(self, word: Token, entry: Entry) -> None:
        """Scripts give values to suffixes that they never declare. One that nearly spells another is a slip."""
        known = [*self._catalog.suffixes, *ATTRIBUTES[entry.kind], "sosno", "ref"]
        is_new = word.text not in (*self._catalog.suffixes, *ATTRIBUTES[entry.kind])
        if is_new and (word.text in known or not get_close_matches(word.text, known, cutoff=_NEAR_MISS)):
            self._catalog.suffixes[word.text] = False
            self._catalog.hoisted.append(declarations.DeclareSuffix(word.span, f"suffix {word.text}", False))

    def _suffix_values(self, entry: Entry, phrases: Sequence[RawTree]) -> dict[str, Expr]:
        values = {}
        for word, raw in (phrase.children for phrase in phrases):
            self._admit_suffix(word, entry)
            name, suffix = Token("NAME", entry.name, word.span), word._replace(text=f".{word.text}")
            values[attribute_of(name, entry.kind, suffix, self._catalog.suffixes)] = self._expressions.value(raw)
        return values

    def variable(self, keyword: Token, head: RawTree, attributes: RawTree) -> Block:
        entry, text, domain = self._heads.enter(head, "variable")
        span, value = place_of(head), self._expressions.value
        defaults = {**_zeros(span), "level": Number(span, 0)}
        declaration = DeclareVariable(span, entry.name, text, domain, entry.indexing, defaults)
        lowers: list[Expr] = []
        uppers: list[Expr] = []
        gapped_sets: list[list[tree.SetExpr]] = []
        following: Block = ()
        for attribute in attributes.children:
            word, *operands = attribute.children
            if attribute.data == "coefficient":
                following += self._contribute(entry, word, *operands)
            elif attribute.data == "suffix_value":
                defaults |= self._suffix_values(entry, [attribute])
            elif word.text in ("integer", "binary", "logical"):
                declaration.type = "integer" if word.text == "integer" and declaration.type != "binary" else "binary"
            elif word.text in (">=", "<="):
                (lowers if word.text == ">=" else uppers).append(value(operands[0]))
            elif word.text in (":=", "default"):
                with self._expressions.variables("levels"):
                    defaults["level"] = value(operands[0])
            elif word.text in ("=", "=="):
                declaration.definition = self._algebra(operands[0])
                if TO_COME in declaration.definition.free_indices:
                    raise NotSupportedError("to_come in a variable's definition", word.span, "Use a constraint.")
            elif word.text in ("in", "within"):
                sets.conform(source := self._expressions.set(operands[0]), 1, self._catalog)
                parts = sets.union_parts(source, self._catalog)
                firsts, lasts = zip(*map(self._ends, parts), strict=True)
                lowers.append(_extreme("min", firsts, firsts[0]))
                uppers.append(_extreme("max", lasts, lasts[0]))
                if declaration.type == "free" and all(map(_is_whole, parts)):
                    declaration.type = "integer"
                if parts[1:] or not _is_unbroken(parts[0]):
                    gapped_sets.append(parts)
            else:
                raise misplaced(attribute, entry)
        if declaration.type == "binary":
            lowers.append(Number(span, 0))
            uppers.append(Number(span, 1))
        definition, own = declaration.definition, Ref(span, entry.name, entry.indexing.key)
        is_confined = bool(lowers or uppers or declaration.type != "free")
        if definition and (is_confined or entry.name in definition.symbols):
            # Substitution would lose the bounds, or go round in a recursion; a row does neither.
            declaration.definition, defaults["level"], zero = None, definition, Number(span, 0)
            following += _own_row(HIDDEN_PREFIX, declaration, (zero, minus(own, definition), zero))
        for number, parts in enumerate(gapped_sets):
            inside = logic.belongs(own, parts, self._catalog)
            following += _own_row(SET_ROW_PREFIX + "_" * number, declaration, logical_sides(inside))
        entry.is_derived = declaration.definition is not None
        defaults["first_level"] = Number(span, 0) if definition else defaults["level"]
        defaults["domain"] = Number(span, 2 if gapped_sets else float(declaration.type != "free"))
        defaults["lower"] = _extreme("max", lowers, Number(span, -math.inf))
        defaults["upper"] = _extreme("min", uppers, Number(span, math.inf))
        return declaration, *following

    def _ends(self, part: tree.SetExpr) -> tuple[Expr, Expr]:
        if isinstance(part, tree.Interval):
            return part.lower, part.upper
        if isinstance(part, tree.Range) and _is_whole(part):
            return part.first, part.last
        members = tree.Indexing(part.span, (sets.over(part, self._catalog),))
        least, most = (tree.Reduce(part.span, name, members, members.key[0]) for name in ("min", "max"))
        return least, most

    def _contribute(self, variable: Entry, word: Token, braces: RawTree, target: RawTree, factor: RawTree) -> Block:
        """A column's coefficient becomes one more sum in the row that it names."""
        name, subscripts, _ = target.children
        row = self._catalog.require(name, "objective" if word.text == "obj" else "constraint")
        span = name.span
        with self._catalog.scope():
            members = nested(variable.indexing, self._expressions.indexing(braces)) if braces else variable.indexing
            key = self._expressions.key(row, subscripts, span)
            coefficient = self._expressions.value(factor) if factor else Number(span, 1)
        if row.template is None:
            raise ModelError(f"{row.name} has no place for this coefficient", span, "Add 'to_come' to its expression.")
        term = call(
            "mul",
            negated(coefficient) if word.text == "from" else coefficient,
            Ref(span, variable.name, variable.indexing.key),
        )
        matches = [Compare(span, "=", own, wanted) for own, wanted in zip(key, row.indexing.key, strict=True)]
        row.contributions.append(tree.Reduce(span, "sum", restricted(members, *matches), term))
        exists = Check(span, members, tree.Member(span, key, row.indexing), True, f"no such member of {row.name}")
        return (self._completed(row), exists) if key else (self._completed(row),)

    @staticmethod
    def _completed(entry: Entry) -> Statement:
        template, count = entry.template, len(entry.contributions)
        assert isinstance(template, DefineEquation | DeclareObjective) and template.body
        total = tree.Add(template.span, (Number(template.span, 0), *entry.contributions), (1,) * (count + 1))
        return replace(template, body=substituted(template.body, {TO_COME: total}))

    def objective(self, keyword: Token, head: RawTree, raw_body: RawTree, attributes: RawTree) -> Block:
        entry, text, domain = self._heads.enter(head, "objective")
        span = place_of(head)
        for attribute in attributes.children:
            if attribute.data != "suffix_value":
                fix = "An objective is one expression; state a limit as a constraint."
                raise ModelError(f"the objective {entry.name} does not end here", place_of(attribute), fix)
        body = self._algebra(raw_body) if raw_body else Index(span, TO_COME)
        # In AMPL, a suffix that a solver gives to other things is 0 for an objective.
        defaults: dict[str, Expr] = {name: Number(span, 0) for name in ("down", "current", "up")}
        defaults |= self._suffix_values(entry, attributes.children)
        defaults["sense_num"], entry.is_derived = Number(span, -1 if keyword.text == "minimize" else 1), True
        declaration = DeclareObjective(span, entry.name, text, domain, entry.indexing, defaults, body=body)
        declaration.sense = "min" if keyword.text == "minimize" else "max"
        awaits_columns = raw_body is None or self._catalog.awaits_columns(body)
        entry.template = replace(declaration, body=body if awaits_columns else plus(body, Index(span, TO_COME)))
        return (self._completed(entry) if awaits_columns else declaration,)

    def constraint(
        self, keyword: Token | None, head: RawTree, dual_start: RawTree, raw_body: RawTree, *phrases: RawTree
    ) -> Block:
        span, is_node = place_of(head), keyword is not None and keyword.text == "node"
        if raw_body is None and not is_node:
            fix = "A constraint is written: subject to name: left <= right;"
            raise ModelError(f"'{span.text}' is not a command, and has no constraint after it", span, fix)
        entry, text, domain = self._heads.enter(head, "constraint")
        defaults = _zeros(span) | self._suffix_values(entry, phrases)
        declaration = declarations.DeclareEquation(span, entry.name, text, domain, entry.indexing, defaults)
        if dual_start:
            defaults["marginal"] = defaults["first_marginal"] = self._expressions.value(dual_start.children[1])
        if is_rule(raw_body, "complementarity"):
            left, word, right = raw_body.children
            defaults["ctype"] = Number(span, COMPLEMENTARITY)
            return complementarity(entry, declaration, self._sides.operand(left), self._sides.operand(right), word.span)
        zero = Number(span, 0)
        entry.is_logical = raw_body is not None and is_logical(raw_body)
        if entry.is_logical:
            defaults["ctype"] = Number(span, LOGICAL)
        lower, body, upper = self._sides.of(raw_body) if raw_body else (zero, Index(span, TO_COME), zero)
        definition: Statement = DefineEquation(span, entry.name, entry.indexing, entry.indexing.key, body, lower, upper)
        if raw_body is None or self._catalog.awaits_columns(body):
            entry.template = definition
            definition = self._completed(entry)
        return declaration, definition


def _own_row(prefix: str, variable: DeclareVariable, sides: Side) -> Block:
    span, name, indexing, (lower, body, upper) = variable.span, prefix + variable.name, variable.indexing, sides
    assert indexing
    return (
        declarations.DeclareEquation(span, name, "", variable.domain, indexing, _zeros(span)),
        DefineEquation(span, name, indexing, indexing.key, body, lower, upper),
    )


def _is_whole_number(node: Expr) -> bool:
    return isinstance(node, Number) and float(node.value).is_integer()


def _is_whole(part: tree.SetExpr) -> bool:
    """Whether its spelling shows that it holds only integers."""
    if isinstance(part, tree.Range):
        return _is_whole_number(part.first) and isinstance(part.step, Number) and part.step.value == 1
    if isinstance(part, tree.Listed):
        return all(map(_is_whole_number, part.components))
    return isinstance(part, tree.Interval) and part.integer


def _is_unbroken(part: tree.SetExpr) -> bool:
    """Whether bounds and a type say all there is to say about it."""
    match part:
        case tree.Interval(closed=(True, True)) | tree.Listed(components=(Number(value=0), Number(value=1))):
            return True
    return isinstance(part, tree.Range) and _is_whole(part)


def _extreme(function: str, bounds: Sequence[Expr], absent: Expr) -> Expr:
    return call(function, bounds[0], _extreme(function, bounds[1:], absent)) if bounds[1:] else (*bounds, absent)[0]
