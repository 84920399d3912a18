"""The definition of an equation that has no indices and holds only plain arithmetic, read without the grammar."""

import re

from chosyn_dsl.gams.catalog import Catalog, Entry
from chosyn_dsl.gams.compile_time.settings import Settings
from chosyn_dsl.gams.expressions import CUTTING
from chosyn_dsl.gams.functions import FUNCTIONS
from chosyn_dsl.gams.lexer import MAYBE_KEYWORDS
from chosyn_dsl.gams.statements import row_bounds
from chosyn_dsl.limits import Limits
from chosyn_dsl.reading.cursor import Cursor
from chosyn_dsl.reading.formulas import Formula
from chosyn_dsl.reading.plain import PLAIN_NAME, PLAIN_TEXT, PlainArithmetic
from chosyn_dsl.source import Span
from chosyn_dsl.tree.build import minus
from chosyn_dsl.tree.declarations import DefineEquation
from chosyn_dsl.tree.expressions import Expr, Indexing, Ref

_DEFINITION = re.compile(rf"({PLAIN_NAME})\s*+\.\.({PLAIN_TEXT})(=[eElLgGnN]=)({PLAIN_TEXT});", re.ASCII)
_NAME, _LEFT, _RELATION, _RIGHT = range(1, 5)


class WrittenOutEquations:
    def __init__(self, catalog: Catalog, settings: Settings, limits: Limits) -> None:
        self._catalog, self._settings = catalog, settings
        self._arithmetic = PlainArithmetic(self._scalar, self._function, ("**",), limits.nesting)

    def read(self, cursor: Cursor) -> DefineEquation | None:
        """None, and the cursor stays, if any other statement comes next."""
        found = cursor.peek(_DEFINITION)
        entry = self._without_indices(found[_NAME]) if found else None
        if not found or not entry or entry.kind != "equation" or entry.has_value:
            return None
        left = self._arithmetic.read(cursor, *found.span(_LEFT))
        right = left and self._arithmetic.read(cursor, *found.span(_RIGHT))
        if left is None or right is None:
            return None
        self._catalog.settle(entry, 0)
        entry.has_value, cursor.position = True, found.end()
        span = Span(cursor.source, *found.span(_NAME))
        bounds = row_bounds(found[_RELATION], Span(cursor.source, *found.span(_RELATION)))
        return DefineEquation(span, entry.name, Indexing(span), (), minus(left, right), *bounds)

    def _without_indices(self, name: str) -> Entry | None:
        word = name.lower()
        if word in MAYBE_KEYWORDS or word in self._settings.macros:
            return None
        entry = self._catalog.get(word)
        return None if entry is None or entry.domain else entry

    def _scalar(self, name: str, span: Span) -> Expr | None:
        entry = self._without_indices(name)
        if entry is None or entry.kind not in ("variable", "parameter"):
            return None
        if entry.domain is None:
            self._catalog.settle(entry, 0)
        if not entry.first_read and not self._settings.implicit_values:
            entry.first_read = span
        return Ref(span, entry.name)

    def _function(self, name: str) -> Formula | None:
        word = name.lower()
        needs_care = word in CUTTING or word in self._settings.macros or self._catalog.get(word)
        return None if needs_care else FUNCTIONS.get(word)
