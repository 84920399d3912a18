"""Statements as plain GAMS text, with macros and %variables% already replaced, so that a save file needs no tree."""

from collections.abc import Sequence

from chosyn_dsl.frozen import frozen
from chosyn_dsl.reading.parsing import Token
from chosyn_dsl.source import Span

_PUNCTUATION = {"_SEMI": ";", "_COMMA": ",", "_OPEN": "(", "_CLOSE": ")"}


@frozen
class Transcript:
    """A statement, and all that it takes to read it again with the same meaning."""

    tokens: Sequence[Token]
    is_definition: bool
    symbols_before: int
    """How many names were declared by then. A later one could hide a function that the statement calls."""
    implied_levels: bool

    @property
    def text(self) -> str:
        pieces: list[str] = []
        previous: Span | None = None
        for token in self.tokens:
            span = token.span
            is_joined = previous and previous.source is span.source and previous.end == span.start
            pieces += ["" if is_joined or not previous else " ", _spelling(token)]
            previous = span
        return "".join(pieces)


def _spelling(token: Token) -> str:
    if token.type == "STRING":
        return f'"{token.text}"' if "'" in token.text else f"'{token.text}'"
    if token.type == "SUFFIX":
        return f".{token.text}"
    # The lexer supplies omitted semicolons, and reads `do` and `endloop` as punctuation.
    return _PUNCTUATION.get(token.type, token.text)
