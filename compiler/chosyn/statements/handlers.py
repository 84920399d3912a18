"""The table that gives each statement, other than flow control, the function that carries it out."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

from chosyn.indexing.frame import Frame
from chosyn.statements import assigning, checking, declaring
from chosyn.statements.output import gams_display, printing, put
from chosyn.statements.runtime import ProgramEndError, Runtime
from chosyn.statements.solving import gams_settings
from chosyn.statements.solving.gams import solve_model
from chosyn_dsl.diagnostics import ModelError
from chosyn_dsl.tree import commands, declarations, tables, transfers

Handler = Callable[[Runtime, Any, Frame], None]


def _when_needed(module: str, function: str) -> Handler:
    """The file formats take a while to import, and most programs use none."""
    return lambda *arguments: getattr(import_module(f"chosyn.statements.transfers.{module}"), function)(*arguments)


def _display(runtime: Runtime, statement: transfers.Display, frame: Frame) -> None:
    runtime.displays[statement] = None
    if statement.layout == "gams":
        gams_display.display(runtime, statement, frame)
    else:
        from chosyn.statements.output import ampl_display

        ampl_display.display(runtime, statement, frame)


def _stop(runtime: Runtime, statement: commands.Stop, frame: Frame) -> None:
    if statement.complaint is None:
        raise ProgramEndError
    raise ModelError(f"the program stops itself: {statement.complaint}", statement.span)


def _read_program(runtime: Runtime, statement: transfers.ReadProgram, frame: Frame) -> None:
    runtime.streams.flush()
    runtime.read_program(printing.text_of(runtime, statement.path, frame), statement.is_data, statement.span)


_HANDLERS: dict[type, Handler] = {
    **dict.fromkeys(declarations.Declare.__subclasses__(), declaring.declare),
    declarations.DefineEquation: declaring.define_equation,
    declarations.DeclareAcronym: declaring.declare_acronym,
    declarations.DeclareSuffix: declaring.declare_suffix,
    declarations.Data: declaring.store_data,
    declarations.SetData: declaring.store_set_data,
    declarations.DataDefault: declaring.set_default,
    declarations.Forget: declaring.forget,
    commands.Assign: assigning.assign,
    commands.AssignSet: assigning.assign_set,
    commands.Permute: assigning.permute,
    commands.Stop: _stop,
    commands.Check: checking.check,
    commands.RunChecks: checking.run_checks,
    commands.SetOption: gams_settings.set_option,
    commands.SolveModel: solve_model,
    commands.Shell: _when_needed("shell", "run_command"),
    transfers.Display: _display,
    transfers.DisplayFormat: gams_display.set_format,
    transfers.Print: printing.print_values,
    transfers.WriteText: printing.write_text,
    transfers.Close: printing.close,
    transfers.Put: put.put,
    transfers.PutUtility: _when_needed("shell", "put_utility"),
    transfers.ReadProgram: _read_program,
    transfers.ReadValues: _when_needed("value_reading", "read_values"),
    tables.ReadTable: _when_needed("table_reading", "read_rows"),
    tables.WriteTable: _when_needed("table_writing", "write_rows"),
    transfers.ReadGdx: _when_needed("gdx", "read_symbols"),
    transfers.WriteGdx: _when_needed("gdx", "write_symbols"),
    transfers.Load: _when_needed("loading", "load"),
}
_FLOW_CONTROL = (commands.Branch, commands.For, commands.Repeat, commands.Leave)


def handler_for(statement: declarations.Statement) -> Handler | None:
    """None for flow control."""
    kind = type(statement)
    if kind not in _HANDLERS and kind not in _FLOW_CONTROL:
        from chosyn.statements.ampl_handlers import AMPL_HANDLERS

        _HANDLERS.update(AMPL_HANDLERS)
        return _HANDLERS[kind]
    return _HANDLERS.get(kind)
