"""Everything that one run of a program holds. Two runs share nothing."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from chosyn.evaluation.evaluator import Evaluator
from chosyn.files.grids.grid import Grid
from chosyn.files.guard import WriteGuard
from chosyn.files.records import Records
from chosyn.generation.equations import Observer
from chosyn.generation.generator import Generated
from chosyn.generation.problem import Problem
from chosyn.generation.request import Request
from chosyn.generation.reuse import Reusing
from chosyn.instance.model import Instance
from chosyn.instance.solution import Solution, SolveSettings, Status
from chosyn.statements.output.pages import PutFile
from chosyn.statements.output.streams import Streams
from chosyn.statements.scripts.state import ScriptState
from chosyn.statements.transfers.shell_state import ShellState
from chosyn_dsl.diagnostics import Diagnostic, ModelError
from chosyn_dsl.frozen import frozen
from chosyn_dsl.moved_files import find_stand_in
from chosyn_dsl.paths import find_file
from chosyn_dsl.source import Span
from chosyn_dsl.tree.commands import Check, DeclareProblem
from chosyn_dsl.tree.transfers import Display, DisplayFormat

_LARGEST_OPTION = 1e15


class ProgramEndError(Exception):
    """The program is over, and not by a fault."""


@frozen
class SolveSummary:
    """One solve, as the result file states it."""

    model: str
    type: str
    sense: str
    status: Status
    objective: float | None
    rows: int
    columns: int
    nonzeros: int
    solver: str
    backend: str
    seconds: float
    bound: float | None
    """What the search proved, where it stopped short of closing the gap."""

    @property
    def has_objective(self) -> bool:
        """A solved model without one has the objective 0, since None stands for no solution."""
        return self.type not in ("mcp", "cns")

    @property
    def solver_name(self) -> str:
        return {"highs": "HiGHS", "ipopt": "IPOPT", "scip": "SCIP", "newton": "Newton"}.get(self.solver, self.solver)


@frozen
class Permissions:
    guard: WriteGuard
    allows_shell: bool
    is_dry: bool
    """Only checking: nothing is shown, and the user's files stay as they are."""


@dataclass
class Runtime:
    evaluator: Evaluator
    streams: Streams
    permissions: Permissions
    folders: Sequence[Path]
    settings: SolveSettings
    """The user's, which win over the program's own options."""
    solve: Callable[[Instance, SolveSettings], Solution]
    read_program: Callable[[str, bool, Span], None]
    observe: Observer
    on_generated: Callable[[Request, Generated], None] = lambda request, generated: None
    on_answer: Callable[[Request, Generated, Solution], None] = lambda request, generated, solution: None
    """Called once the answer is stored."""
    on_display: Callable[[Display], None] = lambda statement: None
    """Hears of each GAMS display."""
    relaxes: bool = False
    dropped: frozenset[str] = frozenset()
    data_paths: Mapping[str, Path] = field(default_factory=dict)
    data_tables: Mapping[str, Grid] = field(default_factory=dict)
    overridden: set[str] = field(default_factory=set)
    redirected: set[str] = field(default_factory=set)
    inputs: list[Path] = field(default_factory=list)
    solves: list[SolveSummary] = field(default_factory=list)
    last_request: Request | None = None
    last_solve: tuple[Generated, Solution] | None = None
    results_by_name: dict[str, Solution] = field(default_factory=dict)
    checks: list[Check] = field(default_factory=list)
    problems: dict[tuple[str, tuple[int, ...]], Problem] = field(default_factory=dict)
    declared_problems: dict[str, DeclareProblem] = field(default_factory=dict)
    displays: dict[Display, None] = field(default_factory=dict)
    """The display statements that have run, in order."""
    display_formats: dict[str, DisplayFormat] = field(default_factory=dict)
    acronyms: dict[float, str] = field(default_factory=dict)
    put_files: dict[str, PutFile] = field(default_factory=dict)
    current_put_file: str = ""
    gdx_paths: dict[str, str] = field(default_factory=dict)
    unloaded: dict[Path, dict[str, Records]] = field(default_factory=dict)
    submitted: dict[int, Callable[[], None]] = field(default_factory=dict)
    """For each handle of a solve, what stores its answer."""
    script: ScriptState = field(default_factory=ScriptState)
    wants_basis: bool = False
    exit_status: int = 0
    listing_failure: ModelError | None = None
    """Why the listing file was given up. That does not stop the program."""
    shell: ShellState = field(default_factory=ShellState)
    in_loop: bool = False
    started: float = field(default_factory=time.perf_counter)
    reached: Span | None = None
    """The statement that is running, for a display of progress."""

    def __post_init__(self) -> None:
        self.symbols, self.labels = self.evaluator.symbols, self.evaluator.labels
        self.reusing = Reusing(self.evaluator)
        self.start_problems()
        self.evaluator.lookup.derived.inactive = lambda *member: self.problem.inactive(*member)

    def start_problems(self) -> None:
        self.problem = self.problems["Initial", ()] = Problem(self.evaluator, "Initial")

    def warn(self, message: str, span: Span | None, fix: str = "") -> None:
        self.evaluator.report(Diagnostic("warning", message, span, fix))

    def note(self, message: str, span: Span | None = None) -> None:
        self.evaluator.report(Diagnostic("note", message, span))

    def require_whole_listing(self) -> None:
        if self.listing_failure:
            raise self.listing_failure

    def option(self, name: str, default: float | None = None) -> float | None:
        """An option of the current problem, where it is a number. It is always finite."""
        try:
            value = float(self.problem.options[name])
        except (KeyError, ValueError):
            return default
        return default if math.isnan(value) else min(max(value, -_LARGEST_OPTION), _LARGEST_OPTION)

    def find_input(self, name: str, folders: Sequence[Path] = (), ending: str = "") -> Path:
        folders = [*folders, *self.folders]
        self.streams.flush()
        path = find_file(name, folders) or find_file(name + ending, folders)
        path = path or find_stand_in([name, name + ending], folders, self.evaluator.report, self.reached)
        if path is None:
            sought = ", ".join(dict.fromkeys(str(folder.resolve()) for folder in folders))
            raise ModelError(f"cannot find the file '{name}'", fix=f"It was sought in {sought}.")
        self.inputs.append(path)
        return path
