"""Running a program once for each scenario."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from pathlib import Path

from chosyn.files.results import check_table_destination
from chosyn.running.options import Listeners, RunOptions
from chosyn.running.program import Program
from chosyn.studies.local import Outcomes, core_count, run_locally
from chosyn.studies.private_files import digest, name_from
from chosyn.studies.progress import keeping_progress
from chosyn.studies.scenarios import Scenario, Scenarios
from chosyn.studies.survey import Survey, survey, with_overrides
from chosyn.studies.table import Table
from chosyn.studies.task import Outcome, Task
from chosyn_dsl.diagnostics import Diagnostic, ModelError, counted
from chosyn_dsl.frozen import frozen


@frozen
class SweepPlan:
    scenarios: Scenarios
    keep: Sequence[str] = ()
    out: Path | None = None
    restarts: bool = False
    jobs: int | None = None
    scheduler: str | None = None
    sent: Sequence[Path] = ()
    """Files for the scheduler's workers, beyond those that a dry run reads or the program names."""


@frozen
class Sweep:
    table: Table
    program: Program
    """As far as its first solve."""
    options: RunOptions
    diagnostics: Sequence[Diagnostic]
    objective_name: str
    """Empty unless the last solves of all scenarios share one."""


def run_sweep(
    paths: Sequence[Path],
    options: RunOptions,
    plan: SweepPlan,
    listeners: Listeners,
    advance: Callable[[int, int], None] = lambda done, total: None,
) -> Sweep:
    scenarios, home = plan.scenarios, Path.cwd()
    if not scenarios.members or not scenarios.rows:
        raise ModelError("the sweep has no scenario", fix="Give a parameter and at least one value for it.")
    task = Task(home, paths, options, plan.keep).with_paths(lambda path: path.absolute().parent.resolve() / path.name)
    surveyed = survey(task, scenarios)
    listeners.before_solve(surveyed.inputs)
    inputs = {name_from(home, path): digest(path) for path in surveyed.inputs}
    for warning in scenarios.warnings:
        listeners.report(Diagnostic("warning", warning))
    if plan.out:
        check_table_destination(plan.out, surveyed.inputs)
    wanted = dict.fromkeys(scenarios.rows)
    with keeping_progress(plan.out, plan.restarts, scenarios, task, inputs) as progress:
        finished = progress.finished
        waiting = {row: with_overrides(task, scenarios.overrides(row)) for row in wanted if row not in finished}
        done = len(wanted) - len(waiting)
        if done:
            listeners.report(Diagnostic("note", f"resuming: {done:,} of {counted(len(wanted), 'scenario')} finished"))
        advance(done, len(wanted))
        if waiting:
            with closing(_outcomes(waiting, plan, surveyed, listeners)) as outcomes:
                for scenario, outcome in outcomes:
                    _require_unchanged(inputs, outcome)
                    progress.add(scenario, outcome)
                    advance(done := done + 1, len(wanted))
        table = progress.finish(listeners.report)
    diagnostics = _warnings([finished[row] for row in wanted])
    if progress.can_resume:
        diagnostics.append(Diagnostic("warning", "some scenarios died", fix="Run the sweep again to retry only those."))
    if table.lacks_objective and not table.kept:
        fix = "Name the results that you want with --keep."
        diagnostics.append(Diagnostic("note", "the model has no objective, so the table has only statuses", fix=fix))
    for diagnostic in diagnostics:
        listeners.report(diagnostic)
    names = {finished[row].objective_name for row in wanted if finished[row].objective is not None}
    return Sweep(table, surveyed.program, options, diagnostics, names.pop() if len(names) == 1 else "")


def _outcomes(tasks: Mapping[Scenario, Task], plan: SweepPlan, surveyed: Survey, listeners: Listeners) -> Outcomes:
    if plan.scheduler is None:
        return run_locally(tasks, plan.jobs or core_count())
    from chosyn.studies.cluster import files_to_send, run_on_cluster

    files = files_to_send(surveyed, next(iter(tasks.values())), plan.sent)
    return run_on_cluster(tasks, plan.scheduler, files, listeners.report)


def _require_unchanged(inputs: dict[str, str], outcome: Outcome) -> None:
    for name, found in outcome.inputs.items():
        if inputs.setdefault(name, found) != found:
            fix = "Its scenarios would not be comparable. Put the file back to resume, or use --restart."
            raise ModelError(f"{name} changed while the sweep ran", fix=fix)


def _warnings(outcomes: Sequence[Outcome]) -> list[Diagnostic]:
    counts: dict[str, int] = {}
    for outcome in outcomes:
        for text in outcome.warnings:
            counts[text] = counts.get(text, 0) + 1
    return [Diagnostic("warning", f"in {counted(count, 'scenario')}: {text}") for text, count in counts.items()]
