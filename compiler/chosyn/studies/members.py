"""A symbol, or one member of it, as the user names it from outside the program."""

import re
from collections.abc import Sequence

from chosyn.indexing.codes import Codes
from chosyn.indexing.frame import Frame
from chosyn.running.options import split_key
from chosyn.running.overrides import find_symbol, unknown_name
from chosyn.statements.declaring import domain_error, outside_domain
from chosyn.statements.runtime import Runtime
from chosyn.symbols.symbol import Symbol
from chosyn_dsl.ampl.data.words import word_value
from chosyn_dsl.diagnostics import ModelError, counted
from chosyn_dsl.frozen import frozen
from chosyn_dsl.labels import LabelValue, label_text
from chosyn_dsl.tree.expressions import Label, Ref

_MEMBER = re.compile(r"\s*(\w+)(?:\.(\w+))?\s*(?:[(\[](.*)[)\]])?(?:\.(\w+))?\s*", re.DOTALL)


@frozen
class Member:
    name: str
    key: tuple[str, ...] = ()
    suffix: str = ""

    @staticmethod
    def parse(text: str) -> "Member":
        found = _MEMBER.fullmatch(text)
        if not found or (found[2] and found[4]):
            raise ModelError(f"'{text}' does not name a symbol", fix="Write NAME or NAME(label,label).")
        return Member(found[1], split_key(found[3] or ""), (found[2] or found[4] or "").lower())

    def symbol(self, runtime: Runtime, purpose: str, *kinds: str) -> Symbol:
        symbol = find_symbol(runtime, self.name)
        if symbol is None:
            raise unknown_name(runtime, self.name, purpose, *kinds)
        if symbol.kind not in kinds:
            message = f"cannot {purpose} the {symbol.kind} {symbol.name}"
            raise ModelError(message, symbol.declaration.span, f"Choose a {' or '.join(kinds)}.")
        return symbol

    def require_full_key(self, symbol: Symbol) -> None:
        dimension = symbol.keys.dimension
        if len(self.key) != dimension:
            message = f"{symbol.name} takes {counted(dimension, 'index', 'indices')}"
            example = member_text(symbol.name, ["label"] * dimension)
            raise ModelError(message, symbol.declaration.span, f"Name one member, as in {example}.")

    def require_known_labels(self, runtime: Runtime) -> None:
        """For GAMS, in which every label is declared before the program runs."""
        for label in (text.strip("'\"") for text in self.key):
            if runtime.labels.find(label) is None:
                raise ModelError(f"the program has no label '{label}' for {self.name}", fix="Check its spelling.")

    def reference(self, runtime: Runtime, symbol: Symbol, attribute: str) -> Ref:
        """Refuses labels outside the symbol's domain, which would otherwise read as zero."""
        self.require_full_key(symbol)
        span, labels = symbol.declaration.span, runtime.labels
        values = [label.strip("'\"") if labels.folds_case else word_value(label) for label in self.key]
        if labels.folds_case:
            self.require_known_labels(runtime)
        columns = [labels.codes([value]) for value in values]
        for place, _ in outside_domain(runtime, symbol, columns) if symbol.declaration.indexing is None else ():
            raise domain_error(runtime, symbol, place, columns[place].item(0), "", span)
        reference = Ref(span, symbol.name, tuple(Label(span, column.item(0)) for column in columns), attribute)
        runtime.evaluator.lookup.domains.require(symbol, list(map(Codes, columns)), Frame(), reference)
        return reference


def member_text(name: str, key: Sequence[LabelValue]) -> str:
    texts = (f"'{text}'" if "," in text else text for text in map(label_text, key))
    return f"{name}({','.join(texts)})" if key else name
