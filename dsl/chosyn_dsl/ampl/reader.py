"""Reads AMPL and MathProg files, switching between model and data mode."""

import re
from collections.abc import Sequence
from pathlib import Path

from chosyn_dsl.ampl.catalog import Catalog
from chosyn_dsl.ampl.data.statements import DATA_KEYWORDS, DataStatement
from chosyn_dsl.ampl.data.words import Words
from chosyn_dsl.ampl.expressions import Expressions
from chosyn_dsl.ampl.flavour import Flavour, flavour_of
from chosyn_dsl.ampl.folders import find_from_above
from chosyn_dsl.ampl.lexer import BARE_WORD, COMMENT, QUOTED, WORD, Lexer, string_value
from chosyn_dsl.ampl.statements import Statements
from chosyn_dsl.ampl.written_out import WrittenOutParts
from chosyn_dsl.diagnostics import Diagnostic, ModelError
from chosyn_dsl.host import Host, ReadOptions
from chosyn_dsl.moved_files import find_stand_in
from chosyn_dsl.paths import find_file, portable
from chosyn_dsl.reading.cursor import Cursor
from chosyn_dsl.reading.load import LOAD_START, read_load
from chosyn_dsl.reading.parsing import SyntaxFaultError, Token
from chosyn_dsl.reading.recovery import ErrorLog
from chosyn_dsl.source import Source, Span
from chosyn_dsl.tree import commands, declarations, scripts
from chosyn_dsl.tree.declarations import Statement
from chosyn_dsl.tree.expressions import Builtin, Text
from chosyn_dsl.tree.transfers import ReadProgram

_MODE = re.compile(rf"(data|model|end)(?:\s|{COMMENT})*+(?:;|\Z)")
_STRING = re.compile(QUOTED)
_COSTLY_SUFFIXES = {
    "basis": re.compile(r"\.(?:down|up|current|s?status|unbdd|sens(?:obj|rhs)(?:lo|hi))\b"),
    "ranges": re.compile(r"\.(?:down|up|current|sens(?:obj|rhs)(?:lo|hi))\b"),
    "iis": re.compile(r"\.iis(?:_num)?\b"),
    "dunbdd": re.compile(r"\.dunbdd\b"),
}
_DECLARATIONS = (declarations.Declare, declarations.DeclareSuffix, declarations.DefineEquation, declarations.Forget)
_NEEDS_NO_DATA = (commands.SetOption, commands.ResetOptions, commands.Check, commands.DeclareProblem, ReadProgram)
_SCRIPT_ENDINGS = (".mod", ".run", ".mdl")


