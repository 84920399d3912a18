"""What a GAMS program asks of the solver: by options, by model attributes and in an option file."""

import math
from collections.abc import Mapping
from typing import Any

from chosyn.backends.options.reading import read_option_file
from chosyn.backends.options.spellings import LOCAL_MINLP_SOLVERS
from chosyn.backends.options.translation import translate
from chosyn.generation.request import Request
from chosyn.statements.runtime import Runtime
from chosyn.statements.solving.gams_settings import given_setting, named_solver, setting
from chosyn.symbols.symbol import Symbol
from chosyn_dsl.diagnostics import ModelError
from chosyn_dsl.source import decode

_AMOUNTS = {"optcr": "gap", "optca": "absolute_gap", "reslim": "time_limit", "cutoff": "cutoff"}
_COUNTS = {"iterlim": "iteration_limit", "nodlim": "node_limit", "threads": "threads"}
_LARGEST_COUNT = 2**31 - 1  # what the solvers' interfaces take
# Where a program names no solver, its option file is that of GAMS's default or of ours.
_USUAL_SOLVERS = {
    **dict.fromkeys(("lp", "mip", "rmip"), ("cplex", "highs")),
    **dict.fromkeys(("nlp", "dnlp", "cns", "rminlp"), ("conopt", "conopt4", "conopt3", "ipopt")),
    **dict.fromkeys(("qcp", "rmiqcp"), ("conopt", "cplex", "ipopt")),
    **dict.fromkeys(("minlp", "miqcp"), ("dicopt", "sbb", "cplex", "scip")),
    **dict.fromkeys(("mpec", "rmpec"), ("nlpec",)),
    "mcp": ("path",),
}


def solver_settings(runtime: Runtime, model: Symbol, request: Request) -> dict[str, Any]:
    """By the names of the fields of SolveSettings. As in GAMS, the option file wins."""
    asked: dict[str, Any] = {}
    for theirs, ours in (_AMOUNTS | _COUNTS).items():
        value = given_setting(runtime, theirs, model)
        if value is not None and math.isfinite(value):
            asked[ours] = int(min(value, _LARGEST_COUNT)) if theirs in _COUNTS else value
    if asked.get("node_limit") == 0:
        del asked["node_limit"]  # GAMS's way to say that there is none
    asked["accepts_local"] = named_solver(runtime, request.declared_type) in LOCAL_MINLP_SOLVERS
    return asked | dict(_from_option_file(runtime, model, request))


def _file_ending(number: int) -> str:
    """opt, op2 ... op9, o10 ... o99, 100 ..."""
    digits = str(number)
    return "opt" if number == 1 else "opt"[: max(0, 3 - len(digits))] + digits


def _from_option_file(runtime: Runtime, model: Symbol, request: Request) -> Mapping[str, Any]:
    number = setting(runtime, "optfile", model)
    if not 1 <= number < math.inf:
        return {}
    named, ending = named_solver(runtime, request.declared_type), _file_ending(int(number))
    solvers = (named,) if named else _USUAL_SOLVERS[request.declared_type]
    for solver in solvers:
        try:
            text = decode(runtime.find_input(f"{solver}.{ending}").read_bytes())
        except (ModelError, OSError):
            continue
        translation = translate(solver, read_option_file(text), request.sense)
        if note := translation.note(f"{solver}.{ending}"):
            runtime.note(note, request.span)
        return translation.settings
    message = f"{model.name}.optFile asks for {solvers[0]}.{ending}, which cannot be read; the solve goes without it"
    runtime.warn(message, request.span, "Put the file in the working folder, or beside the model.")
    return {}
