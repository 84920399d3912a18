"""A symbol's index as the axis of a chart."""

import re
from collections.abc import Sequence

import numpy as np

from chosyn.files.records import LabelColumn
from chosyn.report.members import largest
from chosyn_dsl.arrays import Floats, Ints
from chosyn_dsl.diagnostics import counted
from chosyn_dsl.frozen import frozen
from chosyn_dsl.labels import LabelValue, label_text

_NUMBERED = re.compile(r"(\D*?)(-?\d+(?:\.\d+)?)")
_TIME = re.compile(r"[thy]t?|.*(time|hour|day|week|month|year|period|step|stage).*", re.IGNORECASE)
_THINGS = re.compile(
    r".*(bus|node|county|site|region|zone|place|plant|tech|market|customer|product|source).*", re.IGNORECASE
)
_YEARS = range(1900, 2301)
WIDEST_STEP = 10
"""A line breaks at a step this many times the usual one, such as that between two sample days."""
_FEWEST_TIMES = 3
_FEWEST_ON_A_LINE = 20


@frozen
class IndexAxis:
    name: str
    labels: Sequence[LabelValue]
    positions: Ints
    numbers: Floats | None
    """Where the labels are a sequence, such as 1..24 or t1*t24, their rising numbers."""

    @staticmethod
    def of(name: str, column: LabelColumn, members: Sequence[LabelValue] | None, omits_zeros: bool) -> "IndexAxis":
        """A line must not bridge the members whose zero records are left out, so those come from `members`."""
        labels, positions = column.labels, column.positions
        if omits_zeros and members is not None and (places := _places_among(members, labels)) is not None:
            # The unused end of a set that was declared large enough for any case is no row of zeros.
            first, last = (0, len(members) - 1) if _TIME.fullmatch(name) else (places.min(), places.max())
            is_sample = len(labels) * WIDEST_STEP < last - first and _is_regular(places, allows_gaps=True)
            if not is_sample:
                labels, positions = members[first : last + 1], places[positions] - first
            omits_zeros = False
        numbers = _numbers(name, labels)
        if numbers is None or (omits_zeros and not _is_regular(numbers, allows_gaps=False)):
            return IndexAxis(name, labels, positions, None)
        order = numbers.argsort()
        return IndexAxis(name, [labels[at] for at in order.tolist()], order.argsort()[positions], numbers[order])

    def text(self, place: int) -> str:
        return label_text(self.labels[place])

    def sizes(self, values: Floats) -> Floats:
        """For each label, the total size of its records' values. NaN where it is zero only for lack of numbers."""
        weighed = (np.abs(np.nan_to_num(values)), np.isnan(values))
        totals, unknown = (np.bincount(self.positions, weights, len(self.labels)) for weights in weighed)
        return np.where((totals == 0) & (unknown > 0), np.nan, totals)

    def nonzero_count(self, values: Floats) -> int:
        return int((self.sizes(values) > 0).sum())


def _places_among(members: Sequence[LabelValue], labels: Sequence[LabelValue]) -> Ints | None:
    places = {label: place for place, label in enumerate(members)}
    return np.array([places[label] for label in labels], np.int64) if places.keys() >= set(labels) else None


def _is_regular(numbers: Floats | Ints, allows_gaps: bool) -> bool:
    steps = np.diff(np.sort(numbers))
    if len(steps) < 2:
        return False
    usual = np.median(steps)
    return bool((np.isclose(steps, usual) | (allows_gaps & (steps > WIDEST_STEP * usual))).all())


def combined(indices: Sequence[IndexAxis], count: int) -> IndexAxis:
    """One axis, with a label for each combination that occurs among `count` records."""
    if len(indices) == 1:
        return indices[0]
    positions, firsts = np.zeros(count, np.int64), np.zeros(1, np.int64)
    for index in indices:
        combinations = positions * len(index.labels) + index.positions
        _, firsts, positions = np.unique(combinations, return_index=True, return_inverse=True)
    labels = [", ".join(index.text(index.positions[at]) for index in indices) for at in firsts.tolist()]
    return IndexAxis(", ".join(index.name for index in indices if index.name), labels, positions, None)


def largest_nonzero(sizes: Floats, most: int) -> tuple[Ints, str]:
    """Their places, and what to say of the others."""
    nonzero = np.flatnonzero(np.nan_to_num(sizes))
    shown = nonzero[largest(sizes[nonzero], most)]
    if len(shown) < len(nonzero):
        return shown, f"the {len(shown)} largest of {len(nonzero):,}" + " nonzero" * (len(nonzero) < len(sizes))
    zeros, unknown = int((sizes == 0).sum()), int(np.isnan(sizes).sum())
    others = [counted(zeros, "zero")] * bool(zeros) + [f"{unknown:,} with no number"] * bool(unknown)
    return shown, f"without {' and '.join(others)}" if others else ""


def _numbers(name: str, labels: Sequence[LabelValue]) -> Floats | None:
    prefixes, numbers = set(), []
    for label in labels:
        found = _NUMBERED.fullmatch(label) if isinstance(label, str) else None
        if isinstance(label, str) and not found:
            return None
        prefixes.add(found[1] if found else "")
        numbers.append(float(found[2] if found else label))
    if len(prefixes) != 1 or len(set(numbers)) != len(labels) or not np.isfinite(numbers).all():
        return None
    if _TIME.fullmatch(name) or (not name and prefixes == {""}):
        return np.array(numbers) if len(labels) >= _FEWEST_TIMES else None
    # A dozen numbered things are categories, and so are numbered buses, and codes such as 48001, 48003, ...
    are_codes = min(numbers) > max(numbers) - min(numbers) and not (min(numbers) in _YEARS and max(numbers) in _YEARS)
    is_sequence = len(labels) >= _FEWEST_ON_A_LINE and not are_codes and not _THINGS.fullmatch(name)
    return np.array(numbers) if is_sequence else None
