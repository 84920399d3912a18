"""What a load statement asks for, and what it gets."""

from collections.abc import Callable, Collection, Sequence
from typing import Literal

from chosyn.files.cells.labels import Members
from chosyn.files.records import Records
from chosyn_dsl.diagnostics import ModelError
from chosyn_dsl.frozen import frozen


@frozen
class LoadOptions:
    sheet: str | None = None
    range: str | None = None
    by: tuple[str, ...] = ()
    wide: bool = False
    numbered: bool = False
    sparse: bool = False
    """Whether blank cells are meant."""
    decimal: str | None = None
    encoding: str | None = None
    fold_case: bool = False
    """Whether labels that differ only in case are the same label."""


@frozen
class Target:
    name: str
    kind: Literal["set", "parameter", "symbolic"]
    domain: tuple[str, ...]
    """The name of each index's set, or '*'. A top-level set gives its own name."""
    column: str | None = None
    known_labels: Sequence[Collection[str | int | float] | None] = ()
    """Per index, where known. They settle how a date or a whole number is spelled; they are not enforced."""

    @property
    def heading(self) -> str:
        return self.column or self.name

    @property
    def is_simple_set(self) -> bool:
        return self.kind == "set" and len(self.domain) == 1

    def members(self, position: int) -> Members:
        return Members(self.known_labels[position] if position < len(self.known_labels) else None)


@frozen
class Loaded:
    records: Records
    locate: Callable[[int, int], str]
    """Where a record's label at an index position came from. Any other position gives the place of its value."""
    notes: tuple[str, ...] = ()
    """The file's leading comment lines."""
    warnings: tuple[str, ...] = ()
    """What was assumed about the file. The user should see these."""


class NotInTableError(ModelError):
    """A table lacks the columns asked for, so another sheet may be the one meant."""
