"""One scenario: what a worker is given, how it runs, and what it sends back."""

import contextlib
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import field, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from chosyn.files.private import PrivateGuard
from chosyn.instance.solution import SOLVED, Status
from chosyn.running.options import Listeners, RunOptions
from chosyn.running.outcome import explain_last_solve
from chosyn.running.program import Program
from chosyn.studies.kept import Kept, kept_values
from chosyn.studies.private_files import digest, name_from, shared_inputs
from chosyn_dsl.diagnostics import Diagnostic, ModelError
from chosyn_dsl.frozen import frozen


@frozen
class Task:
    """Every path is absolute."""

    home: Path
    """The folder in which the sweep was started."""
    paths: Sequence[Path]
    options: RunOptions
    keep: Sequence[str]

    def with_paths(self, place: Callable[[Path], Path]) -> "Task":
        options = replace(
            self.options,
            data_paths={name: place(path) for name, path in self.options.data_paths.items()},
            include_folders=list(map(place, self.options.include_folders)),
            writable_folders=list(map(place, self.options.writable_folders)),
        )
        return Task(place(self.home), list(map(place, self.paths)), options, self.keep)

    @contextlib.contextmanager
    def in_private_folder(self) -> Iterator[tuple[RunOptions, PrivateGuard]]:
        """Changes the working folder of the whole process."""
        with TemporaryDirectory(prefix="chosyn-", ignore_cleanup_errors=True) as scratch:
            guard = PrivateGuard([self.home, self.paths[0].parent], self.options.writable_folders, Path(scratch))
            working_folder = guard.view.copy_of(self.home.resolve())
            working_folder.mkdir(parents=True)
            with contextlib.chdir(working_folder):  # for the commands of --allow-shell
                yield replace(self.options, first_folders=[self.home], guard=guard), guard


@frozen
class Outcome:
    status: Status
    objective: float | None = None
    kept: Kept = field(default_factory=dict)
    reason: str = ""
    warnings: Sequence[str] = ()
    inputs: Mapping[str, str] = field(default_factory=dict)
    """The SHA-256 of each file read, by its path from the sweep's folder."""
    objective_name: str = ""


def run_scenario(task: Task) -> Outcome:
    with task.in_private_folder() as (options, guard):
        inputs: list[Path] = []
        try:
            program = Program(task.paths, options, Listeners())
            inputs = program.runtime.inputs
            program.execute()
            outcome = _outcome(task, program)
        except ModelError as error:
            outcome = Outcome("error", reason=_one_line(task, error.diagnostics[0]))
        shared = shared_inputs(inputs, guard)
        return replace(outcome, inputs={name_from(task.home, path): digest(path) for path in shared})


def _outcome(task: Task, program: Program) -> Outcome:
    runtime = program.runtime
    if runtime.last_solve is None:
        return Outcome("error", reason="the program solved no model")
    last, solution = runtime.solves[-1], runtime.last_solve[1]
    found = list(program.diagnostics.values())
    if last.status not in SOLVED:
        explain_last_solve(program, Listeners())
        causes = list(program.diagnostics.values())[len(found) :]
        reason = "; ".join(_one_line(task, cause) for cause in causes) or solution.message or last.status
        return Outcome(last.status, reason=reason)
    warnings = [_one_line(task, warning) for warning in found if warning.severity == "warning"]
    failed = sum(solve.status not in SOLVED for solve in runtime.solves)
    reasons = [solution.message] * (last.status == "feasible")
    reasons += [f"{failed} of its {len(runtime.solves)} solves found no solution"] * bool(failed)
    outcome = Outcome(last.status, None, kept_values(runtime, task.keep), "; ".join(reasons), warnings)
    objective = runtime.last_request.objective if runtime.last_request else None
    return replace(outcome, objective=last.objective, objective_name=objective.name) if objective else outcome


def _one_line(task: Task, diagnostic: Diagnostic) -> str:
    place = f"{diagnostic.span}: " if diagnostic.span else ""
    text = f"{place}{diagnostic.message}. {diagnostic.fix}" if diagnostic.fix else place + diagnostic.message
    return " ".join(text.replace(f"{task.home}{os.sep}", "").split())
