"""Equations, objectives and defined variables, each as a rule under its original text."""

import math
import re
from collections.abc import Callable, Sequence

from chosyn.generation.rows import existing
from chosyn.indexing.frame import Frame
from chosyn.symbols.symbol import Symbol
from chosyn.translation import layout
from chosyn.translation.code import TRUE, ZERO, Code, all_true, called, compared, denied, member
from chosyn.translation.contents import keys_of
from chosyn.translation.context import are_whole, refusal
from chosyn.translation.data import ANY, declaration, declared_sets, described, is_product
from chosyn.translation.expressions import Expressions
from chosyn.translation.loops import loops_of
from chosyn.translation.names import can_name_function
from chosyn.translation.tables import Tables
from chosyn_dsl.frozen import frozen
from chosyn_dsl.source import Source, Span
from chosyn_dsl.tree.build import substituted
from chosyn_dsl.tree.declarations import DefineEquation
from chosyn_dsl.tree.expressions import Add, Expr, Index, Indexing, Label, Number

_TO_SEMICOLON = re.compile(r"""(?:"[^"\n]*"|'[^'\n]*'|#[^\n]*|[^;])*+;""")
_MOST_QUOTED_LINES = 40
"""A generated equation can run to thousands of lines, which nobody wants twice."""
_MOST_SKIPPED = 10_000
"""Beyond this many combinations, a condition is worth stating as a sparse index rather than as Constraint.Skip."""


@frozen
class Rule:
    """A function of the model and of each index."""

    indices: Sequence[Code]
    body: Sequence[str]

    def named(self, name: str) -> list[str]:
        return [*layout.statement("def ", called(name, "m", *self.indices).text, ":"), *self.body, ""]

    def as_component(self, name: str, kind: str, arguments: Sequence[Code | str], text: str) -> list[str]:
        """Pyomo's decorators give a component the name of its function."""
        if can_name_function(name):
            return [*layout.statement("@", called(f"m.{kind}", *described(arguments, text)).text), *self.named(name)]
        return [*self.named(f"{name}_rule"), *declaration(f"m.{name}", kind, [*arguments, f"rule={name}_rule"], text)]


