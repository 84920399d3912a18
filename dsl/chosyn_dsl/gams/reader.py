"""Reads a GAMS program as GAMS does: every declaration takes effect first, and then the commands run."""

import re
from collections.abc import Sequence

from chosyn_dsl.diagnostics import Diagnostic, ModelError, NotSupportedError
from chosyn_dsl.gams.catalog import Catalog
from chosyn_dsl.gams.compile_time.compilation import Compilation
from chosyn_dsl.gams.compile_time.inputs import Input
from chosyn_dsl.gams.compile_time.macros import WORD, Macros
from chosyn_dsl.gams.compile_time.preprocessor import Preprocessor
from chosyn_dsl.gams.data.keys import KeyScanner
from chosyn_dsl.gams.data.lists import ListScanner
from chosyn_dsl.gams.data.tables import TableScanner
from chosyn_dsl.gams.data.values import ValueScanner
from chosyn_dsl.gams.declarations import Declarations
from chosyn_dsl.gams.expressions import Expressions
from chosyn_dsl.gams.lexer import DECLARATION_WORDS, Lexer
from chosyn_dsl.gams.output import Output
from chosyn_dsl.gams.statements import Statements
from chosyn_dsl.gams.transcript import Transcript
from chosyn_dsl.gams.written_out import WrittenOutEquations
from chosyn_dsl.host import Host, ReadOptions
from chosyn_dsl.reading.cursor import Cursor
from chosyn_dsl.reading.load import LOAD_START, read_load
from chosyn_dsl.reading.parsing import RawTree, Token
from chosyn_dsl.source import Source, Span
from chosyn_dsl.tree.declarations import DefineEquation, Statement

_EMBEDDED_CODE = re.compile(r"(?:continue)?embeddedcode[sv]?\b", re.IGNORECASE)


