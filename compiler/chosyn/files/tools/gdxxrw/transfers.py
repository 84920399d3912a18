"""One symbol or text that gdxxrw moves, with the options that apply to it."""

import re
from dataclasses import field

from chosyn.files.gdx.layout import MOST_INDICES
from chosyn.files.grids.grid import Area, column_letters
from chosyn.files.grids.references import Sheets
from chosyn.files.tools.call import TOOL_WORDS
from chosyn_dsl.diagnostics import ModelError
from chosyn_dsl.frozen import frozen

_ROW_AND_COLUMN = re.compile(r"\bR([0-9]{1,7})C([0-9]{1,5})\b(?!.*!)", re.IGNORECASE)


@frozen
class Transfer:
    kind: str = ""
    name: str = ""
    reference: str = ""
    dim: int | None = None
    rdim: int | None = None
    cdim: int | None = None
    values: str = "auto"
    keep_labels: str = ""
    """'merge' or 'clear' to write under the labels that the sheet has."""
    ignored_rows: str = ""
    ignored_columns: str = ""
    carried_columns: int = 0
    """In how many of the leading columns an empty label repeats the one above."""
    skip_empty: int | None = None
    """The longest run of empty rows or columns inside the data, if the call states it."""
    squeeze: bool = True
    merged_cells: str = ""
    """'labels' or 'all': where a merged cell's value fills its range."""
    keeps_unused_labels: bool = True
    integers_as_text: bool = True
    names_a_sheet: bool = False
    """Whether a reference with no '!' is a sheet's name."""
    counts_columns: bool = False
    """Whether references are written as R3C2."""
    na_text: str = "na"
    words: dict[str, str] = field(default_factory=lambda: dict(TOOL_WORDS))

    def place_in(self, book: Sheets) -> tuple[str, Area]:
        reference = self.reference
        if self.counts_columns:
            reference = _ROW_AND_COLUMN.sub(lambda cell: column_letters(int(cell[2])) + cell[1], reference)
        if self.names_a_sheet and reference and "!" not in reference and not book.find_named_area(reference):
            reference += "!"
        return book.resolve(reference)

    def split(self, dimension: int | None = None) -> tuple[int, int]:
        """How many indices run down the rows, and how many across the columns."""
        total = self.dim if dimension is None else dimension
        down, across = self.rdim, self.cdim
        if total is None:
            total = 2 if down is None and across is None else (down or 0) + (across or 0)
        if across is None:
            across = min(1, total) if down is None else total - down
        if down is None:
            down = total - across
        if min(down, across) < 0 or down + across != total or self.dim not in (None, total) or total > MOST_INDICES:
            raise ModelError(
                f"gdxxrw: dim, rdim and cdim do not fit {self.name}",
                fix=f"Make rdim and cdim add up to its number of indices, which is at most {MOST_INDICES}.",
            )
        return down, across
