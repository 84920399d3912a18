"""Feeding Lark's LALR parser one token at a time, so that a lexer can ask what may come next."""

from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from chosyn_dsl.diagnostics import ModelError, NotSupportedError
from chosyn_dsl.reading.grammar import read_grammar
from chosyn_dsl.reading.shaping import Builder, Tree, builder_for, passes_child_on
from chosyn_dsl.source import Source, Span

RawTree = Any
"""A Tree whose leaves are our tokens, before names are resolved."""


class Token(NamedTuple):
    type: str
    text: str
    span: Span

    @property
    def is_end(self) -> bool:
        """The end of the input stands for a last semicolon."""
        return self.type == "_SEMI" and not self.text


_new_tuple = tuple.__new__


def token_at(kind: str, text: str, source: Source, start: int, end: int) -> Token:
    """The same as calling Token and Span, in a third of the time."""
    return _new_tuple(Token, (kind, text, _new_tuple(Span, (source, start, end))))


class SyntaxFaultError(ModelError):
    """An error after which the reading position is in the middle of a statement."""


class UnreadableError(SyntaxFaultError, NotSupportedError):
    """A construct that we do not support, and cannot read past."""


class _Tables:
    """Lark's tables, for a driver of our own that is several times faster than Lark's.

    A number passes through ten levels of precedence on its way to being an expression. Each is a reduction that builds
    nothing, so the outcome of such a chain is worked out once and remembered.
    """

    def __init__(self, grammar: Path) -> None:
        self.start, self.end, self.actions, self._rules = read_grammar(grammar)
        self._builder_for = cache(lambda number: builder_for(self._rules[number]))
        self._passes_child_on = cache(lambda number: passes_child_on(self._rules[number]))
        self.steps: dict[tuple[int, int, str], _Step] = {}

    def step(self, below: int, state: int, terminal: str) -> "_Step":
        """What to do next, after every reduction that only passes its one child on."""
        key = below, state, terminal
        action = self.actions[state].get(terminal)
        while action is not None and action < 0 and self._passes_child_on(~action):
            state = self.actions[below][self._rules[~action].origin]
            action = self.actions[state].get(terminal)
        if action is not None and action < 0:
            rule = self._rules[~action]
            self.steps[key] = _Step(state, None, len(rule.expansion), rule.origin, self._builder_for(~action))
        else:
            self.steps[key] = _Step(state, action, 0, "", None)
        return self.steps[key]


class _Step(NamedTuple):
    """A shift if it has a `target`, a reduction if it has `build`, and otherwise an error."""

    state: int
    target: int | None
    size: int
    origin: str
    build: Builder | None


_tables = cache(_Tables)


class Parse:
    """The parse of one statement."""

    def __init__(self, grammar: Path, *opening: Token) -> None:
        self._tables = _tables(grammar)
        self._states = [self._tables.start] * 2  # twice, so that every state has one below it
        self._values: list[Any] = []
        self.tokens: list[Token] = []
        self.last_type = ""
        for token in opening:
            self.feed(token)

    def accepts(self, terminal: str) -> bool:
        """LALR's tables promise too much, so follow the reductions that the terminal would cause."""
        if terminal not in self._tables.actions[self._states[-1]]:
            return False
        return self._advance(self._states.copy(), None, terminal)

    def feed(self, token: Token) -> bool:
        """Whether the parser took the token. If not, `accepts` still tells what it would have taken."""
        if not self._advance(self._states, self._values, token[0]):
            # Some reductions may have been made in vain. Starting again spares every other token a copy of the states.
            self._states = [self._tables.start] * 2
            for earlier in self.tokens:
                self._advance(self._states, None, earlier.type)
            return False
        self.last_type = token[0]
        self._values.append(token)
        self.tokens.append(token)
        return True

    def finish(self) -> RawTree:
        """The tree, once the parser accepts '$END'."""
        self._advance(self._states, self._values, "$END")
        return self._values[-1]

    def _advance(self, states: list[int], values: list[Any] | None, terminal: str) -> bool:
        """Reduce until the terminal is shifted, or proves not to fit. Without `values`, no tree is built."""
        tables = self._tables
        steps, end, actions = tables.steps, tables.end, tables.actions
        while (state := states[-1]) != end:
            key = states[-2], state, terminal
            states[-1], target, size, origin, build = steps.get(key) or tables.step(*key)
            if build is None:
                if target is None:
                    return False
                states.append(target)
                return True
            if size == 1:
                states[-1] = actions[states[-2]][origin]
                if values is not None:
                    values[-1] = build(values[-1:])
                continue
            if values is not None:
                first = len(values) - size
                values[first:] = [build(values[first:])]
            del states[len(states) - size :]
            states.append(actions[states[-1]][origin])
        return terminal == "$END"


def first_token(tree: RawTree) -> Token:
    while type(tree) is not Token:
        tree = tree.children[0] or next(child for child in tree.children if child is not None)
    return tree


def tokens_of(tree: RawTree) -> list[Token]:
    if type(tree) is Token:
        return [tree]
    return [token for child in tree.children if child is not None for token in tokens_of(child)]


def place_of(tree: RawTree) -> Span:
    return first_token(tree).span


def is_rule(tree: RawTree, name: str) -> bool:
    return type(tree) is Tree and tree.data == name


def parts_named(tree: RawTree, name: str) -> list[RawTree]:
    """The tree and the trees within it that come from this rule."""
    found, pending = [], [tree]
    while pending:
        if type(part := pending.pop()) is Tree:
            pending += part.children
            if part.data == name:
                found.append(part)
    return found