class AmplReader:
    def __init__(self, sources: Sequence[Source], host: Host, options: ReadOptions) -> None:
        self._host, self._options = host, options
        self._scripts = [
            sources[0],
            *(source for source in sources[1:] if source.name.lower().endswith(_SCRIPT_ENDINGS)),
        ]
        self._waiting_data = [source for source in sources if source not in self._scripts]
        self._flavour = self._choose_flavour(options.dialect)
        self._errors = ErrorLog()
        self._catalog = Catalog()
        self._lexer = Lexer(self._catalog.is_declared, self._include, host.limits)
        self._statements = Statements(self._catalog, Expressions(self._catalog, host.labels, self._flavour))
        self._written_out = WrittenOutParts(self._catalog, host.limits)
        self._held: list[Statement] = []
        self._depth = 0

    def _choose_flavour(self, dialect: str | None) -> Flavour:
        if dialect == "mathprog":
            return "mathprog"
        return "ampl" if dialect or self._scripts[1:] else flavour_of(self._scripts[0], self._waiting_data)

    def run(self) -> None:
        with self._errors.reporting():
            for script in self._scripts:
                self._read(script, in_data=False)
            self._read_waiting_data()
        for statement in self._held:
            self._host.run(statement)
        kinds = {entry.kind for entry in self._catalog.entries.values()}
        start = Span(self._scripts[0], 0, 0)
        if not self._catalog.has_solved:
            has_model = "variable" in kinds and kinds & {"constraint", "objective"}
            self._host.run(commands.SolveProblem(start, quiet=True) if has_model else commands.RunChecks(start))

    def read_file(self, name: str, is_data: bool, span: Span) -> None:
        """Obey a model, data or commands statement."""
        self._depth += 1
        self._read(self._open(name, span, self._depth), is_data)
        self._depth -= 1

    def _open(self, name: str, span: Span, depth: int) -> Source:
        self._host.limits.enforce("include_depth", depth, "depth of includes", span)
        listed = self._host.evaluate_text(Builtin(span, "option", (Text(span, "ampl_include"),), is_text=True))
        included = [Path(portable(line.strip())) for line in listed.splitlines() if line.strip() not in ("", ".")]
        changed_to = self._host.evaluate_text(Builtin(span, "changed_folder", (), is_text=True))
        own = Path(span.source.name).parent
        folders = [*included, *[Path(changed_to)] * bool(changed_to), *self._options.folders, own]
        path = find_file(name, folders) or find_from_above(name, own)
        path = path or find_stand_in([name], folders, self._host.report, span)
        if path is None:
            sought = ", ".join(dict.fromkeys(str(folder.resolve()) for folder in folders))
            fix = f"It was sought in {sought}. Add a folder with --include-dir."
            if namesake := find_file(portable(name).name, folders):
                fix = f"It was sought in {sought}. Is {namesake} meant?"
            raise SyntaxFaultError(f"cannot find the file '{name}'", span, fix)
        return self._host.open_source(path, span)

    def _include(self, cursor: Cursor) -> None:
        cursor.skip_space()
        quoted = cursor.take(_STRING)
        found = quoted or cursor.take(BARE_WORD)
        if not found:
            raise SyntaxFaultError("include needs a file name", cursor.span(), "Give it as a word or in quotes.")
        source = self._open(
            string_value(found[0]) if quoted else found[0], cursor.span(found), cursor.depth + self._depth
        )
        self._note_costly_suffixes(source)
        cursor.push(source)

    def _note_costly_suffixes(self, source: Source) -> None:
        """A solver must be asked for ranges and the like before the statement that shows them is read."""
        for name, pattern in _COSTLY_SUFFIXES.items():
            if found := pattern.search(source.text):
                self._host.run(scripts.WantSuffix(Span(source, *found.span()), name, None))

    def _read_waiting_data(self) -> None:
        while self._waiting_data:
            self._read(self._waiting_data.pop(0), in_data=True)

    def _read(self, source: Source, in_data: bool) -> None:
        self._note_costly_suffixes(source)
        cursor = Cursor(source, self._host.report, comment=COMMENT)
        while cursor.skip_space():
            if not in_data and self._read_written_out(cursor):
                continue
            word = cursor.peek(WORD)
            if cursor.accept(";") or self._lexer.includes_file(cursor):
                continue
            if mode := cursor.take(_MODE):
                in_data = mode[1] == "data"
                if mode[1] == "end" and cursor.depth:
                    cursor.advance_source()
                elif mode[1] == "end" or (in_data and self._is_replaced(source, cursor.span(mode))):
                    break
            elif cursor.peek(LOAD_START):
                self._obey([read_load(cursor, self._loaded_name)])
            elif in_data and word and word[0] in DATA_KEYWORDS:
                words = Words(cursor, self._include)
                with self._errors.recovering():
                    for statement in DataStatement(words, self._catalog, self._host.labels).statements():
                        self._host.run(statement)
            else:
                in_data = False
                self._read_statement(cursor)
        cursor.advance_source()

    def _is_replaced(self, source: Source, section: Span) -> bool:
        """As in glpsol, a data file takes the place of a MathProg model's own data section."""
        is_replaced = self._flavour == "mathprog" and source is self._scripts[0] and bool(self._waiting_data)
        if is_replaced:
            message = f"this data section is not read, because {self._waiting_data[0].name} replaces it"
            self._host.report(Diagnostic("warning", message, section, "To read both, use --dialect ampl."))
        return is_replaced

    def _read_written_out(self, cursor: Cursor) -> bool:
        start = cursor.position
        if found := self._written_out.read(cursor):
            self._obey(self._statements.written_out(found, Span(cursor.source, start, cursor.position)))
        return found is not None

    def _read_statement(self, cursor: Cursor) -> None:
        start = cursor.span()
        statements: Sequence[Statement] = ()
        with self._errors.recovering():
            raw = self._lexer.statement(cursor)
            statements = self._statements.build_whole(
                raw, start.through(Span(cursor.source, cursor.position, cursor.position))
            )
        self._obey(statements)

    def _obey(self, statements: Sequence[Statement]) -> None:
        for statement in statements:
            if isinstance(statement, _DECLARATIONS) or (
                self._flavour == "ampl" and isinstance(statement, _NEEDS_NO_DATA)
            ):
                self._host.run(statement)
            elif self._flavour != "ampl":
                self._held.append(statement)  # MathProg reads the data, which comes last, before any command
            elif not self._errors:
                self._read_waiting_data()
                self._host.run(statement)

    def _loaded_name(self, name: Token) -> str:
        entry = self._catalog.require(name, "set", "parameter")
        if entry.kind == "set" and entry.arity:
            raise ModelError(f"load cannot fill the indexed sets {entry.name}", name.span, "Load a set of tuples.")
        return entry.name
