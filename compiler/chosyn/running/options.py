"""What the user can ask of a run."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import field
from pathlib import Path

from chosyn.files.grids.grid import Grid
from chosyn.files.guard import WriteGuard
from chosyn.instance.model import Instance
from chosyn.instance.solution import Progress, Solution, SolveSettings
from chosyn_dsl.diagnostics import Diagnostic
from chosyn_dsl.frozen import frozen
from chosyn_dsl.gams.parameters import INPUT_FOLDERS
from chosyn_dsl.labels import LabelValue
from chosyn_dsl.limits import Limits
from chosyn_dsl.paths import portable


@frozen
class Override:
    """Values for a parameter, by key. With `replaces_all`, its other data is dropped."""

    name: str
    values: Mapping[tuple[LabelValue, ...], LabelValue]
    replaces_all: bool = False


@frozen
class RunOptions:
    dialect: str | None = None
    overrides: Sequence[Override] = ()
    defines: Mapping[str, str] = field(default_factory=dict)
    data_paths: Mapping[str, Path] = field(default_factory=dict)
    dropped: Sequence[str] = ()
    settings: SolveSettings = field(default_factory=SolveSettings)
    relaxes: bool = False
    include_folders: Sequence[Path] = ()
    writable_folders: Sequence[Path] = ()
    allows_shell: bool = False
    limits: Limits = field(default_factory=Limits)
    first_folders: Sequence[Path] = ()
    """Searched for inputs after the working folder and before the program's own."""
    guard: WriteGuard | None = None
    """Decides where the program's files go, in place of the usual rule."""
    text: str | None = None
    """The program's text. Its path then only names it, and need not exist."""
    data_tables: Mapping[str, Grid] = field(default_factory=dict)
    """As `data_paths`, for tables that are held in memory."""
    gams_parameters: Mapping[str, str] = field(default_factory=dict)
    """GAMS's command-line parameters, by their long names in lower case."""
    listing: Path | None = None
    call_depth: int = 0
    """How many gams calls this run is inside."""

    @property
    def working_folder(self) -> Path:
        """Where the program's relative names start."""
        folder = Path(*(portable(self.gams_parameters.get(name, "")) for name in ("curdir", "workdir")))
        return folder if folder == Path() else Path(os.path.abspath(folder))

    @property
    def parameters_as_read(self) -> Mapping[str, str]:
        """What %gams.name% gives. A relative curDir would lead astray from within that folder."""
        folder = self.working_folder
        moved = {} if folder == Path() else dict.fromkeys(("curdir", "workdir"), str(folder))
        return {**self.gams_parameters, **moved}

    @property
    def put_folder(self) -> Path | None:
        name = self.gams_parameters.get("putdir")
        return (self.working_folder / portable(name)).absolute() if name else None

    @property
    def input_folders(self) -> list[Path]:
        """Those of GAMS's inputDir parameters. One of them may list several, as the variable PATH does."""
        lists = (self.gams_parameters.get(name, "") for name in ("inputdir", *INPUT_FOLDERS))
        names = (name for text in lists for name in re.split(f"[;{os.pathsep}]", text))
        return [self.working_folder / portable(name) for name in names if name]

    def folders(self, program: Path) -> list[Path]:
        """Where the files that a program names are sought, in order."""
        own = self.working_folder
        others = [*self.first_folders, *self.input_folders, program.parent, *self.include_folders]
        return list(dict.fromkeys([own, *(others if own == Path() else map(Path.absolute, others))]))

    def roots(self, program: Path) -> list[Path]:
        """The folders under which a program may write, besides those that the user names."""
        return list(filter(None, [self.working_folder, program.parent, self.put_folder]))


@frozen
class Timing:
    """What one statement, or one equation of a solve, cost."""

    place: str
    what: str
    seconds: float
    rows: int | None = None
    nonzeros: int | None = None


@frozen
class Listeners:
    """Who hears of a run while it goes on."""

    show: Callable[[str], object] = lambda text: None
    report: Callable[[Diagnostic], None] = lambda diagnostic: None
    activity: Callable[[str], None] = lambda description: None
    progress: Callable[[Progress], None] | None = None
    timing: Callable[[Timing], None] | None = None
    before_solve: Callable[[Sequence[Path]], None] = lambda inputs: None
    follow: Callable[[Callable[[], str]], None] = lambda whereabouts: None
    """Is given a function that says which line the run has reached. Another thread may call it."""


Solver = Callable[[Instance, SolveSettings], Solution]


def split_key(text: str) -> tuple[str, ...]:
    """The labels between commas, as a user types them. A quoted one keeps its quotes and may hold commas."""
    return tuple(label.strip() for label in re.findall(r"""\s*('[^']*'|"[^"]*"|[^,]+)""", text))
