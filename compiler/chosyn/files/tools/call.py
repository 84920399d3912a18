"""What the tools share: their command lines and their files."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TypeVar

from chosyn.files.cells.writing import SPECIAL_WORDS
from chosyn.files.grids.characters import read_text
from chosyn.files.guard import WriteGuard, atomic_write
from chosyn.files.reading import read_bytes
from chosyn.files.tools.record import ToolRecord
from chosyn_dsl.diagnostics import ModelError, NotSupportedError, did_you_mean
from chosyn_dsl.frozen import frozen
from chosyn_dsl.limits import Limits
from chosyn_dsl.moved_files import find_stand_in
from chosyn_dsl.paths import find_file, portable

Meaning = TypeVar("Meaning")
SPECIAL_OPTIONS = {"epsout": "eps", "naout": "na", "pinfout": "inf", "minfout": "-inf", "undfout": "undf"}
TOOL_WORDS = {**SPECIAL_WORDS, "inf": "+Inf"}
DECIMAL_MARKS = {"period": ".", "comma": ","}
_WORD = re.compile(r"""2>&1|>>?|(?:"[^"]*"|(?<![^\s=])'[^']*'|\([^()"]*\)|[^\s>])+""")
_QUOTED = re.compile(r""""([^"]*)"|(?<![^=])'([^']*)'""")
_YES_OR_NO = {**dict.fromkeys(("", "y", "yes", "1", "true"), True), **dict.fromkeys(("n", "no", "0", "false"), False)}


def split_words(line: str) -> list[str]:
    return [_QUOTED.sub(r"\1\2", word) for word in _WORD.findall(line)]


@frozen
class Argument:
    """key=value, or a bare word, whose `value` is None."""

    word: str
    value: str | None = None

    def __str__(self) -> str:
        return self.word if self.value is None else f"{self.word}={self.value}"

    @property
    def key(self) -> str:
        return self.word.lower()

    def text(self) -> str:
        return self.value or ""

    def choice(self, meanings: Mapping[str, Meaning]) -> Meaning:
        if (self.value or "").lower() not in meanings:
            raise self.invalid(f"one of {', '.join(filter(None, meanings))}")
        return meanings[(self.value or "").lower()]

    def flag(self) -> bool:
        return self.choice(_YES_OR_NO)

    def count(self) -> int:
        if not re.fullmatch(r"[0-9]{1,9}", self.value or ""):
            raise self.invalid("a whole number")
        return int(self.value or "")

    def invalid(self, expected: str) -> ModelError:
        return ModelError(f"{self.word}={self.value or ''} is not valid", fix=f"Give {self.word} {expected}.")


def parse_arguments(words: Iterable[str]) -> list[Argument]:
    """Spaces may surround an equals sign."""
    joined: list[str] = []
    for word in words:
        if joined and (word.startswith("=") or (joined[-1].endswith("=") and "=" not in word)):
            joined[-1] += word
        else:
            joined.append(word)
    return [Argument(*word.split("=", 1)) for word in joined]


@frozen
class Call:
    tool: str
    folders: Sequence[Path]
    guard: WriteGuard
    limits: Limits
    inputs: list[Path]
    record: ToolRecord

    def warn(self, *warnings: str) -> None:
        self.record.warnings += [f"{self.tool}: {warning}" for warning in warnings]

    def arguments(self, words: Iterable[str]) -> list[Argument]:
        """The arguments, with each @file replaced by its contents."""
        expanded = []
        for word in words:
            if not word.startswith("@"):
                expanded.append(word)
                continue
            lines = read_text(self.input_path(word[1:], ".txt"), self.limits)[0].split("\n")
            expanded += [found for line in lines if not line.lstrip().startswith("*") for found in split_words(line)]
        return parse_arguments(expanded)

    def find(self, name: str, *endings: str) -> Path | None:
        names = [name + ending for ending in ("", *endings)]
        found = next(filter(None, (find_file(name, self.folders) for name in names)), None)
        return found or find_stand_in(names, self.folders, lambda warning: self.warn(warning.message))

    def input_path(self, name: str, *endings: str) -> Path:
        return self.as_input(self.find(name, *endings), name)

    def as_input(self, found: Path | None, name: str) -> Path:
        if not name:
            raise ModelError(f"{self.tool} was given no input file", fix="Name it first on the command line.")
        if found:
            self.inputs.append(found)
            return found
        sought = ", ".join(map(str, self.folders))
        raise ModelError(f"{self.tool} cannot find {name} in {sought}", fix="Check its name and its folder.")

    def output_path(self, name: str, ending: str = "") -> Path:
        if name.lower() == "nul":
            return self.guard.check(Path(name))
        name += "" if portable(name).suffix else ending
        self.record.outputs.append(self.guard.check(self.find(name) or self.folders[0] / portable(name)))
        return self.record.outputs[-1]

    def write_text(self, path: Path, text: str, append: bool = False) -> None:
        before = read_bytes(path, self.limits) if append and path.is_file() else b""
        with atomic_write(path) as draft:
            draft.write_bytes(before + text.encode())

    def unsupported(self, argument: Argument, known: Collection[str] = ()) -> NotSupportedError:
        otherwise = "Remove it if the result does not depend on it."
        return NotSupportedError(f"the {self.tool} option {argument}", fix=did_you_mean(argument.key, known, otherwise))

    def unknown(self, argument: Argument, known: Collection[str]) -> ModelError:
        """For a tool whose every option we know, so that GAMS's own would fail too."""
        fix = did_you_mean(argument.key, known, "Remove it, or put quotation marks round a name that has a space.")
        return ModelError(f"{self.tool} has no option {argument}", fix=fix)

    def options(self, arguments: Iterable[Argument], known: Collection[str]) -> dict[str, Argument]:
        found = {argument.key: argument for argument in arguments}
        for key, argument in found.items():
            if key not in known:
                raise self.unsupported(argument, known)
        return found
