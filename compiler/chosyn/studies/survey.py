"""A dry run before a sweep, which finds the faults that every scenario would share and the files that it reads."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from chosyn.running.options import Listeners, Override
from chosyn.running.outcome import first_instance
from chosyn.running.overrides import find_symbol
from chosyn.running.program import Program
from chosyn.studies.kept import kept_symbol
from chosyn.studies.members import Member
from chosyn.studies.private_files import shared_inputs
from chosyn.studies.scenarios import Scenarios
from chosyn.studies.task import Task
from chosyn_dsl.diagnostics import ModelError
from chosyn_dsl.frozen import frozen

_MOST_ATTEMPTS = 5


@frozen
class Survey:
    program: Program
    inputs: Sequence[Path]


def with_overrides(task: Task, overrides: Sequence[Override]) -> Task:
    return replace(task, options=replace(task.options, overrides=[*task.options.overrides, *overrides]))


def survey(task: Task, scenarios: Scenarios) -> Survey:
    """A fault of one scenario's own values is not the sweep's, so others are tried, and then the model as it is."""
    spread = scenarios.rows[:: max(1, len(scenarios.rows) // _MOST_ATTEMPTS)]
    errors = []
    for overrides in (*map(scenarios.overrides, spread), []):
        try:
            found = _dry_run(with_overrides(task, overrides))
        except ModelError as error:
            errors.append(error)
        else:
            _check_names(found.program, scenarios, task.keep)
            return found
    raise errors[0]


def _dry_run(task: Task) -> Survey:
    with task.in_private_folder() as (options, guard):
        program, _, _ = first_instance(task.paths, options, Listeners())
        return Survey(program, shared_inputs(program.runtime.inputs, guard))


def _check_names(program: Program, scenarios: Scenarios, keep: Sequence[str]) -> None:
    runtime, seen = program.runtime, set()
    if scenarios.has_titles and (symbol := find_symbol(runtime, scenarios.names[0])) and symbol.kind == "parameter":
        fix = f"Vary it with --vary {symbol.name}=..., and leave the column out."
        raise ModelError(f"the column '{symbol.name}' names the scenarios, but is also a parameter", fix=fix)
    for member in scenarios.members:
        if member.suffix:
            raise ModelError(f"cannot vary {member.name}.{member.suffix}", fix="Vary a parameter that it depends on.")
        symbol = member.symbol(runtime, "vary", "parameter")
        member.require_full_key(symbol)
        identity = (symbol.name, *(label.lower() if runtime.labels.folds_case else label for label in member.key))
        if identity in seen:
            raise ModelError(f"{symbol.name} is varied twice", fix="Give all its values at once.")
        seen.add(identity)
    for member in map(Member.parse, keep):
        # An AMPL script may declare a symbol in a branch or file that a dry run does not reach.
        mentions = (re.search(rf"\b{re.escape(member.name)}\b", source.text) for source in program.sources)
        if program.family == "gams" or find_symbol(runtime, member.name) or not any(mentions):
            kept_symbol(runtime, member)
            if member.key and program.family == "gams":
                member.require_known_labels(runtime)
