"""AMPL's tokens. Few words are reserved, so a word is a keyword only where the parser can take it as one."""

import re
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

from chosyn_dsl.ampl.complaints import diagnose
from chosyn_dsl.diagnostics import ModelError
from chosyn_dsl.limits import Limits
from chosyn_dsl.reading.complaints import Misfit, complain, recoverable
from chosyn_dsl.reading.cursor import Cursor
from chosyn_dsl.reading.parsing import Parse, RawTree, SyntaxFaultError, Token, UnreadableError, parts_named, token_at

_GRAMMAR = Path(__file__).with_name("ampl.lark")

COMMENT = r"#[^\n]*|/\*(?s:.*?)\*/"
QUOTED = r""""(?:[^"\n\\]|""|\\\n?)*+"|'(?:[^'\n\\]|''|\\\n?)*+'"""
WORD = re.compile(r"[^\W\d]\w*")
BARE_WORD = re.compile(r"""[^\s,;'"($>}][^\s,;}]*""")
_OPTION_NAME = re.compile(r"[\w*.]+")
_SUFFIX_PHRASE = re.compile(rf"(?:\s|{COMMENT})*+suffix\b")
_TOKEN = re.compile(
    r"(?P<SUBJECT>s\.t\.|subj(?:ect)?\s+to\b)|(?P<TABLE_TRANSFER>(?:read|write)\s+table\b)"
    r"|(?P<QUANTIFIER>(?:for\s+all|there\s+exists)(?=\s*\{))|(?P<NAME>[^\W\d]\w*)"
    rf"|(?P<NUMBER>0[xX][0-9a-fA-F]+\b|(?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:[eEdD][+-]?\d+)?)|(?P<STRING>{QUOTED})"
    r"|(?P<SUFFIX>\.[^\W\d]\w*)|(?P<OPTION_VALUE>\$\$?\w+(?:\.\w+)?)"
    r"|(?P<SYMBOL><==>|==>|<==|<->|:=|<<|>>|<=|>=|==|<>|!=|&&|\|\||\*\*|\.\.|<-|->|/\*|.)"
)
_SIMPLE_TOKEN = re.compile(
    r"\s*+(?:(?P<NAME>[A-Za-z_]\w*+)(?!\s*+(?:[(#]|/\*))|(?P<NUMBER>(?>\d+(?:\.(?!\.)\d*)?(?:[eE][+-]?\d+)?))(?!\w)"
    r"|(?P<SYMBOL>[;+^()\[\]]|-(?!>)|[*/](?!\*)|[:=](?!=)|[<>]=(?!=)|,(?!\s*+(?:suffix|[#/]))))"
)
"""Most of a large model: tokens whose meaning does not depend on what follows them."""
_NEXT = re.compile(rf"(?:\s|{COMMENT})*+(.?)")
_LINE_END = re.compile(r"[^\S\n]*(?:#.*)?(?:\n(?!\s*;)|\Z)")
_NAME_AFTER_DIGITS = re.compile(r"\d+[^\W\d]\w*")
_ELSE_AFTER_SEMICOLON = re.compile(rf"(?:\s|{COMMENT})*+;(?=(?:\s|{COMMENT})*+else\b)")
_RESET_OF_ALL = re.compile(rf"[^\S\n]*(?:#.*)?\n(?:\s|{COMMENT})*+(?:reset|model|include|set|param|var)\b")
_INCLUDE = re.compile(r"include\s(?!\s*[:{])")


def _table(spellings: dict[str, str]) -> dict[str, list[str]]:
    """From 'which words may be this terminal' to 'which terminals may this word be', keeping the order."""
    terminals: dict[str, list[str]] = {}
    for terminal, words in spellings.items():
        for word in words.split():
            terminals.setdefault(word, []).append(terminal)
    return terminals


