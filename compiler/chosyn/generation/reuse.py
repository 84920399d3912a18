"""Keeping what one solve generated for the next, for as long as the data behind it stays the same."""

from chosyn.evaluation.algebra.builder import Algebra
from chosyn.evaluation.algebra.form import Form
from chosyn.evaluation.evaluator import Evaluator
from chosyn.indexing.frame import Frame
from chosyn.indexing.keys import KeyIndex
from chosyn.symbols.symbol import Symbol
from chosyn_dsl.frozen import frozen
from chosyn_dsl.tree.expressions import Add, Expr, Indexing, Ref, SetRef

# A larger model spends its time in the solver, and a kept form is a second copy of its matrix.
_MOST_KEPT_TERMS = 100_000


@frozen
class _Kept:
    frame: Frame
    form: Form
    data: frozenset[str]
    slots_from: list[tuple[Symbol, KeyIndex]]


class Fresh:
    """Generates everything anew."""

    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self.root = Frame()

    def frame(self, indexing: Indexing) -> Frame:
        return self._evaluator.extend(self.root, indexing)

    def form(self, algebra: Algebra, node: Expr, frame: Frame) -> Form:
        return algebra.form(node, frame)


class Reusing(Fresh):
    """Keeps frames, and the linear terms of an equation one by one: often only its right-hand side changes."""

    def __init__(self, evaluator: Evaluator) -> None:
        super().__init__(evaluator)
        self._kept: dict[Expr, _Kept] = {}

    def frame(self, indexing: Indexing) -> Frame:
        if not indexing.is_repeatable:
            return super().frame(indexing)
        return self._evaluator.symbols.cached((indexing, self), indexing.symbols, lambda: Fresh.frame(self, indexing))

    def form(self, algebra: Algebra, node: Expr, frame: Frame) -> Form:
        if isinstance(node, Add) and algebra.has_unknowns(node):
            return Form.signed_total([self.form(algebra, term, frame) for term in node.terms], node.signs, frame.size)
        symbols, kept = self._evaluator.symbols, self._kept.get(node)
        is_current = kept and kept.frame is frame and symbols.peek((node, self), kept.data) is kept
        if kept and is_current and all(symbol.keys is keys for symbol, keys in kept.slots_from):
            return Form.total([kept.form], frame.size)
        before = algebra.nonlinear_steps
        form = algebra.form(node, frame)
        is_small = sum(part.count for part in form.parts) <= _MOST_KEPT_TERMS
        if form.parts and is_small and algebra.nonlinear_steps == before and node.is_repeatable:
            self._keep(node, frame, form)
        return Form.total([form], frame.size)

    def _keep(self, node: Expr, frame: Frame, form: Form) -> None:
        symbols, data, variables = self._evaluator.symbols, set[str](), set[Symbol]()
        for reference in node.walk():
            if isinstance(reference, Ref | SetRef):
                symbol = symbols[reference.name]
                is_unknown = symbol.kind == "variable" and isinstance(reference, Ref) and reference.attribute == "value"
                if is_unknown and symbol.formula is None:
                    variables.add(symbol)
                    data |= symbol.declaration.indexing.symbols if symbol.declaration.indexing else set()
                else:
                    data.add(symbol.name)
        self._kept[node] = kept = _Kept(frame, form, frozenset(data), [(symbol, symbol.keys) for symbol in variables])
        symbols.keep((node, self), kept)
