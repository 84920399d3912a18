"""AMPL expressions, from the grammar's tree to ours."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Literal

from chosyn_dsl.ampl import references, sets
from chosyn_dsl.ampl.catalog import Catalog, Dummy, Entry
from chosyn_dsl.ampl.flavour import Flavour
from chosyn_dsl.ampl.functions import FUNCTIONS, MATHPROG_MEANINGS, OPERATORS
from chosyn_dsl.ampl.glpsol_random import GLPSOL_DRAWS
from chosyn_dsl.diagnostics import ModelError, counted
from chosyn_dsl.labels import Labels
from chosyn_dsl.reading import formulas
from chosyn_dsl.reading.parsing import RawTree, Token, is_rule, place_of
from chosyn_dsl.reading.shaping import Tree
from chosyn_dsl.source import Span
from chosyn_dsl.tree import expressions as tree
from chosyn_dsl.tree.build import call, minus, negated, nested, new_index, require_copyable, substituted
from chosyn_dsl.tree.expressions import Bind, Expr, Generator, Index, Indexing, Node, Number, SetExpr

Variables = Literal["unknowns", "levels", "forbidden"]
RELATIONS = {"==": "=", "!=": "<>"}


class Expressions:
    """Builds arithmetic and sets itself. Each method that builds has the name of its rule in the grammar."""

    def __init__(self, catalog: Catalog, labels: Labels, flavour: Flavour) -> None:
        self._catalog, self._labels, self.flavour = catalog, labels, flavour
        self.meaning: Variables = "levels"
        self._rules: dict[str, Callable[..., Node]] = {"iterated": self.iterated}

    def add_rules(self, *builders: object) -> None:
        """Each public method of these builds the rule of that name."""
        for builder in builders:
            self._rules |= {name: getattr(builder, name) for name in vars(type(builder)) if not name.startswith("_")}

    @contextmanager
    def variables(self, meaning: Variables) -> Iterator[None]:
        before, self.meaning = self.meaning, meaning
        try:
            yield
        finally:
            self.meaning = before

    def _fixed(self) -> Variables:
        """What variables mean where only data may stand, such as in a subscript."""
        return "forbidden" if self.meaning == "unknowns" else self.meaning

    def node(self, raw: RawTree) -> Node:
        if isinstance(raw, Expr):  # plain arithmetic is built as it is read
            return raw
        if not isinstance(raw, Token):
            return (self._rules.get(raw.data) or getattr(self, f"_{raw.data}"))(*raw.children)
        if raw.type == "NUMBER":
            text = raw.text.lower()
            return Number(raw.span, float.fromhex(text) if text.startswith("0x") else float(text.replace("d", "e")))
        if raw.type == "OPTION_VALUE":
            return tree.Builtin(raw.span, "option", (tree.Text(raw.span, raw.text[1:]),), is_text=True)
        return self.label(raw.text, raw.span)

    def label(self, text: str, span: Span) -> Expr:
        return tree.Label(span, self._labels.code(text))

    def value(self, raw: RawTree) -> Expr:
        node = self.node(raw)
        if not isinstance(node, Expr):
            fix = "Use card(S) for its size, or run over it, as in sum {i in S}."
            raise ModelError("a set stands where a single value is needed", place_of(raw), fix)
        return node

    def set(self, raw: RawTree) -> SetExpr:
        with self.variables(self._fixed()):
            return as_set(self.node(raw))

    def member(self, raw: RawTree) -> tuple[Expr, ...]:
        with self.variables(self._fixed()):
            return tuple(map(self.value, raw.children if is_rule(raw, "group") else [raw]))

    def items(self, raws: Sequence[RawTree]) -> tuple[Node, ...]:
        """A list of arguments, some of which may be iterated."""
        return tuple(map(self.node, raws))

    def indexing(self, raw: RawTree) -> Indexing:
        """The dummies that it introduces stay in scope until the caller's scope ends."""
        node = self._contents(raw)
        return node if isinstance(node, Indexing) else Indexing(node.span, (sets.over(node, self._catalog),))

    def optional_indexing(self, raw: RawTree, span: Span) -> Indexing:
        return self.indexing(raw) if raw else Indexing(span)

    def key(self, entry: Entry, subscripts: RawTree, span: Span) -> tuple[Expr, ...]:
        key = tuple(part for raw in (subscripts.children if subscripts else ()) for part in self.member(raw))
        if len(key) != entry.arity:
            message = f"{entry.name} takes {counted(entry.arity, 'subscript')}, not {len(key)}"
            raise ModelError(message, span, f"See its declaration at {entry.span}. Subscripts go in square brackets.")
        return key

    def _contents(self, raw: RawTree) -> SetExpr:
        span = place_of(raw)
        with self.variables(self._fixed()):
            if raw.data == "condition_only":
                return Indexing(span, (), self.value(raw.children[2]))
            *items, condition = raw.children[1:]
            generators: list[Generator] = []
            members: list[tuple[Expr, ...]] = []
            for item in items:
                if is_rule(item, "membership") and item.children[1] is None and item.children[2].text == "in":
                    generators.append(self._generator(item.children[0], item.children[3]))
                elif is_rule(item, "group") and len(item.children) > 1:
                    members.append(self.member(item))
                elif isinstance(node := self.node(item), SetExpr):
                    generators += sets.generators_of(node, self._catalog)
                else:
                    members.append((as_value(node),))
            if generators and len(members) == 1 and self.flavour == "mathprog":  # glpsol reads {S, 1} as S cross {1}
                generators.append(sets.over(tree.Listed(span, members[0], len(members.pop())), self._catalog))
            if generators and not members:
                return Indexing(span, tuple(generators), self.value(condition) if condition else None)
        if generators or condition or len({len(member) for member in members}) > 1:
            raise ModelError("these braces mix sets and members", span, "For the numbers up to n, write 1..n.")
        return tree.Listed(
            span, tuple(part for member in members for part in member), len(members[0]) if members else 1
        )

    def _generator(self, left: RawTree, right: RawTree) -> Generator:
        source, span = self.set(right), place_of(left)
        parts = left.children if is_rule(left, "group") else [left]
        sets.conform(source, len(parts), self._catalog)
        pattern: list[Bind | Expr] = []
        introduced: dict[str, Dummy] = {}
        for part in parts:
            name = part.children[0].text if is_rule(part, "reference") and not any(part.children[1:]) else ""
            entry = self._catalog.entries.get(name)
            is_value = name in self._catalog.dummies or (entry and entry.kind == "parameter" and not entry.arity)
            if name in introduced or (len(parts) == 1 and (not name or name in self._catalog.dummies)):
                raise ModelError(
                    f"the index '{place_of(part).text}' is already in use", place_of(part), "Rename it here."
                )
            if name and (len(parts) == 1 or not is_value):
                pattern.append(bind := new_index(place_of(part), name))
                introduced[name] = Dummy(Index(span, bind.name), source if len(parts) == 1 else None)
            else:
                pattern.append(self.value(part))
        self._catalog.dummies.update(introduced)
        return Generator(span, tuple(pattern), source)

    def _braces(self, *children: RawTree) -> SetExpr:
        with self._catalog.scope():
            found = self._contents(Tree("braces", list(children)))
        is_plain = isinstance(found, Indexing) and found.condition is None and len(found.generators) == 1
        if isinstance(found, Indexing) and is_plain and len(found.names) == len(found.generators[0].pattern):
            return found.generators[0].source
        return found

    def _condition_only(self, brace: Token, *rest: RawTree) -> Node:
        raise ModelError("{if ...} is not a set", brace.span, "Write: if condition then S else {}")

    def iterated(self, braces: RawTree, item: RawTree) -> Node:
        with self._catalog.scope():
            indexing = self.indexing(braces)
            return tree.Iterated(
                indexing.span, indexing, self.items(item.children if is_rule(item, "group") else [item])
            )

    def _headed(self, value: RawTree, heading: RawTree) -> Node:
        raise ModelError("'~' names a column, and belongs in a table", place_of(heading), "Remove it.")

    def _group(self, first: RawTree, *rest: RawTree) -> Node:
        if rest:
            raise ModelError("a tuple stands where a single value is needed", place_of(first), "Check the commas.")
        return self.node(first)

    def _operation(self, operator: Literal["union", "inter", "diff"], left: SetExpr, right: SetExpr) -> SetExpr:
        sets.harmonise(left, right, self._catalog)
        return tree.SetOperation(left.span, operator, left, right)

    def _value(self, first: RawTree, *rest: RawTree) -> SetExpr:
        result = self.set(first)
        for operator, raw in zip(rest[::2], rest[1::2], strict=True):
            other = self.set(raw)
            if operator.text == "symdiff":
                require_copyable(self._operation("union", result, other))
                result = self._operation(
                    "union", self._operation("diff", result, other), self._operation("diff", other, result)
                )
            else:
                result = self._operation(operator.text, result, other)
        return result

    def _intersection(self, first: RawTree, *rest: RawTree) -> SetExpr:
        result = self.set(first)
        for raw in rest:
            result = self._operation("inter", result, self.set(raw))
        return result

    def _product_set(self, *factors: RawTree) -> SetExpr:
        generators = [part for factor in factors for part in sets.generators_of(self.set(factor), self._catalog)]
        return Indexing(place_of(factors[0]), tuple(generators))

    def _progression(self, first: RawTree, last: RawTree, step: RawTree) -> SetExpr:
        span = place_of(first)
        return tree.Range(span, self.value(first), self.value(last), self.value(step) if step else Number(span, 1))

    def _interval(self, keyword: Token, opening: Token, lower: RawTree, upper: RawTree, closing: Token) -> SetExpr:
        closed = (opening.text == "[", closing.text == "]")
        return tree.Interval(keyword.span, self.value(lower), self.value(upper), closed, keyword.text == "integer")

    def _bare_interval(self, lower: RawTree, upper: RawTree) -> SetExpr:
        return tree.Interval(place_of(lower), self.value(lower), self.value(upper), (True, True), integer=False)

    def _text(self, *parts: RawTree) -> Expr:
        return tree.TextCall(place_of(parts[0]), "concatenate", tuple(map(self.value, parts)), is_text=True)

    def _sum(self, first: RawTree, *rest: RawTree) -> Expr:
        terms, signs = [self.value(first)], [1]
        for operator, raw in zip(rest[::2], rest[1::2], strict=True):
            if operator.text == "less":
                so_far = tree.Add(terms[0].span, tuple(terms), tuple(signs))
                terms, signs = [self.apply("less", (so_far, self.value(raw)), operator.span)], [1]
            else:
                terms.append(self.value(raw))
                signs.append(1 if operator.text == "+" else -1)
        return tree.Add(terms[0].span.through(terms[-1].span), tuple(terms), tuple(signs))

    def _term(self, first: RawTree, *rest: RawTree) -> Expr:
        result = self.value(first)
        for operator, raw in zip(rest[::2], rest[1::2], strict=True):
            if operator.text in ("*", "/"):
                result = call("mul" if operator.text == "*" else "div", result, self.value(raw))
            else:
                result = self.apply(operator.text, (result, self.value(raw)), operator.span)
        return result

    def _signed(self, sign: Token, operand: RawTree) -> Expr:
        return negated(self.value(operand)) if sign.text == "-" else self.value(operand)

    def _power(self, base: RawTree, exponent: RawTree) -> Expr:
        return call("pow", self.value(base), self.value(exponent))

    def _conditional(self, keyword: Token, condition: RawTree, raw_then: RawTree, raw_else: RawTree) -> Node:
        test, then = self.value(condition), self.node(raw_then)
        if not isinstance(then, SetExpr):
            return tree.If(keyword.span, test, as_value(then), self.value(raw_else) if raw_else else None)
        otherwise = self.set(raw_else) if raw_else else tree.Listed(keyword.span, (), 1)
        sets.harmonise(then, otherwise, self._catalog)
        return tree.SetIf(keyword.span, test, then, otherwise)

    def _reduction(self, keyword: Token, braces: RawTree, body: RawTree) -> Expr:
        operator = "prod" if keyword.text == "product" else keyword.text
        with self._catalog.scope():
            return tree.Reduce(keyword.span, operator, self.indexing(braces), self.value(body))

    def _setof(self, keyword: Token, braces: RawTree, member: RawTree) -> SetExpr:
        with self._catalog.scope():
            return tree.SetOf(keyword.span, self.indexing(braces), self.member(member))

    def _set_reduction(self, keyword: Token, braces: RawTree, body: RawTree) -> SetExpr:
        span = keyword.span
        with self._catalog.scope():
            indexing, source = self.indexing(braces), self.set(body)
        members = Indexing(span, (sets.over(source, self._catalog),))
        union = tree.SetOf(span, nested(indexing, members), members.key)
        if keyword.text == "union":
            return union
        require_copyable(union)
        candidates = Indexing(span, (sets.over(union, self._catalog),))
        in_all = substituted(tree.Reduce(span, "forall", indexing, tree.Member(span, candidates.key, source)), {})
        return Indexing(span, candidates.generators, in_all)

    def _piecewise(self, opening: Token, breakpoints: RawTree, slopes: RawTree, argument: RawTree) -> Expr:
        with self.variables(self._fixed()):
            shape = (self.items(breakpoints.children if breakpoints else ()), self.items(slopes.children))
        points = map(self.value, argument.children if is_rule(argument, "group") else [argument])
        at_argument, *at_zero = (tree.Piecewise(opening.span, *shape, point) for point in points)
        return minus(at_argument, at_zero[0]) if at_zero else at_argument

    def apply(self, name: str, arguments: Sequence[Expr], span: Span) -> Expr:
        is_glpsol_draw = self.flavour == "mathprog" and name in GLPSOL_DRAWS
        formula = GLPSOL_DRAWS[name] if is_glpsol_draw else OPERATORS.get(name) or FUNCTIONS[name]
        if name not in MATHPROG_MEANINGS or self.flavour == "ampl":
            return formulas.apply(name, formula, arguments, span)

        def either(operands: Sequence[Expr]) -> Expr:
            ours, theirs = (formulas.apply(name, way, operands, span) for way in (formula, MATHPROG_MEANINGS[name]))
            return references.undecided(span, ours, theirs, self.flavour)

        return formulas.evaluating_once(arguments, either, span)


def as_value(node: Node) -> Expr:
    if not isinstance(node, Expr):
        raise ModelError("a single value is needed here", node.span, "Check the brackets and commas.")
    return node


def as_set(node: Node) -> SetExpr:
    if not isinstance(node, SetExpr):
        raise ModelError("a set is needed here", node.span, "For the numbers up to n, write 1..n.")
    return node
