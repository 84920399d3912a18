"""Running one statement: over a frame, by its handler, or as a loop that is written out in Python."""

from chosyn.indexing.frame import Frame
from chosyn.statements.handlers import handler_for
from chosyn.statements.loops.independence import is_independent
from chosyn.statements.loops.passes import Passes
from chosyn.statements.loops.steps import Indices, LeaveError, Step
from chosyn.statements.output.printing_loops import only_prints, print_together
from chosyn.statements.runtime import Runtime
from chosyn_dsl.diagnostics import ModelError
from chosyn_dsl.tree import commands
from chosyn_dsl.tree.declarations import Statement


class Interpreter:
    def __init__(self, runtime: Runtime) -> None:
        self._runtime = runtime
        self._evaluator = runtime.evaluator

    def run(self, statement: Statement) -> None:
        self._runtime.reached = statement.span
        try:
            if handler := handler_for(statement):
                handler(self._runtime, statement, Frame())
            else:
                self._step_for(statement)({})
        except ModelError as error:
            error.place_at(statement.span)
            raise

    def _prepare(self, statement: Statement) -> Step:
        """The step analyses its statement when it first runs, and only then."""
        analysed: Step | None = None

        def step(indices: Indices) -> None:
            nonlocal analysed
            self._runtime.reached = statement.span
            try:
                analysed = analysed or self._step_for(statement)
                analysed(indices)
            except ModelError as error:
                error.place_at(statement.span)
                raise

        return step

    def _step_for(self, statement: Statement) -> Step:
        if handler := handler_for(statement):
            return lambda indices: handler(self._runtime, statement, Frame.single(indices))
        match statement:
            case commands.Branch():
                return self._branch(statement)
            case commands.For() if is_independent(statement, self._runtime.symbols):
                return lambda indices: self._run_together(statement, Frame.single(indices))
            case commands.For() | commands.Repeat():
                return self._loop(statement)
            case commands.Leave():
                return lambda indices: _leave(statement)
        raise KeyError(type(statement))

    def _branch(self, branch: commands.Branch) -> Step:
        then, otherwise = list(map(self._prepare, branch.then)), list(map(self._prepare, branch.otherwise))

        def run(indices: Indices) -> None:
            holds = self._evaluator.truth(branch.condition, Frame.single(indices))[0]
            for step in then if holds else otherwise:
                step(indices)

        return run

    def _run_together(self, statement: Statement, frame: Frame) -> None:
        if isinstance(statement, commands.For):
            branches = [(statement.body, self._evaluator.extend(frame, statement.indexing, ordered=False))]
        elif isinstance(statement, commands.Branch):
            holds = self._evaluator.truth(statement.condition, frame)
            branches = [(statement.then, frame.where(holds)), (statement.otherwise, frame.where(~holds))]
        else:
            handler = handler_for(statement)
            assert handler
            handler(self._runtime, statement, frame)
            return
        for block, rows in branches:
            for inner in block if rows.size else ():
                self._run_together(inner, rows)

    def _loop(self, loop: commands.For | commands.Repeat) -> Step:
        runtime, passes = self._runtime, Passes(self._runtime, loop, self._prepare)
        prints = isinstance(loop, commands.For) and only_prints(loop)

        def run(indices: Indices) -> None:
            if prints and isinstance(loop, commands.For) and print_together(runtime, loop, Frame.single(indices)):
                return
            was_in_loop, runtime.in_loop = runtime.in_loop, True
            try:
                passes.run(indices)
            finally:
                runtime.in_loop = was_in_loop

        return run


def _leave(statement: commands.Leave) -> None:
    raise LeaveError(statement.continues, statement.levels)
