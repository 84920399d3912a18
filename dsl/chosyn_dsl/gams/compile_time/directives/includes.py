"""Directives that read other files."""

import os
from pathlib import Path

from chosyn_dsl.diagnostics import ModelError, NotSupportedError
from chosyn_dsl.gams.compile_time.compilation import Compilation, Handler
from chosyn_dsl.gams.compile_time.line import DirectiveLine, unquoted
from chosyn_dsl.gams.library_includes import library_text
from chosyn_dsl.moved_files import find_stand_in
from chosyn_dsl.paths import find_file, portable
from chosyn_dsl.source import Source

_LIBRARY_FOLDERS = {"libinclude": "libincdir", "sysinclude": "sysincdir"}


def _include(compilation: Compilation, line: DirectiveLine) -> None:
    inputs = compilation.inputs
    compilation.count_step(line)
    compilation.host.limits.enforce("include_depth", len(inputs.stack), "depth of includes", line.span)
    whole = unquoted(line.remainder.rstrip("; "))
    name, arguments = line.file_name(), line.words()
    is_plain = line.name == "include"
    path = _find(compilation, line, (name, whole) if is_plain else (name,)) or find_stand_in(
        [whole if is_plain else name], _folders(compilation, line), compilation.host.report, line.span
    )
    if path:
        source = compilation.host.open_source(path, line.span)
    elif text := library_text(portable(name).stem, arguments, compilation.catalog):
        source = Source(name, text, 1, line.span)
    else:
        raise _not_found(compilation, line, name)
    if not is_plain:
        inputs.enter(source, [name, *arguments])
    else:  # below a $batInclude its %1 is empty, which is how TIMES's files tell the two ways of being included apart
        inputs.enter(source, [name] if inputs.current.arguments else [])


def _folders(compilation: Compilation, line: DirectiveLine) -> list[Path]:
    library = compilation.options.parameters.get(_LIBRARY_FOLDERS.get(line.name, ""))
    own = Path(compilation.inputs.current.source.name).parent
    return [*([portable(library)] if library else []), *compilation.options.folders, own]


def _find(compilation: Compilation, line: DirectiveLine, names: tuple[str, ...]) -> Path | None:
    key = (line.name, os.path.dirname(compilation.inputs.current.source.name), *names)
    if key not in compilation.found_files:
        folders = _folders(compilation, line)
        candidates = (find_file(name + ending, folders) for name in names for ending in ("", ".gms"))
        compilation.found_files[key] = next(filter(None, candidates), None)
    return compilation.found_files[key]


def _not_found(compilation: Compilation, line: DirectiveLine, name: str) -> ModelError:
    if line.name in _LIBRARY_FOLDERS and name.lower().startswith("mpsgeset"):
        return NotSupportedError("MPSGE models", line.span, "State the model's equations in algebra.")
    if line.name in _LIBRARY_FOLDERS:
        fix = "Remove the line, or name a folder that holds the file with --include-dir."
        return NotSupportedError(f"${line.spelling} {name}, a part of GAMS's own library", line.span, fix)
    sought = ", ".join(dict.fromkeys(str(folder.resolve()) for folder in _folders(compilation, line)))
    fix = f"It was sought in {sought}. Add a folder with --include-dir."
    return ModelError(f"cannot find the file '{name}'", line.span, fix)


def _shift(compilation: Compilation, line: DirectiveLine) -> None:
    del compilation.inputs.current.arguments[1:2]


def _name_library(compilation: Compilation, line: DirectiveLine) -> None:
    name = line.identifier("a name for the library").lower()
    compilation.settings.function_libraries[name] = line.file_name()


HANDLERS: dict[str, Handler] = {
    **dict.fromkeys(("include", "batinclude", *_LIBRARY_FOLDERS), _include),
    "shift": _shift,
    "funclibin": _name_library,
}
