"""The files that a housekeeping command works on. Every change goes through the write guard."""

import errno
import os
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import field
from pathlib import Path

from chosyn.files.guard import NULL_DEVICES, WriteGuard, atomic_write, is_device, resolved
from chosyn_dsl.frozen import frozen
from chosyn_dsl.paths import find_folder, find_matching, portable


class CommandFailedError(Exception):
    """The command ends with status 1. A `harmless` failure leaves things as the command wanted them."""

    def __init__(self, reason: str = "", harmless: bool = False) -> None:
        super().__init__(reason)
        self.harmless = harmless


@frozen
class Workplace:
    folders: Sequence[Path]
    """Files are sought in these, and changed only under the first."""
    guard: WriteGuard
    inputs: list[Path]
    note: Callable[[str], None]
    is_dry: bool = False
    unwritten: list[Path] = field(default_factory=list)
    """The files that a failed command should have written."""

    def sources(self, pattern: str) -> list[Path]:
        """What a command is to read."""
        if pattern.lower() in NULL_DEVICES:
            return [Path(os.devnull)]
        found = find_matching(pattern, self.folders)
        if not found:
            raise CommandFailedError(f"there is no file {pattern}")
        return found

    def entries(self, pattern: str) -> list[Path]:
        """What a command is to change or remove."""
        return find_matching(pattern, self.folders[:1])

    def destination(self, name: str) -> Path:
        if is_device(Path(name)):
            return Path(name)
        return find_folder(name, self.folders[:1]) or self.folders[0] / portable(name)

    def is_folder(self, path: Path) -> bool:
        return self.guard.view.locate(path).is_dir() and not path.is_symlink()

    def children(self, folder: Path) -> list[Path]:
        original = self.guard.view.original(folder)
        return [original / name for name in self.guard.view.names_in(folder)]

    def walk(self, path: Path) -> Iterator[Path]:
        """`path` and all that is in it, each folder after its contents. Links are not followed."""
        for child in self.children(path) if self.is_folder(path) else ():
            yield from self.walk(child)
        yield path

    def real(self, path: Path) -> Path:
        return resolved(self.guard.view.original(path))

    def read(self, source: Path) -> bytes:
        return self._readable(source).read_bytes()

    def write(self, path: Path, content: bytes, appends: bool = False) -> None:
        with self.guard.check(path).open("ab" if appends else "wb") as file:
            file.write(content)

    def copy_file(self, source: Path, destination: Path) -> None:
        """Only the contents are copied, so the copy is never executable."""
        if self.real(source) == self.real(destination):
            raise CommandFailedError(f"{source.name} would be copied onto itself", harmless=True)
        source, target = self._readable(source), self.guard.check(destination)
        if not target.parent.is_dir():
            raise OSError(errno.ENOENT, "there is no such folder", str(destination.parent))
        with atomic_write(target) as draft, source.open("rb") as old, draft.open("wb") as new:
            shutil.copyfileobj(old, new)

    @contextmanager
    def refreshing(self, patterns: Sequence[str], name: str) -> Iterator[None]:
        """If the block fails to copy these files to `name`, what is there already is stale."""
        try:
            yield
        except (CommandFailedError, OSError):
            target = self.destination(name)
            within = [target / portable(pattern).name for pattern in patterns]
            self.unwritten.extend(within if self.is_folder(target) else [target])
            raise

    def _readable(self, source: Path) -> Path:
        if str(source) == os.devnull:
            return source
        located = self.guard.view.locate(source)
        if not located.is_file():
            raise CommandFailedError(f"{source.name} is not a plain file")
        self.inputs.append(located)
        return located
