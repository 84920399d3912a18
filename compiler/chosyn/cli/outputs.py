"""The files that solve writes when the program has ended."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path

import numpy as np

from chosyn.cli.presentation import Presentation
from chosyn.cli.terminal import Terminal
from chosyn.files.guard import atomic_write, require_writable
from chosyn.files.locked import write_or_beside
from chosyn.files.records import Records
from chosyn.running.descriptions import described_symbols
from chosyn.running.outcome import final_symbols
from chosyn.running.program import Program
from chosyn.running.result_file import STOPPED_EARLY, write_result
from chosyn_dsl.frozen import frozen

_LONGEST_GDX_TEXT = 200  # the format allows 255 bytes


@frozen
class Outputs:
    json: Path | None
    out: Path | None
    is_wide: bool
    listing: Path | None
    presentation: Presentation

    @property
    def takes_stdout(self) -> bool:
        return str(self.json) == "-"

    def check(self, inputs: Sequence[Path]) -> None:
        """Refuse a destination before the work starts."""
        for path in filter(None, (None if self.takes_stdout else self.json, self.listing)):
            require_writable(path, inputs)
        if self.out:
            from chosyn.files.results import check_destination

            check_destination(self.out, inputs)
        self.presentation.check(inputs, self.json, self.out, self.listing)

    def writers(self, program: Program, terminal: Terminal, displayed: str) -> Iterator[Callable[[], None]]:
        """A function for each output, so that one may fail without the others."""
        yield program.runtime.require_whole_listing
        if self.takes_stdout:
            yield partial(_print_json, program, terminal)
        elif self.json:
            yield partial(write_or_beside, self.json, partial(_write_json, program), terminal.report)
        if self.out:
            yield partial(write_or_beside, self.out, partial(_write_tables, program, self.is_wide), terminal.report)
        yield from self.presentation.writers(program, program.has_solution, terminal, displayed)


def _print_json(program: Program, terminal: Terminal) -> None:
    with terminal.writing() as stream:
        write_result(stream, program.runtime.solves, final_symbols(program), program.stopped_early)


def _write_json(program: Program, path: Path) -> None:
    require_writable(path, program.runtime.inputs)
    with atomic_write(path) as draft, draft.open("w", encoding="utf-8") as file:
        write_result(file, program.runtime.solves, final_symbols(program), program.stopped_early)


def _write_tables(program: Program, is_wide: bool, path: Path) -> None:
    from chosyn.files.results import write_results

    summary = list(map(asdict, program.runtime.solves))
    symbols = described_symbols(program) if path.suffix.lower() == ".xlsx" else list(final_symbols(program))
    if reason := program.stopped_early:
        summary = [{**solve, STOPPED_EARLY: reason} for solve in summary]
        is_free = all(symbol.name.lower() != STOPPED_EARLY for symbol in symbols)
        if path.suffix.lower() == ".gdx" and is_free:  # it has no place for a summary
            text = reason.encode()[:_LONGEST_GDX_TEXT].decode(errors="ignore")
            symbols.append(Records(STOPPED_EARLY, "parameter", (), [], {"value": np.ones(1)}, text=text))
    write_results(path, summary, symbols, program.runtime.inputs, wide=is_wide)
