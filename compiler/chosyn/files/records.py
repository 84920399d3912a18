"""A symbol's contents outside the engine: what files are read into and written from."""

from collections.abc import Mapping, Sequence
from dataclasses import field
from typing import Literal

from chosyn_dsl.arrays import Floats, Ints
from chosyn_dsl.frozen import frozen

Kind = Literal["set", "parameter", "variable", "equation", "objective"]
SOLUTION_FIELDS = ("level", "marginal", "lower", "upper")


@frozen
class LabelColumn:
    """Record r has the label labels[positions[r]]. Only AMPL has labels that are numbers."""

    labels: Sequence[str | int | float]
    positions: Ints

    def to_list(self) -> list[str | int | float]:
        return [self.labels[position] for position in self.positions.tolist()]


@frozen
class Records:
    """Special values are the floats of chosyn_dsl.special_values."""

    name: str
    kind: Kind
    domain: tuple[str, ...]
    """The name of each index's set; '*' where it has none."""
    index: Sequence[LabelColumn]
    fields: Mapping[str, Floats] = field(default_factory=dict)
    """Nothing for a set, 'value' for a parameter or objective, SOLUTION_FIELDS (and perhaps 'scale') otherwise."""
    strings: Sequence[str | int | float] | None = None
    """Per record: a set member's text, or the value of a symbolic parameter (which then has no fields)."""
    text: str = ""
    subtype: str = ""
    """A variable's type ('free', 'positive', 'binary', ...) or an equation's relation ('=', '<=', '>=', 'free')."""

    def __len__(self) -> int:
        if self.index:
            return len(self.index[0].positions)
        return len(self.strings) if self.strings is not None else len(next(iter(self.fields.values()), ()))