class GamsReader:
    def __init__(self, sources: Sequence[Source], host: Host, options: ReadOptions) -> None:
        self._host = host
        self.catalog = catalog = Catalog(host)
        self._compilation = compilation = Compilation(sources, host, options, catalog, self._evaluate)
        self.settings = settings = compilation.settings
        self._errors = compilation.errors
        self.transcripts: list[Transcript] = []
        """Every definition and command, if the run is to be saved."""
        self._is_saved = bool(options.parameters.get("save") or options.parameters.get("xsave"))
        self._preprocessor = Preprocessor(compilation)
        self._macros = Macros(settings, host.limits)
        self._lexer = Lexer(catalog, self._macros, host.limits, settings)
        self._expressions = Expressions(host, catalog, settings)
        output = Output(catalog, self._expressions, settings, compilation.variables.value)
        self._statements = Statements(catalog, self._expressions, output, self._errors)
        self._written_out = WrittenOutEquations(catalog, settings, host.limits)
        keys, values = KeyScanner(host, catalog), ValueScanner(catalog, self._evaluate_bracket)
        scanners = (
            ListScanner(keys, values, self._macros, host.labels, settings),
            TableScanner(keys, values, host, settings, self._lexer.starts_statement),
        )
        self._declarations = Declarations(host, catalog, self._lexer, self._macros, settings, scanners, self._errors)

    @property
    def reached(self) -> Span | None:
        """The place that reading has come to. Another thread may ask."""
        return next((Span(f.source, f.position, f.position) for f in self._compilation.inputs.stack[-1:]), None)

    def run(self) -> None:
        for command in self.compile():
            self._host.run(command)

    def compile(self) -> list[Statement]:
        """Read the whole program. Its declarations take effect, and its commands are returned."""
        with self._errors.reporting():
            try:
                commands = self._read_inputs()
            finally:
                for error in self._compilation.own_errors:
                    self._errors.add(error)
            if self._compilation.skips_execution:
                return []
            self._check_solves()
        if not self._is_saved:  # a restart may yet give the data, and solve
            self._warn_of_missing_values()
        return commands

    def read_text(self, source: Source) -> list[Statement]:
        """Read text that comes before the program, in the same way."""
        inputs = self._compilation.inputs
        waiting, inputs.stack = inputs.stack, [Input(source, scoped=inputs.current.scoped, line=source.first_line)]
        with self._errors.reporting():
            commands = self._read_inputs()
        inputs.stack = waiting
        return commands

    def _read_inputs(self) -> list[Statement]:
        start = Source(self._compilation.inputs.main_name, "")
        cursor = Cursor(start, self._host.report, self._preprocessor.next_piece)
        commands: list[Statement] = []
        while self._macros.skip_to_token(cursor):
            # A run that is saved needs the tokens of each definition.
            if definition := None if self._is_saved else self._written_out.read(cursor):
                self._host.run(definition)
            elif not cursor.accept(";"):
                commands += self._read_statement(cursor)
        return commands

    def _read_statement(self, cursor: Cursor) -> Sequence[Statement]:
        word = cursor.peek(WORD)
        if word and word[0].lower() in DECLARATION_WORDS and self._lexer.starts_statement(word[0]):
            self._declarations.read(cursor)
            return ()
        if found := cursor.peek(_EMBEDDED_CODE):
            raise NotSupportedError(
                "embedded code", cursor.span(found), "Move its work into GAMS, or into a data file."
            )
        if cursor.peek(LOAD_START):
            with self._errors.recovering():
                self._host.run(read_load(cursor, self._loaded_name))
            return ()
        with self._errors.recovering():
            statements = self._statements.build(self._parse(cursor))
            is_definition = bool(statements) and isinstance(statements[0], DefineEquation)
            if self._is_saved:
                tokens, implied_levels = self._lexer.latest_tokens, self.settings.implied_levels
                self.transcripts.append(Transcript(tokens, is_definition, len(self.catalog), implied_levels))
            if not is_definition:
                return statements
            self._host.run(statements[0])
        return ()

    def _parse(self, cursor: Cursor) -> RawTree:
        self._compilation.is_inside_statement = True
        try:
            return self._lexer.statement(cursor)
        finally:
            self._compilation.is_inside_statement = False

    def _loaded_name(self, name: Token) -> str:
        entry = self.catalog.require(name, "set", "parameter").base
        self.catalog.settle(entry, int(entry.kind == "set"))
        entry.has_value = entry.has_data = True
        return entry.name

    def _evaluate(self, source: Source) -> float:
        return self._host.evaluate(
            self._expressions.constant(self._lexer.expression(Cursor(source, self._host.report)))
        )

    def _evaluate_bracket(self, cursor: Cursor) -> float:
        return self._host.evaluate(self._expressions.constant(self._lexer.expression(cursor, bracketed=True)))

    def _check_solves(self) -> None:
        entries = {entry.name: entry for entry in self.catalog}
        for solve in self._statements.solves:
            for equation in (entries[name] for name in entries[solve.model].equations):
                if not equation.has_value and not self._errors:
                    message = f"the equation {equation.name} is in the model {solve.model} but has no definition"
                    self._errors.add(
                        ModelError(message, equation.span, f"Define it: {equation.signature()}.. ... =e= ...;")
                    )

    def _warn_of_missing_values(self) -> None:
        for entry in self.catalog:
            if entry.kind in ("set", "parameter") and entry.first_read and not entry.has_value:
                state = "empty" if entry.kind == "set" else "zero"
                message = f"{entry.name} is used but never given a value, so it is {state}"
                self._host.report(Diagnostic("warning", message, entry.first_read, "Give it data or assign to it."))
        models = [entry for entry in self.catalog if entry.kind == "model"]
        if models and not self._statements.solves:
            fix = f"GAMS names the objective there: solve {models[-1].name} using lp minimizing variable;"
            self._host.report(Diagnostic("warning", "the program has no solve statement", models[-1].span, fix))
