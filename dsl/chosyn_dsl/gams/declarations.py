"""GAMS's declarations, which take effect as they are read."""

import re

from chosyn_dsl.diagnostics import ModelError, NotSupportedError, did_you_mean
from chosyn_dsl.gams.catalog import Catalog, Entry
from chosyn_dsl.gams.compile_time.macros import WORD, Macros
from chosyn_dsl.gams.compile_time.settings import Settings
from chosyn_dsl.gams.data.collected import Collected
from chosyn_dsl.gams.data.lists import ListScanner
from chosyn_dsl.gams.data.storing import DataStore
from chosyn_dsl.gams.data.tables import TableScanner
from chosyn_dsl.gams.lexer import DECLARATION_WORDS, MAYBE_KEYWORDS, VARIABLE_TYPES, Lexer
from chosyn_dsl.gams.libraries import ASSUMED_CONVENTIONS, STODCLIB
from chosyn_dsl.gams.matches import PAIR_START, read_matches
from chosyn_dsl.host import Host
from chosyn_dsl.paths import portable
from chosyn_dsl.reading.cursor import Cursor
from chosyn_dsl.reading.parsing import RawTree, SyntaxFaultError, Token, token_at
from chosyn_dsl.reading.quoting import QUOTED
from chosyn_dsl.reading.recovery import ErrorLog
from chosyn_dsl.special_values import ACRONYM_UNIT
from chosyn_dsl.tree.declarations import DeclareAcronym, Match

_TABLE = re.compile(r"table\b(?!\s*[(,;/])", re.IGNORECASE)
# Keywords that are names in a list: two that need a loop around them, and 'tables' unless a name with a domain follows.
_LIKELIER_A_NAME = re.compile(r"(?:break|continue|tables(?!\s+\w+\s*[(\[{]))\b", re.IGNORECASE)
_FURTHER_NAME = re.compile(r"[^\S\n]*,(?=[\w\s,]+;)")
_LISTED_NAME = re.compile(r"\s*+([A-Za-z_]\w*+)\s*+,", re.ASCII)
_LIBRARY_FUNCTION = re.compile(r"(\w+)\s*\.\s*(\w+)")
_ALIAS_NAME = re.compile(r"[^\W\d]\w*|\*")
_FILE_NAME = re.compile(rf"""{QUOTED.pattern}|[^/\n]*""")
_TABULATED = ("set", "parameter", "variable", "equation")


def _listed(model: Entry) -> dict[str, Match | None]:
    return {name: model.matches.get(name) for name in model.equations}


