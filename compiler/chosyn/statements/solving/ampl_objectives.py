"""Which objectives a solve optimises: one, or several in stages.

Objectives of equal priority are blended by their weights. Each stage keeps what the stages before it reached.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Literal

from chosyn.generation.request import Request
from chosyn.indexing.frame import Frame
from chosyn.statements.runtime import Runtime
from chosyn.statements.solving.ampl_solver_options import SolverOptions
from chosyn.symbols.symbol import Symbol
from chosyn_dsl.diagnostics import ModelError, counted
from chosyn_dsl.frozen import frozen
from chosyn_dsl.tree.build import call
from chosyn_dsl.tree.declarations import DeclareEquation, DeclareObjective, DefineEquation
from chosyn_dsl.tree.expressions import Add, Indexing, Label, Number, Ref

_BY_FIRST_SENSE = 1
"""The value of obj:multi:weight under which a weight's sign refers to the first objective's sense, not its own."""


@frozen
class Objective:
    symbol: Symbol
    key: Sequence[int]
    sense: Literal["min", "max"]

    def reference(self, attribute: str = "value") -> Ref:
        span = self.symbol.declaration.span
        return Ref(span, self.symbol.name, tuple(Label(span, code) for code in self.key), attribute)

    def aim(self, request: Request) -> Request:
        return replace(request, objective=self.symbol, objective_key=self.key, sense=self.sense)


@frozen
class Stage:
    objective: Objective
    absolute_tolerance: float
    relative_tolerance: float

    def keeping(self, reached: float, number: int) -> Symbol:
        """The row that stops later stages from giving up more than the tolerances allow."""
        body, span = self.objective.symbol.formula, self.objective.symbol.declaration.span
        assert body
        allowed = max(self.absolute_tolerance, self.relative_tolerance * abs(reached))
        is_min, name, indexing = self.objective.sense == "min", f"_stage{number}", Indexing(span)
        lower, upper = (None, Number(span, reached + allowed)) if is_min else (Number(span, reached - allowed), None)
        row = Symbol(DeclareEquation(span, name, indexing=indexing))
        row.definition = DefineEquation(span, name, indexing, (), body, lower, upper)
        return row


def active_objectives(runtime: Runtime) -> Iterator[Objective]:
    """Each member that is not dropped, in order of declaration."""
    evaluator = runtime.evaluator
    for symbol in runtime.symbols.of_kind("objective"):
        declaration = symbol.declaration
        assert isinstance(declaration, DeclareObjective) and declaration.indexing
        if runtime.problem.leaves_out(symbol):
            continue
        frame = evaluator.extend(Frame(), declaration.indexing)
        key = evaluator.key(declaration.indexing.key, frame)
        dropped = runtime.problem.inactive(symbol, key, frame.size)
        for row in range(frame.size):
            if dropped is None or not dropped[row]:
                yield Objective(symbol, [part.at(row) for part in key], declaration.sense)


def chosen_objective(runtime: Runtime, options: SolverOptions) -> Objective | None:
    """The first, or the one that objno names. Number 0 is none at all."""
    number = options.numbers.get("objno", 1)
    if number in (0, 1):
        return next(islice(active_objectives(runtime), int(number)), None)
    objectives = list(active_objectives(runtime))
    if number not in range(len(objectives) + 1):
        message = f"objno is {number:g}, but the problem has {counted(len(objectives), 'objective')}"
        raise ModelError(message, fix="Objectives that are dropped do not count.")
    return objectives[int(number) - 1]


def stages(runtime: Runtime, options: SolverOptions) -> list[Stage]:
    """From the highest priority down. There are none unless several objectives are to be optimised."""
    objectives = list(active_objectives(runtime)) if options.numbers.get("multiobj") else []
    if len(objectives) < 2:
        return []
    priorities, weights, absolute, relative = (
        _suffix(runtime, objectives, options, name) for name in ("objpriority", "objweight", "objabstol", "objreltol")
    )
    by_first_sense = any(weights) and options.numbers.get("weight_signs") == _BY_FIRST_SENSE
    senses = [objectives[0].sense if by_first_sense else objective.sense for objective in objectives]
    weights = weights if any(weights) else [1.0] * len(objectives)
    found = []
    for priority in sorted(set(priorities), reverse=True):
        members = [k for k in range(len(objectives)) if priorities[k] == priority]
        sense = senses[members[0]]
        blend = _blend([(objectives[k], weights[k] if senses[k] == sense else -weights[k]) for k in members], sense)
        found.append(Stage(blend, max(absolute[k] for k in members), max(relative[k] for k in members)))
    return found


def _suffix(runtime: Runtime, objectives: list[Objective], options: SolverOptions, name: str) -> list[float]:
    """An option such as obj:2:priority wins over the suffix."""
    declared = (runtime.evaluator.number(each.reference(f"suffix {name}"), Frame()).item(0) for each in objectives)
    values = list(declared)
    if name == "objweight" and not any(values) and any(suffix == name for _, suffix in options.of_objectives):
        values = [1.0] * len(values)
    return [options.of_objectives.get((number, name), value) for number, value in enumerate(values, 1)]


def _blend(parts: list[tuple[Objective, float]], sense: Literal["min", "max"]) -> Objective:
    span = parts[0][0].symbol.declaration.span
    terms = tuple(call("mul", Number(span, weight), objective.reference()) for objective, weight in parts)
    name = " + ".join(dict.fromkeys(objective.symbol.name for objective, _ in parts))
    body = Add(span, terms, (1,) * len(terms))
    return Objective(Symbol(DeclareObjective(span, name, indexing=Indexing(span), sense=sense, body=body)), (), sense)
