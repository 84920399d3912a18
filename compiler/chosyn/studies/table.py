"""What a study gives: a row for each scenario or point."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from chosyn.files.cells.columns import Column
from chosyn.files.results import write_table
from chosyn.files.results.columns import ResultTable
from chosyn.instance.solution import SOLVED, Status
from chosyn.studies.kept import Kept
from chosyn_dsl.frozen import frozen
from chosyn_dsl.labels import LabelValue

Cell = LabelValue | None


@frozen
class Table:
    columns: Mapping[str, Sequence[Cell]]
    leading: Sequence[str]
    """The headings of the varied names, or of the two objectives."""
    kept: Sequence[str]

    @staticmethod
    def of(
        leading: Mapping[str, Sequence[Cell]],
        statuses: Sequence[Status],
        objectives: Sequence[float | None] | None,
        kept: Sequence[Kept],
        reasons: Sequence[str],
    ) -> "Table":
        """A symbol whose name is already a heading gains an underscore."""
        taken = {"status", "reason", *["objective"] * (objectives is not None)}

        def claim(name: str) -> str:
            while name in taken:
                name += "_"
            taken.add(name)
            return name

        first = {claim(name): cells for name, cells in leading.items()}
        pairs = list(zip(kept, statuses, strict=True))
        last = {
            claim(name): [values.get(name, 0.0) if status in SOLVED else None for values, status in pairs]
            for name in dict.fromkeys(name for values in kept for name in values)
        }
        middle: dict[str, Sequence[Cell]] = {"status": statuses}
        if objectives is not None:
            middle["objective"] = objectives
        return Table({**first, **middle, **last, "reason": reasons}, list(first), list(last))

    def __len__(self) -> int:
        return len(self.columns["status"])

    @property
    def solved_count(self) -> int:
        return sum(status in SOLVED for status in self.columns["status"])

    @property
    def lacks_objective(self) -> bool:
        """Whether scenarios were solved, but had nothing to optimise."""
        is_own_column = "objective" in self.columns and "objective" not in (*self.leading, *self.kept)
        return is_own_column and self.solved_count > 0 and all(cell is None for cell in self.columns["objective"])

    @property
    def shown(self) -> list[str]:
        """The headings for a reader, who gets the reasons apart and has no use for an empty objective."""
        return [name for name in list(self.columns)[:-1] if name != "objective" or not self.lacks_objective]

    def write(self, path: Path) -> None:
        """In the format that its ending names."""
        table = ResultTable("study", list(self.columns), list(map(Column.of, self.columns.values())))
        write_table(path, table)
