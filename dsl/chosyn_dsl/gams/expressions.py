"""GAMS expressions, from the grammar's tree to ours."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from chosyn_dsl.diagnostics import ModelError, NotSupportedError, did_you_mean
from chosyn_dsl.gams.attributes import DEFAULTS, SOLUTION_ATTRIBUTES
from chosyn_dsl.gams.catalog import Catalog, Entry
from chosyn_dsl.gams.compile_time.settings import Settings
from chosyn_dsl.gams.functions import FUNCTIONS
from chosyn_dsl.gams.libraries import STODCLIB
from chosyn_dsl.gams.scope import LABEL_TESTS, Control, Scope, set_of
from chosyn_dsl.gams.set_algebra import as_set_algebra, joined
from chosyn_dsl.gams.treatments import MODEL_RESULTS, SET_ATTRIBUTES, by_name
from chosyn_dsl.host import Host
from chosyn_dsl.reading import formulas
from chosyn_dsl.reading.parsing import RawTree, Token, is_rule, parts_named, place_of
from chosyn_dsl.source import Span
from chosyn_dsl.tree import expressions as tree
from chosyn_dsl.tree.build import all_of, call, minus, negated
from chosyn_dsl.tree.expressions import Expr, Indexing, Number, Ref

_RELATIONS = {"lt": "<", "le": "<=", "eq": "=", "ne": "<>", "ge": ">=", "gt": ">"}
_REDUCTIONS = {"sum": "sum", "prod": "prod", "smin": "min", "smax": "max", "sand": "forall", "sor": "exists"}
_ON_INDICES = ("ord", "card", "readycollect", *LABEL_TESTS)
_CALLABLE = (*FUNCTIONS, *_REDUCTIONS, *_ON_INDICES)
_CONNECTIVES = {"xor": "bool_xor", "imp": "bool_imp", "->": "bool_imp", "eqv": "bool_eqv", "<=>": "bool_eqv"}
DERIVED_ATTRIBUTES: dict[str, formulas.Formula] = {
    "range": lambda level, lower, upper: upper - lower,
    "slacklo": lambda level, lower, upper: formulas.primitive("max", 0, level - lower),
    "slackup": lambda level, lower, upper: formulas.primitive("max", 0, upper - level),
    "slack": lambda level, lower, upper: formulas.extreme(
        "max", (0, formulas.extreme("min", (level - lower, upper - level)))
    ),
    "infeas": lambda level, lower, upper: formulas.extreme("max", (0, lower - level, level - upper)),
}
_INDEX_ATTRIBUTES = tuple(by_name(SET_ATTRIBUTES))
CUTTING = ("floor", "ceil", "trunc")
_TEXT_ATTRIBUTES = ("tl", "te", "tn", "ts")
_MODEL_RESULTS = by_name(MODEL_RESULTS)


class Expressions:
    def __init__(self, host: Host, catalog: Catalog, settings: Settings) -> None:
        self._catalog, self._settings = catalog, settings
        self.scope = Scope(host, catalog, settings, self.constant)
        self._in_equation = False
        self._power_function = "pow"
        self._in_definition = False
        """Whether an equation is being defined, even in a part of it that allows no variable."""

    @contextmanager
    def defining(self) -> Iterator[None]:
        self._in_definition = True
        try:
            yield
        finally:
            self._in_definition = False

    def with_variables(self, raw: RawTree, are_allowed: bool = True) -> Expr:
        before, self._in_equation = self._in_equation, are_allowed
        try:
            return self.number(raw)
        finally:
            self._in_equation = before

    def constant(self, raw: RawTree) -> Expr:
        return self.with_variables(raw, are_allowed=False)

    def number(self, raw: RawTree) -> Expr:
        if isinstance(raw, Token):
            if raw.type == "STRING":
                fix = "A label can only be an index; compare labels with sameAs(i,'a')."
                raise ModelError(f"the text '{raw.text}' is not a number", raw.span, fix)
            return Number(raw.span, float(raw.text))
        return getattr(self, "_" + raw.data)(*raw.children)

    def condition(self, raw: RawTree) -> Expr:
        """Where only truth matters, +, - and * between sets are union, difference and intersection."""
        return as_set_algebra(value := self.constant(raw)) or value

    def indexing(self, raw: RawTree) -> Indexing:
        """Bring the sets of a sum or loop under control, until the enclosing scope ends."""
        control = Control(introduces=True)
        self._run_over(raw, control)
        return control.indexing(place_of(raw))

    def _run_over(self, raw: RawTree, control: Control) -> None:
        if is_rule(raw, "guarded"):
            self._run_over(raw.children[0], control)
            control.conditions += map(self.condition, raw.children[1:])
        elif is_rule(raw, "group"):
            for item in sorted(raw.children, key=self.scope.must_wait):
                self._run_over(item, control)
        else:
            self.scope.run_over(raw, control)

    def _expr(self, first: RawTree, *rest: RawTree) -> Expr:
        operands = [self._logical(first)]
        for operator, raw in zip(rest[::2], rest[1::2], strict=True):
            if operator.text == "or":
                operands.append(self._logical(raw))
            else:
                name, both = _CONNECTIVES[operator.text], (joined("or", operands), self._logical(raw))
                operands = [formulas.apply(name, FUNCTIONS[name], both, operator.span)]
        return joined("or", operands)

    def _logical(self, raw: RawTree) -> Expr:
        return as_set_algebra(value := self.number(raw)) or value

    def _conjunction(self, *operands: RawTree) -> Expr:
        return joined("and", [self._logical(operand) for operand in operands])

    def _negation(self, operator: Token, operand: RawTree) -> Expr:
        return tree.Not(operator.span, self._logical(operand))

    def _comparison(self, first: RawTree, *rest: RawTree) -> Expr:
        result = self.number(first)
        for operator, raw in zip(rest[::2], rest[1::2], strict=True):
            result = tree.Compare(operator.span, _RELATIONS.get(operator.text, operator.text), result, self.number(raw))
        return result

    def _sum(self, *parts: RawTree) -> Expr:
        terms = tuple(map(self.number, parts[::2]))
        signs = (1, *(-1 if operator.text == "-" else 1 for operator in parts[1::2]))
        return tree.Add(terms[0].span.through(terms[-1].span), terms, signs)

    def _product(self, first: RawTree, *rest: RawTree) -> Expr:
        result = self.number(first)
        for operator, raw in zip(rest[::2], rest[1::2], strict=True):
            result = call("mul" if operator.text == "*" else "div", result, self.number(raw))
        return result

    def _signed(self, sign: Token, operand: RawTree) -> Expr:
        return negated(self.number(operand)) if sign.text == "-" else self.number(operand)

    def _power(self, base: RawTree, *exponents: RawTree) -> Expr:
        result = self.number(base)
        for exponent in exponents:
            result = call(self._power_function, result, self.number(exponent))
        return result

    def _guarded(self, term: RawTree, *guards: RawTree) -> Expr:
        value = self.number(term)
        return tree.If(value.span, joined("and", [self.condition(guard) for guard in guards]), value)

    def _group(self, first: RawTree, *rest: RawTree) -> Expr:
        if rest:
            fix = "A list in brackets belongs after a name, or first in a sum. Numbers take a decimal point."
            raise ModelError("a list cannot be used as a number", place_of(rest[0]), fix)
        return self.number(first)

    def _reference(self, name: Token, suffix: Token | None, bracket: RawTree) -> Expr:
        arguments, word = bracket.children if bracket else (), name.text.lower()
        entry = self._catalog.get(word)
        if entry and entry.domain == () and not (suffix or bracket) and entry.kind in ("variable", "parameter"):
            return self._read(entry, (), None, name.span)
        is_special = word in _REDUCTIONS or word in _ON_INDICES
        if entry is None and suffix is None and (is_special or word in FUNCTIONS):
            return self._function(word, arguments, name.span)
        if entry is None and word in FUNCTIONS:
            raise NotSupportedError(f"suffixes of functions, such as {name.text}.grad", name.span, "Write it out.")
        entry = entry or self._catalog.require(name, also_known=_CALLABLE if arguments else ())
        if entry.kind == "acronym":
            return Number(name.span, entry.acronym_value)
        if entry.kind == "function":
            if not entry.library_function:
                raise ModelError(f"the function {entry.name} is not defined", name.span, f"See {entry.span}.")
            values = [self.number(argument) for argument in arguments]
            return formulas.apply(entry.name, STODCLIB[entry.library_function], values, name.span)
        if entry.kind == "set" and suffix:
            return self._index_attribute(entry, suffix, name.span)
        if entry.kind == "set" and not arguments and not entry.base.singleton:
            self._catalog.settle(entry, 1)
            fix = f"Use ord({entry.name}) for its position, {entry.name}.val for its number, or sameAs to compare."
            if entry.dimension == 1:
                raise ModelError(f"the set {entry.name} is not a number", name.span, fix)
        if suffix and suffix.text not in DERIVED_ATTRIBUTES:
            self.attribute(entry, suffix, name.span)  # a wrong suffix is likelier to be the slip than its indices
        control = Control(introduces=False)
        if entry.kind == "set" and not arguments:
            key = self.scope.current(entry, name.span)
        else:
            key = self.scope.key(entry, arguments, name.span, control)
        value = self._read(entry, key, suffix, name.span)
        condition = all_of(control.conditions)
        return tree.If(name.span, condition, value) if condition else value

    def _read(self, entry: Entry, key: tuple[Expr, ...], suffix: Token | None, span: Span) -> Expr:
        if entry.kind == "set":
            return tree.Member(span, key, set_of(entry, span))
        if not self._settings.implicit_values:
            entry.first_read = entry.first_read or span
        if suffix and suffix.text in DERIVED_ATTRIBUTES and entry.kind in ("variable", "equation"):
            parts = [Ref(span, entry.name, key, attribute) for attribute in ("level", "lower", "upper")]
            return formulas.apply(suffix.text, DERIVED_ATTRIBUTES[suffix.text], parts, span)
        if suffix is None and entry.kind == "variable" and (self._in_equation or self._settings.implied_levels):
            return Ref(span, entry.name, key, "value" if self._in_equation else "level")
        if suffix is None and entry.kind == "variable" and self._in_definition:
            fix = (
                "A condition or lag is settled before the solve. To let the solver decide, add a binary variable and "
                f"rows such as x =l= M*y. To use the level from before the solve, write {entry.name}.l"
            )
            raise ModelError(f"the variable {entry.name} cannot stand in a $-condition or a lag", span, fix)
        treatment = _MODEL_RESULTS.get(suffix.text) if suffix and entry.kind == "model" else None
        if suffix and treatment and treatment.group == "reported":
            raise NotSupportedError(f"no solve fills the model attribute .{suffix.text}", suffix.span, treatment.remark)
        return Ref(span, entry.name, key, self.attribute(entry, suffix, span))

    @staticmethod
    def attribute(entry: Entry, suffix: Token | None, span: Span) -> str:
        if entry.kind in ("set", "parameter"):
            if suffix:
                raise ModelError(f"the {entry.kind} {entry.name} has no .{suffix.text}", suffix.span, "Remove it.")
            return "value"
        known = SOLUTION_ATTRIBUTES if entry.kind in ("variable", "equation") else {n: n for n in DEFAULTS[entry.kind]}
        if suffix is None:
            fix = f"Write {entry.name}.l for its level. A variable itself belongs only in an equation, outside any $."
            raise ModelError(
                f"the {entry.kind} {entry.name} needs an attribute here", span, fix if "l" in known else ""
            )
        if suffix.text not in known:
            fix = did_you_mean(suffix.text, known, f"It has {', '.join('.' + name for name in list(known)[:8])}.")
            raise ModelError(f"the {entry.kind} {entry.name} has no .{suffix.text} to use here", suffix.span, fix)
        return known[suffix.text]

    def _index_attribute(self, entry: Entry, suffix: Token, span: Span) -> Expr:
        if suffix.text not in _INDEX_ATTRIBUTES:
            fix = f"As numbers, a set has {', '.join('.' + name for name in _INDEX_ATTRIBUTES)}."
            raise ModelError(f"the set {entry.name} has no .{suffix.text} to use here", suffix.span, fix)
        label, source = self.scope.current(entry, span)[0], set_of(entry, span)
        position = tree.Position(span, label, source, strict=False)
        match suffix.text:
            case "val" | "len" | "tval" | "tlen":
                text = (
                    self._member_text(entry, self.scope.current(entry, span), span) if suffix.text[0] == "t" else label
                )
                return tree.TextCall(span, "num" if suffix.text.endswith("val") else "length", (text,), is_text=False)
            case "uel":
                return tree.Position(span, label, tree.Universe(span), strict=False)
            case "first" | "last":
                return tree.Compare(
                    span, "=", position, Number(span, 1) if suffix.text == "first" else tree.Card(span, source)
                )
            case "off":
                return minus(position, Number(span, 1))
            case "rev":
                return minus(tree.Card(span, source), position)
        return position

    def _function(self, name: str, arguments: Sequence[RawTree], span: Span) -> Expr:
        if name in FUNCTIONS:
            value = formulas.apply(name, FUNCTIONS[name], [self.number(argument) for argument in arguments], span)
            return self._cut_as_in_gams(name, arguments, value) if name in CUTTING else value
        if name == "readycollect":
            return tree.Builtin(span, "ready_collect")  # every solve has ended, whichever handles are named
        if name == "ord" and len(arguments) in (1, 2) and (text := self._text(arguments[0])):
            place = self.number(arguments[1]) if arguments[1:] else Number(span, 1)
            character = tree.TextCall(span, "substr", (text, place, Number(span, 1)), is_text=True)
            return tree.TextCall(span, "ichar", (character,), is_text=False)
        if len(arguments) != (1 if name in ("ord", "card") else 2):
            form = f"{name}((i,j), expression)" if name in _REDUCTIONS else "ord(i), card(i) or sameAs(i,j)"
            raise ModelError(f"{name} has the wrong number of arguments", span, f"Write it as in {form}.")
        if name in _REDUCTIONS:
            return self._reduction(_REDUCTIONS[name], arguments[0], arguments[1], span)
        if name == "card":
            return self._card(arguments[0], span)
        label, source = self.scope.index(arguments[0])
        if name != "ord":
            return tree.Compare(span, "=", label, self.scope.index(arguments[1])[0])
        if source is None:
            raise ModelError("ord needs a set that is under control", span, "Write it as in ord(i).")
        return self.scope.position(label, source, span)

    def _cut_as_in_gams(self, name: str, arguments: Sequence[RawTree], exact: Expr) -> Expr:
        """GAMS computes x**y as exp(y*log(x)). The last digit shows only where it is cut: floor(2**3) is 7."""
        if not any(parts_named(raw, "power") for raw in arguments):
            return exact
        has_variable = any(isinstance(node, Ref) and self._is_unknown(node) for node in exact.walk())
        if has_variable or not exact.is_repeatable or self._power_function != "pow":
            return exact
        self._power_function = "power_by_logarithm"
        try:
            return tree.Builtin(exact.span, "cut_power", (self._function(name, arguments, exact.span), exact))
        finally:
            self._power_function = "pow"

    def _is_unknown(self, reference: Ref) -> bool:
        entry = self._catalog.get(reference.name)
        return reference.attribute == "value" and entry is not None and entry.kind == "variable"

    def _reduction(self, operator: str, sets: RawTree, raw_body: RawTree, span: Span) -> Expr:
        with self.scope.nested():
            indexing, body = self.indexing(sets), self.number(raw_body)
        condition = indexing.condition
        if operator == "sum" and condition and not condition.is_repeatable and not body.is_repeatable:
            # Both draw random numbers, and GAMS lets them take turns for each member.
            return tree.Reduce(span, operator, Indexing(span, indexing.generators), tree.If(span, condition, body))
        return tree.Reduce(span, operator, indexing, body)

    def _text(self, argument: RawTree) -> Expr | None:
        """A quoted text, or a symbol's .tl, .te, .tn or .ts; None if it is none of these."""
        if isinstance(argument, Token):
            return tree.Text(argument.span, argument.text) if argument.type == "STRING" else None
        name, suffix, bracket = argument.children if is_rule(argument, "reference") else (None, None, None)
        if not name or not suffix or suffix.text not in _TEXT_ATTRIBUTES:
            return None
        if suffix.text in ("tn", "ts"):
            entry = self._catalog.require(name)
            return tree.Text(name.span, entry.name if suffix.text == "tn" else entry.text)
        entry, span = self._catalog.require(name, "set"), name.span
        if suffix.text == "tl":
            return self.scope.current(entry, span)[0]
        if bracket:
            return self._member_text(entry, self.scope.key(entry, bracket.children, span, Control(False)), span)
        return self._member_text(entry, self.scope.current(entry, span), span)

    @staticmethod
    def _member_text(entry: Entry, key: Sequence[Expr], span: Span) -> Expr:
        return tree.TextCall(span, "member_text", (tree.Text(span, entry.base.name), *key), is_text=True)

    def _card(self, argument: RawTree, span: Span) -> Expr:
        if text := self._text(argument):
            return tree.TextCall(span, "length", (text,), is_text=False)
        if not is_rule(argument, "reference") or argument.children[2]:
            raise ModelError(
                "card takes a symbol's name, without indices", span, "To count, write sum(i$condition, 1)."
            )
        entry = self._catalog.require(argument.children[0], "set", "parameter", "variable", "equation")
        return tree.Card(
            span, set_of(entry, span) if entry.kind == "set" else tree.Support(span, Ref(span, entry.name))
        )
