"""AMPL's commands and flow control, from the grammar's tree to ours."""

from chosyn_dsl.ampl.assignments import Assignments
from chosyn_dsl.ampl.calls import Calls
from chosyn_dsl.ampl.catalog import Catalog, table_token
from chosyn_dsl.ampl.conditions import Conditions
from chosyn_dsl.ampl.declarations import DataDeclarations, Heads
from chosyn_dsl.ampl.expressions import Expressions
from chosyn_dsl.ampl.model_parts import ModelParts
from chosyn_dsl.ampl.names import Names
from chosyn_dsl.ampl.output import Output
from chosyn_dsl.ampl.session import Session
from chosyn_dsl.ampl.tables import Tables
from chosyn_dsl.diagnostics import ModelError, NotSupportedError
from chosyn_dsl.reading.parsing import RawTree, Token, is_rule, place_of
from chosyn_dsl.source import Span
from chosyn_dsl.tree import commands, scripts, transfers
from chosyn_dsl.tree.commands import Block
from chosyn_dsl.tree.declarations import Declare, Forget
from chosyn_dsl.tree.expressions import Builtin, Expr, Indexing, Not, Ref, Text

_MODEL_PARTS = ("variable", "constraint", "objective")
_DATA_PARTS = ("set_declaration", "parameter", "suffix")
_MOVE_IT = "Move it above. To give a value on each pass, use let."


