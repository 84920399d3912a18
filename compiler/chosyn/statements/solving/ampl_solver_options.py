"""The option string that an AMPL program gives to its solver."""

import math
import re
from dataclasses import dataclass, field
from pathlib import PureWindowsPath
from typing import Any, Literal

from chosyn.backends.options.reading import read_option_string
from chosyn.backends.options.spellings import LOCAL_MINLP_SOLVERS
from chosyn.backends.options.translation import translate
from chosyn.statements.runtime import Runtime
from chosyn_dsl.diagnostics import ModelError
from chosyn_dsl.labels import label_text
from chosyn_dsl.source import Span

_ABOUT_THE_MODEL = {
    "relax": "relax alg:relax",
    "objno": "objno obj:no",
    "multiobj": "multiobj obj:multi",
    "weight_signs": "multiobjweight multiobjweights obj:multi:weight obj:multi:weights",
}
_MEANINGS = {spelling: meaning for meaning, spellings in _ABOUT_THE_MODEL.items() for spelling in spellings.split()}
_OF_ONE_OBJECTIVE = re.compile(r"obj:(\d+):(priority|weight|abstol|reltol)")
_ASKS_FOR_SUFFIXES = re.compile(
    r"(?:alg:|mip:)?(?:iis|iisfind|rays|sens|sensitivity|solnsens|bestbound|return_?bound|return_?(?:mip)?gap)"
)
"""We give those suffixes to any program that mentions them."""


@dataclass
class SolverOptions:
    solver: str
    source: str
    others: dict[str, str] = field(default_factory=dict)
    """Those for the solver itself."""
    numbers: dict[str, float] = field(default_factory=dict)
    """Those that change the model, by the keys of _ABOUT_THE_MODEL."""
    of_objectives: dict[tuple[int, str], float] = field(default_factory=dict)
    """By an objective's number and the name of a suffix."""

    def limits(self, runtime: Runtime, sense: Literal["min", "max"], span: Span) -> dict[str, Any]:
        translation = translate(self.solver, self.others, sense)
        if note := translation.note(self.source):
            runtime.note(note, span)
        return {**translation.settings, "accepts_local": self.solver in LOCAL_MINLP_SOLVERS}


def solver_options(runtime: Runtime) -> SolverOptions:
    options = {name: label_text(value) for name, value in runtime.problem.options.items()}
    solver = _solver_meant(options)
    found = SolverOptions(solver, f"{solver}_options")
    text = f"{options.get('mp_options', '')} {options.get(found.source, '')}"
    for name, value in read_option_string(text).items():
        if name in _MEANINGS:
            found.numbers[_MEANINGS[name]] = _number(name, value or "1", found.source)
        elif single := _OF_ONE_OBJECTIVE.fullmatch(name):
            found.of_objectives[int(single[1]), f"obj{single[2]}"] = _number(name, value, found.source)
        elif not _ASKS_FOR_SUFFIXES.fullmatch(name):
            found.others[name] = value
    return found


def _solver_meant(options: dict[str, str]) -> str:
    """The one whose options count. A program that names no solver leaves that to its user, who knows which is meant."""
    given = [name.removesuffix("_options") for name, text in options.items() if name.endswith("_options") and text]
    given = [name for name in given if name != "mp"]
    named = PureWindowsPath(options.get("solver", "")).stem.lower()
    if not named:
        return given[0] if len(given) == 1 else "highs"
    if named == "kestrel":  # it passes the model on to a solver at NEOS
        named = read_option_string(options.get("kestrel_options", "")).get("solver", "").lower()
    # The program of a solver may be called cplexamp or gurobi_ampl.
    return max((name for name in given if name in named), key=len, default=named)


def _number(name: str, text: str, source: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise ModelError(f"{name} in {source} needs a number, but has '{text}'", fix=f"Write {name}=1, for instance.")
    return number
