"""The chart that fits some records: areas or lines over a sequence, a heat map over two indices, or else bars."""

from collections.abc import Sequence

import numpy as np

from chosyn.report.charts.areas import areas_panel
from chosyn.report.charts.axes import IndexAxis, combined, largest_nonzero
from chosyn.report.charts.bars import bars_panel
from chosyn.report.charts.canvas import Heading, Panel
from chosyn.report.charts.heat_map import heat_map_panel
from chosyn.report.charts.lines import MOST_LINES, Line, lines_panel, merged
from chosyn.report.charts.scales import Scale
from chosyn.report.sums import is_technology
from chosyn_dsl.arrays import Floats
from chosyn_dsl.frozen import frozen

_MOST_BARS = 15
_MOST_LINES_COMPARED = 60


@frozen
class Quantity:
    heading: Heading
    indices: Sequence[IndexAxis]
    values: Floats
    """Not all zero."""
    absent: float = np.nan
    """What a missing record stands for."""
    summable: Sequence[IndexAxis] = ()


def panel_of(quantity: Quantity) -> Panel:
    indices, values = quantity.indices, quantity.values
    if sequences := [index for index in indices if index.numbers is not None]:
        return _over_sequence(quantity, max(sequences, key=lambda index: len(index.labels)))
    if _fills_a_grid(quantity):
        down, across = sorted(indices, key=lambda index: max(len(str(label)) for label in index.labels), reverse=True)
        return heat_map_panel(quantity.heading, across, down, values, quantity.absent)
    shown, remark = largest_nonzero(values, _MOST_BARS)
    labels = [", ".join(index.text(index.positions[record]) for index in indices) for record in shown.tolist()]
    naming = f"by {', '.join(index.name for index in indices)}" * all(index.name for index in indices)
    return bars_panel(quantity.heading, labels, values[shown].tolist(), "; ".join(filter(None, (naming, remark))))


def _fills_a_grid(quantity: Quantity) -> bool:
    """Where few cells would be filled, bars say the same more exactly."""
    counts = [index.nonzero_count(quantity.values) for index in quantity.indices]
    if len(counts) != 2 or min(counts) < 2:
        return False
    filled = int(np.count_nonzero(quantity.values))
    return filled > counts[0] * counts[1] / (4 if filled > _MOST_BARS else 2)


def _over_sequence(quantity: Quantity, across: IndexAxis) -> Panel:
    others, values = [index for index in quantity.indices if index is not across], quantity.values
    is_total = all(any(index is summable for summable in quantity.summable) for index in others)
    if others and is_total and not (values < 0).any():
        layers = max(reversed(others), key=lambda index: is_technology(index.name))
        summed = ", ".join(index.name or "its other index" for index in others if index is not layers)
        return areas_panel(quantity.heading, across, layers, values, summed)
    down = combined(others, len(values))
    if down.nonzero_count(values) <= _MOST_LINES_COMPARED:
        shown, remark = largest_nonzero(down.sizes(values), _MOST_LINES_COMPARED)
        scale = Scale.of_sequence(across)
        lines = merged([_line(quantity, across, down, place, scale) for place in shown.tolist()])
        if len(lines) <= MOST_LINES:
            return lines_panel(quantity.heading, scale, lines, f"{down.name} ({remark})" if remark else down.name)
    return heat_map_panel(quantity.heading, across, down, values, quantity.absent)


def _line(quantity: Quantity, across: IndexAxis, down: IndexAxis, place: int, scale: Scale) -> Line:
    y, is_own = np.full(len(across.labels), quantity.absent), down.positions == place
    y[across.positions[is_own]] = quantity.values[is_own]
    return Line(down.text(place), scale.x, scale.placed(y))