_SYMBOLS = _table(
    {
        "INTERVAL_OPEN": "( [",
        "INTERVAL_CLOSE": ") ]",
        "_OPEN": "(",
        "_CLOSE": ")",
        "_LEFT": "[",
        "_RIGHT": "]",
        "BLOCK_OPEN": "{",
        "_BLOCK_CLOSE": "}",
        "BRACE": "{",
        "_END_BRACE": "}",
        "_SEMI": ";",
        "_COMMA": ",",
        "_COLON": ":",
        "ASSIGN": ":=",
        "RELATION": "<= >= = == <> !=",
        "LESS": "<",
        "GREATER": ">",
        "_DOTS": "..",
        "PIECEWISE": "<<",
        "_PIECEWISE_END": ">>",
        "APPEND": ">>",
        "ARROW": "<- -> <->",
        "_TILDE": "~",
        "_EQUIVALENT": "<==>",
        "IMPLIES": "==> <==",
        "_OR": "||",
        "_AND": "&&",
        "NOT": "!",
        "_AMPERSAND": "&",
        "SIGN": "+ -",
        "STAR": "* /",
        "_POWER": "^ **",
    }
)
STATEMENT_WORDS = {
    "SET": "set",
    "PARAM": "param",
    "VAR": "var arc",
    "SENSE": "minimize maximize",
    "SUBJECT": "node",
    "SUFFIX_DECLARATION": "suffix",
    "PROBLEM": "problem",
    "TABLE": "table",
    "REDECLARE": "redeclare",
    "LET": "let",
    "FIX": "fix unfix drop restore",
    "CHECK": "check",
    "SOLVE": "solve",
    "OBJECTIVE": "objective",
    "OPTION": "option options",
    "LEAVE": "break continue",
    "QUIT": "quit exit",
    "SLEEP": "sleep",
    "FOR": "for",
    "REPEAT": "repeat",
    "SHOW": "display _display csvdisplay print printf expand solexpand show xref read",
    "NAMES": "reset update delete purge",
    "FILE": "model data commands close remove load unload reload write cd",
    "SHELL": "shell",
    "IF_COMMAND": "if",
}
_KEYWORDS = _table(
    {
        **STATEMENT_WORDS,
        "IF": "if",
        "_THEN": "then",
        "_ELSE": "else",
        "WHILE": "while until",
        "_BY": "by",
        "COMPLEMENTS": "complements",
        "_OR": "or",
        "_XOR": "xor",
        "_AND": "and",
        "NOT": "not",
        "IN": "in",
        "WITHIN": "within",
        "UNION": "union diff symdiff",
        "_INTER": "inter",
        "_CROSS": "cross",
        "LESS_OPERATOR": "less",
        "STAR": "div mod",
        "DEFAULT": "default",
        "FLAG": "integer binary logical symbolic",
        "FLOW": "IN OUT INOUT LOCAL",
        "DIMEN": "dimen",
        "ORDERED": "ordered circular",
        "REVERSED": "reversed",
        "COEFFICIENT": "coeff cover obj from to",
        "_SUFFIX_VALUE": "suffix",
        "INTERVAL": "interval integer",
        "TALLY": "atmost atleast exactly",
        "NUMBEROF": "numberof",
    }
)
_OVER_LISTS = {"QUANTIFIER": "exists forall", "COUNT": "count", "DISTINCT": "alldiff alldistinct alldisjoint"}
_BEFORE_BRACKET = {
    "(": _table(_OVER_LISTS),
    "{": _table(
        {"REDUCE": "sum prod product min max", "SET_REDUCE": "union inter", "SETOF": "setof", "CARD": "card"}
        | _OVER_LISTS
        | {"QUANTIFIER": "exists forall and or"}
    ),
}
_OPENING = ("_OPEN", "_LEFT", "BRACE", "BLOCK_OPEN")
_CLOSING = ("_CLOSE", "_RIGHT", "_END_BRACE", "_BLOCK_CLOSE")
_READS_A_FILE = ("model", "data", "commands")
_TAKES_COLON = ("check", "print", "printf", "display")
_UNSUPPORTED_COMMANDS = {
    **dict.fromkeys(("function", "call"), ("imported functions", "State the function by a formula.")),
    "snapshot": ("the snapshot command", "Write the results with --out, or the model with 'chosyn-dsl export'."),
    "environ": ("the environ command", "Set the options of each problem, as in: option Sub.solver_msg 0;"),
    "solution": ("the solution command", "Give the values in a data section, or solve the model here."),
}
MAYBE_KEYWORDS = frozenset([*_KEYWORDS, *_BEFORE_BRACKET["{"], *_UNSUPPORTED_COMMANDS, "s", "subj", "subject", "there"])
_TAKING_BARE_WORDS = ("FILE", "NAMES", "OPTION")
_BEFORE_FILE_NAME = ("GREATER", "APPEND", "LESS", "SHELL")
_STRUCTURAL = {*STATEMENT_WORDS, "_SEMI", "UNKNOWN", *_OPENING, *_CLOSING}


