"""The handlers of the statements that only AMPL's scripts make."""

from collections.abc import Callable
from typing import Any

from chosyn.indexing.frame import Frame
from chosyn.statements import problems
from chosyn.statements.output import ampl_display, expansion
from chosyn.statements.runtime import Runtime
from chosyn.statements.scripts import letting, options, small_commands
from chosyn.statements.solving.ampl import solve_problem
from chosyn_dsl.ampl.folders import ChangeFolder
from chosyn_dsl.tree import commands, scripts, transfers

AMPL_HANDLERS: dict[type, Callable[[Runtime, Any, Frame], None]] = {
    scripts.SetEnvironment: options.set_option,
    scripts.WantSuffix: options.want_suffix,
    commands.ResetOptions: options.reset_options,
    scripts.Foresee: letting.foresee,
    scripts.CompareWithForeseen: letting.compare_with_foreseen,
    scripts.AssignSuffix: letting.assign_suffix,
    scripts.AssignGeneric: letting.assign_generic,
    scripts.TimedShell: small_commands.run_shell,
    ChangeFolder: small_commands.change_folder,
    scripts.Sleep: small_commands.sleep,
    scripts.DeleteCheck: small_commands.delete_check,
    scripts.Remark: small_commands.remark,
    scripts.PlainDisplay: ampl_display.display,
    scripts.ResetNamedProblem: problems.reset_named_problem,
    commands.DeclareProblem: problems.declare_problem,
    commands.UseProblem: problems.use_problem,
    commands.ResetProblem: problems.reset_problem,
    commands.Activate: problems.activate,
    commands.ChooseObjective: problems.choose_objective,
    transfers.Expand: expansion.expand,
    commands.SolveProblem: solve_problem,
}
