"""Full file names that belong to the author's machine, and the files that stand in for them here."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path, PureWindowsPath

from chosyn_dsl.diagnostics import Diagnostic
from chosyn_dsl.paths import find_file, find_folder, portable
from chosyn_dsl.source import Span

_DRIVE = re.compile(r"[A-Za-z]:[\\/]?")


def is_foreign(name: str) -> bool:
    """Whether the name starts at a drive or at the root."""
    return bool(PureWindowsPath(name).anchor)


def find_stand_in(
    names: Sequence[str], folders: Sequence[Path], report: Callable[[Diagnostic], None], span: Span | None = None
) -> Path | None:
    """For a file that was not found under any of these spellings. One that stands in for it is reported."""
    stand_in = next(filter(None, (_find_moved(name, folders) for name in names)), None)
    if stand_in:
        report(stand_in_warning(names[0], stand_in, span))
    return stand_in


def _find_moved(name: str, folders: Sequence[Path]) -> Path | None:
    """For a full name whose folder is not on this machine, the file here that has the most of its last parts."""
    path = portable(name)
    if not is_foreign(name) or _is_folder(path.parent):
        return None
    endings = (str(Path(*path.parts[start:])) for start in range(1, len(path.parts)))
    return next(filter(None, (find_file(ending, folders) for ending in endings)), None)


def moved_destination(path: Path, home: Path) -> Path | None:
    """For a file on a drive, in a folder that this machine lacks, the place under `home` that is most alike."""
    drive = next((place for place, part in enumerate(path.parts[:-1]) if _DRIVE.fullmatch(part)), None)
    if drive is None or _is_folder(path.parent):
        return None
    endings = (Path(*path.parts[start:]) for start in range(drive + 1, len(path.parts)))
    folders = (find_folder(str(ending.parent), [home]) for ending in endings)
    return next(filter(None, folders), home) / path.name


def stand_in_warning(name: str, stand_in: Path, span: Span | None = None) -> Diagnostic:
    message = f"there is no {name} on this machine, so {stand_in} stands in for it"
    return Diagnostic("warning", message, span, "If that is the right file, name it so.")


def _is_folder(path: Path) -> bool:
    return find_folder(str(path), [Path()]) is not None
