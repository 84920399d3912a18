"""GAMS's assignments, equations, flow control and solves, from the grammar's tree to ours."""

from chosyn_dsl.diagnostics import ModelError, NotSupportedError, did_you_mean
from chosyn_dsl.gams.catalog import Catalog, Entry
from chosyn_dsl.gams.expressions import Expressions
from chosyn_dsl.gams.options import option_statements
from chosyn_dsl.gams.output import Output
from chosyn_dsl.gams.scope import Control
from chosyn_dsl.gams.treatments import MODEL_TYPES
from chosyn_dsl.reading.parsing import RawTree, Token, is_rule, place_of
from chosyn_dsl.reading.recovery import ErrorLog
from chosyn_dsl.source import Span
from chosyn_dsl.tree import commands
from chosyn_dsl.tree.build import call, minus, nested, new_index, plus
from chosyn_dsl.tree.commands import Assign, Block
from chosyn_dsl.tree.declarations import DefineEquation
from chosyn_dsl.tree.expressions import Builtin, Expr, Generator, Index, Indexing, Not, Number, Range, Ref

_UNSUPPORTED_TYPES = ("emp", "mpsge")
_MODEL_TYPES = tuple(name for name in MODEL_TYPES.split() if name not in _UNSUPPORTED_TYPES)
_SETTABLE_FUNCTIONS = {"execseed": "seed", "execerror": "execerror", "maxexecerror": "", "heaplimit": ""}
"""The option that each sets. The limits set none: our first error ends the program, and memory has no limit."""
_SOLVE_FORM = "Write: solve model using lp minimizing variable;"


def row_bounds(relation: str, span: Span) -> tuple[Expr | None, Expr | None]:
    """Of the left side minus the right, for a relation such as =e=."""
    kind, zero = relation[1].lower(), Number(span, 0)
    return zero if kind in "eg" else None, zero if kind in "el" else None