class RuleWriter:
    def __init__(self, expressions: Expressions, tables: Tables, sources: Sequence[Source]) -> None:
        self._expressions, self._context, self._tables = expressions, expressions.context, tables
        self._files = {source.name: source for source in sources}

    def equation(self, symbol: Symbol, rows_with_variables: int) -> list[str]:
        definition, context = symbol.definition, self._context
        if type(definition) is not DefineEquation:
            raise refusal(f"the constraint {symbol.name}, which is not algebraic,", symbol.declaration.span)
        name, indexing = context.names.of(symbol.name), definition.indexing
        keyed_by = [part.name for part in definition.key if isinstance(part, Index)]
        is_keyed_plainly = len(keyed_by) == len(definition.key) and sorted(keyed_by) == sorted(indexing.names)
        skips = keyed_by == list(indexing.names) and is_keyed_plainly and self._is_small_product(indexing)
        with context.scope():
            if skips:
                sets = [self._expressions.index_set(generator.source) for generator in indexing.generators]
                arguments = self.bind_product(indexing)
                body = self._skipping(indexing.condition)
            else:
                loops = loops_of(self._expressions, indexing)
                arguments = [context.indices[index] for index in (keyed_by if is_keyed_plainly else indexing.names)]
                members, body = f"{member(arguments)} {loops}", []
                sets = [Code(f"[{members}]")]
            filling = [] if is_keyed_plainly else self._filling(name, definition, arguments, sets[0])
            relation = self._relation(definition)
        members_run_over = self._frame(definition)
        if rows_with_variables < members_run_over.size:
            relation = called("unless_empty", relation).text
        rule, text = Rule(arguments, body + layout.statement("return ", relation, depth=2)), symbol.declaration.text
        if filling:
            empty = declaration(f"m.{name}", "Constraint", declared_sets(self._expressions, symbol), text)
            lines = [*rule.named(f"{name}_rule"), *empty, *filling]
        else:
            lines = rule.as_component(name, "Constraint", sets, text)
        return [*self._original(definition.span), *lines, *self._dropping(name, symbol, members_run_over)]

    def _frame(self, definition: DefineEquation) -> Frame:
        evaluator = self._context.runtime.evaluator
        return existing(evaluator, definition.key, evaluator.extend(Frame(), definition.indexing))

    def _is_small_product(self, indexing: Indexing) -> bool:
        if not is_product(Indexing(indexing.span, indexing.generators)):
            return False
        whole = self._context.runtime.evaluator.sets.whole
        return (
            not indexing.condition or math.prod(whole(one.source).size for one in indexing.generators) <= _MOST_SKIPPED
        )

    def bind_product(self, indexing: Indexing) -> list[Code]:
        return [
            self._context.bind(name, self._expressions.members(generator.source).is_whole)
            for generator in indexing.generators
            for name in generator.names
        ]

    def _skipping(self, condition: Expr | None) -> list[str]:
        test = self._expressions.test(condition) if condition else TRUE
        if test == TRUE:
            return []
        self._context.known_true.add(test)
        return [*layout.statement("if ", denied(test).text, ":", depth=2), "            return pyo.Constraint.Skip"]

    def _filling(self, name: str, definition: DefineEquation, arguments: Sequence[Code], members: Code) -> list[str]:
        """For rows that are named by a label or a lead, such as stock(t+1), and not by the indices that run."""
        exists = self._expressions.existence(definition.key)
        key = ", ".join(self._expressions.value(part).text for part in definition.key)
        self._context.known_true |= {self._expressions.existence([part]) for part in definition.key}
        row = called(f"{name}_rule", "m", *arguments).text
        lines, depth = [], 1
        if arguments:
            targets = ", ".join(map(str, arguments))
            is_one_set = re.fullmatch(rf"\[\(?{targets}\)? for {targets} in ([\w.]+)\]", members.text)
            lines, depth = layout.statement(f"for {targets} in ", is_one_set[1] if is_one_set else members.text, ":"), 2
        elif definition.indexing.condition or definition.indexing.generators:
            exists = all_true([loops_of(self._expressions, definition.indexing).test, exists])
        if exists != TRUE:
            lines, depth = lines + layout.statement("if ", exists.text, ":", depth), depth + 1
        return lines + layout.statement(f"m.{name}[{key}] = ", row, depth=depth)

    def _relation(self, definition: DefineEquation) -> str:
        term, body = self._expressions.term, definition.body
        lower, upper = (term(side) if side else None for side in (definition.lower, definition.upper))
        if (lower, upper) in ((ZERO, ZERO), (ZERO, None), (None, ZERO)):
            relation = "==" if lower and upper else ">=" if lower else "<="
            sides = body.terms if isinstance(body, Add) and body.signs == (1, -1) else (body, Number(body.span, 0))
            return compared(term(sides[0]), relation, term(sides[1])).text
        return f"({lower}, {term(body)}, {upper})"

    def _dropping(self, name: str, symbol: Symbol, frame: Frame) -> list[str]:
        runtime, definition = self._context.runtime, symbol.definition
        assert definition
        if symbol.declaration.indexing is None:  # only AMPL drops single rows
            return []
        key = runtime.evaluator.key(definition.key, frame)
        dropped = runtime.problem.inactive(symbol, key, frame.size)
        if dropped is None:
            return []
        if not key:
            return [f"    m.{name}.deactivate()"]
        keys = keys_of(runtime, [part.array(frame.size)[dropped] for part in key], int(dropped.sum()))
        path = self._tables.add(f"{name}_dropped", symbol.declaration.domain, (), keys)
        loop = layout.statement("for key in ", f"read_set({path})", ":")
        return [*loop, f"        if key in m.{name}:", f"            m.{name}[key].deactivate()"]

    def defined_variable(self, symbol: Symbol) -> list[str]:
        indexing, formula, name = symbol.declaration.indexing, symbol.formula, self._context.names.of(symbol.name)
        assert indexing and formula
        sets = declared_sets(self._expressions, symbol)
        if sets == [ANY]:
            sets = [self._expressions.members(indexing)]
        rule = self.rule_over(indexing, lambda: self._expressions.term(formula))
        lines = rule.as_component(name, "Expression", sets, symbol.declaration.text)
        return [*self._original(symbol.declaration.span), *lines]

    def rule_over(self, indexing: Indexing, value: Callable[[], Code]) -> Rule:
        with self._context.scope():
            if is_product(indexing):
                arguments = self.bind_product(indexing)
            else:
                members = self._context.runtime.evaluator.sets.whole(indexing)
                labels = map(self._context.runtime.labels.values, members.columns)
                arguments = [
                    self._context.bind(*pair) for pair in zip(indexing.names, map(are_whole, labels), strict=True)
                ]
            return Rule(arguments, layout.statement("return ", value().text, depth=2))

    def objective(self, symbol: Symbol | None, key: Sequence[int], sense: str) -> list[str]:
        names, sense = self._context.names, f"sense=pyo.{sense}imize"
        if symbol is None:
            return declaration(f"m.{names.new('objective')}", "Objective", ["expr=0"], "any feasible point will do")
        if symbol.kind == "variable":
            return declaration(
                f"m.{names.new('objective')}", "Objective", [f"expr={self._context.component(symbol.name)}", sense]
            )
        span, indexing, name = symbol.declaration.span, symbol.declaration.indexing, names.of(symbol.name)
        assert indexing and symbol.formula
        body = substituted(
            symbol.formula, {index: Label(span, code) for index, code in zip(indexing.names, key, strict=True)}
        )
        rule = Rule([], layout.statement("return ", self._expressions.term(body).text, depth=2))
        return [*self._original(span), *rule.as_component(name, "Objective", [sense], symbol.declaration.text)]

    def _original(self, span: Span) -> list[str]:
        """The statement that starts at this name, as a comment."""
        text, start = span.source.text, span.start
        if not _TO_SEMICOLON.match(text, start) and span.source.name in self._files:
            # The piece of text that was read ends before the statement does.
            text = self._files[span.source.name].text
            start = sum(map(len, text.splitlines(keepends=True)[: span.line - 1]))
        found = _TO_SEMICOLON.match(text, start)
        start = max(text.rfind("\n", 0, start), text.rfind(";", 0, start)) + 1
        statement = text[start : found.end() - 1].strip() + ";" if found else span.line_text.strip()
        lines = statement.split("\n")
        return layout.comment("\n".join([*lines[:_MOST_QUOTED_LINES], *["..."] * (len(lines) > _MOST_QUOTED_LINES)]))
