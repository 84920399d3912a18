"""Where a program may write, and writing so that a reader never sees half a file."""

import errno
import os
import shutil
import stat
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from chosyn_dsl.diagnostics import Diagnostic, ModelError
from chosyn_dsl.file_view import FileView
from chosyn_dsl.limits import LimitError
from chosyn_dsl.moved_files import moved_destination, stand_in_warning
from chosyn_dsl.source import Span

NULL_DEVICES = ("/dev/null", "nul", "nul:")
_STANDARD_STREAMS = ("/dev/stdout", "/dev/stderr")
_CHOOSE_ANOTHER = "Choose another destination."
_PROGRAM_ENDINGS = (".exe", ".com", ".dll", ".bat", ".cmd", ".ps1", ".sh")
# An empty %variable% leaves a name such as '.gdx', which no other program takes for its settings.
_DATA_ENDINGS = (".gdx", ".csv", ".txt", ".put", ".log", ".lst", ".xlsx", ".dat", ".inc", ".out", ".tmp")


def is_device(path: Path) -> bool:
    return path.as_posix().lower() in NULL_DEVICES or path.as_posix() in _STANDARD_STREAMS


class ForbiddenError(LimitError):
    """The program asks for something that the user has not allowed."""


class WriteGuard:
    """Confines a program's writing to some folders, and keeps it from files that other programs would run."""

    is_private = False
    """Whether the program's writing goes to copies, and leaves the user's files as they are."""

    def __init__(self, roots: Sequence[Path], named: Sequence[Path] = ()) -> None:
        """`named` are the folders that the user allowed by name, in which any file may be replaced."""
        self._named = tuple(map(resolved, named))
        self.roots = tuple(dict.fromkeys([*map(resolved, roots), *self._named]))
        self.current_folder = Path()
        """Where a relative name starts."""
        self.made_folders: set[Path] = set()
        self._named_files: set[Path] = set()
        self._stale: dict[Path, Diagnostic] = {}
        self.view = FileView()
        self.report: Callable[[Diagnostic], None] = lambda diagnostic: None

    def check(self, path: Path) -> Path:
        """The path to open in place of `path`, with every link followed."""
        if is_device(path):
            return path if path.as_posix() in _STANDARD_STREAMS else Path(os.devnull)
        if stand_in := moved_destination(path, self.current_folder):
            self.report(stand_in_warning(str(path), self.view.original(stand_in)))
            path = stand_in.absolute()
        target = resolved(self._named_by(path))
        if target not in self._named_files:
            self._require_allowed(target, "write")
        self._stale.pop(target, None)
        return self._place_for(target)

    def check_output(self, path: Path) -> Path:
        """Like `check`, and makes the file's folder: git keeps no empty one, so a project's clone often lacks it."""
        place = self.check(path)
        folder = self.view.original(place).parent
        if is_device(path) or self.view.locate(folder).exists():
            return place
        try:
            self.make_folder(folder)
        except OSError as error:
            raise cannot_write(folder / place.name, error) from error
        self.report(Diagnostic("note", f"the folder {folder} is missing, and is made for {place.name}"))
        return self.check(path)

    def allow_file(self, path: Path) -> None:
        """Allow a file that the user has named as an output, wherever it lies."""
        self._named_files.add(resolved(self._named_by(path)))

    def mark_stale(self, path: Path, command: str, span: Span) -> None:
        """Note that a command failed to write `path`, so that what is there is older than the program believes."""
        message = f"{path.name} is stale: it is read, although {command} failed to write it anew"
        fix = "The results rest on what the file held before. Mend the command, or remove the old file."
        self._stale[resolved(self._named_by(path))] = Diagnostic("warning", message, span, fix)

    def staleness(self, path: Path) -> Diagnostic | None:
        return self._stale.get(resolved(self.view.original(path))) if self._stale else None

    def require_removable(self, path: Path) -> Path:
        """The entry that `path` names in its folder. A link stands for itself, and not for what it leads to."""
        path = self._named_by(path)
        entry = resolved(path) if path.name in ("", "..") else resolved(path.parent) / path.name
        if entry in self.roots:
            raise ForbiddenError(f"the program may not remove {entry}", fix="Remove the folder yourself.")
        self._require_allowed(entry, "remove")
        return entry

    def remove(self, path: Path) -> None:
        """Remove a file, a link or an empty folder. Raises OSError."""
        self._delete(self.require_removable(path))

    def make_folder(self, path: Path) -> None:
        """Make a folder, and those above it that are missing. Raises OSError."""
        folder = resolved(self._named_by(path))
        self._require_allowed(folder, "make")
        self.made_folders.update(part for part in (folder, *folder.parents) if not self.view.locate(part).exists())
        self._place_for(folder).mkdir(parents=True, exist_ok=True)

    @contextmanager
    def working_in(self, folder: Path) -> Iterator[None]:
        outer, self.current_folder = self.current_folder, folder
        try:
            yield
        finally:
            self.current_folder = outer

    def _named_by(self, path: Path) -> Path:
        return self.view.original(self.current_folder / path)

    def _place_for(self, target: Path) -> Path:
        return target

    def _delete(self, entry: Path) -> None:
        if entry.is_dir() and not entry.is_symlink():
            entry.rmdir()
        else:
            entry.unlink()

    def _require_allowed(self, target: Path, verb: str) -> None:
        below = [target.relative_to(root).parts for root in self.roots if target.is_relative_to(root)]
        if not below:
            reason = f"it lies outside {' and '.join(map(str, self.roots))}"
        elif hidden := next((part for part in min(below, key=len)[:-1] if part.startswith(".")), None):
            reason = f"it lies in the hidden folder {hidden}"
        elif target.parent in self._named or target in self.roots or not (reason := _protection(target, verb)):
            return
        fix = f"If you trust the program, allow it with --allow-write {target.parent}"
        raise ForbiddenError(f"the program may not {verb} {target}: {reason}", fix=fix)


