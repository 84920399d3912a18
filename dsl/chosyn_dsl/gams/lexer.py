"""GAMS's tokens. All that depends on context is decided here, by asking the parser what may come next."""

import re
from pathlib import Path

from chosyn_dsl.diagnostics import ModelError
from chosyn_dsl.gams.catalog import Catalog
from chosyn_dsl.gams.compile_time.macros import WORD, Macros
from chosyn_dsl.gams.compile_time.settings import Settings
from chosyn_dsl.gams.complaints import diagnose
from chosyn_dsl.limits import Limits
from chosyn_dsl.reading.complaints import CLOSERS, Misfit, complain, recoverable
from chosyn_dsl.reading.cursor import Cursor
from chosyn_dsl.reading.parsing import Parse, RawTree, SyntaxFaultError, Token, UnreadableError, token_at
from chosyn_dsl.reading.quoting import QUOTED

_GRAMMAR = Path(__file__).with_name("gams.lark")

UNSIGNED = r"(?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:[eE][+-]?\d+)?"
_UNQUOTED_TEXT = re.compile(r"[^/,;\n]*")
_TOKEN = re.compile(
    rf"(?P<NAME>[^\W\d]\w*)|(?P<NUMBER>{UNSIGNED})|(?P<STRING>{QUOTED.pattern})|(?P<SUFFIX>\.[^\S\n]*[^\W\d]\w*)"
    r"|(?P<RELATION>=[eElLgGnNxXcCbB]=)|(?P<SYMBOL><=>|->|[:$]=|\*\*|\+\+|--|\.\.|<=|>=|<>|.)"
)
# Most tokens mean the same wherever they stand. One that touches a typographic character, or a macro's name, does not.
_SIMPLE_TOKEN = re.compile(
    rf"\s*+(?:([A-Za-z_]\w*+(?![^\0-\x7f]))|([(),;/]|\$(?!=)|[-*+](?![-*+>]))|({UNSIGNED}))", re.ASCII
)
_NAME_GROUP, _SYMBOL_GROUP = 1, 2
_BARE_NAME = re.compile(r"[A-Za-z_]\w*(?=[,;\n])", re.ASCII)
_SPACED_BRACKET = re.compile(r"\s+[(\[{]")
_SYMBOLS = {
    **dict.fromkeys("([{", "_OPEN"),
    **dict.fromkeys(")]}", "_CLOSE"),
    **dict.fromkeys((">", "<=", ">=", "<>"), "COMPARISON"),
    **dict.fromkeys(("++", "--"), "CIRCULAR"),
    **dict.fromkeys(("->", "<=>"), "OR"),
    **dict.fromkeys("@#", "MOVE"),
    **dict.fromkeys((":=", "$="), "ASSIGN"),
    ",": "_COMMA",
    ";": "_SEMI",
    ":": "_COLON",
    "$": "_DOLLAR",
    "..": "_DOTS",
    "=": "EQUALS",
    "<": "LESS",
    "+": "PLUS",
    "-": "MINUS",
    "*": "STAR",
    "/": "SLASH",
    "**": "_POWER",
}

VARIABLE_TYPES = (
    "free",
    "positive",
    "nonnegative",
    "negative",
    "binary",
    "integer",
    "sos1",
    "sos2",
    "semicont",
    "semiint",
)
DECLARATION_WORDS = {
    **{word + s: word for word in ("set", "parameter", "scalar", "variable", "equation") for s in ("", "s")},
    **{word + s: word for word in ("model", "file", "acronym", "table", "function") for s in ("", "s")},
    **{word: word for word in ("alias", "singleton", *VARIABLE_TYPES)},
}
_COMMAND_WORDS = {
    **{word: word.upper() for word in ("loop", "if", "while", "for", "repeat", "solve", "option")},
    "options": "OPTION",
    "execute_loadhandle": "LOAD_HANDLE",
    **dict.fromkeys(("break", "continue"), "LEAVE"),
    **dict.fromkeys(("display", "abort"), "DISPLAY"),
    **dict.fromkeys(
        (
            "put",
            "putclose",
            "putpage",
            "puttl",
            "puthd",
            "puttitle",
            "putheader",
            "putclear",
            "put_utility",
            "put_utilities",
        ),
        "PUT",
    ),
    **{f"execute{end}": "EXECUTE" for end in ("", "_load", "_loaddc", "_loadpoint", "_unload", "_unloaddi")},
}
_INNER_WORDS = {
    **dict.fromkeys(("lt", "le", "eq", "ne", "ge", "gt"), "COMPARISON"),
    **dict.fromkeys(("or", "xor", "imp", "eqv"), "OR"),
    **dict.fromkeys(("to", "downto"), "DIRECTION"),
    "and": "_AND",
    "not": "NOT",
    "by": "_BY",
    "else": "_ELSE",
    "elseif": "_ELSEIF",
    "until": "_UNTIL",
}
_BLOCK_OPENERS = ("LOOP", "IF", "WHILE", "FOR", "REPEAT")
_STRUCTURAL = frozenset(("_OPEN", "_CLOSE", "_SEMI", "_COLON", "REPEAT", "_UNTIL"))
_END_SYNTAX = {
    **dict.fromkeys(("do", "then"), ("_COMMA", ",")),
    **dict.fromkeys(("endloop", "endif", "endwhile", "endfor"), ("_CLOSE", ")")),
}
"""Under $onEnd, `loop i do ... endloop` is read as `loop(i, ...)`."""
MAYBE_KEYWORDS = frozenset((*DECLARATION_WORDS, *_COMMAND_WORDS, *_INNER_WORDS, *_END_SYNTAX, "executetool"))


