"""What the server asks of an analysis, and what it gets back. Both cross from one process to another."""

from dataclasses import field
from pathlib import Path

from chosyn_dsl.diagnostics import Severity
from chosyn_dsl.frozen import frozen

LENGTH_BYTES = 8
"""An answer starts with its length."""


@frozen
class Request:
    path: Path
    """The file that is being edited. It may be part of another."""
    buffers: dict[Path, str]
    """The text of each open file, which may not be saved."""
    dialect: str | None
    seconds: float
    defines: dict[str, str] = field(default_factory=dict)
    """GAMS's compile-time variables."""


@frozen
class Place:
    """A stretch of one line. Lines and characters count from 0."""

    path: Path
    line: int = 0
    before: str = ""
    """The line up to the stretch. Editors differ in how they count its characters."""
    text: str = ""


@frozen
class Complaint:
    place: Place
    severity: Severity
    message: str


@frozen
class Declared:
    name: str
    kind: str
    signature: str
    description: str
    place: Place


@frozen
class Findings:
    root: Path
    """The program that was read."""
    files: frozenset[Path]
    complaints: list[Complaint]
    symbols: list[Declared] = field(default_factory=list)
    ignores_case: bool = False
    is_whole: bool = False
    """Whether the reading reached the program's end."""
    caveat: Complaint | None = None
    """Why the file that is being edited was not checked, though its program was read."""

    def symbol(self, name: str) -> Declared | None:
        spelled = str.lower if self.ignores_case else str
        return next((found for found in reversed(self.symbols) if spelled(found.name) == spelled(name)), None)


def unchecked(path: Path, reason: str) -> Findings:
    return Findings(path, frozenset([path]), [Complaint(Place(path), "note", f"Not checked: {reason}.")])
