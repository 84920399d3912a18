"""--report, --plot and --profile, which several commands share."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from chosyn.cli.arguments import PATH
from chosyn.files.guard import is_device, require_writable
from chosyn.files.locked import write_or_beside
from chosyn.report.destinations import check_figure_destination
from chosyn_dsl.diagnostics import Diagnostic, ModelError
from chosyn_dsl.frozen import frozen

if TYPE_CHECKING:
    from chosyn.cli.terminal import Terminal
    from chosyn.report.outputs import Subject

NO_SOLUTION = 3
report_option = click.option("--report", metavar="PATH", type=PATH, help="Write a self-contained HTML page.")
plot_option = click.option("--plot", metavar="PATH", type=PATH, help="Draw the main figure as .png, .svg or .pdf.")
profile_option = click.option("--profile", is_flag=True, help="Show the cost of each statement and equation.")


@frozen
class Presentation:
    report: Path | None
    plot: Path | None

    def check(self, inputs: Sequence[Path], *other_outputs: Path | None) -> None:
        if self.report:
            require_writable(self.report, inputs)
        if self.plot:
            check_figure_destination(self.plot, inputs)
        outputs = [path.resolve() for path in (self.report, self.plot, *other_outputs) if path and not is_device(path)]
        for path in outputs:
            if outputs.count(path) > 1:
                raise ModelError(f"two outputs would be written to {path.name}", fix="Give each a name of its own.")

    def writers(
        self, subject: "Subject", has_solution: bool, terminal: "Terminal", output: str
    ) -> Iterator[Callable[[], None]]:
        if not self.report and not self.plot:
            return
        from chosyn.report.outputs import plot, write_report

        if self.report:
            yield partial(write_or_beside, self.report, partial(write_report, subject, output=output), terminal.report)
        if self.plot and has_solution:
            yield partial(write_or_beside, self.plot, partial(plot, subject), terminal.report)
        elif self.plot:
            terminal.report(Diagnostic("warning", f"{self.plot} is not written: there is no solution to draw"))
