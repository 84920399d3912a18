"""Plain arithmetic, read straight into our tree: numbers, scalars, functions, brackets and + - * / and powers.

A model with no sets, as converters write them, is little else, and the grammar takes five times as long over it. Only
what both dialects read alike is taken. Anything else, and any mistake, is left to the grammar, whose tree is the same.
"""

import re
from collections.abc import Callable
from itertools import accumulate

from chosyn_dsl.diagnostics import ModelError
from chosyn_dsl.reading import formulas
from chosyn_dsl.reading.cursor import Cursor
from chosyn_dsl.source import Span
from chosyn_dsl.tree.build import negated
from chosyn_dsl.tree.expressions import Add, Call, Expr, Number

PLAIN_TEXT = r"[\w\s.,()*/^+-]++"
"""The characters that plain arithmetic consists of, for a pattern with the flag ASCII."""
PLAIN_NAME = r"[A-Za-z_]\w*+"
PLAIN_NUMBER = r"(?>(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?)"

# Two signs in a row are one token, which fits nowhere: in GAMS they are an operator.
_TOKEN = re.compile(rf"({PLAIN_NAME}|[(),/^]|[-+]++|\*\*?|{PLAIN_NUMBER})", re.ASCII)
_NUMBER_STARTS = frozenset("0123456789.")
_SIGNS = {"+": 1, "-": -1}
_PRODUCTS = {"*": "mul", "/": "div"}
_DEEPEST = 50
_new = tuple.__new__  # makes a Span in a third of the time


class _NotPlainError(Exception):
    pass


class PlainArithmetic:
    def __init__(
        self,
        scalar: Callable[[str, Span], Expr | None],
        function: Callable[[str], formulas.Formula | None],
        powers: tuple[str, ...],
        deepest: int,
    ) -> None:
        """`scalar` and `function` give None for a name that is neither, or that needs more care."""
        self._scalar, self._function, self._powers = scalar, function, powers
        self._deepest = min(deepest, _DEEPEST)

    def read(self, cursor: Cursor, start: int, end: int) -> Expr | None:
        """The expression that fills this part of the cursor's text, if it is plain."""
        pieces = _TOKEN.split(cursor.text[start:end])
        if "".join(pieces[::2]).strip():
            return None
        offsets = list(accumulate(map(len, pieces), initial=start))
        self._source, self._starts, self._ends = cursor.source, offsets[1::2], offsets[2::2]
        self._tokens, self._place = [*pieces[1::2], ";"], 0
        try:
            expression = self._sum(0)
        except (_NotPlainError, ModelError):
            return None
        return expression if self._tokens[self._place] == ";" else None

    def _sum(self, depth: int) -> Expr:
        if depth > self._deepest:
            raise _NotPlainError
        tokens, terms, signs = self._tokens, [], [1]
        while True:
            term = self._factor(depth)
            while function := _PRODUCTS.get(tokens[self._place]):
                self._place += 1
                term = self._call(function, term, self._factor(depth))
            terms.append(term)
            sign = _SIGNS.get(tokens[self._place])
            if sign is None:
                break
            signs.append(sign)
            self._place += 1
        if len(terms) == 1:
            return term
        return Add(_new(Span, (self._source, terms[0].span[1], term.span[2])), tuple(terms), tuple(signs))

    def _factor(self, depth: int) -> Expr:
        """A second power in a row is left over, since the dialects group it differently."""
        sign = _SIGNS.get(self._tokens[self._place])
        if sign:
            self._place += 1
        value = self._atom(depth)
        if self._tokens[self._place] in self._powers:
            self._place += 1
            value = self._call("pow", value, self._atom(depth))
        return negated(value) if sign == -1 else value

    def _call(self, function: str, left: Expr, right: Expr) -> Expr:
        return Call(_new(Span, (self._source, left.span[1], right.span[2])), function, (left, right))

    def _atom(self, depth: int) -> Expr:
        place = self._place
        token, self._place = self._tokens[place], place + 1
        if token == "(":
            return self._closed(self._sum(depth + 1))
        is_number = token[0] in _NUMBER_STARTS
        if not is_number and not token.isidentifier():
            raise _NotPlainError
        span = _new(Span, (self._source, self._starts[place], self._ends[place]))
        if is_number:
            return Number(span, float(token))
        if self._tokens[place + 1] == "(":
            return self._applied(token, span, depth + 1)
        scalar = self._scalar(token, span)
        if scalar is None:
            raise _NotPlainError
        return scalar

    def _applied(self, name: str, span: Span, depth: int) -> Expr:
        formula = self._function(name)
        if formula is None:
            raise _NotPlainError
        arguments: list[Expr] = []
        while not arguments or self._tokens[self._place] == ",":
            self._place += 1
            arguments.append(self._sum(depth))
        return self._closed(formulas.apply(name, formula, arguments, span))

    def _closed(self, value: Expr) -> Expr:
        if self._tokens[self._place] != ")":
            raise _NotPlainError
        self._place += 1
        return value