class Lexer:
    def __init__(self, is_declared: Callable[[str], bool], include: Callable[[Cursor], None], limits: Limits) -> None:
        self._is_declared = is_declared
        self._include = include
        self._limits = limits
        self._keyword = ""

    def includes_file(self, cursor: Cursor) -> bool:
        """Obey an include if one comes next."""
        found = cursor.take(_INCLUDE)
        if found:
            self._include(cursor)
        return found is not None

    def statement(self, cursor: Cursor) -> RawTree:
        parse = Parse(_GRAMMAR)
        brackets: list[Token] = []
        while True:
            in_block = bool(brackets) and brackets[-1].type == "BLOCK_OPEN"
            if in_block and parse.accepts("SOLVE"):
                cursor.skip_space()
                if self.includes_file(cursor):
                    continue
            token = self._simple_token(cursor, parse) or self._token(cursor, parse)
            if token.type not in _STRUCTURAL:
                if not parse.feed(token):
                    raise self._complaint(parse, token, brackets, cursor)
                continue
            if in_block and token.type == "UNKNOWN" and token.text == "}" and parse.accepts("_SEMI"):
                token, cursor.position = token._replace(type="_SEMI", text=";"), token.span.start
            if not parse.feed(token) or (brackets and token.is_end):
                raise self._complaint(parse, token, brackets, cursor)
            if token.type in _OPENING:
                brackets.append(token)
                self._limits.enforce("nesting", len(brackets), "depth of brackets", token.span)
            elif token.type in _CLOSING and brackets:
                brackets.pop()
            if token.type == "_BLOCK_CLOSE" and parse.accepts("_ELSE"):
                cursor.take(_ELSE_AFTER_SEMICOLON)
            if token.type in STATEMENT_WORDS or token.type == "_SEMI":
                self._keyword = token.type
            is_complete = token.type in ("_SEMI", "_BLOCK_CLOSE") and not brackets and parse.accepts("$END")
            if is_complete and not self._continues(cursor, parse):
                return _finished(parse)

    @staticmethod
    def _continues(cursor: Cursor, parse: Parse) -> bool:
        if not (parse.accepts("_ELSE") or parse.accepts("WHILE")):
            return False
        cursor.skip_space()
        word = cursor.peek(WORD)
        return word is not None and word[0] in ("else", "while", "until")

    def _complaint(self, parse: Parse, token: Token, brackets: list[Token], cursor: Cursor) -> ModelError:
        in_block = [opening for opening in brackets if opening.type == "BLOCK_OPEN"]
        if in_block and token.is_end:
            return SyntaxFaultError("this '{' is never closed", in_block[-1].span, "Add the matching '}'.")
        misfit = Misfit(parse, token, brackets[len(in_block) :])
        keywords = " ".join(STATEMENT_WORDS.values()).split()
        error = complain(misfit, lambda _: diagnose(misfit, self._is_declared, keywords))
        # Going on after a broken declaration would only give errors about its name.
        declares_nothing_needed = parse.tokens and parse.tokens[0].type in ("SUBJECT", "LET", "SHOW", "CHECK")
        return recoverable(error, misfit, cursor) if declares_nothing_needed else error

    def _simple_token(self, cursor: Cursor, parse: Parse) -> Token | None:
        found = _SIMPLE_TOKEN.match(cursor.text, cursor.position)
        if found is None or self._keyword in _TAKING_BARE_WORDS or parse.last_type in _BEFORE_FILE_NAME:
            return None
        kind = found.lastgroup or ""
        text = found[kind]
        if kind == "SYMBOL":
            kind = _terminal(text, parse)
        elif text in MAYBE_KEYWORDS or not text.isascii():
            return None
        cursor.position = end = found.end()
        return token_at(kind, text, cursor.source, end - len(text), end)

    def _token(self, cursor: Cursor, parse: Parse) -> Token:
        if self._ends_unmarked(cursor, parse):
            return Token("_SEMI", ";", cursor.span())
        if not cursor.skip_space():
            return Token("_SEMI", "", cursor.span())
        names_option = self._keyword == "OPTION" and parse.last_type in ("OPTION", "_COMMA") and parse.accepts("WORD")
        if names_option and (name := cursor.take(_OPTION_NAME)):
            return Token("WORD", name[0], cursor.span(name))
        if parse.accepts("WORD") and (bare := cursor.peek(BARE_WORD)):
            name = cursor.peek(WORD)
            is_expression = name and parse.accepts("NAME") and self._is_declared(name[0]) and "." not in bare[0]
            if not is_expression:
                cursor.position = bare.end()
                return Token("WORD", bare[0], cursor.span(bare))
        if token := self._name_after_digits(cursor, parse):
            return token
        found = cursor.take(_TOKEN)
        assert found
        kind, text, span = found.lastgroup or "", found[0], cursor.span(found)
        if kind == "NAME":
            return self._word(cursor.word(found), cursor, found, parse)
        if text == "," and cursor.peek(_SUFFIX_PHRASE) and parse.accepts("_SUFFIX_VALUE"):
            return self._token(cursor, parse)
        if kind == "SYMBOL":
            return self._symbol(cursor, found, parse)
        return Token(kind, string_value(text) if kind == "STRING" else text, span)

    def _ends_unmarked(self, cursor: Cursor, parse: Parse) -> bool:
        """Whether a command that needs no semicolon ends here without one."""
        if self._keyword == "NAMES":
            return parse.last_type == "NAMES" and parse.tokens[-1].text == "reset" and bool(cursor.peek(_RESET_OF_ALL))
        if self._keyword != "FILE" or parse.last_type not in ("WORD", "STRING", "_CLOSE") or not parse.accepts("_SEMI"):
            return False
        command = next(token.text for token in reversed(parse.tokens) if token.type == "FILE")
        following = cursor.peek(_NEXT)
        starts_statement = command in _READS_A_FILE and following is not None and following[1].isalpha()
        return starts_statement or (parse.last_type == "WORD" and bool(cursor.peek(_LINE_END)))

    def _name_after_digits(self, cursor: Cursor, parse: Parse) -> Token | None:
        """A name may start with digits, as 2nd does. Where a number could stand too, it must be a declared one."""
        found = cursor.peek(_NAME_AFTER_DIGITS)
        number = cursor.peek(_TOKEN) if found else None
        if not found or not number or number.end() >= found.end() or not parse.accepts("NAME"):
            return None
        if parse.accepts("NUMBER") and not self._is_declared(found[0]):
            return None
        cursor.position = found.end()
        return Token("NAME", found[0], cursor.span(found))

    def _word(self, text: str, cursor: Cursor, found: re.Match[str], parse: Parse) -> Token:
        span, peeked = cursor.span(found), cursor.peek(_NEXT)
        following = peeked[1] if peeked else ""
        is_hidden = self._is_declared(text) and parse.accepts("NUMBER")
        if following == ":" and text not in _TAKES_COLON and parse.accepts("SET"):
            return Token("NAME", text, span)
        if following == ":" and text != "check" and parse.accepts("SET"):
            cursor.accept(":")  # it may stand even with no indexing before it
        names_environment = text == "environ" and self._keyword == "PROBLEM" and not parse.accepts("NAME")
        if names_environment or (text in _UNSUPPORTED_COMMANDS and following != "{" and parse.accepts("SET")):
            construct, fix = _UNSUPPORTED_COMMANDS[text]
            raise UnreadableError(construct, span, fix)
        candidates = [] if is_hidden and following == "(" else _BEFORE_BRACKET.get(following, {}).get(text, [])
        for terminal in [*(() if is_hidden else _KEYWORDS.get(text, ())), *candidates]:
            if parse.accepts(terminal) and (terminal != "INTERVAL" or following in "(["):
                return Token(terminal, text, span)
        is_call = following == "(" and not is_hidden and parse.accepts("FUNCTION")
        return Token("FUNCTION" if is_call else "NAME", text, span)

    @staticmethod
    def _symbol(cursor: Cursor, found: re.Match[str], parse: Parse) -> Token:
        text, span = found[0], cursor.span(found)
        if text in ("<-", "->", "<->") and not parse.accepts("ARROW"):
            text, cursor.position = text[0], found.start() + 1
        return Token(_terminal(text, parse), text, span)


def _terminal(symbol: str, parse: Parse) -> str:
    terminals = _SYMBOLS.get(symbol, ["UNKNOWN"])
    return terminals[0] if len(terminals) == 1 else next(filter(parse.accepts, terminals), "UNKNOWN")


def _finished(parse: Parse) -> RawTree:
    """x.rc[i] is another spelling of x[i].rc."""
    has_early_suffix = any(
        first.type == "SUFFIX" and second.type == "_LEFT" for first, second in pairwise(parse.tokens)
    )
    statement = parse.finish().children[0]
    for node in parts_named(statement, "suffix_first") if has_early_suffix else ():
        name, suffix, subscripts = node.children
        node.data, node.children = "reference", [name, subscripts, suffix]
    return statement


def string_value(literal: str) -> str:
    return literal[1:-1].replace(literal[0] * 2, literal[0]).replace("\\\n", "\n")
