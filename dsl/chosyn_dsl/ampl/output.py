"""AMPL's display, print, expand, show and read commands, from the grammar's tree to ours."""

from collections.abc import Iterator, Sequence
from typing import Literal

from chosyn_dsl.ampl import references
from chosyn_dsl.ampl.catalog import Catalog, Dummy
from chosyn_dsl.ampl.expressions import Expressions
from chosyn_dsl.diagnostics import ModelError, NotSupportedError, counted
from chosyn_dsl.reading.parsing import RawTree, Token, first_token, is_rule, place_of, tokens_of
from chosyn_dsl.reading.shaping import Tree
from chosyn_dsl.source import Span
from chosyn_dsl.tree import transfers
from chosyn_dsl.tree.build import nested, new_index, restricted, substituted
from chosyn_dsl.tree.commands import Block, Selection
from chosyn_dsl.tree.expressions import (
    Compare,
    Expr,
    Generator,
    Index,
    Indexing,
    Iterated,
    Node,
    Number,
    Range,
    Ref,
    Text,
)
from chosyn_dsl.tree.scripts import PlainDisplay
from chosyn_dsl.tree.transfers import Captioned, Redirect

_KIND_NAMES = {"parameter": "parameters", "set": "sets", "variable": "variables", "constraint": "constraints"} | {
    "objective": "objectives",
    "problem": "problems",
    "table": "tables",
}


