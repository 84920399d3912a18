"""The columns of a study, traced back to their symbols for descriptions and units."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from chosyn.files.records import LabelColumn
from chosyn.files.units import unit_in
from chosyn.report.members import marginal_unit
from chosyn.report.noise import finite, largest_size, noise_floor, without_noise
from chosyn.report.wording import with_unit
from chosyn.running.descriptions import description
from chosyn.running.overrides import find_symbol
from chosyn.studies.kept import is_marginal
from chosyn.studies.members import Member
from chosyn.studies.pareto import Front
from chosyn.studies.sweep import Sweep
from chosyn.studies.table import Cell
from chosyn.symbols.symbol import Symbol
from chosyn_dsl.arrays import Floats
from chosyn_dsl.diagnostics import ModelError
from chosyn_dsl.frozen import frozen


def numbers_in(cells: Sequence[Cell]) -> Floats:
    return finite(np.array([cell if isinstance(cell, int | float) else math.nan for cell in cells], float))


@frozen
class Group:
    """The columns of one symbol, which make one chart."""

    name: str
    text: str
    unit: str
    values: Floats
    """A row for each member, and a column for each scenario."""
    domain: Sequence[str] = ()
    index: Sequence[LabelColumn] = ()

    def label(self, member: int) -> str:
        return ", ".join(str(column.labels[column.positions[member]]) for column in self.index)


class StudyColumns:
    def __init__(self, study: Sweep | Front) -> None:
        self._program, self.table = study.program, study.table
        self._objective_name = study.objective_name if isinstance(study, Sweep) else ""
        self._kept = set(self.table.kept)
        self._groups: dict[tuple[str, str, int], list[str]] = {}
        for heading in self.table.kept:
            member = _member(heading)
            self._groups.setdefault((member.name, member.suffix, len(member.key)), []).append(heading)
        columns = dict(self.table.columns)
        floor = noise_floor(numbers_in(columns[name]) for name in columns if name not in self.table.leading)
        for headings in self._groups.values():
            symbol, values = self._symbol(headings[0]), self._values(headings)
            cleaned = without_noise(values, floor if symbol and symbol.kind != "parameter" else 0)
            for heading, is_zero in zip(headings, cleaned == 0, strict=True):
                columns[heading] = [0.0 if zero else cell for cell, zero in zip(columns[heading], is_zero, strict=True)]
        self.table = replace(self.table, columns=columns)
        """Without the solver's noise."""

    def unit(self, heading: str) -> str:
        member = _member(heading)
        unit = unit_in(self._text(heading)) or unit_in(", ".join(member.key))
        return marginal_unit(self._program, unit, self._objective_name) if is_marginal(member) else unit

    def with_unit(self, heading: str) -> str:
        return with_unit(heading, self.unit(heading))

    def objective(self) -> Group:
        name = f"objective: {self._objective_name}" if self._objective_name else "objective"
        return Group(name, self._text("objective"), self.unit("objective"), self._values(["objective"]))

    def kept(self) -> list[Group]:
        """Those that hold numbers, without any indexed symbol that is always zero."""
        groups = [self._group(part) for headings in self._groups.values() for part in self._by_unit(headings)]
        return [
            group for group in groups if largest_size(group.values) or (not group.index and (group.values == 0).any())
        ]

    def _by_unit(self, headings: Sequence[str]) -> list[list[str]]:
        """A table's labels may state units of their own, such as 'cost, M$/yr', which cannot share an axis."""
        parts: dict[str, list[str]] = {}
        for heading in headings:
            parts.setdefault(self.unit(heading), []).append(heading)
        return list(parts.values())

    def _group(self, headings: Sequence[str]) -> Group:
        first, symbol = _member(headings[0]), self._symbol(headings[0])
        text = "" if is_marginal(first) else self._text(headings[0])
        alone = Group(headings[0], text, self.unit(headings[0]), self._values(headings))
        if len(headings) == 1:
            return alone
        index = list(map(_label_column, zip(*(_member(heading).key for heading in headings), strict=True)))
        declared = symbol.declaration.domain if symbol else ()
        domain = [name.strip("*") for name in declared] if len(declared) == len(index) else [""] * len(index)
        return replace(alone, name=first.name + f".{first.suffix}" * bool(first.suffix), domain=domain, index=index)

    def _values(self, headings: Sequence[str]) -> Floats:
        return np.array([numbers_in(self.table.columns[heading]) for heading in headings])

    def _symbol(self, heading: str) -> Symbol | None:
        """A heading gains underscores where its name is taken."""
        if heading in self.table.leading or heading in self._kept:
            name = _member(heading).name
        else:
            name = self._objective_name if heading == "objective" else ""
        return find_symbol(self._program.runtime, name) or find_symbol(self._program.runtime, name.rstrip("_"))

    def _text(self, heading: str) -> str:
        return description(symbol) if (symbol := self._symbol(heading)) else ""


def _member(heading: str) -> Member:
    try:
        member = Member.parse(heading)
    except ModelError:
        return Member(heading)
    return replace(member, key=tuple(label.strip("'") for label in member.key))


def _label_column(labels: Sequence[str]) -> LabelColumn:
    places = {label: place for place, label in enumerate(dict.fromkeys(labels))}
    return LabelColumn(list(places), np.array([places[label] for label in labels], np.int64))
