"""Variables, objectives and constraints that have no indexing and hold only plain arithmetic, read without the grammar.

The result is the grammar's own tree, except that its expressions are built already.
"""

import re

from chosyn_dsl.ampl.catalog import Catalog
from chosyn_dsl.ampl.functions import FUNCTIONS, MATHPROG_MEANINGS
from chosyn_dsl.ampl.glpsol_random import GLPSOL_DRAWS
from chosyn_dsl.ampl.lexer import MAYBE_KEYWORDS
from chosyn_dsl.limits import Limits
from chosyn_dsl.reading.cursor import Cursor
from chosyn_dsl.reading.formulas import Formula
from chosyn_dsl.reading.parsing import RawTree, Token, token_at
from chosyn_dsl.reading.plain import PLAIN_NAME, PLAIN_NUMBER, PLAIN_TEXT, PlainArithmetic
from chosyn_dsl.reading.shaping import Tree
from chosyn_dsl.source import Span
from chosyn_dsl.tree.expressions import Expr, Ref

_VARIABLE = re.compile(rf"(?P<keyword>var)\s++(?P<name>{PLAIN_NAME})(?P<attributes>[\w\s,.<>:=+-]*+);", re.ASCII)
_ATTRIBUTE = re.compile(
    rf"[\s,]*+(?:(?P<flag>integer|binary)\b|(?P<bound>[<>:]=)\s*+(?P<number>-?{PLAIN_NUMBER})(?![\w.]))", re.ASCII
)
_OBJECTIVE = re.compile(
    rf"(?P<keyword>minimize|maximize)\s++(?P<name>{PLAIN_NAME})\s*+:(?P<body>{PLAIN_TEXT});", re.ASCII
)
_CONSTRAINT = re.compile(
    rf"(?:(?P<keyword>s\.t\.|subject to\b)\s*+)?(?P<name>{PLAIN_NAME})\s*+:"
    rf"(?P<left>{PLAIN_TEXT})(?P<relation>[<>=]?=)(?P<right>{PLAIN_TEXT});",
    re.ASCII,
)


class WrittenOutParts:
    def __init__(self, catalog: Catalog, limits: Limits) -> None:
        self._catalog = catalog
        self._arithmetic = PlainArithmetic(self._scalar, self._function, ("^", "**"), limits.nesting)
        self._builders = {_VARIABLE: self._variable, _OBJECTIVE: self._objective, _CONSTRAINT: self._constraint}

    def read(self, cursor: Cursor) -> RawTree | None:
        """A declaration. None, and the cursor stays, if anything else comes next."""
        found = cursor.peek(_VARIABLE) or cursor.peek(_CONSTRAINT) or cursor.peek(_OBJECTIVE)
        # A part that is named after a function hides that function, even in its own body.
        if not found or any(found["name"] in taken for taken in (MAYBE_KEYWORDS, FUNCTIONS, self._catalog.entries)):
            return None
        self._catalog.mentions = set()
        head = Tree("head", [_token("NAME", cursor, found, "name"), None, None])
        raw = self._builders[found.re](cursor, found, head)
        if raw is not None:
            cursor.position = found.end()
        return raw

    def _variable(self, cursor: Cursor, found: re.Match[str], head: RawTree) -> RawTree | None:
        attributes, (position, end) = [], found.span("attributes")
        while attribute := _ATTRIBUTE.match(cursor.text, position, end):
            position = attribute.end()
            if attribute["flag"]:
                attributes.append(Tree("flag", [_token("FLAG", cursor, attribute, "flag")]))
            else:
                kind = "ASSIGN" if attribute["bound"] == ":=" else "RELATION"
                number: RawTree = self._arithmetic.read(cursor, *attribute.span("number"))
                attributes.append(Tree("valued", [_token(kind, cursor, attribute, "bound"), number]))
        if cursor.text[position:end].strip():
            return None
        return Tree("variable", [_token("VAR", cursor, found, "keyword"), head, Tree("attributes", attributes)])

    def _objective(self, cursor: Cursor, found: re.Match[str], head: RawTree) -> RawTree | None:
        body = self._arithmetic.read(cursor, *found.span("body"))
        if body is None:
            return None
        return Tree("objective", [_token("SENSE", cursor, found, "keyword"), head, body, Tree("attributes", [])])

    def _constraint(self, cursor: Cursor, found: re.Match[str], head: RawTree) -> RawTree | None:
        left = self._arithmetic.read(cursor, *found.span("left"))
        right = left and self._arithmetic.read(cursor, *found.span("right"))
        if left is None or right is None:
            return None
        keyword = _token("SUBJECT", cursor, found, "keyword") if found["keyword"] else None
        parts: list[RawTree] = [left, _token("RELATION", cursor, found, "relation"), right]
        return Tree("constraint", [keyword, head, None, Tree("body", parts)])

    def _scalar(self, name: str, span: Span) -> Expr | None:
        entry = self._catalog.entries.get(name)
        if entry is None or entry.kind not in ("variable", "parameter") or entry.indexing.generators:
            return None
        if name in MAYBE_KEYWORDS:
            return None
        self._catalog.mentions.add(name)
        return Ref(span, name)

    def _function(self, name: str) -> Formula | None:
        needs_care = name in MATHPROG_MEANINGS or name in GLPSOL_DRAWS or name in self._catalog.entries
        return None if needs_care else FUNCTIONS.get(name)


def _token(kind: str, cursor: Cursor, found: re.Match[str], group: str) -> Token:
    return token_at(kind, found[group], cursor.source, *found.span(group))