class Lexer:
    def __init__(self, catalog: Catalog, macros: Macros, limits: Limits, settings: Settings) -> None:
        self._catalog = catalog
        self._macros = macros
        self._limits = limits
        self._settings = settings
        self.latest_tokens: list[Token] = []
        """Those of the statement read last."""

    def starts_statement(self, word: str) -> bool:
        word = word.lower()
        if DECLARATION_WORDS.get(word) == "function" and not self._settings.function_libraries:
            return False
        return (word in DECLARATION_WORDS or word in _COMMAND_WORDS) and not self._catalog.get(word)

    def statement(self, cursor: Cursor) -> RawTree:
        parse = Parse(_GRAMMAR)
        self.latest_tokens = parse.tokens
        return self._parse(cursor, parse, is_statement=True)

    def expression(self, cursor: Cursor, bracketed: bool = False) -> RawTree:
        """An expression that fills the cursor's text, or ends with the bracket that it opens with."""
        parse = Parse(_GRAMMAR, Token("_AS_EXPRESSION", "=", cursor.span()))
        return self._parse(cursor, parse, is_statement=False, bracketed=bracketed)

    def _parse(self, cursor: Cursor, parse: Parse, is_statement: bool, bracketed: bool = False) -> RawTree:
        brackets: list[tuple[Token, bool]] = []
        open_repeats, has_field_sizes = 0, False
        while True:
            opens_block = parse.last_type in _BLOCK_OPENERS
            needs_context = opens_block or has_field_sizes
            token = None if needs_context else self._simple_token(cursor)
            token = token or self._token(cursor, parse, bool(brackets or open_repeats))
            kind = token.type
            if kind not in _STRUCTURAL and (brackets or not bracketed):
                if not parse.feed(token):
                    raise self._complaint(parse, token, brackets, cursor)
                continue
            if kind == "_SEMI" and not is_statement and parse.accepts("$END"):
                return parse.finish().children[0]
            if token.is_end and (brackets or open_repeats):
                opening = brackets[-1][0] if brackets else parse.tokens[0]
                fix = f"Add the matching '{CLOSERS.get(opening.text, 'until')}'."
                raise SyntaxFaultError(f"this '{opening.text}' is never closed", opening.span, fix)
            if kind == "_CLOSE":
                _require_match(brackets, token)
            if not parse.feed(token):
                raise self._complaint(parse, token, brackets, cursor)
            has_field_sizes = kind == "_COLON" or (has_field_sizes and kind != "_SEMI")
            open_repeats += (kind == "REPEAT") - (kind == "_UNTIL")
            if kind == "_OPEN":
                brackets.append((token, opens_block))
                self._limits.enforce("nesting", len(brackets), "depth of brackets", token.span)
            elif kind == "_CLOSE" and brackets.pop()[1]:
                parse.feed(Token("_SEMI", ";", token.span))
            if not brackets and (bracketed or parse.last_type == "_SEMI") and parse.accepts("$END"):
                return parse.finish().children[0]

    def _complaint(self, parse: Parse, token: Token, brackets: list[tuple[Token, bool]], cursor: Cursor) -> ModelError:
        misfit = Misfit(parse, token, [opening for opening, is_block in brackets if not is_block])
        error = complain(misfit, lambda _: diagnose(misfit, self._catalog, [*DECLARATION_WORDS, *_COMMAND_WORDS]))
        opening = misfit.parse.tokens[:1]
        is_simple = bool(opening) and opening[0].type == "NAME" and self._catalog.get(opening[0].text)
        return recoverable(error, misfit, cursor) if is_simple else error

    def _simple_token(self, cursor: Cursor) -> Token | None:
        found = _SIMPLE_TOKEN.match(cursor.text, cursor.position)
        if found is None:
            return None
        group = found.lastindex or 0
        text = found[group]
        if group == _NAME_GROUP:
            kind, word = "NAME", text.lower()
            if word in MAYBE_KEYWORDS or word in self._settings.macros:
                return None
        else:
            kind = _SYMBOLS[text] if group == _SYMBOL_GROUP else "NUMBER"
        cursor.position = end = found.end()
        return token_at(kind, text, cursor.source, end - len(text), end)

    def _token(self, cursor: Cursor, parse: Parse, nested: bool) -> Token:
        if self._settings.end_syntax and parse.last_type in _BLOCK_OPENERS and parse.last_type != "REPEAT":
            return Token("_OPEN", "(", parse.tokens[-1].span)
        if parse.last_type in ("NAME", "SUFFIX") and _ends_with_field_size(parse) and cursor.peek(_SPACED_BRACKET):
            return Token("_COMMA", ",", cursor.span())
        found = cursor.take(_TOKEN) if self._macros.skip_to_token(cursor) else None
        if found is None:
            return Token("_SEMI", "", cursor.span())
        kind, text, span = found.lastgroup or "", found[0], cursor.span(found)
        if kind == "SYMBOL":
            kind = _SYMBOLS.get(text, "UNKNOWN")
        elif kind == "STRING":
            text = text[1:-1]
        elif kind == "SUFFIX":
            text = text[1:].strip().lower()
            cursor.restore_index()
        elif kind == "NAME":
            text = cursor.word(found)
            word = text.lower()
            if word in _INNER_WORDS and parse.accepts(_INNER_WORDS[word]):
                return Token(_INNER_WORDS[word], word, span)
            if self._settings.end_syntax and word in _END_SYNTAX and parse.accepts(_END_SYNTAX[word][0]):
                return Token(*_END_SYNTAX[word], span)
            if word == "executetool" and not self._catalog.get(word):
                raise UnreadableError("executeTool", span, "Use gdxxrw, csv2gdx or gdxdump with execute.")
            if self.starts_statement(word):
                if parse.accepts(_COMMAND_WORDS.get(word, "")):
                    return Token(_COMMAND_WORDS[word], word, span)
                if nested and word in DECLARATION_WORDS and parse.accepts("LOOP"):
                    raise SyntaxFaultError("a declaration cannot be inside a loop or an if", span, "Move it above.")
                if parse.accepts("_SEMI") and not parse.accepts("LOOP"):
                    cursor.position = found.start()
                    return Token("_SEMI", text, span)
            cursor.restore_index()
        return Token(kind, text, span)

    def head(self, cursor: Cursor) -> tuple[Token, RawTree, Token | None]:
        """A declared name, with its domain and explanatory text."""
        if bare := cursor.take(_BARE_NAME):  # a written-out model declares them by the thousand
            return token_at("NAME", bare[0], cursor.source, *bare.span()), None, None
        parse = Parse(_GRAMMAR, Token("_AS_HEAD", "the keyword", cursor.span()))
        found = cursor.take(WORD)
        if not found:
            fix = "Unquoted text ends at ',' or '/': put it in quotes. Otherwise, is a ';' missing above?"
            raise SyntaxFaultError("expected the name of a new symbol", cursor.span(), fix)
        parse.feed(Token("NAME", cursor.word(found), cursor.span(found)))
        cursor.restore_index()
        if cursor.skip_blanks() in CLOSERS:
            while parse.last_type != "_CLOSE":
                if not parse.feed(token := self._token(cursor, parse, nested=False)):
                    fix = (
                        "A domain lists sets, as in p(i,j). Put explanatory text that starts with a bracket in quotes."
                    )
                    raise Misfit(parse, token, ()).fault(fix)
        if text := explanatory_text(cursor):
            parse.feed(text)
        name, domain, text = parse.finish().children[0].children
        return name, domain, text


