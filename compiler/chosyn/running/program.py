"""One run of one program: the host that a front end hands its statements to."""

import re
import time
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from chosyn.evaluation.evaluator import Evaluator
from chosyn.files.guard import WriteGuard
from chosyn.files.private import PrivateGuard
from chosyn.generation.rows import Rows
from chosyn.indexing.frame import Frame
from chosyn.instance.model import Instance
from chosyn.instance.solution import Solution, SolveSettings
from chosyn.running.inputs import InputFiles
from chosyn.running.options import Listeners, RunOptions, Solver, Timing
from chosyn.running.overrides import LOADS_DATA, Overrides, find_symbol, unknown_name
from chosyn.running.resources import within_resources
from chosyn.running.stopping import INTERRUPTED, reason_for, was_interrupted
from chosyn.statements.builtins import builtin_values
from chosyn.statements.interpreter import Interpreter
from chosyn.statements.output.printing import text_of
from chosyn.statements.output.put import finish
from chosyn.statements.output.streams import Streams
from chosyn.statements.runtime import Permissions, ProgramEndError, Runtime
from chosyn.statements.transfers.shell_state import ShellState
from chosyn.symbols.table import SymbolTable
from chosyn_dsl.arrays import Ints
from chosyn_dsl.diagnostics import Diagnostic, ModelError
from chosyn_dsl.dialect import family_of
from chosyn_dsl.host import ReadOptions, StoredSymbol
from chosyn_dsl.labels import Labels
from chosyn_dsl.source import Source, Span, decode
from chosyn_dsl.tree import commands, declarations, transfers
from chosyn_dsl.tree.declarations import Statement
from chosyn_dsl.tree.expressions import Expr

if TYPE_CHECKING:
    from chosyn.backends.session import SolverSession
    from chosyn.listing import Listing
    from chosyn.running.gams_run import GamsRun

_DECLARATIONS = (declarations.Declare, declarations.DeclareAcronym, declarations.DeclareSuffix)
_MODEL_PARTS = (declarations.DeclareVariable, declarations.DeclareEquation, declarations.DefineEquation)
_GIVES_DATA = (declarations.Data, declarations.SetData, declarations.DataDefault, declarations.Forget)
_READS_NO_DATA = (
    transfers.ReadProgram,
    transfers.WriteText,
    commands.SetOption,
    commands.Shell,
    commands.DeclareProblem,
)


class SolveDeclinedError(Exception):
    """Raised by a stand-in solver that has what it wanted. The rest of the program is read, but not run."""


