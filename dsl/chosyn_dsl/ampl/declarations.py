"""AMPL's sets, parameters and suffixes, from the grammar's tree to ours."""

from chosyn_dsl.ampl import sets
from chosyn_dsl.ampl.catalog import Catalog, Entry
from chosyn_dsl.ampl.expressions import RELATIONS, Expressions
from chosyn_dsl.ampl.references import FROM_SOLVERS
from chosyn_dsl.diagnostics import ModelError
from chosyn_dsl.reading.parsing import RawTree, Token, is_rule, place_of
from chosyn_dsl.source import Span
from chosyn_dsl.tree import expressions as tree
from chosyn_dsl.tree.build import call
from chosyn_dsl.tree.commands import Block
from chosyn_dsl.tree.declarations import DeclareParameter, DeclareSet, DeclareSuffix
from chosyn_dsl.tree.expressions import Compare, Expr, Indexing, Number, Ref, SetExpr
from chosyn_dsl.tree.scripts import Remark

_NATURAL_ORDERS = ("Reals", "Integers", "ASCII", "EBCDIC", "Display")


class Heads:
    """Enters the name and indexing that every declaration starts with."""

    def __init__(self, catalog: Catalog, expressions: Expressions) -> None:
        self._catalog, self._expressions = catalog, expressions
        self.statement: Span | None = None
        self.redeclares = False

    def enter(self, head: RawTree, kind: str) -> tuple[Entry, str, tuple[str, ...]]:
        """The new entry, its explanatory text and the names of its index sets."""
        name, alias, braces = head.children
        if name.text in self._catalog.entries and not self.redeclares:
            fix = "Rename one of the two. If this line gives data, put 'data;' before it."
            raise ModelError(
                f"'{name.text}' is already declared, at {self._catalog.entries[name.text].span}", name.span, fix
            )
        entry = Entry(name.text, kind, Indexing(name.span), self.statement or name.span)
        try:
            if braces:
                with self._expressions.variables("levels" if self._catalog.has_solved else "forbidden"):
                    entry.indexing = self._expressions.indexing(braces)
        finally:
            self._catalog.entries[name.text] = entry
        if braces and name.text in entry.indexing.symbols:
            raise ModelError(f"{name.text} cannot be indexed in terms of itself", name.span, "Give it a new name.")
        entry.alias = alias.text if alias else ""
        return entry, entry.alias, sets.domain_of(entry.indexing, self._catalog) if braces else ()


def misplaced(attribute: RawTree, entry: Entry) -> ModelError:
    place = place_of(attribute)
    return ModelError(f"'{place.text}' cannot describe the {entry.kind} {entry.name}", place, "Remove it.")


class DataDeclarations:
    def __init__(self, catalog: Catalog, expressions: Expressions, heads: Heads) -> None:
        self._catalog, self._expressions, self._heads = catalog, expressions, heads

    def set_declaration(self, keyword: Token, head: RawTree, attributes: RawTree) -> Block:
        entry, text, domain = self._heads.enter(head, "set")
        declaration = DeclareSet(place_of(head), entry.name, text, domain, entry.indexing)
        value: SetExpr | None = None
        dimension = None
        for attribute in attributes.children:
            word, *operands = attribute.children
            if attribute.data == "ordering":
                entry.circular = word.text == "circular"
                declaration.ordered, declaration.order = True, self._order(*operands)
            elif attribute.data != "valued":
                raise misplaced(attribute, entry)
            elif word.text == "dimen" and isinstance(size := self._expressions.value(operands[0]), Number):
                if size.value not in range(1, _MOST_COMPONENTS + 1):
                    raise ModelError(f"a set cannot have {size.value:g} components", size.span, "Check 'dimen'.")
                dimension = int(size.value)
                entry.member_domain = ("*",) * dimension
            elif word.text in ("within", "in"):
                declaration.within += (self._expressions.set(operands[0]),)
                entry.member_domain = sets.domain_of(declaration.within[0], self._catalog)
            elif word.text in (":=", "=", "default") and value is None:
                value, declaration.computed = self._expressions.set(operands[0]), word.text != "default"
            else:
                raise misplaced(attribute, entry)
        if value and dimension is None and not declaration.within:
            entry.member_domain = sets.domain_of(value, self._catalog)
        for source in filter(None, (*declaration.within, value)):
            sets.conform(source, dimension or len(entry.member_domain), self._catalog)
        if declaration.order and len(entry.member_domain) > 1:
            raise ModelError("only a set of one dimension can be ordered by another", declaration.span, "Remove 'by'.")
        if value and declaration.order:
            value = tree.Sorted(value.span, value, *declaration.order)
        entry.definition = value if declaration.computed and not entry.arity else None
        declaration.member_domain, declaration.defaults = entry.member_domain, {"value": value} if value else {}
        return (declaration,)

    def _order(self, reverse: Token | None, source: RawTree) -> tuple[SetExpr | None, bool] | None:
        if source is None:
            return None
        if is_rule(source, "interval") or place_of(source).text in _NATURAL_ORDERS:
            return None, reverse is not None
        return self._expressions.set(source), reverse is not None

    def parameter(self, keyword: Token, head: RawTree, attributes: RawTree) -> Block:
        entry, text, domain = self._heads.enter(head, "parameter")
        span = place_of(head)
        declaration = entry.declaration = DeclareParameter(span, entry.name, text, domain, entry.indexing)
        for attribute in attributes.children:
            word, *operands = attribute.children
            own = Ref(span, entry.name, entry.indexing.key)
            if word.text == "symbolic":
                entry.symbolic = declaration.symbolic = True
            elif word.text in (":=", "=", "default") and not declaration.defaults:
                declaration.defaults = {"value": self._expressions.value(operands[0])}
                declaration.computed, entry.defined_by_equals = word.text != "default", word.text == "="
            else:
                declaration.restrictions += (self._restriction(attribute, own, entry),)
        return (declaration,)

    def _restriction(self, attribute: RawTree, own: Ref, entry: Entry) -> Expr:
        word, *operands = attribute.children
        span = word.span
        if word.text == "integer":
            return Compare(span, "=", own, call("floor", own))
        if word.text in ("binary", "logical"):
            return tree.Member(span, (own,), tree.Range(span, Number(span, 0), Number(span, 1), Number(span, 1)))
        if word.text in ("in", "within"):
            sets.conform(source := self._expressions.set(operands[0]), 1, self._catalog)
            return tree.Member(span.through(source.span), (own,), source)
        if word.type in ("RELATION", "LESS", "GREATER"):
            bound = self._expressions.value(operands[0])
            return Compare(span.through(bound.span), RELATIONS.get(word.text, word.text), own, bound)
        raise misplaced(attribute, entry)

    def suffix(self, keyword: Token, head: RawTree, attributes: RawTree) -> Block:
        name = head.children[0]
        symbolic = any(place_of(attribute).text == "symbolic" for attribute in attributes.children)
        self._catalog.suffixes[name.text] = symbolic
        declaration = DeclareSuffix(name.span, f"suffix {name.text}", symbolic)
        is_awaited = any(place_of(attribute).text == "OUT" for attribute in attributes.children)
        if is_awaited and name.text not in FROM_SOLVERS:
            return declaration, Remark(name.span, f"no solver here returns .{name.text}, so it keeps its value", "")
        return (declaration,)


_MOST_COMPONENTS = 100