def _protection(target: Path, verb: str) -> str:
    """Why a file inside the allowed folders is still off limits; empty if it is not."""
    if target.name.startswith(".") and not target.name.lower().endswith(_DATA_ENDINGS):
        return "its name starts with a dot, as other programs' settings do"
    try:
        status = target.lstat()
    except (OSError, ValueError):
        return ""
    if stat.S_ISDIR(status.st_mode) or stat.S_ISLNK(status.st_mode):
        return ""
    if not stat.S_ISREG(status.st_mode):
        return "it is a device, pipe or socket"
    if status.st_nlink > 1 and verb == "write":
        return "it is a hard link, so a file elsewhere would change too"
    # A Windows disk shows every permission on every file, so there only the ending tells.
    has_modes = os.name == "posix" and stat.S_IMODE(status.st_mode) != 0o777
    is_program = status.st_mode & 0o111 if has_modes else target.suffix.lower() in ("", *_PROGRAM_ENDINGS)
    return "it is an executable file" if is_program else ""


def resolved(path: Path) -> Path:
    try:
        return Path(os.path.realpath(path))
    except (OSError, ValueError) as error:
        raise ModelError(f"{str(path)!r} is not a usable file name", fix="Correct the name.") from error


@contextmanager
def atomic_write(path: Path) -> Iterator[Path]:
    """Yields a path to write to. It takes the place of `path` only if the block succeeds."""
    target = path if is_device(path) else resolved(path)
    try:
        if is_device(path) or (target.exists() and not target.is_file() and not target.is_dir()):
            yield path
            return
        draft = target.with_name(f".{os.urandom(6).hex()}{target.suffix}")
        try:
            draft.touch(exist_ok=False)
            yield draft
            if target.is_file():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            with suppress(OSError):
                draft.unlink()
    except OSError as error:
        raise cannot_write(path, error) from error


def cannot_write(path: Path, error: OSError) -> ModelError:
    fix = "Check that its folder exists and that no other program has the file open."
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        fix = "The disk is full, or limits a file's size. Make room, or choose another destination."
    return ModelError(f"cannot write {path}: {error.strerror or error}", fix=fix)


def require_writable(path: Path, inputs: Iterable[Path] = (), *, folder: bool = False) -> None:
    """Refuse a destination that cannot be written or that is one of `inputs`. A `folder` need not exist yet."""
    if is_device(path):
        return
    target = resolved(path)
    try:
        fault = _fault(target, inputs, folder)
    except OSError as error:
        fault = error.strerror or str(error)
    if fault:
        raise ModelError(f"cannot write {path}: {fault}", fix=_CHOOSE_ANOTHER)


def _fault(target: Path, inputs: Iterable[Path], folder: bool) -> str:
    if target.exists():
        if any(source.exists() and target.samefile(source) for source in inputs):
            return "it is an input of this run"
        if target.is_dir() != folder:
            return "it is a file, not a folder" if folder else "it is a folder"
        if not os.access(target, os.W_OK):
            return "it is read-only"
        if not target.is_file():
            return ""
    if not target.parent.is_dir():
        return f"there is no folder {target.parent}"
    return "" if os.access(target.parent, os.W_OK | os.X_OK) else f"the folder {target.parent} is read-only"
