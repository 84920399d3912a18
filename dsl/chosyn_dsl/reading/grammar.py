"""A grammar's LALR tables. Lark builds them once: even importing it takes longer than reading most programs."""

from pathlib import Path
from typing import Any, NamedTuple

from chosyn_dsl.cache import digest, recalled


class Rule(NamedTuple):
    origin: str
    alias: str | None
    expansion: list[str]
    is_dropped: list[bool]
    """For each part of the expansion, whether it is a terminal that the tree leaves out."""
    is_left_out: list[bool]
    """For each child, whether it is an optional part that this rule lacks."""
    inlines_only_child: bool


class Grammar(NamedTuple):
    start: int
    end: int
    actions: list[dict[str, int]]
    """By state and symbol: the state to go to, or `~n` to reduce by rule n."""
    rules: list[Rule]


def read_grammar(path: Path) -> Grammar:
    text = path.read_text(encoding="utf-8")
    subject = text + Path(__file__).read_text(encoding="utf-8")
    start, end, actions, rules = recalled(f"{path.stem}-{digest(subject)[:16]}.json", subject, lambda: _built(text))
    return Grammar(start, end, actions, [Rule(*rule) for rule in rules])


def _built(text: str) -> Grammar:
    from lark import Lark
    from lark.lexer import Lexer

    class FedByHand(Lexer):
        def __init__(self, configuration: Any) -> None:
            pass

        def lex(self, *state: Any) -> Any:
            return iter(())

    parser = Lark(text, parser="lalr", lexer=FedByHand)
    tables: Any = parser.parse_interactive("").parser_state.parse_conf
    numbers = {rule: ~number for number, rule in enumerate(parser.rules)}
    actions = [
        {symbol: numbers.get(action, action) for symbol, (_, action) in tables.states[state].items()}
        for state in range(len(tables.states))
    ]
    return Grammar(tables.start_state, tables.end_state, actions, list(map(_plain, parser.rules)))


def _plain(rule: Any) -> Rule:
    return Rule(
        rule.origin.name,
        rule.alias,
        [symbol.name for symbol in rule.expansion],
        [symbol.is_term and symbol.filter_out for symbol in rule.expansion],
        list(rule.options.empty_indices or [False] * len(rule.expansion)),
        rule.options.expand1 and not rule.alias,
    )