def _ends_with_field_size(parse: Parse) -> bool:
    """In `put x:w (a+b)` the bracket starts the next item, and is no index of the width w."""
    kinds = [token.type for token in parse.tokens[-4:] if token.type not in ("SUFFIX", "LESS", "COMPARISON")]
    return kinds[-2:] == ["_COLON", "NAME"]


def _require_match(brackets: list[tuple[Token, bool]], closing: Token) -> None:
    if not brackets:
        raise SyntaxFaultError(f"'{closing.text}' closes nothing", closing.span, "Remove it, or open it earlier.")
    opening = brackets[-1][0]
    if CLOSERS[opening.text] != closing.text:
        message = f"'{closing.text}' does not match the '{opening.text}' at {opening.span}"
        raise SyntaxFaultError(message, closing.span, f"Close it with '{CLOSERS[opening.text]}'.")


def explanatory_text(cursor: Cursor, unquoted: re.Pattern[str] = _UNQUOTED_TEXT) -> Token | None:
    """The text that follows on this line, quoted or not."""
    cursor.skip_blanks()
    quoted = cursor.take(QUOTED)
    found = quoted or cursor.take(unquoted)
    if not found or not found[0]:
        return None
    text = cursor.prose(*found.span())
    if not quoted and text.startswith(("..", "=")):
        fix = "End the declaration above with ';'."
        raise SyntaxFaultError("a definition or assignment stands inside a declaration", cursor.span(found), fix)
    return Token("TEXT", text[1:-1] if quoted else text.strip(), cursor.span(found))
