"""Reading a program once, and running it many times."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from chosyn.instance.model import Instance
from chosyn.instance.solution import Solution, SolveSettings
from chosyn.running.options import Listeners, Override, RunOptions
from chosyn.running.overrides import LOADS_DATA, replaces_members
from chosyn.running.program import Program, SolveDeclinedError
from chosyn.statements.runtime import Runtime
from chosyn.symbols.symbol import Symbol
from chosyn_dsl.diagnostics import ModelError
from chosyn_dsl.frozen import frozen
from chosyn_dsl.host import ReadOptions
from chosyn_dsl.labels import FIRST_INTERNED
from chosyn_dsl.source import Source, Span
from chosyn_dsl.tree import commands, declarations, tables, transfers
from chosyn_dsl.tree.declarations import Statement
from chosyn_dsl.tree.expressions import Expr

_ONLY_STATES = (
    declarations.Declare,
    declarations.DefineEquation,
    declarations.Data,
    declarations.SetData,
    declarations.DataDefault,
    commands.Check,
    commands.SetOption,
    transfers.ReadProgram,
    *LOADS_DATA,
)
"""No override has changed what a file holds while only these have run."""
_MAY_WRITE = (commands.Shell, transfers.Redirect, transfers.WriteText, tables.WriteTable)
_NOT_DATA = ("name", "kind", "changed_at", "declaration", "definition", "defaults")


@frozen
class _LoadedData:
    """What a statement that reads a data file left in the symbols, by name."""

    contents: dict[str, dict[str, Any]]
    has_eps: bool


class Recording(Program):
    """Runs as far as the first solve. The symbols then stay as they are, and the rest is only read."""

    def __init__(self, paths: Sequence[Path], options: RunOptions, listeners: Listeners) -> None:
        self.paths = paths
        self.script: list[Statement] = []
        self.not_run: list[Statement] = []
        """The statement that holds the first solve, and all after it."""
        self.texts: dict[Path, Source] = {}
        self.loaded: dict[Statement, _LoadedData] = {}
        self._instance: Instance | None = None
        self._is_script_whole = self._has_only_stated = self._has_written_nothing = True
        self._read_by_compiler: set[str] = set()
        super().__init__(paths, options, listeners, self._decline, is_dry=True)

    @property
    def instance(self) -> Instance:
        if self._instance is None:
            raise ModelError("the program solves no model", Span(self.sources[0], 0, 1), "Add a solve statement.")
        return self._instance

    def _decline(self, instance: Instance, settings: SolveSettings) -> Solution:
        self._instance = instance
        raise SolveDeclinedError

    def run(self, statement: Statement) -> None:
        is_fixed_file = isinstance(statement, transfers.ReadProgram) and _is_constant(statement.path)
        if not is_fixed_file:  # whose own statements come here in turn
            self._record(statement)
        if self._instance is None or is_fixed_file:
            self._run_keeping_data(statement)
        if self._instance is not None and not is_fixed_file:
            self.not_run.append(statement)

    def _record(self, statement: Statement) -> None:
        self.script.append(statement)
        self._has_only_stated &= isinstance(statement, _ONLY_STATES)
        if not isinstance(statement, declarations.Declare | declarations.DefineEquation):
            nodes = list(statement.walk())
            self._is_script_whole &= not any(isinstance(node, transfers.ReadProgram) for node in nodes)
            self._has_written_nothing &= not any(isinstance(node, _MAY_WRITE) for node in nodes)

    def _run_keeping_data(self, statement: Statement) -> None:
        keeps = (
            isinstance(statement, LOADS_DATA)
            and self._has_only_stated
            and not self._replaces_labels(self.options.overrides)
        )
        before = {symbol: symbol.changed_at for symbol in self.runtime.symbols} if keeps else {}
        super().run(statement)
        if keeps:
            changed = {symbol.name: _data_of(symbol) for symbol, time in before.items() if symbol.changed_at != time}
            self.loaded[statement] = _LoadedData(changed, self.runtime.evaluator.has_eps)

    def open_source(self, path: Path, included_at: Span | None) -> Source:
        source = super().open_source(path, included_at)
        if self._has_written_nothing:
            self.texts[path] = source
        elif self.family != "gams":  # whose files are all read before any data can reach them
            self._is_script_whole = False
        return source

    def evaluate(self, expression: Expr) -> float:
        self._read_by_compiler |= {name.lower() for name in expression.symbols}
        return super().evaluate(expression)

    @contextmanager
    def inspecting(self) -> Iterator[Runtime]:
        """The symbols as they stood when the first solve began. They are evaluated under a run's usual guards."""
        with self._guarded():
            yield self.runtime

    def can_replay(self, overrides: Sequence[Override]) -> bool:
        """Whether the text would be read in the same way with these overrides."""
        steers_compiler = any(override.name.lower() in self._read_by_compiler for override in overrides)
        is_whole = self._is_script_whole and not self.options.gams_parameters  # such as restart, which is no statement
        return is_whole and not steers_compiler and not self._replaces_labels(overrides)

    def _replaces_labels(self, overrides: Sequence[Override]) -> bool:
        """GAMS checks and orders labels as it reads."""
        return self.family == "gams" and any(replaces_members(self.runtime, override) for override in overrides)


def _is_constant(expression: Expr) -> bool:
    return not expression.symbols and expression.is_repeatable


def _data_of(symbol: Symbol) -> dict[str, Any]:
    return deepcopy({name: value for name, value in vars(symbol).items() if name not in _NOT_DATA})


class Replay(Program):
    """A whole new run of a recorded program. Where its statements cannot be reused, its text is read again."""

    def __init__(self, recording: Recording, overrides: Sequence[Override], listeners: Listeners) -> None:
        self._recording, self._reuses_script = recording, recording.can_replay(overrides)
        options = replace(recording.options, overrides=[*recording.options.overrides, *overrides])
        super().__init__(recording.paths, options, listeners)
        self._overrides.loaded_count = len(recording.options.overrides)

    def open_source(self, path: Path, included_at: Span | None) -> Source:
        if path not in self._recording.texts:
            return super().open_source(path, included_at)
        self.sources.append(replace(self._recording.texts[path], included_at=included_at))
        return self.sources[-1]

    def _read(self, options: ReadOptions) -> None:
        recording = self._recording
        self.runtime.inputs += recording.runtime.inputs
        if not self._reuses_script:
            super()._read(options)
            return
        self.sources = list(recording.sources)
        self.labels.codes(recording.labels.values(FIRST_INTERNED + np.arange(len(recording.labels))))
        self.runtime.redirected |= recording.runtime.redirected
        for statement in recording.script:
            if statement in recording.loaded:
                self._restore(recording.loaded[statement])
            else:
                self.run(statement)

    def _restore(self, loaded: _LoadedData) -> None:
        for name, contents in loaded.contents.items():
            vars(self.runtime.symbols[name]).update(deepcopy(contents))
            self.runtime.symbols.touch(self.runtime.symbols[name])
        self.runtime.evaluator.has_eps |= loaded.has_eps
        self._overrides.data_changed(loaded.contents)
