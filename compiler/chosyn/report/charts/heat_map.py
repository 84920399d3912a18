"""A cell for each pair of members."""

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import CenteredNorm, Colormap, ListedColormap, Normalize
from matplotlib.image import AxesImage

from chosyn.report.charts.axes import IndexAxis, largest_nonzero
from chosyn.report.charts.canvas import INK, TEXT_LINE, Heading, Panel, caption, plain_numbers, wrapped
from chosyn.report.wording import number_text
from chosyn_dsl.arrays import Floats, Ints
from chosyn_dsl.frozen import frozen

_MOST_CELLS_ACROSS = 400
_MOST_NAMED_CELLS = 20
_MOST_TICKS = 6
_CHARACTERS_ACROSS = 36
_NO_VALUE = "#e3e6ea"


@frozen
class _Side:
    cells: Ints
    """Each record's cell, or -1."""
    count: int
    step: int
    """From one labelled cell to the next."""
    labels: list[str]
    caption: str


def _side(index: IndexAxis, values: Floats, keeps_zeros: bool = False) -> _Side:
    count = len(index.labels)
    if index.numbers is not None:
        width = -(-count // _MOST_CELLS_ACROSS)
        cell_count = -(-count // width)
        step = -(-cell_count // _MOST_TICKS)
        labels = [index.text(place) for place in range(0, count, width * step)]
        remark = f" (means of {width:,})" * (width > 1)
        return _Side(index.positions // width, cell_count, step, labels, index.name + remark)
    sizes = index.sizes(values)
    shown, remark = largest_nonzero(np.nan_to_num(sizes) + 1 if keeps_zeros else sizes, _MOST_NAMED_CELLS)
    cells = np.full(count, -1)
    cells[shown] = np.arange(len(shown))
    text = f"{index.name} ({remark})" if remark else index.name
    return _Side(cells[index.positions], len(shown), 1, list(map(index.text, shown.tolist())), text)


def heat_map_panel(
    heading: Heading, across: IndexAxis, down: IndexAxis, values: Floats, absent: float, keeps_columns: bool = False
) -> Panel:
    """With `keeps_columns`, one that is all zero stays, as a scenario should."""
    columns, rows = _side(across, values, keeps_columns), _side(down, values)
    is_shown = (rows.cells >= 0) & (columns.cells >= 0)
    cells, size = (rows.cells * columns.count + columns.cells)[is_shown], rows.count * columns.count
    sums, counts = (np.bincount(cells, weights, size) for weights in (values[is_shown], None))
    means = np.where(counts > 0, sums / np.maximum(counts, 1), absent).reshape(rows.count, columns.count)
    row_texts, column_texts = wrapped(rows.labels, 24, 2), wrapped(columns.labels, 32, 1)
    longest = max(map(len, column_texts))
    is_crowded = (longest + 1) * len(column_texts) > _CHARACTERS_ACROSS

    def draw(axes: Axes) -> None:
        colours, norm = _colouring(means)
        image = axes.imshow(means, cmap=colours, norm=norm, aspect="auto", interpolation="none")
        if rows.step == columns.step == 1 and (texts := _texts_that_fit(means)):
            _write_in_cells(axes, image, means, texts)
            axes.set_title(heading.unit, loc="right", size=8.5)
        else:
            plain_numbers(axes.figure.colorbar(image, ax=axes, label=heading.unit).ax.yaxis)
        axes.grid(False)
        axes.set_xticks(range(0, columns.count, columns.step), column_texts, fontsize=8, rotation=90 * is_crowded)
        axes.set_yticks(range(0, rows.count, rows.step), row_texts, fontsize=8)
        axes.set(xlabel=caption(columns.caption), ylabel=caption(rows.caption))

    row_height = 0.05 + TEXT_LINE * max(text.count("\n") + 1 for text in row_texts) * 0.85
    height = max(row_height * len(row_texts), 1.7) + 0.6 + 0.065 * longest * is_crowded
    return Panel(heading, draw, height, rank=2)


def _colouring(means: Floats) -> tuple[Colormap, Normalize]:
    """Zero is white, and the least of the other values is not."""
    low, high = np.nanmin(means), np.nanmax(means)
    if low < 0:
        return matplotlib.colormaps["RdBu_r"].with_extremes(bad=_NO_VALUE), CenteredNorm()
    blues = ListedColormap(matplotlib.colormaps["Blues"](np.linspace(0.15, 1, 200)))
    is_even = high - low <= 1e-6 * high
    least = 1e-12 * high if is_even or not low else low
    return blues.with_extremes(bad=_NO_VALUE, under="white"), Normalize(least, high)


def _texts_that_fit(means: Floats) -> dict[tuple[int, ...], str]:
    texts = {place: number_text(value, 4) for place, value in np.ndenumerate(means) if np.nan_to_num(value)}
    widest = max(map(len, texts.values()), default=0) + 1
    return texts if widest * means.shape[1] <= _CHARACTERS_ACROSS + 6 else {}


def _write_in_cells(axes: Axes, image: AxesImage, means: Floats, texts: dict[tuple[int, ...], str]) -> None:
    for (row, column), text in texts.items():
        is_dark = np.mean(image.to_rgba(means[row, column])[:3]) < 0.55
        axes.text(column, row, text, ha="center", va="center", size=8, color="white" if is_dark else INK)