class Declarations:
    def __init__(
        self,
        host: Host,
        catalog: Catalog,
        lexer: Lexer,
        macros: Macros,
        settings: Settings,
        scanners: tuple[ListScanner, TableScanner],
        errors: ErrorLog,
    ) -> None:
        self._host, self._catalog, self._lexer, self._macros, self._settings = host, catalog, lexer, macros, settings
        self._lists, self._tables = scanners
        self._errors = errors
        self._data = DataStore(host, catalog, settings)
        self._acronyms = 0

    def read(self, cursor: Cursor) -> None:
        kind = qualifier = self._keyword(cursor)
        if kind == "singleton" or kind in VARIABLE_TYPES:
            kind, expected = self._keyword(cursor), "set" if qualifier == "singleton" else "variable"
            if kind != expected:
                raise SyntaxFaultError(f"expected '{expected}' after '{qualifier}'", cursor.span(), "Add the keyword.")
        cursor.skip_space()
        if kind == "table" or (kind in _TABULATED and cursor.take(_TABLE)):
            self._table(cursor, "parameter" if kind == "table" else kind, qualifier)
            return
        while self._macros.skip_to_token(cursor) not in ("", ";"):
            if kind in ("variable", "equation") and self._bare_names(cursor, kind, qualifier):
                continue
            word = cursor.peek(WORD)
            if word and self._lexer.starts_statement(word[0]) and not cursor.peek(_LIKELIER_A_NAME):
                return
            if kind == "alias":
                self._alias(cursor)
            else:
                self._item(cursor, kind, qualifier)
            cursor.accept(",")

    def _bare_names(self, cursor: Cursor, kind: str, qualifier: str) -> bool:
        """Declare the names up to the next one that has more than a comma after it, as converters list thousands."""
        start = cursor.position
        while found := cursor.peek(_LISTED_NAME):
            if (word := found[1].lower()) in MAYBE_KEYWORDS or word in self._settings.macros:
                break
            self._declare(token_at("NAME", found[1], cursor.source, *found.span(1)), None, None, kind, qualifier)
            cursor.position = found.end()
        return cursor.position > start

    @staticmethod
    def _keyword(cursor: Cursor) -> str:
        cursor.skip_space()
        found = cursor.take(WORD)
        return DECLARATION_WORDS.get(found[0].lower(), "") if found else ""

    def _table(self, cursor: Cursor, kind: str, qualifier: str) -> None:
        """With no body, as in `Table a, b;`, it only declares."""
        self._macros.skip_to_token(cursor)
        entry = self._declare(*self._lexer.head(cursor), kind, qualifier)
        if cursor.take(_FURTHER_NAME):
            self._table(cursor, kind, qualifier)
        elif cursor.skip_blanks() != ";":
            self._store(entry, self._tables.read(cursor, entry, self._data_width(entry)), self._settings.repeated_data)

    def _item(self, cursor: Cursor, kind: str, qualifier: str) -> None:
        entry = self._declare(*self._lexer.head(cursor), "parameter" if kind == "scalar" else kind, qualifier)
        if cursor.skip_space() in ("'", '"') and (text := cursor.take(QUOTED)):
            entry.text = text[0][1:-1]
        if not cursor.accept("/"):
            return
        if kind == "acronym":
            raise SyntaxFaultError(f"the acronym {entry.name} takes no data", cursor.span(), "Declare only its name.")
        if kind == "model":
            self._model_list(cursor, entry)
        elif kind == "function":
            self._library_function(cursor, entry)
        elif kind == "file":
            cursor.skip_space()
            name = cursor.take(_FILE_NAME)
            entry.path = name[0].strip().strip("'\"") if name else ""
            if not cursor.accept("/"):
                raise SyntaxFaultError("expected '/' after the file's name", cursor.span(), "Quote the name.")
            self._catalog.publish(entry)
        else:
            repeated = self._settings.repeated_data
            self._store(entry, self._lists.read(cursor, entry, self._data_width(entry)), repeated)

    @staticmethod
    def _data_width(entry: Entry) -> int | None:
        """The number of labels in a record; a variable's or equation's last one names the attribute."""
        if entry.kind in ("variable", "equation"):
            return entry.dimension + 1
        return None if entry.domain is None else entry.dimension

    def _declare(self, name: Token, domain: RawTree, text: Token | None, kind: str, qualifier: str) -> Entry:
        entry = self._catalog.get(name.text)
        if entry and entry.alias_of and kind == "set":
            return entry.base
        if entry is None:
            entry = self._catalog.add(Entry(name.text, kind, name.span))
        elif entry.kind != kind or (qualifier == "scalar" and entry.domain):
            message = f"'{name.text}' is already declared, as the {entry.kind} {entry.signature()} at {entry.span}"
            raise SyntaxFaultError(message, name.span, "GAMS ignores case in names. Rename one of the two.")
        entry.text = text.text if text else entry.text
        if domain:
            self._set_domain(entry, domain)
        if qualifier == "scalar" and entry.domain:
            raise SyntaxFaultError(
                f"the scalar {entry.name} cannot have indices", name.span, "Declare it as Parameter."
            )
        if qualifier == "scalar" or kind in ("model", "file"):
            entry.domain = ()
        if qualifier in VARIABLE_TYPES:
            entry.variable_type = "positive" if qualifier == "nonnegative" else qualifier
        entry.singleton |= qualifier == "singleton"
        entry.path = entry.path or f"{entry.name}.put"
        if kind not in ("acronym", "function"):
            self._catalog.publish(entry)
        elif kind == "acronym" and not entry.acronym_value:
            self._acronyms += 1
            entry.acronym_value = self._acronyms * ACRONYM_UNIT
            self._host.run(DeclareAcronym(name.span, entry.name, entry.acronym_value))
        return entry

    def _set_domain(self, entry: Entry, domain: RawTree) -> None:
        parts: list[Entry | None] = []
        for token, _ in (part.children for part in domain.children):
            parts.append(None)
            with self._errors.recovering():
                part = None if token.type == "STAR" else self._catalog.require(token, "set")
                if part and part is not entry:
                    self._catalog.settle(part, 1)
                    if part.dimension != 1:
                        fix = "List the one-dimensional sets that it is declared over."
                        raise ModelError(f"{part.signature()} cannot be a domain", token.span, fix)
                    parts[-1] = part
        if entry.domain is not None and len(entry.domain) != len(parts):
            message = f"{entry.signature()} is declared again with a different number of indices"
            raise SyntaxFaultError(message, domain.children[0].children[0].span, f"See {entry.span}.")
        entry.domain = tuple(parts)
        entry.defines_domain = tuple(place for place, part in enumerate(domain.children) if part.children[1])

    def _alias(self, cursor: Cursor) -> None:
        start, names = cursor.span(), []
        opened = cursor.accept("([{")
        while opened and cursor.skip_space() and (found := cursor.take(_ALIAS_NAME)):
            names.append(Token("NAME", cursor.word(found), cursor.span(found)))
            cursor.accept(",")
        if len(names) < 2 or not cursor.accept(")]}"):
            raise SyntaxFaultError("cannot read this alias", start, "Write: Alias (i, j);")
        known = [self._catalog.require(name, "set").base for name in names if self._catalog.get(name.text)]
        if any(name.text == "*" for name in names):
            known.append(Entry("*", "set", start, domain=(None,), is_universe=True, has_value=True))
        if len(set(known)) != 1:
            fix = "One of the names must be a declared set, and the others new."
            raise SyntaxFaultError("this alias names " + ("several sets" if known else "no declared set"), start, fix)
        for name in names:
            if name.text != "*" and not self._catalog.get(name.text):
                self._catalog.add(Entry(name.text, "set", name.span, known[0].text, alias_of=known[0]))

    def _library_function(self, cursor: Cursor, entry: Entry) -> None:
        cursor.skip_space()
        found = cursor.take(_LIBRARY_FUNCTION)
        if not found or not cursor.accept("/"):
            raise SyntaxFaultError("cannot read this function", cursor.span(), "Write: Function f / library.name /;")
        library, name, span = found[1].lower(), found[2].lower(), cursor.span(found)
        file = self._settings.function_libraries.get(library)
        with self._errors.recovering():
            if file is None:
                raise ModelError(f"there is no library {found[1]}", span, f"Name it first: $funcLibIn {found[1]} file")
            if portable(file).stem.lower() != "stodclib":
                raise NotSupportedError(f"the function library {file}", span, "Of GAMS's libraries we have stodclib.")
            if name not in STODCLIB:
                raise ModelError(f"stodclib has no function {found[2]}", span, did_you_mean(name, STODCLIB))
            entry.library_function = name
        for law, convention in ASSUMED_CONVENTIONS.items():
            if name.endswith(law):
                self._catalog.warn(f"{found[2]} is taken to describe {convention}", span, "Check that it means this.")

    def _model_list(self, cursor: Cursor, model: Entry) -> None:
        chosen = _listed(model) if self._settings.repeated_data == "merge" else {}
        while not cursor.accept("/"):
            removes = cursor.accept("-")
            cursor.accept("+")
            self._macros.skip_to_token(cursor)
            if cursor.peek(PAIR_START):  # a minus removes a pair that is listed, and flips any other
                pairs = read_matches(cursor, self._catalog, self._errors, flipped=removes)
                kept = {name: match for name, match in chosen.items() if name not in pairs}
                chosen = kept if removes and pairs.keys() <= chosen.keys() else chosen | pairs
                cursor.accept(",")
                continue
            found = cursor.take(WORD)
            if not found:
                raise SyntaxFaultError("expected an equation's name", cursor.span(), "Close the list with '/'.")
            if cursor.skip_blanks() == "(":
                fix = "List equations without indices; restrict a variable with $-conditions in them."
                raise NotSupportedError("indices or limited variable domains in a model list", cursor.span(found), fix)
            with self._errors.recovering():
                names = self._equations_named(Token("NAME", found[0], cursor.span(found)))
                kept = {name: match for name, match in chosen.items() if name not in names}
                chosen = kept if removes else chosen | {name: names[name] or chosen.get(name) for name in names}
            cursor.accept(",")
        model.equations, model.has_value = list(chosen), True
        model.matches = {name: match for name, match in chosen.items() if match}
        self._catalog.publish(model)

    def _equations_named(self, name: Token) -> dict[str, Match | None]:
        if name.text.lower() == "all":
            return {entry.name: None for entry in self._catalog if entry.kind == "equation"}
        entry = self._catalog.require(name, "equation", "model")
        return _listed(entry) if entry.kind == "model" else {entry.name: None}

    def _store(self, entry: Entry, records: Collected, repeated: str) -> None:
        with self._errors.recovering():
            self._data.store(entry, records, repeated)