class Statements:
    def __init__(self, catalog: Catalog, expressions: Expressions, output: Output, errors: ErrorLog) -> None:
        self._catalog, self._expressions, self._output, self._errors = catalog, expressions, output, errors
        self._scope = expressions.scope
        self._loop_depth = self._block_depth = 0
        self.solves: list[commands.SolveModel] = []

    def build(self, raw: RawTree) -> Block:
        with self._scope.nested():
            owner = self._output if raw.data in ("display", "put", "execute") else self
            return getattr(owner, raw.data)(*raw.children)

    def _block(self, raw: RawTree, is_loop: bool) -> Block:
        statements: Block = ()
        self._loop_depth += is_loop
        self._block_depth += 1
        for child in filter(None, raw.children):
            with self._errors.recovering():
                statements += self.build(child)
        self._loop_depth -= is_loop
        self._block_depth -= 1
        return statements

    def _target(self, raw: RawTree, entry: Entry) -> tuple[Indexing, tuple[Expr, ...]]:
        (name, _, bracket), guards = raw.children[0].children, raw.children[1:]
        control = Control(introduces=True)
        key = self._scope.key(entry, bracket.children if bracket else (), name.span, control)
        control.conditions += map(self._expressions.condition, guards)
        return control.indexing(name.span), key

    def assignment(self, target: RawTree, equals: Token, raw_value: RawTree) -> Block:
        name, suffix, _ = target.children[0].children
        span = name.span
        if name.text.lower() in _SETTABLE_FUNCTIONS and not self._catalog.get(name.text):
            return self._function_setting(target, self._expressions.number(raw_value))
        entry = self._catalog.require(name, "set", "parameter", "variable", "equation", "model", "file")
        if entry.kind == "equation" and suffix is None:
            raise ModelError(f"'=' cannot define the equation {entry.name}", equals.span, "Write '..' after its name.")
        is_fixing = suffix and suffix.text == "fx" and entry.kind in ("variable", "equation")
        attribute = "fixed" if is_fixing else self._expressions.attribute(entry.base, suffix, span)
        indexing, key = self._target(target, entry)
        value = self._expressions.condition(raw_value) if entry.kind == "set" else self._expressions.number(raw_value)
        if equals.text == "$=":
            if not value.is_repeatable:
                raise NotSupportedError("random numbers after '$='", equals.span, "Draw them into a parameter first.")
            indexing = nested(indexing, Indexing(span, (), value))
        entry = entry.base
        entry.has_value |= entry.kind != "equation"
        assigned = Ref(span, entry.name, key, attribute)
        if indexing.is_repeatable or value.is_repeatable:
            return (Assign(span, indexing, assigned, value),)
        # Both the condition and the value draw random numbers, and GAMS lets them take turns for each member.
        return (commands.For(span, indexing, (Assign(span, Indexing(span), assigned, value),), retests=True),)

    def _function_setting(self, target: RawTree, value: Expr) -> Block:
        name, guards = target.children[0].children[0], target.children[1:]
        option = _SETTABLE_FUNCTIONS[name.text.lower()]
        statements: Block = (commands.SetOption(name.span, option, value),) if option else ()
        for guard in guards:
            statements = (commands.Branch(name.span, self._expressions.condition(guard), statements),)
        return statements

    def definition(self, target: RawTree, left: RawTree, relation: Token, right: RawTree) -> Block:
        name = target.children[0].children[0]
        entry, kind = self._catalog.require(name, "equation"), relation.text[1].lower()
        was_defined, entry.has_value = entry.has_value, True
        if self._block_depth:
            raise ModelError("an equation cannot be defined inside a loop or an if", name.span, "Move it above.")
        if was_defined and not self._output.settings.repeated_data:
            raise ModelError(f"the equation {entry.name} is defined twice", name.span, "Give the second a new name.")
        if kind not in "elgn":
            raise NotSupportedError(f"equations of type {relation.text}", relation.span, "Use =e=, =l= or =g=.")
        for side in (left, right):
            if is_rule(side, "comparison"):
                stray = side.children[1]
                fix = f"Remove it, since {relation.text} is the relation. A comparison that is meant needs brackets."
                raise ModelError(f"the equation {entry.name} has a second relation, '{stray.text}'", stray.span, fix)
        with self._expressions.defining():
            indexing, key = self._target(target, entry)
            body = minus(self._expressions.with_variables(left), self._expressions.with_variables(right))
        return (DefineEquation(name.span, entry.name, indexing, key, body, *row_bounds(relation.text, relation.span)),)

    def loop(self, keyword: Token, sets: RawTree, body: RawTree) -> Block:
        indexing = self._expressions.indexing(sets)
        return (commands.For(keyword.span, indexing, self._block(body, is_loop=True), retests=True),)

    def branch(self, keyword: Token, *parts: RawTree) -> Block:
        *tested, last = parts
        arms = [
            (self._expressions.condition(condition), self._block(body, is_loop=False))
            for condition, body in zip(tested[::2], tested[1::2], strict=True)
        ]
        otherwise = self._block(last, is_loop=False) if last else ()
        for condition, body in reversed(arms):
            otherwise = (commands.Branch(keyword.span, condition, body, otherwise),)
        return otherwise

    def while_loop(self, keyword: Token, condition: RawTree, body: RawTree) -> Block:
        test = self._expressions.condition(condition)
        return (commands.Repeat(keyword.span, test, self._block(body, is_loop=True), None),)

    def repeat_loop(self, keyword: Token, body: RawTree, condition: RawTree) -> Block:
        block = self._block(body, is_loop=True)
        return (commands.Repeat(keyword.span, None, block, Not(keyword.span, self._expressions.condition(condition))),)

    def for_loop(self, keyword: Token, counter: RawTree, _: Token, *parts: RawTree) -> Block:
        first, direction, last, raw_step, body = parts
        span, number = keyword.span, self._expressions.number
        self._catalog.require(counter.children[0], "parameter").has_value = True
        target = number(counter)
        if not isinstance(target, Ref):
            raise ModelError("a for loop counts with a scalar", place_of(counter), "Write: for(k = 1 to 5, ...)")
        step = number(raw_step) if raw_step else Number(span, 1)
        if direction.text == "downto":
            step = Number(step.span, -step.value) if isinstance(step, Number) else call("mul", Number(span, -1), step)
        # Rounding in a fractional step must not lose the last pass.
        limit = plus(number(last), call("mul", Number(span, 1e-9), step))
        count = new_index(span)
        passes = Indexing(span, (Generator(span, (count,), Range(span, number(first), limit, step)),))
        advance = Assign(span, Indexing(span), target, Index(span, count.name))
        return (commands.For(span, passes, (advance, *self._block(body, is_loop=True)), retests=False),)

    def leave(self, keyword: Token, when: RawTree, levels: Token | None) -> Block:
        depth = float(levels.text) if levels else 1
        if depth not in range(1, self._loop_depth + 1):
            raise ModelError(f"'{keyword.text}' is not inside a loop", keyword.span, "Remove it.")
        return self._output.conditional(when, (commands.Leave(keyword.span, keyword.text == "continue", int(depth)),))

    def load_handle(self, keyword: Token, name: Token) -> Block:
        span, model = keyword.span, self._catalog.require(name, "model")
        is_collected = Builtin(span, "handle_collect", (Ref(span, model.name, (), "handle"),))
        failure = commands.Stop(span, f"{model.name}.handle is not the handle of a solve")
        return (commands.Branch(span, is_collected, (), (failure,)),)

    def options(self, keyword: Token, *options: RawTree) -> Block:
        return tuple(statement for option in options for statement in option_statements(option, self._catalog))

    def solve(self, keyword: Token, name: Token, *words: Token) -> Block:
        model, model_type, objective = self._catalog.require(name, "model"), "", None
        is_maximum, remaining = False, list(words)
        while remaining:
            word = remaining.pop(0)
            text = word.text.lower()
            if text in _UNSUPPORTED_TYPES or text == "scenario":
                what = "scenario dictionaries (GUSS)" if text == "scenario" else f"{text.upper()} models"
                fix = "Solve in a loop instead." if text == "scenario" else f"We solve {', '.join(_MODEL_TYPES)}."
                raise NotSupportedError(what, word.span, fix)
            if text in _MODEL_TYPES:
                model_type = text
            elif text.startswith(("min", "max")) and remaining:
                is_maximum, objective = text.startswith("max"), self._objective(remaining.pop(0))
            elif not text.startswith("us"):
                fix = did_you_mean(text, (*_MODEL_TYPES, "using", "minimizing", "maximizing"), _SOLVE_FORM)
                raise ModelError(f"'{word.text}' has no meaning in a solve statement", word.span, fix)
        if model_type == "mcp" and objective:
            raise ModelError("an MCP has no objective", objective.span, "Remove it, or solve the model using mpec.")
        if not model_type or (objective is None and model_type not in ("cns", "mcp")):
            missing = "objective" if model_type else "model type"
            raise ModelError(f"this solve statement names no {missing}", keyword.span, _SOLVE_FORM)
        self.solves.append(
            commands.SolveModel(keyword.span, model.name, model_type, "max" if is_maximum else "min", objective)
        )
        return (self.solves[-1],)

    def _objective(self, name: Token) -> Ref:
        entry = self._catalog.require(name, "variable")
        self._catalog.settle(entry, 0)
        if entry.dimension:
            fix = "Declare a variable without indices, and an equation that sets it to the total."
            raise ModelError(f"the objective {entry.signature()} has indices", name.span, fix)
        return Ref(name.span, entry.name)
