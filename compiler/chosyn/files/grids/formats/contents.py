"""What a reader of any format gives."""

from collections.abc import Sequence
from typing import Protocol

from chosyn.files.grids.grid import Area, Cells, Unreadable
from chosyn_dsl.frozen import frozen

NO_VALUE = Unreadable("the formula has no stored value", "Open the workbook in a spreadsheet program and save it.")
ERROR_CODES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
"""As Excel's two binary formats number them."""


def error_cell(shown: str) -> Unreadable:
    return Unreadable(f"the cell shows {shown}", "Correct its formula.", shown)


@frozen
class DefinedName:
    name: str
    scope: str | None
    """The sheet that the name is local to."""
    sheet: str = ""
    area: Area | None = None
    """None if the name stands for anything but one block of cells."""


class Format(Protocol):
    sheet_names: list[str]
    """Without charts and macro sheets."""

    def defined_names(self) -> Sequence[DefinedName]: ...

    def read(self, title: str, place: str) -> tuple[Cells, Sequence[Area]]:
        """A sheet's cells from A1, and its merged areas."""