class Statements:
    def __init__(self, catalog: Catalog, expressions: Expressions) -> None:
        self._catalog, self._expressions = catalog, expressions
        self._heads = heads = Heads(catalog, expressions)
        expressions.add_rules(*(builder(catalog, expressions) for builder in (Conditions, Calls, Names)))
        self._output = Output(catalog, expressions)
        self._model_parts = ModelParts(catalog, expressions, heads)
        declarations = (self._model_parts, *(part(catalog, expressions, heads) for part in (DataDeclarations, Tables)))
        housekeeping = (Assignments(catalog, expressions, self._output), Session(catalog, expressions, self._output))
        self._builders = [self, self._output, *housekeeping, *declarations]
        self._loops: list[str] = []

    def build(self, raw: RawTree, whole: Span | None = None) -> Block:
        self._heads.statement = whole
        with self._catalog.scope():
            builder = next(builder for builder in self._builders if hasattr(builder, raw.data))
            return getattr(builder, raw.data)(*raw.children)

    def build_whole(self, raw: RawTree, whole: Span) -> Block:
        """A statement that is inside no other."""
        self._catalog.hoisted = []
        statements = self.build(raw, whole)
        return *self._catalog.hoisted, *statements

    def written_out(self, raw: RawTree, whole: Span) -> Block:
        """A new part of the model whose expressions are built already, and so need no scope."""
        self._heads.statement, self._heads.redeclares = whole, False
        statements: Block = getattr(self._model_parts, raw.data)(*raw.children)
        self._catalog.entries[raw.children[1].children[0].text].uses = set(self._catalog.mentions)
        return statements

    def nothing(self, *children: RawTree) -> Block:
        return ()

    def declare(self, *children: RawTree) -> Block:
        raw, redeclares = children[-1], len(children) > 1
        if not self._catalog.depth or raw.data in ("table", "problem"):
            return self._declaration(raw, redeclares)
        span = place_of(raw)
        if redeclares or raw.data not in _DATA_PARTS:
            fix = "Move it above. Index it over a set that the loop changes, or switch it with drop and restore."
            raise ModelError("this declaration cannot be inside a loop or an if", span, fix)
        # AMPL takes a declaration when it reads it, which is before the loop runs.
        self._catalog.dummies = {}
        remark = scripts.Remark(span, "this declaration is made once, before the loop or if around it", _MOVE_IT)
        self._catalog.hoisted += (*self._declaration(raw, redeclares), remark)
        return ()

    def _declaration(self, raw: RawTree, redeclares: bool) -> Block:
        self._heads.redeclares = redeclares
        uses_levels = self._catalog.has_solved or raw.data in ("table", "problem")
        head, catalog = next(child for child in raw.children if is_rule(child, "head")), self._catalog
        if raw.data == "table":
            head.children[0] = table_token(head.children[0])
        name = head.children[0]
        earlier, catalog.mentions = catalog.entries.get(name.text), set()
        catalog.frozen = [] if raw.data in _MODEL_PARTS and self._expressions.flavour != "mathprog" else None
        try:
            with self._expressions.variables("levels" if uses_levels else "forbidden"):
                statements = self.build(raw, self._heads.statement)
            statements = (*(catalog.frozen or ()), *statements)
        finally:
            catalog.frozen = None
        entry = catalog.entries.get(name.text)
        if entry is None or entry is earlier:
            return statements
        entry.uses = set(catalog.mentions)
        declared = (statement.name for statement in statements if isinstance(statement, Declare))
        entry.companions = [other for other in declared if other not in catalog.entries]
        if earlier and earlier.companions:
            statements = (Forget(name.span, "symbols", tuple(earlier.companions)), *statements)
        if earlier is None or earlier.character == entry.character:
            return statements
        catalog.require_unused([name.text], "redeclared in another form", name.span)
        return (Forget(name.span, "symbols", (name.text,)), *statements)

    def block(self, opening: Token, *statements: RawTree) -> Block:
        return tuple(built for statement in statements for built in self._inner(statement))

    def _inner(self, statement: RawTree, loop: str | None = None) -> Block:
        loops, self._loops = self._loops, self._loops + ([] if loop is None else [loop])
        self._catalog.depth += 1
        try:
            return self.build(statement)
        finally:
            self._loops = loops
            self._catalog.depth -= 1

    def for_loop(self, keyword: Token, label: Token | None, braces: RawTree, body: RawTree) -> Block:
        indexing = self._expressions.indexing(braces)
        return (commands.For(keyword.span, indexing, self._inner(body, label.text if label else ""), retests=False),)

    def repeat_loop(self, keyword: Token, label: Token | None, before: RawTree, body: RawTree, after: RawTree) -> Block:
        block = self._inner(body, label.text if label else "")
        return (commands.Repeat(keyword.span, self._goes_on(before), block, self._goes_on(after)),)

    def _goes_on(self, test: RawTree) -> Expr | None:
        if test is None:
            return None
        keyword, condition = test.children[0], self._expressions.value(test.children[1])
        return condition if keyword.text == "while" else Not(keyword.span, condition)

    def branch(self, keyword: Token, condition: RawTree, then: RawTree, otherwise: RawTree) -> Block:
        test = self._expressions.value(condition)
        return (commands.Branch(keyword.span, test, self._inner(then), self._inner(otherwise) if otherwise else ()),)

    def leave(self, keyword: Token, label: Token | None) -> Block:
        if label and label.text == "commands":
            raise NotSupportedError("'break commands'", label.span, "Put the rest of the file under an if.")
        if label and label.text == "all":
            return (commands.Stop(keyword.span),)
        if not self._loops or (label and label.text not in self._loops):
            raise ModelError(f"'{keyword.text}' is not inside such a loop", keyword.span, "Check the loop's name.")
        levels = self._loops[::-1].index(label.text) + 1 if label else 1
        return (commands.Leave(keyword.span, keyword.text == "continue", levels),)

    def quit(self, keyword: Token, status: RawTree) -> Block:
        fails = status is not None and place_of(status).text != "0"
        return (commands.Stop(keyword.span, f"exit {place_of(status).text}" if fails else None),)

    def run_checks(self, keyword: Token) -> Block:
        return (commands.RunChecks(keyword.span),)

    def check(self, keyword: Token, braces: RawTree, condition: RawTree) -> Block:
        indexing = self._expressions.optional_indexing(braces, keyword.span)
        is_standing = not self._catalog.depth and self._expressions.flavour != "mathprog"
        return (commands.Check(keyword.span, indexing, self._expressions.value(condition), is_standing),)

    def solve(self, keyword: Token, problem: RawTree, redirect: RawTree) -> Block:
        self._catalog.has_solved = True
        output = self._output.redirect(redirect)
        solve = commands.SolveProblem(
            keyword.span, output.path if output else None, self._expressions.flavour == "mathprog"
        )
        if problem is None:
            return (solve,)
        named = self._catalog.entries.get(problem.children[0].text)
        if named and named.kind == "objective":
            return *self.choose_objective(keyword, problem), solve
        return *self.use_problem(keyword, *problem.children[:2]), solve

    def name_problem(self, keyword: Token, redirect: RawTree) -> Block:
        span = keyword.span
        items = Text(span, "problem %s;\n"), Builtin(span, "problem", (), is_text=True)
        return (transfers.Print(span, Indexing(span), items, True, self._output.redirect(redirect)),)

    def use_problem(self, keyword: Token, name: Token, subscripts: RawTree) -> Block:
        if name.text == "Initial":
            return (commands.UseProblem(name.span, name.text, ()),)
        entry = self._catalog.require(name, "problem")
        return (commands.UseProblem(name.span, entry.name, self._expressions.key(entry, subscripts, name.span)),)

    def problem(self, keyword: Token, head: RawTree, items: RawTree) -> Block:
        name = head.children[0]
        if items is None and (name.text in self._catalog.entries or name.text == "Initial"):
            return self.use_problem(keyword, name, None)
        entry, _, _ = self._heads.enter(head, "problem")
        members = self._output.selections(items.children if items else (), Indexing(name.span))
        return (commands.DeclareProblem(name.span, entry.name, entry.indexing, members),)

    def choose_objective(self, keyword: Token, target: RawTree) -> Block:
        name, subscripts, _ = target.children
        entry = self._catalog.require(name, "objective")
        key = self._expressions.key(entry, subscripts, name.span)
        return (commands.ChooseObjective(keyword.span, Ref(name.span, entry.name, key)),)
