"""Syntax errors in the user's terms, judged by what could have come instead. No user reads a list of terminals."""

import re
from collections.abc import Callable, Sequence

from chosyn_dsl.diagnostics import ModelError
from chosyn_dsl.frozen import frozen
from chosyn_dsl.reading.cursor import Cursor
from chosyn_dsl.reading.parsing import Parse, SyntaxFaultError, Token
from chosyn_dsl.reading.quoting import QUOTED, QUOTED_PATTERN
from chosyn_dsl.source import Span

CLOSERS = {"(": ")", "[": "]", "{": "}"}
_REST_OF_STATEMENT = re.compile(rf"""(?:{QUOTED_PATTERN}|[^;])*+""")


@frozen
class Misfit:
    """A token that the parser cannot take, and the situation that it meets."""

    parse: Parse
    token: Token
    brackets: Sequence[Token]
    """The open brackets that must close within this statement."""

    @property
    def last(self) -> Token:
        return self.parse.tokens[-1] if self.parse.tokens else self.token._replace(type="", text="")

    @property
    def found(self) -> str:
        return "the end of the file" if self.token.is_end else f"'{self.token.text}'"

    @property
    def starts_line(self) -> bool:
        span, before = self.token.span, self.last.span
        return (
            self.token.is_end or span.source is not before.source or "\n" in span.source.text[before.end : span.start]
        )

    def fault(self, fix: str, message: str = "", span: Span | None = None) -> SyntaxFaultError:
        usual = (
            f"{self.found} cannot follow '{self.last.text}' here"
            if self.parse.tokens
            else f"a statement cannot start with {self.found}"
        )
        return SyntaxFaultError(message or usual, span or self.token.span, fix)


Diagnosis = Callable[[Misfit], SyntaxFaultError | None]


def complain(misfit: Misfit, diagnose: Diagnosis) -> SyntaxFaultError:
    """`diagnose` knows the mistakes that are typical of one dialect."""
    parse, token, last = misfit.parse, misfit.token, misfit.last
    if typical := _unclosed(misfit) or diagnose(misfit):
        return typical
    if not parse.tokens:
        return misfit.fault("Check the line above too.")
    if parse.accepts("_SEMI") and misfit.starts_line and not misfit.brackets:
        after = Span(last.span.source, last.span.end, last.span.end + 1)
        return misfit.fault("End the statement with ';'.", f"expected ';' before {misfit.found}", after)
    if parse.accepts("NUMBER") and not parse.accepts("STAR") and not parse.accepts("_SEMI"):
        return misfit.fault("Add the missing value.", f"expected a value after '{last.text}', but found {misfit.found}")
    if parse.accepts("_THEN"):
        return misfit.fault("Write: if condition then ... else ...", f"expected 'then' before {misfit.found}")
    if token.type in ("NAME", "FUNCTION", "NUMBER", "_OPEN") and parse.accepts("STAR"):
        fix = "Write '*' to multiply, ',' between items, or ';' to end the statement."
        return misfit.fault(fix, f"an operator is missing between '{last.text}' and {misfit.found}")
    return misfit.fault(
        "Write a name here." if parse.accepts("NAME") else "Check this statement, and the ';' before it."
    )


def _unclosed(misfit: Misfit) -> SyntaxFaultError | None:
    span = misfit.token.span
    found = _REST_OF_STATEMENT.match(span.source.text, span.start)
    if not found or (found.end() == len(span.source.text) and not misfit.token.is_end):
        return None  # the statement goes on in text that is not read yet
    rest = QUOTED.sub("", found[0])
    for opening in reversed(misfit.brackets):
        needed = sum(other.text == opening.text for other in misfit.brackets) + rest.count(opening.text)
        if rest.count(CLOSERS[opening.text]) < needed:
            return misfit.fault(
                f"Add the matching '{CLOSERS[opening.text]}'.", f"this '{opening.text}' is never closed", opening.span
            )
    return None


def recoverable(error: SyntaxFaultError, misfit: Misfit, cursor: Cursor) -> ModelError:
    """Skip the rest of the statement, so that reading can go on; unless a missing ';' may have joined two."""
    if misfit.starts_line or misfit.token.span.source is not cursor.source:
        return error
    cursor.position = misfit.token.span.start
    cursor.take(_REST_OF_STATEMENT)
    if cursor.position == len(cursor.text):
        return error
    found = error.diagnostics[0]
    return ModelError(found.message, found.span, found.fix)