class Program:
    def __init__(
        self,
        paths: Sequence[Path],
        options: RunOptions,
        listeners: Listeners,
        solver: Solver | None = None,
        is_dry: bool = False,
    ) -> None:
        """`solver` stands in for the back ends. A dry run shows nothing and changes no file."""
        self.options, self._listeners, self._solver = options, listeners, solver
        self.limits = options.limits
        self.diagnostics: dict[str, Diagnostic] = {}
        self.sources: list[Source] = []
        self._cleanup = ExitStack()
        self._listing: Listing | None = None
        self._guard = guard = options.guard or self._own_guard(options.roots(paths[0]), is_dry)
        if options.call_depth == 0:
            guard.report = self.report
        self._inputs = InputFiles(guard, self.report)
        self._main_sources = [self.open_source(path, None) for path in paths]
        self.family = (
            ("gams" if options.dialect == "gams" else "ampl") if options.dialect else family_of(self.sources[0])
        )
        self.labels = Labels(fold_case=self.family == "gams")
        evaluator = Evaluator(SymbolTable(), self.labels, self.limits, self.report)
        evaluator.cancels_infinities = self.family == "gams"
        self.runtime = Runtime(
            evaluator,
            Streams(self._show, guard, is_dry),
            Permissions(guard, options.allows_shell, is_dry),
            folders=options.folders(self._guard.view.original(paths[0])),
            settings=options.settings,
            solve=self._solve,
            read_program=lambda name, is_data, span: None,
            observe=self._observe,
            relaxes=options.relaxes,
            inputs=self._inputs,
            shell=ShellState(self._run_gams, options.put_folder),
        )
        evaluator.builtin = partial(builtin_values, self.runtime)
        self._interpreter = Interpreter(self.runtime)
        self._overrides = Overrides(self.runtime, options.overrides)
        self.is_halted = False
        """A stand-in solver has declined, and the rest is only read."""
        self.stopped_early = ""
        """Why the program did not reach its end, if it did not."""
        self._gams: GamsRun | None = None
        self._latest: Span | None = None

    def _own_guard(self, roots: Sequence[Path], is_dry: bool) -> WriteGuard:
        # A shell's commands would not see private copies.
        if not is_dry or self.options.allows_shell:
            return WriteGuard(roots, self.options.writable_folders)
        scratch = self._cleanup.enter_context(TemporaryDirectory(prefix="chosyn-", ignore_cleanup_errors=True))
        return PrivateGuard(roots, self.options.writable_folders, Path(scratch))

    def execute(self) -> None:
        self._listeners.follow(self._whereabouts)
        try:
            with self._cleanup, self._listed(), self._guarded():
                self._execute()
        except BaseException as error:
            self._note_early_stop(reason_for(error))
            raise
        if was_interrupted(self.runtime):
            self._note_early_stop(INTERRUPTED)

    def _listed(self) -> AbstractContextManager[object]:
        if self.options.listing is None:
            return nullcontext()
        from chosyn.listing import Listing

        self._listing = Listing(self.runtime, self.options.listing, self._main_sources[0].name)
        return self._listing

    def _show(self, text: str) -> None:
        if self._listing and self.family == "ampl":  # it lays out GAMS's displays itself
            self._listing.show(text)
        self._listeners.show(text)

    def _execute(self) -> None:
        runtime, options = self.runtime, self.options
        read_options = ReadOptions(runtime.folders, options.defines, options.dialect, options.parameters_as_read)
        try:
            with suppress(ProgramEndError):
                self._read(read_options)
                self._overrides.apply()
                self._refuse_unused_options(at_end=True)
        finally:
            for file in runtime.put_files.values():
                finish(runtime, file)
            runtime.streams.close()

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        guard = self._guard
        with (
            guard.view.in_effect(),
            guard.working_in(self.options.working_folder),
            within_resources(lambda: self._latest),
        ):
            yield

    def _note_early_stop(self, reason: str) -> None:
        """The user hears of the cause itself. This is for the report, which lists the diagnostics."""
        self.stopped_early = reason
        message = f"the program stopped early, and these are its results so far: {reason}"
        self.diagnostics[message] = Diagnostic("warning", message)

    @property
    def was_interrupted(self) -> bool:
        return self.stopped_early == INTERRUPTED

    @property
    def has_solution(self) -> bool:
        return bool(self.runtime.solves) and self.runtime.solves[-1].objective is not None

    @property
    def is_executing(self) -> bool:
        """False while a GAMS program is still being compiled."""
        return self._gams is None or self._gams.is_executing

    def _whereabouts(self) -> str:
        is_compiling = self._gams is not None and not self._gams.is_executing
        span = self._gams.reader.reached if self._gams and is_compiling else self.runtime.reached or self._latest
        return f"{'compiling' if is_compiling else 'running'} {span.source.name}:{span.line}" if span else "reading"

    def _run_gams(self, arguments: Sequence[str], folder: Path, span: Span) -> int:
        from chosyn.running.gams_call import run_nested

        try:
            return run_nested(self, arguments, folder, span)
        finally:
            self._listeners.follow(self._whereabouts)

    def nested_listeners(self) -> Listeners:
        return replace(
            self._listeners, show=self.runtime.streams.write, report=self.report, before_solve=lambda _: None
        )

    def nested(self, path: Path, options: RunOptions, listeners: Listeners) -> "Program":
        """A program that this one calls. In a dry run, its first solve counts as ours."""
        is_dry = self.runtime.permissions.is_dry
        return Program([path], options, listeners, self._solver if is_dry else None, is_dry)

    def _read(self, options: ReadOptions) -> None:
        if self.family == "gams":
            from chosyn.running.gams_run import GamsRun

            self._gams = GamsRun(self._main_sources, self, self.runtime, options)
            self._gams.run(is_nested=self.options.call_depth > 0)
        elif options.parameters:
            raise ModelError("GAMS's parameters mean nothing to an AMPL program", fix="Leave out --gams.")
        else:
            from chosyn_dsl.ampl.reader import AmplReader

            reader = AmplReader(self._main_sources, self, options)
            self.runtime.read_program = reader.read_file
            reader.run()

    def run(self, statement: Statement) -> None:
        if isinstance(statement, _MODEL_PARTS):  # a written-out model has tens of thousands, and they need no more
            self._latest = statement.span
            self._interpreter.run(statement)
            self._overrides.data_changed([statement.name])
            return
        is_declaration = isinstance(statement, _DECLARATIONS)
        if self.is_halted and not (
            is_declaration or isinstance(statement, transfers.ReadProgram | declarations.Forget)
        ):
            return
        self._latest, started = statement.span, time.perf_counter()
        if isinstance(statement, declarations.DeclareFile):
            statement = replace(statement, path=self.runtime.shell.put_path(statement.path))
        elif isinstance(statement, LOADS_DATA):
            self._resolve_data_paths()
        elif not is_declaration and not isinstance(statement, _GIVES_DATA + _READS_NO_DATA):
            self._overrides.apply(only_scalars=isinstance(statement, commands.Check) and statement.standing)
            self._resolve_dropped()
        try:
            with self._overrides.following(statement):
                self._interpreter.run(statement)
        except SolveDeclinedError:
            self.is_halted = True
        if self._listeners.timing and not is_declaration and not isinstance(statement, transfers.ReadProgram):
            self._listeners.timing(
                Timing(str(statement.span), statement.span.line_text.strip(), time.perf_counter() - started)
            )

    def _resolve_data_paths(self) -> None:
        found = ((find_symbol(self.runtime, name), path) for name, path in self.options.data_paths.items())
        self.runtime.data_paths = {symbol.name: path for symbol, path in found if symbol}
        tables = ((find_symbol(self.runtime, name), table) for name, table in self.options.data_tables.items())
        self.runtime.data_tables = {symbol.name: table for symbol, table in tables if symbol}

    def _resolve_dropped(self) -> None:
        found = (find_symbol(self.runtime, name) for name in self.options.dropped)
        self.runtime.dropped = frozenset(symbol.name for symbol in found if symbol and symbol.kind == "equation")

    def _refuse_unused_options(self, at_end: bool) -> None:
        """Before the end, only a name that occurs nowhere in the program is sure to stay unused."""
        runtime, options = self.runtime, self.options
        pending = [
            *((override.name, "set", "parameter") for override in self._overrides.unused),
            *(
                (name, "drop", "equation")
                for name in options.dropped
                if name.lower() not in map(str.lower, runtime.dropped)
            ),
            *(
                (name, "load", "parameter")
                for name in (*options.data_paths, *options.data_tables)
                if name.lower() not in map(str.lower, runtime.redirected)
            ),
        ]
        for name, purpose, kind in pending:
            is_mentioned = (re.search(rf"\b{re.escape(name)}\b", source.text) for source in self.sources)
            if at_end or (self.family == "gams" and purpose != "load") or not any(is_mentioned):
                raise unknown_name(runtime, name, purpose, kind)

    @cached_property
    def session(self) -> "SolverSession":
        from chosyn.backends.session import SolverSession

        return SolverSession(self.report, self._listeners.progress)

    def _solve(self, instance: Instance, settings: SolveSettings) -> Solution:
        if not self.runtime.solves:
            self._refuse_unused_options(at_end=False)
            self._listeners.before_solve(self._inputs)
        if self._solver is None and all(solve.model != instance.name for solve in self.runtime.solves):
            from chosyn.backends.explain.scaling import scaling_warnings

            for warning in scaling_warnings(instance):
                self.report(warning)
        self._listeners.activity(f"solving {instance.name}")
        try:
            return (self._solver or self.session.solve)(instance, settings)
        finally:
            self._listeners.activity("")

    def _observe(self, rows: Rows, seconds: float) -> None:
        self._listeners.activity(f"generating: {rows.name} has {rows.form.size:,} rows")
        if self._listeners.timing:
            nonzeros = sum(part.count * len(part.inputs) for part in rows.form.parts)
            self._listeners.timing(Timing(str(rows.span), f"equation {rows.name}", seconds, rows.form.size, nonzeros))

    def report(self, diagnostic: Diagnostic) -> None:
        if diagnostic.message not in self.diagnostics:
            self.diagnostics[diagnostic.message] = diagnostic
            self._listeners.report(diagnostic)
            if self._listing:
                self._listing.report(diagnostic)

    def open_source(self, path: Path, included_at: Span | None) -> Source:
        if self.options.text is not None and not self.sources:
            self.sources.append(Source(str(path), self.options.text))
            return self.sources[0]
        try:
            if not path.is_file():
                raise ModelError(f"cannot find the file '{path}'", included_at, "Check its name and folder.")
            self.sources.append(Source(str(self._guard.view.original(path)), decode(path.read_bytes()), 1, included_at))
        except OSError as error:
            raise ModelError(f"cannot read {path}: {error.strerror}", included_at, "Check its permissions.") from None
        self._inputs.append(path)
        return self.sources[-1]

    def evaluate(self, expression: Expr) -> float:
        self._overrides.apply(only_scalars=True)
        return self.runtime.evaluator.number(expression, Frame()).item(0)

    def evaluate_text(self, expression: Expr) -> str:
        return text_of(self.runtime, expression, Frame())

    def gdx_symbols(self, file_name: str) -> dict[str, StoredSymbol]:
        from chosyn.files.gdx import read_gdx

        file = read_gdx(self.runtime.find_input(file_name, ending=".gdx"), self.limits)
        return {name.lower(): file.describe(name) for name in file.names}

    def members(self, name: str) -> Sequence[Ints]:
        return self.runtime.evaluator.lookup.support(self.runtime.symbols[name], "value").columns

    def is_given(self, name: str) -> bool:
        return self._overrides.gives(name)

    def has_member(self, name: str, code: int) -> bool:
        symbol = self.runtime.symbols[name]
        return bool(symbol.field("value").values[symbol.keys.find_one([code])])
