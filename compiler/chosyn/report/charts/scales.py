"""The horizontal axis of lines and areas."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from chosyn.report.charts.axes import WIDEST_STEP, IndexAxis
from chosyn.report.charts.canvas import FAILED_COLOUR, caption, plain_numbers
from chosyn.report.wording import number_text
from chosyn_dsl.arrays import Floats, Ints
from chosyn_dsl.frozen import frozen

_MOST_POINTS = 1000
_MOST_TICKS = 7


@frozen
class Scale:
    name: str
    x: Floats
    """NaN where lines break."""
    ticks: Sequence[tuple[float, str]] = ()
    """Given where places are not true to their numbers."""
    is_logarithmic: bool = False
    failed: Sequence[float] = ()
    """Where a scenario has no solution."""

    @staticmethod
    def of_sequence(index: IndexAxis) -> "Scale":
        """Long gaps are closed up, or a few sample days of a year would be slivers."""
        assert index.numbers is not None
        steps = np.diff(index.numbers)
        usual = float(np.median(steps))
        is_gap = steps > WIDEST_STEP * usual
        starts = np.flatnonzero(is_gap) + 1
        if not len(starts):
            return Scale(index.name, index.numbers)
        x = np.append(0, np.cumsum(np.where(is_gap, max(usual, steps[~is_gap].sum() / 10 / len(starts)), steps)))
        marked = [0, *starts.tolist()][:: len(starts) // _MOST_TICKS + 1]
        ticks = [(x.item(place), index.text(place)) for place in marked]
        return Scale(f"{index.name} (gaps closed up)", np.insert(x, starts, np.nan), ticks)

    @staticmethod
    def of_values(name: str, x: Floats, failed: Sequence[float] = ()) -> "Scale":
        low, high = np.nanmin(x), np.nanmax(x)
        return Scale(name, x, (), bool(low > 0 and high >= 100 * low and np.nanmedian(x) < high / 5), failed)

    def placed(self, values: Floats) -> Floats:
        """A value for each member of the sequence, with the breaks put in."""
        spread = np.full(len(self.x), np.nan)
        spread[np.isfinite(self.x)] = values
        return spread

    def draw(self, axes: Axes) -> None:
        if self.failed:
            foot = axes.get_xaxis_transform()
            axes.plot(self.failed, [0.03] * len(self.failed), "x", color=FAILED_COLOUR, transform=foot)
        axes.set_xlabel(caption(self.name + "; × no solution" * bool(self.failed)))
        if self.ticks:
            axes.set_xticks([place for place, _ in self.ticks], [text for _, text in self.ticks])
        elif self.is_logarithmic:
            axes.set_xscale("log")
            axes.xaxis.set_major_formatter(lambda value, _: number_text(value))
        else:
            plain_numbers(axes.xaxis, are_whole=bool((np.nan_to_num(self.x) % 1 == 0).all()))


def extremes(line: Floats) -> Ints:
    """Few enough points to draw, with no peak, trough or break lost."""
    if len(line) <= 2 * _MOST_POINTS:
        return np.arange(len(line))
    parts = np.array_split(np.arange(len(line)), _MOST_POINTS)
    known = np.nan_to_num(line)
    breaks = [place for part in parts for place in part[np.isnan(line[part])][:1]]
    return np.unique([*breaks, *(part[pick(known[part])] for part in parts for pick in (np.argmin, np.argmax))])
