"""The constraints and bounds that hold the solution back, and their prices."""

from collections.abc import Mapping, Sequence

import numpy as np

from chosyn.instance.model import Block, Instance, member_name
from chosyn.instance.solution import NOISE, Solution
from chosyn.report.listings import Listing
from chosyn.report.wording import number_text, told_apart
from chosyn_dsl.arrays import Bools, Floats
from chosyn_dsl.diagnostics import counted
from chosyn_dsl.frozen import frozen

_TOLERANCE = 1e-6
_MOST_ROWS = 600
_FEWEST_OF_A_BLOCK = 3


@frozen
class _Limits:
    """The rows, or the columns, of a solved instance."""

    blocks: Sequence[Block]
    levels: Floats
    lower: Floats
    upper: Floats
    prices: Floats | None

    def at(self, bound: Floats) -> Bools:
        """An interior-point solver stops just short of a bound, by less the higher its price."""
        reach = _TOLERANCE * np.maximum(1, np.abs(self.levels))
        if self.prices is not None:
            reach = np.maximum(reach, np.minimum(np.abs(self.prices), 100 * reach))
        return np.abs(self.levels - bound) <= reach

    @property
    def is_priced(self) -> Bools:
        return np.ones(len(self.levels), bool) if self.prices is None else np.abs(self.prices) > NOISE


def binding_listings(instance: Instance, solution: Solution, texts: Mapping[str, str]) -> list[Listing]:
    if solution.row_levels is None or solution.column_levels is None:
        return []
    rows = _Limits(
        instance.row_blocks, solution.row_levels, instance.row_lower, instance.row_upper, solution.row_marginals
    )
    columns = _Limits(
        instance.column_blocks,
        solution.column_levels,
        instance.column_lower,
        instance.column_upper,
        solution.column_marginals,
    )
    is_equality = rows.lower == rows.upper
    at_set_bound = (columns.at(columns.lower) & (columns.lower != 0)) | (
        columns.at(columns.upper) & (columns.upper != 0)
    )
    listings = [
        _listing("Inequalities", rows, (rows.at(rows.lower) | rows.at(rows.upper)) & ~is_equality, texts),
        _listing("Nonzero bounds on variables", columns, at_set_bound & (instance.column_kind == 0), texts),
        _listing("Equalities", rows, is_equality & (rows.prices is not None), texts),
    ]
    return [listing for listing in listings if listing.rows]


def _listing(title: str, limits: _Limits, chosen: Bools, texts: Mapping[str, str]) -> Listing:
    """Dearest first. Each symbol has its share of the rows, so that one with thousands hides no other."""
    chosen = chosen & limits.is_priced
    sizes = np.zeros(len(chosen)) if limits.prices is None else np.abs(limits.prices)
    found = [
        (block, places)
        for block in limits.blocks
        if not block.name.startswith("_")
        and len(places := block.start + np.flatnonzero(chosen[block.start : block.start + block.size]))
    ]
    total = sum(len(places) for _, places in found)
    share = total if total <= _MOST_ROWS else max(_MOST_ROWS // len(found), _FEWEST_OF_A_BLOCK)
    members = [
        (block, place)
        for block, places in found
        for place in places[np.argsort(-sizes[places], kind="stable")[:share]].tolist()
    ]
    members.sort(key=lambda member: -sizes[member[1]])
    members, rows = members[:_MOST_ROWS], []
    names = told_apart([member_name(limits.blocks, place) for _, place in members], 120)
    for name, (block, place) in zip(names, members, strict=True):
        lower, upper, level = (array.item(place) for array in (limits.lower, limits.upper, limits.levels))
        relation, bound = (
            ("=", lower) if lower == upper else ("≥", lower) if level - lower < upper - level else ("≤", upper)
        )
        price = "" if limits.prices is None else number_text(limits.prices.item(place), 6)
        rows.append([name, texts.get(block.name, ""), f"{relation} {number_text(bound)}", price])
    omission = f"The dearest {len(rows):,} of {total:,}, with at most {share:,} of each name." * (len(rows) < total)
    headings, numeric = ["name", "description", "limit", "price"], [False, False, True, True]
    is_open = title != "Equalities"
    return Listing(title, "", headings, rows, numeric, counted(total, "limit"), omission, is_open, aside=1)