class Output:
    def __init__(self, catalog: Catalog, expressions: Expressions) -> None:
        self._catalog, self._expressions = catalog, expressions

    def path(self, raw: RawTree) -> Expr:
        if isinstance(raw, Token) and raw.type in ("WORD", "STRING"):
            return Text(raw.span, raw.text)
        return self._expressions.value(raw)

    def redirect(self, raw: RawTree) -> Redirect | None:
        if raw is None:
            return None
        arrow, name = raw.children
        if arrow.text == "<":
            raise ModelError("'<' redirects only the read command", arrow.span, "Put a comparison in brackets.")
        modes: dict[str, Literal["truncate", "truncate_once", "undecided"]]
        modes = {"ampl": "truncate_once", "mathprog": "truncate", "undecided": "undecided"}
        return Redirect(
            arrow.span, self.path(name), "append" if arrow.text == ">>" else modes[self._expressions.flavour]
        )

    def show(self, keyword: Token, braces: RawTree, raw_items: RawTree, redirect: RawTree) -> Block:
        span, word, items = keyword.span, keyword.text, list(raw_items.children if raw_items else ())
        if len(items) == 1 and is_rule(items[0], "group"):  # as in C: printf("%d", n)
            items = list(items[0].children)
        if braces is None and items and is_rule(items[0], "iterated") and self._spans_command(word, items):
            braces, first = items[0].children
            items[:1] = first.children if is_rule(first, "group") else [first]
        indexing = self._expressions.optional_indexing(braces, span)
        if word == "read":
            return (self._read(span, indexing, items, redirect),)
        output = self.redirect(redirect)
        if word in ("print", "printf"):
            if word == "printf" and not items:
                raise ModelError("printf needs a format", span, 'Write: printf "%g\\n", value;')
            values, flavour = self._expressions.items(items), self._expressions.flavour
            return (transfers.Print(span, indexing, values, word == "printf", output, flavour=flavour),)
        if word in ("show", "xref"):
            text = self._listing(items) if word == "show" else "".join(map(self._dependents, items))
            return (transfers.Print(span, indexing, (Text(span, "%s"), Text(span, text)), True, output),)
        if word.endswith("expand"):
            return (transfers.Expand(span, self.selections(items, indexing), output),)
        shown = tuple(part for item in items for part in self._displayed(item, indexing if braces else None))
        if word != "display":
            return ((PlainDisplay if word == "_display" else transfers.Display)(span, "csv", shown, output),)
        is_mathprog = self._expressions.flavour == "mathprog"
        return (transfers.Display(span, "mathprog" if is_mathprog else "ampl", shown, output),)

    def _spans_command(self, word: str, items: Sequence[RawTree]) -> bool:
        """Whether a leading indexing with no colon governs every item, and not only the first."""
        if word != "display":
            return word == "printf"
        try:
            for item in items[1:]:
                self._displayed(item, None)
        except ModelError:
            return True
        return self._expressions.flavour == "mathprog"

    def _displayed(self, raw: RawTree, indexing: Indexing | None) -> list[Node]:
        with self._catalog.scope():
            if is_rule(raw, "iterated"):
                braces, inner = raw.children
                own = self._expressions.indexing(braces)
                parts = inner.children if is_rule(inner, "group") else [inner]
                indexing = nested(indexing, own) if indexing else own
                return [shown for part in parts for shown in self._displayed(part, indexing)]
            caption = _spelling(raw)
            whole = self._whole_indexing(raw) if is_rule(raw, "reference") and raw.children[1] is None else None
            if whole is None:
                return [Captioned(place_of(raw), caption, self._expressions.node(raw), indexing)]
            subscripts = []
            for name in whole.names:
                self._catalog.dummies[name] = Dummy(Index(whole.span, name), None)
                subscripts.append(Tree("reference", [Token("NAME", name, whole.span), None, None]))
            member = Tree("reference", [raw.children[0], Tree("subscripts", subscripts), raw.children[2]])
            return [Captioned(place_of(raw), caption, self._expressions.node(member), whole)]

    def _whole_indexing(self, raw: RawTree) -> Indexing | None:
        """The members that an unsubscripted name stands for."""
        name = raw.children[0]
        if name.text in self._catalog.dummies:
            return None
        if entry := self._catalog.entries.get(name.text):
            return substituted(entry.indexing, {}) if entry.arity else None
        if kind := references.GENERIC_KINDS.get(name.text.removesuffix("name")):
            span = name.span
            numbers = Range(span, Number(span, 1), references.generic(span, kind, "count", ()), Number(span, 1))
            return Indexing(span, (Generator(span, (new_index(span),), numbers),))
        return None

    def selections(self, items: Sequence[RawTree], indexing: Indexing) -> tuple[Selection, ...]:
        chosen: list[Selection] = []
        for item in items:
            if is_rule(item, "iterated"):
                with self._catalog.scope():
                    chosen += self.selections(
                        item.children[1:], nested(indexing, self._expressions.indexing(item.children[0]))
                    )
            elif is_rule(item, "group"):
                chosen += self.selections(item.children, indexing)
            elif is_rule(item, "reference") and item.children[2] is None and self._is_generic(item.children[0]):
                chosen += self._numbered(item.children[0], item.children[1], indexing)
            elif is_rule(item, "reference") and item.children[2] is None:
                name, subscripts, _ = item.children
                entry = self._catalog.require(name, "variable", "constraint", "objective")
                key = self._expressions.key(entry, subscripts, name.span) if subscripts else None
                chosen.append(Selection(name.span, entry.name, indexing, key))
            else:
                raise ModelError("a variable, constraint or objective is needed here", place_of(item), "Name one.")
        return tuple(chosen)

    def _is_generic(self, name: Token) -> bool:
        return name.text in references.GENERIC_KINDS and name.text not in self._catalog.entries

    def _numbered(self, name: Token, subscripts: RawTree, indexing: Indexing) -> Iterator[Selection]:
        """_con[j] is the member of any constraint that has the number j."""
        span, kind = name.span, references.GENERIC_KINDS[name.text]
        for entry in self._catalog.entries.values():
            if entry.numbered_as != kind:
                continue
            if subscripts is None:
                yield Selection(span, entry.name, indexing, None)
                continue
            members, wanted = substituted(entry.indexing, {}), self._expressions.value(subscripts.children[0])
            exists = references.generic(span, kind, "name", (wanted,))  # an error for a number that nothing has
            is_meant = Compare(span, "=", references.member_number(span, kind, entry.name, members.key), wanted)
            checked = restricted(indexing, Compare(span, "<>", exists, Text(span, "")))
            yield Selection(span, entry.name, restricted(nested(checked, members), is_meant), members.key)

    def _read(
        self, span: Span, indexing: Indexing, items: Sequence[RawTree], redirect: RawTree
    ) -> transfers.ReadValues:
        if redirect is None or redirect.children[0].text != "<":
            raise NotSupportedError(
                "reading values from the script itself", span, "Add: < file, or < - for the keyboard"
            )
        targets = Iterated(span, indexing, self._expressions.items(items))
        pending: list[Node] = [targets]
        while pending:
            target = pending.pop()
            if not isinstance(target, Iterated | Ref):
                raise ModelError("read can only fill parameters and variables", target.span, "Name one.")
            pending += target.items if isinstance(target, Iterated) else ()
        return transfers.ReadValues(span, (targets,), self.path(redirect.children[1]))

    def _dependents(self, item: RawTree) -> str:
        name, *users = self._catalog.with_dependents([self._catalog.require(first_token(item)).name])
        heading = f"# {counted(len(users), 'entity depends', 'entities depend')} on {name}{':' if users else '.'}"
        return "".join(f"{line}\n" for line in (heading, *users))

    def _listing(self, items: Sequence[RawTree]) -> str:
        entries, find = self._catalog.entries, self._catalog.find
        words = [place_of(item).text for item in items]
        named = {word: entry for word, item in zip(words, items, strict=True) if (entry := find(first_token(item)))}
        lines = [entry.span.text for entry in named.values()]
        for kind, plural in _KIND_NAMES.items():
            names = sorted(entry.spelling for entry in entries.values() if entry.kind == kind)
            if names and (not words or any(word not in named and plural.startswith(word[:2]) for word in words)):
                lines.append(f"\n{plural}:   {'   '.join(names)}")
        return "".join(f"{line}\n" for line in lines)


def _spelling(raw: RawTree) -> str:
    """The text of an expression. The tree keeps no brackets, so those left open are closed here."""
    tokens = tokens_of(raw)
    span = tokens[0].span.through(max((token.span for token in tokens), key=lambda span: span.end))
    text, start, end = span.source.text, span.start, span.end
    for closer, opener in (")(", "][", "}{", ")("):
        while text.count(opener, start, end) > text.count(closer, start, end) and text.find(closer, end) >= 0:
            end = text.find(closer, end) + 1
    while text.count(")", start, end) > text.count("(", start, end) and text.rfind("(", 0, start) >= 0:
        start = text.rfind("(", 0, start)
    return " ".join(text[start:end].split())
